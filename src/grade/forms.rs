//! What the book's interpreters print before they can run a program: tokens, and a syntax tree.

use crate::advice;
use crate::diagnostic::Diagnostic;
use crate::driver::Dialect;
use crate::source::Source;
use crate::syntax::Parsed;
use crate::syntax::lexer::{book_tokens, number_value};
use crate::syntax::outline::{Shape, outline_with_groups, s_expressions};
use crate::syntax::token::Kind;
use crate::testing::{Expectations, Expected, Flavor};

/// The book's types of token. clox prints a type as its place in this list.
const TYPES: &str = "LEFT_PAREN RIGHT_PAREN LEFT_BRACE RIGHT_BRACE COMMA DOT MINUS PLUS SEMICOLON \
    SLASH STAR BANG BANG_EQUAL EQUAL EQUAL_EQUAL GREATER GREATER_EQUAL LESS LESS_EQUAL IDENTIFIER \
    STRING NUMBER AND CLASS ELSE FALSE FOR FUN IF NIL OR PRINT RETURN SUPER THIS TRUE VAR WHILE \
    ERROR EOF";

/// What the scanner of chapter 4 or of chapter 16 prints.
pub fn tokens(source: &Source, flavor: Flavor) -> Expectations {
    let (mut printed, mut last_line) = (Expectations::default(), 0);
    let mut add = |kind: &str, text: &str, literal: &str, line: usize| {
        let expected = |text: &str| Expected { text: text.to_owned(), line: Some(line) };
        let shown = match flavor {
            Flavor::Java if kind == "ERROR" => {
                let error = expected(&format!("[line {line}] Error: {text}"));
                return printed.compile_errors.push((error, None));
            }
            Flavor::Java => format!("{kind} {text} {literal}"),
            Flavor::C => {
                let is_same_line = std::mem::replace(&mut last_line, line) == line;
                let margin = if is_same_line { "|".to_owned() } else { line.to_string() };
                let number = TYPES.split(' ').position(|it| it == kind).unwrap_or_default();
                format!("{margin:>4} {number:>2} '{text}'")
            }
        };
        printed.output.extend(shown.split('\n').map(expected));
    };
    // The book gives a token the line on which it ends.
    let (mut offset, mut line) = (0, 1);
    let mut line_at = |end: usize| {
        line += source.text()[std::mem::replace(&mut offset, end)..end].matches('\n').count();
        line
    };
    for token in book_tokens(source.text()) {
        let (text, line) = (source.slice(token.span), line_at(token.span.end()));
        match token.kind {
            Kind::Quote => add("ERROR", "Unterminated string.", "", line),
            Kind::Unknown => {
                let units =
                    if flavor == Flavor::C { text.len() } else { text.encode_utf16().count() };
                (0..units).for_each(|_| add("ERROR", "Unexpected character.", "", line));
            }
            Kind::Name => add("IDENTIFIER", text, "null", line),
            Kind::String => add("STRING", text, &text[1..text.len() - 1], line),
            Kind::Number => add("NUMBER", text, &as_java_prints(number_value(text)), line),
            kind => add(&in_capitals(kind), text, "null", line),
        }
    }
    add("EOF", "", "null", line_at(source.text().len()));
    printed
}

/// `BangEqual` is `BANG_EQUAL`.
fn in_capitals(kind: Kind) -> String {
    let mut name = String::new();
    for letter in format!("{kind:?}").chars() {
        name.extend((letter.is_uppercase() && !name.is_empty()).then_some('_'));
        name.push(letter.to_ascii_uppercase());
    }
    name
}

/// What the parser of chapter 6 prints. Syntax from later chapters looks as it does in `coho ast`.
pub fn tree(source: &Source) -> Result<String, Vec<Diagnostic>> {
    let ast = Dialect::of_snippet(true).parse(source)?.ast;
    let mut nodes = outline_with_groups(source, &ast);
    for node in &mut nodes {
        match node.shape {
            Shape::Number(value) => node.label = as_java_prints(value),
            Shape::String(text) => node.label = text.to_owned(),
            _ => {}
        }
    }
    Ok(s_expressions(&nodes))
}

/// The tree, however broken. In book Lox a file may be one expression, as in the early chapters.
pub(crate) fn parse(source: &Source, Dialect(dialect): &Dialect) -> Parsed {
    let is_one = |parsed: &Parsed| parsed.ast.items(parsed.ast.top_level).count() == 1;
    let expression = dialect.strict.then(|| Dialect::of_snippet(true).parse(source).ok());
    expression.flatten().filter(is_one).unwrap_or_else(|| advice::parse(source, dialect))
}

/// A literal's value by the rules of Java's `Double.toString`: `2.0`, `0.5`, `1.0E7`.
fn as_java_prints(number: f64) -> String {
    let text = match number {
        f64::INFINITY => return "Infinity".to_owned(),
        0.0 | 1e-3..1e7 => number.to_string(),
        _ => format!("{number:E}"),
    };
    let (digits, exponent) = text.split_at(text.find('E').unwrap_or(text.len()));
    format!("{digits}{}{exponent}", if digits.contains('.') { "" } else { ".0" })
}

/// What an interpreter of chapter 6 must print for an expression, unless that has an error.
pub(super) fn expected_tree(expression: &str) -> Option<Expectations> {
    let tree = tree(&Source::new("", expression)).ok()?;
    let output = tree.lines().map(|text| Expected { text: text.to_owned(), line: Some(1) });
    Some(Expectations { output: output.collect(), ..Expectations::default() })
}
