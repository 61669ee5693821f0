//! The files that an editor has open, over those on disk, and which imports which.

use std::cell::RefCell;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;
use std::{fs, io};

use foldhash::{HashMap, HashSet};

use super::File;
use crate::advice;
use crate::diagnostic::Diagnostic;
use crate::driver::decode;
use crate::model::{Load, Model, Models};
use crate::source::Source;
use crate::syntax::Dialect;
use crate::syntax::ast::ExprId;

/// A search for programs ends after this many files and folders, in case the root is a whole disk.
const MOST_ENTRIES: usize = 100_000;

/// Every program that can be asked about.
#[derive(Default)]
pub struct Workspace {
    strict: bool,
    roots: Vec<PathBuf>,
    open: HashMap<PathBuf, Rc<File>>,
    saved: RefCell<HashMap<PathBuf, (Stamp, Rc<File>)>>,
    models: RefCell<Models>,
}

/// A file's length and time of change.
type Stamp = (u64, Option<SystemTime>);

/// A file that exists, and the report on why it has no text.
type Unreadable = (PathBuf, Diagnostic);

/// The one path that a file is known by, however it is spelled. The file need not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| without_dots(path))
}

/// A path that is not absolute is on no disk, so only its text can say where a `..` leads.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part != Component::ParentDir || path.is_absolute() || !plain.pop() {
            plain.push(part);
        }
    }
    plain
}

impl Workspace {
    /// `roots` are the folders to search for the importers of a module.
    pub fn new(roots: &[PathBuf], strict: bool) -> Workspace {
        let roots = roots.iter().map(|root| identity(root)).collect();
        Workspace { strict, roots, ..Workspace::default() }
    }

    /// Takes `text` for the file with this [`identity`], whatever is on disk.
    pub fn open(&mut self, path: &Path, text: String) {
        self.open.insert(path.to_owned(), parsed(path.to_owned(), text, self.strict));
    }

    /// Goes back to what is on disk.
    pub fn close(&mut self, path: &Path) {
        self.open.remove(path);
    }

    /// The file with this [`identity`], or the report on why there is none.
    pub fn file(&self, path: &Path) -> Result<Rc<File>, Diagnostic> {
        if let Some(file) = self.open.get(path) {
            return Ok(file.clone());
        }
        let name = path.display().to_string();
        let failure = |error| Diagnostic::file_error("read", &name, &error);
        let metadata = fs::metadata(path).map_err(failure)?;
        // Reading a pipe or a device might never end.
        if !metadata.is_file() && !metadata.is_dir() {
            return Err(failure(io::Error::other("it is not an ordinary file")));
        }
        let stamp = (metadata.len(), metadata.modified().ok());
        if let Some((_, file)) = self.saved.borrow().get(path).filter(|(old, _)| *old == stamp) {
            return Ok(file.clone());
        }
        let source = decode(&name, fs::read(path).map_err(failure)?)?;
        let file = parsed(path.to_owned(), source.text().to_owned(), self.strict);
        self.saved.borrow_mut().insert(path.to_owned(), (stamp, file.clone()));
        Ok(file)
    }

    /// The module that an import's `path` names.
    pub(super) fn module(&self, importer: &File, path: ExprId) -> Result<Rc<File>, Diagnostic> {
        self.file(&imported_path(importer, path))
    }

    /// It looks at the disk for every import, so a question asks for it once.
    pub(super) fn model(&self, file: &Rc<File>) -> Rc<Model> {
        let import = |importer: &File, path| self.module(importer, path).ok();
        self.models
            .borrow_mut()
            .of(file, Load { import: &import, at: &|path| self.file(path).ok() })
    }

    fn modules(&self, importer: &File) -> Vec<Rc<File>> {
        importer.imports().filter_map(|path| self.module(importer, path).ok()).collect()
    }

    /// `files`, and all that they import, directly or not.
    pub(super) fn with_imports(&self, files: Vec<Rc<File>>) -> Vec<Rc<File>> {
        reachable(files, |file| self.modules(file))
    }

