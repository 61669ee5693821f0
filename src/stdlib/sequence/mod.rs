//! The methods that lists, tuples, ranges, sets, deques, bytes, generators and streams share.

pub(super) mod order;
pub(super) mod sort;
pub(super) mod visit;
mod visitors;

use super::argument::{LONGEST_SHORTCUT, unusable};
use super::build::pair;
use crate::bytecode::Arithmetic;
use crate::heap::{Joining, Kind, Value};
use crate::vm::{Args, Native, Outcome, Visitor, Vm};
use visit::{for_each, rooted_list, to_list};
use visitors::{
    All, Any, Count, Filter, Find, FlatMap, GroupBy, Map, Max, Min, Reduce, Sorted, visit,
};

const fn visiting<V: Visitor>(
    name: &'static str,
    parameters: &'static [&'static str],
    summary: &'static str,
) -> Native {
    Native::new(name, parameters, summary, visit::<V>).with_visitor::<V>()
}

pub(super) static METHODS: &[Native] = &[
    visiting::<Map>("map", &["f"], "A list of `f(item)` for each item.")
        .with_types("function1 -> list<mapped>")
        .with_example("range(3).map(n => n * 2) // => [0, 2, 4]"),
    visiting::<Filter>("filter", &["f"], "A list of the items for which `f(item)` is true.")
        .with_types("function1 -> list<item>")
        .with_example("[1, 2, 3].filter(n => n != 2) // => [1, 3]"),
    visiting::<FlatMap>("flatMap", &["f"], "One list of the items of every `f(item)`.")
        .with_types("function1 -> list")
        .with_example("[1, 2].flatMap(n => [n, -n]) // => [1, -1, 2, -2]"),
    visiting::<Reduce>(
        "reduce",
        &["f", "start?"],
        "Combines the items from the left with `f(total, item)`, beginning with `start` or else the first item.",
    )
    .with_types("function2, any -> any")
    .with_example("[2, 3].reduce((a, b) => a * b, 1) // => 6"),
    visiting::<Any>("any", &["f"], "Whether `f(item)` is true for some item.")
        .with_types("function1 -> boolean")
        .with_example("[1, 2].any(n => n > 1) // => true"),
    visiting::<All>("all", &["f"], "Whether `f(item)` is true for every item.")
        .with_types("function1 -> boolean")
        .with_example("[1, 2].all(n => n > 1) // => false"),
    visiting::<Find>("find", &["f"], "The first item for which `f(item)` is true, or nil.")
        .with_types("function1 -> item|nil")
        .giving_nil("when nothing is found: test for nil first, with '== nil'")
        .with_example("[1, 2, 3].find(n => n > 1) // => 2"),
    visiting::<Count>("count", &["f"], "For how many items `f(item)` is true.")
        .with_types("function1 -> number")
        .with_example("[1, 2, 3].count(n => n > 1) // => 2"),
    Native::new("sum", &[], "The sum of the items, which are numbers or bigints.", sum)
        .with_types("-> number|bigint")
        .with_shortcut(|_, this, arguments| {
            let items = this.as_items().filter(|it| it.len() <= LONGEST_SHORTCUT && arguments.is_empty())?;
            // All that is not a number is a NaN, and so is any sum with one.
            let total = items.iter().fold(0.0, |total, item| total + item.as_float());
            (!total.is_nan()).then_some(Value::from_float(total))
        })
        .with_example("[1, 2, 3].sum() // => 6"),
    visiting::<Min>("min", &["key?"], "The first of the least items, by `key(item)` if given.")
        .with_types("function1 -> item")
        .with_example("[2, 1, 3].min() // => 1"),
    visiting::<Max>("max", &["key?"], "The first of the greatest items, by `key(item)` if given.")
        .with_types("function1 -> item")
        .with_example(r#"["eel", "coho"].max(s => s.length) // => "coho""#),
    Native::new(
        "sorted",
        &["key?"],
        "A list of the items in ascending order, by `key(item)` if given. Equal ones keep their order.",
        sorted,
    )
    .with_types("function1 -> list<item>")
    .with_visitor::<Sorted>()
    .with_example("[1, 3, 2].sorted(n => -n) // => [3, 2, 1]"),
    Native::new("reversed", &[], "A list of the items, last first.", |vm, args| {
        let list = to_list(vm, args.this)?;
        list.rearrange(<[Value]>::reverse);
        Ok(list.into())
    })
    .with_types("-> list<item>")
    .with_example("range(3).reversed() // => [2, 1, 0]"),
    Native::new("enumerate", &[], "A list of `[index, item]` pairs.", |vm, args| {
        let list = rooted_list(vm)?;
        for_each(vm, args.this, |vm, item| {
            let pair = pair(vm, list.len().into(), item)?;
            Ok(list.push(&mut vm.heap, pair)?)
        })?;
        Ok(list.into())
    })
    .with_types("-> list<list>")
    .with_example(r#"["a", "b"].enumerate() // => [[0, "a"], [1, "b"]]"#),
    Native::new("zip", &["other"], "A list of pairs of an item from each, as long as the shorter.", zip)
        .with_types("iterable -> list<list>")
        .with_example("[7, 8].zip(range(5)) // => [[7, 0], [8, 1]]"),
    Native::new("take", &["n"], "A list of the first `n` items, or of all if there are fewer.", take)
        .with_types("number -> list<item>")
        .with_example("range(math.inf).take(2) // => [0, 1]"),
    visiting::<GroupBy>("groupBy", &["key"], "A map from each `key(item)` to a list of the items that have it.")
        .with_types("function1 -> map<list>")
        .with_example("[1, 2, 3].groupBy(n => n % 2) // => {1: [1, 3], 0: [2]}"),
    Native::new("join", &["separator"], "The items as text, with `separator` between them.", join)
        .with_types("string -> string")
        .with_example(r#"[1, 2].join(", ") // => "1, 2""#),
];

fn sum(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let total = vm.roots.len();
    vm.roots.push(0.into());
    for_each(vm, args.this, |vm, item| {
        vm.roots[total] = match vm.roots[total].as_number().zip(item.as_number()) {
            Some((total, item)) => Value::number(total + item),
            None => {
                vm.calculate_exactly(Arithmetic::Add, vm.roots[total], item)?.ok_or_else(|| {
                    unusable(format!("'sum' needs numbers, but one item is {}.", vm.describe(item)))
                })?
            }
        };
        Ok(())
    })?;
    Ok(vm.roots[total])
}

fn sorted(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    if !args.is_given(0) {
        let items = to_list(vm, args.this)?;
        return sort::sort_by_keys(vm, items, items).map(|()| items.into());
    }
    visit::<Sorted>(vm, args)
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
