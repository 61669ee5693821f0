//! Calls of values, and the ways out of a function.

use super::dispatch::Op;
use super::{Source, variant};
use crate::bytecode::{Reg, Window};
use crate::heap::{Class, Kind, Value};
use crate::vm::Vm;
use crate::vm::calls::unwind::Pending;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::{Cause, Fault, Outcome};

#[derive(Clone, Copy)]
pub(in crate::vm) struct Call<C> {
    pub callee: C,
    pub window: Window,
}

impl<C: Source> Op for Call<C> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        cpu.enter(&mut vm.stack, self.window, self.callee.read(cpu))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let callee = self.callee.read(&vm.cpu);
        if callee == Value::ABSENT {
            return Err(vm.undefined_variable());
        }
        if callee.is(Kind::Class) || callee.is(Kind::Bound) {
            vm.rewrite(&self, CallAny(self));
        } else if self.window.arguments == 1
            && callee.as_native().is_some_and(|it| it.shortcut.is_some())
        {
            vm.rewrite(&self, CallShortcut(self));
        }
        vm.call_value(self.window, callee)
    }
}

variant! {
    /// A call that has seen a class or a bound method.
    CallAny<C: Source>(Call<C>),
    |op, cpu, vm| { enter_any(cpu, vm, op.window, op.callee.read(cpu)) }
}

variant! {
    /// A call of one argument that has seen a native with a shortcut.
    CallShortcut<C: Source>(Call<C>),
    |op, cpu, vm| {
        let Some(native) = op.callee.read(cpu).as_native() else { return op.fast(cpu, vm) };
        Some(cpu.put(op.window.start, native.shortcut?(cpu.argument(op.window, 0))?))
    }
}

#[inline(always)]
pub(super) fn enter_any(cpu: &mut Cpu, vm: &mut Vm, window: Window, callee: Value) -> Option<Flow> {
    if let Some(class) = callee.as_owned::<Class>() {
        let blueprint = class.blueprint.get().filter(|plan| plan.arity == window.arguments)?;
        vm.stack.allows_call()?;
        let argument = |index: u8| cpu.argument(window, index.into());
        let instance = vm.heap.quick_instance(&blueprint, argument)?;
        let Some(init) = blueprint.init else { return Some(cpu.put(window.start, instance)) };
        cpu.push_frame(&mut vm.stack, window, init.into())?;
        cpu.set_above(Reg::THIS, 0, instance.into());
        Some(Flow::Jump(Ip::entry_of(init.head())))
    } else if let Some(bound) = callee.as_bound() {
        let flow = cpu.enter(&mut vm.stack, window, bound.method())?;
        cpu.set_above(Reg::THIS, 0, bound.receiver());
        Some(flow)
    } else {
        cpu.enter(&mut vm.stack, window, callee)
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
        Err(Cause::Thrown(vm.cpu.get(self.0)).into())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Rethrow(pub Reg);

impl Op for Rethrow {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        cpu.get(self.0).as_owned::<Pending>().is_none().then_some(Flow::Next)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let fault = vm.cpu.get(self.0).as_owned::<Pending>().and_then(|pending| pending.0.take());
        vm.is_rethrowing = fault.is_some();
        // Or each `finally` on its way would count it again, and bring on a collection.
        vm.heap.discount(fault.as_ref().map_or(0, Fault::bytes));
        fault.map_or(Ok(()), Err)
    }
}
