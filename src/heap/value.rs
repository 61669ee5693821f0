//! NaN boxing: a value in eight bytes. It is a number, or a NaN whose top 16 bits say what the
//! other 48 mean.

use std::ptr::NonNull;

/// `==` on this type compares bits. [`Value::equals`] is Lox's `==`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Value(u64);

/// The tag in a value's top 16 bits. Every bit pattern up to that of negative infinity is a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u16)]
pub(crate) enum Kind {
    Number = 0xFFEF,
    /// A function of the standard library, which is static. With no address, these bits would be
    /// negative infinity.
    Native,
    /// A string of up to six bytes, held in the value itself.
    ShortText,
    BigInt,
    /// Next to `BigInt`, so that one test finds either.
    LongText,
    List,
    /// Next to `List`, so that one test finds either.
    Tuple,
    Instance,
    Map,
    Closure,
    Cell,
    Bound,
    Range,
    Generator,
    Class,
    /// Anything else that is written in Rust: a module, a host's function, a set.
    Object,
    /// `nil`, `false` or `true`.
    Singleton,
}

const PAYLOAD_BITS: u32 = 48;
const PAYLOAD: u64 = (1 << PAYLOAD_BITS) - 1;

impl Value {
    // As integers these are -1 to -4, so that they fit in a machine instruction, and one
    // comparison tells whether a value is falsy.
    pub const NIL: Value = Value::tagged(Kind::Singleton, PAYLOAD);
    pub const FALSE: Value = Value(u64::MAX - 1);
    pub const TRUE: Value = Value(u64::MAX - 2);
    /// An undefined global, a removed key, or an argument left out. No program ever sees it.
    pub const ABSENT: Value = Value(u64::MAX - 3);
    /// The only NaN that is a number.
    pub const NAN: Value = Value(0x7FF8 << PAYLOAD_BITS);

    #[inline(always)]
    pub fn number(number: f64) -> Value {
        if number.is_nan() { Value::NAN } else { Value(number.to_bits()) }
    }

    /// The inverse of [`Value::as_float`]. A NaN must have come from there.
    #[inline(always)]
    pub const fn from_float(float: f64) -> Value {
        Value(float.to_bits())
    }

    /// The bits as a float, which is NaN for all that is not a number.
    #[inline(always)]
    pub fn as_float(self) -> f64 {
        f64::from_bits(self.0)
    }

    #[inline(always)]
    pub fn as_number(self) -> Option<f64> {
        (self.0 <= f64::NEG_INFINITY.to_bits()).then(|| self.as_float())
    }

    #[inline(always)]
    pub fn boolean(truth: bool) -> Value {
        Value(Value::FALSE.0 - u64::from(truth))
    }

    pub fn as_boolean(self) -> Option<bool> {
        (self == Value::TRUE || self == Value::FALSE).then_some(self == Value::TRUE)
    }

    /// An address or a count of the VM's own, stored as a tiny number so that the collector ignores
    /// it.
    #[inline(always)]
    pub fn word(word: usize) -> Value {
        Value::wide_word(word as u64)
    }

    /// [`Value::word`], for what may pass 32 bits on any machine. [`Value::bits`] gives it back.
    #[inline(always)]
    pub fn wide_word(word: u64) -> Value {
        debug_assert!(word >> 52 == 0);
        Value(word)
    }

