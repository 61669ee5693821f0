//! `equals`. It does not recurse, so no nesting is too deep.

use foldhash::HashSet;

use super::set::Set;
use crate::heap::{Kind, Map, Value};
use crate::vm::{Args, Outcome, Vm};

#[derive(Default)]
struct Comparison {
    waiting: Vec<(Value, Value)>,
    /// A pair that comes up again counts as equal: if it is not, its first turn shows that.
    seen: HashSet<(Value, Value)>,
}

pub(in crate::stdlib) fn equals(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let mut comparison = Comparison::default();
    let mut is_equal = comparison.may_be_equal(vm, args.get(0), args.get(1))?;
    while is_equal && let Some((a, b)) = comparison.waiting.pop() {
        is_equal = comparison.contents(vm, a, b)?;
    }
    Ok(Value::boolean(is_equal))
}

impl Comparison {
    /// Two containers are put off until later.
    fn may_be_equal(&mut self, vm: &mut Vm, a: Value, b: Value) -> Outcome<bool> {
        use Kind::*;
        vm.step()?;
        let is_container = matches!(a.kind(), List | Tuple | Map | Instance | Object | Range);
        if !is_container || a == b || a.kind() != b.kind() {
            return vm.spend_on_key(a).map(|()| a.equals(b));
        }
        if self.seen.insert((a, b)) {
            vm.heap.afford(self.seen.len() * size_of::<(Value, Value)>())?;
            self.waiting.push((a, b));
        }
        Ok(true)
    }

    /// Of two containers of one kind.
    fn contents(&mut self, vm: &mut Vm, a: Value, b: Value) -> Outcome<bool> {
        let as_set = |value: Value| value.downcast::<Set>().map(|set| set.0);
        if let Some((a, b)) = a.as_items().zip(b.as_items()) {
            Ok(a.len() == b.len() && self.pairs(vm, a.iter().zip(b.iter().map(Some)))?)
        } else if let Some((a, b)) = a.as_map().zip(b.as_map()).or(as_set(a).zip(as_set(b))) {
            self.entries(vm, a, b)
        } else if let Some((a, b)) = a.as_range().zip(b.as_range()) {
            Ok(a.bounds() == b.bounds())
        } else if let Some((a, b)) = a.as_instance().zip(b.as_instance()) {
            let (own, other): (_, foldhash::HashMap<_, _>) =
                (a.fields(), b.fields().into_iter().collect());
            let is_alike = a.shape().class == b.shape().class && own.len() == other.len();
            Ok(is_alike
                && self.pairs(
                    vm,
                    own.iter().map(|(name, value)| (*value, other.get(name).copied())),
                )?)
        } else if let Some((a, b)) = a.as_object().zip(b.as_object()) {
            let is_alike =
                a.object_type.is_indexed && b.object_type.is_indexed && a.length() == b.length();
            let pairs = (0..).map_while(|at| Some((a.item(&mut { at })?, b.item(&mut { at }))));
            Ok(is_alike && self.pairs(vm, pairs)?)
        } else {
            Ok(false)
        }
    }

    fn entries(&mut self, vm: &mut Vm, a: Map, b: Map) -> Outcome<bool> {
        Ok(a.len() == b.len()
            && self.pairs(vm, a.iter().map(|(key, value)| (value, b.get(key))))?)
    }

    fn pairs(
        &mut self,
        vm: &mut Vm,
        pairs: impl Iterator<Item = (Value, Option<Value>)>,
    ) -> Outcome<bool> {
        for (a, b) in pairs {
            if !b.map_or(Ok(false), |b| self.may_be_equal(vm, a, b))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
