//! The names that other languages give to what Lox has.
//!
//! The table holds only what no rule finds. The rules are that capitals and underscores may
//! differ, and that a function in one language is a method or a module's member in another.

mod table;
mod template;
#[cfg(test)]
mod tests;

use super::cure::Cure;
use crate::model::Program;
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{ExprId, ExprKind, StmtKind};
pub(super) use table::is_alike;
use table::{Row, folded, rows};
pub(super) use template::template_of;

/// The Lox keyword for a word that another language has for a value.
pub(super) fn keyword(name: &str) -> Option<&'static str> {
    match folded(name).as_str() {
        "null" | "nullptr" | "none" | "undefined" | "nil" => Some("nil"),
        "true" => Some("true"),
        "false" => Some("false"),
        "self" | "this" => Some("this"),
        _ => None,
    }
}

/// What `type` gives for the values of a type that another language calls `name`.
pub(super) fn type_name(name: &str) -> Option<&'static str> {
    match folded(name).as_str() {
        "string" | "str" | "text" => Some("string"),
        "number" | "num" | "int" | "integer" | "float" | "double" => Some("number"),
        "boolean" | "bool" => Some("boolean"),
        "list" | "array" => Some("list"),
        "map" | "dict" | "table" => Some("map"),
        "set" => Some("set"),
        "tuple" => Some("tuple"),
        "function" => Some("function"),
        _ => None,
    }
}

/// For a variable that is not defined, or a library module that lacks the member after it.
pub(super) fn global(program: &Program, variable: ExprId) -> Option<Cure> {
    let ast = program.ast;
    if program.assignment_to(variable).is_some() {
        return None;
    }
    // `System`, `System.out`, `System.out.println`
    let longer = |&expr: &ExprId| {
        program.parent(expr).filter(|&it| matches!(ast[it].kind, ExprKind::Get(..)))
    };
    let paths: Vec<_> = std::iter::successors(Some(variable), longer).take(4).collect();
    let listed = paths.iter().rev().find_map(|&path| {
        let usage = Usage::of(program, path, None);
        let mut rows = rows("global", program.text(path));
        // A bare `sum` or `list` is more likely a variable that was never declared.
        rows.retain(|row| {
            row.parameters.is_none() || usage.arguments.is_some() || path != variable
        });
        usage.by_table(&rows)
    });
    if listed.is_some() || program.is_strict {
        return listed;
    }
    let name = program.text(variable);
    let Some(&path) = paths.get(1) else {
        return Usage::of(program, variable, None).unqualified(name);
    };
    let (usage, member) = (Usage::of(program, path, None), ast.name(program.last_name(path)?));
    let module = catalog::of(None).find(|it| it.is_module() && is_alike(it.name, name));
    match module.and_then(|module| alike(Some(module.name), member)) {
        Some(found) => Some(usage.renamed(&full_name(found), true)),
        None if module.is_some() || is_namespace(name) => usage.unqualified(member),
        None => None,
    }
}

/// Whether other languages keep functions on values under this name, as in `table.insert(t, x)`.
fn is_namespace(name: &str) -> bool {
    let names = "array arrays character collections double float integer list map number numpy np \
                 object objects operator statistics str string strings table itertools functools";
    names.split_whitespace().any(|it| is_alike(it, name))
}

/// For the `receiver.name` at `access`, where a value of this type has no such member.
pub(super) fn member(program: &Program, access: ExprId, type_name: &str) -> Option<Cure> {
    let ExprKind::Get(receiver, name) = program.ast[access].kind else { return None };
    let (span, name) = (program.ast[name].span, program.ast.name(name));
    if let Some(own) = alike(Some(type_name), name).filter(|own| own.name != name) {
        return Some(Cure::did_you_mean(span, own.name));
    }
    let usage = Usage::of(program, access, Some(receiver));
    usage.by_table(&rows(type_name, name)).or_else(|| {
        let modules = if type_name == "number" { &[None, Some("math")][..] } else { &[None] };
        let function = modules.iter().find_map(|&module| alike(module, name))?;
        let given = 1 + usage.arguments.as_ref()?.len();
        let fits = function.arity.as_ref()?.contains(&given) && !program.is_strict;
        fits.then(|| usage.as_function(&full_name(function), receiver))
    })
}

