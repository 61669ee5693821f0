//! The resolver: static scope analysis, between parsing and code generation.
//!
//! It binds each use of a name to a global, a local or a capture, which is what the book calls an
//! upvalue. It also notes whether each local is captured and whether it is reassigned, since only
//! one that is both needs a cell on the heap. The static errors are found here too, such as
//! `return` at the top level or `this` outside a class.
//!
//! The results are side tables, indexed by the tree's ids. The tree itself does not change.

mod errors;
mod scopes;
mod walk;

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::syntax::Parsed;
use crate::syntax::ast::{ClassId, FunctionId, Id, IdentId, StmtId, Symbol};

/// The most parameters of a function, and the most arguments of a call.
pub(crate) const MAX_ARGUMENTS: usize = 255;

pub(crate) struct Resolution {
    bindings: Vec<Binding>,
    pub locals: Vec<Local>,
    /// By [`Symbol`], whether or not the symbol is ever used as a global.
    pub globals: Vec<Global>,
    functions: Vec<FunctionScope>,
    /// The local that `super` means in each class that has a superclass.
    superclasses: Vec<Option<LocalId>>,
    /// In source order.
    pub errors: Vec<Diagnostic>,
}

/// What an occurrence of a name means. Declarations have one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    /// It is a property, or an error.
    None,
    Local(LocalId),
    /// An upvalue: a local of an enclosing function, and its place among this function's captures.
    Capture(LocalId, u32),
    Global,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LocalId(u32);

impl Id for LocalId {
    fn at(index: usize) -> LocalId {
        LocalId(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Local {
    /// `None` for `this` and `super`.
    pub name: Option<IdentId>,
    /// The `var`, `fun` or `class` that declares it. A parameter has none, nor has the
    /// variable of a loop, an arm or a `catch`.
    pub declaration: Option<StmtId>,
    /// The block, loop or function that it lives in.
    pub scope: Span,
    pub is_read: bool,
    pub is_reassigned: bool,
    pub is_captured: bool,
}

impl Local {
    /// Whether closures must share it. One that never changes can be copied into them instead.
    pub fn needs_cell(&self) -> bool {
        self.is_captured && self.is_reassigned
    }
}

/// How one file uses a global.
#[derive(Clone, Debug, Default)]
pub(crate) struct Global {
    /// The name in its first declaration, and that statement.
    pub declaration: Option<(IdentId, StmtId)>,
    /// Whether it is assigned to, or declared a second time.
    pub is_reassigned: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct FunctionScope {
    pub role: Role,
    /// A method's `this`.
    pub receiver: Option<LocalId>,
    /// What the enclosing function gives each closure: a `Local` or a `Capture` of its own.
    pub captures: Vec<Binding>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Function,
    /// It has a `this`. So accessors, operators and static methods count too.
    Method,
    Initializer,
}

/// Works on a tree with errors too, and adds none where the tree is a guess.
pub(crate) fn resolve(source: &Source, parsed: &Parsed) -> Resolution {
    let ast = &parsed.ast;
    let empty = Resolution {
        bindings: vec![Binding::None; ast.idents.len()],
        locals: Vec::new(),
        globals: vec![Global::default(); ast.symbols.len()],
        functions: vec![FunctionScope::default(); ast.functions.len()],
        superclasses: vec![None; ast.classes.len()],
        errors: Vec::new(),
    };
    let mut resolution = walk::program(source, parsed, empty);
    resolution.errors.sort_by_cached_key(Diagnostic::span);
    errors::drop_doubtful(&mut resolution.errors, &parsed.doubtful);
    resolution
}

impl Resolution {
    pub fn binding(&self, ident: IdentId) -> Binding {
        self.bindings[ident.index()]
    }

    pub fn local(&self, local: LocalId) -> &Local {
        &self.locals[local.index()]
    }

    pub fn global(&self, name: Symbol) -> &Global {
        &self.globals[name.index()]
    }

    pub fn function(&self, function: FunctionId) -> &FunctionScope {
        &self.functions[function.index()]
    }

    pub fn superclass(&self, class: ClassId) -> Option<LocalId> {
        self.superclasses[class.index()]
    }

    pub fn is_super(&self, local: LocalId) -> bool {
        self.superclasses.contains(&Some(local))
    }

    /// Takes every variable to be shared with a debugger, which may assign to it. So no value is
    /// assumed, and each local has a cell.
    pub fn share_all_variables(&mut self) {
        for local in self.locals.iter_mut().filter(|local| local.name.is_some()) {
            (local.is_captured, local.is_reassigned) = (true, true);
        }
        self.globals.iter_mut().for_each(|global| global.is_reassigned = true);
    }
}
