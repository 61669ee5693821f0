//! The linker: bytecode to direct-threaded code.
//!
//! `table.rs` picks an op for each instruction by where its operands are, so that `Add r3, r1, 1`
//! becomes `Calculate<Add, Reg, Value>`. The linker writes the handler's address and then the op,
//! with its constants, the addresses of its globals and an empty inline cache in place.
//!
//! `fusion.rs` then makes superinstructions of neighbouring ops. The row that picks an op also says
//! whether it fuses. A debug build does not fuse, unless it has the `checked` feature.

mod evaluate;
pub(super) mod fusion;
mod import;
mod probe;
pub(super) mod rule;
mod select;
mod table;
mod traced;

use std::any::TypeId;
use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::Arc;

use crate::bytecode::{
    Change, Constant, Function, FunctionKind, Label, LastResult, Name, Reg, Verified,
};
use crate::heap::{NoRoom, Symbol, Value};
use crate::vm::Vm;
use crate::vm::ops::Pause;
use crate::vm::ops::dispatch::{Op, words};
use crate::vm::state::code::{Ip, Word};
use crate::vm::state::environment::Environment;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::{Namespace, Slot};
use crate::vm::state::object::Typed;
use crate::vm::state::unit::{Equality, Unit};

impl Vm {
    /// A function that runs the program's top level among the main globals.
    pub fn load(&mut self, program: &Arc<Verified>) -> Outcome<Value> {
        let mut namespace = std::mem::take(&mut self.globals.main);
        let linked = link(self, program, &mut namespace);
        self.globals.main = namespace;
        linked
    }

    /// The same, among the globals of an environment.
    pub fn load_in(
        &mut self,
        program: &Arc<Verified>,
        environment: Typed<Environment>,
    ) -> Outcome<Value> {
        link_in(self, program, &mut Namespace::default(), Some(environment))
    }
}

/// Gives a closure of the program's top level.
fn link(vm: &mut Vm, program: &Arc<Verified>, namespace: &mut Namespace) -> Outcome<Value> {
    link_in(vm, program, namespace, None)
}

