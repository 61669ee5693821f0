//! The methods that lists, tuples, ranges, sets, deques, generators and streams share.

pub(super) mod order;
pub(super) mod sort;
pub(super) mod visit;

use super::argument::unusable;
use super::build::pair;
use crate::heap::{Joining, Kind, Value};
use crate::vm::{Args, Native, Outcome, Vm};
use order::is_before;
use visit::{apply, extend, for_each, rooted_list, search, to_list};

pub(super) static METHODS: &[Native] = &[
    Native::new("map", &["f"], "A list of `f(item)` for each item.", |vm, args| {
        let list = rooted_list(vm)?;
        apply(vm, args, |vm, _, result| Ok(list.push(&mut vm.heap, result)?))?;
        Ok(list.into())
    })
    .with_example("range(3).map(n => n * 2) // => [0, 2, 4]"),
    Native::new("filter", &["f"], "A list of the items for which `f(item)` is true.", |vm, args| {
        let list = rooted_list(vm)?;
        apply(vm, args, |vm, item, result| match result.is_truthy() {
            true => Ok(list.push(&mut vm.heap, item)?),
            false => Ok(()),
        })?;
        Ok(list.into())
    })
    .with_example("[1, 2, 3].filter(n => n != 2) // => [1, 3]"),
    Native::new("flatMap", &["f"], "One list of the items of every `f(item)`.", |vm, args| {
        let list = rooted_list(vm)?;
        apply(vm, args, |vm, _, result| extend(vm, list, result))?;
        Ok(list.into())
    })
    .with_example("[1, 2].flatMap(n => [n, -n]) // => [1, -1, 2, -2]"),
    Native::new(
        "reduce",
        &["f", "start?"],
        "Combines the items from the left with `f(total, item)`, beginning with `start` or else the first item.",
        reduce,
    )
    .with_example("[2, 3].reduce((a, b) => a * b, 1) // => 6"),
    Native::new("any", &["f"], "Whether `f(item)` is true for some item.", |vm, args| {
        Ok(Value::boolean(search(vm, args, |_, _, result| Ok(result.is_truthy()))?.is_some()))
    })
    .with_example("[1, 2].any(n => n > 1) // => true"),
    Native::new("all", &["f"], "Whether `f(item)` is true for every item.", |vm, args| {
        Ok(Value::boolean(search(vm, args, |_, _, result| Ok(!result.is_truthy()))?.is_none()))
    })
    .with_example("[1, 2].all(n => n > 1) // => false"),
    Native::new("find", &["f"], "The first item for which `f(item)` is true, or nil.", |vm, args| {
        Ok(search(vm, args, |_, _, result| Ok(result.is_truthy()))?.unwrap_or(Value::NIL))
    })
    .with_example("[1, 2, 3].find(n => n > 1) // => 2"),
    Native::new("count", &["f"], "For how many items `f(item)` is true.", |vm, args| {
        let mut count = 0;
        apply(vm, args, |_, _, result| {
            count += usize::from(result.is_truthy());
            Ok(())
        })?;
        Ok(count.into())
    })
    .with_example("[1, 2, 3].count(n => n > 1) // => 2"),
    Native::new("sum", &[], "The sum of the items, which are numbers.", sum)
        .with_example("[1, 2, 3].sum() // => 6"),
    Native::new("min", &["key?"], "The first of the least items, by `key(item)` if given.", |vm, args| {
        extreme(vm, args, "min", is_before)
    })
    .with_example("[2, 1, 3].min() // => 1"),
    Native::new("max", &["key?"], "The first of the greatest items, by `key(item)` if given.", |vm, args| {
        extreme(vm, args, "max", |vm, new, best| is_before(vm, best, new))
    })
    .with_example(r#"["eel", "coho"].max(s => s.length) // => "coho""#),
    Native::new(
        "sorted",
        &["key?"],
        "A list of the items in ascending order, by `key(item)` if given. Equal ones keep their order.",
        sorted,
    )
    .with_example("[1, 3, 2].sorted(n => -n) // => [3, 2, 1]"),
    Native::new("reversed", &[], "A list of the items, last first.", |vm, args| {
        let list = to_list(vm, args.this)?;
        list.rearrange(<[Value]>::reverse);
        Ok(list.into())
    })
    .with_example("range(3).reversed() // => [2, 1, 0]"),
    Native::new("enumerate", &[], "A list of `[index, item]` pairs.", |vm, args| {
        let list = rooted_list(vm)?;
        for_each(vm, args.this, |vm, item| {
            let pair = pair(vm, list.len().into(), item)?;
            Ok(list.push(&mut vm.heap, pair)?)
        })?;
        Ok(list.into())
    })
    .with_example(r#"["a", "b"].enumerate() // => [[0, "a"], [1, "b"]]"#),
    Native::new("zip", &["other"], "A list of pairs of an item from each, as long as the shorter.", zip)
        .with_example("[7, 8].zip(range(5)) // => [[7, 0], [8, 1]]"),
    Native::new("take", &["n"], "A list of the first `n` items, or of all if there are fewer.", take)
        .with_example("range(math.inf).take(2) // => [0, 1]"),
    Native::new("groupBy", &["key"], "A map from each `key(item)` to a list of the items that have it.", group_by)
        .with_example("[1, 2, 3].groupBy(n => n % 2) // => {1: [1, 3], 0: [2]}"),
    Native::new("join", &["separator"], "The items as text, with `separator` between them.", join)
        .with_example(r#"[1, 2].join(", ") // => "1, 2""#),
];

fn reduce(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (function, mut items) = (args.function(vm, 0)?, vm.items(args.this)?);
    let start = if args.is_given(1) { Some(args.get(1)) } else { items.next(vm)? };
    let start = start
        .ok_or_else(|| unusable("'reduce' needs an item, or a value to start with.".into()))?;
    let total = vm.roots.len();
    vm.roots.push(start);
    vm.calling(2, |caller| {
        while let Some(item) = items.next(caller.vm)? {
            let so_far = caller.vm.roots[total];
            caller.vm.roots[total] = caller.call(function, &[so_far, item])?;
        }
        Ok(caller.vm.roots[total])
    })
}

fn sum(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let mut total = 0.0;
    for_each(vm, args.this, |vm, item| {
        let odd =
            || unusable(format!("'sum' needs numbers, but one item is {}.", vm.describe(item)));
        total += item.as_number().ok_or_else(odd)?;
        Ok(())
    })?;
    Ok(Value::number(total))
}

fn extreme(
    vm: &mut Vm,
    args: &Args,
    name: &str,
    is_better: impl Fn(&mut Vm, Value, Value) -> Outcome<bool>,
) -> Outcome<Value> {
    let (best, mut is_first) = (vm.roots.len(), true);
    let (best_key, new_key) = (best + 1, best + 2);
    vm.roots.extend([Value::NIL; 3]);
    apply(vm, args, |vm, item, key| {
        vm.roots[new_key] = key;
        if std::mem::take(&mut is_first) || is_better(vm, key, vm.roots[best_key])? {
            (vm.roots[best], vm.roots[best_key]) = (item, key);
        }
        Ok(())
    })?;
    if is_first {
        Err(unusable(format!("'{name}' needs at least one item, but the sequence is empty.")))
    } else {
        Ok(vm.roots[best])
    }
}

fn sorted(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    if !args.is_given(0) {
        let items = to_list(vm, args.this)?;
        return sort::sort_by_keys(vm, items, items).map(|()| items.into());
    }
    let (items, keys) = (rooted_list(vm)?, rooted_list(vm)?);
    apply(vm, args, |vm, item, key| {
        items.push(&mut vm.heap, item)?;
        Ok(keys.push(&mut vm.heap, key)?)
    })?;
    sort::sort_by_keys(vm, items, keys).map(|()| items.into())
}

fn zip(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let sources = [args.this, args.iterable(vm, 0)?];
    let (list, mut items) = (rooted_list(vm)?, [vm.items(sources[0])?, vm.items(sources[1])?]);
    // The item that is taken first is lost if the other side has ended, so ask a generator last.
    let is_used_up = |it: Value| {
        it.is(Kind::Generator) || it.as_object().is_some_and(|it| it.length().is_none())
    };
    let first = usize::from(is_used_up(sources[0]) && !is_used_up(sources[1]));
    while let Some(item) = items[first].next(vm)? {
        vm.roots.push(item);
        let Some(other) = items[1 - first].next(vm)? else { break };
        vm.roots.pop();
        let pair = if first == 0 { pair(vm, item, other)? } else { pair(vm, other, item)? };
        list.push(&mut vm.heap, pair)?;
    }
    Ok(list.into())
}

fn take(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (count, list, mut items) = (args.count(vm, 0)?, rooted_list(vm)?, vm.items(args.this)?);
    while list.len() < count
        && let Some(item) = items.next(vm)?
    {
        list.push(&mut vm.heap, item)?;
    }
    Ok(list.into())
}

fn group_by(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let groups = vm.heap.map(0)?;
    vm.roots.push(groups.into());
    apply(vm, args, |vm, item, key| {
        vm.spend_on_key(key)?;
        if let Some(group) = groups.get(key).and_then(Value::as_list) {
            return Ok(group.push(&mut vm.heap, item)?);
        }
        let group = vm.heap.list_of([item].into_iter())?;
        vm.set_index(groups.into(), key, group.into())
    })?;
    Ok(groups.into())
}

fn join(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (separator, mut is_first) = (args.text(vm, 0)?, true);
    if let Some(items) = args.this.as_items()
        && let Some(joining) = Joining::of(items.iter(), Some(separator))
    {
        vm.heap.afford_text(joining.bytes)?;
        vm.spend(4 * items.len() + joining.bytes)?;
        return Ok(joining.finish(&mut vm.heap)?.into());
    }
    vm.build_text(|vm, out| {
        for_each(vm, args.this, |vm, item| {
            vm.append(out, if std::mem::take(&mut is_first) { "" } else { &separator })?;
            vm.heap.afford_text(out.len())?;
            vm.write_value(out, item)
        })
    })
}
