//! Calls of values, and the ways out of a function.

use super::dispatch::Op;
use super::sized::{Sizable, by_size};
use super::{Source, variant};
use crate::bytecode::{MAX_REGISTERS, Reg, Window};
use crate::heap::{Class, Closure, Kind, Owned, Value};
use crate::vm::Vm;
use crate::vm::calls::unwind::Pending;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::{Cause, Fault, Outcome};
use crate::vm::state::globals::Slot;
use crate::vm::state::native::{Native, Shortcut};

/// Where a call finds what it calls.
pub(in crate::vm) trait Callee: Source {
    /// This callee with `closure` cached in it, unless it cannot cache or has cached one already.
    fn knowing(self, _closure: Closure) -> Option<Self> {
        None
    }

    fn learn_native(call: Call<Self>, vm: &mut Vm, _native: Value, _: Shortcut) {
        vm.rewrite(&call, CallShortcut(call));
    }

    /// Where `callee` starts, if it is the one that is remembered.
    #[inline(always)]
    fn entry_of(self, _callee: Value) -> Option<Ip> {
        None
    }
}

impl Callee for Reg {}

/// A global, and the first function that it was found to hold, which the code keeps alive.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Global {
    slot: Slot,
    known: Value,
    entry: Ip,
}

impl Global {
    /// A NaN that no program can make.
    const NOTHING: Value = Value::from_float(f64::from_bits(0x7FF9 << 48));

    pub fn new(slot: Slot) -> Global {
        Global { slot, known: Global::NOTHING, entry: Ip::halt() }
    }
}

impl Source for Global {
    #[inline(always)]
    fn read(self, _: &Cpu) -> Value {
        self.slot.raw()
    }
}

impl Callee for Global {
    /// Only a closure with no captures is cached, since captures could keep a lot of memory alive.
    fn knowing(self, closure: Closure) -> Option<Global> {
        let known = Global { known: closure.into(), entry: Ip::entry_of(closure.head()), ..self };
        (self.known == Global::NOTHING && closure.head().captures == 0).then_some(known)
    }

    /// Caches a native, but only at a call that has cached no closure. So a native can never be
    /// entered as if it were a closure.
    fn learn_native(call: Call<Global>, vm: &mut Vm, native: Value, shortcut: Shortcut) {
        let is_first = call.callee.known == Global::NOTHING;
        if is_first && !vm.is_plain {
            vm.rewrite(
                &call,
                CallShortcut(Call { callee: Global { known: native, ..call.callee }, ..call }),
            );
            // SAFETY: that op has just been written there, and takes no part in fusion.
            unsafe { (shortcut.of_global)(vm.cpu.ip.before::<Call<Global>>()) };
        } else if call.callee.known != native {
            vm.rewrite(&call, CallShortcut(call));
        }
    }

    #[inline(always)]
    fn entry_of(self, callee: Value) -> Option<Ip> {
        (callee == self.known).then_some(self.entry)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Call<C> {
    pub callee: C,
    pub window: Window,
}

impl<C: Callee> Op for Call<C> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        cpu.enter(&mut vm.stack, self.window, self.callee.read(cpu))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let callee = self.callee.read(&vm.cpu);
        if callee == Value::ABSENT {
            return Err(vm.undefined_variable());
        }
        match callee.as_closure() {
            Some(closure) if closure.head().arity != self.window.arguments => {
                vm.rewrite(&self, CallAny(self))
            }
            Some(closure) if let Some(known) = self.callee.knowing(closure) => {
                vm.hold(closure);
                vm.rewrite(&self, CallKnown(Call { callee: known, ..self }));
            }
            Some(_)
                if vm.is_running::<CallKnown<C>>() && self.callee.entry_of(callee).is_none() =>
            {
                vm.rewrite(&self, self)
            }
            None if let Some(class) = callee.as_owned::<Class>()
                && vm.blueprint(class)?.only_copies == self.window.arguments
                && !vm.is_running::<Construct<C>>() =>
            {
                let plain = ConstructPlain(self);
                by_size!(Some(self.window.arguments), plain, vm.rewrite(&self, plain));
            }
            None if callee.is(Kind::Class) => vm.rewrite(&self, Construct(self)),
            None if callee.is(Kind::Bound) => vm.rewrite(&self, CallAny(self)),
            None if let Some(shortcut) = callee.as_native().and_then(|it| it.shortcut) => {
                C::learn_native(self, vm, callee, shortcut)
            }
            _ => {}
        }
        vm.call_value(self.window, callee)
    }
}

variant! {
    /// A call of a global that has always been the same function.
    CallKnown<C: Callee>(Call<C>),
    |op, cpu, vm| {
        let callee = op.callee.read(cpu);
        let entry = op.callee.entry_of(callee)?;
        cpu.push_frame(&mut vm.stack, op.window, callee)?;
        Some(Flow::Jump(entry))
    }
}

variant! {
    /// A call that has seen a class.
    Construct<C: Callee>(Call<C>),
    |op, cpu, vm| { construct(cpu, vm, op.window, op.callee.read(cpu).as_owned()?) }
    else |vm| { enter_any(cpu, vm, op.window, op.callee.read(cpu)) }
}

