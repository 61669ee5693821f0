//! What each method that takes a function does with the function's results. The VM runs these in its
//! own loop where it can, and [`visit`] runs them over anything else.

use super::order::is_before;
use super::sort::sort_by_keys;
use super::visit::extend;
use crate::heap::{Heap, List, Value};
use crate::stdlib::argument::unusable;
use crate::vm::{Args, Gathered, Outcome, Start, Visitor, Vm};

const NOTHING: Start = Start::With(Value::ABSENT);
/// A list that gets all the items, and one that may get few of them. Each level of a recursion
/// holds its room before it has any item, so a longer list must grow.
const FOR_ALL: Start = Start::List(64);
const FOR_SOME: Start = Start::List(16);

/// Gives the visitor each item of the receiver with what the first argument makes of it, or with the
/// item again if there is no argument.
pub(super) fn visit<V: Visitor>(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let function = args.is_given(0).then(|| args.function(vm, 0)).transpose()?;
    let (mut items, mut total) = (vm.items(args.this)?, args.get(1));
    if V::TAKES_TOTAL && !args.is_given(1) {
        let empty = || unusable("'reduce' needs an item, or a value to start with.".into());
        total = items.next(vm)?.ok_or_else(empty)?;
    }
    let room = args.this.as_items().map_or(0, List::len);
    let [first, second] = V::START.map(|start| start.value(&mut vm.heap, room, total));
    let (mut gathered, rooted) = ([first?, second?], vm.roots.len());
    vm.roots.extend([gathered[0], gathered[1], Value::NIL]);
    vm.calling(1 + u8::from(V::TAKES_TOTAL), |caller| {
        while let Some(item) = items.next(caller.vm)? {
            // The function may take the item out of the list.
            caller.vm.roots[rooted + 2] = item;
            let arguments = &[gathered[0], item][usize::from(!V::TAKES_TOTAL)..];
            let result = function.map_or(Ok(item), |function| caller.call(function, arguments))?;
            let must_stop = caller.vm.take::<V>(&mut gathered, item, result)?;
            caller.vm.roots[rooted..rooted + 2].copy_from_slice(&gathered);
            if must_stop {
                break;
            }
        }
        V::FINISH.map_or(Ok(()), |finish| finish(caller.vm, gathered)).map(|()| gathered[0])
    })
}

/// Declares visitors: how each starts, its fast path, after `else` its general one, and after `then`
/// how it finishes.
macro_rules! visitors {
    ($(
        $name:ident: $start:expr, |$old:pat_param, $gathered:pat_param, $item:pat_param, $result:pat_param| $fast:block
        $(else |$vm:ident, $all:pat_param, $same_item:pat_param, $same_result:pat_param| $general:block)?
        $(then $finish:expr)?;
    )*) => {$(
        #[derive(Clone, Copy)]
        pub(super) struct $name;

        impl Visitor for $name {
            const START: [Start; 2] = $start;
            $(const FINISH: Option<fn(&mut Vm, Gathered) -> Outcome<()>> = Some($finish);)?

            #[inline(always)]
            fn fast($old: Option<&Heap>, $gathered: &mut Gathered, $item: Value, $result: Value) -> Option<bool> $fast

            $(fn general($vm: &mut Vm, $all: &mut Gathered, $same_item: Value, $same_result: Value) -> Outcome<bool> {
                let taken: Outcome<()> = $general;
                taken.map(|()| false)
            })?
        }
    )*};
}

