//! What `:help NAME` says: the library's own declarations.

use super::Session;
use crate::diagnostic::{Diagnostic, nearest, quote};
use crate::stdlib::catalog::{self, Builtin, builtins};
use crate::vm::type_name;

impl Session {
    /// Describes a native, a module, a type or a member: `range`, `math`, `list`, `push` or
    /// `math.sqrt`. A variable stands for its value's type.
    pub fn describe(&mut self, name: &str) -> Result<String, Diagnostic> {
        let name = name.trim_end_matches(';').trim_end_matches("()").trim_start_matches('.');
        let text: String = match name.split_once('.') {
            Some((owner, member)) => {
                let owner = self.group(owner);
                catalog::find(Some(owner), member).into_iter().map(entry).collect()
            }
            None => {
                let named = builtins().filter(|item| item.name == name);
                let members = catalog::of(Some(self.group(name)));
                let members =
                    members.map(|it| format!("  {:<24} {}\n", it.signature, it.description));
                named.map(entry).chain(members).collect()
            }
        };
        if !text.is_empty() {
            return Ok(text);
        }
        let error = Diagnostic::error(format!("The library has nothing called {}.", quote(name)));
        let last = name.rsplit('.').next().unwrap_or(name);
        Err(
            match nearest(last, builtins().map(|item| item.name))
                .or(builtins().map(|it| it.name).find(|&it| it == last))
            {
                Some(meant) => error.with_help(format!("did you mean ':help {meant}'?")),
                None => error.with_help(
                    "':help list' or ':help math' lists the members of a type or a module",
                ),
            },
        )
    }

    /// The type of the variable `name`, unless that is a type or a module itself.
    fn group<'a>(&mut self, name: &'a str) -> &'a str {
        let is_group = catalog::of(Some(name)).next().is_some();
        match self.engine.vm.global(name) {
            Ok(Some(value)) if !is_group => type_name(value),
            _ => name,
        }
    }
}

fn entry(item: &Builtin) -> String {
    let lines = [item.description, item.example].into_iter().filter(|line| !line.is_empty());
    lines.fold(item.full_signature() + "\n", |text, line| format!("{text}  {line}\n"))
}