    /// The inverse of [`Value::word`].
    #[inline(always)]
    pub fn as_word(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn is_truthy(self) -> bool {
        self.0 < Value::FALSE.0
    }

    #[inline(always)]
    fn tag(self) -> u16 {
        (self.0 >> PAYLOAD_BITS) as u16
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        debug_assert!(kind != Kind::Number);
        self.tag() == kind as u16 && (kind != Kind::Native || self.payload() != 0)
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        let tag = if self.as_number().is_some() { Kind::Number as u16 } else { self.tag() };
        // SAFETY: `Kind` has a variant for each tag from `Number` up.
        unsafe { std::mem::transmute(tag) }
    }

    /// Whether the collector has to look at it.
    #[inline(always)]
    pub(super) fn is_object(self) -> bool {
        (Kind::BigInt as u16..Kind::Singleton as u16).contains(&self.tag())
    }

    #[inline(always)]
    pub(super) const fn tagged(kind: Kind, payload: u64) -> Value {
        debug_assert!(payload <= PAYLOAD);
        Value((kind as u64) << PAYLOAD_BITS | payload)
    }

    #[inline(always)]
    pub(super) fn payload(self) -> u64 {
        self.0 & PAYLOAD
    }

    /// `pointer` must be to the type that `kind` stands for.
    #[inline(always)]
    pub fn from_pointer<T>(kind: Kind, pointer: NonNull<T>) -> Value {
        Value::tagged(kind, pointer.as_ptr().expose_provenance() as u64)
    }

    #[inline(always)]
    pub fn as_pointer<T>(self, kind: Kind) -> Option<NonNull<T>> {
        let address = self.0 ^ (kind as u64) << PAYLOAD_BITS;
        let pointer = std::ptr::with_exposed_provenance_mut(address as usize);
        if address >> PAYLOAD_BITS != 0 || kind == Kind::Native && address == 0 {
            return None;
        }
        // SAFETY: a value of a pointer's kind was made by `from_pointer`, so it is not null.
        unsafe {
            std::hint::assert_unchecked(address != 0);
            Some(NonNull::new_unchecked(pointer))
        }
    }

    /// # Safety
    /// It was made by [`Value::from_pointer`].
    #[inline(always)]
    pub(super) unsafe fn pointer_unchecked<T>(self) -> NonNull<T> {
        // SAFETY: the caller's promise.
        unsafe {
            NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(self.payload() as usize))
        }
    }

    /// Zero is the one number that has two forms. This gives the positive one.
    #[inline(always)]
    pub(super) fn plain(self) -> Value {
        if self.0 << 1 == 0 { Value(0) } else { self }
    }

    /// Whether it is a long string or a bigint, which other objects may equal.
    #[inline(always)]
    pub(super) fn is_compared_by_contents(self) -> bool {
        const { assert!(Kind::BigInt as u16 | 1 == Kind::LongText as u16) };
        self.tag() | 1 == Kind::LongText as u16
    }
}

impl From<usize> for Value {
    #[inline(always)]
    fn from(count: usize) -> Value {
        Value::from_float(count as i64 as f64)
    }
}

/// Declares a handle: a pointer to `$data`, which a value of kind `$name` holds.
macro_rules! handle {
    ($(#[$doc:meta])* $name:ident($data:ty), $as_name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[repr(transparent)]
        pub(crate) struct $name(std::ptr::NonNull<$data>);

        impl From<$name> for Value {
            #[inline(always)]
            fn from(handle: $name) -> Value {
                Value::from_pointer($crate::heap::Kind::$name, handle.0)
            }
        }

        impl Value {
            #[inline(always)]
            pub fn $as_name(self) -> Option<$name> {
                self.as_pointer($crate::heap::Kind::$name).map($name)
            }
        }

        impl $name {
            #[inline(always)]
            fn data(&self) -> &$data {
                // SAFETY: the object is alive, by the heap's one rule.
                unsafe { self.0.as_ref() }
            }
        }
    };
}
pub(super) use handle;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_float_is_a_number() {
        let odd_nan = f64::from_bits(0xFFF4_0000_DEAD_BEEF);
        for float in [0.0, -0.0, f64::NEG_INFINITY, f64::MIN, odd_nan, -f64::NAN] {
            assert_eq!(Value::number(float).kind(), Kind::Number);
            assert!(Value::number(float).is_truthy());
            assert!(Value::number(float).as_pointer::<u8>(Kind::Native).is_none());
        }
    }
}
