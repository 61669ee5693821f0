//! Classes, and shapes. A shape, or hidden class, says which slot of an instance holds each field.
//! Instances that got the same fields in the same order share one, so an inline cache need only
//! compare a pointer.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::ops::Deref;
use std::ptr::NonNull;
use std::rc::Rc;

use foldhash::HashMap;

use super::{Closure, Heap, Kind, NoRoom, Object, Owned, SizeClass, Symbol, Tagged, Tracer, Value};
use crate::bytecode::Hook;

/// How many slots an instance gets if its class assigns no field, and so leaves that to other code.
const DEFAULT_SLOTS: usize = 3;
/// One large instance must not make all its class's instances large.
const MOST_LEARNED_SLOTS: usize = 15;
const MOST_SLOTS: usize = SizeClass::LARGEST / size_of::<Value>() - 1;
/// Up to this many fields are searched one by one. A shape with more has an [`Index`].
const MOST_UNINDEXED: u32 = 32;
/// A shape lists what is in so many of its first slots.
const NAMED_SLOTS: usize = 16;
const NO_NAME: u32 = u32::MAX;

/// Nothing is copied from a superclass but its hooks, so a chain of any length takes linear room.
pub(crate) struct Class {
    pub name: Symbol,
    superclass: Cell<Option<Owned<Class>>>,
    /// How many superclasses it has, all of which a search may go through.
    pub depth: Cell<usize>,
    /// Its own, which never change once the declaration has run, and the inherited ones that have
    /// been looked up. A setter has a key of its own, with `true` in it.
    methods: RefCell<HashMap<(Symbol, bool), Method>>,
    /// Whether it or a superclass has a getter or a setter.
    has_accessors: Cell<bool>,
    hooks: [Cell<Option<Closure>>; Hook::COUNT],
    /// The class's own static members, without the inherited ones.
    statics: RefCell<HashMap<Symbol, super::Cell>>,
    /// How many fields its instances are expected to have.
    fields: Cell<usize>,
    root: Cell<Option<Shape>>,
    /// Every shape that its instances have had. They go when it does.
    shapes: RefCell<Vec<Shape>>,
    /// What each shape becomes when a field is added.
    transitions: RefCell<HashMap<(Shape, Symbol), Shape>>,
    pub blueprint: Cell<Option<Blueprint>>,
    recipe: std::cell::OnceCell<Box<[Ingredient]>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Method {
    Plain(Closure),
    Getter(Closure),
    Setter(Closure),
}

/// What a call of a class needs, worked out on the first one.
#[derive(Clone, Copy)]
pub(crate) struct Blueprint {
    pub shape: Shape,
    pub(super) size: SizeClass,
    pub arity: u16,
    /// The initialiser's arity, if it only copies its arguments into the instance's slots in order.
    /// Otherwise, a number that matches no call.
    pub only_copies: u16,
    /// The initialiser, unless the recipe does all that it would.
    pub init: Option<Closure>,
    /// How many of the first fields are simply the first arguments, and what the others are.
    pub(super) copied: u8,
    pub(super) recipe: NonNull<[Ingredient]>,
}

/// A field's first value: `constant` if that is not [`Value::ABSENT`], or else an argument.
#[derive(Clone, Copy)]
pub(crate) struct Ingredient {
    pub argument: u8,
    pub constant: Value,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Shape(NonNull<ShapeData>);

pub(crate) struct ShapeData {
    pub class: Owned<Class>,
    /// The shape before the last field was added, and that field.
    parent: Option<(Shape, Symbol)>,
    pub(super) fields: u32,
    pub(super) slots: u32,
    /// The name of the field in each of the first slots, or [`NO_NAME`].
    names: [u32; NAMED_SLOTS],
    index: Option<Rc<Index>>,
    /// The results of lookups in this shape, indexed by selector, for the sites that see many
    /// shapes.
    members: UnsafeCell<Vec<Member>>,
}

/// A field and the slot that it is expected in. Related classes mostly agree on that, so an inline
/// cache of this serves them all, and keeps none of them alive.
#[derive(Clone, Copy)]
pub(crate) struct NamedSlot {
    name: u32,
    /// It is below [`NAMED_SLOTS`].
    slot: u32,
}

impl NamedSlot {
    /// No shape has it.
    pub const NOWHERE: NamedSlot = NamedSlot { name: NO_NAME - 1, slot: 0 };

