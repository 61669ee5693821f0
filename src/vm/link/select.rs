//! The choices among ops that take more than one row of [the table](super::table).

use super::Linker;
use crate::bytecode::{Arithmetic, Constant, Function, Instr, Name, Operand, Reg, Relation};
use crate::heap::{Kind, NamedSlot, Value};
use crate::vm::ops::branch::{BranchAny, CompareAny, Question};
use crate::vm::ops::cache::{Cached, Misses};
use crate::vm::ops::read::{Purpose, Read};
use crate::vm::ops::sized::{Sizable, by_size};
use crate::vm::ops::source::{Last, This, Whole};
use crate::vm::ops::{arithmetic, branch, pattern};
use crate::vm::state::code::Ip;
use crate::vm::state::fault::Outcome;

/// Evaluates `$body` with each name bound to the [`Source`](crate::vm::ops::source::Source) of its operand,
/// and so to a different type in each case.
macro_rules! with_sources {
    ($linker:ident, [], $body:expr) => { $body };
    ($linker:ident, [receiver $name:ident $(, $($rest:tt)*)?], $body:expr) => {
        if $linker.is_method && $name == Reg::THIS {
            let $name = This;
            with_sources!($linker, [$($($rest)*)?], $body)
        } else {
            with_sources!($linker, [$($($rest)*)?], $body)
        }
    };
    ($linker:ident, [register $name:ident $(, $($rest:tt)*)?], $body:expr) => {
        if $linker.last == Some($name) {
            let $name = Last::of($name);
            with_sources!($linker, [$($($rest)*)?], $body)
        } else {
            with_sources!($linker, [$($($rest)*)?], $body)
        }
    };
    ($linker:ident, [symbol $name:ident $(, $($rest:tt)*)?], $body:expr) => {{
        let $name = $linker.symbol($name);
        with_sources!($linker, [$($($rest)*)?], $body)
    }};
    ($linker:ident, [global $name:ident $(, $($rest:tt)*)?], $body:expr) => {{
        let $name = $linker.slot($name)?;
        with_sources!($linker, [$($($rest)*)?], $body)
    }};
    ($linker:ident, [whole $name:ident $(, $($rest:tt)*)?], $body:expr) => {
        match $linker.constant($name).and_then(Whole::of) {
            Some($name) => with_sources!($linker, [$($($rest)*)?], $body),
            None => with_sources!($linker, [$name $(, $($rest)*)?], $body),
        }
    };
    ($linker:ident, [index $name:ident $(, $($rest:tt)*)?], $body:expr) => {
        match $name {
            Operand::Reg($name) => with_sources!($linker, [register $name $(, $($rest)*)?], $body),
            Operand::Constant(at) => match $linker.constants[at as usize] {
                whole if let Some($name) = Whole::of(whole) => with_sources!($linker, [$($($rest)*)?], $body),
                key => {
                    let $name = Key::of(key);
                    with_sources!($linker, [$($($rest)*)?], $body)
                }
            },
        }
    };
    ($linker:ident, [$name:ident $(, $($rest:tt)*)?], $body:expr) => {
        match $name {
            Operand::Reg($name) => with_sources!($linker, [register $name $(, $($rest)*)?], $body),
            Operand::Constant(at) => {
                let $name = $linker.constants[at as usize];
                with_sources!($linker, [$($($rest)*)?], $body)
            }
        }
    };
}
pub(super) use with_sources;

/// The most registers that any instruction of a generator function saves.
pub(super) fn most_saved(function: &Function, generator: Reg) -> u16 {
    let saved = function.code.iter().filter_map(|instr| match instr {
        Instr::Yield { dst, .. } | Instr::YieldFrom { dst, .. } => Some(dst.0),
        _ => None,
    });
    saved.fold(generator.0 + 1, u16::max)
}

