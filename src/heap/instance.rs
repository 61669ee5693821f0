//! Instances: a pointer to a shape and then the fields, in as many slots as the class expected.
//! If one needs more, its last slot becomes a list of the fields that do not fit, and the class
//! makes later instances larger.

use std::cell::Cell;
use std::ptr::NonNull;

use super::value::handle;
use super::{Blueprint, Heap, Member, NoRoom, Shape, Symbol, Tracer, Value};

handle!(Instance(Cell<Shape>), as_instance);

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
        next.class.expect_fields(next.fields as usize);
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
