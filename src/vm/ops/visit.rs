//! The natives that call a function for each item, such as `map`, run in the VM's own loop.
//!
//! Each is a [`Visitor`]. It gets a frame, whose header has the native where a closure would be, and
//! the function returns to a [`Step`], which takes its result and calls it again. So it needs no
//! native stack, and can pause between any two items. Over anything but a list, a tuple or a range,
//! or with anything but a closure, the library drives the same visitor from Rust.

use std::marker::PhantomData;

use super::cache::{Cached, Site};
use super::call::{CallShortcut, Global};
use super::dispatch::{Op, slower, static_code};
use super::invoke::Invocation;
use super::shortcut::Builtin;
use crate::bytecode::{Reg, Window};
use crate::heap::{Heap, Range, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::native::{Native, Shortcut};
use crate::vm::state::stack::VISITOR_FRAME;

/// What a visitor has gathered so far. The first is its result.
pub(crate) type Gathered = [Value; 2];

/// The first value of each part of [`Gathered`].
#[derive(Clone, Copy)]
pub(crate) enum Start {
    With(Value),
    /// An empty list, with room for each item up to so many.
    List(usize),
    Map,
    /// The native's second argument, which the function is then given before each item.
    Total,
}

/// What a native such as `map` does with each result of its callback. Like an [`Op`] it has a fast
/// path and a general one, each of which returns whether to stop.
pub(crate) trait Visitor: Copy + 'static {
    const START: [Start; 2];
    const TAKES_TOTAL: bool = matches!(Self::START[0], Start::Total);
    /// What is left to do after the last item.
    const FINISH: Option<fn(&mut Vm, Gathered) -> Outcome<()>> = None;

    /// `old` is the heap if a collection has run since the start. What was gathered may then be
    /// old, and need the write barrier.
    fn fast(
        old: Option<&Heap>,
        gathered: &mut Gathered,
        item: Value,
        result: Value,
    ) -> Option<bool>;

    /// It may collect, and keeps its arguments alive if it does.
    fn general(_: &mut Vm, _: &mut Gathered, _item: Value, _result: Value) -> Outcome<bool> {
        unreachable!("the fast path does every case")
    }
}

// The frame begins as the native's call left it: the receiver, the function, and any total.
const SUBJECT: Reg = Reg(0);
const FUNCTION: Reg = Reg(1);
const GATHERED: Reg = Reg(2);
const ITEM: Reg = Reg(4);
const POSITION: Reg = Reg(5);
/// How many items a range has.
const COUNT: Reg = Reg(6);
/// How many collections there had been at the start.
const COLLECTIONS: Reg = Reg(7);
const CALL: Reg = Reg((VISITOR_FRAME - Window::ARGUMENTS - 2) as u16);

impl Start {
    /// For a sequence of at least `items`.
    pub fn value(self, heap: &mut Heap, items: usize, total: Value) -> Outcome<Value> {
        Ok(match self {
            Start::List(most) => heap.list(items.min(most))?.into(),
            Start::Map => heap.map(0)?.into(),
            Start::With(value) => value,
            Start::Total => total,
        })
    }

    /// Likewise, if any room that it needs is at hand.
    #[inline(always)]
    fn quick_value(self, heap: &mut Heap, items: usize, total: Value) -> Option<Value> {
        match self {
            Start::List(most) => heap.quick_empty_list(items.min(most)).map(Value::from),
            Start::Map => None,
            Start::With(value) => Some(value),
            Start::Total => Some(total),
        }
    }
}

impl Native {
    pub const fn with_visitor<V: Visitor>(mut self) -> Native {
        let shortcut = Shortcut::of::<InvokeVisitor<V>, CallShortcut<Global>>(Shortcut::NO_ATTEMPT);
        self.shortcut = Some(Shortcut { enter: Some(enter::<V>), ..shortcut });
        self
    }
}

#[inline(always)]
fn call_of<V: Visitor>() -> Window {
    Window { start: CALL, arguments: 1 + u16::from(V::TAKES_TOTAL) }
}

