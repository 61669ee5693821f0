//! The verifier's second half: no register is read before it is written, or after a call has taken
//! it. Either would make it live where it has no value, so liveness shows both.

use super::liveness::{Live, Nesting};
use super::{Change, Function, FunctionKind, Label, Liveness};

pub(super) fn check(function: &Function, liveness: &Liveness) -> Result<(), String> {
    let has_this = matches!(function.kind, FunctionKind::Method | FunctionKind::Static);
    for live in [Label(0), function.entry].map(|entry| liveness.before(entry)) {
        let unset = live.first_from(1 + usize::from(function.arity));
        if let Some(register) = unset.or((live.has(0) && !has_this).then_some(0)) {
            return Err(format!("r{register} may be read before it is written"));
        }
    }
    let nesting = Nesting::of(function);
    for (at, instr) in function.code.iter().enumerate() {
        let on_next = instr.on_next();
        let lost = |change: &Change, live: Live| {
            change.takes_above.then(|| live.first_from(change.written.end))?
        };
        let next = || lost(&on_next, liveness.before(Label::at(at + 1)));
        let jump = |target| lost(&instr.on_jump(), liveness.before(target));
        // If a call throws, its result register has not been written either.
        let caught = |handler: usize| {
            let handler = function.handlers[handler];
            liveness.before(handler.target).first_from_but(on_next.written.start, handler.register)
        };
        let innermost = nesting.innermost(at).filter(|_| on_next.takes_above);
        let register = (instr.falls_through().then(next).flatten())
            .or_else(|| function.targets(*instr).find_map(jump))
            .or_else(|| nesting.outward(innermost).find_map(caught));
        if let Some(register) = register {
            return Err(format!("r{register} may be read after instruction {at} has taken it"));
        }
    }
    Ok(())
}
