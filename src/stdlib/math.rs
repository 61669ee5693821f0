//! The `math` module.

use std::cmp::Ordering;
use std::f64::consts;

use super::World;
use super::argument::{small_whole, unusable};
use crate::bytecode::{Arithmetic, whole};
use crate::heap::{Value, Written};
use crate::vm::{Args, Native, Outcome, Vm, fast_path, truncated};

macro_rules! of_one_number {
    ($name:literal, $function:path, $summary:literal, $argument:literal => $result:literal) => {
        Native::new($name, &["x"], $summary, |vm, args| {
            Ok(Value::number($function(nearest(vm, args, 0)?)))
        })
        .with_types("number -> number")
        .with_shortcut(|_, _, arguments| numbers(arguments).map(|[x]| Value::number($function(x))))
        .with_example(concat!("math.", $name, "(", $argument, ") // => ", $result))
    };
}

pub(super) static MATH: &[Native] = &[
    Native::constant("pi", "π.", |_, _| Ok(Value::number(consts::PI)))
        .with_types("-> number")
        .with_example("math.pi // => 3.141592653589793"),
    Native::constant("e", "The base of natural logarithms.", |_, _| Ok(Value::number(consts::E)))
        .with_types("-> number")
        .with_example("math.e // => 2.718281828459045"),
    Native::constant("inf", "Infinity.", |_, _| Ok(Value::number(f64::INFINITY)))
        .with_types("-> number")
        .with_example("math.inf > 1e308 // => true"),
    Native::new("abs", &["x"], "The absolute value.", |vm, args| match args.get(0).as_bigint() {
        Some(bigint) if bigint.is_negative() => Ok(vm
            .calculate_exactly(Arithmetic::Subtract, 0.into(), bigint.into())?
            .expect("it is a bigint")),
        Some(bigint) => Ok(bigint.into()),
        None => Ok(Value::number(nearest(vm, args, 0)?.abs())),
    })
    .with_types("number -> number|bigint")
    .with_example("math.abs(-2) // => 2")
    .with_fast_path(fast_path!(|[x]| unless_nan(x.as_float().abs()))),
    of_one_number!("floor", f64::floor, "`x` rounded down.", "-2.5" => "-3").with_fast_path(
        fast_path!(|[x]| Some((Value::from_float(quick_floor(x.as_float())?), None))),
    ),
    of_one_number!("ceil", f64::ceil, "`x` rounded up.", "2.1" => "3"),
    of_one_number!("trunc", f64::trunc, "`x` rounded towards zero.", "-2.5" => "-2"),
    of_one_number!("round", f64::round, "The nearest whole number; a half goes away from zero.", "2.5" => "3"),
    of_one_number!("sqrt", f64::sqrt, "The square root.", "9" => "3")
        .with_fast_path(fast_path!(|[x]| unless_nan(x.as_float().sqrt()))),
    of_one_number!("exp", f64::exp, "e to the power of `x`.", "0" => "1"),
    of_one_number!("log", f64::ln, "The natural logarithm.", "math.e" => "1"),
    of_one_number!("log2", f64::log2, "The logarithm to base 2.", "8" => "3"),
    of_one_number!("log10", f64::log10, "The logarithm to base 10.", "1000" => "3"),
    of_one_number!("sin", f64::sin, "The sine of an angle in radians.", "math.pi / 2" => "1"),
    of_one_number!("cos", f64::cos, "The cosine of an angle in radians.", "math.pi" => "-1"),
    of_one_number!("tan", f64::tan, "The tangent of an angle in radians.", "0" => "0"),
    of_one_number!("asin", f64::asin, "The arc sine, in radians.", "1" => "1.5707963267948966"),
    of_one_number!("acos", f64::acos, "The arc cosine, in radians.", "1" => "0"),
    of_one_number!("atan", f64::atan, "The arc tangent, in radians.", "1" => "0.7853981633974483"),
    Native::new(
        "atan2",
        &["y", "x"],
        "The angle of the point (`x`, `y`), from -π to π.",
        |vm, args| Ok(Value::number(nearest(vm, args, 0)?.atan2(nearest(vm, args, 1)?))),
    )
    .with_types("number, number -> number")
    .with_shortcut(|_, _, arguments| numbers(arguments).map(|[y, x]| Value::number(y.atan2(x))))
    .with_example("math.atan2(0, -1) // => 3.141592653589793"),
    Native::new(
        "hypot",
        &["x", "y"],
        "The distance of the point (`x`, `y`) from the origin.",
        |vm, args| Ok(Value::number(nearest(vm, args, 0)?.hypot(nearest(vm, args, 1)?))),
    )
    .with_types("number, number -> number")
    .with_example("math.hypot(3, 4) // => 5"),
    Native::new(
        "min",
        &["first", "...others"],
        "The least of the numbers, or nan if any is.",
        |vm, args| choose(vm, args, Ordering::Less),
    )
    .with_types("number, number -> number")
    .with_shortcut(|_, _, arguments| quick_choice(arguments, Ordering::Less))
    .with_fast_path(fast_path!(|[ref all @ ..]| unless_nan(two_or_three(all, quick_min)?)))
    .with_example("math.min(3, 1, 2) // => 1"),
    Native::new(
        "max",
        &["first", "...others"],
        "The greatest of the numbers, or nan if any is.",
        |vm, args| choose(vm, args, Ordering::Greater),
    )
    .with_types("number, number -> number")
    .with_shortcut(|_, _, arguments| quick_choice(arguments, Ordering::Greater))
    .with_fast_path(fast_path!(|[ref all @ ..]| unless_nan(two_or_three(all, quick_max)?)))
    .with_example("math.max(3, 1, 2) // => 3"),
    Native::new(
        "clamp",
        &["x", "low", "high"],
        "The number from `low` to `high` that is nearest to `x`.",
        clamp,
    )
    .with_types("number, number, number -> number")
    .with_shortcut(|_, _, arguments| {
        let [x, low, high] = numbers(arguments)?;
        (low <= high).then(|| Value::number(x.clamp(low, high)))
    })
    .with_example("math.clamp(12, 0, 10) // => 10"),
    Native::new(
        "div",
        &["a", "b"],
        "Floor division: `a / b` rounded down. `b` is not 0.",
        |vm, args| divide(vm, args).map(|[quotient, _]| quotient),
    )
    .with_types("number, number -> number|bigint")
    .with_shortcut(|_, _, arguments| quick_division(arguments).map(|[a, b]| Value::from(a / b)))
    .with_example("math.div(-7, 2) // => -4"),
    Native::new(
        "mod",
        &["a", "b"],
        "The remainder of `div`. Unlike `a % b`, it has the sign of `b`.",
        |vm, args| divide(vm, args).map(|[_, remainder]| remainder),
    )
    .with_types("number, number -> number|bigint")
    .with_shortcut(|_, _, arguments| quick_division(arguments).map(|[a, b]| Value::from(a % b)))
    .with_example("math.mod(-7, 2) // => 1"),
    Native::new(
        "powMod",
        &["base", "exponent", "modulus"],
        "`math.mod(base ** exponent, modulus)`, exactly and quickly, as a bigint.",
        |vm, args| {
            let wanted = "'powMod' needs whole numbers: an exponent from 0 and a modulus from 1, each of at most 8192 bits.";
            vm.modular_power([0, 1, 2].map(|at| args.get(at)))?.ok_or_else(|| unusable(wanted.into()))
        },
    )
    .with_types("number, number, number -> bigint")
    .with_example("math.powMod(3, 1000000006, 1000000007) // => 1"),
    Native::new("isNan", &["x"], "Whether `x` is nan, which `==` can't tell.", |vm, args| {
        Ok(Value::boolean(nearest(vm, args, 0)?.is_nan()))
    })
    .with_types("number -> boolean")
    .with_example("math.isNan(0 / 0) // => true"),
    Native::new(
        "random",
        &[],
        "A random number from 0 up to but not including 1. Not for secrets.",
        |vm, _| Ok(Value::number(World::of(vm).random().f64())),
    )
    .with_types("-> number")
    .with_example("math.floor(math.random()) // => 0"),
    Native::new(
        "randomInt",
        &["from", "to"],
        "A random whole number from `from` to `to`, both included.",
        random_int,
    )
    .with_types("number, number -> number")
    .with_example("math.randomInt(6, 6) // => 6"),
    Native::new(
        "seed",
        &["n"],
        "Makes `random`, `randomInt` and `shuffle` do the same in every run.",
        |vm, args| {
            let seed = nearest(vm, args, 0)?.to_bits();
            World::of(vm).random = Some(fastrand::Rng::with_seed(seed));
            Ok(Value::NIL)
        },
    )
    .with_types("number -> nil")
    .with_example(
        "math.seed(1); var a = math.random(); math.seed(1); a == math.random() // => true",
    ),
];

