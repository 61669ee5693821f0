//! The guards of inlined code. Each jumps to it if it does just what the call would, and otherwise
//! goes on to that call.

use super::Source;
use super::cache::Misses;
use super::dispatch::Op;
use crate::heap::Symbol;
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::unit::Code;

#[derive(Clone, Copy)]
pub(in crate::vm) struct EnterInlined(pub Ip);

impl Op for EnterInlined {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        Some(if vm.stack.allows_inlining() { Flow::Return(self.0) } else { Flow::Next })
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct EnterInlinedMethod<R> {
    pub to: Ip,
    /// The key of a shape that has the method, or 0. The code keeps its class alive.
    pub shape: u64,
    pub name: Symbol,
    /// Where the method's signature starts, in the running file.
    pub declared: u32,
    pub misses: Misses,
    pub receiver: R,
}

impl<R: Source> Op for EnterInlinedMethod<R> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        match self.receiver.instance(cpu) {
            Some(this) if this.shape().key() == self.shape => EnterInlined(self.to).fast(cpu, vm),
            Some(_) if !self.misses.has_given_up() => None,
            _ => Some(Flow::Next),
        }
    }

    fn general(mut self, vm: &mut Vm) -> Outcome<()> {
        let this = self.receiver.instance(&vm.cpu).expect("the fast path takes all else");
        let is_inlined = |code: Code| {
            code.unit == vm.unit() && code.function().signature.start() == self.declared as usize
        };
        let method = this.shape().class.method(self.name).filter(|_| this.get(self.name).is_none());
        let is_it = method.is_some_and(|method| is_inlined(Code::of(method.closure())));
        if self.misses.hold(vm, this.shape().class) && is_it {
            self.shape = this.shape().key();
        }
        // This time the call is made.
        vm.rewrite(&self, self);
        Ok(())
    }
}
