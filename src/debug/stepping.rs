//! Deciding when the program stops.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use super::breakpoints::Breakpoint;
use super::evaluate::Evaluator;
use super::stopped::{Reason, Resume, Session, Stopped};
use crate::bytecode::{Instr, Label};
use crate::vm::{Activation, Debugger, Depth, Fault, Vm};

pub struct Stepper {
    session: Session,
    evaluator: Evaluator,
    stops_on_entry: bool,
    /// The step that is under way, and where it began.
    step: Option<(Resume, Depth)>,
    /// For each frame, the last place that it could have stopped at.
    last_places: Vec<Option<Place>>,
}

#[derive(Clone, Copy)]
struct Place {
    /// A program's serial, a function's index, and a line.
    line: (u64, usize, usize),
    at: Label,
}

impl Stepper {
    pub fn new(session: Session, stops_on_entry: bool) -> Stepper {
        let (evaluator, step, last_places) = Default::default();
        Stepper { session, evaluator, stops_on_entry, step, last_places }
    }

    /// Whether the call comes to the line anew: from another one, or for another turn of a loop.
    fn arrives(&mut self, call: &Activation, depth: Depth, line: usize) -> bool {
        let place =
            Place { line: (call.program().serial, call.function_index(), line), at: call.at };
        self.last_places.resize(depth.frames + 1, None);
        let last = self.last_places[depth.frames].replace(place);
        last.is_none_or(|last| last.line != place.line || last.at >= place.at)
    }

    /// A condition that fails counts as true, so that the mistake is seen.
    fn is_hit(&mut self, vm: &mut Vm, breakpoint: &Breakpoint) -> bool {
        let Some(condition) = &breakpoint.condition else { return true };
        match self.evaluator.evaluate(vm, Some(0), condition) {
            Ok(value) => value.is_truthy(),
            Err(why) => {
                let text = format!("The breakpoint's condition, {condition}, failed: {why}\n");
                self.session.client.say("console", &text);
                true
            }
        }
    }

    fn stop(&mut self, vm: &mut Vm, reason: Reason, depth: Option<Depth>) {
        let resume = Stopped::serve(vm, &self.session, &mut self.evaluator, reason);
        self.step = depth.filter(|_| resume != Resume::Continue).map(|depth| (resume, depth));
    }
}

impl Debugger for Stepper {
    fn before_instruction(&mut self, vm: &mut Vm) {
        let Some(call) = vm.running_activation() else { return };
        let Some(debug) = &call.function().debug else { return };
        let (stop, depth) = (debug.stop_at(call.at), vm.depth(&call));
        let has_left = self.step.is_some_and(|(_, start)| depth < start);
        let Some(span) = stop else {
            // A step out of a call ends in the middle of the caller's statement, if it has more to do.
            if has_left && !matches!(call.function().code[call.at.0 as usize], Instr::Jump { .. }) {
                self.stop(vm, Reason::Step, Some(depth));
            }
            return;
        };
        let line = call.program().source.line_of(span.start());
        let is_new_line = self.arrives(&call, depth, line);
        let file = self.session.files.get(call.program()).filter(|_| is_new_line);
        let set = file.map(|file| self.session.controls.breakpoints().at(&file.real_path, line));
        let hit = set.into_iter().flatten().filter(|breakpoint| self.is_hit(vm, breakpoint));
        let hit: Vec<_> = hit.map(|breakpoint| breakpoint.id).collect();

        let reason = match self.step {
            _ if std::mem::take(&mut self.stops_on_entry) => Reason::Entry,
            _ if !hit.is_empty() => Reason::Breakpoints(hit),
            _ if self.session.controls.wants_pause.load(Relaxed) => Reason::Pause,
            Some(_) if has_left => Reason::Step,
            Some((Resume::StepIn, _)) if is_new_line => Reason::Step,
            Some((Resume::StepOver, start)) if is_new_line && depth == start => Reason::Step,
            _ => return,
        };
        self.stop(vm, reason, Some(depth));
    }

    fn on_fault(&mut self, vm: &mut Vm, fault: &Fault) {
        let (controls, is_caught) = (&self.session.controls, vm.will_catch(fault));
        let filter =
            if is_caught { &controls.stops_on_caught } else { &controls.stops_on_uncaught };
        if filter.load(SeqCst) {
            let problem = vm.release(&mut fault.clone());
            let reason = Reason::Error { code: problem.code, message: problem.message, is_caught };
            let depth = vm.activations().next().map(|call| vm.depth(&call));
            self.stop(vm, reason, depth);
        }
    }
}
