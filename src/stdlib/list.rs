//! The methods of lists and tuples, beyond those of every sequence.

use super::World;
use super::argument::{brief_bounds, only};
use super::sequence::sort::sort;
use super::sequence::visit::{extend, to_list};
use crate::diagnostic::code;
use crate::heap::{List, Value};
use crate::vm::{Args, Native, Outcome, Problem, Vm, fast_path};

pub(super) static METHODS: &[Native] = &[
    Native::new("push", &["item", "...more"], "Adds each item at the end.", |vm, args| {
        args.all(vm).into_iter().try_for_each(|item| args.this_list().push(&mut vm.heap, item))?;
        Ok(Value::NIL)
    })
    .with_types("item, item -> nil")
    .with_shortcut(|heap, this, arguments| {
        // A longer one may pass the memory limit, which the native then blames on this call.
        let list = this.as_list().filter(|list| list.len() < 256)?;
        list.push(heap, only(arguments)?).ok().map(|()| Value::NIL)
    })
    .with_fast_path(fast_path!(|list: as_list, [item]| Some((Value::NIL, Some(list.quick_push(item)?)))))
    .with_example("var xs = [1]; xs.push(2); xs // => [1, 2]"),
    Native::new("pop", &[], "Removes the last item and gives it.", |_, args| {
        let empty = || {
            Problem::new(code::BAD_INDEX, "Can't pop from an empty list.").here("no item to give")
        };
        Ok(args.this_list().pop().ok_or_else(empty)?)
    })
    .with_types("-> item")
    .with_fast_path(fast_path!(|list: as_list, []| Some((list.pop()?, None))))
    .with_example("[1, 2].pop() // => 2"),
    Native::new(
        "insert",
        &["index", "item"],
        "Adds an item before the one at `index`, or at the end if that is the length.",
        insert,
    )
    .with_types("number, item -> nil")
    .with_example("var xs = [1]; xs.insert(0, 2); xs // => [2, 1]"),
    Native::new("removeAt", &["index"], "Removes the item at `index` and gives it. It is quick near either end.", remove_at)
        .with_types("number -> item")
        .with_example("[7, 8].removeAt(0) // => 7"),
    Native::new("extend", &["items"], "Adds the items of anything iterable at the end.", |vm, args| {
        extend(vm, args.this_list(), args.iterable(vm, 0)?).map(|()| Value::NIL)
    })
    .with_types("items -> nil")
    .with_example("var xs = [7]; xs.extend(range(2)); xs // => [7, 0, 1]"),
    Native::new("clear", &[], "Removes every item.", |_, args| {
        args.this_list().clear();
        Ok(Value::NIL)
    })
    .with_types("-> nil")
    .with_example("var xs = [1]; xs.clear(); xs // => []"),
    Native::new("copy", &[], "A new list of the same items.", |vm, args| Ok(to_list(vm, args.this)?.into()))
        .with_types("-> list<item>")
        .with_example("var xs = [1]; xs.copy().pop(); xs // => [1]"),
    Native::new("repeat", &["n"], "A new list of the same items `n` times over.", repeat)
        .with_types("number -> list<item>")
        .with_example("[0].repeat(3) // => [0, 0, 0]"),
    Native::new(
        "slice",
        &["from", "to?"],
        "A new list of the items from `from` up to but not including `to`. A negative index counts from the end.",
        |vm, args| slice(vm, args).map(Value::from),
    )
    .with_types("number, number -> list<item>")
    .with_shortcut(|heap, this, arguments| {
        let list = this.as_list()?;
        list.part(heap, brief_bounds(arguments, list.len())?).ok().map(Value::from)
    })
    .with_example("[1, 2, 3].slice(-2) // => [2, 3]"),
    INDEX_OF.with_example("[7, 8, 7].indexOf(7, 1) // => 2"),
    CONTAINS.with_example("[7, 8].contains(8) // => true"),
    Native::new("reverse", &[], "Reverses the list in place.", |vm, args| {
        vm.spend(args.this_list().len())?;
        args.this_list().rearrange(<[Value]>::reverse);
        Ok(Value::NIL)
    })
    .with_types("-> nil")
    .with_example("var xs = [1, 2]; xs.reverse(); xs // => [2, 1]"),
    Native::new("shuffle", &[], "Puts the items in a random order, in place.", |vm, args| {
        vm.spend(4 * args.this_list().len())?;
        args.this_list().rearrange(|items| World::of(vm).random().shuffle(items));
        Ok(Value::NIL)
    })
    .with_types("-> nil")
    .with_example("var xs = [1, 2, 3]; xs.shuffle(); xs.sum() // => 6"),
    Native::new(
        "sort",
        &["before?"],
        "Sorts in place, and stably: ascending, or so that `a` goes first when `before(a, b)` is true. A number from `before` is an error.",
        sort,
    )
    .with_types("function2 -> nil")
    .with_example("var xs = [1, 2]; xs.sort((a, b) => a > b); xs // => [2, 1]"),
];

