//! The layout of functions, patterns and the arms of a `match`.

use super::brackets::Items;
use super::writer::Writer;
use crate::syntax::ast::{
    ArmId, Body, ExprId, FieldId, FunctionId, List, ParameterId, PatternId, PatternKind, StmtId,
    StmtKind,
};
use crate::syntax::token::Kind;
use crate::syntax::with_stack;

impl Writer<'_> {
    pub(super) fn function(&mut self, id: FunctionId) {
        let function = self.ast[id];
        if function.is_arrow {
            self.parameters(function.parameters);
            self.space();
            self.token();
            return match self.arrow_value(id) {
                Some(value) => self.after_arrow(value),
                None => self.short_block(function.body),
            };
        }
        self.token();
        if function.is_generator {
            self.token();
        }
        self.space();
        if function.name.is_some() {
            self.token();
        }
        self.parameters_and_body(id);
    }

    pub(super) fn parameters_and_body(&mut self, function: FunctionId) {
        self.parameters(self.ast[function].parameters);
        self.short_block(self.ast[function].body);
    }

    /// What an arrow function has in place of a block.
    pub(super) fn arrow_value(&self, function: FunctionId) -> Option<ExprId> {
        let only = self.ast[self.ast.items(self.ast[function].body).next()?];
        match only.kind {
            // A `return` that is written out would start before its value.
            StmtKind::Return(Some(value)) if only.span.start == self.ast[value].span.start => {
                Some(value)
            }
            _ => None,
        }
    }

    fn parameters(&mut self, parameters: List<ParameterId>) {
        let all = self.ast.items(parameters);
        match self.is_at(Kind::LeftParen) {
            true => self.items(Items::Arguments(None), all, Writer::parameter),
            false => all.for_each(|only| self.parameter(only)),
        }
    }

    fn parameter(&mut self, parameter: ParameterId) {
        let parameter = self.ast[parameter];
        if parameter.is_rest {
            self.token();
        }
        self.pattern(parameter.pattern);
        self.initializer(parameter.default);
    }

    fn short_block(&mut self, body: List<StmtId>) {
        self.space();
        self.braces(true, self.ast.items(body), Writer::statement);
    }

    fn after_arrow(&mut self, value: ExprId) {
        if self.own_break(value).is_some() {
            self.space();
            self.expression(value);
        } else {
            self.hanging(|writer| writer.expression(value));
        }
    }

    pub(super) fn arm(&mut self, arm: ArmId) {
        let (ast, arm) = (self.ast, self.ast[arm]);
        self.group(|writer| writer.series(ast.items(arm.patterns), Writer::pattern));
        if let Some(guard) = arm.guard {
            self.spaced_token();
            self.expression(guard);
        }
        self.space();
        self.token();
        match arm.body {
            Body::Expr(value) => self.after_arrow(value),
            Body::Block(statement) => match ast[statement].kind {
                StmtKind::Block(body) => {
                    self.short_block(body);
                    return self.skip_comma();
                }
                StmtKind::Print(value) | StmtKind::Throw(value) | StmtKind::Return(Some(value)) => {
                    self.spaced_token();
                    self.expression(value);
                }
                _ => {
                    self.space();
                    self.token();
                }
            },
        }
        self.skip_comma();
        self.document.text(",");
    }

    pub(super) fn pattern(&mut self, pattern: PatternId) {
        let (ast, pattern) = (self.ast, self.ast[pattern]);
        with_stack(|| match pattern.kind {
            // A bare `...` has a wildcard with no text.
            PatternKind::Wildcard if pattern.span.is_empty() => {}
            PatternKind::Wildcard | PatternKind::Bind(_) => self.token(),
            PatternKind::Literal(_) => {
                if self.is_at(Kind::Minus) {
                    self.token();
                }
                self.token();
            }
            PatternKind::Target(target) => self.expression(target),
            PatternKind::List(items) => {
                self.items(Items::Literal, ast.items(items), Writer::pattern)
            }
            PatternKind::Rest(inner) => {
                self.token();
                self.pattern(inner);
            }
            PatternKind::Record { class, fields } => {
                if let Some(class) = class {
                    self.expression(class);
                    self.space();
                }
                self.items(Items::Literal, ast.items(fields), Writer::field);
            }
        });
    }

    fn field(&mut self, field: FieldId) {
        self.token();
        if self.is_at(Kind::Colon) {
            self.words(1);
            self.pattern(self.ast[field].pattern);
        }
        self.initializer(self.ast[field].default);
    }
}
