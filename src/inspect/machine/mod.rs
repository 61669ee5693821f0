//! A recording of the VM, one instruction at a time. A viewer can go through it in both directions,
//! and no run has to wait for one.

mod board;
mod garbage;
mod registers;

use std::cell::RefCell;
use std::rc::Rc;

use super::bytecode::{Listing, listings_of, titles};
use crate::driver::{Dialect, run_compiled, turn_optimiser_off};
use crate::optimise::Exposure;
use crate::source::Source;
use crate::vm::{Debugger, Fault, Vm};
use crate::{Captured, Engine, Error, Interrupter};
use board::Boards;
pub use board::{Board, Card, Slot};

/// What [`record`] saw.
pub struct Recording {
    /// The code that ran.
    pub listings: Vec<Listing>,
    /// In the order that they ran.
    pub steps: Vec<MachineStep>,
    /// Those of all the boards. Most last for many steps, so each is here once.
    pub cards: Vec<Card>,
    /// Likewise, those of all the cards.
    pub slots: Vec<Slot>,
    /// What was printed after the last step began.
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
    /// Its state.
    pub board: Board,
    /// Since the step before.
    pub printed: String,
}

struct Recorder {
    from_line: Option<usize>,
    most_steps: usize,
    recorded: Rc<RefCell<(Vec<MachineStep>, Boards)>>,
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
    let recorded = Rc::new(RefCell::new((Vec::new(), Boards::new(titles(&compiled.program)))));
    let recorder = Recorder {
        from_line,
        most_steps,
        recorded: recorded.clone(),
        output: output.clone(),
        interrupter: engine.interrupter(),
    };
    engine.vm.attach(Box::new(recorder));
    let outcome = run_compiled(&mut engine, &compiled);
    let (mut steps, boards) = recorded.take();
    // The interrupt takes a moment, in which the program goes on and may even end.
    let (printed, outcome) = match steps.split_off(most_steps.min(steps.len())).pop() {
        Some(unwanted) => (unwanted.printed, None),
        None => (output.take(), Some(outcome)),
    };
    let (listings, (cards, slots)) = (listings_of(&compiled.program), boards.into_parts());
    Ok(Recording { listings, steps, cards, slots, printed, outcome })
}

impl Debugger for Recorder {
    fn before_instruction(&mut self, vm: &mut Vm) {
        let (steps, boards) = &mut *self.recorded.borrow_mut();
        let Some(call) = vm.running_activation().filter(|_| steps.len() <= self.most_steps) else {
            return;
        };
        if steps.is_empty() && self.from_line.is_some_and(|line| board::place(&call).0 != line) {
            return;
        }
        let (function, instruction) = (call.function_index(), call.at.index());
        let board = boards.draw(vm, &call);
        boards.settle(vm, &board);
        steps.push(MachineStep { function, instruction, board, printed: self.output.take() });
        if steps.len() > self.most_steps {
            self.interrupter.interrupt();
        }
    }

    fn on_fault(&mut self, _: &mut Vm, _: &Fault) {}
}
