//! The methods of maps.

use super::argument::{is_brief_key, only};
use super::build::pair;
use crate::heap::Value;
use crate::vm::{Args, Native, Outcome, Vm, fast_path, look_up};

pub(super) static METHODS: &[Native] = &[
    Native::new("has", &["key"], "Whether the map has that key.", |vm, args| {
        Ok(Value::boolean(args.this_map().get(key(vm, args)?).is_some()))
    })
    .with_types("any -> boolean")
    .with_shortcut(|_, this, arguments| {
        Some(Value::boolean(look_up(this.as_map()?, only(arguments)?)? != Value::ABSENT))
    })
    .with_fast_path(fast_path!(|map: as_map, [key]| Some((
        Value::boolean(map.quick_get(key)? != Value::ABSENT),
        None
    ))))
    .with_example(r#"({a: 1}).has("a") // => true"#),
    Native::new(
        "get",
        &["key", "default?"],
        "The key's value, or else `default`, or else nil.",
        |vm, args| {
            let default = if args.is_given(1) { args.get(1) } else { Value::NIL };
            Ok(args.this_map().get(key(vm, args)?).unwrap_or(default))
        },
    )
    .with_types("any, any -> any")
    .giving_nil("for a missing key: give a default: 'get(key, default)'")
    .with_shortcut(|_, this, arguments| {
        let (&key, default) = arguments.split_first()?;
        or_default(look_up(this.as_map()?, key)?, default)
    })
    .with_fast_path(fast_path!(|map: as_map, [key, ref default @ ..]| Some((
        or_default(map.quick_get(key)?, default)?,
        None
    ))))
    .with_example(r#"({a: 1}).get("b", 0) // => 0"#),
    Native::new("remove", &["key"], "Removes the key, and gives its value or nil.", |vm, args| {
        let key = key(vm, args)?;
        Ok(args.this_map().remove(&mut vm.heap, key)?.unwrap_or(Value::NIL))
    })
    .with_types("any -> item|nil")
    .giving_nil("for a missing key: ask first with 'has(key)'")
    .with_shortcut(|heap, this, arguments| {
        let key = only(arguments).filter(|&key| is_brief_key(key))?;
        Some(this.as_map()?.remove(heap, key).ok()?.unwrap_or(Value::NIL))
    })
    .with_example(r#"({a: 1}).remove("a") // => 1"#),
    Native::new("keys", &[], "A list of the keys, in the order of their insertion.", |vm, args| {
        Ok(vm.keys(args.this_map())?.into())
    })
    .with_types("-> list")
    .with_example(r#"({b: 1, a: 2}).keys() // => ["b", "a"]"#),
    Native::new("values", &[], "A list of the values, in the same order.", |vm, args| {
        list_of_entries(vm, args, |_, _, value| Ok(value))
    })
    .with_types("-> list<item>")
    .with_example("({b: 1, a: 2}).values() // => [1, 2]"),
    Native::new(
        "entries",
        &[],
        "A list of `[key, value]` pairs, in the same order.",
        |vm, args| list_of_entries(vm, args, pair),
    )
    .with_types("-> list<list>")
    .with_example(r#"({a: 1}).entries() // => [["a", 1]]"#),
    Native::new("copy", &[], "A new map of the same keys and values.", |vm, args| {
        vm.spend(args.this_map().room())?;
        Ok(args.this_map().copy(&mut vm.heap)?.into())
    })
    .with_types("-> map")
    .with_example(r#"var m = {a: 1}; m.copy().clear(); m // => {"a": 1}"#),
    Native::new("clear", &[], "Removes every key.", |vm, args| {
        args.this_map().clear(&mut vm.heap)?;
        Ok(Value::NIL)
    })
    .with_types("-> nil")
    .with_example("var m = {a: 1}; m.clear(); m // => {}"),
];

/// What `get` gives if the map has `found`, and these are the arguments after the key.
#[inline(always)]
fn or_default(found: Value, others: &[Value]) -> Option<Value> {
    match (found, others) {
        (Value::ABSENT, []) => Some(Value::NIL),
        (Value::ABSENT, &[default]) => Some(default),
        (_, [] | [_]) => Some(found),
        _ => None,
    }
}

fn list_of_entries(
    vm: &mut Vm,
    args: &Args,
    item: impl Fn(&mut Vm, Value, Value) -> Outcome<Value>,
) -> Outcome<Value> {
    let map = args.this_map();
    vm.spend(map.room())?;
    let list = vm.heap.list(map.len())?;
    for (key, value) in map.iter() {
        let item = item(vm, key, value)?;
        list.push(&mut vm.heap, item)?;
    }
    Ok(list.into())
}

fn key(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    vm.spend_on_key(args.get(0)).map(|()| args.get(0))
}