    pub fn of(Symbol(name): Symbol, slot: u32) -> Option<NamedSlot> {
        (slot < NAMED_SLOTS as u32).then_some(NamedSlot { name, slot })
    }

    /// The slot, if the shape has the field there.
    #[inline(always)]
    pub(super) fn slot_in(self, shape: Shape) -> Option<u32> {
        // SAFETY: the slot is below the length.
        (unsafe { *shape.names.get_unchecked(self.slot as usize) } == self.name)
            .then_some(self.slot)
    }
}

/// The numbers of the fields that were added to `base`, one after another. Each shape on the way
/// shares it, and ignores the fields that came later.
struct Index {
    base: Shape,
    numbers: RefCell<HashMap<Symbol, u32>>,
}

/// The result of looking a name up in one shape.
#[derive(Clone, Copy)]
pub(crate) enum Member {
    Unknown,
    /// A slot, and the shape once it has been written.
    Slot(u32, Shape),
    /// An index into the list of fields that did not fit.
    Spilled(u32),
    /// For a call, one that takes just so many arguments.
    Method(Closure),
    /// A method whose arguments must be filled out or gathered.
    Flexible(Closure),
    /// A method that only returns this slot.
    Getter(u32),
    /// A getter or a setter.
    Accessor(Closure),
}

impl Method {
    pub fn closure(self) -> Closure {
        let (Method::Plain(closure) | Method::Getter(closure) | Method::Setter(closure)) = self;
        closure
    }
}

impl Class {
    pub fn new(name: Symbol, fields: usize) -> Class {
        Class {
            name,
            superclass: None.into(),
            depth: 0.into(),
            methods: RefCell::default(),
            has_accessors: false.into(),
            hooks: Default::default(),
            statics: RefCell::default(),
            fields: fields.into(),
            root: None.into(),
            shapes: RefCell::default(),
            transitions: RefCell::default(),
            blueprint: None.into(),
            recipe: Default::default(),
        }
    }

    pub fn inherit(&self, superclass: Owned<Class>) {
        self.superclass.set(Some(superclass));
        self.depth.set(superclass.depth.get() + 1);
        self.has_accessors.set(superclass.has_accessors.get());
        self.hooks.iter().zip(&superclass.hooks).for_each(|(own, other)| own.set(other.get()));
        self.fields.update(|own| own + superclass.fields.get());
    }

    #[inline(always)]
    pub fn hook(&self, hook: Hook) -> Option<Closure> {
        self.hooks[hook as usize].get()
    }

    pub fn set_hook(&self, hook: Hook, method: Closure) {
        self.hooks[hook as usize].set(Some(method));
    }

    pub fn add_method(&self, heap: &mut Heap, name: Symbol, method: Method) -> Result<(), NoRoom> {
        heap.charge(size_of::<((Symbol, bool), Method)>())?;
        self.has_accessors.update(|has| has || !matches!(method, Method::Plain(_)));
        self.methods.borrow_mut().insert((name, matches!(method, Method::Setter(_))), method);
        Ok(())
    }

    /// The home of a static that this very class has.
    pub fn own_static(&self, name: Symbol) -> Option<super::Cell> {
        self.statics.borrow().get(&name).copied()
    }

    pub fn set_static(&self, heap: &mut Heap, name: Symbol, value: Value) -> Result<(), NoRoom> {
        match self.own_static(name) {
            Some(home) => heap.note(home.set(value)),
            None => _ = self.statics.borrow_mut().insert(name, heap.cell(value)?),
        }
        Ok(())
    }

