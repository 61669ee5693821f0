//! The bytecode as a listing.

use crate::bytecode::{Duty, Instr, Program, Site};
use crate::diagnostic::Diagnostic;
use crate::driver::Dialect;
use crate::engine::compile::Request;
use crate::optimise::{Exposure, Passes};
use crate::source::{Source, Span};

/// One function's bytecode, for a viewer that ties it to the source.
pub struct Listing {
    /// Where it is among its program's functions.
    pub index: usize,
    /// Such as `fib` or `Circle.area`.
    pub title: String,
    /// Where it is declared.
    pub line: usize,
    /// Its sizes, its captures and its tables, as lines.
    pub notes: String,
    /// Its name and its parameters.
    pub signature: Span,
    /// In order.
    pub instructions: Vec<ListedInstruction>,
}

/// A row of a [`Listing`].
pub struct ListedInstruction {
    /// Such as `Add r3, r1, 1`.
    pub text: String,
    /// What it does, in words.
    pub sentence: String,
    /// The code that it came from.
    pub span: Span,
}

/// The key to a listing: an example of each kind of operand, and what it means.
pub fn notation() -> impl Iterator<Item = (&'static str, &'static str)> {
    crate::bytecode::notation()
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
    let titles = titles(program);
    let listed = |(instr, site)| ListedInstruction {
        text: program.describe(instr),
        sentence: program.sentence(instr),
        span: extent(site),
    };
    let listing = |index: usize| {
        let function = &program.functions[index];
        Listing {
            index,
            title: titles[index].clone(),
            line: program.source.line_of(function.signature.start()),
            notes: program.heading(function) + &program.tables(function),
            signature: function.signature,
            instructions: function.code.iter().zip(&function.sites).map(listed).collect(),
        }
    };
    program.in_source_order().map(listing).collect()
}

/// Each function's name, with its class's if it is a method.
pub(super) fn titles(program: &Program) -> Vec<String> {
    let name = |function| program.function_name(function).unwrap_or("<script>").to_owned();
    let mut titles: Vec<_> = program.functions.iter().map(name).collect();
    let mut class = "";
    for instr in program.functions.iter().flat_map(|function| &function.code) {
        match *instr {
            // Its methods follow at once.
            Instr::Class { name, .. } => class = program.name(name),
            Instr::Method { duty, function, .. } => {
                let title = &mut titles[function as usize];
                *title = format!("{class}.{title}{}", if duty == Duty::Setter { "=" } else { "" });
            }
            _ => {}
        }
    }
    titles
}

/// An operator with its operands.
pub(super) fn extent(&Site { span, left, right }: &Site) -> Span {
    [left, right].into_iter().filter(|operand| !operand.is_empty()).fold(span, Span::to)
}
