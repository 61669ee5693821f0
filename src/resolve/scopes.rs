//! The locals in sight, innermost first, and the functions that own them.

use foldhash::HashMap;

use super::{Binding, LocalId};
use crate::syntax::ast::{Id, Symbol};

pub(super) struct Scopes {
    /// For each name, the index in `visible` of its innermost declaration.
    innermost: Vec<Option<u32>>,
    visible: Vec<Visible>,
    /// The functions being walked, the file's top level first.
    functions: Vec<Captures>,
    /// Where in `visible` each open block starts.
    blocks: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Visible {
    pub local: LocalId,
    name: Symbol,
    /// The owner's index in `functions`.
    function: usize,
    shadows: Option<u32>,
}

#[derive(Default)]
struct Captures {
    list: Vec<Binding>,
    places: HashMap<LocalId, u32>,
}

impl Scopes {
    pub fn new(symbols: usize) -> Scopes {
        Scopes {
            innermost: vec![None; symbols],
            visible: Vec::new(),
            functions: vec![Captures::default()],
            blocks: Vec::new(),
        }
    }

    /// Whether a declaration here makes a global.
    pub fn is_top_level(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn open_block(&mut self) {
        self.blocks.push(self.visible.len());
    }

    pub fn close_block(&mut self) {
        let start = self.blocks.pop().expect("blocks are opened and closed in pairs");
        for gone in self.visible.drain(start..).rev() {
            self.innermost[gone.name.index()] = gone.shadows;
        }
    }

    pub fn open_function(&mut self) {
        self.functions.push(Captures::default());
    }

    /// What the function captures.
    pub fn close_function(&mut self) -> Vec<Binding> {
        self.functions.pop().expect("functions are opened and closed in pairs").list
    }

    /// Gives the local of the same name that the innermost block already has, if any.
    pub fn declare(&mut self, name: Symbol, local: LocalId) -> Option<LocalId> {
        let shadows = self.innermost[name.index()].replace(self.visible.len() as u32);
        self.visible.push(Visible { local, name, function: self.functions.len() - 1, shadows });
        let start = self.blocks.last().copied().unwrap_or(0);
        shadows.filter(|&at| at as usize >= start).map(|at| self.visible[at as usize].local)
    }

    /// What `name` means here. Every function between it and here captures it.
    pub fn find(&mut self, name: Symbol) -> Binding {
        let Some(at) = self.innermost[name.index()] else { return Binding::Global };
        let Visible { local, function, .. } = self.visible[at as usize];
        let inner = &mut self.functions[function + 1..];
        let nearest = inner.iter().rposition(|function| function.places.contains_key(&local));
        let mut binding = match nearest {
            Some(at) => Binding::Capture(local, inner[at].places[&local]),
            None => Binding::Local(local),
        };
        for function in &mut inner[nearest.map_or(0, |at| at + 1)..] {
            let place = function.list.len() as u32;
            function.list.push(binding);
            function.places.insert(local, place);
            binding = Binding::Capture(local, place);
        }
        binding
    }
}
