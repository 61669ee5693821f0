//! What the warnings on an operation that must fail have in common: each says what a run would see
//! there, and gets the cure that the run would.

use super::MOST_SEARCHES;
use crate::advice::faults::Failure;
use crate::bytecode::Site;
use crate::diagnostic::Diagnostic;
use crate::model::Program;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::vm::{Observed, Seen};

pub(super) struct Doom {
    pub warning: Diagnostic,
    pub site: Site,
    pub seen: Seen,
    /// What has the names among which a misspelled one may be.
    pub owner: Option<ExprId>,
}

impl Program<'_> {
    /// `culprits` are the operands that are labelled with what they are.
    pub(super) fn doom(
        &self,
        code: &'static str,
        message: &str,
        label: &str,
        site: Site,
        culprits: &[ExprId],
        seen: Seen,
    ) -> Doom {
        let culprits = culprits
            .iter()
            .filter(|&&it| self.ast[it].span != site.span && self.kinds(it).sure().is_some());
        let warning =
            culprits.fold(self.warning(code, message, site.span, label), |warning, &it| {
                warning.at(
                    self.source,
                    self.ast[it].span,
                    format!("this is {}", self.phrase(self.kinds(it))),
                )
            });
        Doom { warning, site, seen, owner: None }
    }

    /// Leaves out those whose error is caught, since that may be meant.
    pub(super) fn with_cures(&self, dooms: impl Iterator<Item = Doom>) -> Vec<Diagnostic> {
        let uncaught = dooms.filter(|doom| !self.region(doom.site.span).is_caught);
        let cured = uncaught.enumerate().map(|(count, Doom { warning, site, seen, owner })| {
            let names =
                owner.filter(|_| count < MOST_SEARCHES).map(|it| self.member_names(self.kinds(it)));
            let candidates = names.iter().flatten().map(String::as_str).collect();
            let failure = Failure { program: self, site, callers: Vec::new(), candidates };
            let cure = (count < MOST_SEARCHES).then(|| failure.cure("", &seen)).flatten();
            cure.unwrap_or_default().add_to(warning, self.source)
        });
        cured.collect()
    }

    /// Where a run's error in that operation would point, and at which operands.
    pub(super) fn site(&self, span: Span, left: ExprId, right: Option<ExprId>) -> Site {
        Site { span, left: self.ast[left].span, right: right.map_or(span, |it| self.ast[it].span) }
    }

    /// As much as is known of what a run would see. A value that may be anything counts as a number.
    pub(super) fn observe(&self, expr: ExprId) -> Observed {
        let kinds = self.kinds(expr);
        let type_name = if kinds.is_unknown() { "number" } else { kinds.types.name() };
        let (text, number) = match self.ast[self.constant_value(expr)].kind {
            ExprKind::String(text) => {
                (Some(self.ast[text].to_owned()), self.ast[text].trim().parse().ok())
            }
            ExprKind::Number(number) => (None, Some(number)),
            // Any number serves the cures, which only ask whether there is one.
            _ => (self.name_of(kinds.which), (type_name == "number").then_some(1.0)),
        };
        Observed { type_name, text, number }
    }
}