/// For a call of the library's own function with the arguments that another language's takes.
pub(super) fn arguments(program: &Program, callee: ExprId) -> Option<Cure> {
    let (usage, mut rows) = match program.ast[callee].kind {
        ExprKind::Get(receiver, name)
            if program.native(callee).is_none_or(Builtin::is_member_of_value) =>
        {
            let name = program.ast.name(name);
            let owners = catalog::members_of_values().filter(|it| it.name == name);
            let all = owners.filter_map(|it| it.group).flat_map(|owner| rows(owner, name));
            (Usage::of(program, callee, Some(receiver)), all.collect())
        }
        _ => (Usage::of(program, callee, None), rows("global", program.text(callee))),
    };
    rows.retain(|row| usage.fits(row) && row.parameters.is_some());
    usage.by_table(&rows)
}

/// Whether it has no space outside its brackets.
fn is_tight(lox: &str) -> bool {
    let mut depth = 0;
    !lox.chars().any(|it| {
        depth += i32::from("([{".contains(it)) - i32::from(")]}".contains(it));
        depth == 0 && it == ' '
    })
}

fn alike(group: Option<&str>, name: &str) -> Option<&'static Builtin> {
    catalog::of(group).find(|item| is_alike(item.name, name))
}

fn full_name(item: &Builtin) -> String {
    item.group.map_or(item.name.to_owned(), |module| format!("{module}.{}", item.name))
}

/// A name as the program uses it.
#[derive(Clone)]
struct Usage<'a> {
    program: &'a Program<'a>,
    /// The name with what stands before its dot.
    head: Span,
    /// That, and the arguments.
    whole: Span,
    /// Whether that is part of a larger expression, other than as an argument.
    is_operand: bool,
    receiver: Option<ExprId>,
    arguments: Option<Vec<ExprId>>,
}

