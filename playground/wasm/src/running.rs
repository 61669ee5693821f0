//! Running a program, at full speed or for a recording.

use coho::internals::{self, MachineStep};
use coho::{Engine, Error, ErrorKind};
use serde_json::{Value, json};

use crate::host::{Channel, Stream};
use crate::request::{Request, place};
use crate::stages::listing;

pub fn run(request: &Request) -> Value {
    let (mut engine, limit) = (engine(request), request.number("mostOutput").unwrap_or(usize::MAX));
    engine.set_output(Stream::new(Channel::Output, limit));
    engine.set_error_output(Stream::new(Channel::Errors, limit));
    ending(request, internals::run_program(&mut engine, &request.source, &request.dialect()))
}

pub fn record(request: &Request) -> Value {
    let mut engine = engine(request);
    let output = engine.capture_output();
    output.set_limit(request.number("mostOutput"));
    engine.set_error_output(output.clone());
    let program = (&request.source, &request.dialect());
    let most_steps = request.number("mostSteps").unwrap_or(0);
    let recording = internals::record(engine, output, program, request.number("line"), most_steps);
    request.outcome(recording.map_err(|error| error.diagnostics().to_vec()).map(|recording| {
        json!({
            "listings": recording.listings.iter().map(listing).collect::<Value>(),
            "steps": recording.steps.iter().map(step).collect::<Value>(),
            "printed": recording.printed,
            "ending": recording.outcome.map(|outcome| ending(request, outcome)),
        })
    }))
}

fn engine(request: &Request) -> Engine {
    let mut engine = internals::engine(request.is_strict, false);
    engine.set_memory_limit(request.number("mostMemory"));
    engine.grant(coho::Permission::Exit);
    engine
}

/// With the command's exit codes.
fn ending(request: &Request, outcome: Result<(), Error>) -> Value {
    let (status, report) = match outcome {
        Ok(()) => (0, String::new()),
        Err(error) => match error.kind() {
            ErrorKind::Exit(status) => (status, String::new()),
            ErrorKind::Compile => (65, request.reports(error.diagnostics())),
            _ => (70, request.reports(error.diagnostics())),
        },
    };
    json!({ "status": status, "report": report })
}

fn step(step: &MachineStep) -> Value {
    let calls =
        step.calls.iter().map(|(title, span)| json!({ "title": title, "span": place(*span) }));
    let registers = step.registers.iter();
    let registers =
        registers.map(|(at, name, value)| json!({ "number": at, "name": name, "value": value }));
    let globals = step.globals.iter().map(|(name, value)| json!({ "name": name, "value": value }));
    json!({
        "function": step.function,
        "instruction": step.instruction,
        "calls": calls.collect::<Value>(),
        "registers": registers.collect::<Value>(),
        "globals": globals.collect::<Value>(),
        "printed": step.printed,
    })
}
