//! A linked program, and the way back from an address in it to its bytecode.

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::ptr::NonNull;
use std::sync::Arc;

use super::code::{Ip, Word};
use super::cpu::{Adapter, Cpu};
use super::stack::VISITOR_FRAME;
use crate::bytecode::{Function, Instr, Label, Reg, Verified};
use crate::heap::{Closure, ClosureHead, Object, Owned, Tracer, Value};
use crate::vm::Vm;

pub(in crate::vm) struct Unit {
    pub program: Arc<Verified>,
    /// Instructions rewrite themselves, through pointers.
    pub code: Box<[Cell<Word>]>,
    /// Where in `code` each instruction starts, for one function after another.
    pub offsets: Vec<u32>,
    /// Which op each instruction is now, in fusion's numbers. Empty if nothing is fused.
    pub parts: Vec<Cell<u8>>,
    /// Tells the linker that the instruction at a position in `offsets` has become another op.
    pub on_rewrite: fn(&Unit, usize, TypeId),
    /// Each `==` and `!=` that is not looking out for operator methods or bigints, until there is one.
    pub equalities: RefCell<Vec<Equality>>,
    /// Where in `offsets` each function starts.
    pub starts: Vec<u32>,
    /// The program's constants, in its order, and then the classes that inline caches refer to.
    pub held: RefCell<Vec<Value>>,
}

pub(in crate::vm) struct Equality {
    /// Where the instruction is in `offsets`, and its op in `code`.
    pub position: u32,
    pub offset: u32,
    /// Whether it has a constant first, so that only a bigint concerns it, and no operator method.
    pub is_mirrored: bool,
    /// Rewrites the op into the one that does check for operator methods, with the same operands.
    pub make_careful: unsafe fn(Ip),
}

impl Object for Unit {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.values(&self.held.borrow());
    }

    fn extra_bytes(&self) -> usize {
        size_of_val(&*self.code) + size_of_val(&*self.offsets) + size_of_val(&**self.held.borrow())
    }
}

impl Owned<Unit> {
    pub(in crate::vm) fn head(self, function: u32) -> ClosureHead {
        let Function { arity, has_rest, entry, captures, .. } =
            &self.program.functions[function as usize];
        ClosureHead {
            entry: self.address(function, *entry).0.cast(),
            unit: self.erase(),
            function,
            captures: captures.len() as u16,
            // No call has this many arguments, so a function with a rest parameter is always
            // entered by the general path.
            arity: if *has_rest { u16::MAX } else { (*arity).into() },
        }
    }
}

impl Unit {
    #[inline(always)]
    pub fn address(&self, function: u32, label: Label) -> Ip {
        self.instruction((self.starts[function as usize] + label.0) as usize)
    }

    #[inline(always)]
    pub fn instruction(&self, index: usize) -> Ip {
        self.at_offset(self.offsets[index])
    }

    #[inline(always)]
    pub fn at_offset(&self, offset: u32) -> Ip {
        Ip(NonNull::from(&self.code[offset as usize..]).cast())
    }
}

/// A closure's code.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Code {
    pub unit: Owned<Unit>,
    pub index: u32,
}

impl Code {
    #[inline(always)]
    pub fn of(closure: Closure) -> Code {
        let head = closure.head();
        // SAFETY: every head is made by `Owned::<Unit>::head`.
        Code { unit: unsafe { head.unit.restore() }, index: head.function }
    }

    #[inline(always)]
    pub fn function(&self) -> &Function {
        &self.unit.program.functions[self.index as usize]
    }

    pub fn name(&self) -> &str {
        self.unit.program.function_name(self.function()).unwrap_or("script")
    }

    /// Where an instruction is in its unit's `offsets`.
    pub fn position(&self, label: Label) -> usize {
        (self.unit.starts[self.index as usize] + label.0) as usize
    }

    /// The instruction that has the word before `ip`.
    pub fn label_before(&self, ip: Ip) -> Label {
        let offset = (ip.0.addr().get() - self.unit.code.as_ptr().addr()) / size_of::<Word>();
        let start = self.unit.starts[self.index as usize] as usize;
        let offsets = &self.unit.offsets[start..][..self.function().code.len()];
        Label(offsets.partition_point(|&at| (at as usize) < offset).saturating_sub(1) as u32)
    }
}

impl Cpu {
    /// The first register above the frame. Only for an instruction's own paths.
    #[inline(always)]
    pub fn above_frame(&self) -> Reg {
        Reg(Code::of(self.closure()).function().registers)
    }

    #[inline]
    pub fn frame_size(&self) -> usize {
        match self.header().closure.as_closure() {
            Some(closure) => Code::of(closure).function().registers.into(),
            None if self.is_in_adapter() => Adapter::RESULT.index() + 1,
            None if self.is_in_visitor() => VISITOR_FRAME,
            None => self.own_size().get().as_word(),
        }
    }
}

impl Vm {
    /// Nothing, in an adapter or a frame from which Rust calls.
    #[inline]
    pub(in crate::vm) fn running(&self) -> Option<Code> {
        self.cpu.header().closure.as_closure().map(Code::of)
    }

    /// The unit of the running code. Only an instruction's general path may ask.
    pub(in crate::vm) fn unit(&self) -> Owned<Unit> {
        self.running().expect("instructions run in the frames of closures").unit
    }

    pub(in crate::vm) fn running_instruction(&self) -> Option<(Code, Instr, Label)> {
        let code = self.running()?;
        let label = code.label_before(self.cpu.ip);
        Some((code, code.function().code[label.0 as usize], label))
    }

    /// Keeps `value` alive for as long as the running code is, since a cache refers to it.
    pub(in crate::vm) fn hold(&mut self, value: impl Into<Value>) {
        self.unit().held.borrow_mut().push(value.into());
    }
}

/// What a site does with a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::vm) enum Access {
    Get,
    /// For a pattern, which takes no method.
    Part,
    Set,
    Call {
        arguments: u16,
    },
}

impl Vm {
    /// Patches every `==` to look for an operator method, which none has needed to do until now.
    pub fn begin_overloading_equality(&mut self) {
        self.overloads_equality = true;
        for unit in self.heap.all_owned::<Unit>() {
            let is_concerned = |it: &mut Equality| self.has_bigints || !it.is_mirrored;
            let concerned =
                Vec::from_iter(unit.equalities.borrow_mut().extract_if(.., is_concerned));
            for Equality { position, offset, make_careful, .. } in concerned {
                // SAFETY: the linker chose it for the op that is there, and the next line fuses anew.
                unsafe { make_careful(unit.at_offset(offset)) };
                (unit.on_rewrite)(&unit, position as usize, TypeId::of::<()>());
            }
        }
    }
}
