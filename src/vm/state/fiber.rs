//! Runs that can pause. Each has a stack of frames and a native stack of its own, so it can stop
//! inside a native's callback too, and the VM is free for other code meanwhile.
//!
//! A run pauses only where it might collect, and never above a host's function: that may hold
//! something that must stay on its thread.

use std::pin::Pin;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex};
use std::task::{self, Waker};
use std::time::{Duration, Instant};

use corosensei::stack::{DefaultStack, Stack as _};
use corosensei::{Coroutine, CoroutineResult, Yielder};
use foldhash::HashMap;

use super::cpu::Cpu;
use super::fault::{Cause, Limit, Outcome};
use super::stack::Stack;
use crate::heap::{NoRoom, Tracer, Value};
use crate::native_stack;
use crate::vm::Vm;

/// Only the pages that are used take memory.
const NATIVE_STACK: usize = 2 << 20;

#[derive(Default)]
pub(in crate::vm) struct Fibers {
    all: HashMap<u64, Fiber>,
    started: u64,
    /// The numbers of the tickets that have been dropped.
    abandoned: Arc<Mutex<Vec<u64>>>,
    running: Option<Running>,
    /// The native stack of the last one that ended, since mapping one takes microseconds.
    spare: Option<DefaultStack>,
}

struct Fiber {
    /// `None` while the fiber is running.
    coroutine: Option<Coroutine<*mut Vm, Pause, Outcome<Value>>>,
    floor: usize,
    /// What its turns have taken, while there is a time limit.
    time_used: Duration,
    /// While the fiber is paused, its own state. While it runs, the VM's state that it has
    /// replaced.
    parked: Parked,
}

struct Parked {
    stack: Stack,
    cpu: Cpu,
    roots: Vec<Value>,
    granted: u64,
    /// The indexes of the innermost frame's base and of its end.
    extent: (usize, usize),
}

struct Running {
    number: u64,
    yielder: Option<NonNull<Yielder<*mut Vm, Pause>>>,
    /// Nothing, if the run is to end.
    waker: Option<Waker>,
}

/// Why a run has not ended yet.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pause {
    OutOfSteps,
    /// For a future, which has the waker.
    Waiting,
}

/// The right to go on with a run. Dropping it cancels the run.
pub(crate) struct Ticket {
    number: u64,
    abandoned: Arc<Mutex<Vec<u64>>>,
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.abandoned.lock().into_iter().for_each(|mut all| all.push(self.number));
    }
}

impl Fibers {
    /// Gives the bytes that their stacks take.
    pub fn trace(&mut self, tracer: &mut Tracer) -> usize {
        let trace = |Fiber { parked, .. }: &mut Fiber| {
            tracer.values(&parked.roots);
            parked.stack.trace(tracer, parked.extent.0, parked.extent.1)
        };
        self.all.values_mut().map(trace).sum()
    }
}

impl Vm {
    /// A run that will call the first value with the others.
    pub fn start(&mut self, call: Vec<Value>) -> Outcome<Ticket> {
        let fresh = || DefaultStack::new(NATIVE_STACK).map_err(|_| NoRoom::System);
        let native = self.fibers.spare.take().map_or_else(fresh, Ok)?;
        let floor = native.limit().get();
        let coroutine = Coroutine::with_stack(native, |yielder, vm: *mut Vm| {
            // SAFETY: `switch` lends its VM for as long as the coroutine runs. A VM with fibers is
            // boxed and so never moves, and it ends them all before it is dropped.
            let vm = unsafe { &mut *vm };
            vm.fibers.running.iter_mut().for_each(|it| it.yielder = Some(yielder.into()));
            let call = std::mem::take(&mut vm.roots);
            vm.call(call[0], &call[1..])
        });
        let mut stack = Stack::new();
        stack.reset(self.limits.depth);
        let (cpu, extent) = (Cpu::idle(stack.bottom()), Stack::IDLE_EXTENT);
        let parked = Parked { stack, cpu, roots: call, granted: 0, extent };
        let Fibers { all, started, abandoned, .. } = &mut self.fibers;
        *started += 1;
        all.insert(
            *started,
            Fiber { coroutine: Some(coroutine), floor, time_used: Duration::ZERO, parked },
        );
        Ok(Ticket { number: *started, abandoned: abandoned.clone() })
    }

    /// Runs for about that many more steps. It gives nothing if the run is over, or another VM's.
    pub fn go_on(
        &mut self,
        ticket: &Ticket,
        steps: u64,
        waker: &Waker,
    ) -> Option<Result<Outcome<Value>, Pause>> {
        Arc::ptr_eq(&ticket.abandoned, &self.fibers.abandoned).then_some(())?;
        self.switch(ticket.number, steps, Some(waker.clone()))
    }

