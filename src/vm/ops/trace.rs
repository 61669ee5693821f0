//! `--trace`: each instruction, with the registers that it reads, just before it runs.

use std::fmt::Write;

use crate::bytecode::{Field, Reg};
use crate::diagnostic::printable;
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;

impl Vm {
    pub(in crate::vm) fn trace_instruction(&mut self) -> Outcome<()> {
        let Some((code, instr, at)) = self.running_instruction() else { return Ok(()) };
        let (program, site) = (&code.unit.program, code.function().sites[at.0 as usize]);
        let place = format!("{}:{}", code.name(), program.source.line_of(site.span.start()));
        let mut line = format!("{place:<14} {:>4}  {:<44}", at.0, program.describe(&instr));
        let mut is_of_loop = false;
        instr.for_each_field(|field| {
            is_of_loop |= matches!(field, Field::Turn(_) | Field::State(_))
        });
        instr.for_each_read(|registers| {
            // The rest of a loop's registers mean nothing to a reader.
            let shown = if is_of_loop { 1 } else { usize::MAX };
            for register in registers.take(shown) {
                let value = self.preview(self.cpu.get(Reg(register as u16)), 24);
                let _ = write!(line, " r{register}={value}");
            }
        });
        // What the program printed must come out between the right lines.
        self.output.flush()?;
        if let Some(trace) = &mut self.trace {
            trace.write_all((printable(line.trim_end()) + "\n").as_bytes())?;
        }
        Ok(())
    }
}
