//! The ways to run a program on Coho.

use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::{env, fs, io};

use coho::Engine;
use coho::diagnostic::Format;

use crate::outcome::{Failure, Outcome};
use crate::print::Files;
use crate::tree::Place;

/// The command sees the whole program, and so knows which globals never change.
pub fn command(files: &Files, options: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let script = folder.path().join("main.lox");
    fs::write(&script, files.main()).expect("the folder is writable");
    for (path, text) in &files.modules {
        fs::write(folder.path().join(path), text).expect("the folder is writable");
    }
    let wrapper = env::var("COHO_WRAPPER").unwrap_or_default();
    let mut words: Vec<_> = wrapper.split_whitespace().map(OsString::from).collect();
    words.push(env::var_os("COHO_BINARY").unwrap_or(env!("CARGO_BIN_EXE_coho").into()));
    let run = Command::new(&words[0])
        .args(&words[1..])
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
pub fn engine(files: &Files, statements_per_script: usize) -> Outcome {
    let mut engine = Engine::new();
    serve_modules(&mut engine, files);
    engine.set_work_limit(Some(20_000_000));
    let output = engine.capture_output();
    let mut lines_before = 0;
    let result = files.statements.chunks(statements_per_script).try_for_each(|statements| {
        let script = &statements.concat();
        // Blank lines keep each place where it is in the whole program.
        let placed = "\n".repeat(lines_before) + script;
        lines_before += script.lines().count();
        engine.eval::<()>(&placed)
    });
    let error = result.err().map(|error| read_report(&error.diagnostics()[0].render(Format::Json)));
    Outcome { output: output.take(), error }
}

/// Lets an engine import the program's modules, with no files.
pub fn serve_modules(engine: &mut Engine, files: &Files) {
    let modules = files.modules.clone();
    engine.set_import_resolver(move |wanted| {
        let module = modules.iter().find(|(path, _)| path == wanted);
        module.map(|(_, text)| text.clone()).ok_or(io::ErrorKind::NotFound.into())
    });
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
