//! What the host has given its scripts, written as Lox for `coho check` and the language server.

use super::{Engine, Error};
use crate::advice;
use crate::bytecode::Hook;
use crate::diagnostic::Diagnostic;
use crate::heap::{Symbol, Value};
use crate::model::{HOST_DECLARATIONS, Model};
use crate::source::Source;
use crate::syntax::token::Kind;
use crate::syntax::{Dialect, lexer, with_stack};
use crate::vm::{Host, HostClass, Module, Purpose};

const HEADER: &str =
    "// Coho host declarations, version 1. They are written by the host, and never run.\n";

/// A name that is defined nowhere, so that the model knows nothing of its value.
const UNKNOWN: &str = "fromRust";

impl<Threads> Engine<Threads> {
    /// Documents a global or a member for [`Engine::declarations`]. The signature is its path, and
    /// may name the parameters: `speed`, `physics.fall(seconds)`, `Tank(litres)` or `Tank.drain(other)`.
    pub fn describe(&mut self, signature: &str, text: &str) {
        let (path, parameters) =
            signature.trim_end_matches(')').split_once('(').unwrap_or((signature, ""));
        let parameters =
            parameters.split(',').map(|it| it.trim_matches([' ', '.', '?']).to_owned());
        self.descriptions.insert(path.to_owned(), (parameters.collect(), text.to_owned()));
    }

    /// The host's functions, types, modules and globals. Save it as `host.d.lox` in the scripts' folder
    /// or above it, and `coho check` and editors know them.
    pub fn declarations(&self) -> String {
        let mut all = Vec::from_iter(
            self.vm.given().filter_map(|(name, value)| self.global_declaration(name, value)),
        );
        all.sort_unstable();
        all.into_iter().fold(HEADER.to_owned(), |text, (_, one)| text + "\n" + &one)
    }

    /// The warnings of `coho check` for a script of this engine's, or its errors if it does not compile.
    pub fn warnings(&mut self, name: &str, code: &str) -> Result<Vec<Diagnostic>, Error> {
        self.compile(name, code)?;
        // What earlier scripts have defined is there too, whatever it is.
        let own =
            self.vm.defined_globals().filter(|&it| self.vm.given().all(|given| given.0 != it));
        let own = own.filter_map(|it| self.spelling(it, |kind| kind == Kind::Name));
        let declared = own
            .fold(self.declarations(), |text, name| text + &format!("var {name} = {UNKNOWN};\n"));
        let dialect =
            Dialect { strict: self.vm.is_strict, allows_result: true, ..Dialect::default() };
        let plain = Dialect::default();
        let file = |name: &str, text: &str, dialect| {
            advice::file(name.into(), Source::new(name, text), dialect)
        };
        Ok(with_stack(|| {
            let host = file(HOST_DECLARATIONS, &declared, &plain);
            advice::warnings(&Model::hosted(file(name, code, &dialect), host).program())
        }))
    }

    /// The name, if a script can write it where such a token may stand.
    fn spelling(&self, name: Symbol, fits: fn(Kind) -> bool) -> Option<&str> {
        Some(self.vm.heap.name(name)).filter(|name| is_token(name, fits))
    }

    fn global_declaration(&self, name: Symbol, value: Value) -> Option<(&str, String)> {
        let name = self.spelling(name, |kind| kind == Kind::Name)?;
        let mut members = Vec::new();
        let statics = if let Some(module) = value.downcast::<Module>() {
            module.values()
        } else if let Some(class) = value.downcast::<HostClass>() {
            let functions = class.functions.borrow();
            members.extend(
                functions
                    .iter()
                    .filter_map(|(&purpose, host)| self.member_declaration(name, purpose, host)),
            );
            Vec::from_iter(class.statics.borrow().clone())
        } else {
            return Some((name, self.value_declaration(["fun", "var"], name, name, value)));
        };
        members.extend(statics.into_iter().filter_map(|(member, value)| {
            let member = self.spelling(member, Kind::is_member_name)?;
            Some(self.value_declaration(["static"; 2], &format!("{name}.{member}"), member, value))
        }));
        members.sort_unstable();
        let body = String::from_iter(
            members.iter().flat_map(|it| it.lines()).map(|line| format!("  {line}\n")),
        );
        Some((name, format!("{}class {name} {{\n{body}}}\n", self.comment(name))))
    }

    /// `keywords` are those for a function and for any other value.
    fn value_declaration(
        &self,
        keywords: [&str; 2],
        path: &str,
        name: &str,
        value: Value,
    ) -> String {
        self.comment(path)
            + &match value.downcast::<Host>() {
                Some(host) => format!(
                    "{} {name}({}) {{ return {UNKNOWN}; }}\n",
                    keywords[0],
                    self.parameters(path, &host, 0)
                ),
                None => format!("{} {name} = {UNKNOWN};\n", keywords[1]),
            }
    }

    fn member_declaration(&self, class: &str, purpose: Purpose, host: &Host) -> Option<String> {
        let (path, result) = (format!("{class}.{}", host.name), format!("{{ return {UNKNOWN}; }}"));
        let named = |name| self.spelling(name, Kind::is_member_name);
        let declaration = match purpose {
            Purpose::Hook(Hook::Init) => {
                return Some(format!("init({}) {{}}", self.parameters(class, host, 0)));
            }
            Purpose::Hook(hook) => {
                format!("{}({}) {result}", host.name, ["a", "b"][..hook.arity()?.into()].join(", "))
            }
            Purpose::Method(name) => {
                format!("{}({}) {result}", named(name)?, self.parameters(&path, host, 1))
            }
            Purpose::Getter(name) => format!("get {}() {result}", named(name)?),
            Purpose::Setter(name) => return Some(format!("set {}(value) {{}}", named(name)?)),
        };
        Some(self.comment(&path) + &declaration)
    }

    fn parameters(&self, path: &str, host: &Host, receivers: usize) -> String {
        let given = self.descriptions.get(path).map_or(&[][..], |it| &it.0);
        let (least, most) = (
            host.arity.start().saturating_sub(receivers),
            host.arity.end().saturating_sub(receivers),
        );
        let has_rest = *host.arity.end() == usize::MAX;
        let all = (0..if has_rest { least + 1 } else { most }).map(|at| {
            let is_usable = |name: &&String| {
                is_token(name, |kind| kind == Kind::Name) && !given[..at].contains(name)
            };
            let name =
                given.get(at).filter(is_usable).cloned().unwrap_or(format!("argument{}", at + 1));
            match at < least {
                true => name,
                false if has_rest => format!("...{name}"),
                false => format!("{name} = nil"),
            }
        });
        Vec::from_iter(all).join(", ")
    }

    fn comment(&self, path: &str) -> String {
        let lines = self.descriptions.get(path).into_iter().flat_map(|it| it.1.split(['\r', '\n']));
        lines.map(|line| format!("// {line}\n")).collect()
    }
}

fn is_token(text: &str, fits: fn(Kind) -> bool) -> bool {
    let lexed = lexer::lex(&Source::new("", text), &Dialect::default());
    matches!(lexed.tokens[..], [only] if fits(only.kind) && only.span.range() == (0..text.len()))
}
