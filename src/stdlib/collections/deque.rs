//! `Deque`: a double-ended queue.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::{growth, is_empty};
use crate::heap::{NoRoom, Tracer, Value};
use crate::stdlib::argument::only;
use crate::stdlib::sequence::visit::for_each;
use crate::vm::{Args, Native, NativeObject, ObjectType, Outcome, Vm};

/// It is never borrowed while Lox code runs.
#[derive(Default)]
struct Deque(RefCell<VecDeque<Value>>);

pub(in crate::stdlib) static DEQUE: ObjectType = ObjectType {
    methods: METHODS,
    is_sequence: true,
    is_indexed: true,
    brackets: Some(["Deque([", "])"]),
    ..ObjectType::named("deque")
};

static METHODS: &[Native] = &[
    Native::new("push", &["item"], "Adds an item at the end.", |vm, args| {
        args.this_object::<Deque>().add(vm, args.get(0), VecDeque::push_back)
    })
    .with_types("item -> nil")
    .with_shortcut(|_, this, arguments| {
        let (deque, item) = (this.downcast::<Deque>()?, only(arguments)?);
        let items = &mut *deque.0.borrow_mut();
        (items.len() < items.capacity()).then(|| items.push_back(item)).map(|()| Value::NIL)
    })
    .with_example("var q = Deque([1]); q.push(2); q[-1] // => 2"),
    Native::new("pushFront", &["item"], "Adds an item at the front.", |vm, args| {
        args.this_object::<Deque>().add(vm, args.get(0), VecDeque::push_front)
    })
    .with_types("item -> nil")
    .with_example("var q = Deque([1]); q.pushFront(2); q[0] // => 2"),
    Native::new("pop", &[], "Removes the last item and gives it.", |_, args| {
        args.this_object::<Deque>()
            .0
            .borrow_mut()
            .pop_back()
            .ok_or_else(|| is_empty("pop from", "deque"))
    })
    .with_types("-> item")
    .with_example("Deque([1, 2]).pop() // => 2"),
    Native::new("popFront", &[], "Removes the first item and gives it.", |_, args| {
        args.this_object::<Deque>()
            .0
            .borrow_mut()
            .pop_front()
            .ok_or_else(|| is_empty("pop from", "deque"))
    })
    .with_types("-> item")
    .with_shortcut(|_, this, arguments| {
        this.downcast::<Deque>().filter(|_| arguments.is_empty())?.0.borrow_mut().pop_front()
    })
    .with_example("Deque([1, 2]).popFront() // => 1"),
];

impl NativeObject for Deque {
    fn object_type(&self) -> &'static ObjectType {
        &DEQUE
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.0.borrow().iter().for_each(|&item| tracer.value(item));
    }

    fn extra_bytes(&self) -> usize {
        self.0.borrow().capacity() * size_of::<Value>()
    }

    fn length(&self) -> Option<usize> {
        Some(self.0.borrow().len())
    }

    fn item(&self, position: &mut usize) -> Option<Value> {
        self.0.borrow().get(*position).copied().inspect(|_| *position += 1)
    }

    fn set_item(&self, _: &Vm, index: usize, value: Value) -> Outcome<()> {
        self.0.borrow_mut()[index] = value;
        Ok(())
    }

    fn contains(&self, vm: &mut Vm, wanted: Value) -> Outcome<Option<bool>> {
        let mut position = 0;
        while let Some(item) = self.item(&mut position) {
            vm.step()?;
            if vm.equal(wanted, item)? {
                return Ok(Some(true));
            }
        }
        Ok(Some(false))
    }
}

impl Deque {
    #[inline]
    fn add(
        &self,
        vm: &mut Vm,
        item: Value,
        put: fn(&mut VecDeque<Value>, Value),
    ) -> Outcome<Value> {
        let items = &mut *self.0.borrow_mut();
        if items.len() == items.capacity() {
            items
                .try_reserve_exact(growth::<Value>(vm, items.len())?)
                .map_err(|_| NoRoom::System)?;
        }
        put(items, item);
        Ok(Value::NIL)
    }
}

pub(in crate::stdlib) fn new(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let deque = vm.new_object(Deque::default())?;
    if args.has(0) {
        vm.roots.push(deque.into());
        for_each(vm, args.iterable(vm, 0)?, |vm, item| {
            deque.add(vm, item, VecDeque::push_back).map(drop)
        })?;
    }
    Ok(deque.into())
}
