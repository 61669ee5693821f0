//! A sound syntax tree to register bytecode.
//!
//! Registers are handed out like a stack: variables at the bottom, and above them the temporaries
//! of the statement being lowered. `docs/architecture.md` has the three rules for using them.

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
mod fold;
mod function;
mod generator;
mod loops;
mod matching;
mod math;
mod pattern;
mod variable;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::{HashMap, HashSet};

use crate::bytecode::{
    Constant, Function, Instr, Label, MAX_REGISTERS, Name, Operand, Program, Reg, Relation, Site,
    Verified,
};
use crate::diagnostic::{Diagnostic, code};
use crate::resolve::Resolution;
use crate::source::{Source, Span};
use crate::syntax::ast::{Ast, Id, IdentId, Symbol};
use builder::Builder;

/// Who can see a file's globals. The fewer can, the more is known about them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exposure {
    /// A host, or later input, may read and write them.
    Open,
    /// Importers may read them.
    Module,
    /// Nobody: the file is the whole program.
    Closed,
    /// A debugger may read and write them, and every other variable of the file and its imports.
    Debugged,
}

/// How far lowering goes in making code quick. No level changes what a program does.
#[derive(Clone, Copy)]
pub(crate) enum Optimiser {
    Off,
    /// As `Off`, with every variable in a cell, and the places that a debugger stops at.
    Debugging,
    /// What needs no knowledge of any global.
    Local,
    /// Inlining too, and instructions for built-in functions. No host may define a global.
    WholeProgram(Builtins),
}

/// What lowering must be told of the library, which comes after it.
#[derive(Clone, Copy)]
pub(crate) struct Builtins {
    /// Book Lox has none of them.
    pub are_available: bool,
}

/// What lowering needs beside the tree.
pub(crate) struct File {
    pub source: Source,
    pub path: Option<PathBuf>,
    pub exposure: Exposure,
    pub optimiser: Optimiser,
    /// The module of each `import`, in order.
    pub imports: Vec<Arc<Verified>>,
}

struct Lowering<'a> {
    ast: &'a Ast,
    resolution: &'a Resolution,
    exposure: Exposure,
    optimiser: Optimiser,
    /// By expression: its value, if that is known and getting it does nothing else.
    folded: Vec<Option<Constant>>,
    /// By local.
    registers: Vec<Reg>,
    /// The globals that live in registers of the top level.
    promoted: HashMap<Symbol, Reg>,
    /// Globals whose declarations end by this offset are defined when the current code runs.
    defined_until: usize,
    /// The same, for the functions written in the current top-level statement.
    defined_for_functions: usize,
    /// The fields of `this` that the class being lowered assigns.
    fields: HashSet<Symbol>,
    /// Whether the file has an accessor or an operator method, so that any operator may be a call.
    has_hooks: bool,
    imports_seen: u32,
    constants: Vec<Constant>,
    constant_indexes: HashMap<(u8, u64), u32>,
    functions: Vec<Function>,
    /// The function being lowered.
    out: Builder,
    too_large: Option<Span>,
}

/// The tree must be free of errors.
pub(crate) fn lower(file: File, ast: Ast, resolution: &Resolution) -> Result<Verified, Diagnostic> {
    let mut lowering = Lowering {
        ast: &ast,
        resolution,
        exposure: file.exposure,
        optimiser: file.optimiser,
        folded: fold::constants(&ast, resolution, file.exposure),
        registers: vec![Reg::THIS; resolution.locals.len()],
        promoted: HashMap::default(),
        defined_until: 0,
        defined_for_functions: 0,
        fields: HashSet::default(),
        has_hooks: ast.members.iter().any(|member| class::is_hook(member.kind)),
        imports_seen: 0,
        constants: Vec::new(),
        constant_indexes: HashMap::default(),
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
    let program =
        Program { source, path, lineage, serial, names, constants, functions, imports, exports };
    Verified::new(program).map_err(|fault| {
        Diagnostic::error(format!("Coho made bad bytecode, which is a bug in Coho: {fault}."))
    })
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
    /// Quick code takes more registers, and must not be why they run out.
    fn may_optimise(&self) -> bool {
        !matches!(self.optimiser, Optimiser::Off | Optimiser::Debugging) && self.out.top < 1000
    }

    fn name(&self, ident: IdentId) -> Name {
        name_of(self.ast[ident].symbol)
    }

    fn constant(&mut self, constant: Constant) -> Operand {
        Operand::Constant(self.constant_index(constant))
    }

    fn constant_index(&mut self, constant: Constant) -> u32 {
        let key = match constant {
            Constant::Nil => (0, 0),
            Constant::Bool(truth) => (1, truth.into()),
            Constant::Number(number) => (2, number.to_bits()),
            Constant::String(name) => (3, name.0.into()),
        };
        *self.constant_indexes.entry(key).or_insert_with(|| {
            self.constants.push(constant);
            self.constants.len() as u32 - 1
        })
    }

    /// Emits an instruction whose errors, if it has any, need only one place to point.
    fn emit(&mut self, instr: Instr, span: Span) {
        self.out.emit(instr, Site::at(span));
    }

    fn put_nil(&mut self, dst: Reg, span: Span) {
        let nil = self.constant(Constant::Nil);
        self.copy(dst, nil, span);
    }

    /// Jumps if `a == b` is `when`, whatever operator methods `a` has.
    fn jump_on_equal(&mut self, (a, b): (Reg, Constant), when: bool, to: Label, span: Span) {
        let b = self.constant(b);
        self.emit(Instr::Branch { when, op: Relation::Equal, is_plain: true, a, b, to }, span);
    }

    fn copy(&mut self, dst: Reg, src: Operand, span: Span) {
        if src != dst.into() {
            self.emit(Instr::Move { dst, src }, span);
        }
    }
}
