//! Globals and modules. A global is a slot at a fixed address, which the linker puts in the code.

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Waker;

use foldhash::HashMap;

use super::fault::Outcome;
use super::native::LibraryModule;
use super::object::{NativeObject, ObjectType, Typed};
use crate::bytecode::Verified;
use crate::heap::{Symbol, Tracer, Value};
use crate::vm::Vm;

const SLOTS_PER_CHUNK: usize = 64;

/// Slots and modules last as long as the VM.
#[derive(Default)]
pub(in crate::vm) struct Globals {
    /// The slots. No chunk grows past its first capacity, so no slot ever moves.
    chunks: Vec<Vec<Cell<Value>>>,
    pub main: Namespace,
    /// The globals that rules read. Each is defined only while a rule runs.
    pub of_rules: Namespace,
    /// By path, or by name for the standard library's.
    pub modules: HashMap<Origin, Typed<Module>>,
    /// What the host has given, which every module sees.
    given: HashMap<Symbol, Value>,
    /// The slots of the names that modules use and do not declare, for what the host gives later.
    pub undeclared: HashMap<Symbol, Vec<Slot>>,
    pub loads: Vec<Load>,
}

/// A module's top level that has begun and not ended.
pub(in crate::vm) struct Load {
    pub path: Option<PathBuf>,
    /// The paused run that it is part of, if any.
    pub run: Option<u64>,
    /// Whether a run that could not wait for it has loaded the module since.
    pub is_overtaken: bool,
    /// The runs that wait for its end, which they see as this being dropped.
    pub waiting: Rc<RefCell<Vec<Waker>>>,
}

#[derive(PartialEq, Eq, Hash)]
pub(in crate::vm) enum Origin {
    File(Option<PathBuf>, u64),
    Library(&'static str),
    /// A module that the host made, by its number among all the modules.
    Host(usize),
}

pub(in crate::vm) type Namespace = HashMap<Symbol, Slot>;

/// It holds [`Value::ABSENT`] until the global is defined.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Slot(pub(super) NonNull<Cell<Value>>);

pub(crate) struct Module {
    pub name: String,
    pub(in crate::vm) members: RefCell<Namespace>,
    /// Whether its members can never change.
    pub(in crate::vm) is_builtin: bool,
    /// The newest program that it is known to be up to date with, if it is a file's.
    pub(in crate::vm) program: RefCell<Option<Arc<Verified>>>,
}

impl Module {
    pub(in crate::vm) fn new(name: String, members: Namespace, is_builtin: bool) -> Module {
        Module { name, members: members.into(), is_builtin, program: None.into() }
    }

    pub fn values(&self) -> Vec<(Symbol, Value)> {
        self.members.borrow().iter().filter_map(|(&name, slot)| Some((name, slot.get()?))).collect()
    }

    pub(in crate::vm) fn member(&self, name: Symbol) -> Option<Slot> {
        self.members.borrow().get(&name).copied()
    }
}

impl Slot {
    #[inline(always)]
    fn cell(&self) -> &Cell<Value> {
        // SAFETY: slots never move, and outlive all code that is linked to them.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn raw(self) -> Value {
        self.cell().get()
    }

    #[inline(always)]
    pub fn get(self) -> Option<Value> {
        Some(self.raw()).filter(|&value| value != Value::ABSENT)
    }

    #[inline(always)]
    pub fn set(self, value: Value) {
        self.cell().set(value);
    }
}

/// A module has nothing to trace, since every global's slot is a root already.
impl NativeObject for Module {
    fn object_type(&self) -> &'static ObjectType {
        const { &ObjectType::named("module") }
    }

    fn label(&self) -> String {
        format!("<module {}>", self.name)
    }
}

impl Globals {
    fn new_slot(&mut self, value: Value) -> Slot {
        if self.chunks.last().is_none_or(|chunk| chunk.len() == SLOTS_PER_CHUNK) {
            self.chunks.push(Vec::with_capacity(SLOTS_PER_CHUNK));
        }
        let chunk = self.chunks.last_mut().expect("there is one by now");
        chunk.push(Cell::new(value));
        Slot(NonNull::from(&chunk[chunk.len() - 1]))
    }

    /// Gives the bytes that the slots take.
    pub fn trace(&mut self, tracer: &mut Tracer, may_import: bool) -> usize {
        // If no module can be imported, nothing else needs what the host gave, so it is dropped
        // once the script drops it.
        self.given.retain(|name, value| may_import || self.main[name].raw() == *value);
        self.chunks.iter().flatten().for_each(|slot| tracer.value(slot.get()));
        self.modules.values().for_each(|&module| tracer.value(module.into()));
        self.given.values().for_each(|&value| tracer.value(value));
        self.chunks.len() * SLOTS_PER_CHUNK * size_of::<Value>()
    }
}

