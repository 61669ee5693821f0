//! Reading and writing properties.

use super::Source;
use super::cache::{
    AnyMap, AnyMember, AnyShape, Cache, Cached, InClass, InMap, InModule, InSlot, Misses, Site, hit,
};
use super::hook::{Discard, Store, enter_hook};
use super::index::store;
use crate::bytecode::Reg;
use crate::heap::{Class, Instance, List, Map, Member, Method, Owned, Shape, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Module;
use crate::vm::state::unit::Access;
use crate::vm::values::member::{Found, length, usual_length};
use crate::vm::values::problems::Asked;

pub(in crate::vm) type GetField<R> = Cached<Read<R>, InSlot>;
pub(in crate::vm) type SetField<R, S> = Cached<Write<R, S>, ToSlot>;

#[derive(Clone, Copy)]
pub(in crate::vm) struct Read<R> {
    pub name: Symbol,
    pub misses: Misses,
    pub purpose: Purpose,
    pub dst: Reg,
    pub object: R,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::vm) enum Purpose {
    Property,
    /// A pattern's.
    Part,
    /// Likewise, and [`Value::ABSENT`] if it is missing.
    OptionalPart,
}

impl<R: Source> Site for Read<R> {
    const WORDS: usize = 5;

    fn miss(self, vm: &mut Vm) -> Outcome<()> {
        let (object, name) = (self.object.read(&vm.cpu), self.name);
        let found = match self.purpose {
            Purpose::Property => vm.find_member(object, name)?,
            _ => vm.find_part(object, name)?,
        };
        let value = match (found, self.purpose) {
            (Some(found), _) => {
                self.learn(vm, object, found)?;
                if let Found::Getter(getter) = found {
                    return vm.call_hook(getter, [object], Store(self.dst));
                }
                vm.value_of(object, found)?
            }
            (None, Purpose::Property) if let Some(map) = object.as_map() => {
                return vm.key_of(name).and_then(|key| Err(vm.missing_key(map, key)));
            }
            (None, Purpose::Property) => return Err(vm.no_property(object, name, Asked::Get)),
            (None, Purpose::Part) => {
                return vm.key_of(name).and_then(|key| Err(vm.missing_part(object, key)));
            }
            (None, Purpose::OptionalPart) => {
                if object.as_map().is_some() {
                    let key = vm.key_of(name)?;
                    self.learn(vm, object, Found::Entry(Value::ABSENT, key, 0))?;
                }
                Value::ABSENT
            }
        };
        vm.cpu.put(self.dst, value);
        Ok(())
    }
}

impl<R: Source> Read<R> {
    fn learn(mut self, vm: &mut Vm, object: Value, found: Found) -> Outcome<()> {
        match found {
            _ if let Some(instance) = object.as_instance() => {
                self.learn_shape(vm, instance.shape(), found)?
            }
            _ if let Some(module) = object.downcast::<Module>() => {
                vm.cache(self, InModule { module: object, member: module.members[&self.name] });
            }
            Found::Entry(_, key, position) if self.misses.hold_key(vm, key) => {
                match self.misses.is_first() {
                    true => vm.cache(self, InMap { key, position }),
                    false => vm.cache(self, AnyMap(InMap { key, position })),
                }
            }
            Found::Measure(_) if usual_length(object).is_some() => vm.cache(self, Length),
            Found::Measure(value) if value.as_boolean().is_some() => vm.cache(self, Done),
            Found::Measure(_) => vm.cache(self, AnyLength),
            Found::Held(_) => {
                if let Some(cache) = own_static(vm, &mut self.misses, object, self.name) {
                    vm.cache(self, cache);
                }
            }
            Found::Entry(..) | Found::Method(_) | Found::Getter(_) => {}
        }
        Ok(())
    }

    fn learn_shape(mut self, vm: &mut Vm, shape: Shape, found: Found) -> Outcome<()> {
        let member = match found {
            Found::Getter(getter) => Member::Accessor(getter),
            Found::Method(method) => method.as_closure().map_or(Member::Unknown, Member::Method),
            _ => shape.field(self.name).unwrap_or(Member::Unknown),
        };
        let access =
            (self.name, if self.purpose == Purpose::Property { Access::Get } else { Access::Part });
        match member {
            Member::Slot(slot, _) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, InSlot { shape: shape.key(), slot });
            }
            Member::Spilled(index) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, InSpill { shape, index });
            }
            Member::Accessor(_) => {
                vm.selector(access, shape, member).map(|it| vm.cache(self, AnyMember(it)))?
            }
            _ => vm.selector(access, shape, member).map(|it| vm.cache(self, AnyShape(it)))?,
        }
        Ok(())
    }
}

