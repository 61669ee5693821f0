//! The functions of `math` that take an instruction or two, done in place.

use super::Source;
use super::arithmetic::put_number;
use super::dispatch::Op;
use super::source::truncated;
use crate::bytecode::{Reg, Window};
use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::native::Native;

pub(in crate::vm) trait Formula: Copy + 'static {
    const ARGUMENTS: u16;

    /// What the native gives, or NaN or nothing where that is hard.
    fn quick(a: f64, b: f64) -> Option<f64>;
}

macro_rules! formulas {
    ($($(#[$doc:meta])* $name:ident($arguments:literal): |$a:ident, $b:pat_param| $quick:expr,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(in crate::vm) struct $name;

        impl Formula for $name {
            const ARGUMENTS: u16 = $arguments;

            #[inline(always)]
            fn quick($a: f64, $b: f64) -> Option<f64> {
                $quick
            }
        }
    )*};
}

formulas! {
    Abs(1): |a, _| Some(a.abs()),
    Sqrt(1): |a, _| Some(a.sqrt()),
    /// By way of an integer, since the oldest x86-64 has no instruction for it.
    Floor(1): |a, _| {
        let whole = truncated(a);
        if whole > 0 {
            return Some(whole as f64);
        }
        (whole != i64::MIN).then(|| ((whole - i64::from(whole as f64 > a)) as f64).copysign(a))
    },
    /// Taken both ways round, two numbers give the same unless they are 0 and -0. Nor is a NaN lost.
    Min(2): |a, b| {
        let least = |a: f64, b: f64| if b < a { b } else { a }.to_bits();
        Some(f64::from_bits(least(a, b) | least(b, a)))
    },
    Max(2): |a, b| {
        let most = |a: f64, b: f64| if b > a { b } else { a }.to_bits();
        a.partial_cmp(&b).map(|_| f64::from_bits(most(a, b) & most(b, a)))
    },
}

/// Its result goes to the start of a window, which it fills only if the native must run after all.
#[derive(Clone, Copy)]
pub(in crate::vm) struct CallMath<F, A, B> {
    pub _formula: F,
    pub native: &'static Native,
    pub start: Reg,
    pub a: A,
    pub b: B,
}

impl<F: Formula, A: Source, B: Source> Op for CallMath<F, A, B> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        put_number(cpu, self.start, F::quick(self.a.float(cpu), self.b.float(cpu))?)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let operands = [self.a.read(&vm.cpu), self.b.read(&vm.cpu)];
        vm.call_math(self.native, Window { start: self.start, arguments: F::ARGUMENTS }, operands)
    }
}

impl Vm {
    #[inline(never)]
    fn call_math(
        &mut self,
        native: &'static Native,
        window: Window,
        operands: [Value; 2],
    ) -> Outcome<()> {
        self.cpu.set_arguments(window, &operands[..window.arguments.into()]);
        self.call_native(window, native, Value::NIL)
    }
}
