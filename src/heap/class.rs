//! Classes, instances, and the shapes that say where an instance keeps each field.
//!
//! An instance is a pointer to its shape and then its fields, in as many slots as its class
//! expected it to need. If it needs more, its last slot becomes a list of the fields that do not
//! fit, and the class makes later instances larger.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::ops::Deref;
use std::ptr::NonNull;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::value::handle;
use super::{Closure, Heap, Kind, NoRoom, Object, Owned, SizeClass, Symbol, Tagged, Tracer, Value};

/// The slots of an instance whose class assigns no field: others will.
const DEFAULT_SLOTS: usize = 3;
/// One large instance must not make all its class's instances large.
const MOST_LEARNED_SLOTS: usize = 15;
const MOST_SLOTS: usize = SizeClass::LARGEST / size_of::<Value>() - 1;

pub(crate) struct Class {
    pub name: Symbol,
    /// With the inherited ones. They never change once the declaration has run.
    pub methods: RefCell<HashMap<Symbol, Closure>>,
    /// How many fields its instances are expected to have.
    pub fields: Cell<usize>,
    root: Cell<Option<Shape>>,
    /// Every shape that its instances have had. They go when it does.
    shapes: RefCell<Vec<Shape>>,
    pub blueprint: Cell<Option<Blueprint>>,
    recipe: std::cell::OnceCell<Box<[Ingredient]>>,
}

/// What a call of a class needs, worked out on the first one.
#[derive(Clone, Copy)]
pub(crate) struct Blueprint {
    pub shape: Shape,
    size: SizeClass,
    pub arity: u8,
    /// The initialiser, unless the recipe does all that it would.
    pub init: Option<Closure>,
    recipe: NonNull<[Ingredient]>,
}

/// A field's first value: `constant` if that is not [`Value::ABSENT`], or else an argument.
#[derive(Clone, Copy)]
pub(crate) struct Ingredient {
    pub argument: u8,
    pub constant: Value,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Shape(NonNull<ShapeData>);

pub(crate) struct ShapeData {
    pub class: Owned<Class>,
    /// The shape before the last field was added, and that field.
    parent: Option<(Shape, Symbol)>,
    fields: u32,
    slots: u32,
    children: RefCell<SmallVec<[(Symbol, Shape); 1]>>,
    /// By selector: the answers to the sites that see many shapes.
    members: UnsafeCell<Vec<Member>>,
}

/// What an access to a name comes to, for one shape.
#[derive(Clone, Copy)]
pub(crate) enum Member {
    Unknown,
    /// A slot, and the shape once it has been written.
    Slot(u32, Shape),
    /// An index into the list of fields that did not fit.
    Spilled(u32),
    Method(Closure),
    /// A method that only returns this slot.
    Getter(u32),
}

handle!(Instance(Cell<Shape>), as_instance);

impl Class {
    pub fn new(name: Symbol, fields: usize) -> Class {
        Class {
            name,
            methods: RefCell::default(),
            fields: fields.into(),
            root: None.into(),
            shapes: RefCell::default(),
            blueprint: None.into(),
            recipe: Default::default(),
        }
    }

    pub fn method(&self, name: Symbol) -> Option<Closure> {
        self.methods.borrow().get(&name).copied()
    }

    pub fn add_methods(
        &self,
        heap: &mut Heap,
        added: impl ExactSizeIterator<Item = (Symbol, Closure)>,
    ) -> Result<(), NoRoom> {
        let mut methods = self.methods.borrow_mut();
        heap.charge(added.len() * size_of::<(Symbol, Closure)>())?;
        methods.try_reserve(added.len()).map_err(|_| NoRoom::System)?;
        methods.extend(added);
        Ok(())
    }

    fn adopt(&self, heap: &mut Heap, shape: ShapeData) -> Result<Shape, NoRoom> {
        heap.charge(size_of::<ShapeData>())?;
        let shape = Shape(NonNull::from(Box::leak(Box::new(shape))));
        self.shapes.borrow_mut().push(shape);
        Ok(shape)
    }
}

impl Owned<Class> {
    /// The shape of a new instance.
    fn root(self, heap: &mut Heap) -> Result<Shape, NoRoom> {
        if let Some(root) = self.root.get() {
            return Ok(root);
        }
        let fields = Some(self.fields.get()).filter(|&fields| fields > 0).unwrap_or(DEFAULT_SLOTS);
        let root =
            self.adopt(heap, ShapeData::new(self, None, 0, fields.min(MOST_SLOTS) as u32))?;
        self.root.set(Some(root));
        Ok(root)
    }

