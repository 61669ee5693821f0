//! The general case of a call: any callee, and any number of arguments.

use crate::bytecode::{Function, Hook, Instr, Label, Operand, Reg, Window};
use crate::heap::{Blueprint, Class, Closure, Ingredient, List, Owned, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::host::{Host, HostClass, Purpose};
use crate::vm::state::native::Native;
use crate::vm::state::object::Typed;
use crate::vm::state::unit::Code;

/// How a call's arguments become a function's parameters, when they are not one for one.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Fitting {
    entry: Ip,
    /// How many parameters come before the one that takes the rest, if there is one.
    named: u16,
    has_rest: bool,
}

impl Fitting {
    #[inline(always)]
    pub fn of(closure: Closure, arguments: u16) -> Option<Fitting> {
        let code = Code::of(closure);
        let &Function { arity, defaults, has_rest, .. } = code.function();
        let named = u16::from(arity) - u16::from(has_rest);
        let entry = match arguments < named {
            true if arguments + u16::from(defaults) >= named => {
                code.unit.address(code.index, Label(0))
            }
            false if arguments == named || has_rest => Ip::entry_of(closure.head()),
            _ => return None,
        };
        Some(Fitting { entry, named, has_rest })
    }

    /// Completes the parameters of the frame that has just been pushed.
    #[inline(always)]
    fn fill(self, cpu: &Cpu, arguments: u16, rest: Option<List>) -> Flow {
        (arguments..self.named).for_each(|index| cpu.set_above(Reg(index), 1, Value::ABSENT));
        if let Some(rest) = rest {
            cpu.set_above(Reg(self.named), 1, rest.into());
        }
        Flow::Jump(self.entry)
    }
}

impl Cpu {
    /// [`Cpu::enter`], also for a function with defaults or a rest parameter.
    #[inline(always)]
    pub fn enter_flexibly(&mut self, vm: &mut Vm, window: Window, callee: Closure) -> Option<Flow> {
        let fitting = Fitting::of(callee, window.arguments)?;
        let others = self.arguments(window).get(fitting.named.into()..).unwrap_or_default();
        let rest = match fitting.has_rest {
            true => Some(vm.heap.quick_list(others)?),
            false => None,
        };
        self.push_frame(&mut vm.stack, window, callee.into())?;
        Some(fitting.fill(self, window.arguments, rest))
    }
}

impl Vm {
    #[inline]
    pub(in crate::vm) fn push_frame(&mut self, window: Window, closure: Value) -> Outcome<()> {
        while self.cpu.push_frame(&mut self.stack, window, closure).is_none() {
            self.make_room(window)?;
        }
        Ok(())
    }

    /// Enters `callee` if it is Lox, and otherwise runs it and stores its result.
    #[inline]
    pub(in crate::vm) fn call_value(&mut self, window: Window, callee: Value) -> Outcome<()> {
        if let Some(closure) = callee.as_closure() {
            self.call_closure(window, closure)
        } else if let Some(native) = callee.as_native() {
            self.call_native(window, native, Value::NIL)
        } else {
            self.call_other(window, callee)
        }
    }

    /// Whether `callee` accepts a call with no arguments, as far as can be told without calling it.
    pub fn takes_no_arguments(&self, callee: Value) -> bool {
        let callee = callee.as_bound().map_or(callee, |bound| bound.method());
        let closure = callee.as_closure().or_else(|| callee.as_owned::<Class>()?.hook(Hook::Init));
        closure.is_none_or(|closure| Fitting::of(closure, 0).is_some())
            && callee.as_native().is_none_or(|native| native.arity().contains(&0))
    }

    fn call_other(&mut self, window: Window, callee: Value) -> Outcome<()> {
        if let Some(class) = callee.as_owned() {
            self.construct(window, class)
        } else if let Some(host) = callee.downcast() {
            // The function is kept in the window as a root, since it may replace the global that
            // held it.
            self.cpu.set_receiver(window, host);
            self.call_host(window, host, false)
        } else if let Some(class) = callee.downcast::<HostClass>() {
            let constructor = class.function(Purpose::Hook(Hook::Init));
            self.call_host(
                window,
                constructor.ok_or_else(|| self.no_constructor(class.name))?,
                false,
            )
        } else if let Some(bound) = callee.as_bound() {
            self.call_method(window, bound.method(), bound.receiver())
        } else {
            Err(self.not_callable(callee))
        }
    }

    pub(in crate::vm) fn call_method(
        &mut self,
        window: Window,
        method: Value,
        this: Value,
    ) -> Outcome<()> {
        self.cpu.set_receiver(window, this);
        match method.as_native() {
            Some(native) => self.call_native(window, native, this),
            None if let Some(host) = method.downcast() => self.call_host(window, host, true),
            None => self.call_value(window, method),
        }
    }

    #[inline]
    fn call_closure(&mut self, window: Window, closure: Closure) -> Outcome<()> {
        let Some(fitting) = Fitting::of(closure, window.arguments) else {
            let takes = Code::of(closure).function().arguments();
            return Err(self.wrong_count(takes, window.arguments, closure.into()));
        };
        let (cpu, extra) = (self.cpu, usize::from(fitting.named)..window.arguments.into());
        let gather = || self.heap.list_of(extra.map(|index| cpu.argument(window, index)));
        let rest = fitting.has_rest.then(gather).transpose()?;
        self.push_frame(window, closure.into())?;
        self.follow(fitting.fill(&self.cpu, window.arguments, rest));
        Ok(())
    }

