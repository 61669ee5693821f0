//! Statements in sequence, and the declarations among them.

use super::Lowering;
use super::builder::Exit;
use crate::bytecode::{Constant, Instr};
use crate::source::Span;
use crate::syntax::ast::{ExprId, IdentId, List, StmtId, StmtKind};
use crate::syntax::with_stack;

impl Lowering<'_> {
    pub(super) fn top_level(&mut self) {
        let ast = self.ast;
        self.start_debug_info(None);
        self.out.reserve(1);
        let mut end = Span::default();
        for (index, statement) in ast.items(ast.top_level).enumerate() {
            let span = ast[statement].span;
            end = span.after();
            match ast.result {
                Some(result) if index + 1 == ast.top_level.len() => {
                    self.out.floor = self.out.top;
                    self.return_statement(Some(result), span);
                }
                _ => self.statement(statement),
            }
        }
        self.return_statement(None, end);
        let main = std::mem::take(&mut self.out);
        self.add_function(main);
    }

    pub(super) fn statements(&mut self, statements: List<StmtId>) {
        self.ast.items(statements).for_each(|statement| self.statement(statement));
    }

    /// Lowers something whose variables end with it.
    pub(super) fn scoped(&mut self, body: impl FnOnce(&mut Self)) {
        let (top, scope, locals) = (self.out.top, self.scopes.open(), self.locals_noted());
        with_stack(|| body(self));
        self.scopes.close(scope);
        self.end_locals(locals);
        (self.out.top, self.out.floor) = (top, top);
    }

    pub(super) fn statement(&mut self, id: StmtId) {
        let (ast, span, top) = (self.ast, self.ast[id].span, self.out.top);
        self.out.floor = top;
        self.note_stop(span);
        match ast[id].kind {
            StmtKind::Expr(expr) => self.effect(expr),
            StmtKind::Print(value) | StmtKind::Throw(value) => {
                let src = self.register(value);
                match ast[id].kind {
                    StmtKind::Print(_) => self.emit(Instr::Print { src }, span),
                    _ => self.emit(Instr::Throw { src }, span),
                }
                self.out.top = top;
            }
            StmtKind::Var(name, value) => self.variable(name, value),
            StmtKind::Destructure(pattern, value) => self.destructure(pattern, value),
            StmtKind::Operator { name, value } => {
                self.variable(name, Some(value));
                let src = self.loaded(name);
                self.emit(Instr::CheckCallable { src }, ast[value].span);
                self.out.top = top;
            }
            StmtKind::Vars(each) => self.statements(each),
            StmtKind::Fun(name, function) => self.define(name, |this, dst| {
                this.closure(dst, function);
                dst.into()
            }),
            StmtKind::Class(class) => self.class_declaration(class),
            StmtKind::Import { path, name } => self.define(name, |this, dst| {
                this.emit(Instr::Import { dst, module: this.imports_seen }, ast[path].span);
                this.imports_seen += 1;
                dst.into()
            }),
            StmtKind::Block(body) => self.scoped(|this| this.statements(body)),
            StmtKind::Return(value) => self.return_statement(value, span),
            StmtKind::Break => self.exit(Exit::Break, span),
            StmtKind::Continue => self.exit(Exit::Continue, span),
            StmtKind::If { conditions, branches, otherwise } => {
                self.scoped(|this| this.if_chain(conditions, branches, otherwise));
            }
            StmtKind::While { condition, body } => {
                self.scoped(|this| this.repeat(Some(condition), None, body));
            }
            StmtKind::For { start, condition, step, body } => self.scoped(|this| {
                start.into_iter().for_each(|start| this.statement(start));
                this.repeat(condition, step, body);
            }),
            StmtKind::ForIn { key, item, items, body } => {
                self.scoped(|this| this.for_in(key, item, items, body));
            }
            StmtKind::Try { body, catch, finally } => self.scoped(|this| match finally {
                Some(finally) => this.try_finally(body, catch, finally),
                None => this.try_catch(body, catch),
            }),
            StmtKind::Error(_) => unreachable!("errors are not lowered"),
        }
        self.out.floor = self.out.top;
    }

    fn variable(&mut self, name: IdentId, value: Option<ExprId>) {
        self.define(name, |this, dst| match value {
            Some(value) => this.ready(value).unwrap_or_else(|| {
                this.put(dst, value);
                dst.into()
            }),
            None => this.constant(Constant::Nil),
        });
    }
}
