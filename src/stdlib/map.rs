//! The methods of maps.

use crate::heap::Value;
use crate::vm::{Args, Intrinsic, Native, Outcome, Vm};

pub(super) static METHODS: [Native; 5] = [
    Native::new("has", &["key"], "Whether the map has that key.", |vm, args| {
        Ok(Value::boolean(args.this_map().get(key(vm, args)?).is_some()))
    })
    .known_as(Intrinsic::Has),
    Native::new(
        "get",
        &["key", "default?"],
        "The key's value, or else `default`, or else nil.",
        |vm, args| {
            let default = if args.is_given(1) { args.get(1) } else { Value::NIL };
            Ok(args.this_map().get(key(vm, args)?).unwrap_or(default))
        },
    )
    .known_as(Intrinsic::Get),
    Native::new("remove", &["key"], "Removes the key, and gives its value or nil.", |vm, args| {
        let key = key(vm, args)?;
        Ok(args.this_map().remove(&mut vm.heap, key)?.unwrap_or(Value::NIL))
    }),
    Native::new("keys", &[], "A list of the keys, in the order of their insertion.", |vm, args| {
        Ok(vm.keys(args.this_map())?.into())
    }),
    Native::new("values", &[], "A list of the values, in the same order.", |vm, args| {
        let map = args.this_map();
        vm.spend(map.room())?;
        let values = vm.heap.list(map.len())?;
        map.iter().try_for_each(|(_, value)| values.push(&mut vm.heap, value))?;
        Ok(values.into())
    }),
];

fn key(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    vm.spend_on_key(args.get(0)).map(|()| args.get(0))
}