impl Vm {
    /// The standard library is set up here, a name at a time, as programs mention it.
    pub(in crate::vm) fn slot_in(
        &mut self,
        namespace: &mut Namespace,
        name: &str,
    ) -> Outcome<Slot> {
        let symbol = self.heap.intern(name);
        if let Some(&slot) = namespace.get(&symbol) {
            return Ok(slot);
        }
        let value = self.predefined(symbol)?;
        Ok(*namespace.entry(symbol).or_insert(self.globals.new_slot(value)))
    }

    /// What a name means in a file that has not defined it.
    pub(in crate::vm) fn predefined(&mut self, name: Symbol) -> Outcome<Value> {
        if let Some(&given) = self.globals.given.get(&name) {
            return Ok(given);
        }
        let name = self.heap.name(name).to_owned();
        Ok(self.builtin(&name)?.unwrap_or(Value::ABSENT))
    }

    /// An empty module, for the host to fill.
    pub fn new_module(&mut self, name: &str) -> Outcome<Typed<Module>> {
        let module = self.new_object(Module::new(name.into(), Namespace::default(), false))?;
        self.globals.modules.insert(Origin::Host(self.globals.modules.len()), module);
        Ok(module)
    }

    pub fn add_member(&mut self, module: Typed<Module>, name: &str, value: Value) {
        module.members.borrow_mut().insert(self.heap.intern(name), self.globals.new_slot(value));
    }

    pub(in crate::vm) fn builtin(&mut self, name: &str) -> Outcome<Option<Value>> {
        if let Some(native) = self.builtin_natives().iter().find(|native| native.name == name) {
            return native.value(self).map(Some);
        }
        let module = self.builtin_modules().iter().find(|module| module.name == name);
        module.map(|module| self.builtin_module(module)).transpose()
    }

    fn builtin_module(&mut self, module: &'static LibraryModule) -> Outcome<Value> {
        if let Some(&known) = self.globals.modules.get(&Origin::Library(module.name)) {
            return Ok(known.into());
        }
        let mut members = Namespace::default();
        for member in module.members {
            let value = member.value(self)?;
            members.insert(self.heap.intern(member.name), self.globals.new_slot(value));
        }
        let made = self.new_object(Module::new(module.name.into(), members, true))?;
        self.globals.modules.insert(Origin::Library(module.name), made);
        Ok(made.into())
    }

    #[inline]
    pub fn global(&mut self, name: &str) -> Outcome<Option<Value>> {
        match self.heap.find_symbol(name).and_then(|name| self.globals.main.get(&name)) {
            Some(slot) => Ok(slot.get()),
            None => self.builtin(name),
        }
    }

    /// Sets a main global, and that name in every module that does not declare it.
    pub fn give(&mut self, name: &str, value: Value) {
        self.set_global(name, value);
        let name = self.heap.intern(name);
        self.globals.given.insert(name, value);
        self.globals.undeclared.get(&name).into_iter().flatten().for_each(|slot| slot.set(value));
    }

    /// What the host has given, by name.
    pub fn given(&self) -> impl Iterator<Item = (Symbol, Value)> {
        self.globals.given.iter().map(|(&name, &value)| (name, value))
    }

    pub fn set_global(&mut self, name: &str, value: Value) {
        let name = self.heap.intern(name);
        match self.globals.main.get(&name) {
            Some(slot) => slot.set(value),
            None => {
                let slot = self.globals.new_slot(value);
                self.globals.main.insert(name, slot);
            }
        }
    }

    /// The main globals that have values, and not the library's own.
    pub fn defined_globals(&self) -> impl Iterator<Item = Symbol> {
        let is_of_library = |value: Value| {
            value.as_native().is_some()
                || value.downcast::<Module>().is_some_and(|it| it.is_builtin)
        };
        self.globals
            .main
            .iter()
            .filter(move |(_, slot)| slot.get().is_some_and(|it| !is_of_library(it)))
            .map(|(&name, _)| name)
    }

    /// The defined main globals, and the standard library's.
    pub fn global_names(&self) -> impl Iterator<Item = &str> {
        let defined = self.globals.main.iter().filter(|(_, slot)| slot.get().is_some());
        defined
            .map(|(&name, _)| self.heap.name(name))
            .chain(self.builtin_natives().iter().map(|native| native.name))
            .chain(self.builtin_modules().iter().map(|module| module.name))
    }
}
