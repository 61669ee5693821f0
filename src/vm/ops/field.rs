//! Reading and writing properties.
//!
//! A site first caches one shape. If it keeps missing, it becomes a variant that asks each shape's
//! own table, which takes two more loads however many shapes there are.

use super::dispatch::Op;
use super::{Access, MOST_MISSES, Source, variant};
use crate::bytecode::Reg;
use crate::heap::{Class, Closure, Kind, Member, Shape, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::{Module, Slot};
use crate::vm::values::problems::Asked;

/// What a site knows. The variant says what `key` and `index` mean.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Cache {
    /// A shape's key, a module's or a class's bits, or a kind. None of them is 0.
    pub(super) key: usize,
    /// A slot, or a selector.
    pub(super) index: u32,
    pub(super) name: Symbol,
}

impl Cache {
    pub fn empty(name: Symbol) -> Cache {
        Cache { key: 0, index: 0, name }
    }
}

impl Vm {
    /// The cache for a site that has just found `member` in `shape`. It has the shape and `slot`
    /// if there is a slot and the site has misses to spare, and otherwise no key and a selector.
    pub(super) fn learn(
        &mut self,
        (name, access, misses): (Symbol, Access, &mut u8),
        shape: Shape,
        member: Member,
        slot: Option<u32>,
    ) -> Outcome<Cache> {
        if let Some(index) = slot.filter(|_| *misses < MOST_MISSES) {
            *misses += 1;
            self.hold(shape.class);
            return Ok(Cache { key: shape.key(), index, name });
        }
        *misses = MOST_MISSES;
        let index = self.selector(name, access);
        shape.remember(&mut self.heap, index, member)?;
        Ok(Cache { key: 0, index, name })
    }

    /// `object.name`, if there is such a thing.
    pub fn property(&mut self, object: Value, name: Symbol) -> Outcome<Option<Value>> {
        let method: Option<Value> = if let Some(instance) = object.as_instance() {
            self.spend(instance.shape().field_count())?;
            if let Some(field) = instance.get(name) {
                return Ok(Some(field));
            }
            instance.shape().class.method(name).map(Value::from)
        } else if let Some(module) = object.as_owned::<Module>() {
            return Ok(module.members.get(&name).and_then(|slot| slot.get()));
        } else {
            let (methods, name) = (self.builtin_methods(object), self.heap.name(name));
            if methods.is_some() && name == "length" {
                return Ok(length(object));
            }
            methods.into_iter().flatten().find(|method| method.name == name).map(Value::from)
        };
        Ok(method.map(|method| self.heap.bound(object, method)).transpose()?.map(Value::from))
    }
}

#[inline(always)]
fn length(object: Value) -> Option<Value> {
    let length = match object.as_list() {
        Some(list) => list.len(),
        None if let Some(map) = object.as_map() => map.len(),
        None => object.as_text()?.characters(),
    };
    Some(length.into())
}

fn slot_of(member: Member) -> Option<u32> {
    if let Member::Slot(slot, _) = member { Some(slot) } else { None }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct GetField<R> {
    pub cache: Cache,
    pub misses: u8,
    pub dst: Reg,
    pub object: R,
    pub member: Option<Slot>,
}

impl<R: Source> Op for GetField<R> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let instance = self.object.instance(cpu).filter(|it| it.shape().key() == self.cache.key)?;
        // SAFETY: the slot was found in this very shape, whose class the code keeps alive.
        Some(cpu.put(self.dst, unsafe { instance.slot(self.cache.index) }))
    }

    fn general(mut self, vm: &mut Vm) -> Outcome<()> {
        let (object, name) = (self.object.read(&vm.cpu), self.cache.name);
        let value = vm.property(object, name)?;
        let value = value.ok_or_else(|| vm.no_property(object, name, Asked::Get))?;
        if let Some(shape) = object.as_instance().map(|instance| instance.shape()) {
            let member = shape.field(name).or_else(|| shape.class.method(name).map(Member::Method));
            let member = member.unwrap_or(Member::Unknown);
            self.cache =
                vm.learn((name, Access::Get, &mut self.misses), shape, member, slot_of(member))?;
            match self.cache.key {
                0 => vm.rewrite(&self, GetAnyField(self)),
                _ => vm.rewrite(&self, self),
            }
        } else if let Some(module) = object.as_owned::<Module>() {
            (self.cache.key, self.member) = (object.bits(), module.members.get(&name).copied());
            vm.rewrite(&self, GetMember(self));
        } else if !value.is(Kind::Bound) {
            vm.rewrite(&self, GetLength(self));
        }
        vm.cpu.put(self.dst, value);
        Ok(())
    }
}

