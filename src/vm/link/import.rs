//! `import`: the one op that links.

use std::sync::Arc;

use super::link;
use crate::bytecode::{Reg, Verified};
use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::ops::dispatch::Op;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::{Module, Namespace, Origin};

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
    /// Runs a module's file, unless it has run to its end before.
    fn import(&mut self, program: &Arc<Verified>) -> Outcome<Value> {
        let origin = Origin::File(program.path.clone(), program.lineage);
        if let Some(&known) = self.globals.modules.get(&origin) {
            return Ok(known.into());
        }
        let mut namespace = Namespace::default();
        let main = link(self, program, &mut namespace)?;
        let mut members = Namespace::default();
        for name in program.exports.iter().map(|&name| program.name(name)) {
            members.insert(self.heap.intern(name), self.slot_in(&mut namespace, name)?);
        }
        for (name, slot) in namespace.into_iter().filter(|(name, _)| !members.contains_key(name)) {
            self.globals.undeclared.entry(name).or_default().push(slot);
        }
        self.call(main, &[])?;
        let stem = program.path.as_deref().and_then(|path| path.file_stem());
        let name = stem.unwrap_or_default().to_string_lossy().into_owned();
        let module = self.new_object(Module { name, members, is_builtin: false })?;
        self.globals.modules.insert(origin, module);
        Ok(module.into())
    }
}
