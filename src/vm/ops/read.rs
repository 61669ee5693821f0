//! Reading properties, and the parts that patterns name.

use super::Source;
use super::cache::{
    AnyMap, AnyMember, AnyShape, Cache, Cached, InClass, InMap, InModule, InSlot, Misses, Site, hit,
};
use super::hook::{Store, enter_hook, enter_in_place};
use super::host::HostSite;
use crate::bytecode::Reg;
use crate::heap::{Class, List, Member, NamedSlot, Shape, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Module;
use crate::vm::state::host::Host;
use crate::vm::state::object::Typed;
use crate::vm::state::unit::Access;
use crate::vm::values::member::{Found, length};
use crate::vm::values::problems::Asked;

pub(in crate::vm) type GetField<R> = Cached<Read<R>, NamedSlot>;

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
    /// A property that is about to be called.
    Callee,
    /// A key or a field that a pattern asks for.
    Part,
    /// The same, but giving [`Value::ABSENT`] if it is missing.
    OptionalPart,
}

impl<R: Source> Site for Read<R> {
    const BYTES: usize = 32;

    fn miss(self, vm: &mut Vm) -> Outcome<()> {
        let (object, name) = (self.object.read(&vm.cpu), self.name);
        let found = match self.purpose {
            Purpose::Property => vm.find_member(object, name)?,
            Purpose::Callee => vm.find_callee(object, name)?,
            _ => vm.find_part(object, name)?,
        };
        let value = match (found, self.purpose) {
            (Some(Found::HostGetter(getter)), _) => return vm.cache_and_call(self, getter),
            (Some(Found::Measure(value)), Purpose::Callee) => {
                return Err(vm.length_is_no_method(value));
            }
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
            (None, Purpose::Callee) => return Err(vm.no_property(object, name, Asked::Call)),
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

impl<R: Source> HostSite for Read<R> {
    #[inline(always)]
    fn object(&self, cpu: &Cpu) -> Value {
        self.object.read(cpu)
    }

    fn call(self, vm: &mut Vm, getter: Typed<Host>, object: Value) -> Outcome<()> {
        vm.run_host(getter, 1, &[object]).map(|value| _ = vm.cpu.put(self.dst, value))
    }
}

impl<R: Source> Read<R> {
    fn learn(mut self, vm: &mut Vm, object: Value, found: Found) -> Outcome<()> {
        match found {
            _ if let Some(instance) = object.as_instance() => {
                self.learn_shape(vm, instance.shape(), found)?
            }
            _ if let Some(module) = object.downcast::<Module>() => {
                vm.cache(
                    self,
                    InModule {
                        module: object,
                        member: module.member(self.name).expect("it has been found"),
                    },
                );
            }
            // Nothing is cached: the next map may not be a row, or its entry may not be callable.
            Found::Entry(..) if self.purpose == Purpose::Callee && vm.is_map_method(self.name) => {}
            Found::Entry(..)
                if self.purpose == Purpose::Property && vm.is_map_member(self.name) => {}
            Found::Entry(_, key, position) if self.misses.hold_key(vm, key) => {
                match self.misses.is_first() {
                    true => vm.cache(self, InMap { key, position }),
                    false => vm.cache(self, AnyMap(InMap { key, position })),
                }
            }
            Found::Measure(_) if object.as_list().is_some() => vm.cache(self, ListLength),
            Found::Measure(_) if object.as_text().is_some() => vm.cache(self, TextLength),
            Found::Measure(value) if value.as_boolean().is_some() => vm.cache(self, Done),
            Found::Measure(_) => vm.cache(self, AnyLength),
            Found::Held(_) => {
                if let Some(cache) = own_static(vm, &mut self.misses, object, self.name) {
                    vm.cache(self, cache);
                }
            }
            Found::Entry(..) | Found::Method(_) | Found::Getter(_) | Found::HostGetter(_) => {}
        }
        Ok(())
    }

    fn learn_shape(mut self, vm: &mut Vm, shape: Shape, found: Found) -> Outcome<()> {
        let member = match found {
            Found::Getter(getter) => Member::Accessor(getter),
            Found::Method(method) => method.as_closure().map_or(Member::Unknown, Member::Method),
            _ => shape.field(self.name).unwrap_or(Member::Unknown),
        };
        let access = (
            self.name,
            if matches!(self.purpose, Purpose::Property | Purpose::Callee) {
                Access::Get
            } else {
                Access::Part
            },
        );
        match member {
            Member::Slot(slot, _)
                if let Some(field) = NamedSlot::of(self.name, slot)
                    && self.misses.count(vm) =>
            {
                vm.cache(self, field)
            }
            Member::Slot(slot, _) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, InSlot { shape: shape.key(), slot });
            }
            Member::Spilled(index) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, InSpill { shape, index });
            }
            Member::Accessor(_) if vm.may_call_in_place(self.dst) => {
                vm.selector(access, shape, member).map(|it| vm.cache(self, AnyGetter(it)))?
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
    pub shape: Shape,
    pub index: u32,
}

impl InSpill {
    #[inline(always)]
    pub(super) fn spill(&self, object: impl Source, cpu: &Cpu) -> Option<List> {
        object.instance(cpu).filter(|instance| instance.shape() == self.shape)?.spill()
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct ListLength;

#[derive(Clone, Copy)]
pub(in crate::vm) struct TextLength;

#[derive(Clone, Copy)]
struct AnyLength;

/// A generator's `.done`.
#[derive(Clone, Copy)]
struct Done;

hit! { NamedSlot for Read<R>, |&field, site, cpu, _| { Some(cpu.put(site.dst, site.object.instance(cpu)?.get_at(field)?)) } }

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

/// [`AnyMember`], where a getter needs no adapter.
#[derive(Clone, Copy)]
struct AnyGetter(u32);

hit! {
    AnyGetter for Read<R>,
    |&AnyGetter(selector), site, cpu, vm| {
        let instance = site.object.instance(cpu)?;
        let Member::Accessor(getter) = instance.shape().recall(selector) else { return None };
        enter_in_place(cpu, vm, getter, [instance.into()], site.dst)
    } else |vm| { AnyShape(selector).fast(site, cpu, vm) }
}

hit! {
    InMap for Read<R>,
    |cache, site, cpu, _| { Some(cpu.put(site.dst, cache.read(site.object.read(cpu).as_map()?)?)) }
}

hit! {
    AnyMap for Read<R>,
    |cache, site, cpu, vm| { cache.0.fast(site, cpu, vm) } else |_| {
        let value = cache.read(site.object.read(cpu).as_map()?)?;
        (value != Value::ABSENT || site.purpose == Purpose::OptionalPart).then(|| cpu.put(site.dst, value))
    }
}

hit! { InModule for Read<R>, |cache, site, cpu, _| { Some(cpu.put(site.dst, cache.read(site.object.read(cpu))?)) } }

hit! {
    /// Only static fields are cached here, and a field can never turn into a method.
    InClass for Read<R>,
    |cache, site, cpu, _| { Some(cpu.put(site.dst, cache.home(site.object.read(cpu))?.get())) }
}

hit! {
    ListLength for Read<R>,
    |_, site, cpu, _| { Some(cpu.put(site.dst, site.object.read(cpu).as_list()?.len())) }
    else |_| { Some(cpu.put(site.dst, length(site.object.read(cpu))?)) }
}

hit! {
    TextLength for Read<R>,
    |_, site, cpu, _| { Some(cpu.put(site.dst, site.object.read(cpu).as_text()?.characters())) }
    else |_| { Some(cpu.put(site.dst, length(site.object.read(cpu))?)) }
}

hit! {
    AnyLength for Read<R>,
    |_, site, cpu, _| { Some(cpu.put(site.dst, site.object.read(cpu).as_map().filter(|map| !map.is_row())?.len())) }
    else |_| { Some(cpu.put(site.dst, length(site.object.read(cpu))?)) }
}

hit! {
    Done for Read<R>,
    |_, site, cpu, _| { Some(cpu.put(site.dst, Value::boolean(site.object.read(cpu).as_generator()?.is_done()))) }
}