    /// `plain` is all that the initialiser does, if it only sets distinct fields.
    pub fn draw_blueprint(
        self,
        heap: &mut Heap,
        init: Option<Closure>,
        plain: Option<Vec<(Symbol, Ingredient)>>,
    ) -> Result<Blueprint, NoRoom> {
        let mut shape = self.root(heap)?;
        let size = SizeClass::of(shape.bytes()).expect("the slots are bounded to fit a class");
        let arity = init.map_or(0, |init| init.head().arity);
        let mut blueprint = Blueprint { shape, size, arity, init, recipe: NonNull::from(&[][..]) };
        if let Some(plain) = plain.filter(|plain| plain.len() <= shape.slots as usize) {
            for &(name, _) in &plain {
                shape = shape.with(heap, name)?;
            }
            let recipe = self.recipe.get_or_init(|| plain.iter().map(|&(_, what)| what).collect());
            blueprint =
                Blueprint { shape, init: None, recipe: NonNull::from(&**recipe), ..blueprint };
        }
        self.blueprint.set(Some(blueprint));
        Ok(blueprint)
    }
}

impl Object for Class {
    fn trace(&self, tracer: &mut Tracer) {
        self.methods.borrow().values().for_each(|&method| tracer.value(method.into()));
    }

    fn extra_bytes(&self) -> usize {
        let shape = |shape: &Shape| size_of::<ShapeData>() + size_of_val(shape.members());
        self.methods.borrow().capacity() * 16
            + self.shapes.borrow().iter().map(shape).sum::<usize>()
    }
}

// SAFETY: only classes have this kind.
unsafe impl Tagged for Class {
    const KIND: Kind = Kind::Class;
}

impl Drop for Class {
    fn drop(&mut self) {
        for shape in self.shapes.get_mut() {
            // SAFETY: `adopt` leaked it, and a class dies only after its instances.
            drop(unsafe { Box::from_raw(shape.0.as_ptr()) });
        }
    }
}

impl ShapeData {
    fn new(class: Owned<Class>, parent: Option<(Shape, Symbol)>, fields: u32, slots: u32) -> Self {
        let (children, members) = Default::default();
        ShapeData { class, parent, fields, slots, children, members }
    }
}

impl Deref for Shape {
    type Target = ShapeData;

    #[inline(always)]
    fn deref(&self) -> &ShapeData {
        // SAFETY: a shape lives as long as its class, which its instances keep alive.
        unsafe { self.0.as_ref() }
    }
}

impl Shape {
    /// What an inline cache compares. It means this shape for as long as its class lives.
    #[inline(always)]
    pub fn key(self) -> usize {
        self.0.addr().get()
    }

    fn bytes(self) -> usize {
        size_of::<Shape>() + self.slots as usize * size_of::<Value>()
    }

    /// The fields with where each is, the newest first.
    pub fn fields(self) -> impl Iterator<Item = (Symbol, Member)> {
        let names = std::iter::successors(self.parent, |(parent, _)| parent.parent);
        names.map(move |(before, name)| (name, self.place_of(before.fields)))
    }

    /// [`Shape::field`] may go through them all.
    pub fn field_count(self) -> usize {
        self.fields as usize
    }

    pub fn field(self, name: Symbol) -> Option<Member> {
        self.fields().find(|&(field, _)| field == name).map(|(_, place)| place)
    }

    fn place_of(self, field: u32) -> Member {
        match self.fields <= self.slots || field + 1 < self.slots {
            true => Member::Slot(field, self),
            false => Member::Spilled(field + 1 - self.slots),
        }
    }

    fn with(self, heap: &mut Heap, name: Symbol) -> Result<Shape, NoRoom> {
        if let Some(&(_, child)) = self.children.borrow().iter().find(|child| child.0 == name) {
            return Ok(child);
        }
        let child = ShapeData::new(self.class, Some((self, name)), self.fields + 1, self.slots);
        let child = self.class.adopt(heap, child)?;
        self.children.borrow_mut().push((name, child));
        Ok(child)
    }

    #[inline(always)]
    fn members(&self) -> &[Member] {
        // SAFETY: only `remember` changes the table, and it keeps no borrow.
        unsafe { &*self.members.get() }
    }

    #[inline(always)]
    pub fn recall(self, selector: u32) -> Member {
        self.members().get(selector as usize).copied().unwrap_or(Member::Unknown)
    }

    pub fn remember(self, heap: &mut Heap, selector: u32, member: Member) -> Result<(), NoRoom> {
        let needed = (selector as usize + 1).max(self.members().len());
        heap.charge((needed - self.members().len()) * size_of::<Member>())?;
        // SAFETY: no borrow from `members` outlives the call that made it.
        let members = unsafe { &mut *self.members.get() };
        members.resize(needed, Member::Unknown);
        members[selector as usize] = member;
        Ok(())
    }
}

impl Instance {
    /// # Safety
    /// `value` is an instance.
    #[inline(always)]
    pub unsafe fn unchecked(value: Value) -> Instance {
        // SAFETY: the caller's promise.
        Instance(unsafe { value.pointer_unchecked() })
    }

    #[inline(always)]
    pub fn shape(self) -> Shape {
        self.data().get()
    }

