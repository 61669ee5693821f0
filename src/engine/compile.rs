//! Source text to a verified program, with every file that it imports.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use foldhash::HashMap;

use crate::advice;
use crate::bytecode::Verified;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::lower::{File, Notes, lower};
use crate::optimise::{Exposure, Passes, Setting, optimise};
use crate::resolve::{Resolution, resolve};
use crate::source::{Source, Span};
use crate::stdlib::{Permission, Resolver, is_builtin};
use crate::syntax::ast::{Ast, ExprKind, StmtKind};
use crate::syntax::{Dialect, Parsed, with_stack};

const LONGEST_IMPORT_CHAIN: usize = 500;

/// How a text is to be compiled.
pub(crate) struct Request<'a> {
    pub source: &'a Source,
    pub dialect: &'a Dialect,
    pub exposure: Exposure,
    pub may_import: bool,
    pub passes: Passes,
}

pub(crate) struct Compiled {
    pub program: Arc<Verified>,
    /// With what the text declares.
    pub dialect: Dialect,
    /// Whether the text ends in an expression with no `;`.
    pub has_result: bool,
}

struct Compiler<'a> {
    may_import: bool,
    /// That of the file that the imports start from.
    root: Exposure,
    is_strict: bool,
    passes: Passes,
    resolver: Option<&'a Resolver>,
    /// By canonical path, and then by the folder of the link that led there, since its own imports
    /// depend on that. Nothing, for one that has errors.
    modules: HashMap<PathBuf, HashMap<Option<PathBuf>, Option<Arc<Verified>>>>,
    /// The imports being followed, outermost first.
    chain: Vec<Import>,
    errors: Vec<Diagnostic>,
}

struct Import {
    importer: Source,
    importer_path: Option<PathBuf>,
    span: Span,
}

impl Request<'_> {
    /// The errors are by file, the text's own first, and in source order.
    pub fn compile(&self) -> Result<Compiled, Vec<Diagnostic>> {
        self.compile_and_inspect(|_, _| {})
    }

    /// [`Request::compile`], with every import taken from the resolver if there is one.
    pub fn compile_with(&self, resolver: Option<&Resolver>) -> Result<Compiled, Vec<Diagnostic>> {
        let mut compiler = Compiler::new(self, resolver);
        with_stack(|| compiler.file(self, None, ignore)).ok_or(compiler.errors)
    }

    /// `inspect` sees the text's own tree, sound or not.
    pub fn compile_and_inspect(
        &self,
        inspect: impl FnOnce(&Parsed, &Resolution),
    ) -> Result<Compiled, Vec<Diagnostic>> {
        let mut compiler = Compiler::new(self, None);
        with_stack(|| compiler.file(self, None, inspect)).ok_or(compiler.errors)
    }
}

/// The module that a file in the current folder, or at the resolver's root, would get from `target`.
pub(super) fn compile_module(
    target: &str,
    may_import: bool,
    resolver: Option<&Resolver>,
) -> Result<Arc<Verified>, Vec<Diagnostic>> {
    let (host, dialect) = (Source::new("<host>", target), &Dialect::default());
    let (exposure, passes) = (Exposure::Open, Passes::all_if(true));
    let mut compiler =
        Compiler::new(&Request { source: &host, dialect, exposure, may_import, passes }, resolver);
    let module = compiler.import(&host, target, Span::new(0, host.text().len()));
    module.map_err(|error| error.into_iter().chain(compiler.errors).collect())
}