impl Linker<'_> {
    pub(super) fn emit_sized(&mut self, op: impl Sizable, size: Option<u16>) {
        by_size!(size.filter(|_| !self.vm.is_plain), op, self.emit(op));
    }

    pub(super) fn read(&mut self, purpose: Purpose, dst: Reg, object: Reg, name: Name) {
        let (name, misses) = (self.symbol(name), Misses::default());
        with_sources!(self, [receiver object], {
            self.emit(Cached(Read { name, misses, purpose, dst, object }, NamedSlot::NOWHERE));
        });
    }

    pub(super) fn part(&mut self, purpose: Purpose, dst: Reg, object: Reg, key: Operand) {
        match key {
            Operand::Constant(at)
                if let Constant::String(name) = self.program.constants[at as usize] =>
            {
                self.read(purpose, dst, object, name);
            }
            _ => with_sources!(
                self,
                [key],
                self.emit(pattern::GetPart { purpose, dst, object, key })
            ),
        }
    }

    pub(super) fn jump_if_no_member(&mut self, object: Reg, name: Name) -> Outcome<()> {
        let (to, symbol, name) = (Ip::halt(), self.symbol(name), self.program.name(name));
        if self.vm.is_map_member(symbol) || self.vm.is_map_method(symbol) {
            self.emit(branch::JumpIfNil { to, src: object });
        } else {
            let key = *self.constants.push_mut(self.vm.heap.text(name)?.into());
            self.emit(pattern::JumpIfNoKey { to, object, key });
        }
        Ok(())
    }

    pub(super) fn calculate(&mut self, op: Arithmetic, dst: Reg, a: Operand, b: Operand) {
        if let (Arithmetic::Remainder, Operand::Reg(a)) = (op, a)
            && let Some(divisor) = self.constant(b).and_then(arithmetic::Divisor::of)
        {
            return with_sources!(self, [register a], self.emit(arithmetic::RemainderBy { divisor, dst, a }));
        }
        macro_rules! by_operator {
            ($($name:ident),*) => {
                match op {$(
                    Arithmetic::$name => self.calculate_by(arithmetic::$name, dst, a, b),
                )*}
            };
        }
        by_operator!(
            Add, Subtract, Multiply, Divide, Remainder, Power, BitAnd, BitOr, BitXor, ShiftLeft,
            ShiftRight
        );
    }

    fn calculate_by<O: arithmetic::Operator>(&mut self, _op: O, dst: Reg, a: Operand, b: Operand) {
        if O::IS_INTEGRAL {
            with_sources!(self, [a, whole b], self.emit(arithmetic::Calculate { _op, dst, a, b }));
        } else {
            with_sources!(self, [a, b], self.emit(arithmetic::Calculate { _op, dst, a, b }));
        }
    }

    /// The constant that an op may be specialised for.
    fn constant(&self, operand: Operand) -> Option<Value> {
        match operand {
            Operand::Constant(at) if !self.vm.is_plain => Some(self.constants[at as usize]),
            _ => None,
        }
    }

    pub(super) fn comparison(&mut self, question: Question, a: Reg, b: Operand, answer: Answer) {
        let (op, constant) = (question.op, self.constant(b));
        let is_zero = constant.is_some_and(|constant| constant.as_float() == 0.0);
        let has_one_form = constant.is_some_and(|it| it != Value::NAN && !it.is(Kind::LongText));
        let operands = (question, a, b, answer);
        match if answer == Answer::JumpWhen(false) { op.opposite() } else { op } {
            Relation::Less => self.compare_by(branch::Less, operands),
            Relation::LessEqual => self.compare_by(branch::LessEqual, operands),
            Relation::Greater => self.compare_by(branch::Greater, operands),
            Relation::GreaterEqual => self.compare_by(branch::GreaterEqual, operands),
            Relation::Equal if is_zero => self.compare_by(branch::Zero, operands),
            Relation::Equal if has_one_form => self.compare_by(branch::Same, operands),
            Relation::Equal => self.compare_by(branch::Equality::<true>, operands),
            Relation::NotEqual if is_zero => self.compare_by(branch::NotZero, operands),
            Relation::NotEqual if has_one_form => self.compare_by(branch::NotSame, operands),
            Relation::NotEqual => self.compare_by(branch::Equality::<false>, operands),
        }
    }

    fn compare_by(
        &mut self,
        _test: impl branch::Test,
        (question, a, b, answer): (Question, Reg, Operand, Answer),
    ) {
        let (to, Question { op, is_mirrored }) = (Ip::halt(), question);
        let may_equal_bigint = self.constant(b).is_none_or(|it| it.as_number().is_some());
        let may_be_overloaded = op.is_equality() && (!is_mirrored || may_equal_bigint);
        with_sources!(self, [register a, b], match answer {
            Answer::Store(dst) => {
                let quick = branch::Compare { _test, question, dst, a, b };
                let careful = CompareAny(branch::Compare { _test: branch::Equality, question, dst, a, b });
                if may_be_overloaded { self.emit_equality(is_mirrored, quick, careful) } else { self.emit(quick) }
            }
            Answer::JumpWhen(when) => {
                let quick = branch::Branch { to, _test, question, when, a, b };
                let careful = BranchAny(branch::Branch { to, _test: branch::Equality, question, when, a, b });
                if may_be_overloaded { self.emit_equality(is_mirrored, quick, careful) } else { self.emit(quick) }
            }
        });
    }
}

/// What becomes of a comparison's result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Answer {
    Store(Reg),
    JumpWhen(bool),
}
