//! Moves between registers, globals, captures and cells.

use super::Source;
use super::dispatch::Op;
use crate::bytecode::Reg;
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Slot;

#[derive(Clone, Copy)]
pub(in crate::vm) struct Move<S> {
    pub dst: Reg,
    pub src: S,
}

impl<S: Source> Op for Move<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(cpu.put(self.dst, self.src.read(cpu)))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct GetGlobal {
    pub dst: Reg,
    pub slot: Slot,
}

impl Op for GetGlobal {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(cpu.put(self.dst, self.slot.get()?))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        Err(vm.undefined_variable())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct SetGlobal<S> {
    pub slot: Slot,
    pub src: S,
}

impl<S: Source> Op for SetGlobal<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        self.slot.get()?;
        self.slot.set(self.src.read(cpu));
        Some(Flow::Next)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        Err(vm.undefined_variable())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct DefineGlobal<S> {
    pub slot: Slot,
    pub src: S,
}

impl<S: Source> Op for DefineGlobal<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        self.slot.set(self.src.read(cpu));
        Some(Flow::Next)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewCell<S> {
    pub dst: Reg,
    pub src: S,
}

impl<S: Source> Op for NewCell<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        Some(cpu.put(self.dst, vm.heap.quick_cell(self.src.read(cpu))?))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let cell = vm.heap.cell(self.src.read(&vm.cpu))?;
        vm.cpu.put(self.dst, cell);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct GetCell<C> {
    pub dst: Reg,
    pub cell: C,
}

impl<C: Source> Op for GetCell<C> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(cpu.put(self.dst, self.cell.read(cpu).as_cell()?.get()))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct SetCell<C, S> {
    pub cell: C,
    pub src: S,
}

impl<C: Source, S: Source> Op for SetCell<C, S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(Flow::Wrote(self.cell.read(cpu).as_cell()?.set(self.src.read(cpu))))
    }
}
