//! Answering the editor while the program is stopped.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::Receiver;

use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Answer, Client, Request, THREAD};
use super::controls::Controls;
use super::evaluate::{Evaluator, no_such_frame};
use super::files::{Files, Numbering};
use super::variables::{Container, Containers};
use crate::vm::{Activation, Vm};

/// The most frames in one response, if the editor names no number.
const MOST_FRAMES: usize = 10_000;

/// What the program's thread has of the session.
pub struct Session {
    pub client: Client,
    pub controls: Arc<Controls>,
    pub files: Arc<Files>,
    pub numbering: Numbering,
    pub requests: Receiver<Request>,
}

pub enum Reason {
    Entry,
    Step,
    Pause,
    /// With their ids.
    Breakpoints(Vec<usize>),
    Error {
        code: &'static str,
        message: String,
        is_caught: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resume {
    Continue,
    StepIn,
    StepOver,
    StepOut,
}

impl Resume {
    pub fn asked_by(command: &str) -> Option<Resume> {
        match command {
            "continue" => Some(Resume::Continue),
            "stepIn" => Some(Resume::StepIn),
            "next" => Some(Resume::StepOver),
            "stepOut" => Some(Resume::StepOut),
            _ => None,
        }
    }
}

/// A frame's id is its place in the stack, counted from 1 at the innermost.
pub struct Stopped<'a> {
    vm: &'a mut Vm,
    session: &'a Session,
    evaluator: &'a mut Evaluator,
    reason: Reason,
    containers: Containers,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StackTrace {
    start_frame: Option<usize>,
    levels: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Scopes {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Evaluate {
    expression: String,
    frame_id: Option<usize>,
}

impl Stopped<'_> {
    /// Tells the editor of the stop, and answers it until it says how to go on.
    pub fn serve(
        vm: &mut Vm,
        session: &Session,
        evaluator: &mut Evaluator,
        reason: Reason,
    ) -> Resume {
        session.controls.is_stopped.store(true, SeqCst);
        session.controls.wants_pause.store(false, SeqCst);
        session.client.event("stopped", event_body(&reason));
        let mut stopped =
            Stopped { vm, session, evaluator, reason, containers: Containers::default() };
        for request in &session.requests {
            if let Some(resume) = Resume::asked_by(&request.command) {
                session.client.respond(&request, Ok(json!({ "allThreadsContinued": true })));
                return resume;
            }
            session.client.respond(&request, stopped.answer(&request));
        }
        // The session is over, and the program must do no more before the process ends.
        loop {
            std::thread::park();
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        match request.command.as_str() {
            "stackTrace" => Ok(self.stack_trace(request.arguments()?)),
            "scopes" => self.scopes(request.arguments()?),
            "variables" => self.containers.contents(self.vm, request.arguments()?),
            "evaluate" => self.evaluate(request.arguments()?),
            _ => self.exception_info(),
        }
    }

    fn stack_trace(&self, StackTrace { start_frame, levels }: StackTrace) -> Value {
        let wanted = self.vm.activations().enumerate().skip(start_frame.unwrap_or(0));
        let wanted = wanted.take(levels.filter(|&levels| levels > 0).unwrap_or(MOST_FRAMES));
        let frames: Vec<_> = wanted.map(|(index, call)| self.frame(index, &call)).collect();
        json!({ "stackFrames": frames, "totalFrames": self.vm.activations().count() })
    }

    fn frame(&self, index: usize, call: &Activation) -> Value {
        let (program, function) = (call.program(), call.function());
        let name = program.function_name(function).unwrap_or("<top level>");
        let Some(file) = self.session.files.get(program) else {
            return json!({ "id": index + 1, "name": name, "line": 0, "column": 0 });
        };
        let has_begun = index > 0 || matches!(self.reason, Reason::Error { .. });
        let stop =
            function.debug.as_ref().and_then(|it| it.stop_at(call.at)).filter(|_| !has_begun);
        let span = stop.unwrap_or(function.sites[call.at.0 as usize].span);
        let (line, column) = self.session.numbering.place_for_editor(program, span.start());
        json!({ "id": index + 1, "name": name, "source": file.describe(), "line": line, "column": column })
    }

    fn scopes(&mut self, Scopes { frame_id }: Scopes) -> Answer {
        let frame = frame_id.wrapping_sub(1);
        let call = self.vm.activations().nth(frame).ok_or_else(no_such_frame)?;
        let mut scope = |name: &str, container| json!({ "name": name, "variablesReference": self.containers.add(container), "expensive": false });
        let mut scopes = vec![scope("Locals", Container::Locals(frame))];
        scopes[0]["presentationHint"] = "locals".into();
        if !call.captures().is_empty() {
            scopes.push(scope("Captures", Container::Captures(frame)));
        }
        scopes.push(scope("Globals", Container::Globals(call.program().clone())));
        Ok(json!({ "scopes": scopes }))
    }

    fn evaluate(&mut self, Evaluate { expression, frame_id }: Evaluate) -> Answer {
        let frame = frame_id.map(|id| id.wrapping_sub(1));
        let value = self.evaluator.evaluate(self.vm, frame, &expression)?;
        Ok(self.containers.describe(self.vm, value, "result"))
    }

    fn exception_info(&self) -> Answer {
        let Reason::Error { code, message, is_caught } = &self.reason else {
            return Err("The program has not stopped at an error.".into());
        };
        let mode = if *is_caught { "always" } else { "unhandled" };
        Ok(json!({ "exceptionId": code, "description": message, "breakMode": mode }))
    }
}

fn event_body(reason: &Reason) -> Value {
    let mut body = match reason {
        Reason::Entry => json!({ "reason": "entry" }),
        Reason::Step => json!({ "reason": "step" }),
        Reason::Pause => json!({ "reason": "pause" }),
        Reason::Breakpoints(ids) => json!({ "reason": "breakpoint", "hitBreakpointIds": ids }),
        Reason::Error { message, .. } => json!({ "reason": "exception", "text": message }),
    };
    (body["threadId"], body["allThreadsStopped"]) = (THREAD.into(), true.into());
    body
}
