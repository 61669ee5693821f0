//! Deep equality. It goes depth first but does not recurse, so no nesting is too deep.

use std::fmt::Write;

use foldhash::HashSet;

use super::set::Set;
use crate::heap::{Kind, Map, Symbol, Value};
use crate::vm::{Outcome, Vm};

#[derive(Default)]
pub(in crate::stdlib) struct Comparison {
    /// The containers that it is inside, outermost first.
    open: Vec<Open>,
    /// A pair that comes up again counts as equal: if it is not, its first turn shows that.
    seen: HashSet<(Value, Value)>,
    /// Whether to look for the very place where containers of different lengths differ.
    is_thorough: bool,
}

/// Two containers of one type, and how far they have been gone through.
struct Open {
    a: Value,
    b: Value,
    position: usize,
    /// Those of two instances that are still to come, last first.
    fields: Vec<Symbol>,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    /// An index or a key.
    At(Value),
    Field(Symbol),
    /// An item of a set.
    Member,
}

/// What two containers have at one place. One of them may have nothing there.
type Pair = [Option<Value>; 2];

pub(in crate::stdlib) fn are_equal(vm: &mut Vm, a: Value, b: Value) -> Outcome<bool> {
    Ok(Comparison::default().differing(vm, a, b)?.is_none())
}

fn entries(value: Value) -> Option<Map> {
    value.as_map().or_else(|| Some(value.downcast::<Set>()?.0))
}

fn item(sequence: Value, index: usize) -> Option<Value> {
    sequence
        .as_items()
        .map_or_else(|| sequence.as_object()?.item(&mut { index }), |it| it.get(index))
}

/// How many parts it has, if it is compared by its parts.
fn size(value: Value) -> Option<usize> {
    match value.kind() {
        Kind::List | Kind::Tuple => Some(value.as_items()?.len()),
        Kind::Instance => Some(value.as_instance()?.shape().fields().count()),
        _ if let Some(entries) = entries(value) => Some(entries.len()),
        _ => value.as_object().filter(|it| it.object_type.is_indexed)?.length(),
    }
}

fn are_of_one_type(a: Value, b: Value) -> bool {
    let class = |value: Value| Some(value.as_instance()?.shape().class);
    let name = |value: Value| Some(value.as_object()?.object_type.name);
    a.kind() == b.kind() && class(a) == class(b) && name(a) == name(b)
}

impl Comparison {
    /// Says in words where two values first differ, and what each has there.
    pub fn first_difference(vm: &mut Vm, a: Value, b: Value) -> Outcome<Option<String>> {
        const MOST_STEPS: usize = 20;
        let mut comparison = Comparison { is_thorough: true, ..Comparison::default() };
        let Some(pair) = comparison.differing(vm, a, b)? else { return Ok(None) };
        let mut path = String::new();
        for (depth, open) in comparison.open.iter().enumerate() {
            _ = match open.place {
                _ if depth == MOST_STEPS => write!(path, "…"),
                _ if depth > MOST_STEPS => break,
                Place::At(key) => write!(path, "[{}]", vm.preview(key, 40)),
                Place::Field(name) => write!(path, ".{}", vm.heap.name(name)),
                Place::Member => Ok(()),
            };
        }
        let [left, right] = pair.map(|it| it.map_or("nothing".to_owned(), |it| vm.preview(it, 60)));
        let place = if path.is_empty() {
            "they differ".to_owned()
        } else {
            format!("they first differ at {path}")
        };
        Ok(Some(format!("{place}: {left} on the left, {right} on the right")))
    }

    fn differing(&mut self, vm: &mut Vm, a: Value, b: Value) -> Outcome<Option<Pair>> {
        let mut next = Some([Some(a), Some(b)]);
        loop {
            match next {
                Some([Some(a), Some(b)]) if self.may_be_equal(vm, a, b)? => {}
                Some(pair) => return Ok(Some(pair)),
                None => _ = self.open.pop(),
            }
            let Some(open) = self.open.last_mut() else { return Ok(None) };
            next = open.advance(self.is_thorough);
        }
    }

    /// Two containers are opened, to be gone through next.
    fn may_be_equal(&mut self, vm: &mut Vm, a: Value, b: Value) -> Outcome<bool> {
        vm.step()?;
        if let Some((a, b)) = a.as_range().zip(b.as_range()) {
            return Ok(a.bounds() == b.bounds());
        }
        let Some(own_size) = (a != b).then(|| size(a)).flatten().filter(|_| are_of_one_type(a, b))
        else {
            return vm.spend_on_key(a).map(|()| a.equals(b));
        };
        if !self.is_thorough && Some(own_size) != size(b) {
            return Ok(false);
        }
        if self.seen.insert((a, b)) {
            vm.heap
                .afford(self.seen.len() * size_of::<(Value, Value)>() + size_of_val(&*self.open))?;
            let names =
                |value: Value| value.as_instance().into_iter().flat_map(|it| it.shape().fields());
            let others = self.is_thorough.then(|| names(b)).into_iter().flatten();
            let fields = others.chain(names(a)).map(|(name, _)| name).collect();
            self.open.push(Open { a, b, position: 0, fields, place: Place::Member });
        }
        Ok(true)
    }
}

impl Open {
    fn advance(&mut self, is_thorough: bool) -> Option<Pair> {
        let both = [self.a, self.b];
        if self.a.is(Kind::Instance) {
            let name = self.fields.pop()?;
            self.place = Place::Field(name);
            Some(both.map(|it| it.as_instance()?.get(name)))
        } else if let Some((a, b)) = entries(self.a).zip(entries(self.b)) {
            let extra = || {
                b.iter()
                    .find(|&(key, _)| a.get(key).is_none())
                    .map(|(key, _)| (key, key, usize::MAX))
            };
            let (key, _, next) =
                a.entry_from(self.position).or_else(|| is_thorough.then(extra)?)?;
            let is_map = self.a.is(Kind::Map);
            (self.position, self.place) =
                (next, if is_map { Place::At(key) } else { Place::Member });
            Some([a, b].map(|it| it.get(key).map(|value| if is_map { value } else { key })))
        } else {
            let index = self.position;
            (self.position, self.place) = (index + 1, Place::At(index.into()));
            Some(both.map(|it| item(it, index))).filter(|&pair| pair != [None, None])
        }
    }
}
