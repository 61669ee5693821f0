//! Calling the host's functions, and the operators of its objects. Each may collect.

use crate::bytecode::{Hook, Relation};
use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;
use crate::vm::state::host::Host;
use crate::vm::state::object::Typed;

impl Vm {
    /// The function and the arguments must be rooted. `receivers` is 1 for a method, and else 0.
    #[inline]
    pub(in crate::vm) fn run_host(
        &mut self,
        host: Typed<Host>,
        receivers: usize,
        arguments: &[Value],
    ) -> Outcome<Value> {
        if !host.arity.contains(&arguments.len()) {
            let [least, most] =
                [host.arity.start(), host.arity.end()].map(|it| it.saturating_sub(receivers));
            return Err(self.wrong_count(
                least..=most,
                (arguments.len() - receivers) as u16,
                host.into(),
            ));
        }
        let result = (host.run)(self, arguments)?;
        // Converting the values may have copied a lot, and the function may have been slow.
        if self.heap.bulk_work() > 0 || self.limits.time.is_some() {
            self.refuel()
        } else {
            self.heed_interrupt()
        }?;
        Ok(result)
    }

    /// What the first operand's operator gives, if it is a host's object that has that one.
    pub(in crate::vm) fn host_operator(
        &mut self,
        hook: Hook,
        operands: &[Value],
    ) -> Outcome<Option<Value>> {
        let Some(operator) = operands[0].host_hook(hook) else { return Ok(None) };
        let rooted = self.roots.len();
        self.roots.extend(operands);
        let result = self.run_host(operator, 1, operands);
        self.roots.truncate(rooted);
        result.map(Some)
    }

    /// Only objects of one class are compared, since a host's function takes no other.
    pub(super) fn compare_hosts(
        &mut self,
        op: Relation,
        a: Value,
        b: Value,
    ) -> Outcome<Option<bool>> {
        if a.host_class().is_none_or(|class| b.host_class().map(Value::from) != Some(class.into()))
        {
            return Ok(None);
        }
        let hook = if op.is_equality() { Hook::Equal } else { Hook::Less };
        let operands =
            if matches!(op, Relation::Greater | Relation::LessEqual) { [b, a] } else { [a, b] };
        let when = matches!(op, Relation::Equal | Relation::Less | Relation::Greater);
        Ok(self.host_operator(hook, &operands)?.map(|result| result.is_truthy() == when))
    }
}