/// Whether the native has all its arguments, and the first is a closure that takes the visitor's.
#[inline(always)]
fn fits<V: Visitor>(cpu: &Cpu, window: Window) -> bool {
    let count = call_of::<V>().arguments;
    window.arguments == count
        && cpu.argument(window, 0).as_closure().is_some_and(|it| it.head().arity == count)
}

/// Fills the frame that has just been pushed.
#[inline(always)]
fn begin(cpu: &Cpu, heap: &Heap, subject: Value, gathered: Gathered) {
    cpu.set_above(SUBJECT, 0, subject);
    cpu.set_above(POSITION, 0, Value::word(0));
    cpu.set_above(COLLECTIONS, 0, Value::wide_word(heap.collections()));
    keep(cpu, gathered);
}

#[inline(always)]
fn keep(cpu: &Cpu, [first, second]: Gathered) {
    cpu.set_above(GATHERED, 0, first);
    cpu.set_above(GATHERED, 1, second);
}

#[inline(always)]
fn kept(cpu: &Cpu) -> Gathered {
    [cpu.above(GATHERED, 0), cpu.above(GATHERED, 1)]
}

/// Calls the function with the next item, or else leaves the frame. There must be room for the call.
#[inline(always)]
fn advance<V: Visitor>(cpu: &mut Cpu, vm: &mut Vm, must_stop: bool) -> Flow {
    let at = cpu.get(POSITION).bits();
    let item = match cpu.get(SUBJECT).as_list() {
        _ if must_stop => None,
        Some(list) => list.get(at as usize),
        None => cpu.get(SUBJECT).as_range().filter(|_| at < cpu.get(COUNT).bits()).map(|range| {
            let [from, _, step] = range.bounds();
            Value::from_float(Range::item(from, step, at))
        }),
    };
    let Some(item) = item else {
        return Flow::Return(match V::FINISH {
            Some(_) => static_code::<Finish<V>>(),
            None => cpu.pop_frame(&mut vm.stack, cpu.get(GATHERED)),
        });
    };
    let (function, window) = (cpu.get(FUNCTION), call_of::<V>());
    cpu.set_above(POSITION, 0, Value::wide_word(at + 1));
    cpu.set_above(ITEM, 0, item);
    if V::TAKES_TOTAL {
        cpu.set_above(window.argument(0), 0, cpu.get(GATHERED));
    }
    cpu.set_above(window.argument(V::TAKES_TOTAL.into()), 0, item);
    // With the jump, an item costs three units of fuel, just as it does when Rust code drives the
    // visitor.
    cpu.fuel -= 2;
    cpu.ip = static_code::<Step<V>>();
    vm.stack.admit_anyway();
    cpu.push_admitted_frame(window, function);
    Flow::Jump(Ip::entry_of(cpu.closure().head()))
}

/// [`advance`], from a general path.
fn advance_anyhow<V: Visitor>(vm: &mut Vm, must_stop: bool) -> Outcome<()> {
    let mut cpu = vm.cpu;
    if vm.stack.has_room(cpu.base, 1).is_none() {
        vm.make_room(Window { start: CALL, arguments: 0 })?;
        cpu = vm.cpu;
    }
    let flow = advance::<V>(&mut cpu, vm, must_stop);
    vm.cpu = cpu;
    vm.follow(flow);
    Ok(())
}

