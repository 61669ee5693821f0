//! `for`-`in`. A loop's first register says what it goes over, and what the others then mean.
//!
//! | Subject | Position | Third | Fourth |
//! | --- | --- | --- | --- |
//! | A list, also of a small map's keys or a tuple's items | An index | | |
//! | A number: the start of a range | An index | The length | The step |
//! | A map, also the one inside a set | An index into its keys | Its [`Keys`] | Where its next entry should be |
//! | A string, a generator or a native object | A byte offset, or its own | How many keys were given | |

use std::marker::PhantomData;

use super::dispatch::Op;
use super::hook::{Converting, Retry};
use super::index::is_quick_key;
use super::{Source, variant};
use crate::bytecode::{Hook, Loop, Reg, Window};
use crate::heap::{Giving, Keys, Kind, Map, Range, Text, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

const SUBJECT: usize = 0;
const POSITION: usize = 1;
const COUNT: usize = 2;
const KEYS: usize = 2;
const STEP: usize = 3;
const ENTRY: usize = 3;

fn start_range(cpu: &Cpu, first: Reg, bounds @ [from, _, step]: [f64; 3]) -> Option<()> {
    Range::count(bounds).map(|count| set_range(cpu, first, from, count, step))
}

#[inline(always)]
fn set_range(cpu: &Cpu, first: Reg, from: f64, count: u64, step: f64) {
    cpu.set_above(first, SUBJECT, Value::from_float(from));
    cpu.set_above(first, POSITION, Value::word(0));
    cpu.set_above(first, COUNT, Value::wide_word(count));
    cpu.set_above(first, STEP, Value::from_float(step));
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct ForStart {
    pub state: Loop,
    pub wants_pairs: bool,
}

impl ForStart {
    #[inline(always)]
    fn rewind(&self, cpu: &Cpu) {
        (POSITION..Loop::ITEM).for_each(|part| cpu.set_above(self.state.0, part, Value::word(0)));
    }
}

impl Op for ForStart {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let subject = cpu.get(self.state.0);
        if let Some(items) = subject.as_items() {
            cpu.set_above(self.state.0, SUBJECT, items.into());
        }
        (subject.as_items().is_some()
            || subject.is(Kind::Generator)
            || subject.as_text().is_some())
        .then(|| self.rewind(cpu))?;
        Some(Flow::Next)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (Loop(first), iterable) = (self.state, vm.cpu.get(self.state.0));
        if let Some(method) = iterable.hook(Hook::Iter) {
            return vm.call_hook(method, [iterable], Retry::<ForStart>(first, PhantomData));
        }
        let subject = vm.subject_of(iterable)?;
        // The loop's other registers are set last, since the call above may have collected garbage,
        // which clears them.
        self.rewind(&vm.cpu);
        vm.cpu.set_above(first, SUBJECT, subject);
        let giving = if self.wants_pairs { Giving::Values } else { Giving::Keys };
        if let Some(small) = subject.as_map().filter(|map| map.room() <= 64 && !self.wants_pairs) {
            let keys = vm.keys(small)?;
            vm.cpu.set_above(first, SUBJECT, keys.into());
        } else if let Some(keys) = vm.keys_to_loop_over(subject, giving)? {
            vm.cpu.set_above(first, SUBJECT, keys.map().into());
            vm.cpu.set_above(first, POSITION, Value::word(Keys::START));
            vm.cpu.set_above(first, KEYS, keys.into());
        } else if let Some(range) = subject.as_range() {
            start_range(&vm.cpu, first, range.bounds()).ok_or_else(|| vm.not_iterable(subject))?;
        }
        Ok(())
    }
}

impl Converting for ForStart {
    fn accept(vm: &mut Vm, result: Value) -> Outcome<Value> {
        if result.is(Kind::Instance) { vm.subject_of(result) } else { Ok(result) }
    }
}

/// Starts a counting loop if the callee is `range`. With any other callee, or with arguments that
/// `range` refuses, it falls through to the ordinary call.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct ForRange {
    pub to: Ip,
    /// The library's function.
    pub range: Value,
    pub window: Window,
    pub callee: Reg,
}