impl<'a> Compiler<'a> {
    fn new(request: &Request, resolver: Option<&'a Resolver>) -> Compiler<'a> {
        let &Request { may_import, exposure: root, dialect, passes, .. } = request;
        let passes = if root == Exposure::Debugged { Passes::NONE } else { passes };
        let (modules, chain, errors) = Default::default();
        Compiler {
            may_import,
            root,
            is_strict: dialect.strict,
            passes,
            resolver,
            modules,
            chain,
            errors,
        }
    }

    fn file(
        &mut self,
        &Request { source, dialect, exposure, .. }: &Request,
        path: Option<PathBuf>,
        inspect: impl FnOnce(&Parsed, &Resolution),
    ) -> Option<Compiled> {
        let parsed = advice::parse(source, dialect);
        let mut resolution = resolve(source, &parsed);
        inspect(&parsed, &resolution);
        let Parsed { ast, mut errors, dialect, .. } = parsed;
        errors.append(&mut resolution.errors);
        let first_error = self.errors.len();
        let imports: Vec<_> = imports(source, &ast)
            .map(|(target, span)| {
                self.import(source, target, span).map_err(|error| errors.extend(error)).ok()
            })
            .collect();
        if !errors.is_empty() {
            errors.sort_by_cached_key(|error| error.span().start());
            self.errors.splice(first_error..first_error, errors);
            return None;
        }
        let imports = imports.into_iter().collect::<Option<_>>()?;
        let notes = match self.root {
            Exposure::Debugged => Notes::Stops,
            _ if self.passes == Passes::NONE => Notes::Names,
            _ => Notes::None,
        };
        if notes == Notes::Stops {
            resolution.share_all_variables();
        }
        let (file, has_result) =
            (File { source: source.clone(), path, notes, imports }, ast.result.is_some());
        let setting =
            Setting { exposure, is_builtin: if self.is_strict { |_| false } else { is_builtin } };
        let program = lower(file, ast, &resolution)
            .and_then(|program| optimise(program, self.passes, setting).map_err(bad_bytecode));
        let program = program.map_err(|error| self.errors.push(error)).ok()?;
        Some(Compiled { program: Arc::new(program), dialect, has_result })
    }

    /// Fails with the error that belongs at the `import`, unless the module's own say it all.
    fn import(
        &mut self,
        importer: &Source,
        target: &str,
        span: Span,
    ) -> Result<Arc<Verified>, Option<Diagnostic>> {
        let here = |error: Diagnostic| Some(error.at(importer, span, "imported here"));
        let (from, resolver) = (Path::new(importer.name()), self.resolver);
        let path = match resolver {
            Some(_) => below_root(from, target).ok_or_else(|| here(outside_root(target)))?,
            None if self.may_import => locate(from, target),
            None => return Err(here(Permission::Imports.refusal().without_place())),
        };
        let name = path.display().to_string();
        let unreadable = |error| here(Diagnostic::file_error("import", &name, &error));
        let real =
            |path: &Path| resolver.map_or_else(|| fs::canonicalize(path), |_| Ok(path.to_owned()));
        let canonical = real(&path).map_err(unreadable)?;
        let folder = real(&Path::new(".").join(folder_of(&path))).ok();
        if let Some(known) = self.modules.get(&canonical).and_then(|ways| ways.get(&folder)) {
            return known.clone().ok_or(None);
        }
        let importer_path = real(from).ok();
        self.chain.push(Import { importer: importer.clone(), importer_path, span });
        let module = match self.chain_error(&canonical) {
            Some(error) => Err(Some(error)),
            None => resolver
                .map_or_else(|| read(&canonical), |load| load(&name))
                .map_err(unreadable)
                .and_then(|bytes| {
                    let source = Source::decode(&name, bytes)
                        .map_err(|error| here(Diagnostic::not_text(&name, &error)))?;
                    self.module(&source, canonical, folder).ok_or(None)
                }),
        };
        self.chain.pop();
        module
    }

    fn module(
        &mut self,
        source: &Source,
        path: PathBuf,
        folder: Option<PathBuf>,
    ) -> Option<Arc<Verified>> {
        let request = Request {
            source,
            dialect: &Dialect::default(),
            // A host may load a newer text of the module, which changes its globals.
            exposure: if self.root == Exposure::Closed { Exposure::Module } else { self.root },
            may_import: true,
            passes: self.passes,
        };
        let compiled = with_stack(|| self.file(&request, Some(path.clone()), ignore));
        let ways = self.modules.entry(path).or_default();
        ways.entry(folder).or_insert(compiled.map(|compiled| compiled.program)).clone()
    }

    /// What is wrong with following the chain's last import to `target`.
    fn chain_error(&self, target: &Path) -> Option<Diagnostic> {
        let (last, earlier) = self.chain.split_last()?;
        if earlier.len() >= LONGEST_IMPORT_CHAIN {
            let message = format!("Imports can't be nested more than {LONGEST_IMPORT_CHAIN} deep.");
            let error = Diagnostic::error(message).with_code(code::PROGRAM_TOO_LARGE);
            return Some(error.at(&last.importer, last.span, "one too many"));
        }
        let start =
            self.chain.iter().position(|import| import.importer_path.as_deref() == Some(target))?;
        let cycle = &self.chain[start..];
        let names: Vec<_> =
            cycle.iter().chain(&cycle[..1]).map(|import| import.importer.name()).collect();
        let error = Diagnostic::error(format!("Imports form a cycle: {}.", names.join(" -> ")))
            .with_code(code::IMPORT_CYCLE)
            .at(&last.importer, last.span, "this closes the cycle")
            .with_help("move what the files need of each other into one that imports neither");
        let links = earlier[start..].iter().take(8);
        Some(links.fold(error, |error, link| {
            error.at(&link.importer, link.span, "which is reached through this")
        }))
    }
}

fn bad_bytecode(fault: String) -> Diagnostic {
    Diagnostic::error(format!("Coho made bad bytecode, which is a bug in Coho: {fault}."))
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The file that `importer` means by `target`: beside it, or else, if it is a symbolic link, beside
/// the real file.
pub(crate) fn locate(importer: &Path, target: &str) -> PathBuf {
    let beside = |file: &Path| {
        let joined = folder_of(file).join(target);
        let tidy: PathBuf = joined.components().filter(|&part| part != Component::CurDir).collect();
        if tidy.as_os_str().is_empty() { joined } else { tidy }
    };
    let near = beside(importer);
    if near.exists() || !importer.is_symlink() {
        return near;
    }
    fs::canonicalize(importer)
        .ok()
        .map(|real| beside(&real))
        .filter(|far| far.exists())
        .unwrap_or(near)
}

/// `target` from the importer's folder, with `/` between its parts and no `.` or `..` left. Nothing,
/// if it leads out. An importer that is not below the root counts as being at it.
fn below_root(importer: &Path, target: &str) -> Option<PathBuf> {
    let folder = folder_of(importer).components();
    let is_below =
        folder.clone().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    let mut parts = Vec::new();
    for part in folder.filter(|_| is_below).chain(Path::new(target).components()) {
        match part {
            Component::Normal(name) => parts.push(name.to_str()?),
            Component::ParentDir => _ = parts.pop()?,
            Component::CurDir => {}
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(parts.join("/").into())
}

fn outside_root(target: &str) -> Diagnostic {
    Diagnostic::error(format!(
        "Can't import {}: it is outside the modules that the host offers.",
        quote(target)
    ))
    .with_code(code::NOT_GRANTED)
}

fn ignore(_: &Parsed, _: &Resolution) {}

/// The path of each top-level `import`, and where it is written. One that recovery had to guess
/// is left out: its error has been reported.
fn imports<'a>(source: &'a Source, ast: &'a Ast) -> impl Iterator<Item = (&'a str, Span)> {
    ast.items(ast.top_level).filter_map(|statement| {
        let StmtKind::Import { path, .. } = ast[statement].kind else { return None };
        let ExprKind::String(text) = ast[path].kind else { return None };
        Some((&ast[text], ast[path].span)).filter(|(_, span)| source.slice(*span).ends_with('"'))
    })
}

/// A pipe or a device might never end.
pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    match fs::metadata(path)? {
        about if about.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        about if !about.is_file() => Err(io::Error::other("it is not a regular file")),
        about if about.len() > 1 << 30 => Err(io::ErrorKind::FileTooLarge.into()),
        _ => fs::read(path),
    }
}
