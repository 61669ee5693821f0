//! A recording of the VM, one instruction at a time. A viewer can go through it in both directions,
//! and no run has to wait for one.

use std::cell::RefCell;
use std::rc::Rc;

use super::bytecode::{Listing, extent, listings_of};
use crate::bytecode::Reg;
use crate::driver::{Dialect, run_compiled, turn_optimiser_off};
use crate::heap::Value;
use crate::optimise::Exposure;
use crate::source::{Source, Span};
use crate::vm::{Activation, Debugger, Fault, Vm};
use crate::{Captured, Engine, Error, Interrupter};

/// Of each list in a step.
const MOST_SHOWN: usize = 32;
const LONGEST_VALUE: usize = 60;

/// What [`record`] saw.
pub struct Recording {
    /// The code that ran.
    pub listings: Vec<Listing>,
    /// In the order that they ran.
    pub steps: Vec<MachineStep>,
    /// What was printed after the last of them began.
    pub printed: String,
    /// Nothing, if there were more steps to come.
    pub outcome: Option<Result<(), Error>>,
}

/// The machine just before an instruction.
pub struct MachineStep {
    /// The [`Listing::index`] of the running function.
    pub function: usize,
    /// Which of its instructions is next.
    pub instruction: usize,
    /// The innermost calls under way, each with its title and the place that it is at.
    pub calls: Vec<(String, Span)>,
    /// Those that hold a variable or will be read: the number, the variable and the value.
    pub registers: Vec<(u16, Option<String>, String)>,
    /// The names and values of those that are defined.
    pub globals: Vec<(String, String)>,
    /// Since the step before.
    pub printed: String,
}

struct Recorder {
    from_line: Option<usize>,
    most_steps: usize,
    steps: Rc<RefCell<Vec<MachineStep>>>,
    output: Captured,
    interrupter: Interrupter,
}

/// Runs an unoptimised program that imports nothing, and records `most_steps` instructions: from the
/// start, or from the first on `from_line`. `output` is what the engine prints to.
pub fn record(
    mut engine: Engine,
    output: Captured,
    (source, dialect): (&Source, &Dialect),
    from_line: Option<usize>,
    most_steps: usize,
) -> Result<Recording, Error> {
    turn_optimiser_off(&mut engine);
    let compiled = engine.compile_as(source, &dialect.0, Exposure::Closed)?;
    let (steps, interrupter) = (Rc::new(RefCell::default()), engine.interrupter());
    let recorder = Recorder {
        from_line,
        most_steps,
        steps: steps.clone(),
        output: output.clone(),
        interrupter,
    };
    engine.vm.attach(Box::new(recorder));
    let outcome = run_compiled(&mut engine, &compiled);
    let (listings, mut steps) = (listings_of(&compiled.program), steps.take());
    // The interrupt takes a moment, in which the program goes on and may even end.
    let (printed, outcome) = match steps.split_off(most_steps.min(steps.len())).pop() {
        Some(unwanted) => (unwanted.printed, None),
        None => (output.take(), Some(outcome)),
    };
    Ok(Recording { listings, steps, printed, outcome })
}

impl Debugger for Recorder {
    fn before_instruction(&mut self, vm: &mut Vm) {
        let mut steps = self.steps.borrow_mut();
        let Some(call) = vm.running_activation().filter(|_| steps.len() <= self.most_steps) else {
            return;
        };
        let line = || call.program().source.line_of(site(&call).start());
        if steps.is_empty() && self.from_line.is_some_and(|wanted| line() != wanted) {
            return;
        }
        let calls = vm.activations().map(|it| (it.program().title(it.function()), site(&it)));
        let globals = vm.globals_of(call.program()).into_iter().take(MOST_SHOWN);
        steps.push(MachineStep {
            function: call.function_index(),
            instruction: call.at.0 as usize,
            calls: calls.take(MOST_SHOWN).collect(),
            registers: registers(vm, &call),
            globals: globals.map(|it| (it.name.clone(), shown(vm, it.value()))).collect(),
            printed: self.output.take(),
        });
        if steps.len() > self.most_steps {
            self.interrupter.interrupt();
        }
    }

    fn on_fault(&mut self, _: &mut Vm, _: &Fault) {}
}

fn site(call: &Activation) -> Span {
    extent(&call.function().sites[call.at.0 as usize])
}

fn registers(vm: &Vm, call: &Activation) -> Vec<(u16, Option<String>, String)> {
    let function = call.function();
    let live = function.liveness.as_ref().map(|it| it.before(call.at));
    let locals = function.debug.iter().flat_map(|debug| &debug.locals);
    let in_scope: Vec<_> = locals.filter(|local| local.scope.contains(&call.at)).collect();
    let register = |number: u16| {
        let local = in_scope.iter().rfind(|local| local.register == Reg(number));
        let is_read = live.is_none_or(|live| live.has(number.into()));
        let value = call.register(Reg(number)).filter(|_| is_read || local.is_some())?;
        // A loop keeps its counts as the bits of tiny numbers.
        let text = match local.is_none() && value.as_float().is_subnormal() {
            true => value.bits().to_string(),
            false => shown(vm, value),
        };
        Some((number, local.map(|local| local.name.to_string()), text))
    };
    (0..function.registers).filter_map(register).take(MOST_SHOWN).collect()
}

fn shown(vm: &Vm, value: Value) -> String {
    match value.as_cell() {
        Some(cell) => format!("{} (in a cell)", shown(vm, cell.get())),
        None if value == Value::ABSENT => "(not given)".to_owned(),
        None => vm.preview(value, LONGEST_VALUE),
    }
}
