//! One version of one file, with what is known of it alone.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::index::{Index, Role};
use crate::diagnostic::Diagnostic;
use crate::resolve::{self, Binding, Local, Resolution, resolve};
use crate::source::{Source, Span};
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{
    Ast, ClassId, Entry, ExprId, ExprKind, FunctionId, Id, IdentId, List, PatternKind, StmtKind,
    Symbol,
};
use crate::syntax::lexer::lex;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Dialect, Parsed};

/// The name of the file in which a Rust host declares its globals, as Lox that is never run.
pub(crate) const HOST_DECLARATIONS: &str = "host.d.lox";

/// A parsed and resolved text. What only some questions need is worked out on first use.
pub struct File {
    path: PathBuf,
    source: Source,
    pub(crate) parsed: Parsed,
    pub(crate) resolution: Resolution,
    tokens: OnceCell<Vec<Token>>,
    index: OnceCell<Index>,
    written: OnceCell<Vec<IdentId>>,
    /// By expression, the one that it is an operand of.
    parents: OnceCell<Vec<Option<ExprId>>>,
}

impl File {
    pub(crate) fn new(path: PathBuf, source: Source, parsed: Parsed) -> Rc<File> {
        let resolution = resolve(&source, &parsed);
        let (tokens, index, written, parents) = Default::default();
        Rc::new(File { path, source, parsed, resolution, tokens, index, written, parents })
    }

