//! Sets of types, and the notation in which a native declares what it takes and gives:
//!
//! ```text
//! string|regex, number -> list<string>
//! ```
//!
//! Besides the names that `type` gives, these words may stand there.
//!
//! | Word | As a parameter | As a result |
//! | --- | --- | --- |
//! | `any` | Anything | Anything |
//! | `item` | Anything, which the receiver then holds | One of the receiver's items |
//! | `items` | Anything iterable, whose items the receiver then holds | |
//! | `iterable` | Anything that `for` goes over | |
//! | `function1`, `function2` | A function that is called with so many arguments | |
//! | `mapped` | | What that function gives |
//! | `template`, `pattern`, `layout` | A string for `format`, `regex` or `time.format` | |

use std::ops::{BitAnd, BitOr, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Types(u32);

macro_rules! types {
    ($($constant:ident $name:literal)*) => {
        const NAMES: &[&str] = &[$($name),*];

        #[expect(clippy::upper_case_acronyms, reason = "they only number the constants")]
        enum Position { $($constant),* }

        #[allow(dead_code, reason = "some are only named in declarations")]
        impl Types {
            $(pub const $constant: Types = Types(1 << Position::$constant as u32);)*
        }
    };
}

// Where a value may have several, a message speaks of the first.
types! {
    STRING "string" LIST "list" MAP "map" NUMBER "number" BIGINT "bigint" TUPLE "tuple" RANGE "range"
    SET "set" DEQUE "deque" HEAP "heap" BYTES "bytes" GENERATOR "generator" STREAM "stream"
    REGEX "regex" STDIN "stdin" FUNCTION "function" CLASS "class" INSTANCE "instance" MODULE "module"
    BOOLEAN "boolean" NIL "nil" UNKNOWN "unknown"
}

impl Types {
    pub const NONE: Types = Types(0);
    pub const ANY: Types = Types((1 << NAMES.len()) - 1);
    pub const NUMERIC: Types = Types(Types::NUMBER.0 | Types::BIGINT.0);
    pub const CALLABLE: Types = Types(Types::FUNCTION.0 | Types::CLASS.0);

    /// An instance is among them, since it may have an `operator iter`.
    pub fn iterable() -> Types {
        use Types as T;
        let sequences = T::LIST | T::TUPLE | T::RANGE | T::SET | T::DEQUE | T::BYTES;
        sequences | T::GENERATOR | T::STREAM | T::STRING | T::MAP | T::INSTANCE
    }

    pub fn named(name: &str) -> Types {
        NAMES.iter().position(|&it| it == name).map_or(Types::NONE, |at| Types(1 << at))
    }

    /// Whether it has any of those.
    pub fn meets(self, other: Types) -> bool {
        self & other != Types::NONE
    }

    pub fn each(self) -> impl Iterator<Item = Types> + Clone {
        let without_first = |&rest: &u32| Some(rest & rest.wrapping_sub(1));
        let rests =
            std::iter::successors(Some(self.0), without_first).take_while(|&rest| rest != 0);
        rests.map(|rest| Types(1 << rest.trailing_zeros()))
    }

    /// That of the first.
    pub fn name(self) -> &'static str {
        NAMES.get(self.0.trailing_zeros() as usize).copied().unwrap_or("")
    }

    /// Such as "a number or nil".
    pub fn phrase(self) -> String {
        let shown = if self.meets(Types::NUMBER) { self - Types::BIGINT } else { self };
        let one = |it: Types| match it.name() {
            name @ ("nil" | "bytes") => name.to_owned(),
            "stdin" => "the standard input".to_owned(),
            "instance" => "an instance".to_owned(),
            name => format!("a {name}"),
        };
        shown.each().map(one).collect::<Vec<_>>().join(" or ")
    }
}

impl BitOr for Types {
    type Output = Types;

    fn bitor(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }
}

impl BitAnd for Types {
    type Output = Types;

    fn bitand(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }
}

impl Sub for Types {
    type Output = Types;

    fn sub(self, other: Types) -> Types {
        Types(self.0 & !other.0)
    }
}

/// What a parameter takes, or what a result is.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slot {
    pub types: Types,
    /// The one word of the table above that it has, if any.
    pub word: &'static str,
}

#[derive(Clone, Default)]
pub(crate) struct Signature {
    pub parameters: Vec<Slot>,
    pub result: Slot,
    /// What is in the result.
    pub items: Slot,
}

impl Slot {
    fn parse(text: &'static str, is_parameter: bool) -> Slot {
        text.split('|').fold(Slot::default(), |slot, word| {
            let types = match word {
                "number" if is_parameter => Types::NUMERIC,
                "item" if is_parameter => Types::ANY,
                "item" | "mapped" => Types::NONE,
                "any" => Types::ANY,
                "items" | "iterable" => Types::iterable(),
                "function1" | "function2" => Types::CALLABLE,
                "template" | "pattern" | "layout" => Types::STRING,
                name => Some(Types::named(name)).filter(|&it| it != Types::NONE).expect(text),
            };
            let is_type = Types::named(word) != Types::NONE;
            Slot { types: slot.types | types, word: if is_type { slot.word } else { word } }
        })
    }

    /// How many arguments it is called with, if it is a function.
    pub fn callback(self) -> Option<usize> {
        self.word.strip_prefix("function")?.parse().ok()
    }
}

impl Signature {
    pub fn parse(text: &'static str) -> Signature {
        let (parameters, result) = text.split_once("-> ").expect(text);
        let parameters = parameters.split(',').map(str::trim).filter(|it| !it.is_empty());
        let (result, items) =
            result.trim_end_matches('>').split_once('<').unwrap_or((result, "any"));
        Signature {
            parameters: parameters.map(|it| Slot::parse(it, true)).collect(),
            result: Slot::parse(result, false),
            items: Slot::parse(items, false),
        }
    }

    /// The last parameter stands for any after it.
    pub fn parameter(&self, position: usize) -> Slot {
        self.parameters.get(position).or(self.parameters.last()).copied().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests;
