//! Dead store elimination. A result that nothing reads is not computed, and one that is only moved
//! to another register is put there in the first place.

use std::cell::LazyCell;

use super::Setting;
use super::regions::Regions;
use crate::bytecode::{Instr, Label, Liveness, Nature, Operand, Program, Reg};

pub(super) fn run(program: &mut Program, _: Setting) {
    program.for_each_function(|function, inner, _| {
        let is_move = |instr: &Instr| matches!(instr, Instr::Move { .. });
        if !function.code.iter().any(is_move) {
            return;
        }
        let Some(liveness) = Liveness::of(function, inner) else { return };
        let is_dead =
            |register: Reg, at: usize| !liveness.before(Label::at(at + 1)).has(register.index());
        let regions = LazyCell::new(|| Regions::of(function));
        let (mut removed, mut redirected) = (Vec::new(), Vec::new());
        for (at, &instr) in function.code.iter().enumerate() {
            let is_needless = match instr {
                Instr::Move { dst, src } if src == dst.into() => true,
                _ if instr.nature() == Nature::Pure
                    && instr.result().is_some_and(|dst| is_dead(dst, at)) =>
                {
                    true
                }
                Instr::Move { dst, src: Operand::Reg(src) } if at > 0 && is_dead(src, at) => {
                    let maker = function.code[at - 1];
                    // A closure captures itself by naming its own destination, so that register
                    // cannot be changed.
                    let is_direct = maker.function().is_none()
                        && maker.result() == Some(src)
                        && removed.last() != Some(&(at - 1))
                        && regions.has_one_entry(at - 1..=at);
                    redirected.extend(is_direct.then_some((at - 1, dst)));
                    is_direct
                }
                _ => false,
            };
            removed.extend(is_needless.then_some(at));
        }
        for (at, dst) in redirected {
            function.code[at].result_mut().into_iter().for_each(|result| *result = dst);
        }
        function.remove(removed);
    });
}