/// Here a bigint counts as the nearest number.
fn nearest(vm: &Vm, args: &Args, index: usize) -> Outcome<f64> {
    args.expect(vm, index, "a number", Value::as_nearest_number)
}

/// All that is not a number is a NaN, so a result that is not one came from numbers.
#[inline(always)]
fn unless_nan(result: f64) -> Option<(Value, Option<Written>)> {
    (!result.is_nan()).then_some((Value::from_float(result), None))
}

/// By way of an integer, since the oldest x86-64 has no instruction for it.
#[inline(always)]
fn quick_floor(x: f64) -> Option<f64> {
    match truncated(x) {
        whole @ 1.. => Some(whole as f64),
        i64::MIN => None,
        whole => Some(((whole - i64::from(whole as f64 > x)) as f64).copysign(x)),
    }
}

/// Taken both ways round, two numbers give the same unless they are 0 and -0. Nor is a NaN lost.
#[inline(always)]
fn quick_min(a: f64, b: f64) -> f64 {
    let least = |a: f64, b: f64| if b < a { b } else { a }.to_bits();
    f64::from_bits(least(a, b) | least(b, a))
}

#[inline(always)]
fn quick_max(a: f64, b: f64) -> f64 {
    -quick_min(-a, -b)
}

#[inline(always)]
fn two_or_three(arguments: &[Value], choose: impl Fn(f64, f64) -> f64) -> Option<f64> {
    match *arguments {
        [a, b] => Some(choose(a.as_float(), b.as_float())),
        [a, b, c] => Some(choose(choose(a.as_float(), b.as_float()), c.as_float())),
        _ => None,
    }
}

