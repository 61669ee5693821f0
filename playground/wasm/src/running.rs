//! Running a program, at full speed or for a recording.

use coho::internals::{self, Card, MachineStep, Slot};
use coho::{Engine, Error, ErrorKind};
use serde_json::{Value, json};

use crate::host::{self, Channel, Stream};
use crate::request::{Request, place};
use crate::stages::listing;

pub fn run(request: &Request) -> Value {
    let (mut engine, limit) = (engine(request), request.number("mostOutput").unwrap_or(usize::MAX));
    engine.set_output(Stream::new(Channel::Output, limit));
    engine.set_error_output(Stream::new(Channel::Errors, limit));
    let start = host::milliseconds();
    let outcome = internals::run_program(&mut engine, &request.source, &request.dialect());
    let mut answer = ending(request, outcome);
    answer["milliseconds"] = (host::milliseconds() - start).into();
    answer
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
            "cards": recording.cards.iter().map(card).collect::<Value>(),
            "slots": recording.slots.iter().map(slot).collect::<Value>(),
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

fn step(MachineStep { function, instruction, board, printed }: &MachineStep) -> Value {
    json!({
        "function": function,
        "instruction": instruction,
        "frames": board.frames,
        "moreFrames": board.more_frames,
        "globals": board.globals,
        "objects": board.objects,
        "hasMoreObjects": board.has_more_objects,
        "garbage": board.garbage,
        "isCollecting": board.is_collecting,
        "printed": printed,
    })
}

fn card(card: &Card) -> Value {
    json!({
        "id": card.id,
        "title": card.title,
        "place": card.place.map(|(line, span)| json!({ "line": line, "span": place(span) })),
        "slots": card.slots,
        "moreSlots": card.more_slots,
    })
}

fn slot(Slot { register, name, text, target }: &Slot) -> Value {
    json!({ "register": register, "name": name, "text": text, "target": target })
}
