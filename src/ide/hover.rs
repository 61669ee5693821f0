//! What to say about the name or the operator under the cursor.

use std::rc::Rc;

use super::index::Role;
use super::meaning::{Meaning, Name};
use super::navigation::latest_declaration;
use super::{File, Workspace};
use crate::pratt::{Form, Grouping};
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{ExprKind, FunctionId, StmtKind};
use crate::syntax::operators::{Position, full_table};
use crate::syntax::token::Kind;

/// Of the definitions that a member may have.
const MOST_SHOWN: usize = 5;
/// Of a signature, in characters.
const LONGEST: usize = 120;

/// One thing that the text under the cursor may stand for.
pub struct Hover {
    /// How it is declared, as Lox.
    pub signature: String,
    /// Its comment, its description or how it binds. It may be empty.
    pub description: String,
}

impl Workspace {
    /// The token at `offset`, and at least one thing to say about it.
    pub fn hover(&self, file: &Rc<File>, offset: usize) -> Option<(Span, Vec<Hover>)> {
        let Some((span, meaning)) = self.meaning_at(file, offset) else {
            return built_in_operator(file, offset);
        };
        let hovers = match meaning {
            Meaning::Variable(first) => vec![self.describe(&latest_declaration(first, file, span))],
            Meaning::Member(_, Some(definition)) => vec![self.describe(&definition)],
            Meaning::Member(name, None) => {
                let own = self.member_definitions(file, &name);
                let built_in = catalog::members_of_values().filter(|_| !file.is_strict());
                let built_in = built_in.filter(|item| item.name == name).map(describe_builtin);
                own.iter().map(|it| self.describe(it)).chain(built_in).take(MOST_SHOWN).collect()
            }
            Meaning::Builtin(item) => vec![describe_builtin(item)],
            Meaning::Unknown => Vec::new(),
        };
        (!hovers.is_empty()).then_some((span, hovers))
    }

    pub(super) fn describe(&self, declared: &Name) -> Hover {
        let (file, ast) = (&declared.file, declared.file.ast());
        let (name, own_span) = (declared.text(), ast[declared.ident].span);
        let (signature, description) = match declared.role() {
            Role::Parameter(function) => {
                let owner = ast[function].name.map_or("fun ", |name| ast.name(name));
                (
                    name.to_owned(),
                    format!("A parameter of `{owner}{}`.", parameters(file, function)),
                )
            }
            Role::Method(class, method) => {
                let class = ast.name(ast[class].name);
                (format!("{class}.{name}{}", parameters(file, method)), comment(file, own_span))
            }
            Role::Property { object, .. } => {
                let class = match ast[object].kind {
                    ExprKind::This(this) => file.index().class_of(&file.resolution, this),
                    _ => None,
                };
                let owner = class.map_or(ast[object].span, |class| ast[ast[class].name].span);
                (format!("{}.{name}", excerpt(file, owner)), comment(file, ast[object].span))
            }
            Role::Declaration(statement) => {
                return self.describe_statement(declared, ast[statement].kind, ast[statement].span);
            }
            Role::Variable | Role::SuperMethod(_) => (name.to_owned(), String::new()),
        };
        Hover { signature, description }
    }

    fn describe_statement(&self, declared: &Name, kind: StmtKind, span: Span) -> Hover {
        let (file, ast, name) = (&declared.file, declared.file.ast(), declared.text());
        let mut description = comment(file, span);
        let signature = match kind {
            StmtKind::Fun(_, function) => format!("fun {name}{}", parameters(file, function)),
            StmtKind::Var(_, Some(value)) => match ast[value].kind {
                ExprKind::Function(it) => format!("var {name} = fun {}", parameters(file, it)),
                _ => format!("var {name} = {}", excerpt(file, ast[value].span)),
            },
            StmtKind::Class(class) => {
                let init =
                    self.lineage(file.clone(), class).into_iter().find_map(|(file, class)| {
                        let init = file.index().member(class, file.symbol("init")?)?;
                        let Role::Method(_, init) = file.index().role(init) else { return None };
                        Some(parameters(&file, init))
                    });
                let parent =
                    ast[class].superclass.map(|it| format!(" < {}", excerpt(file, ast[it].span)));
                format!("class {name}{}{}", init.unwrap_or_default(), parent.unwrap_or_default())
            }
            StmtKind::ForIn { items, .. } => {
                description.clear();
                format!("for (var {name} in {})", excerpt(file, ast[items].span))
            }
            StmtKind::Try { .. } => {
                description.clear();
                format!("catch ({name})")
            }
            StmtKind::Import { .. } | StmtKind::Operator { .. } => {
                let operators = &file.parsed.dialect.operators;
                if let Some(it) = operators.iter().find(|it| it.span == ast[declared.ident].span) {
                    description = format!("{}\n\n{description}", binding(it.form, it.level));
                }
                excerpt(file, span).trim_end_matches(';').to_owned()
            }
            _ => format!("var {name}"),
        };
        Hover { signature, description: description.trim_end().to_owned() }
    }
}

