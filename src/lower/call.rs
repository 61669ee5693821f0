//! Calls, each built in a window that starts at the register that gets its result.

use smallvec::SmallVec;

use super::Lowering;
use super::variable::Home;
use crate::bytecode::{Instr, Operand, Reg, Site, Window};
use crate::syntax::ast::{ExprId, ExprKind, IdentId, List};

impl Lowering<'_> {
    /// `start` must be scratch.
    pub(super) fn call(&mut self, start: Reg, id: ExprId) {
        let (instr, site) = self.prepare_call(start, id, true);
        self.out.emit(instr, site);
    }

    /// Evaluates the callee and the arguments, and gives the instruction that calls.
    pub(super) fn prepare_call(&mut self, start: Reg, id: ExprId, may_fuse: bool) -> (Instr, Site) {
        let (ast, site) = (self.ast, self.call_site(id));
        let (callee, arguments) = match ast[id].kind {
            ExprKind::Call(callee, arguments) => (callee, arguments),
            ExprKind::Declared(name, operands) => {
                return (self.call_by_name(start, name, operands, may_fuse), site);
            }
            _ => unreachable!("only calls are lowered as calls"),
        };
        let is_at_risk = ast.items(arguments).any(|argument| ast[argument].assigns);
        let instr = match ast[callee].kind {
            _ if self.has_spread(arguments) => {
                self.put(start, callee);
                let list = self.out.reserve(1);
                self.list(list, arguments, ast[id].span);
                self.out.reserve(Window::ARGUMENTS - 2);
                Instr::CallSpread { window: Window { start, arguments: 0 }, callee: start, list }
            }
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
            ExprKind::Variable(name) if let Home::Global(_) = self.home(name) => {
                self.call_by_name(start, name, arguments, may_fuse)
            }
            _ => {
                let callee = self.first(callee, Some(start), is_at_risk);
                Instr::Call { window: self.window(start, arguments), callee }
            }
        };
        (instr, site)
    }

    pub(super) fn call_site(&self, call: ExprId) -> Site {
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

    /// A window in which only the arguments that had to be worked out are, and where each argument is.
    pub(super) fn unfilled_window(
        &mut self,
        start: Reg,
        arguments: List<ExprId>,
    ) -> (Window, SmallVec<[Operand; 4]>) {
        let ast = self.ast;
        let is_at_risk = ast.items(arguments).any(|argument| ast[argument].assigns);
        self.out.reserve(Window::ARGUMENTS - 1);
        let operands = ast.items(arguments).map(|argument| match self.ready(argument) {
            Some(operand) if !is_at_risk => (self.out.reserve(1), operand).1,
            _ => self.temporary(argument).into(),
        });
        (Window { start, arguments: arguments.len() as u16 }, operands.collect())
    }

    fn window(&mut self, start: Reg, arguments: List<ExprId>) -> Window {
        self.out.reserve(Window::ARGUMENTS - 1);
        self.ast.items(arguments).for_each(|argument| _ = self.temporary(argument));
        Window { start, arguments: arguments.len() as u16 }
    }
}
