//! The instructions of a generator function's own code.

use super::Source;
use super::dispatch::Op;
use super::sized::Sizable;
use crate::bytecode::Reg;
use crate::heap::{Generator, Heap, Progress, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::{Fault, Outcome};

#[inline(always)]
fn own(cpu: &Cpu, register: Reg) -> Option<Generator> {
    cpu.get(register).as_generator().filter(|generator| !generator.is_closing.get())
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Generate {
    pub generator: Reg,
    /// The most registers that any instruction of the function saves.
    pub capacity: u16,
}

impl Generate {
    #[inline(always)]
    fn hand_over(&self, cpu: &mut Cpu, vm: &mut Vm, generator: Generator) -> Flow {
        cpu.set_above(self.generator, 0, generator.into());
        cpu.pause(&mut vm.heap, generator, Reg(self.generator.0 + 1), Progress::Paused);
        Flow::Return(cpu.pop_frame(&mut vm.stack, generator.into()))
    }
}

impl Op for Generate {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let generator = vm.heap.quick_generator(cpu.closure(), self.capacity)?;
        Some(self.hand_over(cpu, vm, generator))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let mut cpu = vm.cpu;
        let generator = vm.heap.generator(cpu.closure(), self.capacity)?;
        let flow = self.hand_over(&mut cpu, vm, generator);
        vm.cpu = cpu;
        vm.follow(flow);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Yield<S> {
    pub dst: Reg,
    pub generator: Reg,
    pub src: S,
}

impl<S: Source> Op for Yield<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let generator = own(cpu, self.generator)?;
        cpu.pause(&mut vm.heap, generator, self.dst, Progress::Paused);
        cpu.pop_frame(&mut vm.stack, self.src.read(cpu));
        Some(Flow::Return(Ip(generator.root.get().on_yield.get().cast())))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        Err(vm.yield_while_closing())
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct YieldFrom {
    pub to: Ip,
    pub dst: Reg,
    pub generator: Reg,
    pub src: Reg,
}

impl YieldFrom {
    #[inline(always)]
    fn wait(&self, cpu: &Cpu, heap: &mut Heap, waiter: Generator, delegate: Generator) {
        cpu.pause(heap, waiter, self.dst, Progress::Delegating);
        waiter.outcome.set(delegate.into());
    }
}

impl Op for YieldFrom {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let Some(delegate) = cpu.get(self.src).as_generator() else {
            return Some(Flow::Jump(self.to));
        };
        let waiter =
            own(cpu, self.generator).filter(|_| delegate.progress.get() == Progress::Paused)?;
        vm.stack.allows_calls(waiter.depth.get() as usize + 1)?;
        delegate.follow(&mut vm.heap, Some(waiter));
        self.wait(cpu, &mut vm.heap, waiter, delegate);
        Some(Flow::Jump(cpu.switch_to(&mut vm.heap, delegate, Value::NIL)))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let delegate = vm.cpu.get(self.src).as_generator().expect("the fast path takes all else");
        if delegate.is_done() {
            vm.cpu.put(self.dst, delegate.outcome.get());
            return Ok(());
        }
        let waiter = own(&vm.cpu, self.generator).ok_or_else(|| vm.yield_while_closing())?;
        let leaf = vm.link_chain(delegate, Some(waiter))?;
        self.wait(&vm.cpu, &mut vm.heap, waiter, delegate);
        vm.run_leaf(leaf, Value::NIL);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Finish<S> {
    pub generator: Reg,
    pub src: S,
}

impl<S: Source> Op for Finish<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let result = self.src.read(cpu);
        Some(Flow::Return(match own(cpu, self.generator)?.finish(&mut vm.heap, result) {
            Some(waiter) => cpu.switch_to(&mut vm.heap, waiter, result),
            None => cpu.pop_frame(&mut vm.stack, Value::NIL),
        }))
    }

    /// A `return` in a `finally` block does not stop the rest of the chain from being closed.
    fn general(self, _: &mut Vm) -> Outcome<()> {
        Err(Fault::closing())
    }
}

/// For these ops, the size is the number of registers that are saved.
impl Sizable for Generate {
    #[inline(always)]
    fn of_size(self, saved: u16) -> Generate {
        Generate { generator: Reg(saved.wrapping_sub(1)), ..self }
    }
}

impl<S: Source> Sizable for Yield<S> {
    #[inline(always)]
    fn of_size(self, saved: u16) -> Yield<S> {
        Yield { dst: Reg(saved), ..self }
    }
}

impl Sizable for YieldFrom {
    #[inline(always)]
    fn of_size(self, saved: u16) -> YieldFrom {
        YieldFrom { dst: Reg(saved), ..self }
    }
}
