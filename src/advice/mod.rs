//! From what was seen to the cure. A run, `check`, the REPL and the language server all ask here,
//! so each knows what the others do.
//!
//! - [`habits`] names what the grammar refuses: mostly the syntax of other languages.
//! - [`warnings`](mod@warnings) finds what is legal, but probably not what was meant.
//! - [`faults`] explains a runtime error, from what the VM saw and from the source.
//!
//! The last two put their questions to the [model](crate::model), and share [`names`], on names that
//! are not defined, and [`foreign`], the table of other languages' names.

mod cure;
mod faults;
mod foreign;
mod habits;
mod names;
mod report;
mod warnings;

use std::path::PathBuf;
use std::rc::Rc;

use crate::model::File;
use crate::source::Source;
use crate::syntax::{self, Dialect, Parsed};
pub(crate) use report::report;
pub(crate) use warnings::{likely_bugs, warnings};

/// [`syntax::parse`], with a name for each mistake that has one.
pub(crate) fn parse(source: &Source, dialect: &Dialect) -> Parsed {
    let mut parsed = syntax::parse(source, dialect, habits::near);
    habits::merge(source, &mut parsed.errors);
    parsed
}

/// The file for a model.
pub(crate) fn file(path: PathBuf, source: Source, dialect: &Dialect) -> Rc<File> {
    let parsed = parse(&source, dialect);
    File::new(path, source, parsed)
}
