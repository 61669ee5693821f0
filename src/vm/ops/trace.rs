//! `--trace`: each instruction, with the values that it reads, just before it runs. Lines in
//! between say whether an inline cache hit, and when the collector has run.

use std::cell::Cell;
use std::fmt::Write;

use crate::bytecode::{Field, Instr, Reg};
use crate::diagnostic::{counted, printable};
use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;

const LONGEST_VALUE: usize = 24;

/// What the trace knows of the last instruction.
#[derive(Clone, Copy, Default)]
struct Last {
    /// Whether it asked an inline cache for a property of an instance.
    asked_cache: bool,
    took_fast_path: bool,
    /// How many collections there had been before it.
    collections: u64,
}

thread_local! {
    /// Only the command traces, with one VM at a time.
    static LAST: Cell<Last> = Cell::default();
}

impl Vm {
    /// Inlined, its locals would keep the tracing handler from ending in a jump.
    #[inline(never)]
    pub(in crate::vm) fn note_path(&self, took_fast_path: bool) {
        LAST.set(Last { took_fast_path, ..LAST.get() });
    }

    pub(in crate::vm) fn trace_instruction(&mut self) -> Outcome<()> {
        let Some((code, instr, at)) = self.running_instruction() else { return Ok(()) };
        let (program, site) = (&code.unit.program, code.function().sites[at.0 as usize]);
        let place = format!("{}:{}", code.name(), program.source.line_of(site.span.start()));
        let (described, inputs) = (program.describe(&instr), self.inputs(instr));
        let line = format!("{place:<14} {:>4}  {described:<44}{inputs}", at.0);
        let text = self.events_before(instr) + &printable(line.trim_end()) + "\n";
        // What the program printed must come out between the right lines.
        self.output.flush()?;
        if let Some(trace) = &mut self.trace {
            trace.write_all(text.as_bytes())?;
        }
        Ok(())
    }

    /// The lines on what has happened since the last instruction was shown.
    fn events_before(&self, next: Instr) -> String {
        let asked_cache = match next {
            Instr::GetField { object, .. }
            | Instr::SetField { object, .. }
            | Instr::Invoke { receiver: object, .. } => {
                !self.is_plain && self.cpu.get(object).as_instance().is_some()
            }
            _ => false,
        };
        let collections = self.heap.collections();
        let last = LAST.replace(Last { asked_cache, took_fast_path: false, collections });
        let (mut text, margin) = (String::new(), "");
        if last.asked_cache {
            let outcome = if last.took_fast_path { "hit" } else { "miss" };
            let _ = writeln!(text, "{margin:23}inline cache {outcome}");
        }
        if let count @ 1.. = collections.saturating_sub(last.collections) {
            let (count, bytes) =
                (counted(count as usize, "garbage collection"), self.heap.bytes_in_use());
            let _ = writeln!(text, "{margin:23}{count}: {bytes} bytes now in use");
        }
        text
    }

    /// The registers and the captures that an instruction reads, each with its value.
    fn inputs(&self, instr: Instr) -> String {
        let (mut text, mut is_of_loop) = (String::new(), false);
        instr.for_each_field(|field| match field {
            Field::Turn(_) | Field::State(_) => is_of_loop = true,
            Field::Captured(index) => {
                let _ = write!(text, " c{index}={}", self.traced(self.cpu.capture(index)));
            }
            _ => {}
        });
        instr.for_each_read(|registers| {
            // The rest of a loop's registers mean nothing to a reader.
            let shown = if is_of_loop { 1 } else { usize::MAX };
            for register in registers.take(shown) {
                let value = self.traced(self.cpu.get(Reg(register as u16)));
                let _ = write!(text, " r{register}={value}");
            }
        });
        text
    }

    fn traced(&self, value: Value) -> String {
        match value.as_cell() {
            Some(cell) => format!("<cell {}>", self.preview(cell.get(), LONGEST_VALUE)),
            None => self.preview(value, LONGEST_VALUE),
        }
    }
}
