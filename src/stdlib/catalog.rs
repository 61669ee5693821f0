//! The standard library, as the warnings and the editor tools look things up in it.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::LIBRARY;
use crate::vm::Native;

/// The groups that are the members of a type's values, not of a global.
const TYPES: [&str; 3] = ["string", "list", "map"];

pub(crate) struct Builtin {
    /// The module or the type that it is a member of.
    pub group: Option<&'static str>,
    pub name: &'static str,
    /// Such as `slice(from, to?)`.
    pub signature: String,
    pub description: &'static str,
    /// How many arguments it takes, if it is a function.
    pub arity: Option<RangeInclusive<usize>>,
}

impl Builtin {
    pub fn is_in_book(&self) -> bool {
        self.group.is_none() && self.name == "clock"
    }

    pub fn is_module(&self) -> bool {
        self.group.is_none() && self.arity.is_none()
    }

    pub fn is_member_of_value(&self) -> bool {
        self.group.is_some_and(|group| TYPES.contains(&group))
    }

    /// Such as `list.slice(from, to?)`.
    pub fn full_signature(&self) -> String {
        self.group.map_or(self.signature.clone(), |group| format!("{group}.{}", self.signature))
    }
}

static ALL: LazyLock<Vec<Builtin>> = LazyLock::new(|| {
    let value = |group, name: &'static str, description| Builtin {
        group,
        name,
        signature: name.to_owned(),
        description,
        arity: None,
    };
    let natives = |group, natives: &'static [Native]| {
        natives.iter().map(move |native| Builtin {
            signature: native.signature(),
            arity: Some(native.arity()).filter(|_| !native.is_constant),
            ..value(group, native.name, native.summary)
        })
    };
    let mut all: Vec<_> = natives(None, LIBRARY.globals).collect();
    let lengths =
        ["How many characters it has.", "How many items it has.", "How many keys it has."];
    let methods = [LIBRARY.text_methods, LIBRARY.list_methods, LIBRARY.map_methods];
    for ((group, length), methods) in TYPES.into_iter().zip(lengths).zip(methods) {
        all.push(value(Some(group), "length", length));
        all.extend(natives(Some(group), methods));
    }
    for module in LIBRARY.modules {
        all.push(value(None, module.name, module.summary));
        all.extend(natives(Some(module.name), module.members));
    }
    all
});

/// The members of a group, or the globals.
pub(crate) fn of(group: Option<&str>) -> impl Iterator<Item = &'static Builtin> {
    ALL.iter().filter(move |item| item.group == group)
}

pub(crate) fn find(group: Option<&str>, name: &str) -> Option<&'static Builtin> {
    of(group).find(|item| item.name == name)
}

/// The members of strings, lists and maps.
pub(crate) fn members_of_values() -> impl Iterator<Item = &'static Builtin> {
    ALL.iter().filter(|item| item.is_member_of_value())
}

/// The globals and the members of those: what a program may name without declaring it.
pub(crate) fn predefined() -> impl Iterator<Item = &'static Builtin> + Clone {
    ALL.iter().filter(|item| !item.is_member_of_value())
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;

    fn reference() -> String {
        let mut page = String::from(
            "# The standard library\n\n\
             A program may use any of these names for its own globals. A parameter with `?` may be \
             left out. A wrong\nargument is an ordinary error that `try` can catch. \
             [The language](language.md) has examples.\n\n\
             <!-- Made from the declarations in src/stdlib by `UPDATE_DOCS=1 cargo test --lib reference`. -->\n",
        );
        let types = TYPES.map(|group| (format!("Members of a {group}"), Some(group)));
        let modules =
            LIBRARY.modules.iter().map(|module| (format!("`{}`", module.name), Some(module.name)));
        for (title, group) in [("Globals".to_owned(), None)].into_iter().chain(types).chain(modules)
        {
            write!(page, "\n## {title}\n\n| Name | What it is or does |\n| --- | --- |\n").unwrap();
            for item in of(group) {
                writeln!(page, "| `{}` | {} |", item.signature, item.description).unwrap();
            }
        }
        page
    }

    #[test]
    fn the_reference_page_is_current() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/library.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, reference()).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), reference());
    }
}
