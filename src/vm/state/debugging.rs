//! Where a debugger gets its turns, and the variables that it can see.

use foldhash::HashMap;

use super::fault::{Cause, Fault, Limit};
use super::frames::Activation;
use super::globals::{Module, Namespace};
use super::unit::Code;
use crate::bytecode::{HandlerKind, Reg, Verified};
use crate::heap::{Class, Closure, Symbol, Value};
use crate::vm::Vm;

/// What the VM calls before each instruction and on each error. It may run Lox code itself, and is
/// not called for that code.
pub(crate) trait Debugger {
    fn before_instruction(&mut self, vm: &mut Vm);

    /// An error has been raised or a value thrown, and no frame has been left yet.
    fn on_fault(&mut self, vm: &mut Vm, fault: &Fault);
}

pub(in crate::vm) struct Debugging {
    /// `None` while the debugger itself is running.
    debugger: Option<Box<dyn Debugger>>,
    /// Each file's globals, by its program's serial.
    pub namespaces: HashMap<u64, Namespace>,
    /// The slots that stand for a frame's variables in code that the debugger evaluates.
    pub stand_ins: Namespace,
}

/// How far into calls a program is: the frames, and then the links of a chain of `yield*`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Depth {
    pub frames: usize,
    delegations: u32,
}

pub(crate) struct Variable {
    pub name: String,
    /// A cell that holds its value, or else the value.
    pub home: Value,
}

impl Variable {
    pub fn value(&self) -> Value {
        self.home.as_cell().map_or(self.home, |cell| cell.get())
    }
}

impl Activation<'_> {
    /// Those in scope, in the order of their declarations, but for any that another one hides.
    pub fn locals(&self) -> Vec<Variable> {
        let all = self.function().debug.iter().flat_map(|debug| &debug.locals);
        let mut by_name = indexmap::IndexMap::new();
        for local in all.filter(|local| local.scope.contains(&self.at)) {
            // Between the turns of a loop, its variable's register has other uses.
            let is_ready = |home: &Value| local.register == Reg::THIS || home.as_cell().is_some();
            by_name
                .extend(self.register(local.register).filter(is_ready).map(|it| (&local.name, it)));
        }
        by_name.into_iter().map(|(name, home)| Variable { name: name.to_string(), home }).collect()
    }

    pub fn captures(&self) -> Vec<Variable> {
        captures_of(self.closure)
    }

    pub fn callee(&self) -> Value {
        self.closure.into()
    }

    /// Whether a native or the host made the call, and not an instruction.
    pub fn has_rust_caller(&self) -> bool {
        self.is_called_by_rust
    }

    /// The call that a generator stands for. It has no registers while it runs, or once it is done.
    pub fn of_generator(value: Value) -> Option<Self> {
        value.as_generator().map(Activation::paused)
    }
}

fn captures_of(closure: Closure) -> Vec<Variable> {
    let code = Code::of(closure);
    let names = code.function().debug.iter().flat_map(|debug| &debug.captures);
    let variable = |(index, name): (u16, &Option<Box<str>>)| {
        // SAFETY: the index is below the number of captures.
        let home = unsafe { closure.capture(index.into()) };
        Some(Variable { name: name.as_deref()?.into(), home })
    };
    (0..closure.head().captures).zip(names).filter_map(variable).collect()
}

impl Vm {
    /// It is told of all code that is linked from now on.
    pub fn attach(&mut self, debugger: Box<dyn Debugger>) {
        let (namespaces, stand_ins) = Default::default();
        self.debugging =
            Some(Box::new(Debugging { debugger: Some(debugger), namespaces, stand_ins }));
    }

    /// Whether someone sees each instruction, so that none may be skipped.
    pub(in crate::vm) fn is_watched(&self) -> bool {
        self.trace.is_some() || self.debugging.is_some()
    }

    pub(in crate::vm) fn note_namespace(&mut self, program: &Verified, namespace: &Namespace) {
        if let Some(debugging) = self.debugging.as_mut().filter(|it| it.debugger.is_some()) {
            debugging.namespaces.insert(program.serial, namespace.clone());
        }
    }

    #[inline]
    pub(in crate::vm) fn tell_debugger(&mut self, tell: impl FnOnce(&mut dyn Debugger, &mut Vm)) {
        let Some(mut debugger) = self.debugging.as_mut().and_then(|it| it.debugger.take()) else {
            return;
        };
        tell(&mut *debugger, self);
        if let Some(debugging) = &mut self.debugging {
            debugging.debugger = Some(debugger);
        }
    }

