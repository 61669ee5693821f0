//! One test of a reader's interpreter.

use std::path::PathBuf;

use super::chapter::Chapter;
use super::needs::needs;
use crate::testing::{Expectations, Flavor};

#[derive(Clone, Default)]
pub struct Case {
    /// The row of the summary that it counts in.
    pub(super) topic: String,
    pub(super) name: String,
    pub(super) source: String,
    pub(super) expectations: Expectations,
    /// The likely cause of a failure, and where the book explains it.
    pub(super) advice: Option<String>,
    /// The file that has the source, if there is one already.
    pub(super) file: Option<PathBuf>,
}

impl Case {
    /// Whether the book's interpreter has all that the case uses, by the end of `chapter`.
    pub(super) fn suits(&self, chapter: Chapter) -> bool {
        chapter.has(needs(&self.source, &self.expectations))
            && (chapter.flavor() == Some(Flavor::C) || !self.expectations.is_for_clox_only())
    }
}
