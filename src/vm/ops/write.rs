//! Writing properties.

use super::Source;
use super::cache::{
    AnyMap, AnyMember, AnyShape, Cache, Cached, InClass, InMap, InSlot, Misses, Site, hit,
};
use super::hook::{Discard, enter_hook};
use super::host::HostSite;
use super::index::store;
use super::read::{InSpill, own_static};
use crate::heap::{Class, Instance, Map, Member, Method, NamedSlot, Owned, Shape, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::host::{Host, Purpose};
use crate::vm::state::limits::DEEPEST_QUICK_CLASS;
use crate::vm::state::object::Typed;
use crate::vm::state::unit::Access;
use crate::vm::values::problems::Asked;

pub(in crate::vm) type SetField<R, S> = Cached<Write<R, S>, NamedSlot>;

#[derive(Clone, Copy)]
pub(in crate::vm) struct Write<R, S> {
    pub name: Symbol,
    pub misses: Misses,
    pub object: R,
    pub src: S,
}

/// A slot, and the shape once it has been written: another one, if that adds the field.
#[derive(Clone, Copy)]
pub(in crate::vm) struct ToSlot(InSlot, Shape);

impl<R: Source, S: Source> Site for Write<R, S> {
    const BYTES: usize = size_of::<Self>().next_multiple_of(8) + 24;

    fn miss(self, vm: &mut Vm) -> Outcome<()> {
        let (object, value) = (self.object.read(&vm.cpu), self.src.read(&vm.cpu));
        vm.spend_beyond(DEEPEST_QUICK_CLASS, object.class_depth())?;
        if let Some(instance) = object.as_instance() {
            self.on_instance(vm, instance, value)
        } else if let Some(map) = object.as_map() {
            self.on_map(vm, map, value)
        } else if let Some(class) = object.as_owned() {
            self.on_class(vm, class, value)
        } else if let Some(class) = object.host_class() {
            match class.function(Purpose::Setter(self.name)) {
                Some(setter) => vm.cache_and_call(self, setter),
                None if class.member_names().contains(&self.name) => {
                    Err(vm.read_only(object, self.name))
                }
                None => Err(vm.no_property(object, self.name, Asked::Set)),
            }
        } else {
            Err(vm.no_property(object, self.name, Asked::Set))
        }
    }
}

impl<R: Source, S: Source> HostSite for Write<R, S> {
    #[inline(always)]
    fn object(&self, cpu: &Cpu) -> Value {
        self.object.read(cpu)
    }

    fn call(self, vm: &mut Vm, setter: Typed<Host>, object: Value) -> Outcome<()> {
        vm.run_host(setter, 1, &[object, self.src.read(&vm.cpu)]).map(drop)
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
            Member::Slot(slot, next)
                if let Some(field) = NamedSlot::of(self.name, slot).filter(|_| next == shape)
                    && self.misses.count(vm) =>
            {
                vm.cache(self, field)
            }
            Member::Slot(slot, next) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, ToSlot(InSlot { shape: shape.key(), slot }, next));
            }
            Member::Spilled(index) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, InSpill { shape, index });
            }
            member => vm.selector(access, shape, member).map(|it| vm.cache(self, AnyShape(it)))?,
        }
        Ok(())
    }

    fn on_map(mut self, vm: &mut Vm, map: Map, value: Value) -> Outcome<()> {
        let key = vm.key_of(self.name)?;
        if vm.is_map_member(self.name) {
            // Nothing is cached, since the next map may be no row.
            map.get(key).filter(|_| map.is_row()).ok_or_else(|| vm.map_member_set(self.name))?;
            return Ok(map.insert(&mut vm.heap, key, value)?);
        }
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
    NamedSlot for Write<R, S>,
    |&field, site, cpu, _| { site.object.instance(cpu)?.set_at(field, site.src.read(cpu)).map(Flow::Wrote) }
}

hit! {
    ToSlot for Write<R, S>,
    |&ToSlot(before, next), site, cpu, _| {
        let instance = before.instance(site.object, cpu)?;
        // SAFETY: a shape is only cached together with what the write came to for it.
        Some(Flow::Wrote(unsafe { instance.set_slot(before.slot, next, site.src.read(cpu)) }))
    }
}

hit! {
    InSpill for Write<R, S>,
    |cache, site, cpu, _| {
        cache.spill(site.object, cpu)?.set(cache.index as usize, site.src.read(cpu)).map(Flow::Wrote)
    }
}

hit! {
    AnyShape for Write<R, S>,
    |&AnyShape(selector), site, cpu, _| {
        let (instance, value) = (site.object.instance(cpu)?, site.src.read(cpu));
        Some(Flow::Wrote(match instance.shape().recall(selector) {
            // SAFETY: the shape's own table has what a write comes to for it.
            Member::Slot(slot, next) => unsafe { instance.set_slot(slot, next, value) },
            Member::Spilled(index) => instance.spill()?.set(index as usize, value)?,
            _ => return None,
        }))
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
    |cache, site, cpu, _| { cache.write(site.object.read(cpu).as_map()?, site.src.read(cpu)) }
}

hit! {
    AnyMap for Write<R, S>,
    |AnyMap(cache), site, cpu, vm| { cache.fast(site, cpu, vm) } else |vm| {
        store(&mut vm.heap, site.object.read(cpu).as_map()?, cache.key, site.src.read(cpu))?;
        Some(Flow::Next)
    }
}

hit! {
    InClass for Write<R, S>,
    |cache, site, cpu, _| { Some(Flow::Wrote(cache.home(site.object.read(cpu))?.set(site.src.read(cpu)))) }
}