/// Starts the visit if the call suits one, and says whether it does.
fn enter<V: Visitor>(
    vm: &mut Vm,
    window: Window,
    native: &'static Native,
    this: Value,
) -> Outcome<bool> {
    let count = this.as_range().and_then(|range| Range::count(range.bounds()));
    let items =
        this.as_items().map(|items| items.len()).or(count.map(|it| it.min(1 << 16) as usize));
    // At the depth limit, an empty sequence makes no call, and so must not overflow.
    let is_fit = fits::<V>(&vm.cpu, window) && vm.stack.allows_calls(2).is_some();
    let Some(items) = items.filter(|_| is_fit) else { return Ok(false) };
    let total = vm.cpu.argument(window, V::TAKES_TOTAL.into());
    let [first, second] = V::START.map(|start| start.value(&mut vm.heap, items, total));
    let gathered = [first?, second?];
    vm.push_frame(window, native.into())?;
    begin(&vm.cpu, &vm.heap, this.as_items().map_or(this, Value::from), gathered);
    vm.cpu.set_above(COUNT, 0, Value::wide_word(count.unwrap_or(0)));
    advance_anyhow::<V>(vm, false).map(|()| true)
}

/// The variant of a method call whose native is a visitor.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct InvokeVisitor<V>(Cached<Invocation<Reg>, Builtin>, PhantomData<V>);

impl<V: Visitor> Op for InvokeVisitor<V> {
    const BYTES: usize = Invocation::<Reg>::BYTES;

    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let Cached(Invocation { window, receiver, .. }, cache) = self.0;
        let items = cpu.get(receiver).as_items().filter(|_| fits::<V>(cpu, window))?;
        vm.stack.has_room(cpu.base.wrapping_add(window.start.index() + Window::HEADER), 2)?;
        let total = cpu.argument(window, V::TAKES_TOTAL.into());
        let first = V::START[0].quick_value(&mut vm.heap, items.len(), total)?;
        let gathered = [first, V::START[1].quick_value(&mut vm.heap, items.len(), total)?];
        vm.stack.admit_anyway();
        cpu.push_admitted_frame(window, cache.native.into());
        begin(cpu, &vm.heap, items.into(), gathered);
        Some(advance::<V>(cpu, vm, false))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        self.0.general(vm)
    }
}

/// Where the function returns to.
#[derive(Clone, Copy)]
struct Step<V>(PhantomData<V>);

impl<V: Visitor> Step<V> {
    #[inline(always)]
    fn quickly(cpu: &mut Cpu, vm: &mut Vm, may_be_old: bool) -> Option<Flow> {
        let mut gathered = kept(cpu);
        let must_stop =
            V::fast(may_be_old.then_some(&vm.heap), &mut gathered, cpu.get(ITEM), cpu.get(CALL))?;
        keep(cpu, gathered);
        Some(advance::<V>(cpu, vm, must_stop))
    }
}

impl<V: Visitor> Op for Step<V> {
    /// Only a collection takes back the room that the last call had.
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        (cpu.get(COLLECTIONS).bits() == vm.heap.collections()).then_some(())?;
        Step::<V>::quickly(cpu, vm, false)
    }

    slower!(|_step, cpu, vm| {
        vm.stack.has_room(cpu.base, 1)?;
        Step::<V>::quickly(cpu, vm, true)
    });

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let mut gathered = kept(&vm.cpu);
        let must_stop = vm.take::<V>(&mut gathered, vm.cpu.get(ITEM), vm.cpu.get(CALL))?;
        keep(&vm.cpu, gathered);
        advance_anyhow::<V>(vm, must_stop)
    }
}

#[derive(Clone, Copy)]
struct Finish<V>(PhantomData<V>);

impl<V: Visitor> Op for Finish<V> {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let gathered = kept(&vm.cpu);
        V::FINISH.map_or(Ok(()), |finish| vm.releasing_roots(|vm| finish(vm, gathered)))?;
        vm.cpu.ip = vm.cpu.pop_frame(&mut vm.stack, gathered[0]);
        Ok(())
    }
}

impl Vm {
    /// Gives a visitor an item and what the function made of it, and says whether to stop.
    #[inline]
    pub fn take<V: Visitor>(
        &mut self,
        gathered: &mut Gathered,
        item: Value,
        result: Value,
    ) -> Outcome<bool> {
        match V::fast(Some(&self.heap), gathered, item, result) {
            Some(must_stop) => Ok(must_stop),
            None => self.releasing_roots(|vm| V::general(vm, gathered, item, result)),
        }
    }
}
