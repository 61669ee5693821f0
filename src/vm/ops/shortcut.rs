//! Quick natives. A native's *shortcut* does its usual case from inside a handler.
//!
//! Like an op, it has up to two paths. A [`FastPath`] is a few machine instructions, which are inlined
//! in a handler of their own. What that leaves goes to an [`Attempt`], which the handler calls.
//! For a native that takes a function, the shortcut is a [visitor](super::visit).

use std::marker::PhantomData;

use super::Source;
use super::cache::{Cache, Cached, Site};
use super::call::{Call, CallShortcut, Callee, Global, take_shortcut};
use super::dispatch::{Op, slower};
use super::invoke::Invocation;
use crate::bytecode::Reg;
use crate::heap::{Heap, Kind, Value, Written};
use crate::vm::Vm;
use crate::vm::state::code::{CHECKED, Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Module;
use crate::vm::state::native::{Attempt, Native, Shortcut};

/// The part of a shortcut that calls no function. [`fast_path`] declares one.
pub(crate) trait FastPath: Copy + 'static {
    const EXISTS: bool = true;

    /// Whether the native is a method. Then [`FastPath::run`] must check the receiver's type.
    const IS_METHOD: bool;

    /// The result, and any store that the write barrier must see.
    fn run(heap: &Heap, this: Value, arguments: &[Value]) -> Option<(Value, Option<Written>)>;
}

/// Makes a [`FastPath`] of a pattern for the arguments and a body. A method's also says what its
/// receiver must be, as in `|list: as_list, [item]|`. A name for the heap may come last.
macro_rules! fast_path {
    (|$($this:ident: $as_type:ident,)? [$($arguments:tt)*] $(, $heap:ident)?| $body:expr) => {{
        #[derive(Clone, Copy)]
        struct Path;

        impl $crate::vm::FastPath for Path {
            const IS_METHOD: bool = !stringify!($($this)?).is_empty();

            #[inline(always)]
            fn run(
                _heap: &$crate::heap::Heap,
                _this: Value,
                arguments: &[Value],
            ) -> Option<(Value, Option<$crate::heap::Written>)> {
                $(let $heap = _heap;)?
                $(let $this = _this.$as_type()?;)?
                #[allow(irrefutable_let_patterns, clippy::redundant_at_rest_pattern, reason = "a pattern may take any number")]
                let &[$($arguments)*] = arguments else { return None };
                $body
            }
        }
        Path
    }};
}
pub(crate) use fast_path;

#[derive(Clone, Copy)]
struct NoFastPath;

impl FastPath for NoFastPath {
    const EXISTS: bool = false;
    const IS_METHOD: bool = false;

    #[inline(always)]
    fn run(_: &Heap, _: Value, _: &[Value]) -> Option<(Value, Option<Written>)> {
        None
    }
}

impl Native {
    pub const fn with_shortcut(mut self, attempt: Attempt) -> Native {
        self.shortcut =
            Some(Shortcut::of::<InvokeShortcut<NoFastPath>, CallShortcut<Global>>(attempt));
        self
    }

    /// Gives the native a fast path. Call it after any [`Native::with_shortcut`]. The path must do
    /// only cases too cheap to count toward the work limit.
    pub const fn with_fast_path<F: FastPath>(mut self, _: F) -> Native {
        let attempt = if let Some(it) = self.shortcut { it.attempt } else { Shortcut::NO_ATTEMPT };
        self.shortcut = Some(Shortcut::of::<InvokeShortcut<F>, CallFastPath<F>>(attempt));
        self
    }
}

impl Shortcut {
    pub(super) const NO_ATTEMPT: Attempt = |_, _, _| None;

    /// With the variants for a method call and for a call of a global.
    pub(super) const fn of<Method: Op, Function: Op>(attempt: Attempt) -> Shortcut {
        Shortcut {
            attempt,
            of_method: Ip::retype::<Method>,
            of_global: Ip::retype::<Function>,
            enter: None,
        }
    }
}

/// The variant of a call of a global that holds a native with a fast path.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct CallFastPath<F>(CallShortcut<Global>, PhantomData<F>);

