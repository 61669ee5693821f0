//! The reference: a tree-walking evaluator with no optimisation to get wrong.
//!
//! Whatever can hold a `yield` is `async`, so a paused generator is a future that waits to be polled.

mod call;
mod expression;
mod generator;
mod library;
mod member;
mod operators;
mod pattern;
mod statement;
mod value;

use std::cell::{Cell, RefCell};
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use foldhash::HashMap;

use crate::outcome::{Failure, Outcome};
use crate::tree::Stmt;
use value::{Run, Scope, Stop, Value};

const MOST_STEPS: usize = 100_000;

/// What a program that has been printed should do, or `None` if the evaluator gives up on it.
/// Giving up on long runs is what guarantees that the programs handed to Coho terminate.
pub fn evaluate(program: &[Stmt]) -> Option<Outcome> {
    let evaluator = Rc::new(Evaluator::default());
    let result = evaluator.run_file(program);
    // A paused generator holds the evaluator, which must not hold it in turn.
    evaluator.globals.take();
    let error = match result {
        Ok(_) => None,
        // A report mends the book's grammar, though a `catch` sees it as it is.
        Err(Stop::Throw(_, failure)) => Some(Failure {
            message: failure.message.replace("Expected 1 arguments", "Expected 1 argument"),
            ..(*failure).clone()
        }),
        Err(_) => return None,
    };
    Some(Outcome { output: evaluator.output.take(), error })
}

#[derive(Default)]
struct Evaluator<'p> {
    /// The globals of each file.
    globals: RefCell<Vec<HashMap<&'p str, Value<'p>>>>,
    output: RefCell<String>,
    steps: Cell<usize>,
    /// How many calls are under way.
    depth: Cell<usize>,
    /// What is on its way into a generator, or out of one.
    handed_over: RefCell<Option<Run<'p>>>,
}

/// A run that may pause at a `yield`.
type Pausable<'a, 'p, T = Value<'p>> = Pin<Box<dyn Future<Output = Run<'p, T>> + 'a>>;

impl<'p> Evaluator<'p> {
    /// Runs the program or one of its modules, with globals of its own.
    fn run_file(self: &Rc<Self>, code: &'p [Stmt]) -> Run<'p> {
        let scope = Scope::of_file(self.globals.borrow().len());
        self.globals.borrow_mut().push(library::globals().collect());
        code.iter().try_for_each(|statement| to_its_end(self.execute(statement, &scope)))?;
        Ok(Value::Module(scope.file))
    }

    fn step(&self) -> Run<'p, ()> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > MOST_STEPS { Err(Stop::GiveUp) } else { Ok(()) }
    }

    /// Runs a function, or a stretch of a generator.
    fn one_deeper<T>(&self, run: impl FnOnce() -> Run<'p, T>) -> Run<'p, T> {
        const DEEPEST_CALL: usize = 40;
        let depth = self.depth.get();
        if depth == DEEPEST_CALL {
            return Err(Stop::GiveUp);
        }
        self.depth.set(depth + 1);
        let result = stacker::maybe_grow(512 << 10, 4 << 20, run);
        self.depth.set(depth);
        result
    }
}

fn advance<T>(run: Pin<&mut (impl Future<Output = T> + ?Sized)>) -> Poll<T> {
    run.poll(&mut Context::from_waker(Waker::noop()))
}

/// Runs code that is in no generator. Only shrinking can have left a `yield` in it.
fn to_its_end<'p, T>(run: impl Future<Output = Run<'p, T>>) -> Run<'p, T> {
    match advance(pin!(run)) {
        Poll::Ready(result) => result,
        Poll::Pending => Err(Stop::GiveUp),
    }
}