impl<'a> Usage<'a> {
    fn of(program: &'a Program<'a>, head: ExprId, receiver: Option<ExprId>) -> Usage<'a> {
        let (whole, arguments) = program.call_of(head).unzip();
        let parent = program.parent(whole.unwrap_or(head)).map(|it| program.ast[it].kind);
        let is_operand = parent.is_some_and(|it| {
            !matches!(it, ExprKind::Group(_) | ExprKind::Assign { .. } | ExprKind::Call(..))
        });
        let (head, whole) = (program.ast[head].span, program.ast[whole.unwrap_or(head)].span);
        Usage { program, head, whole, is_operand, receiver, arguments }
    }

    /// Whether the row has a place for each argument.
    fn fits(&self, row: &Row) -> bool {
        let given = self.arguments.as_ref().map_or(0, Vec::len);
        row.parameters.as_ref().is_none_or(|parameters| parameters.len() == given)
    }

    fn by_table(&self, rows: &[&Row]) -> Option<Cure> {
        let row = rows.iter().find(|row| self.fits(row)).or(rows.first())?;
        if self.program.is_strict && !row.lox.starts_with("print ") {
            return None;
        }
        if row.lox.is_empty() {
            return row.note.map(Cure::help);
        }
        let fits = self.fits(row);
        let fill = |text: fn(&Program<'a>, ExprId) -> &'a str| {
            self.without_pairing(row.fill(|word, is_enclosed| {
                let position = row.parameters.iter().flatten().position(|&it| it == word);
                let expr = match position.filter(|_| fits) {
                    Some(position) => self.arguments.as_ref()?[position],
                    None => self.receiver.filter(|_| word == "it")?,
                };
                let text = text(self.program, expr);
                let is_safe = is_enclosed || self.program.is_tight(expr);
                Some(if is_safe { text.to_owned() } else { format!("({text})") })
            }))
        };
        let mut cure = Cure::help(format!("write '{}'", fill(Program::brief)));
        if fits && !row.lox.ends_with([';', '}']) {
            let replaced = if row.parameters.is_some() { self.whole } else { self.head };
            let is_tight = is_tight(row.lox);
            // What binds more loosely than the call that it replaces needs parentheses inside an expression.
            let lox = match self.is_operand {
                true if row.lox.starts_with("print ") || row.lox.starts_with("throw ") => None,
                true if !is_tight => Some(format!("({})", fill(Program::text))),
                _ => Some(fill(Program::text)),
            };
            cure = lox
                .into_iter()
                // Its template would have to change too.
                .filter(|_| !row.lox.contains("template"))
                .fold(cure, |cure, lox| cure.edit(replaced, lox))
                .sure_if(is_tight && row.note.is_none());
        }
        Some(match row.note {
            Some(note) => cure.note(note),
            None => cure,
        })
    }

    fn renamed(&self, name: &str, is_sure: bool) -> Cure {
        Cure::did_you_mean(self.head, name).sure_if(is_sure)
    }

    /// A function that Lox has in a module, or as a member of its first argument.
    fn unqualified(&self, name: &str) -> Option<Cure> {
        let given = self.arguments.as_ref().map(Vec::len);
        let takes = |item: &Builtin, given: Option<usize>| match (&item.arity, given) {
            (Some(arity), Some(given)) => arity.contains(&given),
            (arity, given) => arity.is_none() && given.is_none(),
        };
        let in_module = catalog::predefined().find(|item| {
            let is_general = matches!(item.group, None | Some("math")) && !item.is_module();
            is_general && name.len() > 1 && is_alike(item.name, name) && takes(item, given)
        });
        // `max(xs)` means the list's, though `math.max` takes one argument too.
        let is_of_list = given == Some(1) && matches!(name, "min" | "max");
        if let Some(item) = in_module.filter(|_| !is_of_list) {
            return Some(self.renamed(&full_name(item), false));
        }
        let by_table = || self.by_table(&rows("global", name));
        let Some((&receiver, rest)) = self.arguments.as_ref()?.split_first() else {
            return by_table();
        };
        let method =
            Usage { receiver: Some(receiver), arguments: Some(rest.to_vec()), ..self.clone() };
        let member = catalog::members_of_values().find(|item| {
            let given = Some(rest.len()).filter(|&count| count > 0 || item.arity.is_some());
            is_alike(item.name, name) && takes(item, given)
        });
        member.map(|member| method.as_method(member, receiver)).or_else(by_table).or_else(|| {
            let types = self.program.kinds(receiver).sure();
            let types = types.map_or(vec!["list", "string", "map"], |known| vec![known.name()]);
            let mut rows: Vec<_> = types.iter().flat_map(|owner| rows(owner, name)).collect();
            rows.retain(|row| row.parameters.is_some() && method.fits(row));
            method.by_table(&rows).map(|cure| cure.sure_if(false))
        })
    }

    fn as_method(&self, member: &Builtin, receiver: ExprId) -> Cure {
        self.rewritten(|text| {
            let rest: Vec<_> = self.arguments.iter().flatten().map(|&it| text(it)).collect();
            let call = member.arity.as_ref().map(|_| format!("({})", rest.join(", ")));
            let (open, close) = if self.program.is_tight(receiver) { ("", "") } else { ("(", ")") };
            format!("{open}{}{close}.{}{}", text(receiver), member.name, call.unwrap_or_default())
        })
    }

    fn as_function(&self, name: &str, receiver: ExprId) -> Cure {
        self.rewritten(|text| {
            let first = self.program.ast.ungrouped(receiver);
            let all = std::iter::once(&first).chain(self.arguments.iter().flatten());
            format!("{name}({})", all.map(|&it| text(it)).collect::<Vec<_>>().join(", "))
        })
    }

    /// `spell` is given the way to an expression's text: short for the help, whole for the edit.
    fn rewritten(&self, spell: impl Fn(&dyn Fn(ExprId) -> &'a str) -> String) -> Cure {
        let brief = self.without_pairing(spell(&|expr| self.program.brief(expr)));
        let whole = self.without_pairing(spell(&|expr| self.program.text(expr)));
        Cure::help(format!("write '{brief}'")).edit(self.whole, whole)
    }

    /// A loop with two variables pairs each item with its key by itself.
    fn without_pairing(&self, lox: String) -> String {
        let ast = self.program.ast;
        let has_two_variables = ast.stmts.iter().any(|statement| {
            matches!(statement.kind, StmtKind::ForIn { key: Some(_), items, .. } if ast[items].span == self.whole)
        });
        let bare = [".enumerate()", ".entries()"].iter().find_map(|call| lox.strip_suffix(call));
        bare.filter(|_| has_two_variables).unwrap_or(&lox).to_owned()
    }
}
