//! Instructions that make something: closures, lists, maps, strings, output.

use std::marker::PhantomData;

use super::dispatch::Op;
use super::hook::{Converting, PrintResult, Retry};
use super::sized::{Sizable, by_size};
use crate::bytecode::{Capture, Hook, Reg, Run};
use crate::heap::{Closure, ClosureHead, Heap, Joining, Map, Text, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewClosure {
    /// The closure's head and its captures. The first run fills them in, since the unit does not
    /// exist until linking is over.
    pub ready: Option<(ClosureHead, *const Capture)>,
    pub function: u32,
    pub dst: Reg,
}

#[inline(always)]
fn captured(cpu: &Cpu, capture: Capture, new: Option<(Reg, Closure)>) -> Value {
    match (capture, new) {
        (Capture::Register(register), Some((dst, itself))) if register == dst => itself.into(),
        (Capture::Register(register), _) => cpu.get(register),
        (Capture::Capture(index), _) => cpu.capture(index),
    }
}

impl Sizable for NewClosure {
    #[inline(always)]
    fn of_size(self, captures: u16) -> NewClosure {
        NewClosure {
            ready: self.ready.map(|(head, all)| (ClosureHead { captures, ..head }, all)),
            ..self
        }
    }
}

impl Op for NewClosure {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let (head, captures) = self.ready?;
        let closure = vm.heap.quick_closure(head, |itself, index| {
            // SAFETY: the function has that many captures, and the unit keeps its program alive.
            captured(cpu, unsafe { captures.add(index).read() }, Some((self.dst, itself)))
        })?;
        Some(cpu.put(self.dst, closure))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let unit = vm.unit();
        let captures = unit.program.functions[self.function as usize].captures.as_ptr();
        let head = unit.head(self.function);
        let ready = NewClosure { ready: Some((head, captures)), ..self };
        by_size!(Some(head.captures), ready, vm.rewrite(&self, ready));
        let closure = vm.closure(self.function, Some(self.dst))?;
        vm.cpu.put(self.dst, closure);
        Ok(())
    }
}

