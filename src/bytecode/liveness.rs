//! Liveness: which registers may still be read before they are written. The verifier proves with it
//! that none is read too early, the passes find dead stores, and the collector ignores the rest.

use std::ops::Range;

use super::{Function, HandlerKind, Label, Reg};

/// A function that needs more room or more sweeps than these has no liveness. It is checked for
/// ranges only, keeps its dead stores, and the collector keeps all its registers.
const MOST_WORDS: usize = 1 << 22;
const MOST_SWEEPS: usize = 64;

/// For each instruction, a row with a bit for each register.
pub(crate) struct Liveness {
    rows: Vec<u64>,
    width: usize,
}

/// The registers that are live before some instruction.
#[derive(Clone, Copy)]
pub(crate) struct Live<'a>(&'a [u64]);

impl Live<'_> {
    #[inline]
    pub fn has(self, register: usize) -> bool {
        self.0[register / 64] >> (register % 64) & 1 == 1
    }

    /// The lowest of them that is not below `first`.
    #[inline]
    pub fn first_from(self, first: usize) -> Option<usize> {
        let mut words = self.0.iter().enumerate().skip(first / 64);
        words.find_map(|(index, &word)| {
            let word =
                if index == first / 64 { word >> (first % 64) << (first % 64) } else { word };
            (word != 0).then(|| index * 64 + word.trailing_zeros() as usize)
        })
    }

    /// Likewise, leaving out the register that a handler is given.
    pub fn first_from_but(self, first: usize, given: Reg) -> Option<usize> {
        let found = self.first_from(first)?;
        if found == given.index() { self.first_from(found + 1) } else { Some(found) }
    }
}

impl Liveness {
    /// Sweeps backward through the code until nothing changes: once more for each level of loops.
    /// `inner` has the functions that this one makes closures of.
    pub fn of(function: &Function, inner: &[Function]) -> Option<Liveness> {
        let width = usize::from(function.registers).div_ceil(64);
        let words = Some(function.code.len() * width).filter(|&words| words <= MOST_WORDS)?;
        let mut liveness = Liveness { rows: vec![0; words], width };
        let nesting = Nesting::of(function);
        // Nearly all rows are one word, and a sweep that knows so has no inner loops.
        let mut sweep = || match width {
            1 => liveness.sweep(function, inner, &nesting, &mut [0; 2]),
            _ => liveness.sweep(function, inner, &nesting, &mut vec![0; 2 * width]),
        };
        (0..MOST_SWEEPS).find(|_| !sweep())?;
        Some(liveness)
    }

    #[inline]
    pub fn before(&self, at: Label) -> Live<'_> {
        Live(&self.rows[at.index() * self.width..][..self.width])
    }

    /// Gives whether a row has changed that an earlier step of this sweep has relied on.
    #[inline(always)]
    fn sweep(
        &mut self,
        function: &Function,
        inner: &[Function],
        nesting: &Nesting,
        two_rows: &mut [u64],
    ) -> bool {
        let width = two_rows.len() / 2;
        let (row, caught) = two_rows.split_at_mut(width);
        let (mut around, mut is_relied_on, mut is_stale) = (None, Vec::new(), false);
        for (at, instr) in function.code.iter().enumerate().rev() {
            let mut rely = |label: Label| {
                if label.index() <= at {
                    is_relied_on.resize(function.code.len(), false);
                    is_relied_on[label.index()] = true;
                }
            };
            let innermost = nesting.innermost(at);
            if std::mem::replace(&mut around, innermost) != innermost {
                caught.fill(0);
                for handler in nesting.outward(innermost).map(|it| &function.handlers[it]) {
                    rely(handler.target);
                    self.add(caught, handler.target, one(handler.register));
                    if let HandlerKind::Loop(state) = handler.kind {
                        set(caught, one(state.0));
                    }
                }
            }
            row.copy_from_slice(caught);
            if instr.falls_through() {
                self.add(row, Label::at(at + 1), instr.on_next().written);
            }
            for target in function.targets(*instr) {
                rely(target);
                self.add(row, target, instr.on_jump().written);
            }
            instr.for_each_read(|registers| set(row, registers));
            instr.captured_registers(inner).for_each(|register| set(row, one(register)));
            // Unwinding must find the generator, to end it.
            if let Some((generator, _)) = function.generator.filter(|it| at >= it.1.index()) {
                set(row, one(generator));
            }
            let known = &mut self.rows[at * width..][..width];
            if known != row {
                is_stale |= is_relied_on.get(at) == Some(&true);
                known.copy_from_slice(row);
            }
        }
        is_stale
    }

    /// Adds what is live at `label` to `row`, but for what is written on the way there.
    #[inline(always)]
    fn add(&self, row: &mut [u64], label: Label, written: Range<usize>) {
        let live = &self.rows[label.index() * row.len()..][..row.len()];
        for (index, (word, live)) in row.iter_mut().zip(live).enumerate() {
            *word |= live & !bits_in_word(index, &written);
        }
    }
}

impl Function {
    /// Whether the instruction at `at` may overwrite `dst` and every register above it, even if it
    /// then fails.
    pub fn is_free_from(&self, dst: Reg, at: Label) -> bool {
        let Some(liveness) = &self.liveness else { return false };
        let mut around = self.handlers.iter().filter(|it| (it.start..it.end).contains(&at));
        liveness.before(Label(at.0 + 1)).first_from(dst.index() + 1).is_none()
            && around.all(|it| {
                liveness.before(it.target).first_from_but(dst.index(), it.register).is_none()
            })
    }
}

fn one(register: Reg) -> Range<usize> {
    register.index()..register.index() + 1
}

#[inline(always)]
fn set(row: &mut [u64], registers: Range<usize>) {
    let words = registers.start / 64..registers.end.div_ceil(64);
    words.for_each(|index| row[index] |= bits_in_word(index, &registers));
}

#[inline(always)]
fn bits_in_word(index: usize, registers: &Range<usize>) -> u64 {
    let below = |end: usize| match end.saturating_sub(index * 64) {
        count @ ..64 => (1 << count) - 1,
        _ => u64::MAX,
    };
    below(registers.end) & !below(registers.start)
}

/// Which handlers are around which code, as indexes into the function's handlers.
pub(crate) struct Nesting {
    /// By instruction. It is empty if there is no handler.
    innermost: Vec<Option<usize>>,
    /// By handler.
    outer: Vec<Option<usize>>,
}

impl Nesting {
    pub fn of(function: &Function) -> Nesting {
        let length = if function.handlers.is_empty() { 0 } else { function.code.len() };
        let (mut innermost, mut outer) = (vec![None; length], vec![None; function.handlers.len()]);
        for (index, handler) in function.handlers.iter().enumerate().rev() {
            let covered = &mut innermost[handler.start.index()..handler.end.index()];
            outer[index] = covered.first().copied().flatten();
            covered.fill(Some(index));
        }
        Nesting { innermost, outer }
    }

    #[inline]
    pub fn innermost(&self, at: usize) -> Option<usize> {
        *self.innermost.get(at)?
    }

    pub fn outward(&self, first: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(first, |&handler| self.outer[handler])
    }
}
