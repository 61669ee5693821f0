//! What must hold for any input. The fuzz targets use this file too.

use std::io;

use coho::diagnostic::{Diagnostic, Format};
use coho::internals::{self, CheckOptions, Dialect};
use coho::source::{Source, Span};
use coho::{Engine, Error, ErrorKind};

/// Gives whether the bytes compile.
pub fn compiles_or_is_refused(bytes: &[u8], strict: bool) -> bool {
    let source = match internals::decode("any.lox", bytes.to_vec()) {
        Ok(source) => source,
        Err(refusal) => {
            assert_sound(&refusal);
            return false;
        }
    };
    let options = CheckOptions { strict, allows_result: true, denies_imports: true };
    let reports = internals::check(&source, options);
    reports.iter().for_each(assert_sound);
    let compiles = reports.iter().all(Diagnostic::is_warning);
    if compiles && let Ok(once) = internals::format(&source, strict, 40) {
        let twice = internals::format(&Source::new("any.lox", &*once), strict, 40);
        assert_eq!(twice.ok(), Some(once), "formatting it again changes it");
    }
    compiles
}

/// Gives whether the text compiles.
pub fn runs_within_limits(text: &str) -> bool {
    let source = Source::new("any.lox", text);
    // A whole program is lowered with more known about its globals than a host's script is.
    let whole =
        |engine: &mut Engine| internals::run_program(engine, &source, &Dialect::of_snippet(false));
    let open = |engine: &mut Engine| engine.eval::<()>(text);
    let compiles = ends_soundly(false, 10_000, whole);
    if compiles {
        assert!(ends_soundly(true, 500, open), "it compiles only as a whole program");
    }
    compiles
}

fn ends_soundly(
    is_stressed: bool,
    steps: u64,
    run: impl Fn(&mut Engine) -> Result<(), Error>,
) -> bool {
    let mut engine = internals::engine(false, is_stressed);
    engine.set_output(io::sink());
    engine.set_error_output(io::sink());
    engine.set_work_limit(Some(steps));
    engine.set_memory_limit(Some(4 << 20));
    engine.set_depth_limit(200);
    let result = run(&mut engine);
    if result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Compile) {
        return false;
    }
    errors_of(result).iter().for_each(assert_sound);
    engine.set_memory_limit(None);
    assert_eq!(engine.eval::<String>("`${[1, 2].length} left`").unwrap(), "2 left");
    true
}

fn errors_of<T>(result: Result<T, Error>) -> Vec<Diagnostic> {
    result.err().map_or(Vec::new(), |error| error.diagnostics().to_vec())
}

fn assert_sound(report: &Diagnostic) {
    assert!(!report.message().contains("bug in Coho"), "{report}");
    // A quotation of nothing is one of a token that recovery made up.
    let is_about_syntax = report.code().is_some_and(|code| code.starts_with("E01"));
    if is_about_syntax && report.labels().iter().all(|label| !label.source.text().contains('\'')) {
        assert!(!report.message().contains("''"), "{report}");
    }
    let assert_fits = |source: &Source, span: Span| {
        assert!(source.text().get(span.range()).is_some(), "{span:?} in {report:?}");
    };
    report.labels().iter().for_each(|label| assert_fits(&label.source, label.span));
    for edit in report.fix().iter().flat_map(|fix| &fix.edits) {
        assert_fits(&report.labels()[0].source, edit.span);
    }
    for format in [Format::Rich, Format::Short, Format::Json] {
        let shown = report.render(format);
        assert!(!shown.contains(['\0', '\x07', '\x1b', '\r']), "{shown:?}");
    }
    assert!(report.render(Format::Book).ends_with('\n'));
}
