//! The cure for an operation that fails, from what was seen of its values and from the source. It is
//! all the same here whether a run saw those values, or the model foresaw them.
//!
//! Each kind of fault has a list of explanations, the most telling first. One that is not sure of
//! its facts gives nothing, and with no good guess there is no advice.

mod calls;
mod indexing;
mod library;
mod members;
mod operands;
mod origin;
mod patterns;

pub(super) use origin::without_result;

use super::cure::Cure;
use super::names;
use crate::bytecode::Site;
use crate::model::Program;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::vm::{Observed, Seen};
pub(super) use library::{ADD_RETURN, path_for_text};

/// Where a program has failed, or must fail.
pub(super) struct Failure<'a> {
    pub program: &'a Program<'a>,
    pub site: Site,
    /// The calls that led there, the innermost first, as far as they are in the same file.
    pub callers: Vec<Span>,
    /// The members, keys or globals that there were.
    pub candidates: Vec<&'a str>,
}

impl Failure<'_> {
    pub fn cure(&self, code: &str, seen: &Seen) -> Option<Cure> {
        match seen {
            Seen::Nothing => self.library_call(code),
            Seen::Unmatched(value) => self.unmatched(value),
            Seen::Operands(left, right) => self.operands(left, right),
            Seen::Operand(value) => self.operand(value),
            Seen::UndefinedVariable => self.undefined_variable(),
            Seen::NoProperty { object, name, asked } => self.no_property(object, name, *asked),
            Seen::NotCallable(callee) => self.not_callable(callee),
            Seen::WrongCount { callee, given, most } => self.wrong_count(callee, *given, *most),
            Seen::BadArgument { position, wanted, given } => {
                self.bad_argument(*position, wanted, given)
            }
            Seen::NotIndexable { object, is_write } => self.not_indexable(object, *is_write),
            Seen::BadIndex { object, length, index } => self.bad_index(object, *length, index),
            Seen::MissingKey(key) => self.missing_key(key),
            Seen::NotIterable(value) => self.not_iterable(value),
            Seen::Unfit(value) => self.unfit(value),
            Seen::MissingPart(key) => self.missing_part(key),
            Seen::TestedAgainst(value) => self.tested_against(value),
            Seen::Overflow => self.overflow(),
        }
    }

    fn left(&self) -> Option<ExprId> {
        self.program.expr_at(self.site.left)
    }

    fn right(&self) -> Option<ExprId> {
        self.program.expr_at(self.site.right)
    }

    /// Where the value of `expr` came from, as far as the source shows.
    pub fn origin(&self, expr: ExprId, value: &Observed) -> Cure {
        origin::trace(self.program, &self.callers, expr, value)
    }

    fn undefined_variable(&self) -> Option<Cure> {
        let expr = self.left()?;
        let ExprKind::Variable(name) = self.program.ast[expr].kind else { return None };
        names::too_early(self.program, name)
            .or_else(|| Some(names::search(self.program, expr, name, &self.candidates)?.0))
    }
}
