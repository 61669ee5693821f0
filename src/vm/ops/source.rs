//! Where an operand is.

use crate::bytecode::{ROUNDER, Reg, whole};
use crate::heap::{Instance, Value};
use crate::vm::state::code::CHECKED;
use crate::vm::state::cpu::Cpu;

/// Where an op finds an operand. Only `read` is required: a source overrides the other methods when
/// it can do them more quickly.
pub(in crate::vm) trait Source: Copy + 'static {
    fn read(self, cpu: &Cpu) -> Value;

    /// NaN, unless it is a number.
    #[inline(always)]
    fn float(self, cpu: &Cpu) -> f64 {
        self.read(cpu).as_float()
    }

    /// The operand as an integer, if it is a whole number that fits 64 bits and is not -0.
    #[inline(always)]
    fn integer(self, cpu: &Cpu) -> Option<i64> {
        let integer = truncated(self.float(cpu));
        ((integer as f64).to_bits() == self.float(cpu).to_bits()).then_some(integer)
    }

    /// The operand as an index into `len` items, if it is simply a whole number in range.
    #[inline(always)]
    fn position(self, cpu: &Cpu, len: usize) -> Option<usize> {
        let (index, sum) = (self.float(cpu), self.float(cpu) + ROUNDER);
        let whole = sum.to_bits() ^ ROUNDER.to_bits();
        // Two comparisons are quicker than `!=`, which must also test for NaN. The bounds check has
        // ruled NaN out.
        if whole >= len as u64 || index < sum - ROUNDER || index > sum - ROUNDER {
            return None;
        }
        Some(whole as usize)
    }

    /// The position among a map's entries at which this key is likely to be.
    #[inline(always)]
    fn hint(self) -> Option<usize> {
        None
    }

    fn with_hint(self, _position: usize) -> Self {
        self
    }

    #[inline(always)]
    fn instance(self, cpu: &Cpu) -> Option<Instance> {
        self.read(cpu).as_instance()
    }
}

/// `number` with its fraction dropped, or `i64::MIN` for NaN and for what does not fit.
#[inline(always)]
pub(crate) fn truncated(number: f64) -> i64 {
    std::cfg_select! {
        target_arch = "x86_64" => {
            use std::arch::x86_64::{_mm_cvttsd_si64, _mm_set_sd};
            // SAFETY: every x86-64 has it. `as` would spend as long again on the other cases.
            unsafe { _mm_cvttsd_si64(_mm_set_sd(number)) }
        }
        _ => if number.abs() < 9e18 { number as i64 } else { i64::MIN },
    }
}

/// An index that counts from the end if it is negative.
#[inline(always)]
pub(super) fn from_either_end(index: i64, len: usize) -> usize {
    usize::try_from((index + (len as i64 & index >> 63)) as u64).unwrap_or(usize::MAX)
}

impl Source for Reg {
    #[inline(always)]
    fn read(self, cpu: &Cpu) -> Value {
        cpu.get(self)
    }
}

/// A constant, in the code itself.
impl Source for Value {
    #[inline(always)]
    fn read(self, _: &Cpu) -> Value {
        self
    }
}

/// The register that was written last, which is read from the last-result register instead. Only
/// the checked build remembers which it is.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Last([Reg; CHECKED as usize]);

impl Last {
    pub fn of(register: Reg) -> Last {
        Last([register; _])
    }
}

impl Source for Last {
    #[inline(always)]
    fn read(self, cpu: &Cpu) -> Value {
        let last = Value::from_float(cpu.last);
        assert!(
            self.0.iter().all(|&it| cpu.get(it) == last),
            "the last result is not the register's"
        );
        last
    }
}

/// Register 0 of a method, which needs no check of its type.
#[derive(Clone, Copy)]
pub(in crate::vm) struct This;

impl Source for This {
    #[inline(always)]
    fn read(self, cpu: &Cpu) -> Value {
        cpu.get(Reg::THIS)
    }

    #[inline(always)]
    fn instance(self, cpu: &Cpu) -> Option<Instance> {
        Some(cpu.this())
    }
}

/// A value that was copied into the running closure.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Captured(pub u16);

impl Source for Captured {
    #[inline(always)]
    fn read(self, cpu: &Cpu) -> Value {
        cpu.capture(self.0)
    }
}

/// A constant that is wanted as an integer: an index, a divisor, a mask.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Whole(i64);

impl Whole {
    pub fn of(constant: Value) -> Option<Whole> {
        let integer =
            whole(constant.as_number()?).filter(|integer| integer.unsigned_abs() < 1 << 62)?;
        (Value::number(integer as f64) == constant).then_some(Whole(integer))
    }
}

impl Source for Whole {
    #[inline(always)]
    fn read(self, _: &Cpu) -> Value {
        Value::from_float(self.0 as f64)
    }

    #[inline(always)]
    fn integer(self, _: &Cpu) -> Option<i64> {
        Some(self.0)
    }

    #[inline(always)]
    fn position(self, _: &Cpu, len: usize) -> Option<usize> {
        Some(from_either_end(self.0, len)).filter(|&at| at < len)
    }
}

/// A constant that is used as a key. Maps that are built alike have it at the same position.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Key {
    key: Value,
    position: usize,
}

impl Key {
    pub fn of(key: Value) -> Key {
        Key { key, position: 0 }
    }
}

impl Source for Key {
    #[inline(always)]
    fn read(self, _: &Cpu) -> Value {
        self.key
    }

    #[inline(always)]
    fn hint(self) -> Option<usize> {
        Some(self.position)
    }

    fn with_hint(self, position: usize) -> Key {
        Key { position, ..self }
    }
}
