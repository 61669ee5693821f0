//! Putting a case to the reader's interpreter.

use std::fs::{self, DirBuilder};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::case::Case;
use super::chapter::Chapter;
use super::random::{Program, respell_numbers};
use crate::diagnostic::Diagnostic;
use crate::testing::{Comparison, Mismatch, Runner};

pub enum Trial {
    Fixed(Box<Case>),
    /// The seed of a generated program.
    Random(u64),
}

pub struct Failure {
    pub(super) case: Case,
    pub(super) mismatch: Mismatch,
}

pub struct Grader<'a> {
    runner: Runner<'a>,
    chapter: Chapter,
    is_lenient: bool,
    /// A temporary folder for the programs, each of which is there only while it runs.
    scratch: PathBuf,
    files: AtomicUsize,
}

impl Trial {
    pub fn topic_and_name(&self) -> (&str, String) {
        match self {
            Trial::Fixed(case) => (&case.topic, case.name.clone()),
            Trial::Random(seed) => ("Random programs", format!("seed {seed}")),
        }
    }
}

impl<'a> Grader<'a> {
    pub fn new(runner: Runner<'a>, chapter: Chapter, is_lenient: bool) -> Result<Self, Diagnostic> {
        let scratch = std::env::temp_dir().join(format!("coho-grade-{:016x}", fastrand::u64(..)));
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.create(&scratch).map_err(|error| cannot_write(&scratch, &error))?;
        Ok(Grader { runner, chapter, is_lenient, scratch, files: AtomicUsize::new(1) })
    }

    pub fn run(&self, trial: &Trial) -> Result<Option<Failure>, Diagnostic> {
        match trial {
            Trial::Fixed(case) => self.check(Case::clone(case), false),
            Trial::Random(seed) => self.check(Program::generate(*seed, self.chapter).1, true),
        }
    }

    /// Replaces the failure of a generated program by that of the smallest part that fails too.
    pub fn shrink(&self, trial: &Trial, failure: &mut Failure) {
        let Trial::Random(seed) = *trial else { return };
        Program::generate(seed, self.chapter).0.shrink(self.chapter, |case| {
            let smaller = self.check(case, true).ok().flatten().filter(|_| !Runner::is_stopped());
            smaller.map(|smaller| *failure = smaller).is_some()
        });
    }

    fn check(&self, case: Case, may_respell: bool) -> Result<Option<Failure>, Diagnostic> {
        let mut ran = match &case.file {
            Some(file) => self.runner.run_program(file)?,
            None => {
                let number = self.files.fetch_add(1, Ordering::Relaxed);
                let file = self.scratch.join(format!("test{number}.lox"));
                fs::write(&file, &case.source).map_err(|error| cannot_write(&file, &error))?;
                let ran = self.runner.run_program(&file);
                _ = fs::remove_file(file);
                ran?
            }
        };
        if may_respell {
            ran.output = respell_numbers(&ran.output, &case.expectations.output);
        }
        let comparison = Comparison::new(&case.expectations, &ran, self.runner.flavor);
        let comparison = if self.is_lenient { comparison.ignoring_messages() } else { comparison };
        let mismatch = comparison.first_mismatch();
        Ok(mismatch.map(|mismatch| Failure { case, mismatch }))
    }
}

impl Failure {
    /// Writes its program into `folder`, under a name that is made from the test's.
    pub fn save(&self, trial: &Trial, index: usize, folder: &Path) -> Result<(), Diagnostic> {
        let name = trial.topic_and_name().1.to_ascii_lowercase();
        let words = name.trim_end_matches(".lox").split(|it: char| !it.is_ascii_alphanumeric());
        let words: String =
            words.filter(|it| !it.is_empty()).take(8).flat_map(|it| ["_", it]).collect();
        let file = folder.join(format!("{index:03}{words}.lox"));
        let written = fs::create_dir_all(folder).and_then(|()| fs::write(&file, &self.case.source));
        written.map_err(|error| cannot_write(&file, &error))
    }
}

impl Drop for Grader<'_> {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.scratch);
    }
}

fn cannot_write(path: &Path, error: &std::io::Error) -> Diagnostic {
    Diagnostic::file_error("write", &path.display().to_string(), error)
}
