//! Bytecode to threaded code: each instruction becomes the op that suits its operands, with its
//! constants, its globals' addresses and room for its cache inline.

mod fusion;
mod import;
mod probe;

use std::any::TypeId;
use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::Arc;

use crate::bytecode::{
    Arithmetic, Constant, Field, Function, FunctionKind, Instr, Name, Operand, Reg, Relation,
    Verified,
};
use crate::heap::{Kind, NoRoom, Symbol, Value};
use crate::vm::Vm;
use crate::vm::ops::dispatch::{Op, words};
use crate::vm::ops::field::Cache;
use crate::vm::ops::source::{Captured, Key, Last, This, Whole};
use crate::vm::ops::{
    Pause, arithmetic, branch, build, call, field, index, invoke, iterate, variable,
};
use crate::vm::state::code::{Ip, Word};
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::{Namespace, Slot};
use crate::vm::state::unit::Unit;

impl Vm {
    /// A function that runs the program's top level among the main globals.
    pub fn load(&mut self, program: &Arc<Verified>) -> Outcome<Value> {
        let mut namespace = std::mem::take(&mut self.globals.main);
        let linked = link(self, program, &mut namespace);
        self.globals.main = namespace;
        linked
    }
}

/// Gives a closure of the program's top level.
fn link(vm: &mut Vm, program: &Arc<Verified>, namespace: &mut Namespace) -> Outcome<Value> {
    let widest = program.functions.iter().map(|function| function.registers).max().unwrap_or(0);
    vm.allow_width(widest.into())?;
    let constants = program.constants.iter().map(|&constant| value_of(vm, program, constant));
    let constants = constants.collect::<Result<_, _>>()?;
    let instructions = program.functions.iter().map(|function| function.code.len()).sum();
    let mut linker = Linker {
        pauses: vm.trace.is_some() || vm.heap.is_stressed() || !probe::has_tail_calls(vm),
        vm,
        program,
        namespace,
        constants,
        symbols: vec![None; program.names.len()],
        slots: vec![None; program.names.len()],
        code: Vec::with_capacity(4 * instructions),
        offsets: Vec::with_capacity(instructions),
        parts: Vec::with_capacity(instructions),
        jumps: Vec::new(),
        last: None,
        is_method: false,
    };
    let starts = program.functions.iter().map(|function| linker.function(function));
    let starts = starts.collect::<Outcome<_>>()?;

    let Linker { code, offsets, parts, jumps, constants, .. } = linker;
    u32::try_from(code.len()).map_err(|_| NoRoom::System)?;
    let code = code.into_boxed_slice();
    let unit = vm.heap.own(Unit {
        program: program.clone(),
        code,
        offsets,
        parts,
        on_rewrite: fusion::fuse_again,
        starts,
        held: constants.into(),
    })?;
    for (word, instruction) in jumps {
        let target = unit.code.as_ptr().wrapping_add(unit.offsets[instruction] as usize);
        // SAFETY: the word is the first field of an op that jumps, which is its target.
        unsafe { unit.code[word].as_ptr().cast::<*const Cell<Word>>().write(target) };
    }
    (0..unit.parts.len()).for_each(|index| fusion::fuse(&unit, index));
    let head = unit.head(program.functions.len() as u32 - 1);
    Ok(vm.heap.closure(head, |_, _| Value::NIL)?.into())
}

fn value_of(vm: &mut Vm, program: &Verified, constant: Constant) -> Result<Value, NoRoom> {
    Ok(match constant {
        Constant::Nil => Value::NIL,
        Constant::Bool(truth) => Value::boolean(truth),
        Constant::Number(number) => Value::number(number),
        Constant::String(name) => {
            let text = Value::from(vm.heap.text(program.name(name))?);
            // With their hashes known, two constants differ at a glance.
            text.long_text_hash();
            text
        }
    })
}

struct Linker<'a> {
    vm: &'a mut Vm,
    program: &'a Verified,
    namespace: &'a mut Namespace,
    pauses: bool,
    constants: Vec<Value>,
    /// By name, as they are needed.
    symbols: Vec<Option<Symbol>>,
    slots: Vec<Option<Slot>>,
    code: Vec<Cell<Word>>,
    offsets: Vec<u32>,
    parts: Vec<Cell<u8>>,
    /// The words that must get the address of an instruction, and its index in `offsets`.
    jumps: Vec<(usize, usize)>,
    /// The register that [`Last`] is a copy of, however this point is reached.
    last: Option<Reg>,
    is_method: bool,
}

