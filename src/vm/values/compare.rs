//! `==`, `<`, `in` and `is`, for values of any type. These may call an operator method from Rust,
//! and so collect: the operands must be rooted.

use std::cmp::Ordering;

use crate::bytecode::{Hook, Relation};
use crate::heap::{Class, Closure, Kind, List, Owned, Text, Value};
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;

/// A comparison that one call of an operator method decides.
#[derive(Clone, Copy)]
pub(in crate::vm) struct ByMethod {
    pub method: Closure,
    /// The receiver and the argument.
    pub operands: [Value; 2],
    /// The truth of the method's result for which the comparison holds.
    pub when: bool,
}

impl Value {
    #[inline(always)]
    pub(crate) fn hook(self, hook: Hook) -> Option<Closure> {
        self.as_instance()?.shape().class.hook(hook)
    }

    /// How many superclasses a class, or an instance's class, has.
    #[inline(always)]
    pub(in crate::vm) fn class_depth(self) -> usize {
        let class = self.as_instance().map(|instance| instance.shape().class);
        class.or(self.as_owned()).map_or(0, |class| class.depth.get())
    }

    /// Whether it is an instance of `class` or of a subclass.
    #[inline(always)]
    pub(in crate::vm) fn is_instance_of(self, class: Owned<Class>) -> bool {
        self.as_instance().is_some_and(|it| it.shape().class.lineage().any(|own| own == class))
    }
}

impl ByMethod {
    /// `a > b` is `b < a`, so that takes a `<` on both sides.
    #[inline(always)]
    pub fn of(op: Relation, a: Value, b: Value) -> Option<ByMethod> {
        let method = a.hook(if op.is_equality() { Hook::Equal } else { Hook::Less })?;
        let when = matches!(op, Relation::Equal | Relation::Less | Relation::Greater);
        Some(match op {
            Relation::Greater | Relation::LessEqual => {
                ByMethod { method: b.hook(Hook::Less)?, operands: [b, a], when }
            }
            _ => ByMethod { method, operands: [a, b], when },
        })
    }
}

impl Vm {
    /// `a == b`
    #[inline]
    pub fn equal(&mut self, a: Value, b: Value) -> Outcome<bool> {
        match a.equals_at_a_glance(b) {
            Some(is_equal) if !self.overloads_equality => Ok(is_equal),
            _ => self.compare(Relation::Equal, a, b),
        }
    }

    /// `a < b`
    #[inline]
    pub fn less(&mut self, a: Value, b: Value) -> Outcome<bool> {
        match a.as_float().partial_cmp(&b.as_float()) {
            Some(order) => Ok(order.is_lt()),
            None => self.compare(Relation::Less, a, b),
        }
    }

    #[inline(never)]
    pub(in crate::vm) fn compare(&mut self, op: Relation, a: Value, b: Value) -> Outcome<bool> {
        let (a, b) = if op.is_equality() { (a, b) } else { self.deciding_items(a, b)? };
        if let Some(ByMethod { method, operands: [this, other], when }) = ByMethod::of(op, a, b) {
            return Ok(self.call_on(this, method, &[other])?.is_truthy() == when);
        }
        if !op.is_equality() && a.hook(Hook::Less).is_some() {
            // Only `a` has methods, and `<` alone can't tell "greater" from "equal".
            a.hook(Hook::Equal).ok_or_else(|| self.one_sided_order(a, b))?;
            let is_at_most = self.less(a, b)? || self.equal(a, b)?;
            return Ok(is_at_most == (op == Relation::LessEqual));
        }
        self.compare_hosts(op, a, b)?.map_or_else(|| self.compare_plainly(op, a, b), Ok)
    }

    /// With no regard for operator methods.
    pub(in crate::vm) fn compare_plainly(
        &mut self,
        op: Relation,
        a: Value,
        b: Value,
    ) -> Outcome<bool> {
        let texts = a.as_text().zip(b.as_text());
        self.spend_beyond(Text::LONGEST_QUICK, a.bytes_to_compare().min(b.bytes_to_compare()))?;
        if op.is_equality() {
            return Ok(a.equals(b) == (op == Relation::Equal));
        }
        let order: Option<Ordering> = match (a.numeric_order(b), texts) {
            (Some(order), _) => order,
            (_, Some((a, b))) if !self.is_strict => Some(a.order(b)),
            _ => return Err(self.not_comparable(a, b)),
        };
        Ok(op.holds(order))
    }

    /// Two tuples are in the order of their first items that differ, or else of their lengths.
    fn deciding_items(&mut self, mut a: Value, mut b: Value) -> Outcome<(Value, Value)> {
        let items = |value: Value| value.as_items().filter(|_| value.is(Kind::Tuple));
        'deeper: while let Some((left, right)) = items(a).zip(items(b)) {
            for (x, y) in left.iter().zip(right.iter()) {
                self.step()?;
                if !self.equal(x, y)? {
                    (a, b) = (x, y);
                    continue 'deeper;
                }
            }
            return Ok((left.len().into(), right.len().into()));
        }
        Ok((a, b))
    }

    /// The index of the first item, from `from` on, for which `wanted == item` holds.
    pub fn position_of(
        &mut self,
        wanted: Value,
        items: List,
        from: usize,
    ) -> Outcome<Option<usize>> {
        let has_operator =
            wanted.hook(Hook::Equal).is_some() || wanted.host_hook(Hook::Equal).is_some();
        let is_plain = !has_operator && !self.has_bigints;
        for (index, item) in (from..).map_while(|index| Some((index, items.get(index)?))) {
            let is_equal = match wanted.equals_at_a_glance(item) {
                Some(is_equal) if is_plain => is_equal,
                _ => self.compare(Relation::Equal, wanted, item)?,
            };
            if is_equal {
                return self.spend(index - from).map(|()| Some(index));
            }
        }
        self.spend(items.len()).map(|()| None)
    }

    /// `item in container`
    pub fn contains(&mut self, container: Value, item: Value) -> Outcome<bool> {
        if let Some(items) = container.as_items() {
            Ok(self.position_of(item, items, 0)?.is_some())
        } else if let Some(map) = container.as_map() {
            self.spend_on_key(item).map(|()| map.get(item).is_some())
        } else if let Some(text) = container.as_text() {
            let part = item.as_text().ok_or_else(|| self.not_a_part(item))?;
            self.spend(text.byte_len()).map(|()| text.contains(&*part))
        } else if let Some(range) = container.as_range() {
            let number = item.as_number().or_else(|| item.as_bigint()?.exact_number());
            Ok(number.is_some_and(|number| range.contains(number)))
        } else {
            let answer = container.as_object().map(|object| object.contains(self, item));
            answer.transpose()?.flatten().ok_or_else(|| self.not_a_container(container))
        }
    }
}
