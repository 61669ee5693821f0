//! The ways to run a program on Coho. Each takes the text of the top-level statements.

use std::fs;
use std::process::{Command, Stdio};

use coho::Engine;
use coho::diagnostic::Format;

use crate::outcome::{Failure, Outcome};
use crate::tree::Place;

/// The command sees the whole program, and so knows which globals never change.
pub fn command(statements: &[String], options: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let script = folder.path().join("generated.lox");
    fs::write(&script, statements.concat()).expect("the folder is writable");
    let binary = std::env::var_os("COHO_BINARY").unwrap_or(env!("CARGO_BIN_EXE_coho").into());
    let run = Command::new(binary)
        .args(["--error-format=json", "--timeout=60"])
        .args(options)
        .arg(script)
        .stdin(Stdio::null())
        .output()
        .expect("the command starts");
    let report = String::from_utf8_lossy(&run.stderr);
    let error = match run.status.code() {
        Some(0) if report.is_empty() => None,
        Some(65 | 70) => Some(read_report(&report)),
        _ => Some(crash(format!("{}: {report}", run.status))),
    };
    Outcome { output: String::from_utf8_lossy(&run.stdout).into_owned(), error }
}

/// An engine's globals stay open: the host, or a later script, may change any of them.
pub fn engine(scripts: &[String]) -> Outcome {
    let mut engine = Engine::new();
    engine.set_work_limit(Some(20_000_000));
    let output = engine.capture_output();
    let mut lines_before = 0;
    let result = scripts.iter().try_for_each(|script| {
        // Blank lines keep each place where it is in the whole program.
        let placed = "\n".repeat(lines_before) + script;
        lines_before += script.lines().count();
        engine.eval::<()>(&placed)
    });
    let error = result.err().map(|error| read_report(&error.diagnostics()[0].render(Format::Json)));
    Outcome { output: output.take(), error }
}

fn read_report(json: &str) -> Failure {
    let read = || {
        let report: serde_json::Value = serde_json::from_str(json.lines().next()?).ok()?;
        let count = |field: &str| report[field].as_u64().map(|count| count as usize);
        Some(Failure {
            code: report["code"].as_str()?.to_owned(),
            message: report["message"].as_str()?.to_owned(),
            place: Place { line: count("line")?, column: count("column")? },
        })
    };
    read().unwrap_or_else(|| crash(json.to_owned()))
}

fn crash(message: String) -> Failure {
    Failure { code: "crash".into(), message, place: Place::default() }
}