    fn switch(
        &mut self,
        number: u64,
        steps: u64,
        waker: Option<Waker>,
    ) -> Option<Result<Outcome<Value>, Pause>> {
        let fiber = self.fibers.all.get_mut(&number)?;
        let (mut coroutine, floor) = (fiber.coroutine.take()?, fiber.floor);
        let began = self.limits.time.and_then(|_| Instant::now().checked_sub(fiber.time_used));
        self.limits.began = began;
        self.trade_places(number);
        self.limits.pause_at = self.work_done().saturating_add(steps);
        self.fibers.running = Some(Running { number, yielder: None, waker });
        let result = native_stack::switching_to(Some(floor), || coroutine.resume(self));
        let done = self.work_done();
        // Work that is not yet charged is settled now, or it would count toward whichever run comes
        // next.
        self.limits.granted += self.heap.bulk_work();
        self.heap.forget_bulk();
        self.fibers.running = None;
        self.trade_places(number);
        (self.limits.granted, self.limits.pause_at, self.cpu.fuel) = (done, u64::MAX, 0);
        Some(match result {
            CoroutineResult::Yield(pause) => {
                let fiber = self.fibers.all.get_mut(&number)?;
                fiber.coroutine = Some(coroutine);
                fiber.time_used = began.map_or(Duration::ZERO, |began| began.elapsed());
                Err(pause)
            }
            CoroutineResult::Return(outcome) => {
                self.fibers.all.remove(&number);
                self.fibers.spare = Some(coroutine.into_stack());
                Ok(outcome)
            }
        })
    }

    fn trade_places(&mut self, number: u64) {
        let (extent, widest) = ((self.base(), self.top()), self.stack.widest());
        let Some(Fiber { parked, .. }) = self.fibers.all.get_mut(&number) else { return };
        std::mem::swap(&mut parked.stack, &mut self.stack);
        std::mem::swap(&mut parked.cpu, &mut self.cpu);
        std::mem::swap(&mut parked.roots, &mut self.roots);
        std::mem::swap(&mut parked.granted, &mut self.limits.granted);
        parked.extent = extent;
        // Wider functions may have been linked meanwhile.
        self.match_width(widest);
    }

    /// The number of the paused run that has its turn, unless it is being cancelled.
    pub(in crate::vm) fn run_number(&self) -> Option<u64> {
        self.fibers.running.as_ref().filter(|it| it.waker.is_some()).map(|it| it.number)
    }

    pub fn can_pause(&self) -> bool {
        self.fibers.running.is_some() && self.host_calls == 0 && native_stack::is_on_fiber()
    }

    pub(super) fn pause(&mut self) -> Outcome<()> {
        self.suspend(Pause::OutOfSteps)
    }

    /// Polls the future until it is ready, and pauses in between. It may collect.
    pub fn wait_for(&mut self, mut future: Pin<&mut dyn Future<Output = ()>>) -> Outcome<()> {
        loop {
            let waker = self.fibers.running.as_ref().and_then(|it| it.waker.as_ref());
            let waker = waker.ok_or(Cause::Limit(Limit::Interrupt))?;
            if poll(future.as_mut(), waker) {
                return Ok(());
            }
            self.suspend(Pause::Waiting)?;
        }
    }

    #[inline(never)]
    fn suspend(&mut self, why: Pause) -> Outcome<()> {
        assert!(self.can_pause());
        let yielder = self.fibers.running.as_ref().and_then(|it| it.yielder);
        // Other code changes the VM during the pause, so the Rust compiler must not keep any of it
        // in registers.
        std::hint::black_box(&mut *self);
        // SAFETY: it lives on this fiber's native stack, below this frame.
        let own = unsafe { yielder.expect("a fiber sets it first").as_ref() };
        native_stack::keeping_floor(|| _ = own.suspend(why));
        let running = std::hint::black_box(&mut *self).fibers.running.as_mut();
        let running =
            running.filter(|it| it.waker.is_some()).ok_or(Cause::Limit(Limit::Interrupt))?;
        running.yielder = yielder;
        let run = running.number;
        match self.globals.loads.iter().any(|load| load.run == Some(run) && load.is_overtaken) {
            // The import ends here, before it writes over the newer text's variables.
            true => Err(Cause::Limit(Limit::Interrupt).into()),
            false => self.refuel(),
        }
    }

    /// Ends the runs whose tickets are gone.
    #[inline]
    pub fn tidy_fibers(&mut self) {
        self.fibers.running = None;
        if self.fibers.started > 0 {
            let abandoned = self.fibers.abandoned.lock().map(|mut all| std::mem::take(&mut *all));
            abandoned.unwrap_or_default().into_iter().for_each(|number| self.cancel(number));
        }
    }

    /// It unwinds as if it had been interrupted.
    fn cancel(&mut self, number: u64) {
        let has_started = |it: &Fiber| it.coroutine.as_ref().is_some_and(Coroutine::started);
        if self.fibers.all.get(&number).is_some_and(has_started) {
            self.switch(number, 0, None);
        }
        self.fibers.all.remove(&number);
    }
}

/// Never inlined, so that no thread's variables are looked up before a pause and used after it.
#[inline(never)]
fn poll(future: Pin<&mut dyn Future<Output = ()>>, waker: &Waker) -> bool {
    future.poll(&mut task::Context::from_waker(waker)).is_ready()
}

impl Drop for Vm {
    fn drop(&mut self) {
        Vec::from_iter(self.fibers.all.keys().copied())
            .into_iter()
            .for_each(|number| self.cancel(number));
    }
}
