//! The parts that a field can play in an instruction, and what each does to the registers.
//!
//! This is the only place that says which registers an instruction reads and writes, and what it
//! leaves in the last-result register. Liveness, the verifier, the passes and the linker all ask it.

use std::ops::Range;

use super::{
    Arithmetic, Duty, Label, Loop, Name, Operand, Parts, Reg, Relation, Run, Wanted, Window,
};

/// What an instruction does to the registers on one path out of it: falling through, or jumping.
#[derive(Clone, Default)]
pub(crate) struct Change {
    pub written: Range<usize>,
    /// Whether all the registers above those are taken for a call, and so hold nothing afterwards.
    pub takes_above: bool,
    pub last: LastResult,
}

/// What the VM's last-result register holds afterwards.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum LastResult {
    #[default]
    Unchanged,
    /// A copy of the register that was written.
    Written,
    Unknown,
}

/// What one field says of its instruction.
#[derive(Default)]
pub(super) struct Usage {
    pub reads: Range<usize>,
    pub on_next: Option<Change>,
    pub on_jump: Option<Change>,
}

impl Change {
    /// Whether the register no longer has the value that it had.
    #[inline]
    pub fn replaces(&self, register: Reg) -> bool {
        let register = register.index();
        register >= self.written.start && (self.takes_above || register < self.written.end)
    }
}

#[inline(always)]
fn group(first: Reg, offset: usize, count: impl Into<usize>) -> Range<usize> {
    first.index() + offset..first.index() + offset + count.into()
}

#[inline(always)]
fn reads(reads: Range<usize>) -> Usage {
    Usage { reads, ..Usage::default() }
}

#[inline(always)]
fn writes(written: Range<usize>, last: LastResult) -> Option<Change> {
    Some(Change { written, takes_above: false, last })
}

#[inline(always)]
fn writes_and_takes(written: Range<usize>, last: LastResult) -> Option<Change> {
    Some(Change { written, takes_above: true, last })
}

macro_rules! roles {
    (
        registers {$(
            $(#[$register_doc:meta])*
            $register:ident($pattern:pat, $register_type:ty) from $first:expr => $usage:expr,
        )*}
        others { $($(#[$other_doc:meta])* $other:ident($other_type:ty),)* }
    ) => {
        /// One field of an instruction, by the part that it plays.
        #[derive(Clone, Copy, Debug)]
        #[expect(dead_code, reason = "no visitor needs to know whether a comparison is mirrored")]
        pub(crate) enum Field {
            $($(#[$register_doc])* $register($register_type),)*
            $($(#[$other_doc])* $other($other_type),)*
        }

        /// The same, for a pass to change.
        #[expect(dead_code, reason = "the passes change only some of them")]
        pub(crate) enum FieldMut<'a> {
            $($register(&'a mut $register_type),)*
            $($other(&'a mut $other_type),)*
        }

        pub(crate) mod type_of {
            use super::*;
            $(pub(crate) type $register = $register_type;)*
            $(pub(crate) type $other = $other_type;)*
        }

        impl Field {
            #[inline(always)]
            pub(super) fn usage(self) -> Usage {
                use LastResult::*;
                match self {
                    $(Field::$register($pattern) => $usage,)*
                    _ => Usage::default(),
                }
            }
        }

        impl<'a> FieldMut<'a> {
            /// The register that it names, or the first of its group.
            #[inline(always)]
            #[allow(unused_variables, reason = "the patterns are the same as for the usage")]
            pub fn first_register(self) -> Option<&'a mut Reg> {
                match self {
                    $(FieldMut::$register($pattern) => Some($first),)*
                    _ => None,
                }
            }
        }
    };
}

roles! {
    registers {
        /// A register that is written.
        Out(dst, Reg) from dst => Usage { on_next: writes(group(dst, 0, 1_u8), Written), ..Usage::default() },
        /// A register that is written, where all those above it are lost.
        Top(dst, Reg) from dst => Usage { on_next: writes_and_takes(group(dst, 0, 1_u8), Written), ..Usage::default() },
        /// A register that is read.
        In(src, Reg) from src => reads(group(src, 0, 1_u8)),
        /// A register or a constant that is read.
        Any(Operand::Reg(src), Operand) from src => reads(group(src, 0, 1_u8)),
        /// Registers that are read.
        Items(Run { first, count }, Run) from first => reads(group(first, 0, count)),
        /// Registers that are written, unless the instruction jumps.
        Unpacked(parts, Parts) from &mut parts.first => Usage {
            on_next: writes(group(parts.first, 0, parts.count), Unknown),
            ..Usage::default()
        },
        /// The registers of a call.
        Frame(Window { start, arguments }, Window) from start => Usage {
            on_next: writes_and_takes(group(start, 0, 1_u8), Written),
            ..reads(group(start, Window::ARGUMENTS, arguments))
        },
        /// The registers of a call, which become a loop's if the instruction jumps.
        Bounds(Window { start, arguments }, Window) from start => Usage {
            on_jump: writes_and_takes(group(start, 0, Loop::ITEM), Unknown),
            ..reads(group(start, Window::ARGUMENTS, arguments))
        },
        /// A loop that has only its subject so far.
        NewLoop(Loop(first), Loop) from first => Usage {
            on_next: writes(group(first, 0, Loop::ITEM), Unknown),
            ..reads(group(first, 0, 1_u8))
        },
        /// A loop that takes its next item. A generator's frame starts at that register.
        Turn(Loop(first), Loop) from first => Usage {
            reads: group(first, 0, Loop::ITEM),
            on_next: writes_and_takes(group(first, Loop::ITEM, 0_u8), Unknown),
            on_jump: writes_and_takes(group(first, Loop::ITEM, 1_u8), Unknown),
        },
        /// A loop that is under way.
        State(Loop(first), Loop) from first => Usage {
            on_next: writes(0..0, Unknown),
            ..reads(group(first, 0, Loop::ITEM))
        },
        /// The register that gets the running function's own generator.
        NewGenerator(dst, Reg) from dst => Usage { on_next: writes_and_takes(group(dst, 0, 1_u8), Unknown), ..Usage::default() },
    }
    others {
        Target(Label),
        /// An index into the function's switches.
        Cases(u32),
        /// An index into the function's records.
        Keys(u32),
        Named(Name),
        /// An index into the running closure's captures.
        Captured(u16),
        /// An index into the program's functions. The registers that it captures are read.
        Code(u32),
        /// An index into the program's imports.
        Module(u32),
        /// How much room to make. Any number is safe.
        Room(u32),
        Operator(Arithmetic),
        Test(Relation),
        /// The outcome on which a jump is taken.
        When(bool),
        /// Whether a comparison is written the other way round, with its constant on the left. Then
        /// it calls no operator method.
        Mirrored(bool),
        Serving(Duty),
        Wanting(Wanted),
    }
}
