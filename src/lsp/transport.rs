//! Messages on standard input and output.
//!
//! lsp-server's own reader ends at the first message that is not valid. This one ends only when it
//! can no longer tell where the next message starts.

use std::io::{self, BufWriter, Write};
use std::sync::mpsc::{Receiver, channel};

use lsp_server::{ErrorCode, Message, Notification, Response};
use serde_json::{Value, json};

use super::{spelling, unicode};
use crate::console::framing::read_body;

pub enum Incoming {
    Message(Message),
    /// A body that is no message. The id is null if it has none.
    Invalid {
        id: Value,
        code: ErrorCode,
        why: String,
    },
    /// Nothing follows this.
    Broken(io::Error),
}

/// Reads on a thread of its own, so that the server can tell whether more is waiting.
pub fn listen() -> Receiver<Incoming> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        loop {
            match read_body(&mut input) {
                Ok(Some(body)) => sender.send(decode(&body))?,
                Ok(None) => return Ok(()),
                Err(error) => return sender.send(Incoming::Broken(error)),
            }
        }
    });
    receiver
}

fn decode(body: &[u8]) -> Incoming {
    let mut value: Value = match serde_json::from_str(&unicode::well_formed(body)) {
        Ok(value) => value,
        Err(error) => {
            let why = format!("This is not JSON: {error}.");
            return Incoming::Invalid { id: Value::Null, code: ErrorCode::ParseError, why };
        }
    };
    spelling::wrap_all(&mut value);
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        // A request with a bad id would pass for a notification, and its sender wait for ever.
        Ok(message) if id.is_null() || !matches!(message, Message::Notification(_)) => {
            Incoming::Message(message)
        }
        _ => {
            let why = "A request has a 'method', and an 'id' that is a string or a 32-bit integer.";
            Incoming::Invalid { id, code: ErrorCode::InvalidRequest, why: why.to_owned() }
        }
    }
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    let mut message = message.into();
    if let Message::Notification(Notification { params: json, .. })
    | Message::Response(Response { response_result: Ok(json), .. }) = &mut message
    {
        spelling::unwrap_all(json);
    }
    message.write(&mut BufWriter::new(io::stdout().lock()))
}

/// Answers what was no message. An lsp-server response cannot have a null id.
pub fn reject(id: &Value, code: ErrorCode, why: &str) -> io::Result<()> {
    let error = json!({ "code": code as i32, "message": why });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
