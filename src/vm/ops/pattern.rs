//! Taking values apart, and the tests that patterns, `in`, `is` and `?.` are made of.

use super::Source;
use super::branch::jump_if;
use super::dispatch::{Op, slower};
use super::index::look_up;
use super::read::Purpose;
use super::sized::Sizable;
use crate::bytecode::{Parts, Reg, Wanted};
use crate::heap::{List, Map, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::host::HostClass;
use crate::vm::state::limits::DEEPEST_QUICK_CLASS;

/// Takes a list or a tuple apart. If that does not fit, it fails with `MUST_FIT`, and otherwise
/// jumps.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct Unpack<const MUST_FIT: bool> {
    pub to: Ip,
    pub parts: Parts,
    pub src: Reg,
}

/// The items of `value`, if there is a part for each.
#[inline(always)]
fn fitting(value: Value, Parts { count, rest, allows_more, .. }: Parts) -> Option<List> {
    let (items, count) = (value.as_items()?, usize::from(count));
    (items.len() == count
        || allows_more && items.len() > count
        || rest.is_some() && items.len() + 1 >= count)
        .then_some(items)
}

/// Only a pattern with no `...rest` has a variant for its size.
impl<const MUST_FIT: bool> Sizable for Unpack<MUST_FIT> {
    #[inline(always)]
    fn of_size(self, count: u16) -> Self {
        Unpack { parts: Parts { count, rest: None, ..self.parts }, ..self }
    }
}

impl<const MUST_FIT: bool> Op for Unpack<MUST_FIT> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let Some(items) = fitting(cpu.get(self.src), self.parts) else {
            return (!MUST_FIT).then_some(Flow::Jump(self.to));
        };
        self.parts
            .rest
            .is_none()
            .then(|| cpu.spread(self.parts.first, items, self.parts.count.into()))?;
        Some(Flow::Next)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (Parts { first, count, rest, .. }, value) = (self.parts, vm.cpu.get(self.src));
        let items =
            fitting(value, self.parts).ok_or_else(|| vm.cannot_unpack(value, self.parts))?;
        let (rest, gathered) = (rest.map_or(0, usize::from), items.len() + 1 - usize::from(count));
        let item = |index| items.get(index).unwrap_or(Value::NIL);
        vm.spend(gathered)?;
        let others = vm.heap.list_of((rest..rest + gathered).map(item))?;
        for part in 0..count.into() {
            let value = match part.cmp(&rest) {
                std::cmp::Ordering::Less => item(part),
                std::cmp::Ordering::Equal => others.into(),
                std::cmp::Ordering::Greater => item(part + gathered - 1),
            };
            vm.cpu.set_above(first, part, value);
        }
        Ok(())
    }
}

/// A part whose key is no string, so that only a map can have it.
#[derive(Clone, Copy)]
pub(in crate::vm) struct GetPart<K> {
    pub purpose: Purpose,
    pub dst: Reg,
    pub object: Reg,
    pub key: K,
}

impl<K: Source> Op for GetPart<K> {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (object, key) = (vm.cpu.get(self.object), self.key.read(&vm.cpu));
        let found = object.as_map().and_then(|map| map.get(key));
        let found = found.or((self.purpose == Purpose::OptionalPart).then_some(Value::ABSENT));
        let found = found.ok_or_else(|| vm.missing_part(object, key))?;
        vm.cpu.put(self.dst, found);
        Ok(())
    }
}

/// Jumps for nil too.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct JumpIfNoKey<K> {
    pub to: Ip,
    pub object: Reg,
    pub key: K,
}

impl<K: Source> Op for JumpIfNoKey<K> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let (object, key) = (cpu.get(self.object), self.key.read(cpu));
        let is_missing = match object.as_map() {
            Some(map) => look_up(map, key)? == Value::ABSENT,
            None => object == Value::NIL,
        };
        Some(jump_if(is_missing, self.to))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let is_there = vm.contains(vm.cpu.get(self.object), self.key.read(&vm.cpu))?;
        vm.follow(jump_if(!is_there, self.to));
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Switch {
    /// The jump table, from each constant to the address of its case. The first run builds it.
    pub table: Option<Map>,
    pub cases: u32,
    pub src: Reg,
}

fn flow_to(address: Value) -> Flow {
    Ip::at(address.as_word()).filter(|_| address != Value::ABSENT).map_or(Flow::Next, Flow::Jump)
}

impl Op for Switch {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        self.table?.quick_get(cpu.get(self.src)).map(flow_to)
    }

    slower!(|op, cpu, _| { look_up(op.table?, cpu.get(op.src)).map(flow_to) });

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (table, value) =
            (self.table.map_or_else(|| self.make_table(vm), Ok)?, vm.cpu.get(self.src));
        vm.spend_on_key(value)?;
        vm.follow(table.get(value).map_or(Flow::Next, flow_to));
        Ok(())
    }
}

impl Switch {
    fn make_table(self, vm: &mut Vm) -> Outcome<Map> {
        let code = vm.running().expect("instructions run in the frames of closures");
        let table = vm.heap.map(0)?;
        for &(constant, label) in &code.function().switches[self.cases as usize] {
            let key = code.unit.held.borrow()[constant as usize];
            if table.get(key).is_none() && key != Value::NAN {
                let address = code.unit.address(code.index, label).address();
                table.insert(&mut vm.heap, key, Value::word(address))?;
            }
        }
        vm.hold(table);
        vm.rewrite(&self, Switch { table: Some(table), ..self });
        Ok(table)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Mismatch {
    pub src: Reg,
    pub wanted: Wanted,
}

impl Op for Mismatch {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        Err(vm.mismatch(vm.cpu.get(self.src), self.wanted))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Is {
    pub dst: Reg,
    pub src: Reg,
    pub class: Reg,
}

impl Op for Is {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        // A longer search is left to the general path, which counts the work.
        let value =
            Some(cpu.get(self.src)).filter(|value| value.class_depth() <= DEEPEST_QUICK_CLASS)?;
        Some(
            cpu.put(
                self.dst,
                Value::boolean(value.is_instance_of(cpu.get(self.class).as_owned()?)),
            ),
        )
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (value, class) = (vm.cpu.get(self.src), vm.cpu.get(self.class));
        if class.downcast::<HostClass>().is_some() {
            vm.cpu.put(
                self.dst,
                Value::boolean(value.as_object().is_some_and(|it| it.class == class)),
            );
            return Ok(());
        }
        let class = class.as_owned().ok_or_else(|| vm.not_a_class(class))?;
        vm.spend_beyond(DEEPEST_QUICK_CLASS, value.class_depth())?;
        vm.cpu.put(self.dst, Value::boolean(value.is_instance_of(class)));
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Contains<S> {
    pub dst: Reg,
    pub item: S,
    pub container: Reg,
}

impl<S: Source> Op for Contains<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let found = cpu.get(self.container).as_map()?.quick_get(self.item.read(cpu))?;
        Some(cpu.put(self.dst, Value::boolean(found != Value::ABSENT)))
    }

    slower!(|op, cpu, _| {
        let found = look_up(cpu.get(op.container).as_map()?, op.item.read(cpu))?;
        Some(cpu.put(op.dst, Value::boolean(found != Value::ABSENT)))
    });

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let is_in = vm.contains(vm.cpu.get(self.container), self.item.read(&vm.cpu))?;
        vm.cpu.put(self.dst, Value::boolean(is_in));
        Ok(())
    }
}