pub(super) static TUPLE_METHODS: &[Native] = &[
    Native::new(
        "slice",
        &["from", "to?"],
        "A tuple of the items from `from` up to but not including `to`.",
        |vm, args| {
            let items = slice(vm, args)?;
            Ok(items.rearrange(|items| vm.heap.tuple(items))?)
        },
    )
    .with_types("number, number -> tuple<item>")
    .with_example("tuple(1, 2, 3).slice(1) // => (2, 3)"),
    INDEX_OF.with_example("tuple(7, 8).indexOf(8) // => 1"),
    CONTAINS.with_example("tuple(7, 8).contains(9) // => false"),
];

const INDEX_OF: Native = Native::new(
    "indexOf",
    &["item", "from?"],
    "Where the first item equal to `item` is, at or after `from`, or -1.",
    |vm, args| {
        let from = args.place(vm, 1, items(args).len(), 0)?;
        Ok(vm.position_of(args.get(0), items(args), from)?.map_or(Value::number(-1.0), Value::from))
    },
)
.with_types("any, number -> number");

const CONTAINS: Native =
    Native::new("contains", &["item"], "Whether some item equals `item`.", |vm, args| {
        vm.contains(args.this, args.get(0)).map(Value::boolean)
    })
    .with_types("any -> boolean");

fn items(args: &Args) -> List {
    args.this.as_items().expect("these methods are only found on a list or a tuple")
}

fn insert(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (list, index) = (args.this_list(), args.whole(vm, 0)?);
    let at = match index == list.len() as i64 {
        true => list.len(),
        false => vm.position_in(args.this, list.len(), args.get(0))?,
    };
    vm.spend(list.len() - at)?;
    list.push(&mut vm.heap, args.get(1))?;
    list.rearrange(|items| items[at..].rotate_right(1));
    Ok(Value::NIL)
}

fn remove_at(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let list = args.this_list();
    args.whole(vm, 0)?;
    let at = vm.position_in(args.this, list.len(), args.get(0))?;
    vm.spend(at.min(list.len() - at))?;
    Ok(list.remove(at))
}

fn slice(vm: &mut Vm, args: &Args) -> Outcome<List> {
    let list = items(args);
    let bounds = args.slice_bounds(vm, list.len())?;
    vm.spend(bounds.len())?;
    Ok(list.part(&mut vm.heap, bounds)?)
}

fn repeat(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let list = args.this_list();
    let length = list.len().saturating_mul(args.count(vm, 0)?);
    let repeated = vm.heap.list(length)?;
    vm.spend(length)?;
    repeated.extend_with(&mut vm.heap, list, 0..list.len().min(length))?;
    while let missing @ 1.. = length - repeated.len() {
        repeated.extend_with(&mut vm.heap, repeated, 0..missing.min(repeated.len()))?;
    }
    Ok(repeated.into())
}
