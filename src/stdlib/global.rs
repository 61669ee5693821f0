//! The global functions.

use super::argument::{brief_text, is_brief_key, only, small_whole};
use super::assertion::{assert, assert_throws, equals};
use super::collections::{deque, heap, set};
use super::format::format;
use super::number::{bigint, parse_number};
use super::{Permission, World, bytes, input, regex, require};
use crate::bytecode::whole;
use crate::heap::{Kind, Range, Text, Value};
use crate::vm::{Args, Cause, Native, Outcome, Vm, fast_path, type_name};

pub(super) static GLOBALS: &[Native] = &[
    Native::new("clock", &[], "The seconds since the program started.", |vm, _| {
        Ok(Value::number(World::of(vm).started.elapsed()?.as_secs_f64()))
    })
    .with_types("-> number")
    .with_example("var start = clock(); clock() >= start // => true"),
    Native::new("str", &["value"], "The text that `print` shows for a value.", str)
        .with_types("any -> string")
        .with_shortcut(|_, _, arguments| only(arguments).and_then(Text::of_small_number).map(Value::from))
        .with_example(r#"str([1, nil]) // => "[1, nil]""#),
    Native::new(
        "num",
        &["text"],
        "The number that a string spells, or else nil. It takes any literal, a sign, outer spaces, `.5` and `5.`. Of a bigint, it gives the nearest number.",
        num,
    )
    .with_types("string|bigint -> number|nil")
    .giving_nil("for text that is not a number: test for nil first, with '== nil'")
    .with_shortcut(|_, _, arguments| brief_text(only(arguments)?).map(number_or_nil))
    .with_example(r#"num(" -1.5 ") // => -1.5"#),
    Native::new("bigint", &["whole"], "An exact integer of any size, from a whole number or from a string of its digits.", bigint)
        .with_types("number|string -> bigint")
        .with_example("bigint(2) ** 64 + 1 // => 18446744073709551617"),
    Native::new(
        "format",
        &["template", "...values"],
        "The template with each `{}`, `{0}` or `{:spec}` filled in, as by Python's `str.format`.",
        format,
    )
    .with_types("template, any -> string")
    .with_example(r#"format("{:<5}{:,.2f}", "sum", 1234.5) // => "sum  1,234.50""#),
    Native::new(
        "type",
        &["value"],
        "The name of a value's type, such as `\"list\"`.",
        |vm, args| Ok(vm.heap.text(type_name(args.get(0)))?.into()),
    )
    .with_types("any -> string")
    .with_shortcut(|heap, _, arguments| heap.common_text(type_name(only(arguments)?)).ok().map(Value::from))
    .with_fast_path(fast_path!(|[value]| Some((short_type_name(value)?.into(), None))))
    .with_example(r#"type(1) // => "number""#),
    Native::new(
        "equals",
        &["a", "b"],
        "Deep equality: it compares what is in lists, maps, sets, deques, tuples, bytes and instances. Cycles are fine.",
        equals,
    )
    .with_types("any, any -> boolean")
    .with_example("equals([1, {a: 2}], [1, {a: 2}]) // => true"),
    Native::new(
        "range",
        &["from", "to?", "step?"],
        "The numbers from `from` up to but not including `to`. `range(n)` goes from 0 up to `n`.",
        range,
    )
    .with_types("number, number, number -> range")
    .with_shortcut(|heap, _, arguments| {
        let (from, to) = match *arguments {
            [to] => (0, small_whole(to)?),
            [from, to] => (small_whole(from)?, small_whole(to)?),
            _ => return None,
        };
        heap.range([from as f64, to as f64, 1.0]).ok().map(Value::from)
    })
    .with_example(r#"range(1, 7, 2).join(" ") // => "1 3 5""#),
    Native::new(
        "tuple",
        &["...items"],
        "A list that can't be changed. It is `==` by content, works as a key, and orders item by item.",
        |vm, args| {
            let items = args.all(vm);
            items.iter().try_for_each(|&item| vm.spend_on_key(item))?;
            Ok(vm.heap.tuple(&items)?)
        },
    )
    .with_types("any -> tuple")
    .with_shortcut(|heap, _, items| {
        let is_brief = items.len() <= 8 && items.iter().all(|&item| is_brief_key(item));
        is_brief.then(|| heap.tuple(items).ok())?
    })
    .with_fast_path(fast_path!(|[a, b], heap| Some((heap.known_pair([a, b])?, None))))
    .with_example("tuple(1, 2) == tuple(1, 2) // => true"),
    Native::new("Set", &["items?"], "A set, which keeps its items in the order of their insertion.", set::new)
        .with_types("iterable -> set")
        .with_example("Set([2, 1, 2]) // => Set([2, 1])"),
    Native::new("Deque", &["items?"], "A queue that grows and shrinks at both ends, and has `[i]`, all in constant time.", deque::new)
        .with_types("iterable -> deque")
        .with_example("Deque(range(3))[1] // => 1"),
    Native::new("Heap", &["key?"], "A priority queue: the least item comes first, by `key(item)` if given.", heap::new)
        .with_types("function1 -> heap")
        .with_example("var h = Heap(n => -n); h.push(1); h.push(2); h.pop() // => 2"),
    bytes::NEW,
    regex::NEW,
    Native::class(
        "Error",
        &["message"],
        "The class of caught runtime errors, to throw or to inherit from. Once thrown, an error has `file`, `line` and `stack` too.",
        |vm, _| vm.error_class().map(Value::from),
    )
    .with_types("any -> instance")
    .with_example(r#"Error("no such user").message // => "no such user""#),
    Native::new("assert", &["ok", "message?"], "Raises an error if `ok` is false or nil. Around `equals`, it shows the first difference.", assert)
        .with_types("any, any -> nil")
        .with_example(r#"assert(1 < 2, "out of order") // => nil"#),
    Native::new("assertThrows", &["f"], "Calls `f`, and gives what it throws. If it returns, the assertion fails.", assert_throws)
        .with_types("function|class -> any")
        .with_example(r#"assertThrows(() => nil + 1) is Error // => true"#),
    Native::new("input", &[], "The next line of standard input, or nil at its end.", input::line)
        .with_types("-> string|nil")
        .giving_nil("at the end of the input: test for nil first, with '== nil'")
        .with_example(r#"input() // => "one""#),
    Native::new("write", &["value"], "Prints a value with no newline after it.", |vm, args| {
        vm.print(args.get(0), "").map(|()| Value::NIL)
    })
    .with_types("any -> nil")
    .with_example(r#"write("Name?") // prints Name?"#),
    Native::new("chr", &["code"], "The character with a Unicode code point.", |vm, args| {
        args.expect(vm, 0, "a Unicode code point", chr)
    })
    .with_types("number -> string")
    .with_shortcut(|_, _, arguments| chr(only(arguments)?))
    .with_example(r#"chr(65) // => "A""#),
    Native::new("ord", &["character"], "The Unicode code point of a character.", |vm, args| {
        args.expect(vm, 0, "a string of one character", ord)
    })
    .with_types("string -> number")
    .with_shortcut(|_, _, arguments| ord(only(arguments)?))
    .with_fast_path(fast_path!(|[text]| Some((usize::from(text.as_ascii_character()?).into(), None))))
    .with_example(r#"ord("A") // => 65"#),
    Native::new(
        "exit",
        &["status"],
        "Ends the program at once, with a status from 0 to 255.",
        exit,
    )
    .with_types("number -> any")
    .with_example("exit(2) // exits with 2"),
    Native::new(
        "getc",
        &[],
        "The code point of the next character of standard input, or -1 at its end.",
        input::character,
    )
    .with_types("-> number")
    .with_example(r#"chr(getc()) // => "o""#),
    Native::new("print_error", &["value"], "Prints a value on standard error.", print_error)
        .with_types("any -> nil")
        .with_example(r#"print_error("failed") // prints failed"#),
];

fn str(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    match args.get(0) {
        text if text.as_text().is_some() => Ok(text),
        value => vm.text_of(value).map(Value::from),
    }
}

#[inline(always)]
fn short_type_name(value: Value) -> Option<Text> {
    match value.kind() {
        Kind::Number => Some(const { Text::literal("number") }),
        Kind::ShortText | Kind::LongText => Some(const { Text::literal("string") }),
        Kind::List => Some(const { Text::literal("list") }),
        Kind::Map => Some(const { Text::literal("map") }),
        _ => None,
    }
}

fn chr(code: Value) -> Option<Value> {
    Some(Text::of_char(char::from_u32(whole(code.as_exact_number()?)?.try_into().ok()?)?).into())
}

fn ord(character: Value) -> Option<Value> {
    if let Some(byte) = character.as_ascii_character() {
        return Some(usize::from(byte).into());
    }
    let only = character.as_text().filter(|text| text.characters() == 1)?.chars().next()?;
    Some((only as usize).into())
}

fn num(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    match args.get(0).as_bigint() {
        Some(bigint) => Ok(Value::number(bigint.nearest_number())),
        None => args.scanned_text(vm, 0).map(number_or_nil),
    }
}

fn number_or_nil(text: Text) -> Value {
    // Most are a few digits, which need no rounding.
    if (1..=15).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Value::number(
            text.bytes().fold(0, |all, digit| all * 10 + i64::from(digit - b'0')) as f64,
        );
    }
    parse_number(text.trim()).map_or(Value::NIL, Value::number)
}

fn range(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let number = |index, wanted, is_fit: fn(f64) -> bool| {
        args.number(vm, index)?;
        args.expect(vm, index, wanted, |value| {
            value.as_exact_number().filter(|&number| is_fit(number))
        })
    };
    let from = if args.is_given(1) { number(0, "a finite number", f64::is_finite)? } else { 0.0 };
    let to = number(args.is_given(1).into(), "a number other than nan", |to| !to.is_nan())?;
    let step = match args.is_given(2) {
        true => number(2, "a finite number other than 0", |step| step.is_finite() && step != 0.0)?,
        false => 1.0,
    };
    debug_assert!(Range::count([from, to, step]).is_some());
    Ok(vm.heap.range([from, to, step])?.into())
}

fn exit(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    require(vm, Permission::Exit)?;
    let status = |status: Value| u8::try_from(whole(status.as_exact_number()?)?).ok();
    Err(Cause::Exit(args.expect(vm, 0, "a whole number from 0 to 255", status)?).into())
}

fn print_error(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let mut line = String::new();
    vm.write_value(&mut line, args.get(0))?;
    line.push('\n');
    vm.output.flush()?;
    World::of(vm).errors.write_all(line.as_bytes())?;
    Ok(Value::NIL)
}
