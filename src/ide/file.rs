//! One version of one file, with what is known of it alone.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Place;
use super::index::Index;
use crate::advice::{parse, warnings};
use crate::diagnostic::Diagnostic;
use crate::resolve::{Binding, Local, Resolution, resolve};
use crate::source::{Source, Span};
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{Ast, ClassId, ExprId, ExprKind, Id, IdentId, StmtKind, Symbol};
use crate::syntax::lexer::lex;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Dialect, Parsed};

/// A parsed and resolved text. What only some questions need is worked out on first use.
pub struct File {
    path: PathBuf,
    source: Source,
    pub(super) parsed: Parsed,
    pub(super) resolution: Resolution,
    tokens: OnceCell<Vec<Token>>,
    index: OnceCell<Index>,
    warnings: OnceCell<Vec<Diagnostic>>,
}

impl File {
    pub(super) fn new(path: PathBuf, text: String, strict: bool) -> Rc<File> {
        let source = Source::new(path.display().to_string(), text);
        let parsed = parse(&source, &Dialect { strict, ..Dialect::default() });
        let resolution = resolve(&source, &parsed);
        let (tokens, index, warnings) = Default::default();
        Rc::new(File { path, source, parsed, resolution, tokens, index, warnings })
    }

    /// The same file with another text.
    pub(super) fn with_text(&self, text: String) -> Rc<File> {
        File::new(self.path.clone(), text, self.is_strict())
    }

    /// Its [identity](super::identity).
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text that every span is in.
    pub fn source(&self) -> &Source {
        &self.source
    }

    pub(super) fn name(&self) -> std::path::Display<'_> {
        self.path.file_name().map_or(self.path(), Path::new).display()
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.parsed.dialect.strict
    }

    pub(super) fn ast(&self) -> &Ast {
        &self.parsed.ast
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.source, self.ast(), &self.resolution))
    }

    pub(super) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.parsed.errors.iter().chain(&self.resolution.errors)
    }

    pub(super) fn warnings(&self) -> &[Diagnostic] {
        self.warnings.get_or_init(|| warnings(&self.source, &self.parsed, &self.resolution))
    }

    /// The tokens as they are written, before any repair.
    pub(super) fn tokens(&self) -> &[Token] {
        let dialect = Dialect { strict: self.is_strict(), ..Dialect::default() };
        self.tokens.get_or_init(|| lex(&self.source, &dialect).tokens)
    }

    pub(super) fn kind_of_token(&self, at: Option<usize>) -> Option<Kind> {
        Some(self.tokens().get(at?)?.kind)
    }

    /// Which token a cursor is on. One between two tokens is on the later, unless only the earlier
    /// is a name.
    pub(super) fn token_at(&self, offset: usize) -> Option<usize> {
        let tokens = self.tokens();
        let first = tokens.partition_point(|token| token.span.end() < offset);
        let touching = (first..tokens.len()).take_while(|&at| tokens[at].span.start() <= offset);
        touching.max_by_key(|&at| tokens[at].kind.is_member_name())
    }

    pub(super) fn place(self: &Rc<File>, ident: IdentId) -> Place {
        Place { file: self.clone(), span: self.ast()[ident].span }
    }

    /// The path of each import, as an expression.
    pub(super) fn imports(&self) -> impl Iterator<Item = ExprId> {
        let ast = self.ast();
        ast.items(ast.top_level).filter_map(|statement| match ast[statement].kind {
            StmtKind::Import { path, .. } => Some(path),
            _ => None,
        })
    }

    pub(super) fn classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.ast().classes.len()).map(ClassId::at)
    }

    pub(super) fn string(&self, literal: ExprId) -> &str {
        match self.ast()[literal].kind {
            ExprKind::String(text) => &self.ast()[text],
            _ => "",
        }
    }

    pub(super) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.ast().symbols.get_index_of(name).map(Symbol::at)
    }

    /// The standard library's global of this name, if the dialect has it.
    pub(super) fn builtin(&self, name: &str) -> Option<&'static Builtin> {
        catalog::find(None, name).filter(|item| item.is_in_book() || !self.is_strict())
    }

    /// The name in the first declaration of a global.
    pub(super) fn global(&self, name: &str) -> Option<IdentId> {
        Some(self.resolution.global(self.symbol(name)?).declaration?.0)
    }

    /// The name in the first declaration of each global.
    pub(super) fn globals(&self) -> impl Iterator<Item = IdentId> {
        let symbols = (0..self.ast().symbols.len()).map(Symbol::at);
        symbols.filter_map(|symbol| Some(self.resolution.global(symbol).declaration?.0))
    }

    pub(super) fn local(&self, ident: IdentId) -> Option<&Local> {
        match self.resolution.binding(ident) {
            Binding::Local(id) | Binding::Capture(id, _) => Some(self.resolution.local(id)),
            Binding::Global | Binding::None => None,
        }
    }

    /// The name in the declaration of each local in sight at `span`, innermost first.
    pub(super) fn locals_at(&self, span: Span) -> impl Iterator<Item = IdentId> {
        let around = self.resolution.locals.iter().rev().filter(move |it| it.scope.contains(span));
        let is_earlier = move |&name: &IdentId| self.ast()[name].span.end() <= span.start();
        around.filter_map(|local| local.name).filter(is_earlier)
    }
}
