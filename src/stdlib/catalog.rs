//! The standard library, as the warnings and the editor tools look things up in it.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use foldhash::HashMap;

use super::LIBRARY;
use super::bytes::BYTES;
use super::collections::{deque::DEQUE, heap::HEAP, set::SET};
use super::fs::stream::STREAM;
use super::os::stdin::STDIN;
use super::regex::REGEX;
use super::types::{Signature, Types};
use crate::vm::{Native, ObjectType};

/// A name that the library defines.
pub struct Builtin {
    /// The module that it is a member of, or the type, as `type` calls it.
    pub group: Option<&'static str>,
    /// What a program calls it.
    pub name: &'static str,
    /// Such as `slice(from, to?)`.
    pub signature: String,
    /// One or two sentences of Markdown.
    pub description: &'static str,
    /// A line of Lox, with its result in a comment. A module has none.
    pub example: &'static str,
    /// How many arguments it takes, if it is a function.
    pub arity: Option<RangeInclusive<usize>>,
    /// Whether every sequence has it. It is then listed for each type of sequence.
    pub is_of_every_sequence: bool,
    pub(crate) is_class: bool,
    pub(crate) types: Signature,
    /// When it gives nil in place of a result, and what to do about that.
    pub(crate) nil_case: Option<(&'static str, &'static str)>,
}

/// Each is one of a kind.
impl PartialEq for Builtin {
    fn eq(&self, other: &Builtin) -> bool {
        std::ptr::eq(self, other)
    }
}

/// A member that is no method, which the VM itself provides: its name, summary and example.
type Property = [&'static str; 3];

/// A type's name, its property, its own methods, and whether it is a sequence.
type Type = (&'static str, Option<Property>, &'static [Native], bool);

fn types() -> [Type; 13] {
    let length = |example| Some(["length", "How many items it has.", example]);
    let object =
        |it: &'static ObjectType, property| (it.name, property, it.methods, it.is_sequence);
    let characters = ["length", "How many characters it has.", r#""süß".length // => 3"#];
    let keys = ["length", "How many keys it has.", "({a: 1}).length // => 1"];
    let done = [
        "done",
        "Whether its body has ended.",
        "var g = (fun* () {})(); g.next(); g.done // => true",
    ];
    [
        ("string", Some(characters), LIBRARY.text_methods, false),
        ("list", length("[7, 8].length // => 2"), LIBRARY.list_methods, true),
        ("map", Some(keys), LIBRARY.map_methods, false),
        ("tuple", length("tuple(7, 8).length // => 2"), LIBRARY.tuple_methods, true),
        ("range", length("range(2, 5).length // => 3"), &[], true),
        object(&SET, length("Set([7, 7]).length // => 1")),
        object(&DEQUE, length("Deque([7, 8]).length // => 2")),
        object(&HEAP, length("Heap().length // => 0")),
        object(&BYTES, length("Bytes([7, 8]).length // => 2")),
        ("generator", Some(done), LIBRARY.generator_methods, true),
        object(&STREAM, None),
        object(&REGEX, None),
        object(&STDIN, None),
    ]
}

impl Builtin {
    pub(crate) fn is_in_book(&self) -> bool {
        self.group.is_none() && self.name == "clock"
    }

    /// Whether it is a module, such as `math`.
    pub fn is_module(&self) -> bool {
        self.group.is_none() && self.arity.is_none()
    }

    /// Whether its group is a type.
    pub fn is_member_of_value(&self) -> bool {
        self.group.is_some_and(|group| Types::named(group) != Types::NONE)
    }

    /// Such as `list.slice(from, to?)`.
    pub fn full_signature(&self) -> String {
        self.group.map_or(self.signature.clone(), |group| format!("{group}.{}", self.signature))
    }
}

static ALL: LazyLock<Vec<Builtin>> = LazyLock::new(|| {
    let value = |group, [name, description, example]: Property, types| Builtin {
        group,
        name,
        signature: name.to_owned(),
        description,
        example,
        arity: None,
        is_of_every_sequence: false,
        is_class: false,
        types: Signature::parse(types),
        nil_case: None,
    };
    let natives = |group, natives: &'static [Native]| {
        natives.iter().map(move |native| Builtin {
            signature: native.signature(),
            arity: Some(native.arity()).filter(|_| native.is_callable()),
            is_class: native.is_constant && native.is_callable(),
            nil_case: native.nil_case.split_once(": "),
            ..value(group, [native.name, native.summary, native.example], native.types)
        })
    };
    let mut all: Vec<_> = natives(None, LIBRARY.globals).collect();
    for (name, property, methods, is_sequence) in types() {
        all.extend(property.map(|property| {
            value(
                Some(name),
                property,
                if property[0] == "done" { "-> boolean" } else { "-> number" },
            )
        }));
        all.extend(natives(Some(name), methods));
        let shared = natives(Some(name), if is_sequence { LIBRARY.sequence_methods } else { &[] });
        all.extend(shared.map(|item| Builtin { is_of_every_sequence: true, ..item }));
    }
    all.extend(LIBRARY.globals.iter().flat_map(|it| natives(Some(it.name), it.statics)));
    for module in LIBRARY.modules {
        all.push(value(None, [module.name, module.summary, ""], "-> module"));
        all.extend(natives(Some(module.name), module.members));
    }
    all
});

/// Every name, with what all sequences share listed once, as a member of a list.
pub fn builtins() -> impl Iterator<Item = &'static Builtin> {
    ALL.iter().filter(|item| !item.is_of_every_sequence || item.group == Some("list"))
}

/// The members of a group, or the globals.
pub(crate) fn of(group: Option<&str>) -> impl Iterator<Item = &'static Builtin> {
    ALL.iter().filter(move |item| item.group == group)
}

pub(crate) fn find(group: Option<&str>, name: &str) -> Option<&'static Builtin> {
    named(name).find(|item| item.group == group)
}

/// All that have that name, in any group.
pub(crate) fn named(name: &str) -> impl Iterator<Item = &'static Builtin> + use<> {
    static BY_NAME: LazyLock<HashMap<&str, Vec<&Builtin>>> = LazyLock::new(|| {
        let mut by_name = HashMap::<_, Vec<_>>::default();
        ALL.iter().for_each(|item| by_name.entry(item.name).or_default().push(item));
        by_name
    });
    BY_NAME.get(name).into_iter().flatten().copied()
}

/// Whether some type has a method of that name.
pub(crate) fn is_method(name: &str) -> bool {
    named(name).any(|item| item.arity.is_some() && item.is_member_of_value())
}

/// The members of all the types.
pub(crate) fn members_of_values() -> impl Iterator<Item = &'static Builtin> {
    builtins().filter(|item| item.is_member_of_value())
}

/// The globals and the members of those: what a program may name without declaring it.
pub(crate) fn predefined() -> impl Iterator<Item = &'static Builtin> + Clone {
    ALL.iter().filter(|item| !item.is_member_of_value())
}