    #[inline(always)]
    pub(in crate::vm) fn call_native(
        &mut self,
        window: Window,
        native: &'static Native,
        this: Value,
    ) -> Outcome<()> {
        self.note_native(native);
        // The shortcut is tried here too, so that a call counts the same work by whichever path it
        // is made.
        if let Some(shortcut) = native.shortcut.filter(|_| !self.is_plain) {
            if let Some(result) =
                (shortcut.attempt)(&mut self.heap, this, self.cpu.arguments(window))
            {
                self.cpu.put(window.start, result);
                return Ok(());
            } else if let Some(enter) = shortcut.enter.filter(|_| !self.is_watched())
                && enter(self, window, native, this)?
            {
                return Ok(());
            }
        }
        let count = usize::from(window.arguments);
        if !native.arity().contains(&count) {
            return Err(self.wrong_count(native.arity(), window.arguments, native.into()));
        }
        self.cpu.set_receiver(window, this);
        let result = self.releasing_roots(|vm| native.run(vm, this, window))?;
        self.cpu.put(window.start, result);
        Ok(())
    }

    /// A method's receiver is in the window already, just below the arguments.
    #[inline]
    pub(in crate::vm) fn call_host(
        &mut self,
        window: Window,
        host: Typed<Host>,
        is_method: bool,
    ) -> Outcome<()> {
        const USUAL: usize = 4;
        let (cpu, receivers) = (self.cpu, usize::from(is_method));
        let count = receivers + usize::from(window.arguments);
        let argument = |index| cpu.above(window.start, Window::ARGUMENTS - receivers + index);
        // Copies, since the stack may move.
        let result = if count <= USUAL {
            let padded = |index| if index < count { argument(index) } else { Value::NIL };
            self.run_host(host, receivers, &std::array::from_fn::<_, USUAL, _>(padded)[..count])?
        } else {
            self.run_host(host, receivers, &Vec::from_iter((0..count).map(argument)))?
        };
        self.cpu.put(window.start, result);
        Ok(())
    }

    fn construct(&mut self, window: Window, class: Owned<Class>) -> Outcome<()> {
        let blueprint = self.blueprint(class)?;
        let init = class.hook(Hook::Init);
        let arity = usize::from(blueprint.arity);
        let takes = init.map_or(arity..=arity, |init| Code::of(init).function().arguments());
        if !takes.contains(&window.arguments.into()) {
            return Err(self.wrong_count(takes, window.arguments, class.into()));
        }
        if self.stack.allows_call().is_none() && init.is_some() {
            self.make_room(window)?;
        }
        let instance = self.heap.instance(&blueprint, self.cpu.arguments(window))?;
        match blueprint.init {
            Some(init) => self.call_method(window, init.into(), instance.into())?,
            None => _ = self.cpu.put(window.start, instance),
        }
        Ok(())
    }

    pub(in crate::vm) fn blueprint(&mut self, class: Owned<Class>) -> Outcome<Blueprint> {
        if let Some(blueprint) = class.blueprint.get() {
            return Ok(blueprint);
        }
        let init = class.hook(Hook::Init);
        if init.is_none() && self.is_error_class(class) {
            let message =
                (self.heap.intern("message"), Ingredient { argument: 0, constant: Value::ABSENT });
            return Ok(class.draw_blueprint(&mut self.heap, (None, 1), Some(vec![message]))?);
        }
        let plain = init.map_or(Some(Vec::new()), |init| self.plain_initializer(init));
        let plain =
            plain.filter(|plain| plain.iter().all(|field| class.accessor(field.0).is_none()));
        let arity = init.map_or(0, |init| init.head().arity);
        Ok(class.draw_blueprint(&mut self.heap, (init, arity), plain)?)
    }

    fn may_skip_frames(&self) -> bool {
        !self.is_plain && !self.is_watched()
    }

    /// What an initialiser does, if it only sets distinct fields to its parameters and constants.
    /// Such a one cannot fail, so it needs no frame.
    fn plain_initializer(&mut self, init: Closure) -> Option<Vec<(Symbol, Ingredient)>> {
        let code = Code::of(init);
        let is_fixed = self.may_skip_frames() && !code.function().has_rest;
        let (last, body) = code.function().code.split_last().filter(|_| is_fixed)?;
        let mut fields: Vec<(Symbol, Ingredient)> = Vec::new();
        for &instr in body {
            let Instr::SetField { object: Reg::THIS, name, src } = instr else { return None };
            let name = self.heap.intern(code.unit.program.name(name));
            let (argument, constant) = match src {
                Operand::Constant(at) => (0, code.unit.held.borrow()[at as usize]),
                Operand::Reg(Reg(at)) => (u8::try_from(at.checked_sub(1)?).ok()?, Value::ABSENT),
            };
            let is_past_arguments = constant == Value::ABSENT && argument >= code.function().arity;
            if is_past_arguments || fields.len() > 255 || fields.iter().any(|field| field.0 == name)
            {
                return None;
            }
            fields.push((name, Ingredient { argument, constant }));
        }
        matches!(last, Instr::Return { src: Operand::Reg(Reg::THIS) }).then_some(fields)
    }

    /// The field that a method returns, if it does nothing else.
    pub(in crate::vm) fn getter_field(&self, method: Closure) -> Option<Symbol> {
        let code = Code::of(method);
        match code.function().code[..] {
            [Instr::GetField { dst, object: Reg::THIS, name }, Instr::Return { src }, ..]
                if src == dst.into() && self.may_skip_frames() =>
            {
                self.heap.find_symbol(code.unit.program.name(name))
            }
            _ => None,
        }
    }
}
