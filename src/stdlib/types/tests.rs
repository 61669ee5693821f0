//! Calls every native with every type of argument, and holds what it does against its declaration.

use super::{Slot, Types};
use crate::Engine;
use crate::stdlib::catalog::{Builtin, builtins};

/// A new value of each type that needs no permission.
const SAMPLES: &str = r#"
class Thing { operator iter() { return [1]; } }
var samples = {
  string: () => "1", list: () => [1, 0], map: () => ({"1": 1}), number: () => 0, bigint: () => bigint(0),
  tuple: () => tuple(1, 0), range: () => range(2), set: () => Set([1]), deque: () => Deque([1]),
  heap: fun () { var heap = Heap(); heap.push(1); return heap; }, bytes: () => Bytes([49]),
  generator: fun* () { yield 1; }, regex: () => regex("1"), function: () => (...any) => "1",
  "class": () => Thing, instance: Thing, boolean: () => true, "nil": () => nil,
};
fun rows(count) {
  return count == 0 ? [[]] : rows(count - 1).flatMap(row => samples.keys().map(last => [...row, last]));
}
// For each call that works: the types of its arguments, of its result, and of what is in that.
fun trials(native, count) {
  var found = [];
  for (var row in rows(count)) {
    try {
      var result = native()(...row.map(it => samples[it]()));
      found.push([row, [type(result)], type(result) == "list" ? result.map(type) : []]);
    } catch (_) {}
  }
  return found;
}
"#;

fn callables() -> impl Iterator<Item = &'static Builtin> {
    builtins().filter(|it| it.arity.is_some())
}

#[test]
fn each_parameter_has_its_types() {
    for native in callables() {
        let named = native.signature.split(['(', ',', ')']).skip(1).filter(|it| !it.is_empty());
        assert_eq!(native.types.parameters.len(), named.count(), "{}", native.full_signature());
    }
}

#[test]
fn what_a_native_takes_and_gives_is_what_it_declares() {
    let (mut engine, mut faults, mut count) = (Engine::new(), Vec::new(), 0);
    engine.capture_output();
    engine.set_error_output(Vec::new());
    engine.eval::<()>(SAMPLES).unwrap();
    for native in callables().filter(|it| it.name != "exit") {
        let (name, types, arity) = (native.name, &native.types, native.arity.clone().unwrap());
        let callee = match native.group {
            Some(group)
                if native.is_member_of_value() && group != "regex"
                    || group == "regex" && name != "escape" =>
            {
                format!("samples[\"{group}\"]().{name}")
            }
            Some(group) => format!("{group}.{name}"),
            None => name.to_owned(),
        };
        for given in *arity.start()..=2.clamp(*arity.start(), *arity.end()) {
            let trials: Vec<Vec<Vec<String>>> =
                engine.eval(&format!("trials(() => {callee}, {given})")).unwrap();
            count += trials.len();
            let has = |types: Types, name: &str| types.meets(Types::named(name));
            let gives = |slot: Slot, name: &String| !slot.word.is_empty() || has(slot.types, name);
            let takes = |(at, name): (usize, &String)| {
                has(types.parameter(at).types, name) || name == "nil" && at >= *arity.start()
            };
            let wrong = trials.iter().find(|it| {
                !(it[0].iter().enumerate().all(takes)
                    && gives(types.result, &it[1][0])
                    && it[2].iter().all(|it| gives(types.items, it)))
            });
            faults.extend(wrong.map(|it| format!("{}: {it:?}", native.full_signature())));
        }
    }
    assert!(count > 1000 && faults.is_empty(), "{count} calls\n{}", faults.join("\n"));
}
