//! The methods of strings. Their indexes count Unicode scalar values.

mod search;
mod split;

use std::ops::Range;

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use super::argument::{brief_bounds, brief_text, nearest_size, only};
use super::build::append_repeated;
use super::bytes;
use crate::heap::{Text, Value};
use crate::vm::{Args, Native, Outcome, Vm, fast_path};
use search::scanned;

pub(super) static METHODS: &[Native] = &[
    Native::new(
        "slice",
        &["from", "to?"],
        "The characters from `from` up to but not including `to`. A negative index counts from the end.",
        slice,
    )
    .with_types("number, number -> string")
    .with_shortcut(|heap, this, arguments| {
        let text = this.as_text().filter(|text| text.is_all_ascii())?;
        heap.part_of(text, text.get(brief_bounds(arguments, text.byte_len())?)?).ok().map(Value::from)
    })
    .with_example(r#""salmon".slice(1, -2) // => "alm""#),
    Native::new("indexOf", &["part", "from?"], "Where `part` first occurs, at or after `from`, or -1.", search::index_of)
        .with_types("string, number -> number")
        .with_shortcut(|_, this, arguments| search::quick_index_of(this, arguments))
        .with_example(r#""banana".indexOf("an", 2) // => 3"#),
    Native::new("lastIndexOf", &["part"], "Where `part` last occurs, or -1.", search::last_index_of)
        .with_types("string -> number")
        .with_example(r#""banana".lastIndexOf("a") // => 5"#),
    Native::new("count", &["part"], "How often `part` occurs, without overlaps.", search::count)
        .with_types("string -> number")
        .with_example(r#""banana".count("an") // => 2"#),
    Native::new("contains", &["part"], "Whether `part` occurs in the string.", |vm, args| {
        Ok(Value::boolean(scanned(vm, args)?.contains(&*args.scanned_text(vm, 0)?)))
    })
    .with_types("string -> boolean")
    .with_shortcut(|_, this, arguments| {
        let found = search::find_briefly(brief_text(this)?.as_bytes(), brief_text(only(arguments)?)?.as_bytes());
        Some(Value::boolean(found.is_some()))
    })
    .with_example(r#""salmon".contains("alm") // => true"#),
    Native::new("startsWith", &["part"], "Whether the string begins with `part`.", |vm, args| {
        Ok(Value::boolean(args.this_text().starts_with(&*args.scanned_text(vm, 0)?)))
    })
    .with_types("string -> boolean")
    .with_shortcut(|_, this, arguments| {
        let (text, part) = (this.as_text()?, brief_text(only(arguments)?)?);
        Some(Value::boolean(search::has_at(text.as_bytes(), 0, part.as_bytes())))
    })
    .with_example(r#""salmon".startsWith("sal") // => true"#),
    Native::new("endsWith", &["part"], "Whether the string ends with `part`.", |vm, args| {
        Ok(Value::boolean(args.this_text().ends_with(&*args.scanned_text(vm, 0)?)))
    })
    .with_types("string -> boolean")
    .with_shortcut(|_, this, arguments| Some(Value::boolean(this.as_text()?.ends_with(&*brief_text(only(arguments)?)?))))
    .with_example(r#""a.lox".endsWith(".lox") // => true"#),
    Native::new(
        "split",
        &["separator?", "most?"],
        "A list of the parts between the separators, a string or a regex: of the characters if it is empty, and of the words between white space if it is nil. After `most` splits, the rest is the last part.",
        split::split,
    )
    .with_types("string|regex, number -> list<string>")
    .with_example(r#"" a  b ".split() // => ["a", "b"]"#),
    Native::new("lines", &[], "A list of the lines, without their LF, CRLF or CR.", split::lines)
        .with_types("-> list<string>")
        .with_example(r#"`a\nb\n`.lines() // => ["a", "b"]"#),
    Native::new("bytes", &[], "The string in UTF-8.", |vm, args| bytes::joined(vm, &[args.this_text().as_bytes()]))
        .with_types("-> bytes")
        .with_example(r#""ü".bytes() // => Bytes([195, 188])"#),
    Native::new("replace", &["old", "new"], "The string with `new` for every `old`.", search::replace)
        .with_types("string, string -> string")
        .with_example(r#""a-b-c".replace("-", "+") // => "a+b+c""#),
    Native::new("trim", &[], "The string without the white space at its ends.", |vm, args| {
        trim(vm, args, str::trim)
    })
    .with_types("-> string")
    .with_example(r#"" a ".trim() // => "a""#),
    Native::new("trimStart", &[], "The string without the white space at its start.", |vm, args| {
        trim(vm, args, str::trim_start)
    })
    .with_types("-> string")
    .with_example(r#"" a ".trimStart() // => "a ""#),
    Native::new("trimEnd", &[], "The string without the white space at its end.", |vm, args| {
        trim(vm, args, str::trim_end)
    })
    .with_types("-> string")
    .with_example(r#"" a ".trimEnd() // => " a""#),
    Native::new(
        "padStart",
        &["width", "fill?"],
        "The string after enough of `fill`, or of spaces, to make `width` characters.",
        |vm, args| vm.build_text(|vm, out| {
            pad(vm, args, out)?;
            vm.append(out, &args.this_text())
        }),
    )
    .with_types("number, string -> string")
    .with_example(r#""7".padStart(3, "0") // => "007""#),
    Native::new(
        "padEnd",
        &["width", "fill?"],
        "The string and then enough of `fill`, or of spaces, to make `width` characters.",
        |vm, args| vm.build_text(|vm, out| {
            vm.append(out, &args.this_text())?;
            pad(vm, args, out)
        }),
    )
    .with_types("number, string -> string")
    .with_example(r#""a".padEnd(3, ".") // => "a..""#),
    Native::new("upper", &[], "The string in upper case.", |vm, args| {
        recase(vm, args, str::make_ascii_uppercase, str::to_uppercase)
    })
    .with_types("-> string")
    .with_fast_path(fast_path!(|byte: as_ascii_character, []| Some((Text::of_char(byte.to_ascii_uppercase().into()).into(), None))))
    .with_example(r#""Coho".upper() // => "COHO""#),
    Native::new("lower", &[], "The string in lower case.", |vm, args| {
        recase(vm, args, str::make_ascii_lowercase, str::to_lowercase)
    })
    .with_types("-> string")
    .with_fast_path(fast_path!(|byte: as_ascii_character, []| Some((Text::of_char(byte.to_ascii_lowercase().into()).into(), None))))
    .with_example(r#""Coho".lower() // => "coho""#),
    Native::new("repeat", &["count"], "The string `count` times over.", |vm, args| {
        let count = args.count(vm, 0)?;
        vm.build_text(|vm, out| append_repeated(vm, out, &args.this_text(), count))
    })
    .with_types("number -> string")
    .with_example(r#""ab".repeat(2) // => "abab""#),
    Native::new("isAlpha", &[], "Whether it is one or more letters, of any script.", |vm, args| {
        is_all(vm, args, |it| match it.is_ascii() {
            true => it.is_ascii_alphabetic(),
            false => it.general_category_group() == GeneralCategoryGroup::Letter,
        })
    })
    .with_types("-> boolean")
    .with_fast_path(fast_path!(|byte: as_ascii_character, []| Some((Value::boolean(byte.is_ascii_alphabetic()), None))))
    .with_example(r#""süß".isAlpha() // => true"#),
    Native::new("isDigit", &[], "Whether it is one or more decimal digits, of any script.", |vm, args| {
        is_all(vm, args, |it| match it.is_ascii() {
            true => it.is_ascii_digit(),
            false => it.general_category() == GeneralCategory::DecimalNumber,
        })
    })
    .with_types("-> boolean")
    .with_fast_path(fast_path!(|byte: as_ascii_character, []| Some((Value::boolean(byte.is_ascii_digit()), None))))
    .with_example(r#""1.5".isDigit() // => false"#),
    Native::new("isSpace", &[], "Whether it is one or more characters of white space.", |vm, args| {
        is_all(vm, args, char::is_whitespace)
    })
    .with_types("-> boolean")
    .with_fast_path(fast_path!(|byte: as_ascii_character, []| Some((Value::boolean(char::from(byte).is_whitespace()), None))))
    .with_example(r#"" ".isSpace() // => true"#),
];

fn slice(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let text = args.this_text();
    let bounds = args.slice_bounds(vm, text.characters())?;
    let (from, to) = (vm.offset_of(text, bounds.start)?, vm.offset_of(text, bounds.end)?);
    part(vm, text, from..to, || bounds.len())
}

/// Those bytes of a string, which are so many characters.
fn part(
    vm: &mut Vm,
    text: Text,
    bytes: Range<usize>,
    characters: impl FnOnce() -> usize,
) -> Outcome<Value> {
    if bytes.len() == text.byte_len() {
        return Ok(text.into());
    } else if let Some(shared) = vm.heap.share(text, bytes.clone(), characters)? {
        return Ok(shared.into());
    }
    vm.spend(bytes.len())?;
    Ok(vm.heap.part_of(text, &text[bytes])?.into())
}

fn trim(vm: &mut Vm, args: &Args, trim: impl Fn(&str) -> &str) -> Outcome<Value> {
    let text = args.this_text();
    let trimmed = trim(&text);
    let from = trimmed.as_ptr().addr() - text.as_ptr().addr();
    let ends = [&text[..from], &text[from + trimmed.len()..]];
    vm.spend(text.byte_len() - trimmed.len())?;
    let characters = || text.characters() - ends.iter().flat_map(|end| end.chars()).count();
    part(vm, text, from..from + trimmed.len(), characters)
}

/// Adds what the receiver lacks of the width.
fn pad(vm: &mut Vm, args: &Args, out: &mut String) -> Outcome<()> {
    let width = nearest_size(args.whole(vm, 0)?);
    let missing = width.saturating_sub(args.this_text().characters());
    let fill = args.optional_text(vm, 1)?.unwrap_or(Text::of_char(' '));
    if fill.is_empty() {
        return Err(args.refuse(vm, 1, "at least one character"));
    }
    append_repeated(vm, out, &fill, missing / fill.characters())?;
    out.extend(fill.chars().take(missing % fill.characters()));
    Ok(())
}

fn recase(
    vm: &mut Vm,
    args: &Args,
    ascii: fn(&mut str),
    any: fn(&str) -> String,
) -> Outcome<Value> {
    let text = args.this_text();
    vm.build_text(|vm, out| {
        if text.is_all_ascii() {
            vm.append(out, &text)?;
            ascii(out);
            return Ok(());
        }
        vm.heap.afford_text(text.byte_len())?;
        vm.append(out, &any(&text))
    })
}

fn is_all(vm: &mut Vm, args: &Args, test: impl Fn(char) -> bool) -> Outcome<Value> {
    let text = scanned(vm, args)?;
    Ok(Value::boolean(!text.is_empty() && text.chars().all(test)))
}
