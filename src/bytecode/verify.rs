//! The checks that let the VM run without any of its own.
//!
//! In a [`Verified`] program every register, constant, name, capture, function, import and jump
//! target is in range, no function runs off its end, and a method's register 0 is never written,
//! nor is a method ever made into a plain closure. A hook takes as many arguments as it is given,
//! and a generator function pauses no generator but its own. No register is read while it has no
//! value (see [`dataflow`]). The VM still checks the types of values.

use std::ops::Deref;

use super::{
    Capture, Constant, Duty, Field, Function, FunctionKind, Handler, HandlerKind, Instr, Label,
    Liveness, Loop, Operand, Program, Reg, Window, dataflow,
};

pub(crate) struct Verified(Program);

impl Verified {
    /// Fails with where the fault is, which only a bug in lowering or in a pass can cause.
    pub fn new(mut program: Program) -> Result<Verified, String> {
        program.verify().map(|()| Verified(program))
    }
}

impl Program {
    /// Gives each function its liveness, which the checks work out on the way.
    pub fn verify(&mut self) -> Result<(), String> {
        let is_text = |constant: &Constant| match constant {
            Constant::String(name) => (name.0 as usize) < self.names.len(),
            _ => true,
        };
        let starts_bare = |main: &Function| {
            main.kind == FunctionKind::TopLevel && main.arity == 0 && main.captures.is_empty()
        };
        if !self.constants.iter().all(is_text) {
            return Err("a constant has no text".into());
        }
        if !self.functions.last().is_some_and(starts_bare) {
            return Err("the last function is not a top level".into());
        }
        for index in 0..self.functions.len() {
            let (function, inner) = (&self.functions[index], &self.functions[..index]);
            let checked = Check { program: self, function, inner }.function();
            self.functions[index].liveness =
                checked.map_err(|fault| format!("function {index}: {fault}"))?;
        }
        Ok(())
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
    /// The functions before it, which are all that it may make closures of.
    inner: &'a [Function],
}

impl Check<'_> {
    fn function(&self) -> Result<Option<Liveness>, String> {
        let Function { code, sites, handlers, arity, captures, .. } = self.function;
        if code.last().is_none_or(Instr::falls_through) {
            return Err("it runs off its end".into());
        }
        if sites.len() != code.len()
            || captures.len() > u16::MAX.into()
            || !self.fits(Reg::THIS, 1 + usize::from(*arity))
            || u16::from(self.function.defaults) + u16::from(self.function.has_rest)
                > (*arity).into()
            || !self.lands(self.function.entry)
            || !handlers.is_sorted_by_key(|handler| handler.end)
        {
            return Err("its tables do not match its code".into());
        }
        if let Some(handler) = handlers.iter().find(|handler| !self.handler(handler)) {
            return Err(format!("{handler:?} is out of range"));
        }
        if let Some((at, instr)) =
            (0..).zip(code).find(|&(at, it)| !self.instruction(it, Label(at)))
        {
            return Err(format!("instruction {at}, {instr:?}, is out of range"));
        }
        let liveness = Liveness::of(self.function, self.inner);
        liveness.iter().try_for_each(|liveness| dataflow::check(self.function, liveness))?;
        Ok(liveness)
    }

    fn handler(&self, handler: &Handler) -> bool {
        handler.start <= handler.end
            && handler.end.0 as usize <= self.function.code.len()
            && self.lands(handler.target)
            && self.writes(handler.register, 1)
            && !matches!(handler.kind, HandlerKind::Loop(state) if !self.field(Field::State(state)))
    }

    fn instruction(&self, instr: &Instr, at: Label) -> bool {
        let own = self.function.generator.filter(|&(_, from)| at >= from).map(|(own, _)| own);
        let mut is_sound = match *instr {
            Instr::Closure { function, .. } => self.encloses(function, FunctionKind::Function),
            Instr::Method { function, duty, .. } => self.serves(function, duty),
            Instr::Join { dst, items } => items.first >= dst,
            Instr::NewRecord { keys, items, .. } => (self.function.records.get(keys as usize))
                .is_some_and(|keys| keys.len() == usize::from(items.count)),
            Instr::DefineGlobal { .. } => self.function.kind == FunctionKind::TopLevel,
            // The register above it gets what the first `next` sends.
            Instr::Generate { generator } => {
                self.function.generator == Some((generator, Label(at.0 + 1)))
                    && self.fits(generator, 2)
            }
            Instr::Yield { dst, generator, .. } | Instr::YieldFrom { dst, generator, .. } => {
                own == Some(generator) && dst > generator
            }
            Instr::Finish { generator, .. } => own == Some(generator),
            Instr::Return { .. } => own.is_none(),
            _ => true,
        };
        instr.for_each_field(
            #[inline(always)]
            |field| is_sound &= self.field(field),
        );
        is_sound
            && own
                .is_none_or(|own| !instr.on_next().replaces(own) && !instr.on_jump().replaces(own))
    }

    fn serves(&self, function: u32, duty: Duty) -> bool {
        let (kind, arity) = match duty {
            Duty::Method => (FunctionKind::Method, None),
            Duty::Getter => (FunctionKind::Method, Some(0)),
            Duty::Setter => (FunctionKind::Method, Some(1)),
            Duty::Hook(hook) => (FunctionKind::Method, hook.arity()),
            Duty::Static => (FunctionKind::Static, None),
        };
        self.encloses(function, kind)
            && arity.is_none_or(|arity| arity == self.inner[function as usize].arity)
    }

