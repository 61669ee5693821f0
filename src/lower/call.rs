//! Calls, each built in a window that starts at the register that gets its result.

use super::Lowering;
use super::variable::Home;
use crate::bytecode::{Instr, Reg, Site, Window};
use crate::syntax::ast::{ExprId, ExprKind, IdentId, List};

impl Lowering<'_> {
    /// `start` must be scratch.
    pub(super) fn call(&mut self, start: Reg, id: ExprId) {
        let (instr, site) = self.prepare_call(start, id, true);
        self.out.emit(instr, site);
    }

    /// Evaluates the callee and the arguments, and gives the instruction that calls.
    pub(super) fn prepare_call(&mut self, start: Reg, id: ExprId, may_fuse: bool) -> (Instr, Site) {
        let ast = self.ast;
        let (callee, arguments) = match ast[id].kind {
            ExprKind::Call(callee, arguments) => (callee, arguments),
            ExprKind::Declared(name, operands) => {
                let site = Site::at(ast[name].span);
                return (self.call_by_name(start, name, operands, may_fuse), site);
            }
            _ => unreachable!("only calls are lowered as calls"),
        };
        let is_at_risk = ast.items(arguments).any(|argument| ast[argument].assigns);
        let from = |name: IdentId, left: ExprId| {
            let right = ast[name].span;
            Site { span: right.to(ast[id].span.after()), left: ast[left].span, right }
        };
        let whole = self.site(ast[id].operator.to(ast[id].span.after()), callee, callee);
        match ast[callee].kind {
            kind if self.has_spread(arguments) => {
                self.put(start, callee);
                let list = self.out.reserve(1);
                self.list(list, arguments, ast[id].span);
                self.out.reserve(Window::ARGUMENTS - 2);
                let site = match kind {
                    ExprKind::Variable(name) => from(name, callee),
                    ExprKind::Get(object, name) => from(name, object),
                    _ => whole,
                };
                (
                    Instr::CallSpread {
                        window: Window { start, arguments: 0 },
                        callee: start,
                        list,
                    },
                    site,
                )
            }
            ExprKind::Get(object, name) => {
                let receiver = self.owner_of(name, object, start, is_at_risk);
                let window = self.window(start, arguments);
                (Instr::Invoke { window, receiver, name: self.name(name) }, from(name, object))
            }
            ExprKind::Super { class, this, method } => {
                let window = self.window(start, arguments);
                let (receiver, class) = (self.loaded(this), self.loaded(class));
                let name = self.name(method);
                (Instr::InvokeSuper { window, receiver, class, name }, from(method, callee))
            }
            ExprKind::Variable(name) if let Home::Global(_) = self.home(name) => {
                (self.call_by_name(start, name, arguments, may_fuse), from(name, callee))
            }
            kind => {
                let site = match kind {
                    ExprKind::Variable(name) => from(name, callee),
                    _ => whole,
                };
                let callee = self.first(callee, Some(start), is_at_risk);
                (Instr::Call { window: self.window(start, arguments), callee }, site)
            }
        }
    }

    fn call_by_name(
        &mut self,
        start: Reg,
        callee: IdentId,
        arguments: List<ExprId>,
        may_fuse: bool,
    ) -> Instr {
        match self.home(callee) {
            Home::Global(name) if may_fuse && self.can_read_late(callee, arguments) => {
                Instr::CallGlobal { window: self.window(start, arguments), name }
            }
            _ => {
                self.load(start, callee);
                Instr::Call { window: self.window(start, arguments), callee: start }
            }
        }
    }

    /// Whether nobody could tell if a global were read after the arguments, and not before.
    fn can_read_late(&self, callee: IdentId, arguments: List<ExprId>) -> bool {
        let ast = self.ast;
        let all = |test: &dyn Fn(ExprId) -> bool| ast.items(arguments).all(test);
        match self.is_defined(callee) {
            true => self.is_settled(callee) || all(&|e| !self.may_call(e) && !ast[e].assigns),
            false => all(&|e| self.known(e).is_some() || self.own_register(e).is_some()),
        }
    }

    fn window(&mut self, start: Reg, arguments: List<ExprId>) -> Window {
        self.out.reserve(Window::ARGUMENTS - 1);
        self.ast.items(arguments).for_each(|argument| _ = self.temporary(argument));
        Window { start, arguments: arguments.len() as u16 }
    }
}
