//! `for`-`in`. A loop's first register says what it goes over: a list, a string, or a number,
//! which is the start of a range. A map becomes a list of its keys.

use super::dispatch::Op;
use super::{Source, variant};
use crate::bytecode::{Loop, Reg, Window};
use crate::heap::{Kind, Range, Text, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::native::Intrinsic;

const SUBJECT: usize = 0;
/// An index, or in a string a byte offset.
const POSITION: usize = 1;
const COUNT: usize = 2;
const STEP: usize = 3;

fn start_range(cpu: &Cpu, first: Reg, bounds @ [from, _, step]: [f64; 3]) -> Option<()> {
    Range::count(bounds).map(|count| set_range(cpu, first, from, count, step))
}

#[inline(always)]
fn set_range(cpu: &Cpu, first: Reg, from: f64, count: usize, step: f64) {
    cpu.set_above(first, SUBJECT, Value::from_float(from));
    cpu.set_above(first, POSITION, Value::word(0));
    cpu.set_above(first, COUNT, Value::word(count));
    cpu.set_above(first, STEP, Value::from_float(step));
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct ForStart(pub Loop);

impl Op for ForStart {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let Loop(first) = self.0;
        cpu.set_above(first, POSITION, Value::word(0));
        let subject = cpu.get(first);
        (subject.is(Kind::List) || subject.as_text().is_some()).then_some(Flow::Next)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (Loop(first), subject) = (self.0, vm.cpu.get(self.0.0));
        if let Some(map) = subject.as_map() {
            let keys = vm.keys(map)?;
            vm.cpu.set_above(first, SUBJECT, keys.into());
            return Ok(());
        }
        let range =
            subject.as_range().and_then(|range| start_range(&vm.cpu, first, range.bounds()));
        range.ok_or_else(|| vm.not_iterable(subject))
    }
}

/// With any other callee, or with arguments that `range` refuses, it leaves the call to be made.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct ForRange {
    pub to: Ip,
    pub window: Window,
    pub callee: Reg,
}

impl Op for ForRange {
    /// From one whole number to another.
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        if !self.is_range(cpu) || self.window.arguments != 2 {
            return None;
        }
        let (from, to) = (cpu.argument(self.window, 0), cpu.argument(self.window, 1));
        let bound = |bound: Value| i32::try_from(bound.integer(cpu)?).ok().map(i64::from);
        let count = (bound(to)? - bound(from)?).max(0) as usize;
        set_range(cpu, self.window.start, from.as_float(), count, 1.0);
        Some(Flow::Jump(self.to))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (cpu, count) = (vm.cpu, usize::from(self.window.arguments));
        let bound =
            |index| if index < count { cpu.argument(self.window, index).as_float() } else { 1.0 };
        if self.is_range(&cpu)
            && matches!(count, 2 | 3)
            && start_range(&cpu, self.window.start, std::array::from_fn(bound)).is_some()
        {
            vm.follow(Flow::Jump(self.to));
        }
        Ok(())
    }
}

impl ForRange {
    #[inline(always)]
    fn is_range(&self, cpu: &Cpu) -> bool {
        cpu.get(self.callee).as_native().is_some_and(|native| native.intrinsic == Intrinsic::Range)
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct ForNext {
    pub to: Ip,
    pub state: Loop,
}

impl ForNext {
    #[inline(always)]
    fn position(&self, cpu: &Cpu) -> usize {
        cpu.above(self.state.0, POSITION).bits()
    }

    #[inline(always)]
    fn turn(&self, cpu: &Cpu, item: Value, position: usize) -> Flow {
        cpu.set_above(self.state.0, POSITION, Value::word(position));
        cpu.set_above(self.state.0, Loop::ITEM, item);
        Flow::Jump(self.to)
    }
}

/// Over a list.
impl Op for ForNext {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let (list, at) = (cpu.get(self.state.0).as_list()?, self.position(cpu));
        Some(list.get(at).map_or(Flow::Next, |item| self.turn(cpu, item, at + 1)))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let subject = vm.cpu.get(self.state.0);
        let mut cpu = vm.cpu;
        let flow = if let Some(text) = subject.as_text() {
            vm.rewrite(&self, NextCharacter(self));
            let at = self.position(&cpu);
            let next = text.get(at..).and_then(|rest| rest.chars().next());
            next.map(|next| self.turn(&cpu, Text::of_char(next).into(), at + next.len_utf8()))
        } else if subject.is(Kind::List) {
            vm.rewrite(&self, self);
            self.fast(&mut cpu, vm)
        } else {
            vm.rewrite(&self, NextNumber(self));
            NextNumber(self).fast(&mut cpu, vm)
        };
        vm.follow(flow.unwrap_or(Flow::Next));
        Ok(())
    }
}

variant! {
    NextNumber<>(ForNext),
    |op, cpu, _| {
        let (state, at) = (|part| cpu.above(op.state.0, part), op.position(cpu));
        // Multiplying, unlike adding again and again, lets no rounding error build up.
        let item = state(SUBJECT).as_float() + at as i64 as f64 * state(STEP).as_float();
        if item.is_nan() {
            return None;
        }
        Some(if at < state(COUNT).bits() { op.turn(cpu, Value::from_float(item), at + 1) } else { Flow::Next })
    }
}

variant! {
    NextCharacter<>(ForNext),
    |op, cpu, _| {
        let (text, at) = (cpu.get(op.state.0).as_text()?, op.position(cpu));
        Some(if at < text.byte_len() { op.turn(cpu, text.ascii_at(at)?.into(), at + 1) } else { Flow::Next })
    }
}

impl Vm {
    pub fn keys(&mut self, map: crate::heap::Map) -> Outcome<crate::heap::List> {
        self.spend(map.room())?;
        Ok(map.keys(&mut self.heap)?)
    }
}