pub(super) fn own_static(
    vm: &mut Vm,
    misses: &mut Misses,
    class: Value,
    name: Symbol,
) -> Option<InClass> {
    let home = class.as_owned::<Class>()?.own_static(name)?;
    misses.hold(vm, class).then_some(InClass { class, home })
}

/// A field that did not fit, in one shape, whose class the code keeps alive.
#[derive(Clone, Copy)]
pub(in crate::vm) struct InSpill {
    shape: Shape,
    index: u32,
}

impl InSpill {
    #[inline(always)]
    fn spill(&self, object: impl Source, cpu: &Cpu) -> Option<List> {
        object.instance(cpu).filter(|instance| instance.shape() == self.shape)?.spill()
    }
}

/// `.length` of a list, a map or a string.
#[derive(Clone, Copy)]
struct Length;

#[derive(Clone, Copy)]
struct AnyLength;

/// A generator's `.done`.
#[derive(Clone, Copy)]
struct Done;

hit! { InSlot for Read<R>, |cache, site, cpu, _| { Some(cpu.put(site.dst, cache.read(site.object, cpu)?)) } }

hit! {
    InSpill for Read<R>,
    |cache, site, cpu, _| { Some(cpu.put(site.dst, cache.spill(site.object, cpu)?.get(cache.index as usize)?)) }
}

hit! {
    AnyShape for Read<R>,
    |&AnyShape(selector), site, cpu, vm| {
        let instance = site.object.instance(cpu)?;
        let value = match instance.shape().recall(selector) {
            // SAFETY: the shape's own table has only its own slots.
            Member::Slot(slot, _) => unsafe { instance.slot(slot) },
            Member::Spilled(index) => instance.spill()?.get(index as usize)?,
            Member::Method(method) => vm.heap.quick_bound(instance.into(), method.into())?.into(),
            _ => return None,
        };
        Some(cpu.put(site.dst, value))
    }
}

hit! {
    AnyMember for Read<R>,
    |&AnyMember(selector), site, cpu, vm| {
        let instance = site.object.instance(cpu)?;
        match instance.shape().recall(selector) {
            Member::Accessor(getter) => enter_hook(cpu, vm, getter, [instance.into()], Store(site.dst)),
            _ => AnyShape(selector).fast(site, cpu, vm),
        }
    }
}

hit! {
    InMap for Read<R>,
    |cache, site, cpu, _| { Some(cpu.put(site.dst, cache.entry(&site.object.read(cpu).as_map()?)?.get())) }
}

hit! {
    AnyMap for Read<R>,
    |cache, site, cpu, _| {
        let value = cache.read(site.object.read(cpu).as_map()?)?;
        (value != Value::ABSENT || site.purpose == Purpose::OptionalPart).then(|| cpu.put(site.dst, value))
    }
}

hit! { InModule for Read<R>, |cache, site, cpu, _| { Some(cpu.put(site.dst, cache.read(site.object.read(cpu))?)) } }

hit! {
    /// Only for a static that was no method, and so can never become one.
    InClass for Read<R>,
    |cache, site, cpu, _| { Some(cpu.put(site.dst, cache.home(site.object.read(cpu))?.get())) }
}

hit! { Length for Read<R>, |_, site, cpu, _| { Some(cpu.put(site.dst, usual_length(site.object.read(cpu))?)) } }

hit! { AnyLength for Read<R>, |_, site, cpu, _| { Some(cpu.put(site.dst, length(site.object.read(cpu))?)) } }

