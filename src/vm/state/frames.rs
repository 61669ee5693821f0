//! The calls under way, as the debugger and the profiler see them.

use std::iter::successors;
use std::sync::Arc;

use super::code::Ip;
use super::cpu::Cpu;
use super::stack::Stack;
use super::unit::Code;
use crate::bytecode::{Function, Label, Reg, Verified};
use crate::heap::{Closure, Generator, Value};
use crate::source::{Source, Span};
use crate::vm::Vm;

/// One call of a Lox function.
#[derive(Clone, Copy)]
pub(crate) struct Activation<'vm> {
    pub(in crate::vm) closure: Closure,
    pub(in crate::vm) code: Code,
    /// An address just past the start of the instruction that the call is running.
    pub(in crate::vm) ip: Ip,
    /// That instruction.
    pub at: Label,
    registers: Registers<'vm>,
    pub(in crate::vm) is_called_by_rust: bool,
}

#[derive(Clone, Copy)]
enum Registers<'vm> {
    OnStack(&'vm [Value]),
    Saved(Generator),
}

impl<'vm> Activation<'vm> {
    fn on_stack(frame: Cpu) -> Option<Activation<'vm>> {
        let (header, ip) = (frame.header(), frame.ip);
        let closure = header.closure.as_closure()?;
        let code = Code::of(closure);
        let registers =
            Registers::OnStack(frame.values_dead_or_alive(Reg::THIS, 0, code.function().registers));
        let is_called_by_rust = header.return_to == Ip::halt()
            || Cpu { base: frame.base.wrapping_sub(header.caller), ..frame }.is_in_visitor();
        Some(Activation {
            closure,
            code,
            ip,
            at: code.label_before(ip),
            registers,
            is_called_by_rust,
        })
    }

    /// A generator that has stopped at a `yield`, or has yet to start.
    pub(in crate::vm) fn paused(generator: Generator) -> Activation<'vm> {
        let (closure, ip) = (generator.closure, Ip(generator.resume_at.get().cast()));
        let (code, registers) = (Code::of(closure), Registers::Saved(generator));
        Activation {
            closure,
            code,
            ip,
            at: code.label_before(ip),
            registers,
            is_called_by_rust: false,
        }
    }

    pub fn program(&self) -> &Arc<Verified> {
        &self.code.unit.program
    }

    /// Where its function is among the program's.
    pub fn function_index(&self) -> usize {
        self.code.index as usize
    }

    pub fn function(&self) -> &Function {
        self.code.function()
    }

    /// The same call, at the instruction above.
    pub(in crate::vm) fn one_back(self) -> Activation<'vm> {
        let ip = self.code.unit.address(self.code.index, self.at);
        Activation { ip, at: Label(self.at.0 - 1), ..self }
    }

    pub fn register(&self, register: Reg) -> Option<Value> {
        match self.registers {
            Registers::OnStack(values) => values.get(register.index()).copied(),
            Registers::Saved(generator) => generator.saved_register(register.index()),
        }
    }

    /// The generator whose body this call is running, if any.
    pub(in crate::vm) fn generator(&self) -> Option<Generator> {
        let (register, _) = self.function().generator.filter(|&(_, from)| self.at >= from)?;
        self.register(register)?.as_generator()
    }

    /// Itself, and then the generators that wait for it in a `yield*`, which share its frame.
    fn with_waiters(self) -> impl Iterator<Item = Activation<'vm>> {
        let first = self.generator().and_then(|generator| generator.waiter.get());
        let waiters = successors(first, |waiter| waiter.waiter.get()).map(Activation::paused);
        let is_called_by_rust = self.is_called_by_rust;
        std::iter::once(self).chain(waiters).map(move |link| {
            let is_root = link.generator().is_none_or(|it| it.waiter.get().is_none());
            Activation { is_called_by_rust: is_called_by_rust && is_root, ..link }
        })
    }
}

impl Vm {
    /// Innermost first.
    pub fn activations(&self) -> impl Iterator<Item = Activation<'_>> {
        let bottom = self.cpu.base.wrapping_sub(self.base() - Stack::IDLE_EXTENT.0);
        let above_bottom = move |frame: Cpu| Some(frame).filter(|frame| frame.base != bottom);
        let frames = successors(above_bottom(self.cpu), move |frame| {
            let header = frame.header();
            let base = frame.base.wrapping_sub(header.caller);
            above_bottom(Cpu { ip: header.return_to, base, ..*frame })
        });
        frames.filter_map(Activation::on_stack).flat_map(Activation::with_waiters)
    }

    /// For a native: where the call that it serves names it, if Lox code made that call.
    pub fn running_callee(&self) -> Option<(Source, Span)> {
        let call = self.running_activation()?;
        Some((call.program().source.clone(), call.function().sites[call.at.0 as usize].left))
    }

    /// The innermost, unless Rust has the running frame.
    pub fn running_activation(&self) -> Option<Activation<'_>> {
        Activation::on_stack(self.cpu)
    }
}
