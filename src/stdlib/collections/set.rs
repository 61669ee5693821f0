//! `Set`: the keys of a map.

use super::is_empty;
use crate::heap::{Map, Tracer, Value};
use crate::stdlib::argument::{is_brief_key, only, unusable};
use crate::stdlib::sequence::visit::for_each;
use crate::vm::{Args, Native, NativeObject, ObjectType, Outcome, Vm};

pub(super) struct Set(pub Map);

pub(in crate::stdlib) static SET: ObjectType = ObjectType {
    methods: METHODS,
    is_sequence: true,
    brackets: Some(["Set([", "])"]),
    ..ObjectType::named("set")
};

static METHODS: &[Native] = &[
    Native::new("add", &["item"], "Adds an item, and says whether it is new.", |vm, args| {
        let (set, before) = (this(args), this(args).len());
        add(vm, set, args.get(0)).map(|()| Value::boolean(set.len() > before))
    })
    .with_types("item -> boolean")
    .with_shortcut(|heap, this, arguments| {
        let item = only(arguments).filter(|&item| is_brief_key(item) && item != Value::NAN)?;
        let set = this.downcast::<Set>()?.0;
        let before = set.len();
        set.insert(heap, item, Value::NIL).ok().map(|()| Value::boolean(set.len() > before))
    })
    .with_example("Set([1]).add(1) // => false"),
    Native::new("has", &["item"], "Whether the item is in the set.", |vm, args| {
        has(vm, this(args), args.get(0)).map(Value::boolean)
    })
    .with_types("any -> boolean")
    .with_shortcut(|_, this, arguments| {
        let item = only(arguments).filter(|&item| is_brief_key(item))?;
        Some(Value::boolean(this.downcast::<Set>()?.0.get(item).is_some()))
    })
    .with_example("Set([1]).has(1) // => true"),
    Native::new(
        "remove",
        &["item"],
        "Removes an item, and says whether it was there.",
        |vm, args| {
            vm.spend_on_key(args.get(0))?;
            Ok(Value::boolean(this(args).remove(&mut vm.heap, args.get(0))?.is_some()))
        },
    )
    .with_types("any -> boolean")
    .with_example("Set([1]).remove(2) // => false"),
    Native::new(
        "pop",
        &[],
        "Removes the oldest item and gives it, in constant time.",
        |vm, args| {
            let (oldest, ..) =
                this(args).entry_from(0).ok_or_else(|| is_empty("pop from", "set"))?;
            vm.spend_on_key(oldest)?;
            this(args).remove(&mut vm.heap, oldest)?;
            Ok(oldest)
        },
    )
    .with_types("-> item")
    .with_example("Set([7, 8]).pop() // => 7"),
    Native::new(
        "union",
        &["other"],
        "A new set of the items that are in either. `other` is anything iterable.",
        |vm, args| {
            let (other, both) = (args.iterable(vm, 0)?, copy(vm, args)?);
            add_all(vm, both, other)?;
            wrap(vm, both)
        },
    )
    .with_types("iterable -> set")
    .with_example("Set([1, 2]).union([2, 3]) // => Set([1, 2, 3])"),
    Native::new(
        "intersection",
        &["other"],
        "A new set of the items that are in both.",
        |vm, args| select(vm, args, true),
    )
    .with_types("iterable -> set<item>")
    .with_example("Set([1, 2]).intersection([2, 3]) // => Set([2])"),
    Native::new(
        "difference",
        &["other"],
        "A new set of the items that are not in `other`.",
        |vm, args| select(vm, args, false),
    )
    .with_types("iterable -> set<item>")
    .with_example("Set([1, 2]).difference([2, 3]) // => Set([1])"),
    Native::new("copy", &[], "A new set of the same items.", |vm, args| {
        copy(vm, args).and_then(|items| wrap(vm, items))
    })
    .with_types("-> set<item>")
    .with_example("var s = Set([1]); s.copy().clear(); s // => Set([1])"),
    Native::new("clear", &[], "Removes every item.", |vm, args| {
        this(args).clear(&mut vm.heap)?;
        Ok(Value::NIL)
    })
    .with_types("-> nil")
    .with_example("var s = Set([1]); s.clear(); s.length // => 0"),
];

impl NativeObject for Set {
    fn object_type(&self) -> &'static ObjectType {
        &SET
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.value(self.0.into());
    }

    fn length(&self) -> Option<usize> {
        Some(self.0.len())
    }

    fn item(&self, position: &mut usize) -> Option<Value> {
        let (item, _, next) = self.0.entry_from(*position)?;
        *position = next;
        Some(item)
    }

    fn members(&self) -> Option<Map> {
        Some(self.0)
    }

    fn contains(&self, vm: &mut Vm, item: Value) -> Outcome<Option<bool>> {
        has(vm, self.0, item).map(Some)
    }
}

pub(in crate::stdlib) fn new(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let items = vm.heap.map(0)?;
    if args.has(0) {
        add_all(vm, items, args.iterable(vm, 0)?)?;
    }
    wrap(vm, items)
}

fn this(args: &Args) -> Map {
    args.this_object::<Set>().0
}

fn wrap(vm: &mut Vm, items: Map) -> Outcome<Value> {
    vm.new_object(Set(items)).map(Value::from)
}

fn has(vm: &mut Vm, set: Map, item: Value) -> Outcome<bool> {
    vm.spend_on_key(item).map(|()| set.get(item).is_some())
}

fn add(vm: &mut Vm, set: Map, item: Value) -> Outcome<()> {
    if item == Value::NAN {
        return Err(unusable("A set can't hold nan, which equals nothing.".into()));
    }
    vm.spend_on_key(item)?;
    Ok(set.insert(&mut vm.heap, item, Value::NIL)?)
}

fn add_all(vm: &mut Vm, set: Map, iterable: Value) -> Outcome<()> {
    vm.roots.push(set.into());
    for_each(vm, iterable, |vm, item| add(vm, set, item))
}

fn copy(vm: &mut Vm, args: &Args) -> Outcome<Map> {
    vm.spend(this(args).room())?;
    Ok(this(args).copy(&mut vm.heap)?)
}

/// The receiver's items that are in the argument, or those that are not.
fn select(vm: &mut Vm, args: &Args, is_in_other: bool) -> Outcome<Value> {
    let other = args.iterable(vm, 0)?;
    let other = match other.downcast::<Set>() {
        Some(set) => set.0,
        None => {
            let items = vm.heap.map(0)?;
            add_all(vm, items, other).map(|()| items)?
        }
    };
    let selected = vm.heap.map(0)?;
    for (item, _) in this(args).iter() {
        vm.step()?;
        if has(vm, other, item)? == is_in_other {
            add(vm, selected, item)?;
        }
    }
    wrap(vm, selected)
}
