//! The label and the children of each kind of node.

use super::{Node, Shape};
use crate::source::{Source, Span};
use crate::syntax::ast::{
    ArmId, Ast, Body, ExprId, ExprKind, FieldId, FunctionId, IdentId, List, MemberId, MemberKind,
    ParameterId, PatternId, PatternKind, StmtId, StmtKind,
};
use crate::syntax::lexer::{lex, number_value};

pub(super) enum Part {
    Expr(ExprId),
    Stmt(StmtId),
    Name(IdentId),
    Member(MemberId),
    Parameter(ParameterId),
    Pattern(PatternId),
    Field(FieldId),
    Arm(ArmId),
    Form(&'static str, Span, Vec<Part>),
    /// A `for` clause that is left out.
    Blank(Span),
    /// The level and the symbol in an operator's declaration.
    Level(Span),
    Symbol(Span),
}

/// A node and its children.
type Opened<'a> = (Node<'a>, Vec<Part>);

fn form<'a>(kind: &'static str, label: &str, span: Span, children: Vec<Part>) -> Opened<'a> {
    (Node { kind, label: label.into(), span, shape: Shape::Form, depth: 0, size: 1 }, children)
}

fn leaf<'a>(kind: &'static str, label: &str, span: Span, shape: Shape<'a>) -> Opened<'a> {
    (Node { kind, label: label.into(), span, shape, depth: 0, size: 1 }, Vec::new())
}

pub(super) struct Outliner<'a> {
    pub source: &'a Source,
    pub ast: &'a Ast,
    pub keeps_groups: bool,
}

