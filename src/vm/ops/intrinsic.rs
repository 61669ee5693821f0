//! The caches of a method call that has found a native, and the natives that they do themselves.

use super::arithmetic::put_number;
use super::cache::{Cache, Site};
use super::index::look_up;
use super::source::truncated;
use crate::bytecode::Window;
use crate::heap::{Kind, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Module;
use crate::vm::state::native::{Intrinsic, Native};

/// What these caches need of a site.
pub(in crate::vm) trait Intrinsics: Site {
    fn window(&self) -> Window;

    fn receiver(&self, cpu: &Cpu) -> Value;
}

/// A native, and what it was found in. It may fail or call back, so it runs from the general path.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Builtin {
    owner: usize,
    native: &'static Native,
}

/// All that finding a native depends on: which module it is, or else only its type.
#[inline(always)]
fn owner_of(receiver: Value) -> usize {
    match receiver.as_object() {
        Some(_) if receiver.downcast::<Module>().is_some() => receiver.bits(),
        Some(object) => std::ptr::from_ref(object.object_type).addr(),
        None if receiver.is(Kind::ShortText) => Kind::LongText as usize,
        None => receiver.kind() as usize,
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
            (Intrinsic::Abs, 1) => vm.cache(site, Abs(self)),
            (Intrinsic::Floor, 1) => vm.cache(site, Floor(self)),
            (Intrinsic::Sqrt, 1) => vm.cache(site, Sqrt(self)),
            (Intrinsic::Min, 2) => vm.cache(site, Min(self)),
            (Intrinsic::Max, 2) => vm.cache(site, Max(self)),
            (Intrinsic::Next, 0 | 1) => vm.cache(site, Next(self)),
            (_, 1) if self.native.shortcut.is_some() => vm.cache(site, Shortcut(self)),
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

    /// An argument of a call on the cached module.
    #[inline(always)]
    fn argument(&self, site: &impl Intrinsics, cpu: &Cpu, index: usize) -> Option<f64> {
        (site.receiver(cpu).bits() == self.owner)
            .then(|| cpu.argument(site.window(), index).as_float())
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

macro_rules! intrinsics {
    ($($(#[$doc:meta])* $name:ident: |$builtin:pat_param, $site:ident, $cpu:ident, $vm:pat_param| $fast:block)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(in crate::vm) struct $name(Builtin);

        impl<S: Intrinsics> Cache<S> for $name {
            #[inline(always)]
            fn fast(&self, $site: &S, $cpu: &mut Cpu, $vm: &mut Vm) -> Option<Flow> {
                let $builtin = &self.0;
                $fast
            }

            fn general(self, site: S, vm: &mut Vm) -> Outcome<()> {
                self.0.general(site, vm)
            }
        }
    )*};
}

intrinsics! {
    /// A module's native that has a shortcut.
    Shortcut: |builtin, site, cpu, _| {
        let argument = Value::from_float(builtin.argument(site, cpu, 0)?);
        Some(cpu.put(site.window().start, builtin.native.shortcut?(argument)?))
    }

    Push: |_, site, cpu, _| {
        site.receiver(cpu).as_list()?.quick_push(cpu.argument(site.window(), 0))?;
        Some(cpu.put(site.window().start, Value::NIL))
    }

    Pop: |_, site, cpu, _| { Some(cpu.put(site.window().start, site.receiver(cpu).as_list()?.pop()?)) }

    Has: |_, site, cpu, _| {
        let found = look_up(site.receiver(cpu).as_map()?, cpu.argument(site.window(), 0))?;
        Some(cpu.put(site.window().start, Value::boolean(found != Value::ABSENT)))
    }

    Get: |_, site, cpu, _| {
        let window = site.window();
        let found = match look_up(site.receiver(cpu).as_map()?, cpu.argument(window, 0))? {
            Value::ABSENT if window.arguments == 2 => cpu.argument(window, 1),
            Value::ABSENT => Value::NIL,
            found => found,
        };
        Some(cpu.put(window.start, found))
    }

    Abs: |builtin, site, cpu, _| { put_number(cpu, site.window().start, builtin.argument(site, cpu, 0)?.abs()) }

    Sqrt: |builtin, site, cpu, _| { put_number(cpu, site.window().start, builtin.argument(site, cpu, 0)?.sqrt()) }

    /// By way of an integer, since the oldest x86-64 has no instruction for it.
    Floor: |builtin, site, cpu, _| {
        let number = builtin.argument(site, cpu, 0)?;
        let toward_zero = truncated(number)? as f64;
        let floor = if toward_zero > number { toward_zero - 1.0 } else { toward_zero };
        Some(cpu.put(site.window().start, Value::from_float(floor.copysign(number))))
    }

    /// Taken both ways round, two numbers give the same unless they are 0 and -0.
    Min: |builtin, site, cpu, _| {
        let (a, b) = (builtin.argument(site, cpu, 0)?, builtin.argument(site, cpu, 1)?);
        a.partial_cmp(&b)?;
        let least = |a: f64, b: f64| if b < a { b } else { a }.to_bits();
        Some(cpu.put(site.window().start, Value::from_float(f64::from_bits(least(a, b) | least(b, a)))))
    }

    Max: |builtin, site, cpu, _| {
        let (a, b) = (builtin.argument(site, cpu, 0)?, builtin.argument(site, cpu, 1)?);
        a.partial_cmp(&b)?;
        let most = |a: f64, b: f64| if b > a { b } else { a }.to_bits();
        Some(cpu.put(site.window().start, Value::from_float(f64::from_bits(most(a, b) & most(b, a)))))
    }

    Next: |_, site, cpu, vm| {
        let (window, generator) = (site.window(), site.receiver(cpu).as_generator()?);
        cpu.resume(&mut vm.stack, (window, cpu.ip), generator, sent(cpu, window))
    }
}