impl Vm {
    pub(super) fn closure(&mut self, function: u32, dst: Option<Reg>) -> Outcome<Closure> {
        let (unit, cpu) = (self.unit(), self.cpu);
        let captures = &unit.program.functions[function as usize].captures;
        let capture = |itself, index: usize| captured(&cpu, captures[index], dst.zip(Some(itself)));
        Ok(self.heap.closure(unit.head(function), capture)?)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewList {
    pub dst: Reg,
    pub items: Run,
}

impl Sizable for NewList {
    #[inline(always)]
    fn of_size(self, count: u16) -> NewList {
        NewList { items: Run { count, ..self.items }, ..self }
    }
}

#[inline(always)]
fn values<'a>(cpu: Cpu, run: Run) -> &'a [Value] {
    cpu.values(run.first, 0, run.count)
}

impl Op for NewList {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let list = vm.heap.quick_list(values(*cpu, self.items))?;
        Some(cpu.put(self.dst, list))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let list = vm.heap.list_from(values(vm.cpu, self.items))?;
        vm.cpu.put(self.dst, list);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Extend {
    pub list: Reg,
    pub items: Run,
}

impl Op for Extend {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let list = cpu.get(self.list).as_list().filter(|_| self.items.count == 1)?;
        list.quick_push(cpu.get(self.items.first)).map(Flow::Wrote)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let list = vm.cpu.get(self.list).as_list().expect("lowering puts the list there first");
        Ok(values(vm.cpu, self.items).iter().try_for_each(|&item| list.push(&mut vm.heap, item))?)
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct Spread {
    pub to: Ip,
    pub list: Reg,
    pub src: Reg,
}

impl Op for Spread {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        if let Some((list, items)) =
            vm.cpu.get(self.list).as_list().zip(vm.cpu.get(self.src).as_items())
        {
            vm.spend(items.len())?;
            list.extend(&mut vm.heap, items)?;
            vm.follow(Flow::Jump(self.to));
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Merge {
    pub map: Reg,
    pub src: Reg,
}

impl Op for Merge {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (map, src) = (vm.cpu.get(self.map), vm.cpu.get(self.src));
        let entries = src.as_map().ok_or_else(|| vm.cannot_merge(src))?;
        vm.spend(8 * entries.room())?;
        entries.iter().try_for_each(|(key, value)| vm.set_index(map, key, value))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewMap {
    pub entries: u32,
    pub dst: Reg,
}

impl Op for NewMap {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let map = quick_map(&mut vm.heap, self.entries)?;
        Some(cpu.put(self.dst, map))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let map = vm.heap.map(self.entries as usize)?;
        vm.cpu.put(self.dst, map);
        Ok(())
    }
}

#[inline(never)]
fn quick_map(heap: &mut Heap, entries: u32) -> Option<Map> {
    (!heap.wants_collection()).then(|| heap.map(entries as usize).ok())?
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewRecord {
    /// A map with its keys, which the first run makes. A copy needs no hashing.
    pub pattern: Option<Map>,
    pub keys: u32,
    pub dst: Reg,
    pub items: Run,
}

#[inline(never)]
fn quick_record(heap: &mut Heap, pattern: Map, values: &[Value]) -> Option<Map> {
    (!heap.wants_collection()).then(|| pattern.with_values(heap, values).ok())?
}

impl Op for NewRecord {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let map = quick_record(&mut vm.heap, self.pattern?, values(*cpu, self.items))?;
        Some(cpu.put(self.dst, map))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let pattern = self.pattern.map_or_else(|| self.make_pattern(vm), Ok)?;
        let map = pattern.with_values(&mut vm.heap, values(vm.cpu, self.items))?;
        vm.cpu.put(self.dst, map);
        Ok(())
    }
}

impl NewRecord {
    fn make_pattern(self, vm: &mut Vm) -> Outcome<Map> {
        let code = vm.running().expect("instructions run in the frames of closures");
        let pattern = vm.heap.map_for(self.items.count.into())?;
        for &constant in &code.function().records[self.keys as usize] {
            pattern.insert(&mut vm.heap, code.unit.held.borrow()[constant as usize], Value::NIL)?;
        }
        vm.hold(pattern);
        vm.rewrite(&self, NewRecord { pattern: Some(pattern), ..self });
        Ok(pattern)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Join {
    pub dst: Reg,
    pub items: Run,
}

/// From this length on, a string is appended to and not copied.
const SHORTEST_SHARED: usize = 256;

/// Joins strings and small whole numbers if the result is short, and so too cheap to count toward
/// the work limit.
#[inline(never)]
fn quick_join(heap: &mut Heap, parts: &[Value]) -> Option<Text> {
    let joining = Joining::of(parts.iter().copied(), None)?;
    (joining.bytes < SHORTEST_SHARED).then(|| joining.finish(heap).ok())?
}

impl Op for Join {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let parts = Some(values(*cpu, self.items)).filter(|_| !vm.heap.wants_collection())?;
        Some(cpu.put(self.dst, quick_join(&mut vm.heap, parts)?))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        if let Some(joined) = quick_join(&mut vm.heap, values(vm.cpu, self.items)) {
            vm.cpu.put(self.dst, joined);
            return Ok(());
        }
        for (register, &part) in (self.items.first.0..).map(Reg).zip(values(vm.cpu, self.items)) {
            if let Some(method) = part.hook(Hook::Str) {
                return vm.call_hook(method, [part], Retry::<Join>(register, PhantomData));
            }
        }
        // s = `${s}more` appends in place, as `+` does.
        let first = values(vm.cpu, self.items).first().and_then(|first| first.as_text());
        let start = first.filter(|first| first.byte_len() >= SHORTEST_SHARED);
        // An `operator str` inside a list may move the stack, so each part is read afresh.
        let mut rest = usize::from(start.is_some())..self.items.count.into();
        let mut joined = vm.build_text(|vm, out| {
            rest.try_for_each(|index| vm.write_value(out, vm.cpu.above(self.items.first, index)))
        })?;
        if let Some((start, rest)) = start.zip(joined.as_text()) {
            joined = vm.heap.concat(start, rest)?.into();
        }
        vm.cpu.put(self.dst, joined);
        Ok(())
    }
}

impl Converting for Join {
    fn accept(vm: &mut Vm, result: Value) -> Outcome<Value> {
        result.as_text().map(Value::from).ok_or_else(|| vm.not_text(result))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Print(pub Reg);

impl Op for Print {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let value = vm.cpu.get(self.0);
        match value.hook(Hook::Str) {
            Some(method) => vm.call_hook(method, [value], PrintResult),
            None => vm.print(value, "\n"),
        }
    }
}