    /// An instance has turned out to need that many.
    pub(super) fn expect_fields(&self, fields: usize) {
        if (self.fields.get() + 1..=MOST_LEARNED_SLOTS).contains(&fields) {
            self.fields.set(fields);
            self.root.set(None);
            self.blueprint.set(None);
        }
    }

    fn adopt(&self, heap: &mut Heap, shape: ShapeData) -> Result<Shape, NoRoom> {
        heap.charge(SHAPE_BYTES)?;
        let shape = Shape(NonNull::from(Box::leak(Box::new(shape))));
        self.shapes.borrow_mut().push(shape);
        Ok(shape)
    }
}

impl Owned<Class> {
    /// Itself, and then its superclasses.
    #[inline(always)]
    pub fn lineage(self) -> impl Iterator<Item = Owned<Class>> {
        std::iter::successors(Some(self), |class| class.superclass.get())
    }

    /// A plain method or a getter.
    pub fn method(self, name: Symbol) -> Option<Method> {
        self.look_up((name, false))
    }

    /// What stands in the way of writing a field of that name: a setter, or else a getter.
    pub fn accessor(self, name: Symbol) -> Option<Method> {
        self.has_accessors.get().then_some(())?;
        let getter = || self.method(name).filter(|it| matches!(it, Method::Getter(_)));
        self.look_up((name, true)).or_else(getter)
    }

    fn look_up(self, key: (Symbol, bool)) -> Option<Method> {
        let in_class = |class: Owned<Class>| Some((class, *class.methods.borrow().get(&key)?));
        let (owner, method) = self.lineage().find_map(in_class)?;
        if owner != self {
            self.methods.borrow_mut().insert(key, method);
        }
        Some(method)
    }

    pub fn find_static(self, name: Symbol) -> Option<super::Cell> {
        self.lineage().find_map(|class| class.own_static(name))
    }

    /// The methods and accessors, with the inherited ones. A name may come more than once.
    pub fn method_names(self) -> impl Iterator<Item = Symbol> {
        let own =
            |class: Owned<Class>| Vec::from_iter(class.methods.borrow().keys().map(|key| key.0));
        self.lineage().flat_map(own)
    }

    /// Likewise.
    pub fn static_names(self) -> impl Iterator<Item = Symbol> {
        self.lineage().flat_map(|class| Vec::from_iter(class.statics.borrow().keys().copied()))
    }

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
        (init, arity): (Option<Closure>, u16),
        plain: Option<Vec<(Symbol, Ingredient)>>,
    ) -> Result<Blueprint, NoRoom> {
        let mut shape = self.root(heap)?;
        let size = SizeClass::of(shape.bytes()).expect("the slots are bounded to fit a class");
        let mut blueprint = Blueprint {
            shape,
            size,
            arity,
            only_copies: u16::MAX,
            init,
            copied: 0,
            recipe: NonNull::from(&[][..]),
        };
        if let Some(plain) = plain.filter(|plain| plain.len() <= shape.slots as usize) {
            for &(name, _) in &plain {
                shape = shape.with(heap, name)?;
            }
            let is_copy = |&(at, &(_, what)): &(u8, &(Symbol, Ingredient))| {
                what.constant == Value::ABSENT && what.argument == at
            };
            let copied = (0..u8::MAX).zip(&plain).take_while(is_copy).count();
            let recipe =
                self.recipe.get_or_init(|| plain[copied..].iter().map(|it| it.1).collect());
            let (copied, recipe) = (copied as u8, NonNull::from(&**recipe));
            let is_only_copied =
                [plain.len(), shape.slots as usize, arity.into()] == [usize::from(copied); 3];
            let only_copies = if is_only_copied { arity } else { u16::MAX };
            blueprint = Blueprint { shape, only_copies, init: None, copied, recipe, ..blueprint };
        }
        self.blueprint.set(Some(blueprint));
        Ok(blueprint)
    }
}

/// With its entries in its class's tables.
const SHAPE_BYTES: usize = size_of::<ShapeData>() + 5 * size_of::<Shape>();

impl Object for Class {
    fn trace(&self, tracer: &mut Tracer) {
        let methods = self.methods.borrow();
        let hooks = self.hooks.iter().filter_map(Cell::get);
        methods.values().map(|it| it.closure()).chain(hooks).for_each(|it| tracer.value(it.into()));
        self.statics.borrow().values().for_each(|&home| tracer.value(home.into()));
        self.superclass.get().into_iter().for_each(|class| tracer.owned(class.erase()));
    }

