//! Instances: a pointer to a shape and then the fields, in as many slots as the class expected.
//! If one needs more, its last slot becomes a list of the fields that do not fit, and the class
//! makes later instances larger.

use std::cell::Cell;
use std::ptr::NonNull;

use super::value::handle;
use super::{
    Blueprint, Heap, Member, NamedSlot, NoRoom, Shape, Symbol, Tracer, Value, Written, copy_few,
};

handle!(Instance(Head), as_instance);

/// As wide as a field, whatever a pointer is.
#[repr(align(8))]
struct Head(Cell<Shape>);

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
        self.data().0.get()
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
    pub unsafe fn set_slot(self, slot: u32, shape: Shape, value: Value) -> Written {
        self.data().0.set(shape);
        // SAFETY: the caller's promise.
        unsafe { self.slots().add(slot as usize).write(value) };
        Written::new(self, value)
    }

    /// The field, if it is where it is expected.
    #[inline(always)]
    pub fn get_at(self, field: NamedSlot) -> Option<Value> {
        // SAFETY: the shape names only slots that have a field.
        field.slot_in(self.shape()).map(|slot| unsafe { self.slot(slot) })
    }

    /// Likewise, replaces it. A field is never added where a class has an accessor of its name.
    #[inline(always)]
    pub fn set_at(self, field: NamedSlot, value: Value) -> Option<Written> {
        // SAFETY: as above.
        unsafe { self.slots().add(field.slot_in(self.shape())? as usize).write(value) };
        Some(Written::new(self, value))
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

    /// Sets a field. Returns where it went, which an inline cache can use for any instance of the
    /// same shape.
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
            Member::Slot(slot, next) => heap.note(unsafe { self.set_slot(slot, next, value) }),
            Member::Spilled(index) => self
                .spill()
                .and_then(|spill| spill.set(index as usize, value))
                .into_iter()
                .for_each(|it| heap.note(it)),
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
            heap.note(self.set_slot(last, next, spill.into()));
        }
        next.class.expect_fields(next.fields as usize);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn trace(self, tracer: &mut Tracer) {
        // Every instance fits a page, so its exact size does not matter.
        if tracer.mark(self.0, size_of::<Head>()) {
            let shape = self.shape();
            tracer.owned(shape.class.erase());
            let used = shape.fields.min(shape.slots) as usize;
            // SAFETY: the shape says that so many slots are in use.
            tracer.values(unsafe { std::slice::from_raw_parts(self.slots(), used) });
        }
    }
}

impl Blueprint {
    /// # Safety
    /// The memory has the shape's size, and the arguments are as many as the initialiser takes.
    #[inline(always)]
    unsafe fn build(&self, memory: NonNull<u8>, arguments: &[Value]) -> Instance {
        let (instance, copied) = (Instance(memory.cast()), self.copied.into());
        // SAFETY: the recipe lives as long as the class, names only parameters, and with `copied`
        // accounts for each field of the shape.
        unsafe {
            instance.0.write(Head(Cell::new(self.shape)));
            copy_few(arguments.as_ptr(), instance.slots(), copied);
            let mut slot = instance.slots().add(copied);
            for what in self.recipe.as_ref() {
                let argument = arguments.as_ptr().wrapping_add(what.argument.into());
                let from = if what.constant == Value::ABSENT { argument } else { &what.constant };
                slot.write_volatile(from.read());
                slot = slot.add(1);
            }
        }
        instance
    }

    /// Whether so many arguments are all that [`Blueprint::build`] reads.
    #[inline(always)]
    fn is_served_by(&self, arguments: &[Value]) -> bool {
        arguments.len() == usize::from(self.arity) || self.copied == 0 && self.recipe.is_empty()
    }
}

impl Heap {
    pub fn instance(&mut self, plan: &Blueprint, arguments: &[Value]) -> Result<Instance, NoRoom> {
        assert!(plan.is_served_by(arguments));
        let memory = self.allocate(plan.size.bytes())?;
        // SAFETY: both have just been seen to.
        Ok(unsafe { plan.build(memory, arguments) })
    }

    /// [`Heap::quick_instance`], if the fields are simply the arguments.
    #[inline(always)]
    pub fn quick_plain_instance(
        &mut self,
        plan: &Blueprint,
        arguments: &[Value],
    ) -> Option<Instance> {
        let bytes = size_of::<Head>() + size_of_val(arguments);
        let instance = Instance(
            (usize::from(plan.only_copies) == arguments.len()).then(|| self.bump(bytes))??,
        );
        // SAFETY: the shape has just so many slots, and a field in each.
        unsafe {
            instance.0.write(Head(Cell::new(plan.shape)));
            copy_few(arguments.as_ptr(), instance.slots(), arguments.len());
        }
        Some(instance)
    }

    #[inline(always)]
    pub fn quick_instance(&mut self, plan: &Blueprint, arguments: &[Value]) -> Option<Instance> {
        let memory = plan.is_served_by(arguments).then(|| self.pages.bump(plan.size))??;
        // SAFETY: as above.
        Some(unsafe { plan.build(memory, arguments) })
    }
}
