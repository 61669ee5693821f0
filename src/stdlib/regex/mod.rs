//! `regex`, and the methods of what it gives.

#[cfg(feature = "regex")]
mod compile;
#[cfg(feature = "regex")]
mod folding;
#[cfg(feature = "regex")]
mod meter;
#[cfg(feature = "regex")]
mod replace;
#[cfg(feature = "regex")]
mod search;

use crate::heap::{Text, Value};
use crate::vm::{Native, ObjectType, Outcome, Vm};

/// The parts of `text` between at most `most` matches, unless `pattern` is no regex.
#[cfg_attr(not(feature = "regex"), expect(unused_variables))]
pub(in crate::stdlib) fn split(
    vm: &mut Vm,
    pattern: Value,
    text: Text,
    most: usize,
) -> Outcome<Option<Value>> {
    #[cfg(feature = "regex")]
    if let Some(regex) = pattern.downcast() {
        return search::split_at_most(vm, regex, text, most).map(Some);
    }
    Ok(None)
}

pub(super) const NEW: Native = Native::new(
    "regex",
    &["pattern"],
    "A regular expression, which searches in linear time.",
    if_built_with!("regex", compile::regex),
)
.with_types("pattern -> regex")
.with_example(r#"regex("(?i)^coho").test("Coho") // => true"#);

pub(super) static REGEX: ObjectType = ObjectType { methods: METHODS, ..ObjectType::named("regex") };

static METHODS: &[Native] = &[
    Native::new("test", &["text"], "Whether it matches anywhere in the text.", if_built_with!("regex", search::test))
        .with_types("string -> boolean")
        .with_example(r#"regex("\d").test("a1") // => true"#),
    Native::new(
        "find",
        &["text"],
        "The first match, or nil. A match is a map of `text`, `start`, `end`, a list of `groups`, and a map of the `named` groups.",
        if_built_with!("regex", search::find),
    )
    .with_types("string -> map|nil")
    .giving_nil("when there is no match: test for nil first, with '== nil'")
    .with_example(r#"regex("(\w+)=(\d+)").find("a=1").groups // => ["a", "1"]"#),
    Native::new("findAll", &["text"], "A list of all the matches.", if_built_with!("regex", search::find_all))
        .with_types("string -> list<map>")
        .with_example(r#"regex("\d+").findAll("1, 23").map(m => m.text) // => ["1", "23"]"#),
    Native::new(
        "split",
        &["text"],
        "A list of the parts between the matches, and of the groups of each match.",
        if_built_with!("regex", search::split),
    )
    .with_types("string -> list<string|nil>")
    .with_example(r#"regex(", *").split("a,  b") // => ["a", "b"]"#),
    Native::new(
        "replace",
        &["text", "with"],
        "Replaces every match: by a string, in which `$1` and `${name}` are groups and `$$` is `$`, or by what a function makes of the match.",
        if_built_with!("regex", replace::replace),
    )
    .with_types("string, string|function1 -> string")
    .with_example(r#"regex("(\d)(\d)").replace("12 34", "$2$1") // => "21 43""#),
];
