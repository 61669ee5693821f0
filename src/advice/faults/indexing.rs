//! Indexes and keys that lead nowhere.

use super::Failure;
use crate::advice::cure::Cure;
use crate::advice::foreign;
use crate::diagnostic::nearest;
use crate::model::Write;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, StmtKind};
use crate::vm::Observed;

impl Failure<'_> {
    pub(super) fn not_indexable(&self, object: &Observed, is_write: bool) -> Option<Cure> {
        let (program, expr, index) = (self.program, self.left()?, self.right()?);
        let (text, at) = (program.brief(expr), program.brief(index));
        let help = match (object.type_name, program.ast[index].kind) {
            ("string", _) if is_write => {
                return Some(Cure::help("build a new one, with 'slice' and '+'"));
            }
            ("instance" | "module", ExprKind::String(name)) => {
                format!("reach its members with a dot: '{text}.{}'", &program.ast[name])
            }
            ("instance", _) => {
                "index one of its fields, or give its class a method 'operator [](index)'"
                    .to_owned()
            }
            ("function", _)
                if program
                    .function_meant_by(expr)
                    .is_some_and(|it| program.parameter_names(it).len() == 1) =>
            {
                return Some(Cure::help(format!("a call takes parentheses: '{text}({at})'")));
            }
            ("set" | "range" | "generator" | "stream", _) => {
                format!("make a list of it first: '[...{text}]'")
            }
            _ => return Some(self.origin(expr, object)),
        };
        Some(Cure::help(help).or(Some(self.origin(expr, object))))
    }

    pub(super) fn bad_index(
        &self,
        object: &Observed,
        length: usize,
        index: &Observed,
    ) -> Option<Cure> {
        let (program, list, at) = (self.program, self.left()?, self.right()?);
        let Some(number) = index.number.filter(|_| index.is("number")) else {
            let other = match index.type_name {
                "string" if index.is_numeral() => Some(self.read_number(at)),
                "string" if object.is("string") => Some(Cure::help(
                    "a string goes by position: if it is JSON, read it with 'json.parse' first",
                )),
                "string" if object.is("list") => {
                    Some(Cure::help("a list goes by position: for keys, use a map, '{}'"))
                }
                _ => None,
            };
            return self.item_as_index(list, at).or_else(|| Some(self.origin(at, index).or(other)));
        };
        if number.fract() != 0.0 {
            return Some(self.round_down(at));
        }
        let text = program.brief(list);
        let is_write = program.parent(list).and_then(|it| program.assignment_to(it)).is_some();
        if let Some(cure) =
            self.item_as_index(list, at).or_else(|| self.inclusive_loop(at, number, length))
        {
            Some(cure)
        } else if is_write && object.is("list") {
            let help =
                format!("assigning does not make a list longer: add with '{text}.push(item)'");
            Some(Cure::help(help))
        } else if number == length as f64 && length > 0 {
            let help =
                format!("indexes start at 0, so the last index is '{text}.length - 1', or just -1");
            Some(Cure::help(help))
        } else {
            None
        }
    }

    pub(super) fn round_down(&self, number: ExprId) -> Cure {
        let help = format!("round it down: 'math.floor({})'", self.program.brief(number));
        let cure = Cure::help(help).wrap(self.program.ast[number].span, "math.floor");
        match self.program.ast[self.program.constant_value(number)] {
            made if matches!(made.kind, ExprKind::Binary(BinaryOp::Divide, ..)) => {
                cure.at(made.operator, "'/' keeps the fraction")
            }
            _ => cure,
        }
    }

    /// `for (var i in xs) print xs[i];`
    fn item_as_index(&self, list: ExprId, index: ExprId) -> Option<Cure> {
        let program = self.program;
        let ExprKind::Variable(name) = program.ast[index].kind else { return None };
        let [(place, Write::ItemOf(items))] = program.writes(name)[..] else { return None };
        let (name, text) = (program.ast.name(name), program.brief(items));
        let help =
            format!("use '{name}' itself, or for both write 'for (var {name}, item in {text})'");
        (program.text(items) == program.text(list))
            .then(|| Cure::help(help).at(place, "this is each item, not its index"))
    }

    /// `for (var i = 0; i <= xs.length; i += 1)`
    fn inclusive_loop(&self, index: ExprId, number: f64, length: usize) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let test = ast.stmts.iter().find_map(|statement| {
            let (StmtKind::While { condition, .. }
            | StmtKind::For { condition: Some(condition), .. }) = statement.kind
            else {
                return None;
            };
            let ExprKind::Binary(BinaryOp::LessEqual, counter, _) = ast[condition].kind else {
                return None;
            };
            let is_it = statement.span.contains(ast[index].span)
                && program.text(counter) == program.text(index);
            is_it.then_some(ast[condition].operator)
        })?;
        (number == length as f64).then(|| {
            Cure::help("indexes start at 0, so the last index is length - 1: compare with '<'")
                .at(test, "this lets the loop go one too far")
                .edit(test, "<")
        })
    }

    pub(super) fn missing_key(&self, key: &Observed) -> Option<Cure> {
        let (program, ast, map) = (self.program, self.program.ast, self.left()?);
        let access = program.access_to(map)?;
        let name = key.text.as_deref().filter(|_| key.is("string"));
        let near = name.and_then(|name| nearest(name, self.candidates.iter().copied()));
        let is_updated = program.assignment_to(access).is_some();
        let (text, (at, written)) = match ast[access].kind {
            ExprKind::Index(_, at) => {
                (program.brief(map), (Some(at), program.brief(at).to_owned()))
            }
            ExprKind::Get(_, field) => {
                let mut in_sight = program.declarations_in_sight(ast[field].span);
                if !is_updated
                    && in_sight.any(|it| ast[it].symbol == ast[field].symbol)
                    && near.is_none()
                {
                    let (map, key) = (program.brief(map), ast.name(field));
                    let help = format!(
                        "for the key that the variable '{key}' holds, write '{map}[{key}]'"
                    );
                    return Some(
                        Cure::help(help)
                            .note(format!("if the key may be missing, ask first with '{map}.has'")),
                    );
                }
                let meant = near.map(|near| Cure::did_you_mean(ast[field].span, near));
                let foreign = || foreign::member(program, access, "map").filter(|_| !is_updated);
                if let Some(cure) = meant.or_else(foreign) {
                    return Some(cure);
                }
                (program.brief(map), (None, format!("\"{}\"", ast.name(field))))
            }
            _ => return None,
        };
        let is_literal = at.is_some_and(|at| program.evident_type(at).is_some());
        let as_text = key.number.filter(|_| key.is("number")).map(|number| number.to_string());
        let help = match near {
            Some(near) if is_literal || !is_updated => format!("did you mean {near:?}?"),
            _ if as_text.is_some_and(|it| self.candidates.contains(&it.as_str())) => {
                format!("its keys are strings, and a number is another key: write 'str({written})'")
            }
            _ if key.is("number") && is_literal && !is_updated && !self.candidates.is_empty() => {
                format!(
                    "a map goes by key: for a position, write '{text}.keys()[{written}]' or '{text}.values()[{written}]'"
                )
            }
            _ if key.is("list") => {
                "two lists are never the same key, even with the same items: use 'tuple(a, b)'"
                    .to_owned()
            }
            _ if is_updated => {
                format!(
                    "start from a default: '{text}[{written}] = {text}.get({written}, 0) + ...'"
                )
            }
            _ => format!(
                "ask first with '{text}.has({written})', or use '{text}.get({written}, default)'"
            ),
        };
        let origin =
            at.filter(|_| key.is("nil") || key.is("function")).map(|at| self.origin(at, key));
        Some(origin.unwrap_or_default().or(Some(Cure::help(help))))
    }
}
