//! Whole inputs, put together from the lines of a terminal or a pipe.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor, ExternalPrinter};

use super::commands;
use super::helper::{Helper, INDENT};
use super::history::History;
use crate::console::exit::{Exit, Outcome};
use crate::console::options::Options;
use crate::console::output::print;
use crate::console::report::{fail, report};
use crate::diagnostic::Diagnostic;
use crate::repl::session::{Draft, PipedLine, Session};

const BANNER: &str =
    concat!("Coho ", env!("CARGO_PKG_VERSION"), ". Type :help for help, and Ctrl-D to leave.\n");
const MOST_REMEMBERED: usize = 1000;
const DEEPEST_INDENT: usize = 20;

pub struct Reader<'a> {
    session: Rc<RefCell<Session>>,
    /// None for a pipe, which gets no prompts and leaves no history.
    terminal: Option<(Editor<Helper, FileHistory>, History)>,
    options: &'a Options,
}

enum Line {
    Text(String),
    /// It still tells where its input ends, but none of that is to be run.
    Garbled(String, Diagnostic),
    /// The input so far is to be forgotten.
    Cancelled,
    End,
}

impl<'a> Reader<'a> {
    pub fn new(session: &Rc<RefCell<Session>>, options: &'a Options) -> Outcome<Reader<'a>> {
        let editor = if io::stdin().is_terminal() { editor(options)? } else { None };
        let terminal = editor.map(|mut editor| {
            editor.set_helper(Some(Helper::new(
                session.clone(),
                options.color.is_used_on(&io::stdin()),
            )));
            let history = History::load(editor.history_mut());
            (editor, history)
        });
        Ok(Reader { session: session.clone(), terminal, options })
    }

    /// The next input, which is empty if it was dropped. One that the end cuts short is given as
    /// it is, to have its error reported.
    pub fn input(&mut self) -> Outcome<Option<String>> {
        let (mut input, mut draft) = (String::new(), self.session.borrow().draft());
        let mut not_text = None;
        loop {
            let line = match self.line(&input, draft.depth())? {
                Line::Text(line) => line,
                Line::Garbled(line, error) => {
                    not_text.get_or_insert(error);
                    line
                }
                Line::Cancelled => return Ok(Some(String::new())),
                Line::End if input.pop().is_none() => return Ok(None),
                Line::End => break,
            };
            let code = if input.is_empty() { commands::code_in(&line) } else { Some(&*line) };
            draft.add(code.unwrap_or_default());
            input += &line;
            if !draft.is_unfinished() || self.gives_up(&line, &draft) {
                break;
            }
            input.push('\n');
        }
        if let Some(error) = not_text {
            report(&[error], self.options);
            input.clear();
        }
        if let Some((editor, history)) = &mut self.terminal
            && let Err(warning) = history.add(editor.history_mut(), &input)
        {
            report(&[warning], self.options);
        }
        Ok(Some(input))
    }

    /// A person asks to see a mistake with a blank line. In piped code, one means nothing.
    fn gives_up(&self, line: &str, draft: &Draft) -> bool {
        self.terminal.is_some() && line.trim().is_empty() && draft.is_hopeless()
    }

    /// The line that goes on from `earlier`, inside `depth` blocks.
    fn line(&mut self, earlier: &str, depth: usize) -> Outcome<Line> {
        let Some((editor, _)) = &mut self.terminal else { return self.piped_line() };
        let indent = INDENT.repeat(depth.min(DEEPEST_INDENT));
        if let Some(helper) = editor.helper_mut() {
            (helper.earlier, helper.indent) = (earlier.to_owned(), indent.clone());
        }
        let prompt = if earlier.is_empty() { ">>> " } else { "... " };
        match editor.readline_with_initial(prompt, (&indent, "")) {
            Ok(line) => {
                Ok(Line::Text(editor.helper().map_or(&*line, |it| it.outdented(&line)).into()))
            }
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                unreadable(&io::Error::other("what was typed is not UTF-8"), self.options);
                Ok(Line::Cancelled)
            }
            Err(error) => Err(unreadable(&io::Error::other(error), self.options)),
        }
    }

    fn piped_line(&self) -> Outcome<Line> {
        let line = self.session.borrow_mut().piped_line();
        match line.map_err(|error| unreadable(&error, self.options))? {
            PipedLine::Text(line) => Ok(Line::Text(line)),
            PipedLine::Garbled(line, error) => Ok(Line::Garbled(line, error)),
            PipedLine::Binary(error) => Err(fail(&error, Exit::COMPILE_ERROR, self.options)),
            PipedLine::End => Ok(Line::End),
        }
    }
}

/// A line editor that has shown the banner, unless its prompts could only go among redirected output.
fn editor(options: &Options) -> Outcome<Option<Editor<Helper, FileHistory>>> {
    let failed = |error| unreadable(&io::Error::other(error), options);
    let is_redirected = !io::stdout().is_terminal();
    let mut editor = Config::builder()
        .behavior(if is_redirected { Behavior::PreferTerm } else { Behavior::Stdio })
        .completion_type(CompletionType::List)
        // The helper decides on colour, since it also draws a closing bracket in its place.
        .color_mode(ColorMode::Forced)
        .max_history_size(MOST_REMEMBERED)
        .and_then(|config| Editor::with_config(config.build()))
        .map_err(failed)?;
    // An editor that has no screen to draw on prompts on standard output.
    match editor.create_external_printer() {
        Ok(mut screen) => screen.print(BANNER.to_owned()).map_err(failed)?,
        Err(_) if is_redirected => return Ok(None),
        Err(_) => print(BANNER)?,
    }
    Ok(Some(editor))
}

fn unreadable(error: &io::Error, options: &Options) -> Exit {
    fail(&Diagnostic::file_error("read", "<stdin>", error), Exit::INPUT_OUTPUT, options)
}