variant! {
    GetAnyField<R: Source>(GetField<R>),
    |op, cpu, vm| {
        let instance = op.object.instance(cpu)?;
        let value = match instance.shape().recall(op.cache.index) {
            // SAFETY: the shape's own table has only its own slots.
            Member::Slot(slot, _) => unsafe { instance.slot(slot) },
            Member::Spilled(index) => instance.spill()?.get(index as usize)?,
            Member::Method(method) => vm.heap.quick_bound(instance.into(), method.into())?.into(),
            _ => return None,
        };
        Some(cpu.put(op.dst, value))
    }
}

variant! {
    /// `.length` of a list, a map or a string.
    GetLength<R: Source>(GetField<R>),
    |op, cpu, _| { Some(cpu.put(op.dst, length(op.object.read(cpu))?)) }
}

variant! {
    /// A member of one module.
    GetMember<R: Source>(GetField<R>),
    |op, cpu, _| {
        let member = op.member.filter(|_| op.object.read(cpu).bits() == op.cache.key)?;
        Some(cpu.put(op.dst, member.get()?))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct SetField<R, S> {
    pub cache: Cache,
    /// The shape after the write: the cached one, unless the write adds the field.
    pub next: Option<Shape>,
    pub misses: u8,
    pub object: R,
    pub src: S,
}

impl<R: Source, S: Source> Op for SetField<R, S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let instance = self.object.instance(cpu).filter(|it| it.shape().key() == self.cache.key)?;
        // SAFETY: a key is only cached together with what the write came to for that shape.
        unsafe {
            instance.set_slot(self.cache.index, self.next.unwrap_unchecked(), self.src.read(cpu))
        };
        Some(Flow::Next)
    }

    fn general(mut self, vm: &mut Vm) -> Outcome<()> {
        let (object, name) = (self.object.read(&vm.cpu), self.cache.name);
        let instance =
            object.as_instance().ok_or_else(|| vm.no_property(object, name, Asked::Set))?;
        let shape = instance.shape();
        vm.spend(shape.field_count())?;
        let member = instance.set(&mut vm.heap, name, self.src.read(&vm.cpu))?;
        if let Member::Unknown = member {
            return Ok(());
        }
        self.cache =
            vm.learn((name, Access::Set, &mut self.misses), shape, member, slot_of(member))?;
        self.next = Some(instance.shape());
        match self.cache.key {
            0 => vm.rewrite(&self, SetAnyField(self)),
            _ => vm.rewrite(&self, self),
        }
        Ok(())
    }
}

variant! {
    SetAnyField<R: Source, S: Source>(SetField<R, S>),
    |op, cpu, _| {
        let (instance, value) = (op.object.instance(cpu)?, op.src.read(cpu));
        match instance.shape().recall(op.cache.index) {
            // SAFETY: the shape's own table has what a write comes to for it.
            Member::Slot(slot, next) => unsafe { instance.set_slot(slot, next, value) },
            Member::Spilled(index) => instance.spill()?.set(index as usize, value)?,
            _ => return None,
        }
        Some(Flow::Next)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct GetSuper {
    pub name: Symbol,
    pub dst: Reg,
    pub receiver: Reg,
    pub class: Reg,
}

impl Op for GetSuper {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let method =
            vm.super_method(vm.cpu.get(self.class), vm.cpu.get(self.receiver), self.name)?;
        let bound = vm.heap.bound(vm.cpu.get(self.receiver), method.into())?;
        vm.cpu.put(self.dst, bound);
        Ok(())
    }
}

impl Vm {
    pub(super) fn super_method(&self, class: Value, this: Value, name: Symbol) -> Outcome<Closure> {
        assert!(this.is(Kind::Instance), "`super` comes with a method's `this`");
        let class = class.as_owned::<Class>().expect("`Inherit` has checked it");
        class.method(name).ok_or_else(|| self.no_super_method(class, name))
    }
}
