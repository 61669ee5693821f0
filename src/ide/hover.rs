//! What to say about the name or the operator under the cursor.

use std::rc::Rc;

use super::meaning::{Meaning, class_members};
use super::navigation::latest_declaration;
use super::{File, Name, Workspace};
use crate::model::{Kinds, Program, Role, Usage, Which};
use crate::pratt::{Form, Grouping};
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::stdlib::types::Types;
use crate::syntax::ast::{ClassId, ExprId, ExprKind, FunctionId, Member, MemberKind, StmtKind};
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
        let model = self.model(file);
        let program = &model.program();
        let hovers = match meaning {
            Meaning::Variable(first) => vec![with_kinds(
                program,
                span,
                describe(program, &latest_declaration(first, file, span)),
            )],
            Meaning::Member(_, Some(definition)) => vec![describe(program, &definition)],
            Meaning::Member(name, None) => {
                let own = self.member_definitions(file, &name);
                let built_in = catalog::members_of_values().filter(|_| !file.is_strict());
                let built_in = built_in.filter(|item| item.name == name).map(describe_builtin);
                own.iter()
                    .map(|it| describe(program, it))
                    .chain(built_in)
                    .take(MOST_SHOWN)
                    .collect()
            }
            Meaning::Builtin(item) => vec![describe_builtin(item)],
            Meaning::Key(home, Some(entry)) => vec![describe_entry(&home, entry)],
            Meaning::Key(..) | Meaning::Unknown => Vec::new(),
        };
        (!hovers.is_empty()).then_some((span, hovers))
    }
}

/// Adds what the model knows of the variable at `span`, unless its declaration shows that.
fn with_kinds(program: &Program, span: Span, mut hover: Hover) -> Hover {
    let used = program.expr_at(span).filter(|&it| !program.usage(it).is(Usage::WRITTEN));
    let declared = || program.file.ident_at(span).filter(|&it| !program.file.index().is_member(it));
    let kinds = used
        .map(|it| program.kinds(it))
        .or_else(|| Some(program.kinds_of_variable(declared()?)))
        .unwrap_or_default();
    let is_shown =
        declared().and_then(|it| program.constant_declaration(it)).is_some_and(|it| match program
            .ast[it]
            .kind
        {
            StmtKind::Var(_, Some(value)) => program.evident_type(value).is_some(),
            _ => true,
        });
    if !is_shown && !kinds.is_unknown() && (1..=3).contains(&kinds.types.each().count()) {
        hover.description = format!("{}\n\nIt is {}.", hover.description, program.phrase(kinds))
            .trim_start()
            .to_owned();
    }
    hover
}

pub(super) fn describe(program: &Program, declared: &Name) -> Hover {
    let (file, ast) = (&declared.file, declared.file.ast());
    let (name, own_span) = (declared.text(), ast[declared.ident].span);
    let (signature, description) = match declared.role() {
        Role::Parameter(function) => {
            let owner = match ast[function].name {
                Some(owner) => format!("{}{}", ast.name(owner), parameters(file, function)),
                None => nameless(file, function),
            };
            (name.to_owned(), format!("A parameter of `{owner}`."))
        }
        Role::Bound(arm) => {
            let patterns = ast.items(ast[arm].patterns).map(|it| ast[it].span).reduce(Span::to);
            let patterns = excerpt(file, patterns.unwrap_or(own_span));
            (name.to_owned(), format!("Bound by the pattern `{patterns}`."))
        }
        Role::Member(class, member) => {
            (member_signature(file, class, ast[member]), comment(file, ast[member].span))
        }
        Role::Property { object, .. } => {
            let class = match ast[object].kind {
                ExprKind::This(this) => file.index().receiver(&file.resolution, this),
                _ => None,
            };
            let owner = class.map_or(ast[object].span, |(class, _)| ast[ast[class].name].span);
            (format!("{}.{name}", excerpt(file, owner)), comment(file, ast[object].span))
        }
        Role::Declaration(statement) => {
            return describe_statement(program, declared, ast[statement].kind, ast[statement].span);
        }
        Role::Variable | Role::Key { .. } | Role::SuperMethod(_) => {
            (name.to_owned(), String::new())
        }
    };
    Hover { signature, description }
}

