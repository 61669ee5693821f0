//! The front end: text to an abstract syntax tree, with every syntax error.
//!
//! 1. `lexer` is the scanner. It makes all the tokens before parsing starts.
//! 2. `brackets` matches each bracket with its partner. So the parser knows at a `(` whether an
//!    arrow function starts there, and never backtracks.
//! 3. `grammar` is recursive descent, written as parser combinators. Expressions go to a Pratt
//!    parser, which is also known as precedence climbing. Its table is in `operators`: a program's
//!    declared operators are added to it, and those that the program never mentions are left out.
//! 4. `build` adds the nodes to the `ast`.
//!
//! The parser's error type carries nothing, so a valid program pays nothing for good errors. When a
//! parse fails, `recovery` repairs the tokens and parses again, so the later passes still get a
//! tree.

pub(crate) mod ast;
mod brackets;
mod build;
mod grammar;
pub(crate) mod lexer;
mod misuse;
pub(crate) mod operators;
pub(crate) mod outline;
pub(crate) mod recovery;
pub(crate) mod token;
pub(crate) mod traced;

use crate::diagnostic::{Diagnostic, code};
use crate::pratt::State;
use crate::source::{Source, Span};
use ast::{Ast, StmtKind};
use build::Lox;
use lexer::Lexed;
use operators::{Declared, Occurring};
use recovery::Habits;
pub(crate) use recovery::unknown_character;
use token::{Kind, Token};

/// Spans are 32 bits wide, and so are the ids of the nodes made from a text.
const LONGEST_TEXT: usize = 1 << 30;

/// Which Lox a text is written in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dialect {
    /// Book Lox only.
    pub strict: bool,
    /// Whether the text may end in an expression with no `;`, which is then its value.
    pub allows_result: bool,
    /// The operators declared so far.
    pub operators: Vec<Declared>,
    /// The soft keywords that have been declared as names so far.
    pub names: Vec<Kind>,
}

pub(crate) struct Parsed {
    pub ast: Ast,
    /// In source order.
    pub errors: Vec<Diagnostic>,
    /// Where the tree is a guess. Later passes report nothing there.
    pub doubtful: Vec<Span>,
    /// The dialect with what this text declares.
    pub dialect: Dialect,
}

pub(crate) fn parse(source: &Source, dialect: &Dialect, habits: Habits) -> Parsed {
    if source.text().len() > LONGEST_TEXT {
        let error = Diagnostic::error(format!("{} is longer than 1 GiB.", source.name()))
            .with_code(code::PROGRAM_TOO_LARGE);
        return Parsed { errors: vec![error], ..parse(&Source::new("", ""), dialect, habits) };
    }
    let mut parsed = parse_as(source, dialect, habits);
    if dialect.strict && !parsed.errors.is_empty() {
        let superset = Dialect { strict: false, ..dialect.clone() };
        let (errors, tokens) =
            (parse_as(source, &superset, habits).errors, lexer::lex(source, &superset).tokens);
        recovery::blame_strictness(source, &mut parsed.errors, &errors, &tokens);
    } else if !parsed.errors.is_empty() && !parsed.dialect.names.is_empty() {
        let tokens = lexer::lex(source, dialect).tokens;
        recovery::blame_demotion(source, &mut parsed.errors, &tokens, &parsed.dialect.names);
    }
    parsed
}

/// The index of the first token that the grammar refuses, or their number if it wants more.
/// Nothing is repaired, so a mistake costs no time.
pub(crate) fn first_refused(source: &Source, lexed: &Lexed) -> Option<usize> {
    run_without_recovery(source, lexed).failure.map(|failure| failure.at)
}

fn parse_as(source: &Source, dialect: &Dialect, habits: Habits) -> Parsed {
    let lexed = lexer::lex(source, dialect);
    let state = run_without_recovery(source, &lexed);
    match state.failure {
        Some(first) => recovery::recover(source, lexed, first, habits),
        None => {
            let mut errors = lexed.errors;
            errors.extend(state.reports);
            errors.sort_by_cached_key(|error| error.span().start());
            let ast = state.language.ast;
            Parsed { ast, errors, doubtful: lexed.guessed, dialect: lexed.dialect }
        }
    }
}

fn run_without_recovery(source: &Source, lexed: &Lexed) -> State<Lox> {
    let mut state = State::new(Lox::default(), source);
    state.recover_before = 0;
    run(&mut state, &lexed.dialect, &lexed.tokens);
    state
}

/// Runs the grammar over `tokens`, leaving the tree or a failure in `state`.
fn run(state: &mut State<Lox>, dialect: &Dialect, tokens: &[Token]) {
    let grammar = grammar::program(dialect, Occurring::among(tokens));
    let top_level = state.run(&grammar, tokens).unwrap_or_default();
    let ast = &mut state.ast;
    ast.top_level = top_level;
    let lacks_semicolon = tokens.last().is_some_and(|last| last.kind != Kind::Semicolon);
    let last = ast.items(top_level).next_back().map(|last| ast[last].kind);
    if let Some(StmtKind::Expr(result)) = last.filter(|_| lacks_semicolon && dialect.allows_result)
    {
        ast.result = Some(result);
    }
}

/// Runs `pass` with enough native stack for a part of the tree that is not
/// [deep](ast::Expr::is_deep), whatever the thread was given.
pub(crate) fn with_stack<T>(pass: impl FnOnce() -> T) -> T {
    crate::native_stack::off_fiber(256 << 10, 4 << 20, pass)
}