/// With an environment, the globals are its own, and not those of the namespace.
fn link_in(
    vm: &mut Vm,
    program: &Arc<Verified>,
    namespace: &mut Namespace,
    environment: Option<Typed<Environment>>,
) -> Outcome<Value> {
    vm.may_import |= !program.imports.is_empty();
    let widest = program.functions.iter().map(|function| function.registers).max().unwrap_or(0);
    vm.allow_width(widest.into())?;
    let constants = program.constants.iter().map(|&constant| value_of(vm, program, constant));
    let constants = constants.collect::<Result<_, _>>()?;
    let instructions = program.functions.iter().map(|function| function.code.len()).sum();
    let pauses = vm.is_watched() || !probe::can_run_unpaused(vm);
    let mut linker = Linker {
        pauses,
        fuses: !pauses && !vm.is_plain,
        vm,
        program,
        namespace,
        environment,
        constants,
        symbols: vec![None; program.names.len()],
        slots: vec![None; program.names.len()],
        code: Vec::with_capacity(4 * instructions),
        offsets: Vec::with_capacity(instructions),
        parts: Vec::with_capacity(instructions),
        jumps: Vec::new(),
        equalities: Vec::new(),
        last: None,
        is_method: false,
    };
    let starts = program.functions.iter().map(|function| linker.function(function));
    let starts = starts.collect::<Outcome<_>>()?;

    let Linker { code, offsets, parts, jumps, equalities, mut constants, .. } = linker;
    constants.extend(environment.map(Value::from));
    u32::try_from(code.len()).map_err(|_| NoRoom::System)?;
    let code = code.into_boxed_slice();
    let unit = vm.heap.own(Unit {
        program: program.clone(),
        code,
        offsets,
        parts,
        on_rewrite: fusion::fuse_again,
        equalities: equalities.into(),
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
    let main = vm.heap.closure(head, |_, _| Value::NIL)?;
    vm.note_namespace(program, namespace);
    vm.sample_code_of(main);
    Ok(main.into())
}

fn value_of(vm: &mut Vm, program: &Verified, constant: Constant) -> Result<Value, NoRoom> {
    Ok(match constant {
        Constant::Nil => Value::NIL,
        Constant::Bool(truth) => Value::boolean(truth),
        Constant::Number(number) => Value::number(number),
        Constant::String(name) => {
            let text = Value::from(vm.heap.text(program.name(name))?);
            // The hash is computed now, so that two different constants can be told apart without
            // comparing their bytes.
            text.long_text_hash();
            text
        }
    })
}

struct Linker<'a> {
    vm: &'a mut Vm,
    program: &'a Verified,
    namespace: &'a mut Namespace,
    environment: Option<Typed<Environment>>,
    pauses: bool,
    fuses: bool,
    constants: Vec<Value>,
    /// The symbol and the global's slot for each name, filled in when first needed.
    symbols: Vec<Option<Symbol>>,
    slots: Vec<Option<Slot>>,
    code: Vec<Cell<Word>>,
    offsets: Vec<u32>,
    parts: Vec<Cell<u8>>,
    /// The words that must get the address of an instruction, and its index in `offsets`.
    jumps: Vec<(usize, usize)>,
    equalities: Vec<Equality>,
    /// The register that [`Last`] is a copy of, however this point is reached.
    last: Option<Reg>,
    is_method: bool,
}

/// The register that was written last on every path to an instruction, if all paths so far agree.
#[derive(Clone, Copy)]
enum Arrivals {
    None,
    With(Option<Reg>),
}

impl Arrivals {
    fn add(&mut self, last: Option<Reg>) {
        *self = Arrivals::With(match *self {
            Arrivals::None => last,
            Arrivals::With(other) => last.filter(|_| last == other),
        });
    }
}

fn last_after(change: Change, before: Option<Reg>) -> Option<Reg> {
    match change.last {
        LastResult::Unchanged => before,
        LastResult::Written => Some(Reg(change.written.start as u16)),
        LastResult::Unknown => None,
    }
}

impl Linker<'_> {
    /// Gives the index of its first instruction in `offsets`.
    fn function(&mut self, function: &Function) -> Outcome<u32> {
        let start = self.offsets.len();
        let mut arrivals = vec![Arrivals::None; function.code.len()];
        let handlers = function.handlers.iter().map(|handler| handler.target);
        for label in function.backward_targets().chain(handlers).chain([Label(0), function.entry]) {
            arrivals[label.0 as usize] = Arrivals::With(None);
        }
        self.is_method = function.kind == FunctionKind::Method && !self.vm.is_plain;
        for (at, &instr) in function.code.iter().enumerate() {
            self.last = match arrivals[at] {
                Arrivals::With(last) if !self.vm.is_plain => last,
                _ => None,
            };
            self.offsets.push(self.code.len() as u32);
            if self.pauses {
                if self.vm.trace.is_some() { self.emit(traced::Traced) } else { self.emit(Pause) }
            }
            if let Some(label) = instr.target() {
                self.jumps.push((self.code.len() + 1, start + label.0 as usize));
            }
            self.instruction(instr, function)?;
            function.targets(instr).for_each(|label| {
                arrivals[label.0 as usize].add(last_after(instr.on_jump(), self.last))
            });
            if instr.falls_through() {
                arrivals[at + 1].add(last_after(instr.on_next(), self.last));
            }
        }
        Ok(start as u32)
    }

    fn emit<O: Op>(&mut self, op: O) {
        // SAFETY: the room has just been made.
        unsafe { self.make_room(words::<O>(), table::part_of(TypeId::of::<O>())).write(op) };
    }

    #[inline(never)]
    fn make_room(&mut self, words: usize, part: u8) -> Ip {
        let at = self.code.len();
        self.code.resize_with(at + words, || Cell::new(Word::uninit()));
        if self.fuses {
            self.parts.push(part.into());
        }
        Ip(NonNull::from(&mut self.code[at..]).cast())
    }

    /// Emits `quick` for as long as no class has an `operator ==`, and `careful` from then on.
    /// The two have one layout.
    fn emit_equality<Quick: Op, Careful: Op>(
        &mut self,
        is_mirrored: bool,
        quick: Quick,
        careful: Careful,
    ) {
        const { assert!(size_of::<Quick>() == size_of::<Careful>()) };
        if self.vm.has_bigints || self.vm.is_plain || self.vm.overloads_equality && !is_mirrored {
            return self.emit(careful);
        }
        let (position, offset) = (self.offsets.len() as u32 - 1, self.code.len() as u32);
        self.equalities.push(Equality {
            position,
            offset,
            is_mirrored,
            make_careful: Ip::retype::<Careful>,
        });
        self.emit(quick);
    }

    fn symbol(&mut self, name: Name) -> Symbol {
        *self.symbols[name.0 as usize]
            .get_or_insert_with(|| self.vm.heap.intern(self.program.name(name)))
    }

    fn slot(&mut self, name: Name) -> Outcome<Slot> {
        if let Some(slot) = self.slots[name.0 as usize] {
            return Ok(slot);
        }
        let slot = match self.environment {
            Some(own) => {
                let symbol = self.vm.heap.intern(self.program.name(name));
                own.slot(self.vm, symbol)?
            }
            None => self.vm.slot_in(self.namespace, self.program.name(name))?,
        };
        Ok(*self.slots[name.0 as usize].insert(slot))
    }
}