    #[inline(always)]
    fn field(&self, field: Field) -> bool {
        match field {
            Field::Out(register) | Field::Top(register) | Field::NewGenerator(register) => {
                self.writes(register, 1)
            }
            Field::In(register) | Field::Any(Operand::Reg(register)) => self.fits(register, 1),
            Field::Any(Operand::Constant(at)) => (at as usize) < self.program.constants.len(),
            Field::Items(run) => self.fits(run.first, run.count.into()),
            Field::Unpacked(parts) => {
                self.writes(parts.first, parts.count.into()) && parts.rest < Some(parts.count)
            }
            Field::Cases(at) => self.function.switches.get(at as usize).is_some_and(|cases| {
                cases.iter().all(|&(key, to)| {
                    (key as usize) < self.program.constants.len() && self.lands(to)
                })
            }),
            Field::Keys(at) => self.function.records.get(at as usize).is_some_and(|keys| {
                keys.iter().all(|&key| (key as usize) < self.program.constants.len())
            }),
            Field::Frame(Window { start, arguments }) => {
                self.writes(start, Window::ARGUMENTS + usize::from(arguments))
            }
            Field::Bounds(Window { start, arguments }) => {
                self.writes(start, (Window::ARGUMENTS + usize::from(arguments)).max(Loop::ITEM + 1))
            }
            Field::NewLoop(Loop(first)) | Field::Turn(Loop(first)) | Field::State(Loop(first)) => {
                self.writes(first, Loop::ITEM + 1)
            }
            Field::Target(label) => self.lands(label),
            Field::Named(name) => (name.0 as usize) < self.program.names.len(),
            Field::Captured(at) => usize::from(at) < self.function.captures.len(),
            Field::Code(at) => (at as usize) < self.inner.len(),
            Field::Module(at) => (at as usize) < self.program.imports.len(),
            Field::Room(_)
            | Field::Operator(_)
            | Field::Test(_)
            | Field::When(_)
            | Field::Mirrored(_)
            | Field::Serving(_)
            | Field::Wanting(_) => true,
        }
    }

    /// Whether `inner` is a function of that kind whose captures this one can supply.
    fn encloses(&self, inner: u32, kind: FunctionKind) -> bool {
        let is_supplied = |capture: &Capture| match *capture {
            Capture::Register(register) => self.fits(register, 1),
            Capture::Capture(at) => self.field(Field::Captured(at)),
        };
        let inner = self.inner.get(inner as usize);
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
    use crate::bytecode::{Name, Parts, Run, Site};
    use crate::source::Source;

    const RETURN: Instr = Instr::Return { src: Operand::Constant(0) };

    fn is_accepted(code: &[Instr]) -> bool {
        verdict(code, &[]).is_ok()
    }

    fn verdict(code: &[Instr], handlers: &[Handler]) -> Result<(), String> {
        let sites = vec![Site::default(); code.len()];
        let main = Function {
            registers: 5,
            code: code.to_vec(),
            sites,
            handlers: handlers.to_vec(),
            ..Function::default()
        };
        let program = Program {
            source: Source::new("", ""),
            path: None,
            lineage: 0,
            serial: 0,
            names: Default::default(),
            constants: [Constant::Nil].into_iter().collect(),
            functions: vec![main],
            imports: Vec::new(),
            exports: Vec::new(),
        };
        Verified::new(program).map(drop)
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
            Instr::Switch { src: Reg(1), cases: 0 },
            Instr::NewRecord { dst: Reg(1), keys: 0, items: Run { first: Reg(2), count: 1 } },
            Instr::Unpack {
                parts: Parts { first: Reg(2), count: 4, rest: None, allows_more: false },
                src: Reg(1),
            },
            Instr::Unpack {
                parts: Parts { first: Reg(2), count: 2, rest: Some(2), allows_more: false },
                src: Reg(1),
            },
            Instr::Generate { generator: Reg(1) },
            Instr::Yield { dst: Reg(2), generator: Reg(1), src: nil },
            Instr::Finish { generator: Reg(1), src: nil },
        ] {
            let fault = verdict(&[bad, RETURN], &[]).unwrap_err();
            assert!(fault.contains("out of range"), "{bad:?}: {fault}");
        }
    }

    fn set(register: u16) -> Instr {
        Instr::Move { dst: Reg(register), src: Operand::Constant(0) }
    }

    fn print(register: u16) -> Instr {
        Instr::Print { src: Reg(register) }
    }

    #[test]
    fn refuses_a_read_that_some_path_reaches_with_no_write() {
        let skip = |to| Instr::JumpIf { when: true, src: Reg(1), to: Label(to) };
        assert!(is_accepted(&[set(1), skip(2), set(2), print(2), RETURN]));
        let fault = verdict(&[set(1), skip(3), set(2), print(2), RETURN], &[]).unwrap_err();
        assert!(fault.ends_with("r2 may be read before it is written"), "{fault}");
        // The only way to the read is a jump back.
        let [over, back] = [3, 1].map(|to| Instr::Jump { to: Label(to) });
        assert!(!is_accepted(&[over, print(2), RETURN, back]));
        assert!(!is_accepted(&[print(0), RETURN]));
    }

    #[test]
    fn refuses_a_read_of_what_a_call_has_taken() {
        let call = Instr::Call { window: Window { start: Reg(1), arguments: 0 }, callee: Reg(3) };
        assert!(is_accepted(&[set(3), call, print(1), RETURN]));
        let fault = verdict(&[set(3), call, print(3), RETURN], &[]).unwrap_err();
        assert!(fault.ends_with("r3 may be read after instruction 1 has taken it"), "{fault}");

        let (start, end, target) = (Label(1), Label(2), Label(3));
        let catch = [Handler { start, end, target, register: Reg(2), kind: HandlerKind::Catch }];
        assert!(verdict(&[set(3), call, RETURN, print(2), RETURN], &catch).is_ok());
        assert!(verdict(&[set(3), call, RETURN, print(3), RETURN], &catch).is_err());
    }
}
