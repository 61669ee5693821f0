//! The layout of statements and classes.

use super::writer::Writer;
use crate::syntax::ast::{ClassId, ExprId, MemberId, MemberKind, StmtId, StmtKind};
use crate::syntax::token::Kind;
use crate::syntax::with_stack;

impl Writer<'_> {
    pub(super) fn statement(&mut self, statement: StmtId) {
        with_stack(|| self.statement_of(statement));
    }

    fn statement_of(&mut self, statement: StmtId) {
        let ast = self.ast;
        match ast[statement].kind {
            StmtKind::Expr(value) => {
                self.expression(value);
                // A `match` needs none.
                if self.is_at(Kind::Semicolon) {
                    self.punctuation();
                }
            }
            StmtKind::Print(value) | StmtKind::Throw(value) | StmtKind::Return(Some(value)) => {
                self.words(1);
                self.expression(value);
                self.punctuation();
            }
            StmtKind::Break | StmtKind::Continue | StmtKind::Return(None) => {
                self.token();
                self.punctuation();
            }
            StmtKind::Var(..) | StmtKind::Destructure(..) => {
                self.words(1);
                self.variable(statement);
                self.punctuation();
            }
            StmtKind::Vars(variables) => self.group(|writer| {
                writer.words(1);
                writer.indented(|writer| writer.series(ast.items(variables), Writer::variable));
                writer.punctuation();
            }),
            StmtKind::Fun(_, function) => self.function(function),
            StmtKind::Class(class) => self.class(class),
            StmtKind::Block(body) => self.braces(false, ast.items(body), Writer::statement),
            StmtKind::If { conditions, branches, otherwise } => {
                let mut branches = ast.items(conditions).zip(ast.items(branches)).peekable();
                while let Some((condition, branch)) = branches.next() {
                    self.condition(condition);
                    self.body(branch);
                    if branches.peek().is_some() {
                        self.else_after(branch);
                        self.space();
                    } else if let Some(otherwise) = otherwise {
                        self.else_after(branch);
                        self.body(otherwise);
                    }
                }
            }
            StmtKind::While { condition, body } => {
                self.condition(condition);
                self.body(body);
            }
            StmtKind::For { start, condition, step, body } => {
                self.words(1);
                self.enclosed(None, |writer| writer.clauses(start, condition, step));
                self.body(body);
            }
            StmtKind::ForIn { key, item, items, body } => {
                self.words(1);
                self.token();
                self.words(1);
                if let Some(key) = key {
                    self.pattern(key);
                    self.punctuation();
                    self.space();
                }
                self.pattern(item);
                self.spaced_token();
                self.expression(items);
                self.token();
                self.body(body);
            }
            StmtKind::Try { body, catch, finally } => {
                self.token();
                self.body(body);
                if let Some((_, handler)) = catch {
                    self.spaced_token();
                    (0..3).for_each(|_| self.token());
                    self.body(handler);
                }
                if let Some(finally) = finally {
                    self.spaced_token();
                    self.body(finally);
                }
            }
            StmtKind::Import { .. } => {
                self.words(3);
                self.token();
                self.punctuation();
            }
            StmtKind::Operator { value, .. } => {
                self.words(4);
                self.expression(value);
                self.punctuation();
            }
            StmtKind::Error(_) => unreachable!("only valid programs are formatted"),
        }
    }

    /// Things with commas between them, and no brackets.
    pub(super) fn series<T>(&mut self, all: impl Iterator<Item = T>, write: fn(&mut Self, T)) {
        for (number, one) in all.enumerate() {
            if number > 0 {
                self.punctuation();
                self.space_or_break();
            }
            write(self, one);
        }
    }

    /// The `= value` of a variable, a field or a parameter, if it has one.
    pub(super) fn initializer(&mut self, value: Option<ExprId>) {
        if let Some(value) = value {
            self.spaced_token();
            self.expression(value);
        }
    }

    fn variable(&mut self, variable: StmtId) {
        match self.ast[variable].kind {
            StmtKind::Destructure(pattern, value) => {
                self.pattern(pattern);
                self.initializer(Some(value));
            }
            StmtKind::Var(_, value) => {
                self.token();
                self.initializer(value);
            }
            _ => unreachable!("a `var` holds nothing else"),
        }
    }

    /// A keyword, and an expression in parentheses.
    pub(super) fn condition(&mut self, condition: ExprId) {
        self.words(1);
        self.bracketed(condition);
    }

    fn clauses(&mut self, start: Option<StmtId>, condition: Option<ExprId>, step: Option<ExprId>) {
        match start {
            Some(start) => self.statement(start),
            None => self.punctuation(),
        }
        if let Some(condition) = condition {
            self.space_or_break();
            self.expression(condition);
        }
        self.punctuation();
        if let Some(step) = step {
            self.space_or_break();
            self.expression(step);
        }
    }

    fn body(&mut self, body: StmtId) {
        if self.is_block(body) {
            self.space();
            self.statement(body);
        } else {
            self.hanging(|writer| writer.statement(body));
        }
    }

    fn else_after(&mut self, branch: StmtId) {
        if self.is_block(branch) {
            self.space()
        } else {
            self.newline()
        }
        self.token();
    }

    fn is_block(&self, statement: StmtId) -> bool {
        matches!(self.ast[statement].kind, StmtKind::Block(_))
    }

    fn class(&mut self, class: ClassId) {
        let (ast, class) = (self.ast, self.ast[class]);
        self.words(2);
        if let Some(superclass) = class.superclass {
            self.words(1);
            self.expression(superclass);
            self.space();
        }
        self.braces(false, ast.items(class.members), Writer::member);
    }

    fn member(&mut self, member: MemberId) {
        let kind = self.ast[member].kind;
        if let MemberKind::StaticField(value) = kind {
            self.words(1);
            self.token();
            self.initializer(value);
            self.punctuation();
        } else if let Some(function) = kind.function() {
            // Such as `static *name` or `operator []=`.
            while !self.is_at(Kind::LeftParen) {
                let is_word = self.tokens[self.next].kind.is_member_name();
                self.token();
                if is_word && !self.is_at(Kind::LeftParen) {
                    self.space();
                }
            }
            self.parameters_and_body(function);
        }
    }
}
