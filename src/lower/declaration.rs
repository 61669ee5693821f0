//! Statements in sequence, and the declarations among them.

use super::Exposure;
use super::Lowering;
use super::builder::Builder;
use crate::bytecode::{
    Capture, Constant, Duty, Function, FunctionKind, Hook, Instr, MAX_REGISTERS, Reg,
};
use crate::resolve::{Binding, Role};
use crate::source::Span;
use crate::syntax::ast::{ClassId, ExprId, FunctionId, Id, IdentId, List, StmtId, StmtKind};
use crate::syntax::with_stack;

impl Lowering<'_> {
    pub(super) fn top_level(&mut self) {
        let ast = self.ast;
        self.out.reserve(1);
        self.promote_globals();
        let statements: Vec<StmtId> = ast.items(ast.top_level).collect();
        let mut end = Span::default();
        for (index, &statement) in statements.iter().enumerate() {
            let span = ast[statement].span;
            end = span.after();
            self.defined_until = span.start();
            if self.defined_for_functions <= span.start() {
                // A function cannot run before something calls. An open file that fails leaves
                // its functions behind, though, with the rest of its globals undefined.
                let most = if self.exposure == Exposure::Open { 1 } else { usize::MAX };
                let quiet =
                    statements[index..].iter().take(most).take_while(|&&s| self.is_quiet(s));
                self.defined_for_functions =
                    quiet.last().map_or(span.start(), |&last| ast[last].span.end());
            }
            match ast.result {
                Some(result) if index + 1 == statements.len() => {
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

    fn statements(&mut self, statements: List<StmtId>) {
        self.ast.items(statements).for_each(|statement| self.statement(statement));
    }

    /// Lowers something whose variables end with it.
    pub(super) fn scoped(&mut self, body: impl FnOnce(&mut Self)) {
        let top = self.out.top;
        with_stack(|| body(self));
        (self.out.top, self.out.floor) = (top, top);
    }

    pub(super) fn statement(&mut self, id: StmtId) {
        let (ast, span, top) = (self.ast, self.ast[id].span, self.out.top);
        self.out.floor = top;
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
            StmtKind::Class(class) => self.define(ast[class].name, |this, dst| {
                this.class(dst, class);
                dst.into()
            }),
            StmtKind::Import { path, name } => self.define(name, |this, dst| {
                this.emit(Instr::Import { dst, module: this.imports_seen }, ast[path].span);
                this.imports_seen += 1;
                dst.into()
            }),
            StmtKind::Block(body) => self.scoped(|this| this.statements(body)),
            StmtKind::Return(value) => self.return_statement(value, span),
            StmtKind::Break => self.leave_loop(true, span),
            StmtKind::Continue => self.leave_loop(false, span),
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
            StmtKind::Destructure(..) | StmtKind::ForIn { key: Some(_), .. } => todo!(),
            StmtKind::ForIn { key: None, item, items, body } => {
                let Some(name) = ast.plain_name(item) else { todo!() };
                self.scoped(|this| this.for_in(name, items, body));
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

    fn class(&mut self, dst: Reg, id: ClassId) {
        let (ast, class) = (self.ast, self.ast[id]);
        let superclass = class.superclass.map(|expr| (self.temporary(expr), ast[expr].span));
        let (name, at) = (self.name(class.name), self.out.here().0 as usize);
        self.emit(Instr::Class { dst, name, fields: 0 }, ast[class.name].span);
        if let Some(((superclass, span), local)) = superclass.zip(self.resolution.superclass(id)) {
            self.registers[local.index()] = superclass;
            self.emit(Instr::Inherit { class: dst, superclass }, span);
        }
        let outer_fields = std::mem::take(&mut self.fields);
        for method in ast.methods(&class) {
            let function = self.function(method);
            let is_init = self.resolution.function(method).role == Role::Initializer;
            let duty = if is_init { Duty::Hook(Hook::Init) } else { Duty::Method };
            self.emit(Instr::Method { class: dst, duty, function }, ast[method].signature);
        }
        let assigned = std::mem::replace(&mut self.fields, outer_fields).len();
        if let Some(Instr::Class { fields, .. }) = self.out.function.code.get_mut(at) {
            *fields = assigned as u32;
        }
    }

    pub(super) fn closure(&mut self, dst: Reg, id: FunctionId) {
        let function = self.function(id);
        self.emit(Instr::Closure { dst, function }, self.ast[id].signature);
    }

    /// Gives the function's index in the program.
    fn function(&mut self, id: FunctionId) -> u32 {
        let (ast, node, scope) = (self.ast, self.ast[id], self.resolution.function(id));
        let capture = |&binding: &Binding| match binding {
            Binding::Capture(_, at) => Capture::Capture(at as u16),
            Binding::Local(local) => Capture::Register(self.registers[local.index()]),
            Binding::Global | Binding::None => unreachable!("only locals are captured"),
        };
        let is_method = scope.role != Role::Function;
        let function = Function {
            name: node.name.map(|name| self.name(name)),
            kind: if is_method { FunctionKind::Method } else { FunctionKind::Function },
            arity: node.parameters.len() as u8,
            signature: node.signature,
            captures: scope.captures.iter().map(capture).collect(),
            ..Function::default()
        };
        if function.captures.len() > MAX_REGISTERS {
            self.too_large.get_or_insert(node.signature);
        }
        let outer = std::mem::take(&mut self.out);
        let defined = std::mem::replace(&mut self.defined_until, self.defined_for_functions);
        self.out.function = function;
        self.out.is_initializer = scope.role == Role::Initializer;
        self.out.reserve(1);
        for parameter in ast.items(node.parameters) {
            let register = self.out.reserve(1);
            let Some(parameter) = ast.plain_name(ast[parameter].pattern) else { todo!() };
            self.adopt(parameter, register);
        }
        with_stack(|| self.statements(node.body));
        self.return_statement(None, Span::new(node.span.end() - 1, node.span.end()));
        self.defined_until = defined;
        let built = std::mem::replace(&mut self.out, outer);
        self.add_function(built)
    }

    fn add_function(&mut self, built: Builder) -> u32 {
        self.too_large = self.too_large.or(built.overflow);
        self.functions.push(built.finish());
        self.functions.len() as u32 - 1
    }
}