impl<F: FastPath> Op for CallFastPath<F> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let CallShortcut(Call { callee, window }) = self.0;
        callee.entry_of(callee.read(cpu))?;
        let (result, written) = F::run(&vm.heap, Value::NIL, cpu.arguments(window))?;
        let flow = cpu.put(window.start, result);
        Some(written.map_or(flow, Flow::Wrote))
    }

    slower!(|op, cpu, vm| { op.0.fast(cpu, vm) });

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        self.0.general(vm)
    }
}

/// The cache of a method call that has found a native. That may fail or call back, so it runs from
/// the general path.
#[derive(Clone, Copy)]
pub(super) struct Builtin {
    /// A module's bits, or else a [`type_key`], which fits in 48 bits.
    owner: u64,
    pub native: &'static Native,
}

/// A key for the receiver's type. Which native a method name means depends on nothing else, unless
/// the receiver is a module.
#[inline(always)]
fn type_key(receiver: Value) -> u64 {
    match receiver.as_object() {
        Some(object) => std::ptr::from_ref(object.object_type).addr() as u64,
        None if receiver.is(Kind::ShortText) => Kind::LongText as u64,
        None => receiver.kind() as u64,
    }
}

impl Builtin {
    #[inline(always)]
    fn is_of(&self, receiver: Value) -> bool {
        match self.owner > u64::MAX >> 16 {
            true => receiver.bits() == self.owner,
            false => type_key(receiver) == self.owner,
        }
    }
}

impl<R: Source> Cache<Invocation<R>> for Builtin {
    #[inline(always)]
    fn fast(&self, _: &Invocation<R>, _: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        None
    }

    #[inline(always)]
    fn general(self, site: Invocation<R>, vm: &mut Vm) -> Outcome<()> {
        match site.receiver.read(&vm.cpu) {
            receiver if self.is_of(receiver) => vm.call_native(site.window, self.native, receiver),
            _ => site.miss(vm),
        }
    }
}

impl<R: Source> Invocation<R> {
    /// `owner` is the module that has the native, or else any value of the type that has it.
    pub(super) fn learn_native(self, vm: &mut Vm, owner: Value, native: &'static Native) {
        let is_module = owner.downcast::<Module>().is_some();
        vm.cache(
            self,
            Builtin { owner: if is_module { owner.bits() } else { type_key(owner) }, native },
        );
        if let Some(shortcut) = native
            .shortcut
            .filter(|_| vm.is_running::<Cached<Invocation<Reg>, Builtin>>() && !vm.is_watched())
        {
            // SAFETY: that op has just been written there, and takes no part in fusion.
            unsafe { (shortcut.of_method)(vm.cpu.ip.before::<InvokeShortcut<NoFastPath>>()) };
        }
    }
}

/// The variant of a method call whose native has a shortcut.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct InvokeShortcut<F>(Cached<Invocation<Reg>, Builtin>, PhantomData<F>);

impl<F: FastPath> Op for InvokeShortcut<F> {
    const BYTES: usize = Invocation::<Reg>::BYTES;

    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        if !Self::HAS_SLOWER {
            return self.attempt(cpu, vm);
        }
        let Cached(site, cache) = &self.0;
        let this =
            Some(cpu.get(site.receiver)).filter(|it| F::IS_METHOD || it.bits() == cache.owner)?;
        let (result, written) = F::run(&vm.heap, this, cpu.arguments(site.window))?;
        assert!(!CHECKED || cache.is_of(this), "a fast path must check its receiver");
        let flow = cpu.put(site.window.start, result);
        Some(written.map_or(flow, Flow::Wrote))
    }

    const HAS_SLOWER: bool = F::EXISTS;

    #[inline(always)]
    fn slower(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        self.attempt(cpu, vm)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        self.0.general(vm)
    }
}

impl<F> InvokeShortcut<F> {
    #[inline(always)]
    fn attempt(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let Cached(site, cache) = &self.0;
        let this = Some(cpu.get(site.receiver)).filter(|&it| cache.is_of(it))?;
        take_shortcut(cpu, vm, site.window, cache.native, this)
    }
}
