//! `coho repl`, which is also what `coho` does on a terminal.

mod commands;
mod helper;
mod history;
mod reader;
mod screen;
#[cfg(unix)]
mod stdin;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use super::session::Session;
use crate::console::engine::{engine, report_error};
use crate::console::exit::Outcome;
use crate::console::options::Options;
use crate::console::output::print;
use crate::console::report::report;
use crate::diagnostic::Diagnostic;
use crate::{Error, ErrorKind, Interrupter};
use reader::Reader;
use screen::Screen;

struct Repl<'a> {
    /// Shared with the line editor, which colours and completes by it.
    session: Rc<RefCell<Session>>,
    interrupter: Interrupter,
    screen: Screen,
    options: &'a Options,
}

/// Runs input after input until the last, `:quit` or `exit()`. No error of an input ends it.
pub fn repl(options: &Options) -> Outcome {
    let (mut engine, screen) = (engine(options), Screen::default());
    if io::stdout().is_terminal() {
        engine.set_output(screen.clone());
    }
    #[cfg(unix)]
    if !options.sandbox {
        engine.set_input(io::BufReader::new(stdin::PolledStdin::new(&screen)));
    }
    let (interrupter, on_signal) = (engine.interrupter(), engine.interrupter());
    if let Err(error) = ctrlc::set_handler(move || on_signal.interrupt()) {
        report(&[Diagnostic::warning(format!("Ctrl-C will end the REPL: {error}."))], options);
    }
    let session = Rc::new(RefCell::new(Session::new(engine)));
    let mut reader = Reader::new(&session, options)?;
    let repl = Repl { session, interrupter, screen, options };
    loop {
        match reader.input()? {
            Some(input) if input.trim().is_empty() => {}
            Some(input) => repl.obey(&input)?,
            None => return Ok(()),
        }
    }
}

impl Repl<'_> {
    /// Does `task` under the time limit, and shows its value or its error.
    fn evaluate(
        &self,
        task: impl FnOnce(&mut Session) -> Result<Option<String>, Error>,
    ) -> Outcome {
        // A Ctrl-C that came too late for the input before is not meant for this one.
        self.interrupter.cancel();
        let (done, is_done) = mpsc::channel::<()>();
        let watch = self.options.timeout.map(|timeout| {
            let interrupter = self.interrupter.clone();
            thread::spawn(move || {
                let is_late = is_done.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout);
                is_late.then(|| interrupter.interrupt()).map(|()| timeout)
            })
        });
        let outcome = task(&mut self.session.borrow_mut());
        drop(done);
        let timeout = watch.and_then(|watch| watch.join().ok().flatten());

        let kind = outcome.as_ref().err().map(Error::kind);
        // The terminal has echoed a `^C`.
        self.screen.end_line(kind == Some(ErrorKind::Interrupted) && timeout.is_none())?;
        match outcome {
            Ok(value) => value.map_or(Ok(()), |value| print(&(value + "\n"))),
            Err(error) => {
                let exit = report_error(&error, &Options { timeout, ..self.options.clone() });
                let is_final = matches!(error.kind(), ErrorKind::Exit(_) | ErrorKind::Output(_));
                if is_final { Err(exit) } else { Ok(()) }
            }
        }
    }
}
