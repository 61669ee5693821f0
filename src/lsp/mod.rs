//! `coho lsp`: a Language Server Protocol server. It keeps the open documents, converts positions
//! to and from the editor's encoding, and puts each question about the code to `ide`.

mod capabilities;
mod diagnostics;
mod documents;
mod formatting;
mod legend;
mod lines;
mod linked_documents;
mod process;
mod requests;
mod semantic;
mod server;
mod spelling;
mod transport;
mod unicode;
mod uri;

use std::io;
use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::Value;

use crate::console::exit::{Exit, Outcome};
use crate::console::options::Options;
use crate::console::output::{failed, print_error};
use server::{Refusal, Server};
use transport::Incoming;

/// The protocol's code for an end that no `shutdown` announced.
const UNANNOUNCED: Exit = Exit(1);

/// How long an idle server waits before it looks for the editor's process again.
const PATROL: Duration = Duration::from_secs(1);

enum Stage {
    Starting { strict: bool },
    Serving(Box<Server>),
    ShutDown,
}

/// Answers messages one at a time, in order, until `exit`, the end of the input or the end of the
/// editor's process.
pub fn serve(editor: Option<NonZeroU32>, options: &Options) -> Outcome {
    let inbox = transport::listen();
    let mut stage = Stage::Starting { strict: options.strict };
    loop {
        // Diagnostics wait for a lull, so that a burst of keystrokes is checked once.
        let next = match inbox.try_recv() {
            Ok(next) => Ok(next),
            Err(_) => {
                stage.publish().map_err(|error| failed(&error))?;
                inbox.recv_timeout(PATROL)
            }
        };
        let sent = match next {
            Ok(Incoming::Message(Message::Notification(it))) if it.method == "exit" => break,
            Ok(Incoming::Message(message)) => stage.receive(message),
            Ok(Incoming::Invalid { id, code, why }) => transport::reject(&id, code, &why),
            Ok(Incoming::Broken(error)) => {
                print_error(&format!("error: Cannot read the editor's messages: {error}.\n"));
                return Err(Exit::INPUT_OUTPUT);
            }
            Err(RecvTimeoutError::Timeout) => match editor.or(stage.parent()) {
                Some(id) if process::is_gone(id) => break,
                _ => continue,
            },
            Err(RecvTimeoutError::Disconnected) => break,
        };
        sent.map_err(|error| failed(&error))?;
    }
    if matches!(stage, Stage::ShutDown) { Ok(()) } else { Err(UNANNOUNCED) }
}

impl Stage {
    /// The process that `initialize` named.
    fn parent(&self) -> Option<NonZeroU32> {
        let Stage::Serving(server) = self else { return None };
        server.client.process
    }

    fn receive(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Request(Request { id, method, params }) => {
                self.publish()?;
                transport::send(match contained(|| self.answer(&method, params)) {
                    Ok(result) => Response { id, response_result: Ok(result) },
                    Err(Refusal(code, why)) => Response::new_err(id, code as i32, why),
                })
            }
            Message::Notification(it) if it.method == "initialized" => match self {
                Stage::Serving(server) => {
                    server.client.watch_files().map_or(Ok(()), transport::send)
                }
                _ => Ok(()),
            },
            Message::Notification(Notification { method, params }) => {
                if let Stage::Serving(server) = self
                    && let Err(Refusal(_, why)) = contained(|| server.notice(&method, params))
                {
                    print_error(&format!("warning: {method} was ignored: {why}\n"));
                }
                Ok(())
            }
            Message::Response(_) => Ok(()),
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let refuse = |code, why: &str| Err(Refusal(code, why.to_owned()));
        match (&mut *self, method) {
            (&mut Stage::Starting { strict }, "initialize") => {
                let server = Server::new(&Value::Object(server::read(params)?), strict);
                let greeting = capabilities::greeting(&server.client);
                *self = Stage::Serving(Box::new(server));
                server::write(greeting)
            }
            (Stage::Starting { .. }, _) => {
                refuse(ErrorCode::ServerNotInitialized, "The first request must be 'initialize'.")
            }
            (Stage::Serving(_), "initialize") => {
                refuse(ErrorCode::InvalidRequest, "The server is initialized already.")
            }
            (Stage::Serving(_), "shutdown") => {
                *self = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Serving(server), _) => server.answer(method, params),
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "The server has shut down."),
        }
    }

    fn publish(&mut self) -> io::Result<()> {
        let Stage::Serving(server) = self else { return Ok(()) };
        contained(|| Ok(server.catch_up())).into_iter().flatten().try_for_each(transport::send)
    }
}

/// A bug that one text or request brings out must not take the others down with it.
fn contained<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let why = "This is a bug in Coho. The server's standard error has the details.";
        Err(Refusal(ErrorCode::InternalError, why.to_owned()))
    })
}
