//! `import`. Its op is in this folder because running it links another file.

use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Poll, Waker};

use super::link;
use crate::bytecode::{Reg, Verified};
use crate::heap::Value;
use crate::native_stack::with_room;
use crate::vm::Vm;
use crate::vm::ops::dispatch::Op;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::{Load, Module, Namespace, Origin};
use crate::vm::state::object::Typed;

#[derive(Clone, Copy)]
pub(in crate::vm) struct Import {
    pub module: u32,
    pub dst: Reg,
}

impl Op for Import {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let module = vm.import(&vm.unit().program.imports[self.module as usize])?;
        vm.cpu.put(self.dst, module);
        Ok(())
    }
}

impl Vm {
    /// Runs a module's file, unless that text, or a newer one, has run to its end before.
    pub fn import(&mut self, program: &Arc<Verified>) -> Outcome<Value> {
        self.wait_for_others(program)?;
        let (origin, module) =
            (Origin::File(program.path.clone(), program.lineage), self.loaded(program));
        let Some((module, loaded)) = module.and_then(|it| Some((it, it.program.borrow().clone()?)))
        else {
            let stem = program.path.as_deref().and_then(|path| path.file_stem());
            let name = stem.unwrap_or_default().to_string_lossy().into_owned();
            let run = |vm: &mut Vm| vm.run_module(program, Namespace::default());
            let Some(members) = self.loading(program, run)? else { return self.import(program) };
            let module = self.new_object(Module::new(name, members, false))?;
            module.program.replace(Some(program.clone()));
            self.globals.modules.insert(origin, module);
            return Ok(module.into());
        };
        if program.serial > loaded.serial {
            if program.source.text() == loaded.source.text() {
                // The file has not changed, but one that it imports may have.
                for import in &program.imports {
                    with_room(64 << 10, 1 << 20, || self.import(import))?;
                }
            } else if !self.reload(module, program)? {
                return self.import(program);
            }
            module.program.replace(Some(program.clone()));
            self.globals.modules.insert(origin, module);
        }
        Ok(module.into())
    }

    /// Pauses until no other run is in the middle of that module, if this run can pause.
    fn wait_for_others(&mut self, program: &Verified) -> Outcome<()> {
        let run = self.run_number();
        let is_in_the_way =
            |load: &&Load| load.path == program.path && load.run != run && !load.is_overtaken;
        while let Some(load) =
            self.globals.loads.iter().find(is_in_the_way).filter(|_| self.can_pause())
        {
            let waiting = Rc::downgrade(&load.waiting);
            self.wait_for(pin!(poll_fn(|task| match waiting.upgrade() {
                Some(wakers) => {
                    wakers.borrow_mut().retain(|it| !it.will_wake(task.waker()));
                    wakers.borrow_mut().push(task.waker().clone());
                    Poll::Pending
                }
                None => Poll::Ready(()),
            })))?;
        }
        Ok(())
    }

    /// Runs a module's top level by `task`. It gives nothing if another run has overtaken it.
    fn loading<T>(
        &mut self,
        program: &Verified,
        task: impl FnOnce(&mut Vm) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let (path, run) = (&program.path, self.run_number());
        self.globals.loads.push(Load {
            path: path.clone(),
            run,
            is_overtaken: false,
            waiting: Rc::default(),
        });
        let (outcome, loads) = (task(self), &mut self.globals.loads);
        let own = loads.iter().rposition(|it| it.path == *path && it.run == run);
        let own = loads.remove(own.expect("only this takes it out"));
        own.waiting.take().into_iter().for_each(Waker::wake);
        // One that is being cancelled must go on failing.
        if own.is_overtaken && self.run_number().is_some() {
            return Ok(None);
        }
        let loads = &mut self.globals.loads;
        for other in
            loads.iter_mut().filter(|it| outcome.is_ok() && it.path == *path && it.run != run)
        {
            other.is_overtaken = true;
            std::mem::take(&mut other.waiting).take().into_iter().for_each(Waker::wake);
        }
        outcome.map(Some)
    }

    /// The module of this program, or of another version of its file.
    fn loaded(&self, program: &Verified) -> Option<Typed<Module>> {
        let is_other_version = |module: &&Typed<Module>| {
            module.program.borrow().as_ref().is_some_and(|loaded| differ_by_edit(loaded, program))
        };
        let modules = &self.globals.modules;
        let same = modules.get(&Origin::File(program.path.clone(), program.lineage));
        same.or_else(|| modules.values().find(is_other_version)).copied()
    }

    /// The new text runs in the old one's slots, so that all who hold the module see it. If it
    /// fails, they get their values back. It says whether it got to its end before any other run did.
    fn reload(&mut self, module: Typed<Module>, program: &Arc<Verified>) -> Outcome<bool> {
        let (old, rooted) = (module.members.borrow().clone(), self.roots.len());
        let fresh = old.keys().map(|&name| self.predefined(name)).collect::<Outcome<Vec<_>>>()?;
        for (slot, value) in old.values().zip(fresh) {
            self.roots.push(slot.raw());
            slot.set(value);
        }
        let serial = || module.program.borrow().as_ref().map(|it| it.serial);
        let (before, members) =
            (serial(), self.loading(program, |vm| vm.run_module(program, old.clone())));
        let values = self.roots.split_off(rooted).into_iter().filter(|_| serial() == before);
        let restore = |_: &_| old.values().zip(values).for_each(|(slot, value)| slot.set(value));
        Ok(members.inspect_err(restore)?.map(|members| module.members.replace(members)).is_some())
    }

    /// Gives the slots of what the file declares.
    fn run_module(
        &mut self,
        program: &Arc<Verified>,
        mut namespace: Namespace,
    ) -> Outcome<Namespace> {
        let main = link(self, program, &mut namespace)?;
        let mut members = Namespace::default();
        for name in program.exports.iter().map(|&name| program.name(name)) {
            members.insert(self.heap.intern(name), self.slot_in(&mut namespace, name)?);
        }
        for (name, slot) in namespace.into_iter().filter(|(name, _)| !members.contains_key(name)) {
            self.globals.undeclared.entry(name).or_default().push(slot);
        }
        self.call(main, &[]).map(|_| members)
    }
}

/// Whether two programs are one file before and after an edit, to it or to something that it
/// imports. They might instead be one file that two links lead to.
fn differ_by_edit<'a>(mut one: &'a Verified, mut other: &'a Verified) -> bool {
    while one.path == other.path {
        if one.source.text() != other.source.text() {
            return true;
        }
        let mut imports = one.imports.iter().zip(&other.imports);
        match imports.find(|(a, b)| (&a.path, a.lineage) != (&b.path, b.lineage)) {
            Some((a, b)) => (one, other) = (a, b),
            None => break,
        }
    }
    false
}