    /// `files`, and all that import them, directly or not.
    pub(super) fn with_importers(&self, files: Vec<Rc<File>>) -> Vec<Rc<File>> {
        let mut importers: HashMap<PathBuf, Vec<Rc<File>>> = HashMap::default();
        let known = self.programs_near(&files).into_iter().filter_map(|path| self.file(&path).ok());
        for importer in self.with_imports(known.collect()) {
            for module in self.modules(&importer) {
                importers.entry(module.path().to_owned()).or_default().push(importer.clone());
            }
        }
        reachable(files, |file| importers.remove(file.path()).unwrap_or_default())
    }

    /// A program that cannot be read, and may import one of `files`.
    pub(super) fn unreadable_importer(&self, files: &[Rc<File>]) -> Option<Unreadable> {
        let mut unreadable =
            self.programs_near(files).into_iter().filter_map(|it| self.unreadable(it));
        unreadable.find(|(path, _)| self.may_import(path, files))
    }

    /// A module that cannot be read, and that one of `files` imports.
    pub(super) fn unreadable_import(&self, files: &[Rc<File>]) -> Option<Unreadable> {
        let mut paths =
            files.iter().flat_map(|it| it.imports().map(|path| imported_path(it, path)));
        paths.find_map(|path| self.unreadable(path))
    }

    fn unreadable(&self, path: PathBuf) -> Option<Unreadable> {
        let why = self.file(&path).err()?;
        path.is_file().then_some((path, why))
    }

    /// Goes by what is legible of a file. Legacy encodings keep ASCII as it is, and UTF-16 only
    /// adds zeros to it.
    fn may_import(&self, unreadable: &Path, modules: &[Rc<File>]) -> bool {
        let Ok(mut bytes) = fs::read(unreadable) else { return true };
        bytes.retain(|&byte| byte != 0);
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let importer = parsed(unreadable.to_owned(), text, self.strict);
        importer.imports().any(|path| {
            let imported = imported_path(&importer, path);
            importer.string(path).contains(char::REPLACEMENT_CHARACTER)
                || modules.iter().any(|module| module.path() == imported)
        })
    }

    /// The open files, the programs under the roots, and those beside `files`.
    fn programs_near(&self, files: &[Rc<File>]) -> Vec<PathBuf> {
        let mut programs: Vec<_> = self.open.keys().cloned().collect();
        let mut folders: Vec<_> = self.roots.iter().map(|root| (root.clone(), true)).collect();
        folders.extend(files.iter().filter_map(|file| Some((file.path().parent()?.into(), false))));
        let mut entries_left = MOST_ENTRIES;
        while let Some((folder, is_recursive)) = folders.pop() {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(entries_left) {
                entries_left -= 1;
                let (path, name) = (entry.path(), entry.file_name());
                let is_tools = name.as_encoded_bytes().starts_with(b".")
                    || name == "target"
                    || name == "node_modules";
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.extend((is_recursive && !is_tools).then_some((path, true)));
                } else if path.extension().is_some_and(|extension| extension == "lox") {
                    programs.push(identity(&path));
                }
            }
        }
        programs.sort_unstable();
        programs.dedup();
        programs
    }
}

fn parsed(path: PathBuf, text: String, strict: bool) -> Rc<File> {
    let source = Source::new(path.display().to_string(), text);
    advice::file(path, source, &Dialect { strict, ..Dialect::default() })
}

/// The same file with another text.
pub(super) fn with_text(file: &File, text: String) -> Rc<File> {
    parsed(file.path().to_owned(), text, file.is_strict())
}

fn imported_path(importer: &File, path: ExprId) -> PathBuf {
    let folder = importer.path().parent().unwrap_or(Path::new(""));
    identity(&folder.join(importer.string(path)))
}

/// `start`, and what `next` leads to from there, each once and the nearest first.
fn reachable(start: Vec<Rc<File>>, mut next: impl FnMut(&File) -> Vec<Rc<File>>) -> Vec<Rc<File>> {
    let mut seen = HashSet::default();
    let mut is_new = |file: &Rc<File>| seen.insert(file.path().to_owned());
    let mut found: Vec<_> = start.into_iter().filter(&mut is_new).collect();
    let mut done = 0;
    while let Some(file) = found.get(done) {
        found.extend(next(file).into_iter().filter(&mut is_new));
        done += 1;
    }
    found
}
