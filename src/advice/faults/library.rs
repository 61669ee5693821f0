//! Arguments that the library refuses.

use super::Failure;
use crate::advice::cure::Cure;
use crate::advice::foreign;
use crate::diagnostic::code;
use crate::model::{Program, Write};
use crate::stdlib::catalog::{self, Builtin};
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::vm::Observed;

/// The types that were given, a word of what was wanted, the functions for which that holds (or
/// else any), and the help. `IT` is the argument and `NAME` the function.
const CONVERSIONS: &[(&str, &str, &str, &str)] = &[
    ("number", "string", "num", "it is a number already: drop 'num'"),
    ("list tuple set", "number", "min max", "write 'IT.NAME()'"),
    ("list string map set", "number", "range", "for its size, write 'IT.length'"),
    (
        "stream",
        "string",
        "",
        "for a file's whole text, use 'fs.read'; or join the lines: 'IT.join(`\\n`)'",
    ),
    ("map list", "string", "parse", "it is parsed already; 'stringify' goes the other way"),
    (
        "list tuple",
        "string",
        "startsWith endsWith contains",
        "it takes one string: write 'IT.any(part => text.NAME(part))'",
    ),
    (
        "list",
        "string",
        "run",
        "the program comes first, and then a list of its arguments: 'os.run(IT[0], IT.slice(1))'",
    ),
    ("string", "", "bigint", "it takes only digits, after any sign"),
    (
        "list tuple set",
        "string",
        "",
        "make one string of it: 'IT.join(separator)', 'csv.stringify(IT)' or 'json.stringify(IT)'",
    ),
    (
        "map instance",
        "string",
        "",
        "use one of its members, or make a string of it: 'json.stringify(IT)'",
    ),
    ("bytes", "string", "write append", "write bytes with 'fs.writeBytes'"),
    ("bytes", "string", "", "make a string of it: 'IT.decode()'"),
    (
        "regex",
        "string",
        "",
        "call the regex's own method, and pass it the text: 'IT.replace(text, new)', 'IT.test(text)' or 'IT.find(text)'",
    ),
    ("boolean bigint", "string", "", "make a string of it: 'str(IT)'"),
    (
        "string",
        "number",
        "format parts",
        "a time is a number of seconds, and comes first: 'time.parse(text)' reads one, and 'time.now()' is now",
    ),
    ("string", "number", "", "if it spells a number, write 'num(IT)'"),
    ("string", "list", "run", "give each argument by itself, in a list: '[IT]' or 'IT.split()'"),
    ("string map", "map", "", "the options are a map, such as '{separator: \";\"}'"),
    ("number", "loop", "", "pass one list with the items in it: '[IT]'"),
];

