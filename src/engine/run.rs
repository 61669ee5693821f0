//! Runs that pause: after some steps, or for an async host function.

use std::fmt;
use std::future::poll_fn;
use std::task::{Poll, Waker};

use super::{Arguments, Context, Engine, Error, FromValue, Handle, Script};
use crate::heap;
use crate::vm::{Pause, Ticket};

/// How long an async run goes on before it lets the executor's other tasks have a turn.
const STEPS_PER_POLL: u64 = 100_000;

/// A run that [`Engine::resume`] goes on with. Dropping it cancels the run, as an interrupt would.
#[must_use = "nothing runs until it is resumed"]
pub struct Run {
    ticket: Ticket,
    is_waiting: bool,
}

impl Run {
    /// Whether it last paused for an async function or for another run's import, and not because its
    /// steps were used up.
    pub fn is_waiting(&self) -> bool {
        self.is_waiting
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").finish_non_exhaustive()
    }
}

impl Context<'_> {
    fn start(&mut self, callee: heap::Value, arguments: impl Arguments) -> Result<Run, Error> {
        let call = self.gather(&[callee], arguments)?;
        self.attempt(|vm| vm.start(call)).map(|ticket| Run { ticket, is_waiting: false })
    }
}

impl<Threads> Engine<Threads> {
    /// A paused run of a script. An engine can have any number, and run other code between their turns.
    pub fn start(&mut self, script: &Script) -> Result<Run, Error> {
        self.enter(|context| {
            let main = context.attempt(|vm| vm.load(&script.0))?;
            context.start(main, ())
        })
    }

    /// A paused call of a function.
    pub fn start_call(&mut self, callee: &Handle, arguments: impl Arguments) -> Result<Run, Error> {
        self.enter(|context| context.start(context.unwrap(callee)?, arguments))
    }

    /// Goes on for about that many steps. It gives the run's value if it ends, and `None` if it has
    /// paused again, as it also does while an async function is not ready.
    pub fn resume<T: FromValue>(&mut self, run: &mut Run, steps: u64) -> Result<Option<T>, Error> {
        self.go_on(run, steps, Waker::noop())
    }

    /// [`Engine::eval`], for code that calls [async functions](Engine::register_async). It works on
    /// any executor. Dropping the future cancels the run.
    pub async fn eval_async<T: FromValue>(&mut self, code: &str) -> Result<T, Error> {
        let script = self.compile("<eval>", code)?;
        self.vm.heap.count(code.len());
        self.run_async(&script).await
    }

    /// Likewise, [`Engine::run`].
    pub async fn run_async<T: FromValue>(&mut self, script: &Script) -> Result<T, Error> {
        let run = self.start(script)?;
        self.finish(run).await
    }

    /// Likewise, [`Engine::call`].
    pub async fn call_async<T: FromValue>(
        &mut self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        let run = self.start_named(name, arguments)?;
        self.finish(run).await
    }

    pub(super) fn start_named(
        &mut self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<Run, Error> {
        self.enter(|context| {
            let callee = context.global(name)?;
            context.start(callee, arguments)
        })
    }

    /// Awaits the rest of a run.
    pub async fn finish<T: FromValue>(&mut self, run: Run) -> Result<T, Error> {
        /// Cancels at once, so that the future that the run is waiting for goes with this one.
        struct Awaited<'a, Threads>(Option<Run>, &'a mut Engine<Threads>);

        impl<Threads> Drop for Awaited<'_, Threads> {
            fn drop(&mut self) {
                self.0 = None;
                self.1.vm.tidy_fibers();
            }
        }

        let mut awaited = Awaited(Some(run), self);
        poll_fn(|task| {
            let Awaited(Some(run), engine) = &mut awaited else {
                unreachable!("only dropping takes it")
            };
            engine.poll(run, task.waker())
        })
        .await
    }

    /// One turn of an async run.
    pub(super) fn poll<T: FromValue>(
        &mut self,
        run: &mut Run,
        waker: &Waker,
    ) -> Poll<Result<T, Error>> {
        match self.go_on(run, STEPS_PER_POLL, waker)? {
            Some(value) => return Poll::Ready(Ok(value)),
            None if run.is_waiting => {}
            None => waker.wake_by_ref(),
        }
        Poll::Pending
    }

    fn go_on<T: FromValue>(
        &mut self,
        run: &mut Run,
        steps: u64,
        waker: &Waker,
    ) -> Result<Option<T>, Error> {
        self.enter(|context| {
            let turn = context.vm.go_on(&run.ticket, steps, waker);
            run.is_waiting = matches!(turn, Some(Err(Pause::Waiting)));
            match turn {
                Some(Ok(outcome)) => {
                    let value = outcome.map_err(|fault| context.error(fault))?;
                    context.take(value).map(Some)
                }
                Some(Err(_)) => Ok(None),
                None => Err(Error::new("This run has ended, or belongs to another engine.")),
            }
        })
    }
}
