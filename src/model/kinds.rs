//! The abstract value that inference works with, and how two of them join.

use std::ops::BitOr;

use crate::stdlib::catalog::Builtin;
use crate::stdlib::types::Types;
use crate::syntax::ast::{ClassId, ExprId, FunctionId};

/// All that a value can be. The default is nothing at all, as after an operation that must fail.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Kinds {
    pub types: Types,
    pub which: Which,
    /// The same two, for what a loop or an index takes out of it.
    items: (Types, Which),
    doubts: u8,
}

/// A file: 0 for the model's own, and otherwise one that an import leads to.
pub(crate) type Home = u16;

/// The one function, class, module or literal that a value is, if it is of a type that has such.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Which {
    #[default]
    Nothing,
    Function(Home, FunctionId),
    /// The class, or an instance of it.
    Class(Home, ClassId),
    Module(Home),
    /// A function, a method or a module of the library.
    Builtin(&'static Builtin),
    /// The list or the map that this expression makes.
    Literal(Home, ExprId),
    /// What a `catch` gets.
    Caught,
    Several,
}

/// Why the kinds of a value may not be the whole truth.
#[derive(Clone, Copy)]
pub(crate) enum Doubt {
    /// The program tests its type, or it may be of a subclass. It is no ground for a warning.
    Type = 1,
    /// The program tests it for nil or false, so it is no mistake if it is only that.
    Nil = 2,
    /// It was kept in a field, a list or a map, where another file may have put something else.
    Held = 4,
    /// It is a parameter, and known only from the calls in this file.
    Argument = 8,
    /// It started as its literal, but may have gained or lost items.
    Contents = 16,
}

impl Kinds {
    pub const UNKNOWN: Kinds = Kinds {
        types: Types::ANY,
        which: Which::Several,
        items: (Types::ANY, Which::Several),
        doubts: 0,
    };

    /// Any value of these types.
    pub fn of(types: Types) -> Kinds {
        let is_plain = !(types - Types::NUMERIC - Types::STRING)
            .meets(Types::ANY - Types::BOOLEAN - Types::NIL);
        if is_plain {
            Kinds { types, ..Kinds::default() }
        } else {
            Kinds { types, ..Kinds::UNKNOWN }
        }
    }

    pub fn being(types: Types, which: Which) -> Kinds {
        Kinds { which, ..Kinds::of(types) }
    }

    /// An item may be changed through another name, so what is in it is not kept.
    pub fn holding(self, item: Kinds) -> Kinds {
        let which = if let Which::Literal(..) = item.which { Which::Several } else { item.which };
        let doubts = self.doubts | item.doubts & (Doubt::Type as u8 | Doubt::Argument as u8);
        Kinds { items: (item.types, which), doubts, ..self }
    }

    pub fn item(self) -> Kinds {
        Kinds::being(self.items.0, self.items.1).doubted_as(self).doubted(Doubt::Held)
    }

    /// The same value, once code that the model does not follow may have changed it.
    pub fn let_loose(self) -> Kinds {
        self.holding(Kinds::UNKNOWN).doubted(Doubt::Contents)
    }

    pub fn without(self, types: Types) -> Kinds {
        Kinds { types: self.types - types, ..self }
    }

    pub fn doubted(self, doubt: Doubt) -> Kinds {
        Kinds { doubts: self.doubts | doubt as u8, ..self }
    }

    /// For what is worked out from `source`.
    pub fn doubted_as(self, source: Kinds) -> Kinds {
        let passed_on = source.doubts & !(Doubt::Nil as u8 | Doubt::Contents as u8);
        Kinds { doubts: self.doubts | passed_on, ..self }
    }

    pub fn has(self, doubt: Doubt) -> bool {
        self.doubts & doubt as u8 != 0
    }

    pub fn is_unknown(self) -> bool {
        self.types.meets(Types::UNKNOWN)
    }

    /// Its types, if they are known well enough to warn on.
    pub fn sure(self) -> Option<Types> {
        let may_stand_in = self.has(Doubt::Nil) || self.has(Doubt::Held);
        let stand_ins = if may_stand_in { Types::NIL | Types::BOOLEAN } else { Types::NONE };
        let is_sure =
            !self.is_unknown() && !self.has(Doubt::Type) && self.types - stand_ins != Types::NONE;
        is_sure.then_some(self.types)
    }

    /// Whether it is surely of none of these types.
    pub fn is_never(self, types: Types) -> bool {
        self.sure().is_some_and(|sure| !sure.meets(types))
    }

    /// The same, as another model numbers the files.
    pub(super) fn moved(self, home: impl Fn(Home) -> Home) -> Kinds {
        let which = match self.which {
            Which::Function(old, function) => Which::Function(home(old), function),
            Which::Class(old, class) => Which::Class(home(old), class),
            Which::Module(old) => Which::Module(home(old)),
            Which::Literal(old, literal) => Which::Literal(home(old), literal),
            same => same,
        };
        // Its file knows nothing of the calls and the stores in this one.
        let is_partial = self.has(Doubt::Argument) || self.has(Doubt::Held);
        let moved = Kinds { which, ..self }.let_loose();
        if is_partial { moved.doubted(Doubt::Type) } else { moved }
    }
}

impl BitOr for Which {
    type Output = Which;

    fn bitor(self, other: Which) -> Which {
        match (self, other) {
            (Which::Nothing, one) | (one, Which::Nothing) => one,
            _ if self == other => self,
            _ => Which::Several,
        }
    }
}

/// What is one or the other.
impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds {
            types: self.types | other.types,
            which: self.which | other.which,
            items: (self.items.0 | other.items.0, self.items.1 | other.items.1),
            doubts: self.doubts | other.doubts,
        }
    }
}
