//! Whole inputs, put together from the lines of a terminal or a pipe.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;

use coho::diagnostic::Diagnostic;
use coho::tooling::{Draft, PipedLine, Session, files};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::commands;
use super::helper::Helper;
use super::history::History;
use crate::exit::{Exit, Outcome};
use crate::options::Options;
use crate::output::print;
use crate::report::{fail, report};

const MOST_REMEMBERED: usize = 1000;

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
        if !io::stdin().is_terminal() {
            return Ok(Reader { session: session.clone(), terminal: None, options });
        }
        let is_coloured = options.color.is_used_on(&io::stdout());
        let mut editor = Config::builder()
            .completion_type(CompletionType::List)
            .color_mode(if is_coloured { ColorMode::Forced } else { ColorMode::Disabled })
            .max_history_size(MOST_REMEMBERED)
            .and_then(|config| Editor::with_config(config.build()))
            .map_err(|error| unreadable(&io::Error::other(error), options))?;
        editor.set_helper(Some(Helper::new(session.clone())));
        print(&format!(
            "Coho {}. Type :help for help, and Ctrl-D to leave.\n",
            env!("CARGO_PKG_VERSION")
        ))?;
        let history = History::load(editor.history_mut());
        Ok(Reader { session: session.clone(), terminal: Some((editor, history)), options })
    }

    /// The next input, which is empty if it was dropped. One that the end cuts short is given as
    /// it is, to have its error reported.
    pub fn input(&mut self) -> Outcome<Option<String>> {
        let (mut input, mut draft) = (String::new(), self.session.borrow().draft());
        let mut not_text = None;
        loop {
            let line = match self.line(&input)? {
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

    /// The line that goes on from `earlier`.
    fn line(&mut self, earlier: &str) -> Outcome<Line> {
        let Some((editor, _)) = &mut self.terminal else { return self.piped_line() };
        if let Some(helper) = editor.helper_mut() {
            earlier.clone_into(&mut helper.earlier);
        }
        match editor.readline(if earlier.is_empty() { ">>> " } else { "... " }) {
            Ok(line) => Ok(Line::Text(line)),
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

fn unreadable(error: &io::Error, options: &Options) -> Exit {
    fail(&files::failure("read", "<stdin>", error), Exit::INPUT_OUTPUT, options)
}
