//! Calls of values, and the ways out of a function.

use super::dispatch::Op;
use super::{Source, variant};
use crate::bytecode::{MAX_REGISTERS, Reg, Window};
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
        let is_flexible =
            callee.as_closure().is_some_and(|it| it.head().arity != self.window.arguments);
        if callee.is(Kind::Class) || callee.is(Kind::Bound) || is_flexible {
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
    /// A call that has seen a class, a bound method, defaults or a rest parameter.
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
        match cpu.enter(&mut vm.stack, window, callee) {
            None => cpu.enter_flexibly(vm, window, callee.as_closure()?),
            entered => entered,
        }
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
        vm.cpu.spread(Reg(self.start.0 + Window::ARGUMENTS as u16), items);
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
        Err(Cause::Thrown(vm.cpu.get(self.0)).into())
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
        // Or each `finally` on its way would count it again, and bring on a collection.
        vm.heap.discount(fault.as_ref().map_or(0, Fault::bytes));
        fault.map_or(Ok(()), Err)
    }
}
