//! Colours, Tab and indentation, for the line editor.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;

use super::commands::{self, COMMANDS, Command, Takes};
use crate::ide::{Category, Sort};
use crate::repl::Session;

pub const INDENT: &str = "  ";

pub struct Helper {
    session: Rc<RefCell<Session>>,
    /// The input's lines before the one being edited, which may have left a string open.
    pub earlier: String,
    /// The indentation that the line started with.
    pub indent: String,
    is_coloured: bool,
    /// Whether the line is being drawn for the last time.
    is_entered: Cell<bool>,
}

impl Helper {
    pub fn new(session: Rc<RefCell<Session>>, is_coloured: bool) -> Helper {
        let (earlier, indent, is_entered) = Default::default();
        Helper { session, earlier, indent, is_coloured, is_entered }
    }

    /// `line` a step further out, if a closing bracket was typed straight after its indentation.
    pub fn outdented<'l>(&self, line: &'l str) -> &'l str {
        let closes =
            line.strip_prefix(&self.indent).is_some_and(|it| it.starts_with(['}', ']', ')']));
        line.strip_prefix(INDENT).filter(|_| closes).unwrap_or(line)
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let line = if self.is_entered.take() { self.outdented(line) } else { line };
        if !self.is_coloured {
            return line.into();
        }
        let input = [&self.earlier, line].concat();
        let Some(code) = commands::code_in(&input) else { return line.into() };
        let code_start = input.len() - code.len();
        let (mut shown, mut copied) = (String::new(), self.earlier.len());
        for piece in self.session.borrow().highlights(code) {
            let (start, end) = (code_start + piece.span.start(), code_start + piece.span.end());
            if let Some(colour) = colour(piece.category).filter(|_| start >= copied) {
                shown.extend([&input[copied..start], colour, &input[start..end], "\x1b[0m"]);
                copied = end;
            }
        }
        (shown + &input[copied..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        kind != CmdKind::MoveCursor
    }
}

fn colour(category: Category) -> Option<&'static str> {
    match category {
        Category::Comment => Some("\x1b[2m"),
        Category::String => Some("\x1b[32m"),
        Category::Number => Some("\x1b[33m"),
        Category::Word(Sort::Keyword) => Some("\x1b[35m"),
        Category::Word(Sort::Operator) => Some("\x1b[36m"),
        Category::Word(_) => None,
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let input = [&self.earlier, &line[..cursor]].concat();
        let command = commands::split(&input).or((input == ":").then_some(("", "")));
        let (typed, names) = match command {
            _ if line[..cursor].trim().is_empty() => (0, vec![INDENT.to_owned()]),
            Some((word, "")) => {
                let names = COMMANDS.iter().map(|it| it.name).filter(|name| name.starts_with(word));
                (word.len(), names.map(String::from).collect())
            }
            Some((word, _)) if Command::named(word).is_some_and(|it| it.takes == Takes::File) => {
                let (start, mut files) = FilenameCompleter::new().complete_path(line, cursor)?;
                files.retain(|file| !file.display.starts_with('.'));
                return Ok((start, files));
            }
            Some((word, name))
                if Command::named(word).is_some_and(|it| it.takes == Takes::Name) =>
            {
                self.session.borrow_mut().completions(name)
            }
            _ => match commands::code_in(&input) {
                Some(code) => self.session.borrow_mut().completions(code),
                None => (0, Vec::new()),
            },
        };
        let pairs = names.into_iter().map(|name| Pair { display: name.clone(), replacement: name });
        Ok((cursor - typed, pairs.collect()))
    }
}

impl Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {}

impl rustyline::Helper for Helper {}
