//! Finding the tests in files and folders.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::expectations::Expectations;
use crate::console::files::lox_files;
use crate::diagnostic::Diagnostic;
use crate::driver::{self, CheckOptions, Dialect};
use crate::source::Source;
use crate::syntax::ast::StmtKind;

pub struct Test {
    /// The file, and after `::` the function, if it is one.
    pub name: String,
    pub path: PathBuf,
    pub kind: Kind,
}

pub enum Kind {
    Function(String),
    /// With its text.
    Program(Expectations, String),
    /// What should have had tests in it cannot be read or compiled.
    Broken(Vec<Diagnostic>),
}

impl Test {
    fn new(path: &Path, kind: Kind) -> Test {
        let name = match &kind {
            Kind::Function(function) => format!("{}::{function}", path.display()),
            _ => path.display().to_string(),
        };
        Test { name, path: path.to_owned(), kind }
    }

    fn unreadable(path: &Path, error: &io::Error) -> Test {
        let error = Diagnostic::file_error("read", &path.display().to_string(), error);
        Test::new(path, Kind::Broken(vec![error]))
    }

    /// Whether it stands for tests whose names are not known.
    pub fn is_broken(&self) -> bool {
        matches!(self.kind, Kind::Broken(_))
    }

    pub fn is_for_clox_only(&self) -> bool {
        matches!(&self.kind, Kind::Program(expectations, _) if expectations.is_for_clox_only())
    }
}

/// In order of path and place, and then those that `paths` names as `FILE::FUNCTION`. Test functions
/// are looked for only if there is a way to `compile` them.
pub fn tests_in(paths: &[PathBuf], compile: Option<CheckOptions>) -> Vec<Test> {
    let whole: Vec<_> = paths.iter().filter(|it| as_function(it).is_none()).cloned().collect();
    let tests = lox_files(&whole).into_iter().flat_map(|file| match file {
        Ok(path) => {
            let has_suffix = path.as_os_str().as_encoded_bytes().ends_with(b"_test.lox");
            in_file(&path, has_suffix, compile.filter(|_| has_suffix || paths.contains(&path)))
        }
        Err((folder, error)) => vec![Test::unreadable(&folder, &error)],
    });
    let named = paths.iter().filter_map(|path| as_function(path));
    let named = named.map(|(file, function)| function_in(file, function, compile));
    let mut seen = HashSet::new();
    tests.chain(named).filter(|test| seen.insert((test.path.clone(), test.name.clone()))).collect()
}

/// The two parts of `FILE::FUNCTION`, unless that is really the name of a file.
fn as_function(path: &Path) -> Option<(&Path, &str)> {
    let (file, function) = path.to_str()?.rsplit_once("::")?;
    (!path.exists()).then_some((Path::new(file), function))
}

fn function_in(file: &Path, function: &str, compile: Option<CheckOptions>) -> Test {
    let mut others = Vec::new();
    for test in in_file(file, true, compile) {
        match &test.kind {
            Kind::Function(name) if name != function => others.push(name.clone()),
            Kind::Program(..) => {}
            _ => return test,
        }
    }
    let help = match compile {
        None => "'--with' runs whole files, and no test functions".to_owned(),
        _ if others.is_empty() => "a test is a top-level 'fun test…()'".to_owned(),
        _ => format!("its tests are {}", others.join(", ")),
    };
    let error = Diagnostic::error(format!("'{}' has no test '{function}'.", file.display()));
    let kind = Kind::Broken(vec![error.with_help(help)]);
    Test { kind, ..Test::new(file, Kind::Function(function.to_owned())) }
}

fn in_file(path: &Path, has_suffix: bool, compile: Option<CheckOptions>) -> Vec<Test> {
    let bytes = match read(path) {
        Ok(bytes) => bytes,
        Err(error) => return vec![Test::unreadable(path, &error)],
    };
    let source = driver::decode(&path.display().to_string(), bytes.clone());
    // Another interpreter may take bytes that Coho does not.
    let text = match &source {
        Ok(source) => source.text().to_owned(),
        Err(_) => String::from_utf8_lossy(&bytes).into_owned(),
    };
    let expectations = Expectations::of(&text);
    let compile = compile.filter(|_| has_suffix || expectations.is_none());
    let functions = compile.map(|options| functions(&source.map_err(|it| vec![it])?, options));
    let mut kinds: Vec<_> = expectations.map(|it| Kind::Program(it, text)).into_iter().collect();
    match functions {
        Some(Ok(names)) => kinds.extend(names.into_iter().map(Kind::Function)),
        // Otherwise the errors are the program's to expect.
        Some(Err(errors)) if kinds.is_empty() => kinds.push(Kind::Broken(errors)),
        _ => {}
    }
    kinds.into_iter().map(|kind| Test::new(path, kind)).collect()
}

/// A test reads its file again, which a pipe would not allow.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    match path.metadata()?.is_file() {
        true => fs::read(path),
        false => Err(io::Error::other("it is not a regular file")),
    }
}

/// The names of the test functions. One that would pass without having run is an error.
fn functions(source: &Source, options: CheckOptions) -> Result<Vec<String>, Vec<Diagnostic>> {
    let mut errors = driver::check(source, options);
    errors.retain(|error| !error.is_warning());
    if !errors.is_empty() {
        return Err(errors);
    }
    let ast = Dialect::of_file(options.strict).parse(source)?.ast;
    let (mut names, mut seen) = (Vec::new(), HashSet::new());
    for statement in ast.items(ast.top_level) {
        let StmtKind::Fun(name, function) = ast[statement].kind else { continue };
        let (span, name) = (ast[name].span, ast.name(name));
        if !name.starts_with("test") || *ast.arity(function).start() > 0 {
            continue;
        }
        if ast[function].is_generator {
            let error = Diagnostic::error("A test cannot be a generator.");
            errors.push(error.at(source, span, "calling this would run none of it"));
        } else if !seen.insert(name) {
            let error = Diagnostic::error(format!("There are two tests named '{name}'."));
            errors.push(error.at(source, span, "this would replace the first"));
        }
        names.push(name.to_owned());
    }
    if errors.is_empty() { Ok(names) } else { Err(errors) }
}
