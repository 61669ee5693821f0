//! Code generation: a syntax tree with no errors to register bytecode, just as it is written.
//! Nothing here makes code quicker. That is the optimiser's job.
//!
//! # Registers
//!
//! A local variable lives in a register, and a condition becomes a jump and never a boolean.
//! Registers are allocated like a stack: variables below `floor`, and the current statement's
//! temporaries from there to `top`. There are three rules.
//!
//! 1. Whoever reserves a register frees it, by putting `top` back.
//! 2. A call, a `yield` or a loop overwrites every register from its own upward. So it starts in a
//!    *scratch* register, the newest temporary, and its result is copied from there if need be.
//! 3. A variable is read in place, unless a later operand may assign to it, as in `p + (p = 5)`. As
//!    a destination it is written last, so that neither an operand nor a `catch` sees it half done.
//!
//! # Closures
//!
//! There are no open upvalues to close. A captured variable that is never reassigned is copied into
//! the closure. Any other lives in a *cell* on the heap from its declaration on, like an upvalue
//! that is closed from the start.
//!
//! # Other forms
//!
//! A pattern reads each part into a new register, which becomes the variable's home. Default
//! arguments are code before a function's entry, which a call with every argument never runs. `try`
//! is a row in an exception table, and runs no instruction.

mod assignment;
mod builder;
mod call;
mod class;
mod collection;
mod condition;
mod control;
mod debug;
mod declaration;
mod expression;
mod function;
mod generator;
mod loops;
mod matching;
mod operator;
mod pattern;
mod scope;
mod variable;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashSet;

use crate::bytecode::{
    Constant, Constants, Function, Instr, Label, MAX_REGISTERS, Name, Operand, Program, Reg,
    Relation, Site, Verified,
};
use crate::diagnostic::{Diagnostic, code};
use crate::resolve::Resolution;
use crate::source::{Source, Span};
use crate::syntax::ast::{Ast, Id, IdentId, Symbol};
use builder::Builder;
use scope::Scopes;

/// What is noted beside the code, for whoever steps through it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notes {
    None,
    /// Which variable each register is.
    Names,
    /// Those, and the places that a debugger stops at.
    Stops,
}

/// What lowering needs beside the tree.
pub(crate) struct File {
    pub source: Source,
    pub path: Option<PathBuf>,
    pub notes: Notes,
    /// The module of each `import`, in order.
    pub imports: Vec<Arc<Verified>>,
}

struct Lowering<'a> {
    ast: &'a Ast,
    resolution: &'a Resolution,
    notes: Notes,
    scopes: Scopes,
    /// The fields of `this` that the class being lowered assigns.
    fields: HashSet<Symbol>,
    /// Whether the file has an accessor or an operator method, so that any operator may be a call.
    has_hooks: bool,
    imports_seen: u32,
    constants: Constants,
    functions: Vec<Function>,
    /// The function being lowered.
    out: Builder,
    too_large: Option<Span>,
}

/// The tree must be free of errors.
pub(crate) fn lower(file: File, ast: Ast, resolution: &Resolution) -> Result<Program, Diagnostic> {
    let mut lowering = Lowering {
        ast: &ast,
        resolution,
        notes: file.notes,
        scopes: Scopes::new(resolution.locals.len()),
        fields: HashSet::default(),
        has_hooks: ast.members.iter().any(|member| class::is_hook(member.kind)),
        imports_seen: 0,
        constants: Constants::default(),
        functions: Vec::with_capacity(ast.functions.len() + 1),
        out: Builder::default(),
        too_large: None,
    };
    lowering.top_level();
    let Lowering { constants, functions, too_large, .. } = lowering;
    if let Some(span) = too_large {
        return Err(too_large_error(&file.source, span));
    }

    let symbols = (0..ast.symbols.len()).map(Symbol::at);
    let declared = symbols.filter(|&symbol| resolution.global(symbol).declaration.is_some());
    let exports = declared.map(name_of).collect();
    let File { source, path, imports, .. } = file;
    let imported: Vec<_> = imports.iter().map(|import| (&import.path, import.lineage)).collect();
    let (names, lineage) =
        (ast.symbols, BuildHasherDefault::<DefaultHasher>::new().hash_one(imported));
    static LOWERED: AtomicU64 = AtomicU64::new(0);
    let serial = LOWERED.fetch_add(1, Ordering::Relaxed);
    Ok(Program { source, path, lineage, serial, names, constants, functions, imports, exports })
}

fn too_large_error(source: &Source, span: Span) -> Diagnostic {
    Diagnostic::error(format!("A function can't hold more than {MAX_REGISTERS} values at once."))
        .with_code(code::PROGRAM_TOO_LARGE)
        .at(source, span.before(), "the limit is passed here")
        .with_note("its variables, what it captures and the parts of its expressions all count")
        .with_help("keep the values in a list or a map, or split the function")
}

/// A program's names are its tree's symbols.
fn name_of(symbol: Symbol) -> Name {
    Name(symbol.index() as u32)
}

impl Lowering<'_> {
    fn name(&self, ident: IdentId) -> Name {
        name_of(self.ast[ident].symbol)
    }

    fn constant(&mut self, constant: Constant) -> Operand {
        Operand::Constant(self.constant_index(constant))
    }

    fn constant_index(&mut self, constant: Constant) -> u32 {
        self.constants.insert_full(constant).0 as u32
    }

    /// Emits an instruction whose errors, if it has any, need only one place to point.
    fn emit(&mut self, instr: Instr, span: Span) {
        self.out.emit(instr, Site::at(span));
    }

    fn put_nil(&mut self, dst: Reg, span: Span) {
        let nil = self.constant(Constant::Nil);
        self.copy(dst, nil, span);
    }

    /// Jumps if `b == a` is `when`. The constant is the left operand, so no operator method is
    /// called.
    fn jump_on_equal(&mut self, (a, b): (Reg, Constant), when: bool, to: Label, span: Span) {
        let b = self.constant(b);
        self.emit(Instr::Branch { when, op: Relation::Equal, is_mirrored: true, a, b, to }, span);
    }

    fn copy(&mut self, dst: Reg, src: Operand, span: Span) {
        if src != dst.into() {
            self.emit(Instr::Move { dst, src }, span);
        }
    }
}
