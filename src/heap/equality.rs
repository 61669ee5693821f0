//! Lox's `==`, operator methods aside, and the hashes that go with it.
//!
//! Most values equal only their own bits. These do not: 0 and -0, NaN, two long strings with the
//! same text, a bigint and anything of the same value, and so also tuples that hold bigints.

use super::{Kind, Value};

impl Value {
    #[inline]
    pub fn equals(self, other: Value) -> bool {
        if self.has_alias() || other.has_alias() {
            let (a, b) = (self.alias(), other.alias());
            return a == b || a.has_same_contents(b);
        }
        self.equals_at_a_glance(other).unwrap_or_else(|| self.has_same_text(other))
    }

    /// [`Value::equals`], for two keys with the same hash and other bits, which are nearly always strings.
    #[inline(always)]
    pub(super) fn is_same_key(self, other: Value) -> bool {
        #[cold]
        fn otherwise(a: Value, b: Value) -> bool {
            a.equals(b)
        }
        if self.is(Kind::LongText) { self.has_same_text(other) } else { otherwise(self, other) }
    }

    /// [`Value::equals`], unless it would have to compare two strings byte by byte. It knows nothing
    /// of bigints, so it serves only while there are none, or if neither value has an alias.
    #[inline(always)]
    pub fn equals_at_a_glance(self, other: Value) -> Option<bool> {
        if self == other {
            Some(self != Value::NAN)
        } else if self.is(Kind::LongText) {
            self.is_plainly_other_text(other).then_some(false)
        } else {
            // Zero is the one number that has two forms.
            Some((self.bits() | other.bits()) << 1 == 0)
        }
    }

    /// Whether it is a bigint, or a tuple that equals another with numbers in place of its bigints.
    #[inline(always)]
    pub fn has_alias(self) -> bool {
        self.is(Kind::BigInt) || self.twin().is_some()
    }

    /// The value that stands for all that equal this one: a bigint's number if it has one exactly,
    /// and a tuple's twin.
    pub(super) fn alias(self) -> Value {
        let number = self.as_bigint().and_then(|it| it.exact_number()).map(Value::number);
        number.or(self.twin()).unwrap_or(self).plain()
    }

    /// Whether both are long strings, or both bigints, and equal.
    #[inline(always)]
    pub(super) fn has_same_contents(self, other: Value) -> bool {
        match self.as_bigint() {
            Some(own) => other.as_bigint().is_some_and(|other| own.order(other).is_eq()),
            None => self.is(Kind::LongText) && self.has_same_text(other),
        }
    }

    /// How many bytes it takes to hash it, or to compare it with another.
    #[inline(always)]
    pub fn bytes_to_compare(self) -> usize {
        match self.as_bigint() {
            _ if !self.is_compared_by_contents() => 0,
            Some(bigint) => bigint.byte_len(),
            None => self.as_text().map_or(0, |text| text.byte_len()),
        }
    }

    /// The same for any two of which [`Value::has_same_contents`] holds.
    #[inline(always)]
    pub(super) fn hash_of_contents(self) -> u32 {
        self.as_bigint().map_or_else(|| self.long_text_hash(), |it| it.hash())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equality_is_ieee() {
        assert!(Value::number(0.0).equals(Value::number(-0.0)));
        assert!(!Value::NAN.equals(Value::NAN));
        assert!(!Value::NIL.equals(Value::FALSE));
    }
}