impl<'a> Outliner<'a> {
    pub fn open(&self, part: Part) -> Opened<'a> {
        match part {
            Part::Expr(expr) if self.keeps_groups => self.expr(expr),
            Part::Expr(expr) => self.expr(self.ast.ungrouped(expr)),
            Part::Stmt(stmt) => self.stmt(stmt),
            Part::Name(ident) => self.as_written("name", self.ast[ident].span, Shape::Word),
            Part::Member(member) => self.member(member),
            Part::Parameter(parameter) => self.parameter(parameter),
            Part::Pattern(pattern) => self.pattern(pattern),
            Part::Field(field) => self.field(field),
            Part::Arm(arm) => self.arm(arm),
            Part::Form(kind, span, children) => form(kind, kind, span, children),
            Part::Blank(span) => leaf("blank", "_", span, Shape::Word),
            Part::Level(span) => {
                let level = number_value(self.source.slice(span));
                self.as_written("number", span, Shape::Number(level))
            }
            Part::Symbol(span) => self.as_written("symbol", span, Shape::Word),
        }
    }

    fn as_written(&self, kind: &'static str, span: Span, shape: Shape<'a>) -> Opened<'a> {
        let text = self.source.slice(span);
        if !text.starts_with(['-', '[']) || kind == "symbol" {
            return leaf(kind, text, span, shape);
        }
        // A pattern's `-1` and the name `[]=` are several tokens, which may have comments between.
        let parts = Source::new("", text);
        let tokens = lex(&parts, &Default::default()).tokens;
        leaf(kind, &tokens.iter().map(|it| parts.slice(it.span)).collect::<String>(), span, shape)
    }

    fn stmts(&self, list: List<StmtId>) -> Vec<Part> {
        self.ast.items(list).map(Part::Stmt).collect()
    }

    fn function(&self, kind: &'static str, id: FunctionId, span: Span) -> Opened<'a> {
        let function = self.ast[id];
        let parameters = self.ast.items(function.parameters).map(Part::Parameter).collect();
        let parameters = Part::Form("params", function.signature, parameters);
        let head = function.name.map(Part::Name).into_iter().chain([parameters]);
        let kind = if function.is_arrow { "arrow" } else { kind };
        let label = format!("{kind}{}", if function.is_generator { "*" } else { "" });
        form(kind, &label, span, head.chain(self.stmts(function.body)).collect())
    }

    fn member(&self, id: MemberId) -> Opened<'a> {
        let member = self.ast[id];
        let (kind, function) = match member.kind {
            MemberKind::Method(function) => ("method", function),
            MemberKind::Getter(function) => ("getter", function),
            MemberKind::Setter(function) => ("setter", function),
            MemberKind::Operator(_, function) => ("operator-method", function),
            MemberKind::StaticMethod(function) => ("static-method", function),
            MemberKind::StaticField(value) => {
                let children = [Part::Name(member.name)].into_iter().chain(value.map(Part::Expr));
                return form("static-field", "static-field", member.span, children.collect());
            }
        };
        self.function(kind, function, member.span)
    }

    fn parameter(&self, id: ParameterId) -> Opened<'a> {
        let parameter = self.ast[id];
        let pattern = Part::Pattern(parameter.pattern);
        self.open(match parameter.default {
            _ if parameter.is_rest => Part::Form("rest", parameter.span, vec![pattern]),
            Some(default) => {
                Part::Form("default", parameter.span, vec![pattern, Part::Expr(default)])
            }
            None => pattern,
        })
    }

    fn pattern(&self, id: PatternId) -> Opened<'a> {
        let (ast, span) = (self.ast, self.ast[id].span);
        self.open(match ast[id].kind {
            PatternKind::Wildcard => return leaf("wildcard", "_", span, Shape::Word),
            PatternKind::Bind(name) => Part::Name(name),
            PatternKind::Literal(expr) | PatternKind::Target(expr) => Part::Expr(expr),
            PatternKind::List(items) => {
                Part::Form("list-pattern", span, ast.items(items).map(Part::Pattern).collect())
            }
            PatternKind::Rest(inner) => Part::Form("rest", span, vec![Part::Pattern(inner)]),
            PatternKind::Record { class, fields } => {
                let children =
                    class.map(Part::Expr).into_iter().chain(ast.items(fields).map(Part::Field));
                Part::Form("record-pattern", span, children.collect())
            }
        })
    }

    fn field(&self, id: FieldId) -> Opened<'a> {
        let (ast, field) = (self.ast, self.ast[id]);
        let end = field.default.map_or(ast[field.pattern].span, |default| ast[default].span);
        let children = [Part::Expr(field.key), Part::Pattern(field.pattern)].into_iter();
        let children = children.chain(field.default.map(Part::Expr)).collect();
        form("key", "key", ast[field.key].span.to(end), children)
    }

    fn arm(&self, id: ArmId) -> Opened<'a> {
        let (ast, arm) = (self.ast, self.ast[id]);
        let guard =
            arm.guard.map(|test| Part::Form("guard", ast[test].span, vec![Part::Expr(test)]));
        let body = match arm.body {
            Body::Expr(value) => Part::Expr(value),
            Body::Block(block) => Part::Stmt(block),
        };
        let children = ast.items(arm.patterns).map(Part::Pattern).chain(guard).chain([body]);
        form("arm", "arm", arm.span, children.collect())
    }

    fn expr(&self, id: ExprId) -> Opened<'a> {
        let (ast, expr) = (self.ast, self.ast[id]);
        let (span, operator) = (expr.span, self.source.slice(expr.operator));
        let mut children: Vec<_> = ast.operands(expr.kind).into_iter().map(Part::Expr).collect();
        let (kind, label) = match expr.kind {
            ExprKind::Nil => return self.as_written("nil", span, Shape::Word),
            ExprKind::This(_) => return self.as_written("this", span, Shape::Word),
            ExprKind::Variable(_) => return self.as_written("name", span, Shape::Word),
            ExprKind::Bool(value) => return self.as_written("boolean", span, Shape::Bool(value)),
            ExprKind::Number(value) => {
                return self.as_written("number", span, Shape::Number(value));
            }
            ExprKind::String(text) => {
                let text = &ast[text];
                return leaf("string", &format!("{text:?}"), span, Shape::String(text));
            }
            ExprKind::Function(function) => return self.function("fun", function, span),
            ExprKind::Super { method, .. } => {
                children.push(Part::Name(method));
                ("super", "super")
            }
            ExprKind::Get(_, name) => {
                children.push(Part::Name(name));
                ("member", ".")
            }
            ExprKind::AssignPattern(pattern, _) => {
                children.insert(0, Part::Pattern(pattern));
                ("assign", "=")
            }
            ExprKind::Match(subject, arms) => {
                children = [Part::Expr(subject)]
                    .into_iter()
                    .chain(ast.items(arms).map(Part::Arm))
                    .collect();
                ("match", "match")
            }
            ExprKind::Group(_) => ("group", "group"),
            ExprKind::Spread(_) => ("spread", "..."),
            ExprKind::Chain(_) => ("chain", "chain"),
            ExprKind::Optional(_) => ("optional", "?"),
            ExprKind::Yield(_) => ("yield", "yield"),
            ExprKind::YieldFrom(_) => ("yield-from", "yield*"),
            ExprKind::Template(_) => ("template", "template"),
            ExprKind::List(_) => ("list", "list"),
            ExprKind::Map(_) => ("map", "map"),
            ExprKind::Conditional(..) => ("conditional", "?:"),
            ExprKind::Call(..) => ("call", "call"),
            ExprKind::Index(..) => ("index", "index"),
            ExprKind::Error => ("error", "error"),
            ExprKind::Assign { .. } => ("assign", operator),
            _ if children.len() == 2 => ("infix", operator),
            _ if expr.operator.start() == span.start() => ("prefix", operator),
            // `(! a)` is the prefix form, so the postfix one must say what it is.
            _ => return form("postfix", &format!("postfix{operator}"), span, children),
        };
        form(kind, label, span, children)
    }

    fn stmt(&self, id: StmtId) -> Opened<'a> {
        use Part::{Expr, Name, Pattern, Stmt};
        let (ast, span) = (self.ast, self.ast[id].span);
        let (kind, children) = match ast[id].kind {
            StmtKind::Expr(expr) => return self.open(Expr(expr)),
            StmtKind::Fun(_, function) => return self.function("fun", function, span),
            StmtKind::Operator { name, value } => return self.operator(span, name, value),
            StmtKind::Print(value) => ("print", vec![Expr(value)]),
            StmtKind::Var(name, value) => {
                ("var", [Name(name)].into_iter().chain(value.map(Expr)).collect())
            }
            StmtKind::Destructure(pattern, value) => ("var", vec![Pattern(pattern), Expr(value)]),
            StmtKind::Vars(all) => ("vars", self.stmts(all)),
            StmtKind::Class(class) => {
                let class = ast[class];
                let superclass = class
                    .superclass
                    .map(|name| Part::Form("superclass", ast[name].span, vec![Expr(name)]));
                let members = ast.items(class.members).map(Part::Member);
                ("class", [Name(class.name)].into_iter().chain(superclass).chain(members).collect())
            }
            StmtKind::Block(body) => ("block", self.stmts(body)),
            StmtKind::If { conditions, branches, otherwise } => {
                let arms = ast.items(conditions).zip(ast.items(branches));
                let arms = arms.flat_map(|(test, then)| [Expr(test), Stmt(then)]);
                ("if", arms.chain(otherwise.map(Stmt)).collect())
            }
            StmtKind::While { condition, body } => ("while", vec![Expr(condition), Stmt(body)]),
            StmtKind::For { start, condition, step, body } => {
                let clauses = [start.map(Stmt), condition.map(Expr), step.map(Expr)];
                let clauses = clauses.map(|clause| clause.unwrap_or(Part::Blank(span.before())));
                ("for", clauses.into_iter().chain([Stmt(body)]).collect())
            }
            StmtKind::ForIn { key, item, items, body } => {
                let rest = [Pattern(item), Expr(items), Stmt(body)];
                ("for-in", key.map(Pattern).into_iter().chain(rest).collect())
            }
            StmtKind::Break => ("break", vec![]),
            StmtKind::Continue => ("continue", vec![]),
            StmtKind::Return(value) => ("return", value.map(Expr).into_iter().collect()),
            StmtKind::Throw(value) => ("throw", vec![Expr(value)]),
            StmtKind::Try { body, catch, finally } => {
                let catch = catch.map(|(name, block)| {
                    let span = ast[name].span.to(ast[block].span);
                    Part::Form("catch", span, vec![Name(name), Stmt(block)])
                });
                let finally =
                    finally.map(|block| Part::Form("finally", ast[block].span, vec![Stmt(block)]));
                ("try", [Stmt(body)].into_iter().chain(catch).chain(finally).collect())
            }
            StmtKind::Import { path, name } => ("import", vec![Expr(path), Name(name)]),
            StmtKind::Error(block) => ("error", block.map(Stmt).into_iter().collect()),
        };
        form(kind, kind, span, children)
    }

    /// `(infixl 120 <+> value)`. The lexer acted on the keyword and the level, and the tree has
    /// neither, so they are read again.
    fn operator(&self, span: Span, name: IdentId, value: ExprId) -> Opened<'a> {
        let (start, symbol) = (span.start(), self.ast[name].span);
        let head = Source::new("", self.source.slice(Span::new(start, symbol.start())));
        let tokens = lex(&head, &Default::default()).tokens;
        let token = |index: usize| tokens.get(index).map_or(Span::default(), |token| token.span);
        let level = Span::new(start + token(1).start(), start + token(1).end());
        let children = vec![Part::Level(level), Part::Symbol(symbol), Part::Expr(value)];
        form("operator", head.slice(token(0)), span, children)
    }
}
