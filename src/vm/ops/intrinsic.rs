//! The caches of a method call that has found a native, and the natives that they do themselves.

use super::cache::{Cache, Site, hit};
use super::call::take_shortcut;
use super::index::look_up;
use crate::bytecode::Window;
use crate::heap::{Heap, Kind, List, Owned, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Module;
use crate::vm::state::native::{Intrinsic, Native};
use crate::vm::state::object::AnyObject;

/// What these caches need of a site.
pub(in crate::vm) trait Intrinsics: Site {
    fn window(&self) -> Window;

    fn receiver(&self, cpu: &Cpu) -> Value;
}

/// A native, and what it was found in. It may fail or call back, so it runs from the general path.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Builtin {
    owner: u64,
    native: &'static Native,
}

/// All that finding a native depends on: which module it is, or else only its type.
#[inline(always)]
fn owner_of(receiver: Value) -> u64 {
    match receiver.as_object() {
        Some(_) if receiver.downcast::<Module>().is_some() => receiver.bits(),
        Some(object) => std::ptr::from_ref(object.object_type).addr() as u64,
        None if receiver.is(Kind::ShortText) => Kind::LongText as u64,
        None => receiver.kind() as u64,
    }
}

impl Builtin {
    pub fn new(receiver: Value, native: &'static Native) -> Builtin {
        Builtin { owner: owner_of(receiver), native }
    }

    pub fn cache(self, site: impl Intrinsics, vm: &mut Vm) {
        match (self.native.intrinsic, site.window().arguments) {
            (Intrinsic::Push, 1) => vm.cache(site, Push(self)),
            (Intrinsic::Pop, 0) => vm.cache(site, Pop(self)),
            (Intrinsic::Has, 1) => vm.cache(site, Has(self)),
            (Intrinsic::Get, 1 | 2) => vm.cache(site, Get(self)),
            (Intrinsic::Next, 0 | 1) => vm.cache(site, Next(self)),
            _ if self.native.shortcut.is_some() && vm.optimises => {
                let receiver = site.receiver(&vm.cpu);
                let mask =
                    receiver.type_mask() | if receiver.bits() == self.owner { u64::MAX } else { 0 };
                vm.cache(
                    site,
                    Shortcut { native: self.native, mask, bits: receiver.bits() & mask },
                );
            }
            _ => vm.cache(site, self),
        }
    }

    /// A generator's own methods go into it, so that it runs in this loop and not in a new one.
    pub fn call(self, vm: &mut Vm, window: Window, receiver: Value) -> Outcome<()> {
        match (receiver.as_generator(), self.native.intrinsic, window.arguments) {
            (Some(generator), Intrinsic::Next, 0 | 1) => {
                vm.enter_generator((window, vm.cpu.ip), generator, sent(&vm.cpu, window))
            }
            (Some(generator), Intrinsic::Close, 0) => vm.begin_closing(window, generator),
            _ => vm.call_native(window, self.native, receiver),
        }
    }
}

#[inline(always)]
fn sent(cpu: &Cpu, window: Window) -> Value {
    if window.arguments == 0 { Value::NIL } else { cpu.argument(window, 0) }
}

impl<S: Intrinsics> Cache<S> for Builtin {
    #[inline(always)]
    fn fast(&self, _: &S, _: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        None
    }

    #[inline(always)]
    fn general(self, site: S, vm: &mut Vm) -> Outcome<()> {
        match site.receiver(&vm.cpu) {
            receiver if owner_of(receiver) != self.owner || receiver.is(Kind::Generator) => {
                site.miss(vm)
            }
            receiver => vm.call_native(site.window(), self.native, receiver),
        }
    }
}

/// A native with a shortcut, and which receivers have it: those with `bits` under `mask`. Native
/// objects all look alike that way, so their shortcuts check the type.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Shortcut {
    native: &'static Native,
    mask: u64,
    bits: u64,
}

