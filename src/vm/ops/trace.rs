//! `--trace`: each instruction, with the registers that it reads, just before it runs.

use std::fmt::Write;

use crate::bytecode::{Field, Operand, Reg, Window};
use crate::diagnostic::printable;
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;

impl Vm {
    pub(in crate::vm) fn trace_instruction(&mut self) -> Outcome<()> {
        let Some((code, instr, at)) = self.running_instruction() else { return Ok(()) };
        let (program, site) = (&code.unit.program, code.function().sites[at.0 as usize]);
        let place = format!("{}:{}", code.name(), program.source.line_of(site.span.start()));
        let mut line = format!("{place:<14} {:>4}  {:<44}", at.0, program.describe(&instr));
        instr.for_each_field(|field| {
            let (first, count) = match field {
                Field::In(register) | Field::Any(Operand::Reg(register)) => (register.index(), 1),
                Field::Items(run) => (run.first.index(), run.count.into()),
                Field::State(state) => (state.0.index(), 1),
                Field::Frame(window) => {
                    (window.start.index() + Window::ARGUMENTS, window.arguments.into())
                }
                _ => return,
            };
            for register in first..first + count {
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
