//! `object[index]`, for lists first, and for maps and strings in variants.

use super::dispatch::Op;
use super::hook::{Discard, Store, enter_hook};
use super::source::from_either_end;
use super::{Source, variant};
use crate::bytecode::{Hook, Reg, whole};
use crate::heap::{Heap, Kind, Map, Owned, Text, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::object::AnyObject;

#[inline(always)]
pub(super) fn is_quick_key(key: Value) -> bool {
    key.bytes_to_compare() <= Text::LONGEST_QUICK
}

/// The key's value, or [`Value::ABSENT`].
#[inline(never)]
pub(crate) fn look_up(map: Map, key: Value) -> Option<Value> {
    is_quick_key(key).then(|| map.get(key).unwrap_or(Value::ABSENT))
}

#[inline(never)]
pub(super) fn store(heap: &mut Heap, map: Map, key: Value, value: Value) -> Option<()> {
    let is_quick = is_quick_key(key) && key != Value::NAN && !heap.wants_collection();
    is_quick.then(|| map.insert(heap, key, value).ok())?
}

fn hinted<I: Source>(index: I, object: Value, cpu: &Cpu) -> I {
    let position = index.hint().and_then(|_| object.as_map()?.position(index.read(cpu)));
    position.map_or(index, |position| index.with_hint(position))
}

/// A native object that has indexes, and its length.
fn indexed(value: Value) -> Option<(Owned<AnyObject>, usize)> {
    let object = value.as_object().filter(|object| object.object_type.is_indexed)?;
    Some((object, object.length()?))
}

impl Vm {
    /// The position that an index means in something of that length.
    pub fn position_in(&self, object: Value, length: usize, index: Value) -> Outcome<usize> {
        let at = index.as_exact_number().and_then(whole).map(|at| from_either_end(at, length));
        at.filter(|&at| at < length).ok_or_else(|| self.bad_index(object, length, index))
    }

    /// Counts the work of hashing and comparing a key.
    pub fn spend_on_key(&mut self, key: Value) -> Outcome<()> {
        self.spend_beyond(Text::LONGEST_QUICK, key.bytes_to_compare())
    }

    #[inline(never)]
    pub fn get_index(&mut self, object: Value, index: Value) -> Outcome<Value> {
        if let Some(list) = object.as_items() {
            Ok(list.get(self.position_in(object, list.len(), index)?).unwrap_or(Value::NIL))
        } else if let Some(map) = object.as_map() {
            self.spend_on_key(index)?;
            map.get(index).ok_or_else(|| self.missing_key(map, index))
        } else if let Some(text) = object.as_text() {
            let at = self.position_in(object, text.characters(), index)?;
            let offset = self.offset_of(text, at)?;
            Ok(text[offset..].chars().next().map_or(Value::NIL, |c| Text::of_char(c).into()))
        } else if let Some((indexed, length)) = indexed(object) {
            Ok(indexed.item(&mut self.position_in(object, length, index)?).unwrap_or(Value::NIL))
        } else {
            let item = self.host_operator(Hook::GetIndex, &[object, index])?;
            item.ok_or_else(|| self.not_indexable(object, false))
        }
    }

    /// The byte offset of a character index, which is at most the length.
    pub fn offset_of(&mut self, text: Text, character: usize) -> Outcome<usize> {
        let (offset, walked) = self.heap.offset_of(text, character);
        self.spend(walked).map(|()| offset)
    }

    #[inline(never)]
    pub fn set_index(&mut self, object: Value, index: Value, value: Value) -> Outcome<()> {
        if let Some(list) = object.as_list() {
            let at = self.position_in(object, list.len(), index)?;
            list.set(at, value).into_iter().for_each(|written| self.heap.note(written));
            Ok(())
        } else if let Some(map) = object.as_map() {
            if index == Value::NAN {
                return Err(self.nan_key());
            }
            self.spend_on_key(index)?;
            Ok(map.insert(&mut self.heap, index, value)?)
        } else if let Some((indexed, length)) = indexed(object) {
            indexed.set_item(self, self.position_in(object, length, index)?, value)
        } else {
            let done = self.host_operator(Hook::SetIndex, &[object, index, value])?;
            done.map(drop).ok_or_else(|| self.not_indexable(object, true))
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct GetIndex<I> {
    pub dst: Reg,
    pub object: Reg,
    pub index: I,
}

impl<I: Source> Op for GetIndex<I> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let list = cpu.get(self.object).as_list()?;
        Some(cpu.put(self.dst, list.get(self.index.position(cpu, list.len())?)?))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let object = vm.cpu.get(self.object);
        if let Some(method) = object.hook(Hook::GetIndex) {
            vm.rewrite(&self, GetIndexByMethod(self));
            return vm.call_hook(method, [object, self.index.read(&vm.cpu)], Store(self.dst));
        }
        let op = GetIndex { index: hinted(self.index, object, &vm.cpu), ..self };
        match object.kind() {
            Kind::Map => vm.rewrite(&self, GetEntry(op)),
            Kind::ShortText | Kind::LongText => vm.rewrite(&self, GetCharacter(op)),
            _ => vm.rewrite(&self, GetItem(op)),
        }
        let item = vm.get_index(object, self.index.read(&vm.cpu))?;
        vm.cpu.put(self.dst, item);
        Ok(())
    }
}

impl<I: Source> GetIndex<I> {
    /// Handles the types that a variant's own fast path does not, since one site may see several.
    #[inline(always)]
    fn of_anything(&self, cpu: &mut Cpu) -> Option<Flow> {
        let item = quick_item(cpu.get(self.object), self.index.read(cpu))?;
        Some(cpu.put(self.dst, item))
    }
}

#[inline(never)]
fn quick_item(object: Value, index: Value) -> Option<Value> {
    if let Some(map) = object.as_map() {
        return is_quick_key(index).then(|| map.get(index))?;
    }
    let at = |len| Some(from_either_end(whole(index.as_number()?)?, len));
    match object.as_text() {
        Some(text) if text.is_all_ascii() => text.ascii_at(at(text.byte_len())?).map(Value::from),
        _ if let Some((indexed, length)) = indexed(object) => indexed.item(&mut at(length)?),
        _ => object.as_items().and_then(|items| items.get(at(items.len())?)),
    }
}

variant! {
    /// A site that has seen a map.
    GetEntry<I: Source>(GetIndex<I>),
    |op, cpu, _| {
        let (map, key) = (cpu.get(op.object).as_map()?, op.index.read(cpu));
        let value = match op.index.hint() {
            Some(position) => map.value_at(position, key)?,
            None => map.quick_get(key).filter(|&found| found != Value::ABSENT)?,
        };
        Some(cpu.put(op.dst, value))
    } else |_| { op.of_anything(cpu) }
}

variant! {
    /// A site that has seen a string.
    GetCharacter<I: Source>(GetIndex<I>),
    |op, cpu, _| {
        let character = cpu.get(op.object).long_ascii_at(|len| op.index.position(cpu, len))?;
        Some(cpu.put(op.dst, character))
    } else |_| { op.of_anything(cpu) }
}

variant! {
    /// A site that has seen a tuple or a negative index.
    GetItem<I: Source>(GetIndex<I>),
    |op, cpu, _| {
        let items = cpu.get(op.object).as_items()?;
        Some(cpu.put(op.dst, items.get(from_either_end(op.index.integer(cpu)?, items.len()))?))
    } else |_| { op.of_anything(cpu) }
}

variant! {
    GetIndexByMethod<I: Source>(GetIndex<I>),
    |op, cpu, vm| {
        let object = cpu.get(op.object);
        enter_hook(cpu, vm, object.hook(Hook::GetIndex)?, [object, op.index.read(cpu)], Store(op.dst))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct SetIndex<I, S> {
    pub object: Reg,
    pub index: I,
    pub src: S,
}

impl<I: Source, S: Source> Op for SetIndex<I, S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let list = cpu.get(self.object).as_list()?;
        list.set(self.index.position(cpu, list.len())?, self.src.read(cpu)).map(Flow::Wrote)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let object = vm.cpu.get(self.object);
        if let Some(method) = object.hook(Hook::SetIndex) {
            vm.rewrite(&self, SetIndexByMethod(self));
            return vm.call_hook(
                method,
                [object, self.index.read(&vm.cpu), self.src.read(&vm.cpu)],
                Discard,
            );
        }
        vm.rewrite(
            &self,
            SetAnyIndex(SetIndex { index: hinted(self.index, object, &vm.cpu), ..self }),
        );
        vm.set_index(object, self.index.read(&vm.cpu), self.src.read(&vm.cpu))
    }
}

variant! {
    /// A site that has seen a map or a negative index.
    SetAnyIndex<I: Source, S: Source>(SetIndex<I, S>),
    |op, cpu, _| {
        let (map, key, value) = (cpu.get(op.object).as_map()?, op.index.read(cpu), op.src.read(cpu));
        Some(Flow::Wrote(match op.index.hint() {
            Some(position) => map.set_at(position, key, value)?,
            None => map.quick_set(key, value)?,
        }))
    } else |vm| {
        let (object, value) = (cpu.get(op.object), op.src.read(cpu));
        match object.as_list() {
            Some(list) => list.set(from_either_end(op.index.integer(cpu)?, list.len()), value).map(Flow::Wrote),
            None => store(&mut vm.heap, object.as_map()?, op.index.read(cpu), value).map(|()| Flow::Next),
        }
    }
}

variant! {
    SetIndexByMethod<I: Source, S: Source>(SetIndex<I, S>),
    |op, cpu, vm| {
        let registers @ [object, ..] = [cpu.get(op.object), op.index.read(cpu), op.src.read(cpu)];
        enter_hook(cpu, vm, object.hook(Hook::SetIndex)?, registers, Discard)
    }
}
