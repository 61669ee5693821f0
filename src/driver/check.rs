//! Everything that can be said about a program without running it.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::advice::{self, warnings};
use crate::diagnostic::Diagnostic;
use crate::engine::compile::{Request, locate, read};
use crate::model::{File, Load, Models};
use crate::optimise::{Exposure, Passes};
use crate::source::Source;
use crate::syntax::{Dialect, with_stack};

/// How a text is to be read.
#[derive(Clone, Copy, Debug, Default)]
pub struct CheckOptions {
    /// Book Lox only.
    pub strict: bool,
    /// Whether the text may end in an expression with no `;`, as that of `-e` may.
    pub allows_result: bool,
    /// Whether an `import` is an error, and its file is left unread.
    pub denies_imports: bool,
}

impl CheckOptions {
    pub(crate) fn dialect(self) -> Dialect {
        Dialect { strict: self.strict, allows_result: self.allows_result, ..Dialect::default() }
    }
}

/// Checks the programs of a project. It speaks of each file once, however many of them import it.
#[derive(Default)]
pub struct Checker {
    /// By [`identity`], the modules that have been read.
    modules: RefCell<HashMap<PathBuf, Option<Rc<File>>>>,
    models: Models,
    /// The files whose warnings have been given.
    covered: HashSet<PathBuf>,
    /// The file, the place and the message of each error that has.
    reported: HashSet<(PathBuf, usize, String)>,
}

/// The errors and warnings of a program in source order, and then those of its imports.
pub fn check(source: &Source, options: CheckOptions) -> Vec<Diagnostic> {
    Checker::default().check(source, options)
}

fn identity(name: &str) -> PathBuf {
    Path::new(name).canonicalize().unwrap_or_else(|_| name.into())
}

impl Checker {
    /// [`check`], but for what has been said already.
    pub fn check(&mut self, source: &Source, options: CheckOptions) -> Vec<Diagnostic> {
        let mut found = self.diagnose(source, options);
        // A valid program is never changed unasked.
        let warnings = found.iter_mut().filter(|diagnostic| diagnostic.is_warning());
        warnings.filter_map(|warning| warning.0.fix.as_mut()).for_each(|fix| fix.is_sure = false);
        found
    }

    /// [`Checker::check`] for a program that is being fixed, where `nil` for `null` is sure too.
    pub(super) fn diagnose(&mut self, source: &Source, options: CheckOptions) -> Vec<Diagnostic> {
        let (path, dialect, may_import) =
            (identity(source.name()), &options.dialect(), !options.denies_imports);
        if self.covered.contains(&path) {
            return Vec::new();
        }
        let file = with_stack(|| advice::file(path, source.clone(), dialect));
        let at = |path: &Path| may_import.then(|| module(&self.modules, path))?;
        let import = |importer: &File, import| {
            at(&locate(Path::new(importer.source().name()), importer.string(import)))
        };
        let mut pending = vec![self.models.of(&file, Load { import: &import, at: &at })];
        let request = Request {
            source,
            dialect,
            exposure: Exposure::Closed,
            may_import,
            passes: Passes::NONE,
        };
        let mut found = match file.errors().next().is_some() && file.imports().next().is_none() {
            // Recovery is slow, and a second time would find no more.
            true => file.errors().cloned().collect(),
            false => request.compile().err().unwrap_or_default(),
        };
        let mut identities = HashMap::default();
        let mut key = |error: &Diagnostic| {
            let name = error.labels().first().map_or("", |it| it.source.name());
            let file = identities.entry(name.to_owned()).or_insert_with(|| identity(name)).clone();
            (file, error.span().start(), error.message().to_owned())
        };
        found.retain(|error| !self.reported.contains(&key(error)));
        self.reported.extend(found.iter().map(key));
        while let Some(model) = pending.pop() {
            if self.covered.insert(model.file.path().to_owned()) {
                found.extend(with_stack(|| warnings(&model.program())));
                pending.extend(model.imports().cloned());
            }
        }
        found.sort_by_cached_key(|diagnostic| match diagnostic.labels().first() {
            Some(label) if label.source.is(source) => label.span.start(),
            _ => usize::MAX,
        });
        found
    }
}

/// Nothing if it can't be read, which the compiler reports.
fn module(known: &RefCell<HashMap<PathBuf, Option<Rc<File>>>>, path: &Path) -> Option<Rc<File>> {
    let name = path.display().to_string();
    let mut known = known.borrow_mut();
    let file = known.entry(identity(&name)).or_insert_with_key(|path| {
        let source = Source::decode(&name, read(path).ok()?).ok()?;
        Some(advice::file(path.clone(), source, &Dialect::default()))
    });
    file.clone()
}
