//! Constant and copy propagation. An instruction reads a constant, or the register that a value
//! came from, in place of a copy, and is [folded](super::fold) if it then has only constants.
//! Constants are also followed into closures, and through globals that never change.

use foldhash::HashMap;

use super::fold::fold;
use super::forward::{self, Facts, Rewriter};
use super::globals::{Globals, Setting};
use crate::bytecode::{Capture, Constants, FieldMut, Function, Instr, Name, Operand, Program, Reg};

/// A register has the value of a constant, or of a lower register.
type Fact = (Reg, Operand);

/// The constants that reach a function from outside it, as indexes into the program's.
#[derive(Default)]
struct Outside {
    globals: HashMap<Name, u32>,
    /// By function and capture.
    captures: HashMap<(usize, u16), u32>,
}

struct Propagation<'a> {
    /// The functions before this one in the program. The slice's length is therefore this
    /// function's index.
    inner: &'a [Function],
    constants: &'a mut Constants,
    globals: &'a Globals,
    outside: &'a mut Outside,
}

pub(super) fn run(program: &mut Program, setting: Setting) {
    let (globals, outside) = (&Globals::of(program, setting), &mut Outside::default());
    program.for_each_function(|function, inner, tables| {
        forward::rewrite(
            function,
            &mut Propagation { inner, constants: tables.constants, globals, outside },
        );
    });
}

impl Rewriter<Fact> for Propagation<'_> {
    fn rewrite(&mut self, copies: &[Fact], at: usize, mut instr: Instr, is_final: bool) -> Instr {
        let source = |register| copies.iter().find(|it| it.0 == register).map(|it| it.1);
        let known =
            |register| if let Operand::Constant(it) = source(register)? { Some(it) } else { None };
        if !copies.is_empty() {
            instr.for_each_field_mut(|field| match field {
                FieldMut::In(src) if let Some(Operand::Reg(original)) = source(*src) => {
                    *src = original
                }
                FieldMut::Any(src) if let Operand::Reg(register) = *src => {
                    *src = source(register).unwrap_or(*src)
                }
                _ => {}
            });
        }
        if is_final {
            self.pass_on(instr, known);
        }
        let folded = fold(instr, at, self.constants, known);
        folded
            .or_else(|| self.load_of_constant(instr, at))
            .or_else(|| mirrored(instr, known))
            .unwrap_or(instr)
    }

    fn step(&self, copies: &mut Facts<Fact>, instr: Instr, has_jumped: bool) {
        if !copies.is_empty() {
            let change = if has_jumped { instr.on_jump() } else { instr.on_next() };
            copies.retain(|&mut (copy, source)| {
                !change.replaces(copy) && !matches!(source, Operand::Reg(it) if change.replaces(it))
            });
        }
        // Only copies of lower registers are followed. A higher one is a temporary, and using it
        // would keep it live for longer.
        match instr {
            Instr::Move { dst, src: Operand::Reg(src) } if src >= dst => {}
            Instr::Move { dst, src } => copies.push((dst, src)),
            _ => {}
        }
    }
}

impl Propagation<'_> {
    /// Notes the constants that an instruction puts in a global or a closure.
    fn pass_on(&mut self, instr: Instr, known: impl Fn(Reg) -> Option<u32>) {
        if let Instr::DefineGlobal { name, src: Operand::Constant(constant) } = instr
            && self.globals.is_settled(name)
        {
            self.outside.globals.insert(name, constant);
        }
        let Some(function) = instr.function() else { return };
        for (index, &capture) in (0..).zip(&self.inner[function].captures) {
            let constant = match capture {
                Capture::Register(register) => {
                    known(register).filter(|_| !instr.on_next().replaces(register))
                }
                Capture::Capture(own) => {
                    self.outside.captures.get(&(self.inner.len(), own)).copied()
                }
            };
            self.outside.captures.extend(constant.map(|constant| ((function, index), constant)));
        }
    }

    fn load_of_constant(&self, instr: Instr, at: usize) -> Option<Instr> {
        let (dst, constant) = match instr {
            Instr::GetGlobal { dst, name }
                if self.globals.is_defined(name, self.inner.len(), at) =>
            {
                (dst, self.outside.globals.get(&name)?)
            }
            Instr::GetCapture { dst, capture } => {
                (dst, self.outside.captures.get(&(self.inner.len(), capture))?)
            }
            _ => return None,
        };
        Some(Instr::Move { dst, src: Operand::Constant(*constant) })
    }
}

/// Turns a comparison round if its constant is on the left, where only a register can be.
fn mirrored(mut instr: Instr, known: impl Fn(Reg) -> Option<u32>) -> Option<Instr> {
    let (Instr::Compare { op, is_mirrored, a, b, .. }
    | Instr::Branch { op, is_mirrored, a, b, .. }) = &mut instr
    else {
        return None;
    };
    let Operand::Reg(right) = *b else { return None };
    (*op, *is_mirrored, *a, *b) = (op.mirrored(), true, right, Operand::Constant(known(*a)?));
    Some(instr)
}