impl<S: Intrinsics> Cache<S> for Shortcut {
    #[inline(always)]
    fn fast(&self, site: &S, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let receiver = Some(site.receiver(cpu)).filter(|it| it.bits() & self.mask == self.bits)?;
        take_shortcut(cpu, vm, site.window(), self.native, receiver)
    }

    fn general(self, site: S, vm: &mut Vm) -> Outcome<()> {
        let receiver = site.receiver(&vm.cpu);
        let is_own = |it: Owned<AnyObject>| {
            it.object_type.methods.as_ptr_range().contains(&(self.native as _))
        };
        let is_exact = self.mask == u64::MAX || receiver.as_object().is_none_or(is_own);
        match receiver.bits() & self.mask == self.bits && is_exact {
            true => vm.call_native(site.window(), self.native, receiver),
            false => site.miss(vm),
        }
    }
}

macro_rules! intrinsics {
    ($($name:ident: |$site:ident, $cpu:ident, $vm:pat_param| $fast:block $(else |$slower_vm:pat_param| $slower:block)?,)*) => {$(
        #[derive(Clone, Copy)]
        pub(in crate::vm) struct $name(Builtin);

        impl<S: Intrinsics> Cache<S> for $name {
            hit!(@paths S, |_, $site, $cpu, $vm| $fast $(else |$slower_vm| $slower)?);

            fn general(self, site: S, vm: &mut Vm) -> Outcome<()> {
                self.0.general(site, vm)
            }
        }
    )*};
}

/// What `get` gives, when a map has `found`.
#[inline(always)]
fn or_default(found: Value, cpu: &Cpu, window: Window) -> Value {
    match found {
        Value::ABSENT if window.arguments == 2 => cpu.argument(window, 1),
        Value::ABSENT => Value::NIL,
        found => found,
    }
}

intrinsics! {
    Push: |site, cpu, _| {
        let written = site.receiver(cpu).as_list()?.quick_push(cpu.argument(site.window(), 0))?;
        cpu.put(site.window().start, Value::NIL);
        Some(Flow::Wrote(written))
    } else |vm| {
        let list = site.receiver(cpu).as_list()?;
        grow_and_push(&mut vm.heap, list, cpu.argument(site.window(), 0))?;
        Some(cpu.put(site.window().start, Value::NIL))
    },

    Pop: |site, cpu, _| { Some(cpu.put(site.window().start, site.receiver(cpu).as_list()?.pop()?)) },

    Has: |site, cpu, _| {
        let found = site.receiver(cpu).as_map()?.quick_get(cpu.argument(site.window(), 0))?;
        Some(cpu.put(site.window().start, Value::boolean(found != Value::ABSENT)))
    } else |_| {
        let found = look_up(site.receiver(cpu).as_map()?, cpu.argument(site.window(), 0))?;
        Some(cpu.put(site.window().start, Value::boolean(found != Value::ABSENT)))
    },

    Get: |site, cpu, _| {
        let found = site.receiver(cpu).as_map()?.quick_get(cpu.argument(site.window(), 0))?;
        Some(cpu.put(site.window().start, or_default(found, cpu, site.window())))
    } else |_| {
        let found = look_up(site.receiver(cpu).as_map()?, cpu.argument(site.window(), 0))?;
        Some(cpu.put(site.window().start, or_default(found, cpu, site.window())))
    },

    Next: |site, cpu, vm| {
        let (window, generator) = (site.window(), site.receiver(cpu).as_generator()?);
        cpu.resume(&mut vm.stack, (window, cpu.ip), generator, sent(cpu, window))
    },
}

#[inline(never)]
fn grow_and_push(heap: &mut Heap, list: List, item: Value) -> Option<()> {
    // A longer one may pass the memory limit, which the general path then blames on this call.
    (list.len() < 256 && !heap.wants_collection()).then(|| list.push(heap, item).ok())?
}
