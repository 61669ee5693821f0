//! One engine for many async calls at once.

use std::fmt;
use std::future::poll_fn;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;
use std::thread::{self, ThreadId};

use super::{Arguments, Engine, Error, FromValue, Local, Run};

/// An engine that any number of tasks use at once. Their runs take turns: each is woken by the future
/// that it waits for, and holds the engine only while it computes. It is cheap to clone, and `Send` and
/// `Sync` if the engine is [sendable](Engine::sendable).
///
/// ```compile_fail,E0277
/// let engine = coho::SharedEngine::new(coho::Engine::new());
/// std::thread::spawn(move || engine.with(|engine| engine.eval::<()>("")));
/// ```
pub struct SharedEngine<Threads = Local>(Arc<Shared<Threads>>);

struct Shared<Threads> {
    engine: Mutex<Engine<Threads>>,
    /// The thread that has the engine, which must not wait for it.
    holder: Mutex<Option<ThreadId>>,
}

impl<Threads> SharedEngine<Threads> {
    /// Shares an engine.
    pub fn new(engine: Engine<Threads>) -> SharedEngine<Threads> {
        SharedEngine(Arc::new(Shared { engine: engine.into(), holder: None.into() }))
    }

    /// Has the engine to itself, between the turns of the runs. It fails inside that engine's own host functions.
    pub fn with<T>(
        &self,
        task: impl FnOnce(&mut Engine<Threads>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        struct Holding<'a>(&'a Mutex<Option<ThreadId>>);

        impl Drop for Holding<'_> {
            fn drop(&mut self) {
                self.0.lock().into_iter().for_each(|mut holder| *holder = None);
            }
        }

        let this_thread = Some(thread::current().id());
        if self.0.holder.lock().is_ok_and(|holder| *holder == this_thread) {
            return Err(Error::new(
                "This engine is in use by the code that called here: use the 'Context'.",
            ));
        }
        // An engine stays usable after a panic.
        let mut engine = self.0.engine.lock().unwrap_or_else(PoisonError::into_inner);
        self.0.holder.lock().into_iter().for_each(|mut holder| *holder = this_thread);
        let _holding = Holding(&self.0.holder);
        task(&mut engine)
    }

    /// As [`Engine::call_async`].
    pub async fn call_async<T: FromValue>(
        &self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        let run = self.with(|engine| engine.start_named(name, arguments))?;
        self.finish(run).await
    }

    /// As [`Engine::finish`], for a run that was started in [`SharedEngine::with`].
    pub async fn finish<T: FromValue>(&self, run: Run) -> Result<T, Error> {
        /// Cancels at once, so that the future that the run is waiting for goes with this one.
        struct Awaited<'a, Threads>(Option<Run>, &'a SharedEngine<Threads>);

        impl<Threads> Drop for Awaited<'_, Threads> {
            fn drop(&mut self) {
                self.0 = None;
                // If this thread has the engine already, its next use does that.
                _ = self.1.with(|engine| engine.enter(|_| Ok(())));
            }
        }

        let mut awaited = Awaited(Some(run), self);
        poll_fn(|task| -> Poll<Result<T, Error>> {
            let run = awaited.0.as_mut().expect("only dropping takes it");
            self.with(|engine| Ok(engine.poll(run, task.waker())))?
        })
        .await
    }
}

impl<Threads> Clone for SharedEngine<Threads> {
    fn clone(&self) -> Self {
        SharedEngine(self.0.clone())
    }
}

impl<Threads> fmt::Debug for SharedEngine<Threads> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedEngine").finish_non_exhaustive()
    }
}
