//! What the VM saw when it raised an error, as plain data. `advice` works out the cure from this,
//! and only when a report is shown: a caught error pays for none.

use std::sync::Arc;

use crate::heap::Value;

#[derive(Clone, Default)]
pub(crate) enum Seen {
    /// The message and its labels say all.
    #[default]
    Nothing,
    /// The operands that a binary operator refused.
    Operands(Observed, Observed),
    /// The one value that was refused, which the site's left span made.
    Operand(Observed),
    UndefinedVariable,
    NoProperty {
        object: Observed,
        name: String,
        asked: Asked,
    },
    NotCallable(Observed),
    WrongCount {
        callee: Observed,
        given: usize,
        most: usize,
    },
    /// An argument that a native refused, counted from 0.
    BadArgument {
        position: usize,
        wanted: String,
        given: Observed,
    },
    NotIndexable {
        object: Observed,
        is_write: bool,
    },
    BadIndex {
        object: Observed,
        length: usize,
        index: Observed,
    },
    MissingKey(Observed),
    NotIterable(Observed),
    /// What the pattern at the site cannot take apart.
    Unfit(Observed),
    /// The subject of a `match` that no arm fits.
    Unmatched(Observed),
    /// The key or the field that a pattern asks for in vain.
    MissingPart(Observed),
    /// The right operand that an `in` or an `is` refused.
    TestedAgainst(Observed),
    /// Calls went too deep.
    Overflow,
}

/// What was asked of a property.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Asked {
    Get,
    Set,
    Call,
}

/// As much of a value as advice needs. It points to nothing in the heap.
#[derive(Clone, Default)]
pub(crate) struct Observed {
    /// As `type` gives it.
    pub type_name: &'static str,
    /// A short string's text, the name of a class or a module, or that of an instance's class.
    pub text: Option<String>,
    /// A number's value, or the one that a string spells.
    pub number: Option<f64>,
}

/// The names among which a misspelled one may be.
#[derive(Clone, Default)]
pub(crate) enum Candidates {
    #[default]
    None,
    /// The members and keys of this value, which the fault keeps alive.
    Of(Value),
    Globals,
    /// What the others become when the fault leaves the VM.
    Listed(Arc<[String]>),
}

impl Observed {
    pub fn is(&self, type_name: &str) -> bool {
        self.type_name == type_name
    }

    /// Whether it is a string such as `"12"`.
    pub fn is_numeral(&self) -> bool {
        self.is("string") && self.number.is_some()
    }
}

impl Candidates {
    pub fn listed(&self) -> impl Iterator<Item = &str> + Clone {
        let names = if let Candidates::Listed(names) = self { &**names } else { &[] };
        names.iter().map(String::as_str)
    }
}