visitors! {
    Map: [FOR_ALL, NOTHING], |old, [list, _], _, result| { quick_push(old, *list, result) }
    else |vm, [list, _], _, result| { push(vm, *list, result) };

    Filter: [FOR_SOME, NOTHING], |old, [list, _], item, result| {
        if result.is_truthy() { quick_push(old, *list, item) } else { Some(false) }
    } else |vm, [list, _], item, _| { push(vm, *list, item) };

    FlatMap: [FOR_SOME, NOTHING], |_, _, _, _| { None }
    else |vm, [list, _], _, result| { extend(vm, own_list(*list), result) };

    Reduce: [Start::Total, NOTHING], |_, [total, _], _, result| {
        *total = result;
        Some(false)
    };

    Any: [Start::With(Value::FALSE), NOTHING], |_, [answer, _], _, result| { stop_if(result.is_truthy(), answer, Value::TRUE) };
    All: [Start::With(Value::TRUE), NOTHING], |_, [answer, _], _, result| { stop_if(!result.is_truthy(), answer, Value::FALSE) };
    Find: [Start::With(Value::NIL), NOTHING], |_, [answer, _], item, result| { stop_if(result.is_truthy(), answer, item) };

    Count: [Start::With(Value::from_float(0.0)), NOTHING], |_, [count, _], _, result| {
        *count = Value::from_float(count.as_float() + f64::from(u8::from(result.is_truthy())));
        Some(false)
    };

    Min: [NOTHING, NOTHING], |_, best, item, key| { keep_if(key.as_float().partial_cmp(&best[1].as_float())?.is_lt(), best, [item, key]) }
    else |vm, best, item, key| { choose(vm, best, [item, key], is_before) }
    then |_, [best, _]| check_some("min", best);

    Max: [NOTHING, NOTHING], |_, best, item, key| { keep_if(key.as_float().partial_cmp(&best[1].as_float())?.is_gt(), best, [item, key]) }
    else |vm, best, item, key| { choose(vm, best, [item, key], |vm, new, best| is_before(vm, best, new)) }
    then |_, [best, _]| check_some("max", best);

    Sorted: [FOR_ALL, FOR_ALL], |old, [items, keys], item, key| {
        let (items, keys) = (items.as_list()?, keys.as_list()?);
        (items.can_append(item, old) && keys.can_append(key, old)).then_some(())?;
        items.quick_push(item).and(keys.quick_push(key)).map(|_| false)
    } else |vm, [items, keys], item, key| { push(vm, *items, item).and_then(|()| push(vm, *keys, key)) }
    then |vm, [items, keys]| sort_by_keys(vm, own_list(items), own_list(keys));

    GroupBy: [Start::Map, NOTHING], |old, [groups, _], item, key| { quick_push(old, groups.as_map()?.quick_get(key)?, item) }
    else |vm, [groups, _], item, key| { add_to_group(vm, *groups, key, item) };
}

fn own_list(list: Value) -> List {
    list.as_list().expect("the visitor has started with a list")
}

#[inline(always)]
fn quick_push(old: Option<&Heap>, list: Value, item: Value) -> Option<bool> {
    list.as_list().filter(|&list| list.can_append(item, old))?.quick_push(item).map(|_| false)
}

fn push(vm: &mut Vm, list: Value, item: Value) -> Outcome<()> {
    Ok(own_list(list).push(&mut vm.heap, item)?)
}

#[inline(always)]
fn stop_if(is_found: bool, answer: &mut Value, found: Value) -> Option<bool> {
    *answer = if is_found { found } else { *answer };
    Some(is_found)
}

#[inline(always)]
fn keep_if(is_better: bool, best: &mut Gathered, new: Gathered) -> Option<bool> {
    *best = if is_better { new } else { *best };
    Some(false)
}

fn choose(
    vm: &mut Vm,
    best: &mut Gathered,
    new: Gathered,
    is_better: fn(&mut Vm, Value, Value) -> Outcome<bool>,
) -> Outcome<()> {
    vm.roots.extend(new);
    if best[0] == Value::ABSENT || is_better(vm, new[1], best[1])? {
        *best = new;
    }
    Ok(())
}

fn check_some(name: &str, best: Value) -> Outcome<()> {
    match best {
        Value::ABSENT => {
            Err(unusable(format!("'{name}' needs at least one item, but the sequence is empty.")))
        }
        _ => Ok(()),
    }
}

fn add_to_group(vm: &mut Vm, groups: Value, key: Value, item: Value) -> Outcome<()> {
    vm.spend_on_key(key)?;
    if let Some(group) = groups.as_map().and_then(|groups| groups.get(key)) {
        return push(vm, group, item);
    }
    let group = vm.heap.list(4)?;
    group.push(&mut vm.heap, item)?;
    vm.set_index(groups, key, group.into())
}
