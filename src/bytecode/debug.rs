//! What a debugger must be told of a function. Only unoptimised code has it.

use std::ops::Range;

use super::{Label, Reg};
use crate::source::Span;

#[derive(Default)]
pub(crate) struct DebugInfo {
    /// Where a statement or a turn of a loop starts, in the order of the code.
    pub stops: Vec<(Label, Span)>,
    /// In the order of their declarations.
    pub locals: Vec<NamedRegister>,
    /// The name of each capture. `super` has none.
    pub captures: Vec<Option<Box<str>>>,
}

/// A variable. Under a debugger its register holds a cell, unless it is `this`.
pub(crate) struct NamedRegister {
    pub name: Box<str>,
    pub register: Reg,
    pub scope: Range<Label>,
}

impl DebugInfo {
    pub fn stop_at(&self, at: Label) -> Option<Span> {
        let index = self.stops.binary_search_by_key(&at, |&(label, _)| label).ok()?;
        Some(self.stops[index].1)
    }
}