fn describe_statement(program: &Program, declared: &Name, kind: StmtKind, span: Span) -> Hover {
    let (file, ast, name) = (&declared.file, declared.file.ast(), declared.text());
    let mut description = comment(file, span);
    let signature = match kind {
        StmtKind::Fun(_, function) => {
            format!("fun{} {name}{}", star(file, function), parameters(file, function))
        }
        StmtKind::Var(_, Some(value)) => match ast[value].kind {
            ExprKind::Function(it) => format!("var {name} = {}", nameless(file, it)),
            _ => format!("var {name} = {}", excerpt(file, ast[value].span)),
        },
        StmtKind::Destructure(pattern, value) => {
            format!("var {} = {}", excerpt(file, ast[pattern].span), excerpt(file, ast[value].span))
        }
        StmtKind::Class(class) => {
            let which =
                program.home_of(file).map_or(Which::Several, |home| Which::Class(home, class));
            let instance = Kinds::being(Types::INSTANCE, which);
            let init =
                class_members(program, instance).find(|it| it.text() == "init").and_then(|init| {
                    let Role::Member(_, member) = init.role() else { return None };
                    Some(parameters(&init.file, init.file.ast()[member].kind.function()?))
                });
            let parent =
                ast[class].superclass.map(|it| format!(" < {}", excerpt(file, ast[it].span)));
            format!("class {name}{}{}", init.unwrap_or_default(), parent.unwrap_or_default())
        }
        StmtKind::ForIn { key, item, items, .. } => {
            description.clear();
            let patterns = excerpt(file, ast[key.unwrap_or(item)].span.to(ast[item].span));
            format!("for (var {patterns} in {})", excerpt(file, ast[items].span))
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

pub(super) fn describe_builtin(item: &Builtin) -> Hover {
    Hover { signature: item.full_signature(), description: item.description.to_owned() }
}

pub(super) fn describe_entry(file: &File, (key, value): (ExprId, ExprId)) -> Hover {
    let (key, value) = (file.ast()[key].span, file.ast()[value].span);
    Hover { signature: excerpt(file, key.to(value)), description: comment(file, key) }
}

/// `static Vec.zero()`, `get Vec.length` and the like.
fn member_signature(file: &File, class: ClassId, member: Member) -> String {
    let ast = file.ast();
    let path = format!("{}.{}", ast.name(ast[class].name), ast.name(member.name));
    let called = |it| format!("{}{path}{}", star(file, it), parameters(file, it));
    match member.kind {
        MemberKind::Method(it) | MemberKind::Operator(_, it) => called(it),
        MemberKind::Getter(_) => format!("get {path}"),
        MemberKind::Setter(it) => format!("set {}", called(it)),
        MemberKind::StaticMethod(it) => format!("static {}", called(it)),
        MemberKind::StaticField(None) => format!("static {path}"),
        MemberKind::StaticField(Some(value)) => {
            format!("static {path} = {}", excerpt(file, ast[value].span))
        }
    }
}

/// `fun (a)` or `(a) => …`
fn nameless(file: &File, function: FunctionId) -> String {
    match file.ast()[function].is_arrow {
        true => format!("{} => …", parameters(file, function)),
        false => format!("fun{} {}", star(file, function), parameters(file, function)),
    }
}

fn star(file: &File, function: FunctionId) -> &'static str {
    if file.ast()[function].is_generator { "*" } else { "" }
}

fn built_in_operator(file: &File, offset: usize) -> Option<(Span, Vec<Hover>)> {
    use ExprKind::*;
    let token = file.tokens()[file.token_at(offset)?];
    let applied = file.ast().exprs.iter().rfind(|expr| expr.operator == token.span);
    let (position, operands) = match applied.map(|expr| expr.kind) {
        _ if token.kind == Kind::QuestionDot => (Position::Infix, ["a", "b"]),
        Some(Unary(..)) => (Position::Prefix, ["", "a"]),
        Some(Conditional(..)) => (Position::Infix, ["a ", " b : c"]),
        Some(Comma(..)) => (Position::Infix, ["a", " b"]),
        Some(Binary(..) | And(..) | Or(..) | Coalesce(..) | In(..) | Is(..)) => {
            (Position::Infix, ["a ", " b"])
        }
        Some(Assign { .. } | AssignPattern(..)) => (Position::Infix, ["a ", " b"]),
        _ => return None,
    };
    let kind = if token.kind == Kind::Name { Kind::Is } else { token.kind };
    let mut operators = full_table(&[]).operators.into_iter();
    let found = operators.find(|it| it.kind == kind && Position::of(it.form) == position)?;
    let signature = operands.join(file.source().slice(token.span));
    Some((token.span, vec![Hover { signature, description: binding(found.form, found.level) }]))
}

fn binding(form: Form<Kind>, level: u16) -> String {
    let grouping = match form {
        Form::Infix(Grouping::Left) => ", groups left",
        Form::Infix(Grouping::Right) | Form::Ternary(..) => ", groups right",
        Form::Infix(Grouping::Never) => ", does not chain",
        _ => "",
    };
    let position = if form == Form::Suffix { "postfix" } else { Position::of(form).name() };
    format!("Level {level}, {position}{grouping}. A higher level binds tighter.")
}

/// `(a, b)`
pub(super) fn parameters(file: &File, function: FunctionId) -> String {
    let ast = file.ast();
    let names: Vec<_> =
        ast.items(ast[function].parameters).map(|it| excerpt(file, ast[it].span)).collect();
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