/// Evaluates `$body` with each name bound to the [`Source`](crate::vm::ops::source::Source) of its operand,
/// and so to a different type in each case.
macro_rules! with_sources {
    ($linker:ident, [], $body:expr) => { $body };
    ($linker:ident, [receiver $name:ident $(, $($rest:tt)*)?], $body:expr) => {
        if $linker.is_method && $name == Reg::THIS {
            let $name = This;
            with_sources!($linker, [$($($rest)*)?], $body)
        } else {
            with_sources!($linker, [$($($rest)*)?], $body)
        }
    };
    ($linker:ident, [register $name:ident $(, $($rest:tt)*)?], $body:expr) => {
        if $linker.last == Some($name) {
            let $name = Last;
            with_sources!($linker, [$($($rest)*)?], $body)
        } else {
            with_sources!($linker, [$($($rest)*)?], $body)
        }
    };
    ($linker:ident, [whole $name:ident $(, $($rest:tt)*)?], $body:expr) => {
        match $linker.constant($name).and_then(Whole::of) {
            Some($name) => with_sources!($linker, [$($($rest)*)?], $body),
            None => with_sources!($linker, [$name $(, $($rest)*)?], $body),
        }
    };
    ($linker:ident, [index $name:ident $(, $($rest:tt)*)?], $body:expr) => {
        match $name {
            Operand::Reg($name) => with_sources!($linker, [register $name $(, $($rest)*)?], $body),
            Operand::Constant(at) => match $linker.constants[at as usize] {
                whole if let Some($name) = Whole::of(whole) => with_sources!($linker, [$($($rest)*)?], $body),
                key => {
                    let $name = Key::of(key);
                    with_sources!($linker, [$($($rest)*)?], $body)
                }
            },
        }
    };
    ($linker:ident, [$name:ident $(, $($rest:tt)*)?], $body:expr) => {
        match $name {
            Operand::Reg($name) => with_sources!($linker, [register $name $(, $($rest)*)?], $body),
            Operand::Constant(at) => {
                let $name = $linker.constants[at as usize];
                with_sources!($linker, [$($($rest)*)?], $body)
            }
        }
    };
}