impl Op for ForRange {
    /// The fast path is for a range from one whole number to another.
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let argument = |index| cpu.argument(self.window, index);
        let (from, to) = match self.window.arguments {
            _ if !self.is_range(cpu) => return None,
            2 => (argument(0), argument(1)),
            1 => (Value::from(0), argument(0)),
            _ => return None,
        };
        let bound = |bound: Value| i32::try_from(bound.integer(cpu)?).ok().map(i64::from);
        let count = (bound(to)? - bound(from)?).max(0) as u64;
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
        cpu.get(self.callee) == self.range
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
    fn part(&self, cpu: &Cpu, part: usize) -> Value {
        cpu.above(self.state.0, part)
    }

    #[inline(always)]
    fn position(&self, cpu: &Cpu) -> usize {
        self.part(cpu, POSITION).as_word()
    }

    #[inline(always)]
    fn turn(&self, cpu: &Cpu, item: Value, position: usize) -> Flow {
        self.turn_to(cpu, item, Value::word(position))
    }

    /// A range may have more items than a `usize` counts.
    #[inline(always)]
    fn turn_in_range(&self, cpu: &Cpu, item: Value, at: u64) -> Flow {
        match at < self.part(cpu, COUNT).bits() {
            true => self.turn_to(cpu, item, Value::wide_word(at + 1)),
            false => Flow::Next,
        }
    }

    #[inline(always)]
    fn turn_to(&self, cpu: &Cpu, item: Value, position: Value) -> Flow {
        cpu.set_above(self.state.0, POSITION, position);
        cpu.set_above(self.state.0, Loop::ITEM, item);
        Flow::Jump(self.to)
    }

    /// A generator's frame starts at the item, so that what it yields arrives there.
    #[inline(always)]
    fn resumption(&self) -> (Window, Ip) {
        (Window { start: self.state.item(), arguments: 0 }, self.to)
    }

    #[inline(always)]
    fn keys(&self, cpu: &Cpu) -> Option<Keys> {
        Keys::of(self.part(cpu, KEYS)).filter(|_| self.part(cpu, SUBJECT).is(Kind::Map))
    }

    /// Gives what the loop wants of its next key, if `find` has the position of that key's entry.
    #[inline(always)]
    fn turn_by_key(
        &self,
        cpu: &Cpu,
        find: impl FnOnce(Map, Value) -> Option<usize>,
    ) -> Option<Flow> {
        let (map, at) = (self.part(cpu, SUBJECT).as_map()?, self.position(cpu));
        let keys = self.keys(cpu)?;
        let Some(key) = keys.get(at) else { return keys.is_complete().then_some(Flow::Next) };
        if keys.is_giving(Giving::Keys) {
            return Some(self.turn(cpu, key, at + 1));
        }
        let entry = find(map, key)?;
        let value = map.value_at(entry, key)?;
        cpu.set_above(self.state.0, ENTRY, Value::word(entry + 1));
        Some(self.turn(cpu, if keys.is_giving(Giving::Values) { value } else { key }, at + 1))
    }
}