#[inline(always)]
fn numbers<const N: usize>(arguments: &[Value]) -> Option<[f64; N]> {
    let arguments: [Value; N] = arguments.try_into().ok()?;
    arguments.iter().all(|it| it.as_number().is_some()).then(|| arguments.map(Value::as_float))
}

#[inline(always)]
fn quick_division(arguments: &[Value]) -> Option<[usize; 2]> {
    let &[a, b] = arguments else { return None };
    Some([small_whole(a)?, small_whole(b).filter(|&b| b > 0)?])
}

/// It leaves NaN, and a tie of 0 and -0, to [`choose`].
#[inline(always)]
fn quick_choice(arguments: &[Value], wanted: Ordering) -> Option<Value> {
    let mut best = arguments.first()?.as_float();
    let (mut has_nan, mut has_minus_zero) = (false, false);
    for next in arguments.iter().map(|next| next.as_float()) {
        has_nan |= next.is_nan();
        has_minus_zero |= next.to_bits() == (-0.0_f64).to_bits();
        best = match wanted {
            Ordering::Less if next < best => next,
            Ordering::Greater if next > best => next,
            _ => best,
        };
    }
    (!has_nan && !has_minus_zero).then(|| Value::from_float(best))
}

/// -0 is less than 0 here, so that the order of the arguments does not matter.
fn choose(vm: &Vm, args: &Args, wanted: Ordering) -> Outcome<Value> {
    let mut best = nearest(vm, args, 0)?;
    for (index, next) in args.all(vm).into_iter().enumerate().skip(1) {
        let next = next
            .as_nearest_number()
            .ok_or_else(|| args.refuse_value(vm, index, next, "a number"))?;
        if next.is_nan() || !best.is_nan() && next.total_cmp(&best) == wanted {
            best = next;
        }
    }
    Ok(Value::number(best))
}

fn clamp(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (x, low, high) = (nearest(vm, args, 0)?, nearest(vm, args, 1)?, nearest(vm, args, 2)?);
    match low <= high {
        true => Ok(Value::number(x.clamp(low, high))),
        false if low.is_nan() => Err(args.refuse(vm, 1, "a number other than nan")),
        false => Err(args.refuse(vm, 2, "at least 'low'")),
    }
}

/// The floored quotient and its remainder. Flooring `a / b` would be wrong where that rounds up.
fn divide(vm: &mut Vm, args: &Args) -> Outcome<[Value; 2]> {
    let (a, b) = (nearest(vm, args, 0)?, nearest(vm, args, 1)?);
    if b == 0.0 {
        return Err(args.refuse(vm, 1, "a number other than 0"));
    } else if let Some(exact) = vm.divide_exactly(args.get(0), args.get(1))? {
        return Ok(exact);
    }
    let remainder = match (whole(a), whole(b)) {
        (Some(a), Some(b)) => a.wrapping_rem(b) as f64,
        _ => a % b,
    };
    let quotient = ((a - remainder) / b).round();
    let is_past = remainder != 0.0 && (remainder < 0.0) != (b < 0.0);
    // Adding 0 makes 0 of -0.
    let both =
        if is_past { [quotient - 1.0, remainder + b] } else { [quotient + 0.0, remainder + 0.0] };
    Ok(both.map(Value::number))
}

fn random_int(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let exact =
        |value: Value| whole(value.as_exact_number()?).filter(|it| it.unsigned_abs() <= 1 << 53);
    let bound = |index| args.expect(vm, index, "a whole number within 2 ** 53 of 0", exact);
    let (from, to) = (bound(0)?, bound(1)?);
    if to < from {
        return Err(args.refuse(vm, 1, "at least 'from'"));
    }
    Ok(Value::number(World::of(vm).random().i64(from..=to) as f64))
}
