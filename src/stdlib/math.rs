//! The `math` module.

use std::cmp::Ordering;
use std::f64::consts;

use super::World;
use crate::heap::Value;
use crate::vm::{Args, Intrinsic, Native, Outcome, Vm};

macro_rules! of_one_number {
    ($name:literal, $function:path, $summary:literal) => {
        Native::new($name, &["x"], $summary, |vm, args| {
            Ok(Value::number($function(args.number(vm, 0)?)))
        })
        .with_shortcut(|x| Some(Value::number($function(x.as_number()?))))
    };
}

pub(super) static MATH: [Native; 18] = [
    Native::constant("pi", "Half a turn, in radians.", |_, _| Ok(Value::number(consts::PI))),
    Native::constant("e", "The base of natural logarithms.", |_, _| Ok(Value::number(consts::E))),
    Native::constant("inf", "Infinity.", |_, _| Ok(Value::number(f64::INFINITY))),
    of_one_number!("abs", f64::abs, "`x` without its sign.").known_as(Intrinsic::Abs),
    of_one_number!("floor", f64::floor, "`x` rounded down.").known_as(Intrinsic::Floor),
    of_one_number!("ceil", f64::ceil, "`x` rounded up."),
    of_one_number!("round", f64::round, "The nearest whole number; a half goes away from zero."),
    of_one_number!("sqrt", f64::sqrt, "The square root.").known_as(Intrinsic::Sqrt),
    of_one_number!("exp", f64::exp, "e to the power of `x`."),
    of_one_number!("log", f64::ln, "The natural logarithm."),
    of_one_number!("sin", f64::sin, "The sine of an angle in radians."),
    of_one_number!("cos", f64::cos, "The cosine of an angle in radians."),
    of_one_number!("tan", f64::tan, "The tangent of an angle in radians."),
    Native::new(
        "atan2",
        &["y", "x"],
        "The angle of the point (`x`, `y`), from -pi to pi.",
        |vm, args| Ok(Value::number(args.number(vm, 0)?.atan2(args.number(vm, 1)?))),
    ),
    Native::new(
        "min",
        &["a", "b"],
        "The lesser of two numbers, or nan if either is.",
        |vm, args| choose(vm, args, Ordering::Less),
    )
    .known_as(Intrinsic::Min),
    Native::new(
        "max",
        &["a", "b"],
        "The greater of two numbers, or nan if either is.",
        |vm, args| choose(vm, args, Ordering::Greater),
    )
    .known_as(Intrinsic::Max),
    Native::new(
        "random",
        &[],
        "A random number from 0 up to but not including 1. Not for secrets.",
        |vm, _| {
            Ok(Value::number(World::of(vm).random.get_or_insert_with(fastrand::Rng::new).f64()))
        },
    ),
    Native::new(
        "seed",
        &["n"],
        "Makes `random` give the same numbers in every run.",
        |vm, args| {
            let seed = args.number(vm, 0)?.to_bits();
            World::of(vm).random = Some(fastrand::Rng::with_seed(seed));
            Ok(Value::NIL)
        },
    ),
];

/// -0 is less than 0 here, so that the order of the arguments does not matter.
fn choose(vm: &Vm, args: &Args, wanted: Ordering) -> Outcome<Value> {
    let (a, b) = (args.number(vm, 0)?, args.number(vm, 1)?);
    Ok(Value::number(if b.is_nan() || !a.is_nan() && b.total_cmp(&a) == wanted { b } else { a }))
}
