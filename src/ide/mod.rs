//! What an editor asks about programs, answered from the tree and its resolution. Nothing is run,
//! and a text with errors is answered from the parts of it that parsed.
//!
//! Everything here is in byte offsets. The protocol, with its lines and columns, is in `lsp`.

mod completion;
mod escapes;
mod highlight;
mod hover;
mod meaning;
mod name;
mod navigation;
mod problems;
mod rename;
mod shadowed_builtins;
mod symbols;
mod unclosed;
mod workspace;

use std::rc::Rc;

pub(crate) use completion::keywords;
pub(crate) use highlight::lexical;
pub use highlight::{Category, Highlight};
pub use hover::Hover;
use name::Name;
pub use symbols::Symbol;
pub use workspace::{Workspace, identity};

pub use crate::model::File;
use crate::source::Span;

/// A span in some file.
#[derive(Clone)]
pub struct Place {
    /// The file, as it was when the question was asked.
    pub file: Rc<File>,
    /// The bytes in its source.
    pub span: Span,
}

/// What sort of thing a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Variable,
    Parameter,
    Function,
    Class,
    Method,
    Field,
    Module,
    Operator,
    Keyword,
}
