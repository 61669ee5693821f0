//! Which op each instruction becomes.

use super::Linker;
use crate::bytecode::{Arithmetic, Constant, Function, Instr, Math, Name, Operand, Reg, Relation};
use crate::heap::{Kind, Value};
use crate::vm::ops::branch::{BranchAny, CompareAny, Question};
use crate::vm::ops::cache::{Cached, InSlot, Misses};
use crate::vm::ops::invoke::{Direct, Invocation};
use crate::vm::ops::read::{Purpose, Read};
use crate::vm::ops::source::{Captured, Key, Last, This, Whole};
use crate::vm::ops::write::{ToSlot, Write};
use crate::vm::ops::{
    arithmetic, branch, build, call, class, generator, index, invoke, iterate, math, pattern,
    variable,
};
use crate::vm::state::code::Ip;
use crate::vm::state::fault::Outcome;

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
    pub(super) fn instruction(&mut self, instr: Instr, within: &Function) -> Outcome<()> {
        // Jumps get their targets once the code has its address.
        let (to, misses) = (Ip::halt(), Misses::default());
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
            Instr::Compare { op, is_plain, dst, a, b } => {
                self.comparison(Question { op, is_plain }, a, b, Answer::Store(dst));
            }
            Instr::Branch { when, op, is_plain, a, b, .. } => {
                self.comparison(Question { op, is_plain }, a, b, Answer::JumpWhen(when));
            }
            Instr::Contains { dst, item, container } => {
                with_sources!(self, [item], self.emit(pattern::Contains { dst, item, container }));
            }
            Instr::Is { dst, src, class } => self.emit(pattern::Is { dst, src, class }),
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
            Instr::Switch { src, cases } => self.emit(pattern::Switch { table: None, cases, src }),
            Instr::JumpIfGiven { when: true, src, .. } => {
                self.emit(pattern::JumpIfGiven { to, src })
            }
            Instr::JumpIfGiven { when: false, src, .. } => {
                self.emit(pattern::JumpIfMissing { to, src })
            }
            Instr::JumpIfNoKey { object, key, .. } => {
                with_sources!(self, [key], self.emit(pattern::JumpIfNoKey { to, object, key }));
            }
            Instr::JumpIfNoMember { object, name, .. } => self.jump_if_no_member(object, name)?,

            Instr::ForStart { state } => self.emit(iterate::ForStart { state, wants_pairs: false }),
            Instr::ForStartPairs { state } => {
                self.emit(iterate::ForStart { state, wants_pairs: true })
            }
            Instr::ForRange { window, callee, .. } => {
                self.emit(iterate::ForRange { to, window, callee })
            }
            Instr::ForNext { state, .. } => self.emit(iterate::ForNext { to, state }),
            Instr::ForKey { dst, state } => self.emit(iterate::ForKey { dst, state }),
            Instr::ForClose { state } => self.emit(iterate::ForClose(state)),

            Instr::Unpack { parts, src } => self.emit(pattern::Unpack::<true> { to, parts, src }),
            Instr::TryUnpack { parts, src, .. } => {
                self.emit(pattern::Unpack::<false> { to, parts, src })
            }
            Instr::JumpUnlessRecord { src, .. } => self.emit(pattern::JumpUnlessRecord { to, src }),
            Instr::GetPart { dst, object, key } => self.part(Purpose::Part, dst, object, key),
            Instr::FindPart { dst, object, key } => {
                self.part(Purpose::OptionalPart, dst, object, key)
            }
            Instr::Mismatch { src, wanted } => self.emit(pattern::Mismatch { src, wanted }),

            Instr::Call { window, callee } => self.emit(call::Call { window, callee }),
            Instr::CallGlobal { window, name } => {
                let callee = call::Global::new(self.slot(name)?);
                self.emit(call::CallKnown(call::Call { window, callee }));
            }
            Instr::Invoke { window, receiver, name } => {
                let name = self.symbol(name);
                with_sources!(self, [receiver receiver], {
                    self.emit(Cached(Invocation { name, misses, window, receiver }, Direct::empty()));
                });
            }
            Instr::InvokeSuper { window, receiver, class, name } => {
                let name = self.symbol(name);
                with_sources!(self, [receiver receiver], {
                    let site = Invocation { name, misses, window, receiver };
                    self.emit(invoke::InvokeSuper { site, cache: Direct::empty(), class });
                });
            }
            Instr::CallSpread { window, callee, list } => {
                self.emit(call::CallSpread { start: window.start, callee, list });
            }
            Instr::CallMath { function, window, a, b } => {
                self.call_math(function, window.start, a, b)
            }
            Instr::CheckCallable { src } => self.emit(call::CheckCallable(src)),
            Instr::Return { src } => with_sources!(self, [src], self.emit(call::Return(src))),
            Instr::Throw { src } => self.emit(call::Throw(src)),
            Instr::Rethrow { src } => self.emit(call::Rethrow(src)),

            Instr::Generate { generator } => {
                let saved = within.code.iter().filter_map(|instr| match instr {
                    Instr::Yield { dst, .. } | Instr::YieldFrom { dst, .. } => Some(dst.0),
                    _ => None,
                });
                self.emit(generator::Generate {
                    generator,
                    capacity: saved.fold(generator.0 + 1, u16::max),
                });
            }
            Instr::Yield { dst, generator, src } => {
                with_sources!(self, [src], self.emit(generator::Yield { dst, generator, src }));
            }
            Instr::YieldFrom { dst, generator, src, .. } => {
                self.emit(generator::YieldFrom { to, dst, generator, src });
            }
            Instr::Finish { generator, src } => {
                with_sources!(self, [src], self.emit(generator::Finish { generator, src }));
            }

            Instr::GetField { dst, object, name } => {
                self.read(Purpose::Property, dst, object, name)
            }
            Instr::SetField { object, name, src } => {
                let name = self.symbol(name);
                with_sources!(self, [receiver object, src], {
                    self.emit(Cached(Write { name, misses, object, src }, ToSlot::default()));
                });
            }
            Instr::GetSuper { dst, receiver, class, name } => {
                let name = self.symbol(name);
                self.emit(invoke::GetSuper { name, dst, receiver, class });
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
                self.emit(class::NewClass { name, fields, dst });
            }
            Instr::Inherit { class, superclass } => self.emit(class::Inherit { class, superclass }),
            Instr::Method { class, duty, function } => {
                let name = self.program.functions[function as usize].name;
                let name = self.symbol(name.expect("every method has a name"));
                self.emit(class::Method { name, function, class, duty });
            }
            Instr::Static { class, name, src } => {
                let name = self.symbol(name);
                self.emit(class::Static { name, class, src });
            }
            Instr::NewList { dst, items } => self.emit(build::NewList { dst, items }),
            Instr::Extend { list, items } => self.emit(build::Extend { list, items }),
            Instr::Spread { list, src, .. } => self.emit(build::Spread { to, list, src }),
            Instr::Merge { map, src } => self.emit(build::Merge { map, src }),
            Instr::NewMap { dst, entries } => self.emit(build::NewMap { entries, dst }),
            Instr::NewRecord { dst, keys, items } => {
                self.emit(build::NewRecord { pattern: None, keys, dst, items })
            }
            Instr::Join { dst, items } => self.emit(build::Join { dst, items }),
            Instr::Print { src } => self.emit(build::Print(src)),
            Instr::Import { dst, module } => self.emit(super::import::Import { module, dst }),
        }
        Ok(())
    }

    fn read(&mut self, purpose: Purpose, dst: Reg, object: Reg, name: Name) {
        let (name, misses) = (self.symbol(name), Misses::default());
        with_sources!(self, [receiver object], {
            self.emit(Cached(Read { name, misses, purpose, dst, object }, InSlot::default()));
        });
    }

    fn part(&mut self, purpose: Purpose, dst: Reg, object: Reg, key: Operand) {
        match key {
            Operand::Constant(at)
                if let Constant::String(name) = self.program.constants[at as usize] =>
            {
                self.read(purpose, dst, object, name);
            }
            _ => with_sources!(
                self,
                [key],
                self.emit(pattern::GetPart { purpose, dst, object, key })
            ),
        }
    }

    fn jump_if_no_member(&mut self, object: Reg, name: Name) -> Outcome<()> {
        let (to, name) = (Ip::halt(), self.program.name(name));
        if name == "length" || self.vm.library.map_methods.iter().any(|method| method.name == name)
        {
            self.emit(pattern::JumpIfNil { to, src: object });
        } else {
            let key = *self.constants.push_mut(self.vm.heap.text(name)?.into());
            self.emit(pattern::JumpIfNoKey { to, object, key });
        }
        Ok(())
    }

    fn calculate(&mut self, op: Arithmetic, dst: Reg, a: Operand, b: Operand) {
        if let (Arithmetic::Remainder, Operand::Reg(a)) = (op, a)
            && self.vm.optimises
            && let Some(divisor) = self.constant(b).and_then(arithmetic::Divisor::of)
        {
            return with_sources!(self, [register a], self.emit(arithmetic::RemainderBy { divisor, dst, a }));
        }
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

    fn call_math(&mut self, function: Math, start: Reg, a: Operand, b: Operand) {
        let modules = self.vm.library.modules.iter().filter(|module| module.name == "math");
        let native = modules.flat_map(|it| it.members).find(|it| it.name == function.signature().0);
        let native = native.expect("the library has each");
        macro_rules! emit {
            ($formula:ident, [$a:ident $(, $other:ident)?], $b:expr) => {
                with_sources!(self, [$a $(, $other)?], {
                    self.emit(math::CallMath { _formula: math::$formula, native, start, a: $a, b: $b });
                })
            };
        }
        match function {
            Math::Abs => emit!(Abs, [a], a),
            Math::Floor => emit!(Floor, [a], a),
            Math::Sqrt => emit!(Sqrt, [a], a),
            Math::Min => emit!(Min, [a, b], b),
            Math::Max => emit!(Max, [a, b], b),
        }
    }

    fn constant(&self, operand: Operand) -> Option<Value> {
        match operand {
            Operand::Constant(at) => Some(self.constants[at as usize]),
            Operand::Reg(_) => None,
        }
    }

    fn comparison(&mut self, question: Question, a: Reg, b: Operand, answer: Answer) {
        let (op, constant) = (question.op, self.constant(b));
        let is_zero = constant.is_some_and(|constant| constant.as_float() == 0.0);
        let has_one_form = constant.is_some_and(|it| it != Value::NAN && !it.is(Kind::LongText));
        let operands = (question, a, b, answer);
        match if answer == Answer::JumpWhen(false) { op.opposite() } else { op } {
            Relation::Less => self.compare_by(branch::Less, operands),
            Relation::LessEqual => self.compare_by(branch::LessEqual, operands),
            Relation::Greater => self.compare_by(branch::Greater, operands),
            Relation::GreaterEqual => self.compare_by(branch::GreaterEqual, operands),
            Relation::Equal if is_zero => self.compare_by(branch::Zero, operands),
            Relation::Equal if has_one_form => self.compare_by(branch::Same, operands),
            Relation::Equal => self.compare_by(branch::Equality::<true>, operands),
            Relation::NotEqual if is_zero => self.compare_by(branch::NotZero, operands),
            Relation::NotEqual if has_one_form => self.compare_by(branch::NotSame, operands),
            Relation::NotEqual => self.compare_by(branch::Equality::<false>, operands),
        }
    }

    fn compare_by(
        &mut self,
        _test: impl branch::Test,
        (question, a, b, answer): (Question, Reg, Operand, Answer),
    ) {
        let (to, may_be_overloaded) = (Ip::halt(), question.op.is_equality() && !question.is_plain);
        with_sources!(self, [register a, b], match answer {
            Answer::Store(dst) => {
                let quick = branch::Compare { _test, question, dst, a, b };
                let careful = CompareAny(branch::Compare { _test: branch::Equality, question, dst, a, b });
                if may_be_overloaded { self.emit_equality(quick, careful) } else { self.emit(quick) }
            }
            Answer::JumpWhen(when) => {
                let quick = branch::Branch { to, _test, question, when, a, b };
                let careful = BranchAny(branch::Branch { to, _test: branch::Equality, question, when, a, b });
                if may_be_overloaded { self.emit_equality(quick, careful) } else { self.emit(quick) }
            }
        });
    }
}

/// What becomes of a comparison's result.
#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Store(Reg),
    JumpWhen(bool),
}