hit! {
    Done for Read<R>,
    |_, site, cpu, _| { Some(cpu.put(site.dst, Value::boolean(site.object.read(cpu).as_generator()?.is_done()))) }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Write<R, S> {
    pub name: Symbol,
    pub misses: Misses,
    pub object: R,
    pub src: S,
}

/// A slot, and the shape once it has been written: another one, if that adds the field.
#[derive(Clone, Copy, Default)]
pub(in crate::vm) struct ToSlot(InSlot, Option<Shape>);

impl<R: Source, S: Source> Site for Write<R, S> {
    const WORDS: usize = 1 + size_of::<(Self, ToSlot)>().div_ceil(size_of::<usize>());

    fn miss(self, vm: &mut Vm) -> Outcome<()> {
        let (object, value) = (self.object.read(&vm.cpu), self.src.read(&vm.cpu));
        vm.spend(object.class_depth())?;
        if let Some(instance) = object.as_instance() {
            self.on_instance(vm, instance, value)
        } else if let Some(map) = object.as_map() {
            self.on_map(vm, map, value)
        } else if let Some(class) = object.as_owned() {
            self.on_class(vm, class, value)
        } else {
            Err(vm.no_property(object, self.name, Asked::Set))
        }
    }
}

impl<R: Source, S: Source> Write<R, S> {
    fn on_instance(mut self, vm: &mut Vm, instance: Instance, value: Value) -> Outcome<()> {
        let (shape, access) = (instance.shape(), (self.name, Access::Set));
        match shape.class.accessor(self.name) {
            Some(Method::Setter(setter)) => {
                vm.selector(access, shape, Member::Accessor(setter))
                    .map(|it| vm.cache(self, AnyMember(it)))?;
                return vm.call_hook(setter, [instance.into(), value], Discard);
            }
            Some(_) => return Err(vm.no_setter(self.name)),
            None => {}
        }
        match instance.set(&mut vm.heap, self.name, value)? {
            Member::Unknown => {}
            Member::Slot(slot, next) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, ToSlot(InSlot { shape: shape.key(), slot }, Some(next)));
            }
            Member::Spilled(index) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, InSpill { shape, index });
            }
            member => vm.selector(access, shape, member).map(|it| vm.cache(self, AnyShape(it)))?,
        }
        Ok(())
    }

    fn on_map(mut self, vm: &mut Vm, map: Map, value: Value) -> Outcome<()> {
        if vm.is_map_member(self.name) {
            return Err(vm.map_member_set(self.name));
        }
        let key = vm.key_of(self.name)?;
        map.insert(&mut vm.heap, key, value)?;
        let position = map.position(key).unwrap_or(0);
        let cache = InMap { key: map.key_at(position).unwrap_or(key), position };
        match self.misses.hold_key(vm, cache.key) {
            true if self.misses.is_first() => vm.cache(self, cache),
            true => vm.cache(self, AnyMap(cache)),
            false => {}
        }
        Ok(())
    }

    fn on_class(mut self, vm: &mut Vm, class: Owned<Class>, value: Value) -> Outcome<()> {
        class.find_static(self.name).ok_or_else(|| vm.undeclared_static(class, self.name))?;
        class.set_static(&mut vm.heap, self.name, value)?;
        if let Some(cache) = own_static(vm, &mut self.misses, class.into(), self.name) {
            vm.cache(self, cache);
        }
        Ok(())
    }
}

hit! {
    ToSlot for Write<R, S>,
    |&ToSlot(before, next), site, cpu, _| {
        let instance = before.instance(site.object, cpu)?;
        // SAFETY: a shape is only cached together with what the write came to for it.
        unsafe { instance.set_slot(before.slot, next.unwrap_unchecked(), site.src.read(cpu)) };
        Some(Flow::Next)
    }
}

hit! {
    InSpill for Write<R, S>,
    |cache, site, cpu, _| {
        cache.spill(site.object, cpu)?.set(cache.index as usize, site.src.read(cpu)).map(|()| Flow::Next)
    }
}

hit! {
    AnyShape for Write<R, S>,
    |&AnyShape(selector), site, cpu, _| {
        let (instance, value) = (site.object.instance(cpu)?, site.src.read(cpu));
        match instance.shape().recall(selector) {
            // SAFETY: the shape's own table has what a write comes to for it.
            Member::Slot(slot, next) => unsafe { instance.set_slot(slot, next, value) },
            Member::Spilled(index) => instance.spill()?.set(index as usize, value)?,
            _ => return None,
        }
        Some(Flow::Next)
    }
}

hit! {
    AnyMember for Write<R, S>,
    |&AnyMember(selector), site, cpu, vm| {
        let instance = site.object.instance(cpu)?;
        match instance.shape().recall(selector) {
            Member::Accessor(setter) => enter_hook(cpu, vm, setter, [instance.into(), site.src.read(cpu)], Discard),
            _ => AnyShape(selector).fast(site, cpu, vm),
        }
    }
}

hit! {
    InMap for Write<R, S>,
    |cache, site, cpu, _| {
        cache.entry(&site.object.read(cpu).as_map()?)?.set(site.src.read(cpu));
        Some(Flow::Next)
    }
}

hit! {
    AnyMap for Write<R, S>,
    |AnyMap(cache), site, cpu, vm| {
        let (map, value) = (site.object.read(cpu).as_map()?, site.src.read(cpu));
        match cache.entry(&map) {
            Some(old) => old.set(value),
            None => store(&mut vm.heap, map, cache.key, value)?,
        }
        Some(Flow::Next)
    }
}

hit! {
    InClass for Write<R, S>,
    |cache, site, cpu, _| {
        cache.home(site.object.read(cpu))?.set(site.src.read(cpu));
        Some(Flow::Next)
    }
}
