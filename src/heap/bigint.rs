//! Bigints as the heap keeps them: a sign and a magnitude that never change. They can be compared
//! and hashed here, and `vm/values/bigint.rs` does arithmetic on them.

use std::cmp::Ordering;

use super::value::handle;
use super::{Tracer, Value};

#[cfg(feature = "bigint")]
type Word = dashu_int::Word;
#[cfg(not(feature = "bigint"))]
type Word = usize;

handle!(BigInt(Header), as_bigint);

/// The magnitude's words follow, lowest first. The last is not 0.
#[repr(C, align(8))]
struct Header {
    /// The nearest number, which has the same sign.
    nearest: f64,
    /// How the integer compares with that.
    excess: Ordering,
    words: u32,
}

impl BigInt {
    pub fn nearest_number(self) -> f64 {
        self.data().nearest
    }

    pub fn exact_number(self) -> Option<f64> {
        self.data().excess.is_eq().then_some(self.data().nearest)
    }

    pub fn is_negative(self) -> bool {
        self.data().nearest < 0.0
    }

    pub fn words(&self) -> &[Word] {
        // SAFETY: that many follow the header.
        unsafe {
            std::slice::from_raw_parts(self.0.add(1).cast().as_ptr(), self.data().words as usize)
        }
    }

    pub fn byte_len(self) -> usize {
        size_of_val(self.words())
    }

    pub fn order(self, other: BigInt) -> Ordering {
        self.nearest_number().total_cmp(&other.nearest_number()).then_with(|| {
            let (a, b) = (self.words(), other.words());
            let size = a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()));
            if self.is_negative() { size.reverse() } else { size }
        })
    }

    fn order_against(self, number: f64) -> Option<Ordering> {
        Some(self.data().nearest.partial_cmp(&number)?.then(self.data().excess))
    }

    pub(super) fn hash(self) -> u32 {
        let words = self.words().iter().map(|&word| word as _);
        (words.fold(super::hash_seed() ^ u64::from(self.is_negative()), super::mix) >> 32) as u32
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        tracer.mark(self.0, size_of::<Header>() + self.byte_len());
    }
}

impl Value {
    /// A number, or the one that is nearest to a bigint.
    #[inline]
    pub fn as_nearest_number(self) -> Option<f64> {
        self.as_number().or_else(|| Some(self.as_bigint()?.nearest_number()))
    }

    /// A number, or a bigint so small that it and all its neighbours are numbers exactly.
    #[inline]
    pub fn as_exact_number(self) -> Option<f64> {
        let is_small = |number: &f64| number.abs() <= (1_u64 << 53) as f64;
        self.as_number().or_else(|| self.as_bigint()?.exact_number().filter(is_small))
    }

    /// The exact order of two values, if each is a number or a bigint. NaN is in no order.
    pub fn numeric_order(self, other: Value) -> Option<Option<Ordering>> {
        Some(match (self.as_bigint(), other.as_bigint()) {
            (Some(a), Some(b)) => Some(a.order(b)),
            (Some(a), None) => a.order_against(other.as_number()?),
            (None, Some(b)) => b.order_against(self.as_number()?).map(Ordering::reverse),
            (None, None) => self.as_number()?.partial_cmp(&other.as_number()?),
        })
    }
}

#[cfg(feature = "bigint")]
impl super::Heap {
    /// `excess` is how the integer compares with `nearest`.
    pub fn bigint(
        &mut self,
        words: &[Word],
        nearest: f64,
        excess: Ordering,
    ) -> Result<BigInt, super::NoRoom> {
        let memory = self.allocate::<Header>(size_of::<Header>() + size_of_val(words))?;
        // SAFETY: there is room for both.
        unsafe {
            memory.write(Header { nearest, excess, words: words.len() as u32 });
            memory
                .add(1)
                .cast::<Word>()
                .as_ptr()
                .copy_from_nonoverlapping(words.as_ptr(), words.len());
        }
        Ok(BigInt(memory))
    }
}
