//! Functions and their parameters.

use super::Lowering;
use super::builder::Builder;
use crate::bytecode::{Capture, Function, FunctionKind, Instr, MAX_REGISTERS, Reg};
use crate::resolve::{Binding, Role};
use crate::source::Span;
use crate::syntax::ast::{FunctionId, IdentId, Parameter};
use crate::syntax::with_stack;

impl Lowering<'_> {
    pub(super) fn closure(&mut self, dst: Reg, id: FunctionId) {
        let function = self.function(id, FunctionKind::Function);
        self.emit(Instr::Closure { dst, function }, self.ast[id].signature);
    }

    /// Gives the function's index in the program.
    pub(super) fn function(&mut self, id: FunctionId, kind: FunctionKind) -> u32 {
        let (ast, node, scope) = (self.ast, self.ast[id], self.resolution.function(id));
        let capture = |&binding: &Binding| match binding {
            Binding::Capture(_, at) => Capture::Capture(at as u16),
            Binding::Local(local) => Capture::Register(self.scopes.register(local)),
            Binding::Global | Binding::None => unreachable!("only locals are captured"),
        };
        let parameters: Vec<Parameter> = ast.items(node.parameters).map(|it| ast[it]).collect();
        let function = Function {
            name: node.name.map(|name| self.name(name)),
            kind,
            arity: parameters.len() as u8,
            defaults: parameters.iter().filter(|it| it.default.is_some()).count() as u8,
            has_rest: parameters.last().is_some_and(|it| it.is_rest),
            signature: node.signature,
            captures: scope.captures.iter().map(capture).collect(),
            ..Function::default()
        };
        if function.captures.len() > MAX_REGISTERS {
            self.too_large.get_or_insert(node.signature);
        }
        let outer = std::mem::take(&mut self.out);
        let locals = self.scopes.open();
        scope.receiver.into_iter().for_each(|this| self.scopes.bind(this, Reg::THIS));
        self.out.function = function;
        self.out.is_initializer = scope.role == Role::Initializer;
        self.start_debug_info(Some(scope));
        self.parameters(&parameters);
        if node.is_generator {
            self.generate(node.signature);
        }
        with_stack(|| self.statements(node.body));
        let closer = Span::new(node.span.end() - 1, node.span.end());
        self.note_stop(closer);
        self.return_statement(None, closer);
        self.scopes.close(locals);
        let built = std::mem::replace(&mut self.out, outer);
        self.add_function(built)
    }

    /// The code for default values comes before the function's entry, so a call with every argument
    /// skips it. A default that may need an earlier parameter's cell or pattern comes after those
    /// are set up.
    fn parameters(&mut self, parameters: &[Parameter]) {
        self.out.reserve(1 + parameters.len());
        let (mut waiting, mut is_all_ready) = (Vec::new(), true);
        for (register, parameter) in (1..).map(Reg).zip(parameters) {
            self.out.floor = self.out.top;
            let later = parameter.default.filter(|&it| !is_all_ready && self.literal(it).is_none());
            if let Some(default) = parameter.default.filter(|_| later.is_none()) {
                self.default(register, default);
            }
            match self.ast.plain_name(parameter.pattern) {
                Some(name) if later.is_none() && !self.needs_cell(name) => {
                    self.adopt(name, register);
                }
                _ => {
                    waiting.push((register, parameter.pattern, later));
                    is_all_ready = false;
                }
            }
        }
        self.out.function.entry = self.out.here();
        for (register, pattern, default) in waiting {
            self.out.floor = self.out.top;
            default.into_iter().for_each(|default| self.default(register, default));
            self.bind(pattern, register);
        }
    }

    pub(super) fn needs_cell(&self, name: IdentId) -> bool {
        matches!(self.resolution.binding(name), Binding::Local(it) if self.resolution.local(it).needs_cell())
    }

    pub(super) fn add_function(&mut self, built: Builder) -> u32 {
        self.too_large = self.too_large.or(built.overflow);
        self.functions.push(built.finish());
        self.functions.len() as u32 - 1
    }
}