impl Linker<'_> {
    /// Gives the index of its first instruction in `offsets`.
    fn function(&mut self, function: &Function) -> Outcome<u32> {
        let start = self.offsets.len();
        let mut is_target = vec![false; function.code.len()];
        let jumps = function.code.iter().filter_map(|instr| instr.target());
        for label in jumps.chain(function.handlers.iter().map(|handler| handler.target)) {
            is_target[label.0 as usize] = true;
        }
        (self.last, self.is_method) = (None, function.kind == FunctionKind::Method);
        for (&instr, is_target) in function.code.iter().zip(is_target) {
            self.last = self.last.filter(|_| !is_target);
            self.offsets.push(self.code.len() as u32);
            if self.pauses {
                self.emit(Pause);
            }
            if let Some(label) = instr.target() {
                self.jumps.push((self.code.len() + 1, start + label.0 as usize));
            }
            self.instruction(instr)?;
            instr.for_each_field(|field| match field {
                Field::Out(register) => self.last = Some(register),
                Field::Frame(window) => self.last = Some(window.start),
                Field::State(_) => self.last = None,
                _ => {}
            });
            if let Instr::ForRange { .. } = instr {
                self.last = None;
            }
        }
        Ok(start as u32)
    }

    fn emit<O: Op>(&mut self, op: O) {
        let at = self.code.len();
        self.code.resize_with(at + words::<O>(), || Cell::new(Word::uninit()));
        // SAFETY: the room has just been made.
        unsafe { Ip(NonNull::from(&mut self.code[at..]).cast()).write(op) };
        if !self.pauses {
            self.parts.push(fusion::part_of(TypeId::of::<O>()).into());
        }
    }

    fn symbol(&mut self, name: Name) -> Symbol {
        *self.symbols[name.0 as usize]
            .get_or_insert_with(|| self.vm.heap.intern(self.program.name(name)))
    }

    fn slot(&mut self, name: Name) -> Outcome<Slot> {
        if let Some(slot) = self.slots[name.0 as usize] {
            return Ok(slot);
        }
        let slot = self.vm.slot_in(self.namespace, self.program.name(name))?;
        Ok(*self.slots[name.0 as usize].insert(slot))
    }

    fn instruction(&mut self, instr: Instr) -> Outcome<()> {
        // Jumps get their targets once the code has its address.
        let to = Ip::halt();
        match instr {
            Instr::Move { dst, src } => {
                with_sources!(self, [src], self.emit(variable::Move { dst, src }))
            }
            Instr::GetGlobal { dst, name } => {
                let slot = self.slot(name)?;
                self.emit(variable::GetGlobal { dst, slot });
            }
            Instr::SetGlobal { name, src } => {
                let slot = self.slot(name)?;
                with_sources!(self, [src], self.emit(variable::SetGlobal { slot, src }));
            }
            Instr::DefineGlobal { name, src } => {
                let slot = self.slot(name)?;
                with_sources!(self, [src], self.emit(variable::DefineGlobal { slot, src }));
            }
            Instr::GetCapture { dst, capture } => {
                self.emit(variable::Move { dst, src: Captured(capture) })
            }
            Instr::NewCell { dst, src } => {
                with_sources!(self, [src], self.emit(variable::NewCell { dst, src }))
            }
            Instr::GetCell { dst, cell } => self.emit(variable::GetCell { dst, cell }),
            Instr::SetCell { cell, src } => {
                with_sources!(self, [src], self.emit(variable::SetCell { cell, src }))
            }
            Instr::GetCapturedCell { dst, capture } => {
                self.emit(variable::GetCell { dst, cell: Captured(capture) });
            }
            Instr::SetCapturedCell { capture, src } => {
                with_sources!(
                    self,
                    [src],
                    self.emit(variable::SetCell { cell: Captured(capture), src })
                );
            }

            Instr::Calculate { op, dst, a, b } => self.calculate(op, dst, a, b),
            Instr::Compare { op, dst, a, b } => self.comparison(op, a, b, Answer::Store(dst)),
            Instr::Branch { when, op, a, b, .. } => {
                self.comparison(op, a, b, Answer::JumpWhen(when))
            }
            Instr::Negate { dst, src } => {
                with_sources!(self, [register src], self.emit(arithmetic::Negate { dst, src }));
            }
            Instr::Not { dst, src } => self.emit(branch::Not { dst, src }),
            Instr::BitNot { dst, src } => self.emit(arithmetic::BitNot { dst, src }),
            Instr::Jump { .. } => self.emit(branch::Jump(to)),
            Instr::JumpIf { when: true, src, .. } => self.emit(branch::JumpIf::<true> { to, src }),
            Instr::JumpIf { when: false, src, .. } => {
                self.emit(branch::JumpIf::<false> { to, src })
            }
            Instr::ForStart { state } => self.emit(iterate::ForStart(state)),
            Instr::ForRange { window, callee, .. } => {
                self.emit(iterate::ForRange { to, window, callee })
            }
            Instr::ForNext { state, .. } => self.emit(iterate::ForNext { to, state }),

            Instr::Call { window, callee } => self.emit(call::Call { window, callee }),
            Instr::CallGlobal { window, name } => {
                let callee = self.slot(name)?;
                self.emit(call::Call { window, callee });
            }
            Instr::Invoke { window, receiver, name } => {
                let name = self.symbol(name);
                with_sources!(self, [receiver receiver], self.emit(invoke::Invoke::new(window, receiver, name)));
            }
            Instr::InvokeSuper { window, receiver, class, name } => {
                let name = self.symbol(name);
                with_sources!(self, [receiver receiver], {
                    self.emit(invoke::InvokeSuper { call: invoke::Invoke::new(window, receiver, name), class });
                });
            }
            Instr::CheckCallable { src } => self.emit(call::CheckCallable(src)),
            Instr::Return { src } => with_sources!(self, [src], self.emit(call::Return(src))),
            Instr::Throw { src } => self.emit(call::Throw(src)),
            Instr::Rethrow { src } => self.emit(call::Rethrow(src)),

            Instr::GetField { dst, object, name } => {
                let cache = Cache::empty(self.symbol(name));
                with_sources!(self, [receiver object], {
                    self.emit(field::GetField { cache, misses: 0, dst, object, member: None });
                });
            }
            Instr::SetField { object, name, src } => {
                let cache = Cache::empty(self.symbol(name));
                with_sources!(self, [receiver object, src], {
                    self.emit(field::SetField { cache, next: None, misses: 0, object, src });
                });
            }
            Instr::GetSuper { dst, receiver, class, name } => {
                let name = self.symbol(name);
                self.emit(field::GetSuper { name, dst, receiver, class });
            }
            Instr::GetIndex { dst, object, index } => {
                with_sources!(self, [index index], self.emit(index::GetIndex { dst, object, index }));
            }
            Instr::SetIndex { object, index, src } => {
                with_sources!(
                    self, [index index, src],
                    self.emit(index::SetIndex { object, index, src })
                );
            }

            Instr::Closure { dst, function } => {
                self.emit(build::NewClosure { ready: None, function, dst })
            }
            Instr::Class { dst, name, fields } => {
                let name = self.symbol(name);
                self.emit(build::NewClass { name, fields, dst });
            }
            Instr::Inherit { class, superclass } => self.emit(build::Inherit { class, superclass }),
            Instr::Method { class, function } => {
                let name = self.program.functions[function as usize].name;
                let name = self.symbol(name.expect("every method has a name"));
                self.emit(build::Method { name, function, class });
            }
            Instr::NewList { dst, items } => self.emit(build::NewList { dst, items }),
            Instr::Extend { list, items } => self.emit(build::Extend { list, items }),
            Instr::NewMap { dst, entries } => self.emit(build::NewMap { entries, dst }),
            Instr::Join { dst, items } => self.emit(build::Join { dst, items }),
            Instr::Print { src } => self.emit(build::Print(src)),
            Instr::Import { dst, module } => self.emit(import::Import { module, dst }),
        }
        Ok(())
    }

    fn calculate(&mut self, op: Arithmetic, dst: Reg, a: Operand, b: Operand) {
        macro_rules! by_operator {
            ($($name:ident),*) => {
                match op {$(
                    Arithmetic::$name => self.calculate_by(arithmetic::$name, dst, a, b),
                )*}
            };
        }
        by_operator!(
            Add, Subtract, Multiply, Divide, Remainder, Power, BitAnd, BitOr, BitXor, ShiftLeft,
            ShiftRight
        );
    }

    fn calculate_by<O: arithmetic::Operator>(&mut self, _op: O, dst: Reg, a: Operand, b: Operand) {
        if O::IS_INTEGRAL {
            with_sources!(self, [a, whole b], self.emit(arithmetic::Calculate { _op, dst, a, b }));
        } else {
            with_sources!(self, [a, b], self.emit(arithmetic::Calculate { _op, dst, a, b }));
        }
    }

    fn constant(&self, operand: Operand) -> Option<Value> {
        match operand {
            Operand::Constant(at) => Some(self.constants[at as usize]),
            Operand::Reg(_) => None,
        }
    }

    fn comparison(&mut self, op: Relation, a: Reg, b: Operand, answer: Answer) {
        let constant = self.constant(b);
        let is_zero = constant.is_some_and(|constant| constant.as_float() == 0.0);
        let has_one_form = constant.is_some_and(|it| it != Value::NAN && !it.is(Kind::LongText));
        let operands = (op, a, b, answer);
        match if answer == Answer::JumpWhen(false) { op.opposite() } else { op } {
            Relation::Less => self.compare_by(branch::Less, operands),
            Relation::LessEqual => self.compare_by(branch::LessEqual, operands),
            Relation::Greater => self.compare_by(branch::Greater, operands),
            Relation::GreaterEqual => self.compare_by(branch::GreaterEqual, operands),
            Relation::Equal if is_zero => self.compare_by(branch::Zero, operands),
            Relation::Equal if has_one_form => self.compare_by(branch::Same, operands),
            Relation::Equal => self.compare_by(branch::Equal, operands),
            Relation::NotEqual if is_zero => self.compare_by(branch::NotZero, operands),
            Relation::NotEqual if has_one_form => self.compare_by(branch::NotSame, operands),
            Relation::NotEqual => self.compare_by(branch::NotEqual, operands),
        }
    }

    fn compare_by(
        &mut self,
        _test: impl branch::Test,
        (op, a, b, answer): (Relation, Reg, Operand, Answer),
    ) {
        with_sources!(self, [register a, b], match answer {
            Answer::Store(dst) => self.emit(branch::Compare { _test, op, dst, a, b }),
            Answer::JumpWhen(when) => self.emit(branch::Branch { to: Ip::halt(), _test, op, when, a, b }),
        });
    }
}

/// What becomes of a comparison's result.
#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Store(Reg),
    JumpWhen(bool),
}