    #[inline(always)]
    fn slots(self) -> *mut Value {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    /// # Safety
    /// The instance's shape has a field in that slot.
    #[inline(always)]
    pub unsafe fn slot(self, slot: u32) -> Value {
        // SAFETY: the caller's promise.
        unsafe { self.slots().add(slot as usize).read() }
    }

    /// # Safety
    /// `Member::Slot(slot, shape)` is what a write came to for the instance's present shape.
    #[inline(always)]
    pub unsafe fn set_slot(self, slot: u32, shape: Shape, value: Value) {
        self.data().set(shape);
        // SAFETY: the caller's promise.
        unsafe { self.slots().add(slot as usize).write(value) };
    }

    /// The list of the fields that did not fit, if there are any.
    #[inline(always)]
    pub fn spill(self) -> Option<super::List> {
        let shape = self.shape();
        // SAFETY: with more fields than slots, every slot is in use.
        (shape.fields > shape.slots).then(|| unsafe { self.slot(shape.slots - 1) })?.as_list()
    }

    fn read(self, place: Member) -> Option<Value> {
        match place {
            // SAFETY: the callers take `place` from the instance's shape.
            Member::Slot(slot, _) => Some(unsafe { self.slot(slot) }),
            Member::Spilled(index) => self.spill()?.get(index as usize),
            _ => None,
        }
    }

    pub fn get(self, name: Symbol) -> Option<Value> {
        self.read(self.shape().field(name)?)
    }

    /// In the order in which they were added.
    pub fn fields(self) -> Vec<(Symbol, Value)> {
        let read = |(name, place)| Some((name, self.read(place)?));
        let mut fields: Vec<_> = self.shape().fields().filter_map(read).collect();
        fields.reverse();
        fields
    }

    /// Gives what the same write comes to for any instance of the same shape.
    pub fn set(self, heap: &mut Heap, name: Symbol, value: Value) -> Result<Member, NoRoom> {
        let shape = self.shape();
        let place = match shape.field(name) {
            Some(place) => place,
            None if shape.fields < shape.slots => {
                Member::Slot(shape.fields, shape.with(heap, name)?)
            }
            None => return self.add_spilled(heap, name, value).map(|()| Member::Unknown),
        };
        match place {
            // SAFETY: the place was just worked out from the shape.
            Member::Slot(slot, next) => unsafe { self.set_slot(slot, next, value) },
            Member::Spilled(index) => {
                _ = self.spill().map(|spill| spill.set(index as usize, value))
            }
            _ => unreachable!("a field is in a slot or spilled"),
        }
        Ok(place)
    }

    fn add_spilled(self, heap: &mut Heap, name: Symbol, value: Value) -> Result<(), NoRoom> {
        let (next, last) = (self.shape().with(heap, name)?, self.shape().slots - 1);
        // SAFETY: every slot is in use, and in `next` the last one holds the spilled fields.
        unsafe {
            let first_spill = || heap.list_of([self.slot(last)].into_iter());
            let spill = self.spill().map_or_else(first_spill, Ok)?;
            spill.push(heap, value)?;
            self.set_slot(last, next, spill.into());
        }
        let (class, fields) = (next.class, next.fields as usize);
        if (class.fields.get() + 1..=MOST_LEARNED_SLOTS).contains(&fields) {
            class.fields.set(fields);
            class.root.set(None);
            class.blueprint.set(None);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn trace(self, tracer: &mut Tracer) {
        // Every instance fits a page, so its exact size does not matter.
        if tracer.mark(self.0, size_of::<Shape>()) {
            let shape = self.shape();
            tracer.owned(shape.class.erase());
            let used = shape.fields.min(shape.slots) as usize;
            // SAFETY: the shape says that so many slots are in use.
            tracer.values(unsafe { std::slice::from_raw_parts(self.slots(), used) });
        }
    }
}

impl Blueprint {
    #[inline(always)]
    fn build(&self, memory: NonNull<u8>, argument: impl Fn(u8) -> Value) -> Instance {
        let instance = Instance(memory.cast());
        // SAFETY: the memory has the shape's size, the recipe lives as long as the class, and it
        // has an ingredient for each field of the shape.
        unsafe {
            instance.0.write(Cell::new(self.shape));
            for (slot, what) in self.recipe.as_ref().iter().enumerate() {
                let is_argument = what.constant == Value::ABSENT;
                let value = if is_argument { argument(what.argument) } else { what.constant };
                instance.slots().add(slot).write(value);
            }
        }
        instance
    }
}

impl Heap {
    pub fn instance(
        &mut self,
        blueprint: &Blueprint,
        argument: impl Fn(u8) -> Value,
    ) -> Result<Instance, NoRoom> {
        Ok(blueprint.build(self.allocate(blueprint.size.bytes())?, argument))
    }

    #[inline(always)]
    pub fn quick_instance(
        &mut self,
        blueprint: &Blueprint,
        argument: impl Fn(u8) -> Value,
    ) -> Option<Instance> {
        Some(blueprint.build(self.pages.bump(blueprint.size)?, argument))
    }
}