pub(super) fn describe_builtin(item: &Builtin) -> Hover {
    Hover { signature: item.full_signature(), description: item.description.to_owned() }
}

fn built_in_operator(file: &File, offset: usize) -> Option<(Span, Vec<Hover>)> {
    let token = file.tokens()[file.token_at(offset)?];
    let expr = file.ast().exprs.iter().rfind(|expr| expr.operator == token.span)?;
    let (position, operands) = match expr.kind {
        ExprKind::Unary(..) => (Position::Prefix, ["", "a"]),
        ExprKind::Conditional(..) => (Position::Infix, ["a ", " b : c"]),
        ExprKind::Comma(..) => (Position::Infix, ["a", " b"]),
        ExprKind::Binary(..) | ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Assign { .. } => {
            (Position::Infix, ["a ", " b"])
        }
        _ => return None,
    };
    let mut operators = full_table(&[]).operators.into_iter();
    let found = operators.find(|it| it.kind == token.kind && Position::of(it.form) == position)?;
    let signature = operands.join(token.kind.spelling()?);
    Some((token.span, vec![Hover { signature, description: binding(found.form, found.level) }]))
}

fn binding(form: Form<Kind>, level: u16) -> String {
    let grouping = match form {
        Form::Infix(Grouping::Left) => ", groups left",
        Form::Infix(Grouping::Right) | Form::Ternary(..) => ", groups right",
        Form::Infix(Grouping::Never) => ", does not chain",
        _ => "",
    };
    let position = Position::of(form).name();
    format!("Level {level}, {position}{grouping}. A higher level binds tighter.")
}

/// `(a, b)`
pub(super) fn parameters(file: &File, function: FunctionId) -> String {
    let ast = file.ast();
    let names: Vec<_> =
        ast.items(ast[function].parameters).map(|it| file.source().slice(ast[it].span)).collect();
    format!("({})", names.join(", "))
}

/// The start of the text at `span`.
fn excerpt(file: &File, span: Span) -> String {
    let text = file.source().slice(span);
    let kept: String =
        text.chars().take_while(|c| !matches!(c, '\r' | '\n')).take(LONGEST).collect();
    if kept.len() < text.len() { kept + " …" } else { kept }
}

/// The text of the comment on the lines right above the declaration at `span`.
fn comment(file: &File, span: Span) -> String {
    let tokens = file.tokens();
    let mut first = tokens.partition_point(|token| token.span.start() < span.start());
    // The first of `var a, b;` starts at its name.
    first -= usize::from(file.kind_of_token(first.checked_sub(1)) == Some(Kind::Var));
    let end = tokens.get(first).map_or(span.start(), |token| token.span.start());
    let start = first.checked_sub(1).map_or(0, |before| tokens[before].span.end());
    let gap = file.source().slice(Span::new(start, end));

    // What is on the line of the token before belongs to that.
    let mut lines: Vec<_> = gap.split('\n').skip(usize::from(first > 0)).map(str::trim).collect();
    lines.pop();
    let is_block = lines.last().is_some_and(|line| line.ends_with("*/") && !line.starts_with("//"));
    let from = match is_block {
        true => lines.iter().rposition(|line| line.starts_with("/*")).unwrap_or(lines.len()),
        false => lines.iter().rposition(|line| !line.starts_with("//")).map_or(0, |at| at + 1),
    };
    let bare = lines[from..].iter().map(|&line| {
        let line = match is_block {
            true => line.trim_end_matches("*/").trim_start_matches("/*").trim_start_matches('*'),
            false => line.trim_start_matches('/'),
        };
        line.strip_prefix(' ').unwrap_or(line)
    });
    bare.collect::<Vec<_>>().join("\n").trim().to_owned()
}
