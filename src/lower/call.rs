//! Calls, each built in a window that starts at the register that gets its result.

use super::Lowering;
use crate::bytecode::{Instr, Reg, Site, Window};
use crate::syntax::ast::{ExprId, ExprKind, IdentId, List};

impl Lowering<'_> {
    /// `start` must be scratch.
    pub(super) fn call(&mut self, start: Reg, id: ExprId) {
        let (ast, site) = (self.ast, self.call_site(id));
        let (callee, arguments) = match ast[id].kind {
            ExprKind::Call(callee, arguments) => (callee, arguments),
            ExprKind::Declared(name, operands) => {
                self.load(start, name);
                let window = self.window(start, operands);
                return self.out.emit(Instr::Call { window, callee: start }, site);
            }
            _ => unreachable!("only calls are lowered as calls"),
        };
        let is_at_risk = ast.items(arguments).any(|argument| ast[argument].assigns);
        let instr = match ast[callee].kind {
            _ if self.has_spread(arguments) => self.spread_call(start, id, callee, arguments),
            ExprKind::Get(object, name) => {
                let receiver = self.owner_of(name, object, start, is_at_risk);
                Instr::Invoke {
                    window: self.window(start, arguments),
                    receiver,
                    name: self.name(name),
                }
            }
            ExprKind::Super { class, this, method } => {
                let window = self.window(start, arguments);
                let (receiver, class) = (self.loaded(this), self.loaded(class));
                Instr::InvokeSuper { window, receiver, class, name: self.name(method) }
            }
            _ => {
                let callee = self.first(callee, Some(start), is_at_risk);
                Instr::Call { window: self.window(start, arguments), callee }
            }
        };
        self.out.emit(instr, site);
    }

    /// As in any other call, a method is looked up after the arguments.
    fn spread_call(
        &mut self,
        start: Reg,
        id: ExprId,
        callee: ExprId,
        arguments: List<ExprId>,
    ) -> Instr {
        let (ast, site) = (self.ast, self.call_site(id));
        let mut receiver = start;
        match ast[callee].kind {
            ExprKind::Get(object, name) => receiver = self.owner_of(name, object, start, true),
            ExprKind::Super { .. } => {}
            _ => self.put(start, callee),
        }
        let list = self.out.reserve(1);
        self.list(list, arguments, ast[id].span);
        match ast[callee].kind {
            ExprKind::Get(_, name) => self
                .out
                .emit(Instr::GetMethod { dst: start, receiver, name: self.name(name) }, site),
            ExprKind::Super { .. } => self.put(start, callee),
            _ => {}
        }
        self.out.reserve(Window::ARGUMENTS - 2);
        Instr::CallSpread { window: Window { start, arguments: 0 }, callee: start, list }
    }

    fn call_site(&self, call: ExprId) -> Site {
        let ast = self.ast;
        let from = |name: IdentId, left: ExprId| {
            let right = ast[name].span;
            Site { span: right.to(ast[call].span.after()), left: ast[left].span, right }
        };
        match ast[call].kind {
            ExprKind::Call(callee, _) => match ast[callee].kind {
                ExprKind::Variable(name) | ExprKind::Super { method: name, .. } => {
                    from(name, callee)
                }
                ExprKind::Get(object, name) => from(name, object),
                _ => self.site(ast[call].operator.to(ast[call].span.after()), callee, callee),
            },
            ExprKind::Declared(name, _) => Site::at(ast[name].span),
            _ => unreachable!("only calls are lowered as calls"),
        }
    }

    fn window(&mut self, start: Reg, arguments: List<ExprId>) -> Window {
        self.out.reserve(Window::ARGUMENTS - 1);
        self.ast.items(arguments).for_each(|argument| _ = self.temporary(argument));
        Window { start, arguments: arguments.len() as u16 }
    }
}