impl Failure<'_> {
    pub(super) fn bad_argument(
        &self,
        position: usize,
        wanted: &str,
        given: &Observed,
    ) -> Option<Cure> {
        let (program, (_, callee, arguments)) = (self.program, self.call()?);
        // A native that another one calls has no place in the source.
        let argument =
            *arguments.get(position).filter(|_| program.function_meant_by(callee).is_none())?;
        let (span, text) = (program.ast[argument].span, program.brief(argument));
        let name = program.last_name(callee).map_or("", |name| program.ast.name(name));
        let has = |words: &str, word| words.split(' ').any(|it| it == word);
        let listed = CONVERSIONS.iter().find(|&&(types, wish, functions, _)| {
            has(types, given.type_name)
                && wanted.contains(wish)
                && (functions.is_empty() || has(functions, name))
        });
        let cure = match given.type_name {
            "string" if wanted.contains("number") && given.is_numeral() && name != "bigint" => {
                Some(self.read_number(argument))
            }
            "number"
                if wanted.contains("whole")
                    && given.number.is_some_and(|it| it.fract().abs() > 0.0) =>
            {
                Some(self.round_down(argument))
            }
            _ if let Some((.., help)) = listed => {
                Some(Cure::help(help.replace("NAME", name).replace("IT", text)))
            }
            "number" if wanted.starts_with("a string") => {
                Some(Cure::help(format!("make a string of it: 'str({text})'")).wrap(span, "str"))
            }
            _ if wanted == "a function" => self.result_for_function(argument).or_else(|| {
                let is_swapped =
                    arguments.iter().any(|&it| program.function_meant_by(it).is_some());
                Some(Cure::help(match name {
                    _ if is_swapped => {
                        "the function goes in this place: swap the arguments".to_owned()
                    }
                    "count" | "find" | "filter" | "any" => {
                        format!("pass a function, such as 'x => x == {text}'")
                    }
                    "assertThrows" => {
                        format!("pass a function, so that it runs later: '() => {text}'")
                    }
                    _ => "pass a function, such as 'x => ...'".to_owned(),
                }))
            }),
            _ => None,
        };
        let cure = if given.is("number") {
            cure.unwrap_or_default()
        } else {
            self.origin(argument, given).or(cure)
        };
        Some(cure.or(self.example(callee)))
    }

    /// For a native that has refused something other than the type of an argument.
    pub(super) fn library_call(&self, code: &str) -> Option<Cure> {
        let (_, callee, arguments) = self.call()?;
        match code {
            code::BAD_ARGUMENT => self.mapped_to_nil(callee).or_else(|| self.example(callee)),
            code::JSON => path_for_text(self.program, *arguments.first()?),
            code::INPUT_OUTPUT => self.name_without_folder(*arguments.first()?),
            _ => None,
        }
    }

    /// `items.map(item => { … }).sum()`
    fn mapped_to_nil(&self, callee: ExprId) -> Option<Cure> {
        let program = self.program;
        let (mapper, arguments) =
            program.as_call(program.constant_value(program.file.receiver_of(callee)?))?;
        let function =
            program.native(mapper).filter(|it| it.name == "map").and(arguments.first())?;
        let gives_nil = program.result_of(program.kinds(*function)).types == Types::NIL;
        gives_nil.then(|| Cure::help(ADD_RETURN).at(program.ast[*function].span, "this gives nil"))
    }

    fn example(&self, callee: ExprId) -> Option<Cure> {
        let program = self.program;
        let by_name = || {
            let mut all = catalog::named(program.ast.name(program.last_name(callee)?))
                .filter(|it| it.is_member_of_value());
            all.next().filter(|first| all.all(|it| it.signature == first.signature))
        };
        let Builtin { signature, example, .. } = program.native(callee).or_else(by_name)?;
        let example = example.split(" // ").next()?;
        foreign::arguments(program, callee)
            .or(Some(Cure::help(format!("it is '{signature}', as in '{example}'"))))
    }

    /// `for (var name in fs.list(folder)) fs.read(name);`
    fn name_without_folder(&self, path: ExprId) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let ExprKind::Variable(name) = ast[path].kind else { return None };
        let [(_, Write::ItemOf(names))] = program.writes(name)[..] else { return None };
        let (lister, folder) = program.as_call(program.constant_value(names))?;
        let joined = format!("fs.join({}, {})", program.brief(*folder.first()?), ast.name(name));
        (program.native(lister) == catalog::find(Some("fs"), "list")).then(|| {
            Cure::help(format!("write '{joined}'"))
                .at(ast[names].span, "this gives names, without their folder")
        })
    }
}

pub(in crate::advice) const ADD_RETURN: &str =
    "a function with braces needs a 'return' to give a result";

/// `json.parse("data.json")`
pub(in crate::advice) fn path_for_text(program: &Program, argument: ExprId) -> Option<Cure> {
    let ExprKind::String(text) = program.ast[program.constant_value(argument)].kind else {
        return None;
    };
    let text = &program.ast[text];
    let is_path = [".json", ".csv", ".tsv"].iter().any(|end| text.ends_with(end))
        && !text.contains([',', '\n']);
    let help = format!(
        "it takes a file's text, not its name: write 'fs.read({})'",
        program.brief(argument)
    );
    is_path.then(|| Cure::help(help).wrap(program.ast[argument].span, "fs.read"))
}
