//! A stand-in for an editor. It checks the envelope of each message that it reads.

use std::collections::VecDeque;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

pub const COHO: &str = env!("CARGO_BIN_EXE_coho");
/// Only so that a broken server fails a test, and does not hang it.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    pub server: Child,
    folder: TempDir,
    incoming: Receiver<Value>,
    events: VecDeque<Value>,
    sent: u64,
    received: u64,
    /// All that has been output so far, with its category.
    output: Vec<(String, String)>,
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    input.read_line(&mut header).ok()?;
    let length: usize = header.strip_prefix("Content-Length: ")?.trim().parse().unwrap();
    let mut body = vec![0; 2 + length];
    input.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

impl Editor {
    /// Nothing has been sent yet.
    pub fn connect(options: &[&str]) -> Editor {
        let (folder, mut command) = (TempDir::new().unwrap(), Command::new(COHO));
        command.arg("dap").args(options).current_dir(folder.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let (mut server, (sender, incoming)) = (command.spawn().unwrap(), channel());
        let mut output = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            while read_message(&mut output).is_some_and(|it| sender.send(it).is_ok()) {}
        });
        let (events, output) = Default::default();
        Editor { server, folder, incoming, events, sent: 0, received: 0, output }
    }

    pub fn initialized(options: &[&str]) -> Editor {
        let mut editor = Editor::connect(options);
        editor.ask("initialize", json!({ "adapterID": "coho" }));
        editor.event("initialized");
        editor
    }

    /// `main.lox` has this text, and has not been launched.
    pub fn with(text: &str) -> Editor {
        Editor::initialized(&[]).and("main.lox", text)
    }

    pub fn and(self, name: &str, text: &str) -> Editor {
        fs::write(self.path(name), text).unwrap();
        self
    }

    /// The program is at a breakpoint on `line`, which has been taken away again.
    pub fn stopped_at(line: u64, text: &str) -> Editor {
        Editor::with(text).run_to(line)
    }

    pub fn run_to(mut self, line: u64) -> Editor {
        self.break_at("main.lox", json!([{ "line": line }]));
        self.launch(json!({}));
        assert_eq!(self.stop(), ("breakpoint".into(), line));
        self.break_at("main.lox", json!([]));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join(name)
    }

    pub fn write(&mut self, bytes: &str) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn receive(&mut self) -> Value {
        let message = self.incoming.recv_timeout(PATIENCE).expect("the server says more");
        self.received += 1;
        assert_eq!(message["seq"], self.received);
        if message["event"] == "output" {
            let text = |key: &str| message["body"][key].as_str().unwrap().to_owned();
            self.output.push((text("category"), text("output")));
        }
        message
    }

    fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.sent += 1;
        let request = json!({ "seq": self.sent, "type": "request", "command": command, "arguments": arguments });
        self.send(&request.to_string());
        loop {
            let message = self.receive();
            if message["type"] == "response" {
                assert_eq!(
                    (&message["request_seq"], &message["command"]),
                    (&request["seq"], &request["command"])
                );
                return message;
            }
            self.events.push_back(message);
        }
    }

    /// The body of the response, which must be a success.
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    /// The message of the response, which must be a failure.
    pub fn refused(&mut self, command: &str, arguments: Value) -> String {
        let response = self.request(command, arguments);
        assert_eq!(response["success"], false, "{response}");
        response["message"].as_str().unwrap().to_owned()
    }

    /// The body of the next event of that name. Only output may come before it.
    pub fn event(&mut self, name: &str) -> Value {
        loop {
            let mut message = self.events.pop_front().unwrap_or_else(|| self.receive());
            if message["event"] == name {
                return message["body"].take();
            }
            assert_eq!(
                message["event"], "output",
                "{message} came before '{name}': {:?}",
                self.output
            );
        }
    }

    /// Starts `main.lox`, unless the arguments name another program.
    pub fn launch(&mut self, mut arguments: Value) {
        if arguments["program"].is_null() {
            arguments["program"] = json!(self.path("main.lox"));
        }
        self.ask("launch", arguments);
        assert_eq!(self.ask("configurationDone", Value::Null), Value::Null);
        assert_eq!(self.event("thread"), json!({ "reason": "started", "threadId": 1 }));
    }

    pub fn break_at(&mut self, file: &str, breakpoints: Value) -> Value {
        let arguments =
            json!({ "source": { "path": self.path(file) }, "breakpoints": breakpoints });
        self.ask("setBreakpoints", arguments)["breakpoints"].take()
    }

    /// The reason and the line of the next stop.
    pub fn stop(&mut self) -> (String, u64) {
        let reason = self.event("stopped")["reason"].as_str().unwrap().to_owned();
        let top = self.ask("stackTrace", json!({ "threadId": 1, "levels": 1 }));
        (reason, top["stackFrames"][0]["line"].as_u64().unwrap())
    }

    /// The lines at which that many of the request, one after another, stop.
    pub fn go(&mut self, command: &str, times: usize) -> Vec<u64> {
        let once = |_| {
            self.ask(command, json!({ "threadId": 1 }));
            self.stop().1
        };
        (0..times).map(once).collect()
    }

    /// Each call as `name file:line`, innermost first.
    pub fn stack(&mut self) -> Vec<String> {
        let trace = self.ask("stackTrace", json!({ "threadId": 1 }));
        let describe = |it: &Value| {
            format!("{} {}:{}", text(&it["name"]), text(&it["source"]["name"]), it["line"])
        };
        trace["stackFrames"].as_array().unwrap().iter().map(describe).collect()
    }

    fn frame_id(&mut self, depth: usize) -> Value {
        let trace =
            self.ask("stackTrace", json!({ "threadId": 1, "startFrame": depth, "levels": 1 }));
        trace["stackFrames"][0]["id"].clone()
    }

    /// The variables of a scope, or of what a path of names leads to from it, as `name = value`.
    pub fn variables(&mut self, depth: usize, path: &[&str]) -> Vec<String> {
        let frame = json!({ "frameId": self.frame_id(depth) });
        let mut listed = self.ask("scopes", frame)["scopes"].take();
        for name in path {
            let holder =
                listed.as_array().unwrap().iter().find(|it| it["name"] == *name).expect(name);
            let arguments = json!({ "variablesReference": holder["variablesReference"] });
            listed = self.ask("variables", arguments)["variables"].take();
        }
        let describe = |it: &Value| format!("{} = {}", text(&it["name"]), text(&it["value"]));
        listed.as_array().unwrap().iter().map(describe).collect()
    }

    pub fn evaluate(&mut self, depth: usize, expression: &str) -> Result<String, String> {
        let arguments = json!({ "frameId": self.frame_id(depth), "expression": expression });
        let response = self.request("evaluate", arguments);
        match response["success"] == true {
            true => Ok(text(&response["body"]["result"]).into()),
            false => Err(text(&response["message"]).into()),
        }
    }

    /// Goes on to the end, which must come with no other stop, and gives the exit code.
    pub fn finish(&mut self) -> u64 {
        self.ask("continue", json!({ "threadId": 1 }));
        self.exit_code()
    }

    pub fn exit_code(&mut self) -> u64 {
        let code = self.event("exited")["exitCode"].as_u64().unwrap();
        self.event("terminated");
        code
    }

    pub fn output(&self, category: &str) -> String {
        self.output.iter().filter(|it| it.0 == category).map(|it| &*it.1).collect()
    }

    /// Waits for the server to end, and gives its exit code and its standard error.
    pub fn ending(&mut self) -> (i32, String) {
        let mut errors = String::new();
        self.server.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        (self.server.wait().unwrap().code().unwrap(), errors)
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = (self.server.kill(), self.server.wait());
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
