//! The editor: its requests, and the responses and events that it is sent.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};

/// A program has one thread.
pub const THREAD: u32 = 1;

/// A response's body, or why the request failed.
pub type Answer = Result<Value, String>;

pub struct Request {
    seq: u64,
    pub command: String,
    arguments: Value,
}

impl Request {
    pub fn arguments<'a, T: Deserialize<'a>>(&'a self) -> Result<T, String> {
        T::deserialize(&self.arguments)
            .map_err(|error| format!("The arguments of '{}' are wrong: {error}.", self.command))
    }
}

/// Clones send on one stream, from any thread.
#[derive(Clone)]
pub struct Client(Arc<Mutex<Outgoing>>);

struct Outgoing {
    stream: Box<dyn Write + Send>,
    sent: u64,
}

impl Client {
    pub fn new(stream: impl Write + Send + 'static) -> Client {
        Client(Arc::new(Mutex::new(Outgoing { stream: Box::new(stream), sent: 0 })))
    }

    /// The request in a message. If there is none, the editor has been told why.
    pub fn decode(&self, body: &[u8]) -> Option<Request> {
        let ignore = |why: &str| self.say("console", &format!("A message was ignored: {why}.\n"));
        let message = serde_json::from_slice::<Value>(body);
        let mut message =
            message.map_err(|error| ignore(&format!("it is not JSON: {error}"))).ok()?;
        let Some(seq) = message["seq"].as_u64() else {
            ignore("it has no 'seq' to answer to");
            return None;
        };
        let command = message["command"].as_str().unwrap_or_default().to_owned();
        let arguments = Some(message["arguments"].take()).filter(|it| !it.is_null());
        let request = Request { seq, command, arguments: arguments.unwrap_or(json!({})) };
        if message["type"] != "request" || request.command.is_empty() {
            self.respond(
                &request,
                Err("A request has the 'type' \"request\", and a 'command'.".into()),
            );
            return None;
        }
        Some(request)
    }

    pub fn respond(&self, request: &Request, answer: Answer) {
        self.send(response(request, answer), false);
    }

    /// Grants a request, and sends nothing after that. So the process can end between two messages.
    pub fn say_farewell(&self, request: &Request) {
        self.send(response(request, Ok(json!({}))), true);
    }

    pub fn event(&self, event: &str, body: Value) {
        self.send(json!({ "type": "event", "event": event, "body": body }), false);
    }

    /// Shows text in the editor's debug console.
    pub fn say(&self, category: &str, text: &str) {
        self.event("output", json!({ "category": category, "output": text }));
    }

    /// A stream for a program to print to.
    pub fn output(&self, category: &'static str) -> impl Write + 'static {
        Output { client: self.clone(), category }
    }

    fn send(&self, mut message: Value, is_last: bool) {
        let mut outgoing = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        outgoing.sent += 1;
        message["seq"] = outgoing.sent.into();
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        // If the editor has gone, the end of the input ends the session.
        let _ = outgoing.stream.write_all(framed.as_bytes()).and_then(|()| outgoing.stream.flush());
        if is_last {
            outgoing.stream = Box::new(io::sink());
        }
    }
}

fn response(Request { seq, command, .. }: &Request, answer: Answer) -> Value {
    let mut response = json!({
        "type": "response",
        "request_seq": seq,
        "command": command,
        "success": answer.is_ok(),
    });
    match answer {
        // Helix refuses a body where it expects none.
        Ok(body) if body == json!({}) => {}
        Ok(body) => response["body"] = body,
        Err(message) => (response["message"], response["body"]) = (message.into(), json!({})),
    }
    response
}

struct Output {
    client: Client,
    category: &'static str,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.client.say(self.category, &String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
