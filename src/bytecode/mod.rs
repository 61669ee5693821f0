//! Register bytecode: what lowering makes and the VM runs.
//!
//! clox's instructions push and pop a stack. These are three-address code: `Add r3, r1, 1` names
//! its result and its operands, so reading a local takes no instruction. Bytecode belongs to no
//! engine and holds no heap value, so one compiled file can run anywhere, any number of times.
//!
//! # Instructions
//!
//! `instr.rs` declares each instruction once:
//!
//! ```text
//! /// Puts true in `dst` if `item` is in `container`, and false if not.
//! Contains { dst: Out, item: Any, container: In } is Open,
//! ```
//!
//! Each field has a *role*, and `role.rs` says which registers a role reads and writes. The
//! *nature* after `is` says what else may happen: nothing (`Pure`), a store, jump or failure
//! (`Quiet`), any Lox code (`Open`), or no next instruction (`Final`). Liveness analysis, the
//! verifier, the optimiser, the linker and the disassembler know an instruction only by these.
//!
//! # The verifier
//!
//! The VM runs only what the verifier has accepted, which is why it needs no bounds checks. Every
//! index must be in range, and liveness must show that no register is read before it is written, or
//! after a call has overwritten it. A function whose liveness would take over 32 MiB or 64 sweeps
//! is checked for ranges only.
//!
//! # Frames
//!
//! A function's register 0 is `this` (in a plain function it is unused), and its parameters
//! follow. A caller builds a [`Window`] at the top of its own registers, and the callee's frame
//! starts inside it, so arguments are never copied.
//!
//! # Limits
//!
//! A function has at most [`MAX_REGISTERS`] registers and as many captures, and a call with a
//! spread as many arguments. Constants, names,
//! functions and jump targets are 32-bit indexes, which a source of at most 1 GiB cannot exhaust.

mod dataflow;
mod debug;
mod disassemble;
mod edit;
mod hook;
mod instr;
mod liveness;
mod number;
mod operand;
#[cfg(feature = "cli")]
pub(crate) mod reference;
mod role;
mod sentence;
mod verify;

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::source::{Source, Span};
pub(crate) use debug::{DebugInfo, NamedRegister};
pub(crate) use edit::Replacement;
pub(crate) use hook::Hook;
pub(crate) use instr::{Instr, Nature};
pub(crate) use liveness::{Liveness, Nesting};
pub(crate) use number::{Arithmetic, Inexact, ROUNDER, Relation, whole, write_number};
pub(crate) use operand::{Duty, Label, Loop, Name, Operand, Parts, Reg, Run, Wanted, Window};
pub(crate) use role::{Change, Field, FieldMut, LastResult};
pub(crate) use sentence::notation;
pub(crate) use verify::Verified;

pub(crate) const MAX_REGISTERS: usize = 65_000;

/// One compiled file.
pub(crate) struct Program {
    pub source: Source,
    /// The real file, if it is a module.
    pub path: Option<PathBuf>,
    /// A hash of the paths of all that it imports, at any depth. Two links to one file are two
    /// modules if this differs.
    pub lineage: u64,
    /// Higher for a program that was compiled later.
    pub serial: u64,
    /// The text of every [`Name`].
    pub names: Names,
    pub constants: Constants,
    /// Inner functions come before outer ones, so the file's top level is last.
    pub functions: Vec<Function>,
    pub imports: Vec<Arc<Verified>>,
    /// The globals that the file declares.
    pub exports: Vec<Name>,
}

pub(crate) type Names = IndexSet<Box<str>, foldhash::fast::RandomState>;
pub(crate) type Constants = IndexSet<Constant, foldhash::fast::RandomState>;

/// `==` on this type compares bits, so 0 and -0 are two constants.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Constant {
    Nil,
    Bool(bool),
    Number(f64),
    String(Name),
}

