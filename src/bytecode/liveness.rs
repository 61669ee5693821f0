//! Which registers may still be read, so that the collector can ignore the others. It is worked
//! out for a function when a collection first finds it running.

use std::ops::Range;

use super::{Capture, Field, Function, Handler, Instr, Label, Loop, Operand, Program, Reg, Window};

/// A function that needs more room or more passes than these keeps all its registers.
const MOST_WORDS: usize = 1 << 20;
const MOST_PASSES: usize = 32;

/// For each instruction, a bit for each register.
pub(crate) struct Liveness(Vec<u64>);

/// The registers that may be read from some instruction on, before they are written.
#[derive(Clone, Copy)]
pub(crate) struct Live<'a>(&'a [u64]);

impl Live<'_> {
    pub fn has(self, register: usize) -> bool {
        self.0[register / 64] >> (register % 64) & 1 == 1
    }
}

impl Program {
    pub fn live_at<'a>(&self, function: &'a Function, Label(at): Label) -> Option<Live<'a>> {
        let Liveness(rows) = function.liveness.get_or_init(|| self.analyse(function)).as_ref()?;
        rows.chunks(row_length(function)).nth(at as usize).map(Live)
    }

    /// Goes backward through the code until nothing changes: once more for each level of loops.
    fn analyse(&self, function: &Function) -> Option<Liveness> {
        let (code, length) = (&function.code, row_length(function));
        let mut rows = vec![0; Some(code.len() * length).filter(|&words| words <= MOST_WORDS)?];
        let mut row = vec![0; length];
        let handlers = innermost_handlers(function);
        let goes_back = function.backward_targets().next().is_some()
            || function.handlers.iter().any(|handler| handler.target < handler.end);
        for _ in 0..MOST_PASSES {
            let mut has_changed = false;
            for (at, &instr) in code.iter().enumerate().rev() {
                let join = |row: &mut [u64], Label(other): Label| {
                    let other = &rows[other as usize * length..];
                    row.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
                };
                row.fill(0);
                let next = instr.falls_through().then_some(Label(at as u32 + 1));
                function.targets(instr).chain(next).for_each(|label| join(&mut row, label));
                set(&mut row, written(instr, function), false);
                if let Some(handler) = handlers[at] {
                    let was_live = Live(&row).has(handler.register.index());
                    join(&mut row, handler.target);
                    set(&mut row, from(handler.register, 1), was_live);
                }
                self.for_each_read(instr, |registers| set(&mut row, registers, true));
                // Unwinding must find the generator, to end it.
                let generator = function.generator.filter(|&(_, from)| at >= from.0 as usize);
                generator.into_iter().for_each(|(it, _)| set(&mut row, from(it, 1), true));
                let known = &mut rows[at * length..][..length];
                has_changed |= *known != row;
                known.copy_from_slice(&row);
            }
            if !has_changed || !goes_back {
                return Some(Liveness(rows));
            }
        }
        None
    }

    fn for_each_read(&self, instr: Instr, mut read: impl FnMut(Range<usize>)) {
        instr.for_each_field(|field| match field {
            Field::In(register) | Field::Any(Operand::Reg(register)) => read(from(register, 1)),
            Field::Items(run) => read(from(run.first, run.count.into())),
            Field::Frame(Window { start, arguments }) => {
                let first = start.index() + Window::ARGUMENTS;
                read(first..first + usize::from(arguments));
            }
            Field::State(Loop(first)) => match instr {
                Instr::ForStart { .. } | Instr::ForStartPairs { .. } => read(from(first, 1)),
                _ => read(from(first, Loop::ITEM)),
            },
            Field::Code(inner) => {
                for &capture in &self.functions[inner as usize].captures {
                    // A closure that captures its own destination gets itself.
                    if let Capture::Register(register) = capture
                        && !matches!(instr, Instr::Closure { dst, .. } if dst == register)
                    {
                        read(from(register, 1));
                    }
                }
            }
            _ => {}
        });
    }
}

fn row_length(function: &Function) -> usize {
    usize::from(function.registers).div_ceil(64)
}

fn from(first: Reg, count: usize) -> Range<usize> {
    first.index()..first.index() + count
}

/// What an instruction overwrites. If it does so on only one of its ways on, the other reads none.
fn written(instr: Instr, function: &Function) -> Range<usize> {
    let mut written = 0..0;
    instr.for_each_field(|field| match (field, instr) {
        (Field::Out(register), _) => written = from(register, 1),
        (Field::Unpacked(parts), _) => written = from(parts.first, parts.count.into()),
        (Field::Frame(window) | Field::Unfilled(window), _) => {
            written = window.start.index()..function.registers.into()
        }
        (Field::State(state), Instr::ForNext { .. }) => written = from(state.item(), 1),
        (Field::State(Loop(first)), Instr::ForStart { .. } | Instr::ForStartPairs { .. }) => {
            written = from(first, Loop::ITEM);
        }
        _ => {}
    });
    written
}

fn set(row: &mut [u64], Range { mut start, end }: Range<usize>, is_live: bool) {
    while start < end {
        let count = (end - start).min(64 - start % 64);
        let (word, mask) = (&mut row[start / 64], u64::MAX >> (64 - count) << (start % 64));
        *word = if is_live { *word | mask } else { *word & !mask };
        start += count;
    }
}

/// By instruction. The outer ones need no thought: they are around the inner one's code as well.
fn innermost_handlers(function: &Function) -> Vec<Option<&Handler>> {
    let mut innermost = vec![None; function.code.len()];
    for handler in function.handlers.iter().rev() {
        innermost[handler.start.0 as usize..handler.end.0 as usize].fill(Some(handler));
    }
    innermost
}