    fn extra_bytes(&self) -> usize {
        let shape = |shape: &Shape| SHAPE_BYTES + size_of_val(shape.members());
        self.methods.borrow().capacity() * size_of::<((Symbol, bool), Method)>()
            + self.statics.borrow().capacity() * size_of::<(Symbol, Value)>()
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
        let mut names = parent.map_or([NO_NAME; _], |(parent, _)| parent.names);
        // Once the fields are more than the slots, the last slot holds a list of those that are left.
        if let Some((_, Symbol(name))) = parent
            && let Some(last) = names.get_mut(fields.min(slots) as usize - 1)
        {
            *last = if fields <= slots { name } else { NO_NAME };
        }
        ShapeData { class, parent, fields, slots, names, index: None, members: Default::default() }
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
    pub fn key(self) -> u64 {
        self.0.addr().get() as u64
    }

    fn bytes(self) -> usize {
        (1 + self.slots as usize) * size_of::<Value>()
    }

    /// The fields with where each is, the newest first.
    pub fn fields(self) -> impl Iterator<Item = (Symbol, Member)> {
        let names = std::iter::successors(self.parent, |(parent, _)| parent.parent);
        let shown = names.filter(|&(_, name)| name != Symbol::HIDDEN);
        shown.map(move |(before, name)| (name, self.place_of(before.fields)))
    }

    pub fn field(self, name: Symbol) -> Option<Member> {
        let mut shape = self;
        while let Some(index) = shape.index.clone() {
            match index.numbers.borrow().get(&name) {
                Some(&number) if number < shape.fields => return Some(self.place_of(number)),
                _ => shape = index.base,
            }
        }
        let mut steps = std::iter::successors(shape.parent, |(parent, _)| parent.parent);
        steps.find(|&(_, field)| field == name).map(|(before, _)| self.place_of(before.fields))
    }

    fn place_of(self, field: u32) -> Member {
        match self.fields <= self.slots || field + 1 < self.slots {
            true => Member::Slot(field, self),
            false => Member::Spilled(field + 1 - self.slots),
        }
    }

    pub(super) fn with(self, heap: &mut Heap, name: Symbol) -> Result<Shape, NoRoom> {
        if let Some(&child) = self.class.transitions.borrow().get(&(self, name)) {
            return Ok(child);
        }
        let child = ShapeData::new(self.class, Some((self, name)), self.fields + 1, self.slots);
        let index = (self.fields >= MOST_UNINDEXED).then(|| self.index_to_extend());
        let child = self.class.adopt(heap, ShapeData { index, ..child })?;
        child.index.iter().for_each(|it| _ = it.numbers.borrow_mut().insert(name, self.fields));
        self.class.transitions.borrow_mut().insert((self, name), child);
        Ok(child)
    }

    /// The shape's own index, unless another shape has already extended that.
    fn index_to_extend(self) -> Rc<Index> {
        let ends_here =
            |it: &Rc<Index>| it.base.fields + it.numbers.borrow().len() as u32 == self.fields;
        let fresh = || Rc::new(Index { base: self, numbers: RefCell::default() });
        self.index.clone().filter(ends_here).unwrap_or_else(fresh)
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
        // A very wide instance gets no table, since one for each shape that it grew through would
        // take quadratic space.
        if self.fields as usize > MOST_SLOTS {
            return Ok(());
        }
        let needed = (selector as usize + 1).max(self.members().len());
        heap.charge((needed - self.members().len()) * size_of::<Member>())?;
        // SAFETY: no borrow from `members` outlives the call that made it.
        let members = unsafe { &mut *self.members.get() };
        members.resize(needed, Member::Unknown);
        members[selector as usize] = member;
        Ok(())
    }
}