    /// The one path that it is known by.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text that every span is in.
    pub fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn name(&self) -> std::path::Display<'_> {
        self.path.file_name().map_or(self.path(), Path::new).display()
    }

    pub(crate) fn declares_host(&self) -> bool {
        self.path.ends_with(HOST_DECLARATIONS)
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.parsed.dialect.strict
    }

    pub(crate) fn ast(&self) -> &Ast {
        &self.parsed.ast
    }

    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self.ast(), &self.resolution))
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.parsed.errors.iter().chain(&self.resolution.errors)
    }

    /// The tokens as they are written, before any repair.
    pub(crate) fn tokens(&self) -> &[Token] {
        let dialect = Dialect { strict: self.is_strict(), ..Dialect::default() };
        self.tokens.get_or_init(|| lex(&self.source, &dialect).tokens)
    }

    pub(crate) fn kind_of_token(&self, at: Option<usize>) -> Option<Kind> {
        Some(self.tokens().get(at?)?.kind)
    }

    /// Which token a cursor is on. One between two tokens is on the later, unless only the earlier
    /// is a name.
    pub(crate) fn token_at(&self, offset: usize) -> Option<usize> {
        let tokens = self.tokens();
        let first = tokens.partition_point(|token| token.span.end() < offset);
        let touching = (first..tokens.len()).take_while(|&at| tokens[at].span.start() <= offset);
        touching.max_by_key(|&at| tokens[at].kind.is_member_name())
    }

    /// The names that are written out and are part of the tree, in source order. Of the two in
    /// `{name}`, this has the variable.
    pub(crate) fn written(&self) -> &[IdentId] {
        let ast = self.ast();
        // Recovery makes names up, and leaves behind those of the statements that it gives up on.
        let is_written = |&ident: &IdentId| {
            let text = self.source.slice(ast[ident].span);
            let is_spelled = ast.name(ident).rsplit(' ').next() == Some(text) && !text.is_empty();
            let is_bound = self.resolution.binding(ident) != Binding::None;
            is_spelled
                && !matches!(text, "this" | "super")
                && (is_bound || self.index().is_member(ident))
        };
        self.written.get_or_init(|| {
            // Of two tries at the same text, the later is the one that was kept.
            let mut written =
                Vec::from_iter((0..ast.idents.len()).rev().map(IdentId::at).filter(is_written));
            written.sort_by_cached_key(|&ident| ast[ident].span);
            written.dedup_by_key(|ident| ast[*ident].span);
            written
        })
    }

    pub(crate) fn ident_at(&self, span: Span) -> Option<IdentId> {
        let at =
            self.written().binary_search_by_key(&span, |&ident| self.ast()[ident].span).ok()?;
        Some(self.written()[at])
    }

    /// Every occurrence of `name`, in source order.
    pub(crate) fn named<'a>(&'a self, name: &str) -> impl Iterator<Item = IdentId> + use<'a> {
        let (ast, symbol) = (self.ast(), self.symbol(name));
        let written =
            self.written().iter().filter(move |&&ident| Some(ast[ident].symbol) == symbol);
        written.flat_map(|&ident| {
            self.index()
                .shorthand_at(ast[ident].span)
                .filter(|&key| key != ident)
                .into_iter()
                .chain([ident])
        })
    }

    pub(crate) fn parent(&self, expr: ExprId) -> Option<ExprId> {
        let parents = self.parents.get_or_init(|| {
            let mut parents = vec![None; self.ast().exprs.len()];
            for (at, parent) in self.ast().exprs.iter().enumerate() {
                for child in self.ast().operands(parent.kind) {
                    parents[child.index()] = Some(ExprId::at(at));
                }
            }
            parents
        });
        parents[expr.index()]
    }

    /// `expr` without parentheses around it or a `?` after it.
    pub(crate) fn bare(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Group(inner) | ExprKind::Optional(inner) | ExprKind::Chain(inner) =
            self.ast()[expr].kind
        {
            expr = inner;
        }
        expr
    }

    /// `a`, of `a.b`.
    pub(crate) fn receiver_of(&self, callee: ExprId) -> Option<ExprId> {
        let ExprKind::Get(object, _) = self.ast()[self.bare(callee)].kind else { return None };
        Some(object)
    }

    /// The name that a call goes by. For `super.init`, that is the superclass's.
    pub(super) fn called_name(&self, callee: ExprId) -> Option<Symbol> {
        let ast = self.ast();
        match ast[self.bare(callee)].kind {
            ExprKind::Super { class, method, .. } if ast.name(method) == "init" => {
                self.called_name(self.superclass_meant_by(class)?)
            }
            ExprKind::Variable(name)
            | ExprKind::Get(_, name)
            | ExprKind::Super { method: name, .. } => Some(ast[name].symbol),
            _ => None,
        }
    }

    /// What follows the `<` of the class that a `super` is in.
    pub(super) fn superclass_meant_by(&self, keyword: IdentId) -> Option<ExprId> {
        self.ast()[self.index().receiver(&self.resolution, keyword)?.0].superclass
    }

    pub(crate) fn is_initializer(&self, function: FunctionId) -> bool {
        self.resolution.function(function).role == resolve::Role::Initializer
    }

    /// The key and the value that a map literal has for a string.
    pub(crate) fn entry(&self, entries: List<ExprId>, name: &str) -> Option<(ExprId, ExprId)> {
        self.named_entries(entries).filter(|&(key, _)| self.string(key) == name).last()
    }

    /// The keys of a map literal that are strings, each with its value.
    pub(crate) fn named_entries(
        &self,
        entries: List<ExprId>,
    ) -> impl Iterator<Item = (ExprId, ExprId)> {
        self.ast().entries(entries).filter_map(|entry| match entry {
            Entry::Pair(key, value) if !self.string(key).is_empty() => Some((key, value)),
            _ => None,
        })
    }

    /// The path of each import, as an expression.
    pub(crate) fn imports(&self) -> impl Iterator<Item = ExprId> {
        let ast = self.ast();
        ast.items(ast.top_level).filter_map(|statement| match ast[statement].kind {
            StmtKind::Import { path, .. } => Some(path),
            _ => None,
        })
    }

    pub(crate) fn classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.ast().classes.len()).map(ClassId::at)
    }

    pub(crate) fn string(&self, literal: ExprId) -> &str {
        match self.ast()[literal].kind {
            ExprKind::String(text) => &self.ast()[text],
            _ => "",
        }
    }

    pub(crate) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.ast().symbols.get_index_of(name).map(Symbol::at)
    }

    /// The standard library's global of this name, if the dialect has it.
    pub(crate) fn builtin(&self, name: &str) -> Option<&'static Builtin> {
        catalog::find(None, name).filter(|item| item.is_in_book() || !self.is_strict())
    }

    /// The name in the first declaration of a global.
    pub(crate) fn global(&self, name: &str) -> Option<IdentId> {
        Some(self.resolution.global(self.symbol(name)?).declaration?.0)
    }

    /// The name in the first declaration of each global.
    pub(crate) fn globals(&self) -> impl Iterator<Item = IdentId> {
        let symbols = (0..self.ast().symbols.len()).map(Symbol::at);
        symbols.filter_map(|symbol| Some(self.resolution.global(symbol).declaration?.0))
    }

    pub(crate) fn local(&self, ident: IdentId) -> Option<&Local> {
        match self.resolution.binding(ident) {
            Binding::Local(id) | Binding::Capture(id, _) => Some(self.resolution.local(id)),
            Binding::Global | Binding::None => None,
        }
    }

    /// Whether a variable is assigned to, or declared a second time. If not, it is a constant.
    pub(crate) fn is_reassigned(&self, name: IdentId) -> bool {
        let global = || self.resolution.global(self.ast()[name].symbol).is_reassigned;
        self.local(name).map_or_else(global, |local| local.is_reassigned)
    }

    /// Whether `name` is a global that the program neither declares nor assigns.
    pub(crate) fn is_untouched_global(&self, name: IdentId) -> bool {
        let is_declared = self.resolution.global(self.ast()[name].symbol).declaration.is_some();
        self.resolution.binding(name) == Binding::Global
            && !is_declared
            && !self.is_reassigned(name)
    }

    /// Whether this use of a global means the file's own. Until its declaration has run, a name that
    /// the library has still means the library's.
    pub(crate) fn is_declared_at(&self, name: IdentId) -> bool {
        let ast = self.ast();
        self.resolution.global(ast[name].symbol).declaration.is_some_and(|(_, statement)| {
            let is_function = matches!(ast[statement].kind, StmtKind::Fun(..) | StmtKind::Class(_));
            let from =
                if is_function { ast[statement].span.start } else { ast[statement].span.end };
            from <= ast[name].span.start || self.builtin(ast.name(name)).is_none()
        })
    }

    /// The name in each declaration of a variable and each assignment to one, with all of that.
    pub(super) fn assignments(&self) -> impl Iterator<Item = (IdentId, Span)> {
        let ast = self.ast();
        let variable = |target: ExprId| {
            if let ExprKind::Variable(name) = ast[target].kind { Some(name) } else { None }
        };
        let plain = ast.exprs.iter().filter_map(move |expr| match expr.kind {
            ExprKind::Assign { target, .. } => Some((variable(target)?, expr.span)),
            _ => None,
        });
        let in_patterns = ast.patterns.iter().filter_map(move |pattern| match pattern.kind {
            PatternKind::Target(target) => Some((variable(target)?, pattern.span)),
            _ => None,
        });
        let declared = (0..ast.idents.len()).map(IdentId::at).filter(|&it| {
            matches!(
                self.index().role(it),
                Role::Declaration(_) | Role::Parameter(_) | Role::Bound(_)
            )
        });
        plain.chain(in_patterns).chain(declared.map(|name| (name, ast[name].span)))
    }

    /// The name in the declaration of each local in sight at `span`, innermost first.
    pub(crate) fn locals_at(&self, span: Span) -> impl Iterator<Item = IdentId> {
        let around = self.resolution.locals.iter().rev().filter(move |it| it.scope.contains(span));
        let is_earlier = move |&name: &IdentId| self.ast()[name].span.end() <= span.start();
        around.filter_map(|local| local.name).filter(is_earlier)
    }
}
