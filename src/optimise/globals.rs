//! What is known of a file's globals: where each is sure to be defined, and whether it can change.

use crate::bytecode::{Instr, Name, Nature, Program};

/// Who can see a file's globals. The fewer can, the more is known about them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exposure {
    /// A host, later input or a newer text of the module may read and write them.
    Open,
    /// Importers may read them.
    Module,
    /// Nobody: the file is the whole program.
    Closed,
    /// A debugger may read and write them, and every other variable of the file and its imports.
    Debugged,
}

/// Where a file will run.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub exposure: Exposure,
    /// Whether the library defines a global of that name.
    pub is_builtin: fn(&str) -> bool,
}

pub(super) struct Globals {
    setting: Setting,
    /// By name: the first instruction of the top level that defines it.
    definitions: Vec<Option<usize>>,
    is_reassigned: Vec<bool>,
    /// For each function, an instruction that the top level is sure to have reached whenever that
    /// function runs.
    reached: Vec<usize>,
}

impl Globals {
    pub fn of(program: &Program, setting: Setting) -> Globals {
        let (names, main) = (program.names.len(), program.functions.len() - 1);
        let (mut definitions, mut is_reassigned) = (vec![None; names], vec![false; names]);
        let mut reached = vec![0; main + 1];
        for (index, function) in program.functions.iter().enumerate().rev() {
            // The index of the next instruction that could lead to a call.
            let mut quiet_until = function.code.len();
            for (at, instr) in function.code.iter().enumerate().rev() {
                match *instr {
                    Instr::DefineGlobal { name, .. } => {
                        is_reassigned[name.index()] |=
                            definitions[name.index()].replace(at).is_some();
                    }
                    Instr::SetGlobal { name, .. } => is_reassigned[name.index()] = true,
                    _ => {}
                }
                if index == main {
                    // If the host can see the globals, it can call a function after the top level
                    // has failed, when later globals are still undefined.
                    let may_fail =
                        setting.exposure == Exposure::Open && instr.nature() != Nature::Pure;
                    let is_quiet = matches!(instr.nature(), Nature::Pure | Nature::Quiet)
                        && function.targets(*instr).next().is_none();
                    if may_fail || !is_quiet {
                        quiet_until = at + usize::from(matches!(instr, Instr::DefineGlobal { .. }));
                    }
                }
                if let Some(inner) = instr.function() {
                    reached[inner] = if index == main { quiet_until } else { reached[index] };
                }
            }
        }
        Globals { setting, definitions, is_reassigned, reached }
    }

    /// Whether it is sure to be defined when a function gets to an instruction.
    pub fn is_defined(&self, name: Name, function: usize, at: usize) -> bool {
        let reached = if function + 1 == self.reached.len() { at } else { self.reached[function] };
        self.definitions[name.index()].is_some_and(|definition| definition < reached)
    }

    /// Whether it means what the library gives it, until something assigns to it.
    pub fn is_builtin(&self, name: Name, text: &str) -> bool {
        self.definitions[name.index()].is_none() && (self.setting.is_builtin)(text)
    }

    /// Whether it keeps its value, once it is defined.
    pub fn is_settled(&self, name: Name) -> bool {
        self.setting.exposure != Exposure::Open && !self.is_reassigned[name.index()]
    }
}
