//! A profiler's samples: what the program was doing when the ticker stopped it.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;

use super::code::{Ip, Word, handler_convention};
use super::cpu::Cpu;
use super::frames::Activation;
use super::native::Native;
use super::ticker::Ticker;
use super::unit::Code;
use crate::bytecode::{Function, Instr, Label, LastResult, Reg};
use crate::heap::{Closure, Value};
use crate::vm::Vm;

/// One level of a sample.
#[derive(Clone, Copy)]
pub(crate) enum Activity<'vm> {
    Lox(Activation<'vm>),
    Native(&'static Native),
    Collector,
}

/// It gets a sample, innermost first, and the time that it stands for.
pub(crate) type Recorder = Box<dyn FnMut(&[Activity], Duration)>;

const RECENT_SITES: usize = 256;

pub(in crate::vm) struct Sampling {
    /// First, so that it is dropped before the code that it writes to is let go.
    ticker: Ticker,
    code: Vec<Arc<Value>>,
    recorder: Recorder,
    /// The native that a site called last, by the address after it. A handler that calls one itself
    /// notes nothing, but the site's first call always takes the general path.
    natives: HashMap<usize, &'static Native>,
    /// A small cache of `natives`, which spares most calls the hash lookup.
    recent: [(usize, usize); RECENT_SITES],
}

/// Where the running function is, when a sample is taken.
#[derive(Clone, Copy)]
enum Moment {
    InInstruction,
    /// Before an instruction, reached straight from another handler.
    AfterHandler,
    /// Before an instruction, reached from the interpreter loop.
    AfterLoop,
}

handler_convention! {
    fn trap(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
        // Any jump back to the same place burns fuel, so unchanged fuel shows that nothing has run
        // since the loop.
        let is_from_loop = (vm.cpu.ip, vm.cpu.base, vm.cpu.fuel) == (ip, base, fuel);
        let inside = Ip::at(ip.address() + size_of::<Word>()).unwrap_or(ip);
        vm.cpu = Cpu { ip: inside, base, fuel, last };
        vm.sample(if is_from_loop { Moment::AfterLoop } else { Moment::AfterHandler }, None);
        vm.cpu.ip = ip;
    }
}

impl Vm {
    /// Samples the code that is linked from now on. It must run, and stop, on this thread.
    pub fn start_sampling(&mut self, recorder: Recorder) -> io::Result<()> {
        let (ticker, recent) = (Ticker::start(trap)?, [(0, 0); RECENT_SITES]);
        let (code, natives) = Default::default();
        self.sampling = Some(Box::new(Sampling { ticker, code, recorder, natives, recent }));
        Ok(())
    }

    pub fn stop_sampling(&mut self) {
        self.sampling = None;
    }

    /// `main` is the top level of a file that has just been linked.
    pub(in crate::vm) fn sample_code_of(&mut self, main: Closure) {
        let Some(mut sampling) = self.sampling.take() else { return };
        let unit = Code::of(main).unit;
        sampling.code.push(self.pin(main.into()));
        // SAFETY: the pin keeps the code, and the VM drops its sampling before its heap.
        unsafe { sampling.ticker.cover(unit.offsets.iter().map(|&it| unit.at_offset(it))) };
        self.sampling = Some(sampling);
    }

    /// The running instruction is about to call it.
    #[inline(always)]
    pub(in crate::vm) fn note_native(&mut self, native: &'static Native) {
        if let Some(sampling) = &mut self.sampling {
            sampling.note(self.cpu.ip.address(), native);
        }
    }

    /// Runs a collection, and keeps its time apart from that of the code before it.
    pub(super) fn as_collector<T>(
        &mut self,
        has_begun: bool,
        collect: impl FnOnce(&mut Vm) -> T,
    ) -> T {
        let moment = if has_begun { Moment::InInstruction } else { Moment::AfterLoop };
        self.sample(moment, None);
        let collected = collect(self);
        self.sample(moment, Some(Activity::Collector));
        collected
    }

    fn sample(&mut self, moment: Moment, innermost: Option<Activity<'static>>) {
        let Some(mut sampling) = self.sampling.take() else { return };
        let Sampling { ticker, recorder, natives, .. } = &mut *sampling;
        ticker.collect(|time| recorder(&self.activities(moment, innermost, natives), time));
        self.sampling = Some(sampling);
    }

    fn activities<'vm>(
        &'vm self,
        moment: Moment,
        innermost: Option<Activity<'vm>>,
        natives: &HashMap<usize, &'static Native>,
    ) -> Vec<Activity<'vm>> {
        let (mut activities, mut calls) = (Vec::from_iter(innermost), self.activations());
        let native_at = |ip: Ip| natives.get(&ip.address()).map(|&it| Activity::Native(it));
        let mut may_be_in_native = true;
        if !matches!(moment, Moment::InInstruction)
            && self.running().is_some()
            && let Some(call) = calls.next()
        {
            let is_at_start = call.at == Label(0) || call.at == call.function().entry;
            let is_entering = is_at_start && !is_jumped_to(call.function(), call.at);
            may_be_in_native = call.is_called_by_rust;
            if !is_at_start && self.has_fallen_through(&call, moment) {
                let call = call.one_back();
                activities.extend(native_at(call.ip).into_iter().chain([Activity::Lox(call)]));
            } else if !(is_entering && call.is_called_by_rust) {
                // A function that a native has only just called has taken none of the time.
                activities.push(Activity::Lox(call));
            }
        }
        for call in calls {
            activities.extend(may_be_in_native.then(|| native_at(call.ip)).flatten());
            activities.push(Activity::Lox(call));
            may_be_in_native = call.is_called_by_rust;
        }
        activities
    }

    /// Whether the instruction that has just run is the one above. If it was a jump instead, its
    /// time goes to where it landed.
    fn has_fallen_through(&self, call: &Activation, moment: Moment) -> bool {
        let above = call.function().code[call.at.0 as usize - 1];
        let holds_last = |register| {
            call.register(register)
                .is_some_and(|it| it.as_float().to_bits() == self.cpu.last.to_bits())
        };
        let change = above.on_next();
        let wrote_last =
            change.last == LastResult::Written && holds_last(Reg(change.written.start as u16));
        above.falls_through()
            && (matches!(moment, Moment::AfterLoop)
                || wrote_last
                || !is_jumped_to(call.function(), call.at))
    }
}

/// The one jump into a `for` loop does not count.
fn is_jumped_to(function: &Function, at: Label) -> bool {
    let mut is_starting_loop = false;
    function.code.iter().any(|&instr| {
        let counts = !is_starting_loop && !matches!(instr, Instr::ForRange { .. });
        is_starting_loop = matches!(instr, Instr::ForStart { .. } | Instr::ForStartPairs { .. });
        counts && function.targets(instr).any(|target| target == at)
    })
}

impl Sampling {
    #[inline(never)]
    fn note(&mut self, site: usize, native: &'static Native) {
        let pair = (site, std::ptr::from_ref(native).addr());
        if std::mem::replace(&mut self.recent[site / size_of::<Word>() % RECENT_SITES], pair)
            != pair
        {
            self.natives.insert(site, native);
        }
    }
}