variant! {
    /// A call that has seen only classes whose fields are simply the arguments.
    ConstructPlain<C: Callee>(Call<C>),
    |op, cpu, vm| {
        let class = op.callee.read(cpu).as_owned::<Class>()?;
        vm.stack.allows_call()?;
        Some(cpu.put(op.window.start, vm.heap.quick_plain_instance(&class.blueprint.get()?, cpu.arguments(op.window))?))
    }
}

impl<C: Callee> Sizable for ConstructPlain<C> {
    #[inline(always)]
    fn of_size(self, arguments: u16) -> Self {
        ConstructPlain(Call { window: Window { arguments, ..self.0.window }, ..self.0 })
    }
}

variant! {
    /// A call that has seen a bound method, defaults or a rest parameter.
    CallAny<C: Callee>(Call<C>),
    |op, cpu, vm| { enter_bound(cpu, vm, op.window, op.callee.read(cpu)) }
    else |vm| { enter_any(cpu, vm, op.window, op.callee.read(cpu)) }
}

variant! {
    /// A call that has seen a native with a shortcut.
    CallShortcut<C: Callee>(Call<C>),
    |op, cpu, vm| {
        let Some(native) = op.callee.read(cpu).as_native() else { return op.fast(cpu, vm) };
        take_shortcut(cpu, vm, op.window, native, Value::NIL)
    }
}

#[inline(always)]
pub(super) fn take_shortcut(
    cpu: &mut Cpu,
    vm: &mut Vm,
    window: Window,
    native: &Native,
    this: Value,
) -> Option<Flow> {
    if vm.heap.wants_collection() {
        return None;
    }
    let result = (native.shortcut?.attempt)(&mut vm.heap, this, cpu.arguments(window))?;
    Some(cpu.put(window.start, result))
}

#[inline(always)]
fn construct(cpu: &mut Cpu, vm: &mut Vm, window: Window, class: Owned<Class>) -> Option<Flow> {
    let blueprint = class.blueprint.get().filter(|plan| plan.arity == window.arguments)?;
    vm.stack.allows_call()?;
    let instance = vm.heap.quick_instance(&blueprint, cpu.arguments(window))?;
    let Some(init) = blueprint.init else { return Some(cpu.put(window.start, instance)) };
    cpu.push_frame(&mut vm.stack, window, init.into())?;
    cpu.set_above(Reg::THIS, 0, instance.into());
    Some(Flow::Jump(Ip::entry_of(init.head())))
}

/// Enters a bound method or a plain closure.
#[inline(always)]
fn enter_bound(cpu: &mut Cpu, vm: &mut Vm, window: Window, callee: Value) -> Option<Flow> {
    let Some(bound) = callee.as_bound() else { return cpu.enter(&mut vm.stack, window, callee) };
    let flow = cpu.enter(&mut vm.stack, window, bound.method())?;
    cpu.set_above(Reg::THIS, 0, bound.receiver());
    Some(flow)
}

#[inline(always)]
pub(super) fn enter_any(cpu: &mut Cpu, vm: &mut Vm, window: Window, callee: Value) -> Option<Flow> {
    match callee.as_owned() {
        Some(class) => construct(cpu, vm, window, class),
        None => match enter_bound(cpu, vm, window, callee) {
            None => cpu.enter_flexibly(vm, window, callee.as_closure()?),
            entered => entered,
        },
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct CallSpread {
    pub start: Reg,
    pub callee: Reg,
    pub list: Reg,
}

impl Op for CallSpread {
    /// The arguments may lie above the frame, where no collection sees them. The list keeps them.
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (callee, list) = (vm.cpu.get(self.callee), vm.cpu.get(self.list));
        let items = list.as_list().expect("lowering puts the list there first");
        if items.len() > MAX_REGISTERS {
            return Err(vm.too_many_arguments(items.len()));
        }
        vm.spend(items.len())?;
        vm.allow_width(self.start.index() + Window::ARGUMENTS + items.len())?;
        vm.cpu.spread(Reg(self.start.0 + Window::ARGUMENTS as u16), items, items.len());
        vm.roots.push(list);
        let called =
            vm.call_value(Window { start: self.start, arguments: items.len() as u16 }, callee);
        vm.roots.pop();
        called
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct CheckCallable(pub Reg);

impl Op for CheckCallable {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let value = vm.cpu.get(self.0);
        if value.is_callable() { Ok(()) } else { Err(vm.bad_operator_function(value)) }
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Return<S>(pub S);

impl<S: Source> Op for Return<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        Some(Flow::Return(cpu.pop_frame(&mut vm.stack, self.0.read(cpu))))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Throw(pub Reg);

impl Op for Throw {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let value = vm.cpu.get(self.0);
        vm.note_throw(value)?;
        Err(Cause::Thrown(value).into())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Rethrow(pub Reg);

impl Op for Rethrow {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        cpu.get(self.0).downcast::<Pending>().is_none().then_some(Flow::Next)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let fault = vm.cpu.get(self.0).downcast::<Pending>().and_then(|pending| pending.0.take());
        vm.is_rethrowing = fault.is_some();
        // The fault's memory is uncounted here, or each `finally` block that it passes would count
        // it again and bring on a collection.
        vm.heap.discount(fault.as_ref().map_or(0, Fault::bytes));
        fault.map_or(Ok(()), Err)
    }
}
