//! The bytecode as a listing.

use crate::bytecode::{Program, Site};
use crate::diagnostic::Diagnostic;
use crate::driver::Dialect;
use crate::engine::compile::Request;
use crate::optimise::{Exposure, Passes};
use crate::source::{Source, Span};

/// One function's bytecode, for a viewer that ties it to the source.
pub struct Listing {
    /// Where it is among its program's functions.
    pub index: usize,
    /// Such as `<fn fib>`.
    pub title: String,
    /// Its sizes, its captures and its tables, as lines.
    pub notes: String,
    /// Its name and its parameters.
    pub signature: Span,
    /// Each as text, with the code that it came from.
    pub instructions: Vec<(String, Span)>,
}

/// The bytecode of a whole program, without that of its imports.
pub fn bytecode(
    source: &Source,
    dialect: &Dialect,
    may_import: bool,
    optimises: bool,
) -> Result<String, Vec<Diagnostic>> {
    let request = Request {
        source,
        dialect: &dialect.0,
        exposure: Exposure::Closed,
        may_import,
        passes: Passes::all_if(optimises),
    };
    Ok(request.compile()?.program.disassemble())
}

/// The same for a valid program that imports nothing, with only the passes that are wanted.
pub fn bytecode_after(source: &Source, is_wanted: impl Fn(&str) -> bool) -> String {
    let (dialect, passes) = (&Dialect::of_file(false).0, Passes::those_named(is_wanted));
    let request =
        Request { source, dialect, exposure: Exposure::Closed, may_import: false, passes };
    request.compile().expect("the program is valid").program.disassemble()
}

/// The functions of a program that imports nothing, or its errors.
pub fn listings(
    source: &Source,
    dialect: &Dialect,
    optimises: bool,
) -> Result<Vec<Listing>, Vec<Diagnostic>> {
    let (dialect, exposure) = (&dialect.0, Exposure::Closed);
    let request =
        Request { source, dialect, exposure, may_import: false, passes: Passes::all_if(optimises) };
    Ok(listings_of(&request.compile()?.program))
}

pub(super) fn listings_of(program: &Program) -> Vec<Listing> {
    let listing = |index: usize| {
        let function = &program.functions[index];
        let instructions = function.code.iter().zip(&function.sites);
        Listing {
            index,
            title: program.title(function),
            notes: program.heading(function) + &program.tables(function),
            signature: function.signature,
            instructions: instructions
                .map(|(it, site)| (program.describe(it), extent(site)))
                .collect(),
        }
    };
    program.in_source_order().map(listing).collect()
}

/// An operator with its operands.
pub(super) fn extent(&Site { span, left, right }: &Site) -> Span {
    [left, right].into_iter().filter(|operand| !operand.is_empty()).fold(span, Span::to)
}
