//! Inlining: a call's guard, the call itself for when that fails, and then the callee's body.
//!
//! The body reads each argument where it already is, and each `return` does with its value what the
//! caller would, so `if (isDigit(c))` makes no boolean.

use super::Lowering;
use super::builder::Sink;
use crate::bytecode::{Inlined, Instr, Label, Operand, Reg, Site, Window};
use crate::resolve::Binding;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, FunctionId, Id, StmtKind};

impl Lowering<'_> {
    /// Lowers the call if it can be inlined, and says whether it can.
    pub(super) fn inline(&mut self, call: ExprId, sink: Sink) -> bool {
        let Some(function) = self.inlinable(call) else { return false };
        let ExprKind::Call(callee, arguments) = self.ast[call].kind else { return false };
        let (ast, top, floor, site) =
            (self.ast, self.out.top, self.out.floor, self.call_site(call));
        let start = self.out.scratch(if let Sink::Register(dst) = sink { dst } else { Reg::THIS });
        let receiver = match ast[callee].kind {
            ExprKind::Get(object, _) => Some(self.first(
                object,
                Some(start),
                ast.items(arguments).any(|it| ast[it].assigns),
            )),
            _ => None,
        };
        let (window, operands) = self.unfilled_window(start, arguments);
        let done = self.out.label();
        // The guard of the outermost call answers for those inside it.
        if self.inliner.exit.is_none() {
            let body = self.guarded_call(function, receiver, (window, &operands), site);
            self.pass_on(start, sink, site.span);
            self.emit(Instr::Jump { to: done }, site.span);
            self.out.place(body);
        }

        let (first, known) = (self.out.here(), self.inliner.constants.len());
        self.bind_arguments(function, receiver, window, &operands);
        let outer = self.inliner.exit.replace((sink, done));
        self.body(function, sink);
        self.inliner.exit = outer;
        self.inliner.constants.truncate(known);
        let name = self.name(ast[function].name.expect("only named functions are inlined"));
        let inlined = Inlined { start: first, end: self.out.here(), name, call: site.span };
        self.out.function.inlined.push(inlined);
        self.out.place(done);
        (self.out.top, self.out.floor) = (top, floor);
        true
    }

    /// Gives the label that the guard jumps to.
    fn guarded_call(
        &mut self,
        function: FunctionId,
        receiver: Option<Reg>,
        (window, operands): (Window, &[Operand]),
        site: Site,
    ) -> Label {
        let (function, to) = (self.ast[function], self.out.label());
        let name = self.name(function.name.expect("only named functions are inlined"));
        let (guard, call) = match receiver {
            Some(receiver) => {
                let declared = function.signature.start() as u32;
                (
                    Instr::EnterInlinedMethod { receiver, name, declared, to },
                    Instr::Invoke { window, receiver, name },
                )
            }
            None => (Instr::EnterInlined { to }, Instr::CallGlobal { window, name }),
        };
        self.out.emit(guard, site);
        for (index, &operand) in operands.iter().enumerate() {
            self.copy(window.argument(index), operand, site.span);
        }
        self.out.emit(call, site);
        to
    }

    fn bind_arguments(
        &mut self,
        id: FunctionId,
        receiver: Option<Reg>,
        window: Window,
        operands: &[Operand],
    ) {
        let (ast, resolution) = (self.ast, self.resolution);
        if let Some((this, register)) = resolution.function(id).receiver.zip(receiver) {
            self.registers[this.index()] = register;
        }
        let names = ast.items(ast[id].parameters).filter_map(|it| ast.plain_name(ast[it].pattern));
        for (index, (name, &operand)) in names.zip(operands).enumerate() {
            let Binding::Local(local) = resolution.binding(name) else { continue };
            match operand {
                _ if resolution.local(local).is_reassigned => {
                    self.registers[local.index()] = window.argument(index);
                    self.copy(window.argument(index), operand, ast[name].span);
                }
                Operand::Reg(register) => self.registers[local.index()] = register,
                Operand::Constant(at) => {
                    self.inliner.constants.push((local, self.constants[at as usize]))
                }
            }
        }
    }

    /// A `return` at the very end needs no jump.
    fn body(&mut self, id: FunctionId, sink: Sink) {
        let (ast, end) = (self.ast, self.ast[id].span.after());
        for statement in ast.items(ast[id].body) {
            self.out.floor = self.out.top;
            match ast[statement].kind {
                StmtKind::Return(value) => return self.deliver(value, sink, ast[statement].span),
                _ => self.statement(statement),
            }
        }
        self.deliver(None, sink, end);
    }

    /// What an inlined `return` does with its value.
    pub(super) fn deliver(&mut self, value: Option<ExprId>, sink: Sink, span: Span) {
        match (value, sink) {
            (Some(value), Sink::Nothing) => self.effect(value),
            (Some(value), Sink::Register(dst)) => self.put(dst, value),
            (Some(value), Sink::Branch(when, to)) => self.branch(value, when, to),
            (None, Sink::Register(dst)) => self.put_nil(dst, span),
            (None, Sink::Branch(false, to)) => self.emit(Instr::Jump { to }, span),
            (None, _) => {}
        }
    }

    /// The same, for a value in a register.
    fn pass_on(&mut self, src: Reg, sink: Sink, span: Span) {
        match sink {
            Sink::Nothing => {}
            Sink::Register(dst) => self.copy(dst, src.into(), span),
            Sink::Branch(when, to) => self.emit(Instr::JumpIf { when, src, to }, span),
        }
    }
}
