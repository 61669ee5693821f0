//! Operators as data.

/// A language's operators. One with a higher level binds tighter. Where a prefix operator and
/// an operator after its operand have the same level, the later one binds tighter.
///
/// A token can have a prefix meaning, a postfix one and one other (infix, ternary, bracketed or
/// suffix). Giving it a second of the same sort replaces the first.
#[derive(Clone, Debug)]
pub struct Table<K> {
    pub(crate) operators: Vec<Operator<K>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operator<K> {
    pub kind: K,
    pub level: u16,
    pub form: Form<K>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form<K> {
    Prefix,
    Infix(Grouping),
    Postfix,
    /// With the closing token, and its name for errors.
    Bracketed(K, &'static str),
    /// With the token after the middle operand, and its name for errors.
    Ternary(K, &'static str),
    Suffix,
}

/// The binding powers that chumsky derives from a level. The loop takes an operator whose left
/// power is at least its minimum, and parses the right operand with the right power as minimum.
impl<K> Operator<K> {
    pub fn left_power(&self) -> Option<u32> {
        match self.form {
            Form::Prefix => None,
            Form::Infix(Grouping::Left | Grouping::Never) => Some(2 * u32::from(self.level)),
            _ => Some(2 * u32::from(self.level) + 1),
        }
    }

    pub fn right_power(&self) -> Option<u32> {
        match self.form {
            Form::Postfix | Form::Bracketed(..) | Form::Suffix => None,
            Form::Infix(Grouping::Left | Grouping::Never) => Some(2 * u32::from(self.level) + 1),
            _ => Some(2 * u32::from(self.level)),
        }
    }
}

/// How `a op b op c` is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    Left,
    Right,
    Never,
}

impl<K> Default for Table<K> {
    fn default() -> Table<K> {
        Table { operators: Vec::new() }
    }
}

impl<K: Copy> Table<K> {
    /// A table with no operators.
    pub fn new() -> Table<K> {
        Table::default()
    }

    /// Infix operators that group left: `a - b - c` is `(a - b) - c`.
    #[must_use]
    pub fn left(self, level: u16, kinds: impl IntoIterator<Item = K>) -> Table<K> {
        self.with(level, Form::Infix(Grouping::Left), kinds)
    }

    /// Infix operators that group right: `a = b = c` is `a = (b = c)`. It is an error for one to
    /// meet a left-grouping operator of the same level without parentheses.
    #[must_use]
    pub fn right(self, level: u16, kinds: impl IntoIterator<Item = K>) -> Table<K> {
        self.with(level, Form::Infix(Grouping::Right), kinds)
    }

    /// Infix operators that refuse to chain: `a < b < c` is an error.
    #[must_use]
    pub fn unchained(self, level: u16, kinds: impl IntoIterator<Item = K>) -> Table<K> {
        self.with(level, Form::Infix(Grouping::Never), kinds)
    }

    /// Operators before their operand: `-a`.
    #[must_use]
    pub fn prefix(self, level: u16, kinds: impl IntoIterator<Item = K>) -> Table<K> {
        self.with(level, Form::Prefix, kinds)
    }

    /// Operators after their operand: `a!`.
    #[must_use]
    pub fn postfix(self, level: u16, kinds: impl IntoIterator<Item = K>) -> Table<K> {
        self.with(level, Form::Postfix, kinds)
    }

    /// `a[b]`, with a whole expression in the brackets. `what` names a missing `close`.
    #[must_use]
    pub fn bracketed(self, level: u16, open: K, close: K, what: &'static str) -> Table<K> {
        self.with(level, Form::Bracketed(close, what), [open])
    }

    /// `a ? b : c`, grouping right, with a whole expression in the middle. `what` names a
    /// missing `second`. If the last part is a whole expression too, use [`Table::suffix`].
    #[must_use]
    pub fn ternary(self, level: u16, first: K, second: K, what: &'static str) -> Table<K> {
        self.with(level, Form::Ternary(second, what), [first])
    }

    /// Operators after their operand that go on in a syntax of their own, as `f(a, b)` and
    /// `a.name` do. [`Table::parser_with`] takes the rule for it.
    #[must_use]
    pub fn suffix(self, level: u16, kinds: impl IntoIterator<Item = K>) -> Table<K> {
        self.with(level, Form::Suffix, kinds)
    }

    pub(crate) fn with(
        mut self,
        level: u16,
        form: Form<K>,
        kinds: impl IntoIterator<Item = K>,
    ) -> Self {
        self.operators.extend(kinds.into_iter().map(|kind| Operator { kind, level, form }));
        self
    }
}