    pub(in crate::vm) fn tell_debugger_of(&mut self, fault: &Fault) {
        self.tell_debugger(|debugger, vm| {
            let is_error = match fault.cause() {
                Cause::Thrown(_) => !fault.is_closing(),
                Cause::Error(_) | Cause::Limit(Limit::Depth(_) | Limit::Memory) => true,
                _ => false,
            };
            // A fault that has a trace is already unwinding, and the debugger has seen it.
            if is_error && fault.0.trace.is_empty() {
                let _held = fault.held().map(|value| vm.pin(value));
                debugger.on_fault(vm, fault);
            }
        });
    }

    /// Whether a `catch` is around any of the calls under way, and can take this.
    pub fn will_catch(&self, fault: &Fault) -> bool {
        let catches = |call: Activation| {
            let mut around = call.function().handlers.iter();
            around.any(|it| it.kind == HandlerKind::Catch && (it.start..it.end).contains(&call.at))
        };
        !matches!(fault.cause(), Cause::Limit(_)) && self.activations().any(catches)
    }

    pub fn depth(&self, running: &Activation) -> Depth {
        let delegations = running.generator().map_or(0, |generator| generator.depth.get());
        Depth { frames: self.stack.frames(self.limits.depth), delegations }
    }

    /// What a file has declared and defined, by name.
    pub fn globals_of(&self, program: &Verified) -> Vec<Variable> {
        let namespace = self.debugging.as_ref().and_then(|it| it.namespaces.get(&program.serial));
        self.sorted(program.exports.iter().filter_map(|&name| {
            let symbol = self.heap.find_symbol(program.name(name))?;
            Some((symbol, namespace?.get(&symbol)?.get()?))
        }))
    }

    /// The value of every global that a file uses, even one of the library's that it has assigned.
    pub fn values_of_globals(&self, program: &Verified) -> impl Iterator<Item = Value> {
        let namespace = self.debugging.as_ref().and_then(|it| it.namespaces.get(&program.serial));
        namespace.into_iter().flat_map(|namespace| namespace.values().filter_map(|slot| slot.get()))
    }

    /// The fields, statics, members, captures or locals that a value has. No Lox code runs.
    pub fn named_parts(&self, value: Value) -> Vec<Variable> {
        if let Some(instance) = value.as_instance() {
            instance.fields().into_iter().map(|field| self.variable(field)).collect()
        } else if let Some(class) = value.as_owned::<Class>() {
            let statics = class.static_names();
            self.sorted(statics.filter_map(|name| Some((name, class.find_static(name)?.get()))))
        } else if let Some(module) = value.downcast::<Module>() {
            let members = module.members.borrow();
            self.sorted(members.iter().filter_map(|(&name, slot)| Some((name, slot.get()?))))
        } else if let Some(bound) = value.as_bound() {
            vec![Variable { name: "this".into(), home: bound.receiver() }]
        } else if let Some(call) = Activation::of_generator(value) {
            call.locals()
        } else {
            value.as_closure().map(captures_of).unwrap_or_default()
        }
    }

    /// How many items a list, a tuple, a map or a collection of the library's has.
    pub fn item_count(&self, value: Value) -> Option<usize> {
        let of_object =
            || value.as_object().filter(|it| it.object_type.brackets.is_some())?.length();
        let of_map = || value.as_map().map(|map| map.len());
        value.as_items().map(|items| items.len()).or_else(of_map).or_else(of_object)
    }

    /// Those items: a map's with their keys, and any others with their places.
    pub fn keyed_items(&self, value: Value) -> impl Iterator<Item = (Value, Value)> {
        let (mut position, mut places) = (0, 0_usize..);
        std::iter::from_fn(move || {
            if let Some(map) = value.as_map() {
                let (key, item, next) = map.entry_from(position)?;
                position = next;
                return Some((key, item));
            }
            let place = places.next()?;
            let item = match value.as_items() {
                Some(items) => items.get(place),
                None => value.as_object()?.item(&mut position),
            };
            Some((place.into(), item?))
        })
    }

    fn variable(&self, (name, home): (Symbol, Value)) -> Variable {
        Variable { name: self.heap.name(name).into(), home }
    }

    fn sorted(&self, named: impl Iterator<Item = (Symbol, Value)>) -> Vec<Variable> {
        let mut variables: Vec<_> = named.map(|it| self.variable(it)).collect();
        variables.sort_by(|a, b| a.name.cmp(&b.name));
        variables.dedup_by(|a, b| a.name == b.name);
        variables
    }
}
