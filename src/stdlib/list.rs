//! The methods of lists.

use super::slice_bounds;
use super::sort::sort;
use crate::diagnostic::code;
use crate::heap::Value;
use crate::vm::{Args, Intrinsic, Native, Outcome, Problem, Vm};

pub(super) static METHODS: [Native; 13] = [
    Native::new("push", &["item"], "Adds an item at the end.", |vm, args| {
        args.this_list().push(&mut vm.heap, args.get(0))?;
        Ok(Value::NIL)
    })
    .known_as(Intrinsic::Push),
    Native::new("pop", &[], "Removes the last item and gives it.", |_, args| {
        let empty = || {
            Problem::new(code::BAD_INDEX, "Can't pop from an empty list.").here("no item to give")
        };
        Ok(args.this_list().pop().ok_or_else(empty)?)
    })
    .known_as(Intrinsic::Pop),
    Native::new(
        "insert",
        &["index", "item"],
        "Adds an item before the one at `index`, or at the end if that is the length.",
        insert,
    ),
    Native::new("removeAt", &["index"], "Removes the item at `index` and gives it.", remove_at),
    Native::new(
        "slice",
        &["from", "to?"],
        "A new list of the items from `from` up to but not including `to`. A negative index counts from the end.",
        slice,
    ),
    Native::new(
        "indexOf",
        &["item"],
        "Where the first item equal to `item` is, or -1.",
        |vm, args| Ok(position(vm, args)?.map_or(Value::number(-1.0), Value::from)),
    ),
    Native::new("contains", &["item"], "Whether some item equals `item`.", |vm, args| {
        Ok(Value::boolean(position(vm, args)?.is_some()))
    }),
    Native::new("join", &["separator"], "The items as text, with `separator` between them.", join),
    Native::new("reverse", &[], "Reverses the list in place.", |vm, args| {
        vm.spend(args.this_list().len())?;
        args.this_list().rearrange(<[Value]>::reverse);
        Ok(Value::NIL)
    }),
    Native::new(
        "sort",
        &["before?"],
        "Sorts in place, and stably: numbers or strings ascending, or so that `a` goes first when `before(a, b)` is true. A number from `before` is an error.",
        sort,
    ),
    Native::new("map", &["f"], "A new list of `f(item)` for each item.", |vm, args| {
        collect(vm, args, |_, result| Some(result))
    }),
    Native::new(
        "filter",
        &["f"],
        "A new list of the items for which `f(item)` is true.",
        |vm, args| collect(vm, args, |item, result| result.is_truthy().then_some(item)),
    ),
    Native::new(
        "reduce",
        &["f", "start"],
        "Combines the items from the left with `f(total, item)`, beginning with `start`.",
        reduce,
    ),
];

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
    vm.spend(list.len() - at)?;
    list.rearrange(|items| items[at..].rotate_left(1));
    Ok(list.pop().unwrap_or(Value::NIL))
}

fn slice(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let list = args.this_list();
    let bounds = slice_bounds(vm, args, list.len())?;
    vm.spend(bounds.len())?;
    Ok(vm.heap.list_of(bounds.map(|index| list.get(index).unwrap_or(Value::NIL)))?.into())
}

fn position(vm: &mut Vm, args: &Args) -> Outcome<Option<usize>> {
    let (list, wanted) = (args.this_list(), args.get(0));
    for (index, item) in list.iter().enumerate() {
        let is_equal = match item.equals_at_a_glance(wanted) {
            Some(is_equal) => is_equal,
            None => vm.spend_on_key(item).map(|()| item.equals(wanted))?,
        };
        if is_equal {
            return vm.spend(index).map(|()| Some(index));
        }
    }
    vm.spend(list.len()).map(|()| None)
}

fn join(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let separator = args.text(vm, 0)?;
    vm.spend(8 * args.this_list().len())?;
    vm.build_text(|vm, out| {
        args.this_list().iter().enumerate().try_for_each(|(index, item)| {
            vm.append(out, if index > 0 { &separator } else { "" })?;
            vm.heap.afford(out.len())?;
            vm.write_value(out, item)
        })
    })
}

/// A list of what `keep` makes of each item and the function's result for it.
fn collect(
    vm: &mut Vm,
    args: &Args,
    keep: impl Fn(Value, Value) -> Option<Value>,
) -> Outcome<Value> {
    let (function, kept) = (args.function(vm, 0)?, vm.heap.list(0)?);
    vm.roots.push(kept.into());
    vm.calling(1, |caller| {
        for item in args.this_list().iter() {
            // The function may take the item out of the list.
            caller.vm.roots.push(item);
            let result = caller.call(function, &[item])?;
            caller.vm.roots.pop();
            keep(item, result).map_or(Ok(()), |value| kept.push(&mut caller.vm.heap, value))?;
        }
        Ok(kept.into())
    })
}

fn reduce(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let function = args.function(vm, 0)?;
    vm.calling(2, |caller| {
        args.this_list()
            .iter()
            .try_fold(args.get(1), |total, item| caller.call(function, &[total, item]))
    })
}