#[derive(Default)]
pub(crate) struct Function {
    pub name: Option<Name>,
    pub kind: FunctionKind,
    /// How many parameters it has, of every sort.
    pub arity: u8,
    /// How many of them have defaults. A call that leaves any out starts at the first instruction.
    pub defaults: u8,
    /// Whether the last one takes the remaining arguments, as a list.
    pub has_rest: bool,
    /// Where a call that gives every argument starts.
    pub entry: Label,
    /// In a generator function: the register that holds the generator, and from where on.
    pub generator: Option<(Reg, Label)>,
    pub registers: u16,
    /// The name and the parameters, in the source.
    pub signature: Span,
    /// Where the enclosing function has each value that a closure of this one keeps.
    pub captures: Vec<Capture>,
    pub code: Vec<Instr>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    /// In the order of their ends, and so inner ones first.
    pub handlers: Vec<Handler>,
    /// The cases of each `Switch`: an index into the constants, and where to go.
    pub switches: Vec<Vec<(u32, Label)>>,
    /// The keys of each `NewRecord`, as indexes into the constants.
    pub records: Vec<Vec<u32>>,
    pub debug: Option<Box<DebugInfo>>,
    /// The verifier leaves it here, for the collector.
    pub liveness: Option<Liveness>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FunctionKind {
    #[default]
    TopLevel,
    Function,
    /// Its register 0 always holds an instance.
    Method,
    /// A static method, whose register 0 holds a class.
    Static,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Capture {
    Register(Reg),
    Capture(u16),
}

/// Where an instruction's errors point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Site {
    /// The operator, the name, or a call from its callee's last name on.
    pub span: Span,
    /// The first operand: the object of a property, the callee of a call.
    pub left: Span,
    /// The second operand: an index, the name of a method.
    pub right: Span,
}

/// Where to go when something is thrown in `start..end`. Entering a `try` takes no instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Handler {
    pub start: Label,
    pub end: Label,
    pub target: Label,
    /// Receives the thrown value, or for a `finally` the whole error, to be thrown again.
    pub register: Reg,
    pub kind: HandlerKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HandlerKind {
    Catch,
    Finally,
    /// A `finally` that counts only if this loop goes over a generator, which it closes.
    Loop(Loop),
}

impl Function {
    /// How many arguments a call may have.
    pub fn arguments(&self) -> RangeInclusive<usize> {
        let named = usize::from(self.arity - u8::from(self.has_rest));
        named - usize::from(self.defaults)..=if self.has_rest { usize::MAX } else { named }
    }

    /// Every place that `instr` may jump to.
    #[inline(always)]
    pub fn targets(&self, instr: Instr) -> impl Iterator<Item = Label> {
        let cases = match instr {
            Instr::Switch { cases, .. } => &self.switches[cases as usize][..],
            _ => &[],
        };
        instr.target().into_iter().chain(cases.iter().map(|&(_, label)| label))
    }

    /// Every label in its instructions and switches.
    pub fn jumps_mut(&mut self) -> impl Iterator<Item = &mut Label> {
        let cases = self.switches.iter_mut().flatten().map(|(_, label)| label);
        self.code.iter_mut().filter_map(Instr::target_mut).chain(cases)
    }

    /// The targets of the jumps that do not go forward.
    pub fn backward_targets(&self) -> impl Iterator<Item = Label> {
        let placed = (0..).map(Label).zip(&self.code);
        placed.flat_map(|(at, &instr)| self.targets(instr).filter(move |&target| target <= at))
    }
}

impl Instr {
    /// The registers that it copies into a new closure. `inner` has that closure's function.
    pub fn captured_registers(self, inner: &[Function]) -> impl Iterator<Item = Reg> {
        let captures = self.function().map_or(&[][..], |index| &inner[index].captures);
        captures.iter().filter_map(move |&capture| match (capture, self) {
            // A closure that captures its own destination gets itself.
            (Capture::Register(register), Instr::Closure { dst, .. }) if dst == register => None,
            (Capture::Register(register), _) => Some(register),
            (Capture::Capture(_), _) => None,
        })
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Constant) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}

impl Constant {
    fn bits(self) -> (u8, u64) {
        match self {
            Constant::Nil => (0, 0),
            Constant::Bool(truth) => (1, truth.into()),
            Constant::Number(number) => (2, number.to_bits()),
            Constant::String(name) => (3, name.0.into()),
        }
    }

    pub fn is_truthy(self) -> bool {
        !matches!(self, Constant::Nil | Constant::Bool(false))
    }
}

impl Site {
    pub fn at(span: Span) -> Site {
        Site { span, left: span, right: span }
    }
}

impl Program {
    pub fn name(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    /// What a stack trace calls `function`. The top level has no name.
    pub fn function_name(&self, function: &Function) -> Option<&str> {
        match (function.name, function.kind) {
            (Some(name), _) => Some(self.name(name)),
            (None, FunctionKind::TopLevel) => None,
            (None, _) => Some("anonymous"),
        }
    }
}
