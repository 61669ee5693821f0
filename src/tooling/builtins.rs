//! The standard library, as the warnings and the editor tools look things up in it.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use crate::resolve::warnings::Predefined;

/// The groups that are the members of a type's values, not of a global.
const TYPES: [&str; 3] = ["string", "list", "map"];

pub(crate) struct Builtin {
    /// The module or the type that it is a member of.
    pub group: Option<&'static str>,
    pub name: &'static str,
    /// Such as `slice(from, to?)`.
    pub signature: &'static str,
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
        self.group.map_or(self.signature.to_owned(), |group| format!("{group}.{}", self.signature))
    }
}

const SIGNATURES: &[(Option<&str>, &str)] = &[
    (None, "clock() str(v) num(text) type(v) range(from,to,step?) assert(ok,message?) input()"),
    (None, "write(v) chr(n) ord(s) exit(n) getc() print_error(v) math json fs os"),
    (Some("string"), "length slice(from,to?) indexOf(part) contains(part) startsWith(part)"),
    (Some("string"), "endsWith(part) split(separator) replace(old,new) trim() upper() lower()"),
    (Some("string"), "repeat(count)"),
    (Some("list"), "length push(v) pop() insert(at,v) removeAt(at) slice(from,to?) indexOf(v)"),
    (Some("list"), "contains(v) join(separator) reverse() sort(before?) map(f) filter(f)"),
    (Some("list"), "reduce(f,start)"),
    (Some("map"), "length has(key) get(key,default?) remove(key) keys() values()"),
    (Some("math"), "pi e inf abs(x) floor(x) ceil(x) round(x) sqrt(x) exp(x) log(x) sin(x) cos(x)"),
    (Some("math"), "tan(x) atan2(y,x) min(a,b) max(a,b) random() seed(n)"),
    (Some("json"), "parse(text) stringify(v,indent?)"),
    (Some("fs"), "read(path) write(path,text) exists(path)"),
    (Some("os"), "args env(name)"),
];

static ALL: LazyLock<Vec<Builtin>> = LazyLock::new(|| {
    let each =
        SIGNATURES.iter().flat_map(|&(group, all)| all.split(' ').map(move |it| (group, it)));
    each.map(|(group, signature)| {
        let (name, parameters) = signature.split_once('(').unzip();
        let arity = parameters.map(|list| {
            let most = list.split([',', ')']).filter(|name| !name.is_empty()).count();
            most - list.matches('?').count()..=most
        });
        Builtin { group, name: name.unwrap_or(signature), signature, description: "", arity }
    })
    .collect()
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

/// The globals and the members of those, for the warnings.
pub(crate) fn predefined() -> Vec<Predefined> {
    let named = ALL.iter().filter(|item| !item.is_member_of_value());
    named
        .map(|item| Predefined {
            module: item.group,
            name: item.name,
            arity: item.arity.clone(),
            is_in_book: item.is_in_book(),
        })
        .collect()
}
