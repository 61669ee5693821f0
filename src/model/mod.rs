//! The semantic model: what the text of a program says about its values. Warnings, cures, hover and
//! completion all ask here, so they cannot disagree.
//!
//! Its heart is type inference by abstract interpretation. Each expression gets the [`Kinds`] of value
//! that it can have, as the least fixed point of the rules in `rules.rs` and `members.rs`. The answer
//! errs only towards too many kinds, so an operation that none of them allows must fail if it is reached.
//! It is worked out on first use, in time that is linear in the size of the file.

mod classes;
mod file;
mod flow;
mod index;
mod kinds;
mod members;
mod program;
mod regions;
mod rules;
mod solver;
mod survey;
mod usage;
mod variables;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::ExprId;
use crate::syntax::with_stack;
pub use file::File;
pub(crate) use file::HOST_DECLARATIONS;
pub(crate) use flow::Flow;
pub(crate) use index::{Role, Side};
pub(crate) use kinds::{Doubt, Kinds, Which};
pub(crate) use program::Program;
pub(crate) use usage::Usage;
pub(crate) use variables::Write;

/// Imports that are further away than this count as unknown.
const DEEPEST_IMPORT: usize = 500;

/// A file together with the modules that it imports.
pub(crate) struct Model {
    pub file: Rc<File>,
    /// By the path in each `import`, as far as they could be read.
    imports: Vec<(ExprId, Rc<Model>)>,
    /// What a Rust host gives every script, if a file declares that.
    pub host: Option<Rc<Model>>,
    facts: OnceCell<solver::Facts>,
    /// For an editor, which asks again for those of files that have not changed.
    pub warnings: OnceCell<Vec<Diagnostic>>,
}

/// How the files that a model needs are found.
#[derive(Clone, Copy)]
pub(crate) struct Load<'a> {
    /// The one that an `import` of another names.
    pub import: &'a dyn Fn(&File, ExprId) -> Option<Rc<File>>,
    pub at: &'a dyn Fn(&Path) -> Option<Rc<File>>,
}

/// The latest model of each file, which serves until the file or anything that it imports changes.
#[derive(Default)]
pub(crate) struct Models(HashMap<PathBuf, Rc<Model>>);

impl Model {
    /// One that knows nothing of what the file imports.
    pub fn alone(file: Rc<File>) -> Model {
        Model {
            file,
            imports: Vec::new(),
            host: None,
            facts: OnceCell::new(),
            warnings: OnceCell::new(),
        }
    }

    /// The same, but for the declarations of its host.
    pub fn hosted(file: Rc<File>, declarations: Rc<File>) -> Model {
        Model { host: Some(Rc::new(Model::alone(declarations))), ..Model::alone(file) }
    }

    pub fn imports(&self) -> impl Iterator<Item = &Rc<Model>> {
        self.imports.iter().map(|(_, module)| module)
    }
}

impl Models {
    pub fn of(&mut self, file: &Rc<File>, load: Load) -> Rc<Model> {
        self.refresh(file, load, &mut Vec::new(), &mut HashSet::default())
    }

    /// `chain` has the files that lead here, and `fresh` those whose models are up to date already.
    fn refresh(
        &mut self,
        file: &Rc<File>,
        load: Load,
        chain: &mut Vec<PathBuf>,
        fresh: &mut HashSet<PathBuf>,
    ) -> Rc<Model> {
        let path = file.path().to_owned();
        if fresh.contains(&path) {
            return self.0[&path].clone();
        }
        chain.push(path.clone());
        let mut imports = Vec::new();
        for import in file.imports() {
            let is_new = |it: &Rc<File>| {
                chain.len() < DEEPEST_IMPORT && !chain.iter().any(|path| path == it.path())
            };
            if let Some(module) = (load.import)(file, import).filter(is_new) {
                imports.push((import, with_stack(|| self.refresh(&module, load, chain, fresh))));
            }
        }
        // The nearest folder that has declarations, from the file's own up.
        let mut folders = path.ancestors().skip(1).filter(|_| !file.declares_host());
        let host = folders.find_map(|folder| (load.at)(&folder.join(HOST_DECLARATIONS)));
        let host = host
            .filter(|it| !chain.iter().any(|path| path == it.path()))
            .map(|it| self.refresh(&it, load, chain, fresh));
        chain.pop();
        fresh.insert(path.clone());
        let is_current = |old: &&Rc<Model>| {
            Rc::ptr_eq(&old.file, file)
                && old.host.as_ref().map(Rc::as_ptr) == host.as_ref().map(Rc::as_ptr)
                && old.imports().map(Rc::as_ptr).eq(imports.iter().map(|it| Rc::as_ptr(&it.1)))
        };
        let known = self.0.get(&path).filter(is_current).cloned();
        let model =
            known.unwrap_or_else(|| Rc::new(Model { imports, host, ..Model::alone(file.clone()) }));
        self.0.insert(path, model.clone());
        model
    }
}
