//! Which of a call's registers mean something, and what each is called.

use crate::bytecode::{HandlerKind, Label, Loop, Reg};
use crate::heap::Value;
use crate::vm::Activation;

pub(super) struct Register<'a> {
    pub number: u16,
    /// Empty for a temporary.
    pub name: &'a str,
    pub value: Value,
}

/// Those that hold a variable or will be read. A call that waits has lent the top of its frame to
/// the one that it waits for, so those registers are left out.
pub(super) fn in_use<'a>(call: &'a Activation, is_waiting: bool) -> Vec<Register<'a>> {
    let function = call.function();
    let locals = function.debug.iter().flat_map(|debug| &debug.locals);
    let in_scope: Vec<_> = locals.filter(|local| local.scope.contains(&call.at)).collect();
    let change = function.code[call.at.index()].on_next();
    let register = |number: u16| {
        let (register, value) = (Reg(number), call.register(Reg(number))?);
        if is_waiting && change.takes_above && change.replaces(register) {
            return None;
        }
        let name = match in_scope.iter().rfind(|local| local.register == register) {
            Some(local) => &local.name,
            None if is_live(call, number) => part_of_loop(call, register).unwrap_or(Some(""))?,
            None => return None,
        };
        // A loop keeps its counts as the bits of tiny numbers.
        let is_count =
            matches!(name, "" | "(position)" | "(count)") && value.as_float().is_subnormal();
        Some(Register {
            number,
            name,
            value: if is_count { Value::number(value.bits() as f64) } else { value },
        })
    };
    (0..function.registers).filter_map(register).collect()
}

/// Whether the instruction that the call is at, or a later one, may read it.
pub(super) fn is_live(call: &Activation, register: u16) -> bool {
    call.function().liveness.as_ref().is_none_or(|it| it.before(call.at).has(register.into()))
}

/// For a register of a `for`-`in` loop that is under way: its name, if that loop has a use for it.
fn part_of_loop(call: &Activation, register: Reg) -> Option<Option<&'static str>> {
    call.function().handlers.iter().find_map(|handler| {
        let HandlerKind::Loop(Loop(first)) = handler.kind else { return None };
        // From the jump to its test, which is just above the handler's code, to that test.
        let is_inside = (Label(handler.target.0 - 1)..=handler.end).contains(&call.at);
        let part = register.index().checked_sub(first.index());
        let part = part.filter(|&part| is_inside && part < Loop::ITEM)?;
        let names: &[_] = match call.register(first)?.as_number() {
            Some(_) => &["(start)", "(position)", "(count)", "(step)"],
            None => &["(loop over)", "(position)"],
        };
        Some(names.get(part).copied())
    })
}
