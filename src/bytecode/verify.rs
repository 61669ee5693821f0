//! The checks that let the VM run without any of its own.
//!
//! In a [`Verified`] program every register, constant, name, capture, function, import and jump
//! target is in range, no function runs off its end, and a method's register 0 is never written,
//! nor is a method ever made into a plain closure. The VM still checks the types of values.

use std::ops::Deref;

use super::{
    Capture, Constant, Field, Function, FunctionKind, Instr, Label, Loop, Operand, Program, Reg,
    Window,
};

pub(crate) struct Verified(Program);

impl Verified {
    /// Fails with where the fault is, which only a bug in lowering can cause.
    pub fn new(program: Program) -> Result<Verified, String> {
        let is_text = |constant: &Constant| match constant {
            Constant::String(name) => (name.0 as usize) < program.names.len(),
            _ => true,
        };
        let starts_bare = |main: &Function| {
            main.kind == FunctionKind::TopLevel && main.arity == 0 && main.captures.is_empty()
        };
        if !program.constants.iter().all(is_text) {
            return Err("a constant has no text".into());
        }
        if !program.functions.last().is_some_and(starts_bare) {
            return Err("the last function is not a top level".into());
        }
        for (index, function) in program.functions.iter().enumerate() {
            Check { program: &program, function }
                .function()
                .map_err(|fault| format!("function {index}: {fault}"))?;
        }
        Ok(Verified(program))
    }
}

impl Deref for Verified {
    type Target = Program;

    fn deref(&self) -> &Program {
        &self.0
    }
}

struct Check<'a> {
    program: &'a Program,
    function: &'a Function,
}

impl Check<'_> {
    fn function(&self) -> Result<(), String> {
        let Function { code, sites, handlers, arity, captures, .. } = self.function;
        if code.last().is_none_or(Instr::falls_through) {
            return Err("it runs off its end".into());
        }
        if sites.len() != code.len()
            || captures.len() > u16::MAX.into()
            || !self.fits(Reg::THIS, 1 + usize::from(*arity))
        {
            return Err("its tables do not match its code".into());
        }
        if let Some(handler) =
            handlers.iter().find(|h| !self.lands(h.target) || !self.writes(h.register, 1))
        {
            return Err(format!("{handler:?} is out of range"));
        }
        match code.iter().position(|instr| !self.instruction(instr)) {
            Some(at) => Err(format!("instruction {at}, {:?}, is out of range", code[at])),
            None => Ok(()),
        }
    }

    fn instruction(&self, instr: &Instr) -> bool {
        let mut is_sound = match *instr {
            Instr::Closure { function, .. } => self.encloses(function, FunctionKind::Function),
            Instr::Method { function, .. } => self.encloses(function, FunctionKind::Method),
            Instr::ForRange { window, .. } => self.writes(window.start, Loop::ITEM + 1),
            _ => true,
        };
        instr.for_each_field(|field| is_sound &= self.field(field));
        is_sound
    }

    #[inline(always)]
    fn field(&self, field: Field) -> bool {
        match field {
            Field::Out(register) => self.writes(register, 1),
            Field::In(register) | Field::Any(Operand::Reg(register)) => self.fits(register, 1),
            Field::Any(Operand::Constant(at)) => (at as usize) < self.program.constants.len(),
            Field::Items(run) => self.fits(run.first, run.count.into()),
            Field::Frame(Window { start, arguments }) => {
                self.writes(start, Window::ARGUMENTS + usize::from(arguments))
            }
            Field::State(Loop(first)) => self.writes(first, Loop::ITEM + 1),
            Field::Target(label) => self.lands(label),
            Field::Named(name) => (name.0 as usize) < self.program.names.len(),
            Field::Captured(at) => usize::from(at) < self.function.captures.len(),
            Field::Code(at) => (at as usize) < self.program.functions.len(),
            Field::Module(at) => (at as usize) < self.program.imports.len(),
            Field::Room(_) | Field::Operator(_) | Field::Test(_) | Field::When(_) => true,
        }
    }

    /// Whether `inner` is a function of that kind whose captures this one can supply.
    fn encloses(&self, inner: u32, kind: FunctionKind) -> bool {
        let is_supplied = |capture: &Capture| match *capture {
            Capture::Register(register) => self.fits(register, 1),
            Capture::Capture(at) => self.field(Field::Captured(at)),
        };
        let inner = self.program.functions.get(inner as usize);
        inner.is_some_and(|inner| inner.kind == kind && inner.captures.iter().all(is_supplied))
    }

    fn fits(&self, first: Reg, count: usize) -> bool {
        first.index() + count <= self.function.registers.into()
    }

    fn writes(&self, first: Reg, count: usize) -> bool {
        first != Reg::THIS && self.fits(first, count)
    }

    fn lands(&self, label: Label) -> bool {
        (label.0 as usize) < self.function.code.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bytecode::{Name, Site};
    use crate::source::Source;

    const RETURN: Instr = Instr::Return { src: Operand::Reg(Reg(1)) };

    fn is_accepted(code: &[Instr]) -> bool {
        let sites = vec![Site::default(); code.len()];
        let main = Function { registers: 5, code: code.to_vec(), sites, ..Function::default() };
        let program = Program {
            source: Source::new("", ""),
            path: None,
            names: Default::default(),
            constants: vec![Constant::Nil],
            functions: vec![main],
            imports: Vec::new(),
            exports: Vec::new(),
            locals: Vec::new(),
        };
        Verified::new(program).is_ok()
    }

    #[test]
    fn accepts_code_that_stays_in_range() {
        let window = Window { start: Reg(1), arguments: 0 };
        let load = Instr::Move { dst: Reg(4), src: Operand::Constant(0) };
        assert!(is_accepted(&[load, Instr::Call { window, callee: Reg(4) }, RETURN]));
    }

    #[test]
    fn refuses_each_way_out_of_range() {
        let nil = Operand::Constant(0);
        assert!(!is_accepted(&[Instr::Move { dst: Reg(1), src: nil }]));
        for bad in [
            Instr::Move { dst: Reg(5), src: nil },
            Instr::Move { dst: Reg::THIS, src: nil },
            Instr::Move { dst: Reg(1), src: Operand::Constant(1) },
            Instr::Jump { to: Label(2) },
            Instr::GetGlobal { dst: Reg(1), name: Name(0) },
            Instr::GetCapture { dst: Reg(1), capture: 0 },
            Instr::Call { window: Window { start: Reg(1), arguments: 1 }, callee: Reg(1) },
            Instr::ForStart { state: Loop(Reg(1)) },
            Instr::Closure { dst: Reg(1), function: 0 },
            Instr::Import { dst: Reg(1), module: 0 },
        ] {
            assert!(!is_accepted(&[bad, RETURN]), "{bad:?}");
        }
    }
}