/// The fast path is for a loop over a list.
impl Op for ForNext {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let (list, at) = (cpu.get(self.state.0).as_list()?, self.position(cpu));
        Some(list.get(at).map_or(Flow::Next, |item| self.turn(cpu, item, at + 1)))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (subject, mut at) = (vm.cpu.get(self.state.0), self.position(&vm.cpu));
        let next = if let Some(object) = subject.as_object() {
            object.next(vm, &mut at)?.map(|item| (item, at))
        } else if let Some(text) = subject.as_text() {
            vm.rewrite(&self, NextCharacter(self));
            let next = text.get(at..).and_then(|rest| rest.chars().next());
            next.map(|next| (Text::of_char(next).into(), at + next.len_utf8()))
        } else if let Some(list) = subject.as_list() {
            vm.rewrite(&self, self);
            list.get(at).map(|item| (item, at + 1))
        } else if let Some(generator) = subject.as_generator() {
            vm.rewrite(&self, NextYielded(self));
            return vm.enter_generator(self.resumption(), generator, Value::NIL);
        } else if let Some(keys) = self.keys(&vm.cpu) {
            vm.rewrite(&self, NextEntry(self));
            let mut entry = self.part(&vm.cpu, ENTRY).as_word();
            let item = vm.next_by_key(keys, &mut at, &mut entry)?;
            vm.cpu.set_above(self.state.0, ENTRY, Value::word(entry));
            item.map(|item| (item, at))
        } else {
            vm.rewrite(&self, NextNumber(self));
            let at = self.part(&vm.cpu, POSITION).bits();
            let item = Range::item(subject.as_float(), self.part(&vm.cpu, STEP).as_float(), at);
            vm.follow(self.turn_in_range(&vm.cpu, Value::number(item), at));
            return Ok(());
        };
        vm.follow(next.map_or(Flow::Next, |(item, at)| self.turn(&vm.cpu, item, at)));
        Ok(())
    }
}

variant! {
    NextNumber<>(ForNext),
    |op, cpu, _| {
        let at = op.part(cpu, POSITION).bits();
        let item = op.part(cpu, SUBJECT).as_float() + at as i64 as f64 * op.part(cpu, STEP).as_float();
        // One test finds both a subject that is no number and an overflow.
        #[expect(clippy::eq_op)]
        if (item - item).is_nan() {
            return None;
        }
        Some(op.turn_in_range(cpu, Value::from_float(item), at))
    }
}

variant! {
    NextCharacter<>(ForNext),
    |op, cpu, _| {
        let (text, at) = (cpu.get(op.state.0).as_text()?, op.position(cpu));
        Some(if at < text.byte_len() { op.turn(cpu, text.ascii_at(at)?.into(), at + 1) } else { Flow::Next })
    }
}

variant! {
    NextYielded<>(ForNext),
    |op, cpu, vm| {
        let generator = cpu.get(op.state.0).as_generator()?;
        cpu.resume(&mut vm.stack, op.resumption(), generator, Value::NIL)
    }
}

variant! {
    /// While the map is as it was, each key is in the entry after the last one's.
    NextEntry<>(ForNext),
    |op, cpu, _| { op.turn_by_key(cpu, |_, _| Some(op.part(cpu, ENTRY).as_word())) }
    else |_| { op.turn_by_key(cpu, |map, key| map.position(is_quick_key(key).then_some(key)?)) }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct ForKey {
    pub dst: Reg,
    pub state: Loop,
}

impl Op for ForKey {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let Loop(first) = self.state;
        let index = cpu.above(first, POSITION).bits().wrapping_sub(1);
        let key = match cpu.get(first).kind() {
            Kind::Map => match Keys::of(cpu.above(first, KEYS))? {
                keys if keys.is_giving(Giving::Values) => keys.get(index as usize)?,
                keys => keys.given_before(index as usize).into(),
            },
            Kind::List | Kind::Number => Value::from_float(index as i64 as f64),
            _ => {
                let count = cpu.above(first, COUNT).bits();
                cpu.set_above(first, COUNT, Value::wide_word(count + 1));
                Value::from_float(count as i64 as f64)
            }
        };
        Some(cpu.put(self.dst, key))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct ForClose(pub Loop);

impl Op for ForClose {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        (!cpu.get(self.0.0).needs_closing()).then_some(Flow::Next)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let subject = vm.cpu.get(self.0.0);
        subject.as_object().into_iter().for_each(|object| object.close());
        let window = Window { start: vm.cpu.above_frame(), arguments: 0 };
        subject.as_generator().map_or(Ok(()), |generator| vm.begin_closing(window, generator))
    }
}
