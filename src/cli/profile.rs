//! `coho profile`.

use std::cell::RefCell;
use std::fs;
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use super::arguments::Script;
use super::run;
use crate::console::engine::report_error;
use crate::console::exit::{Exit, Outcome};
use crate::console::options::Options;
use crate::console::output::print_error;
use crate::console::report::fail;
use crate::diagnostic::Diagnostic;
use crate::driver::run_compiled;
use crate::optimise::Exposure;
use crate::profile::Profile;

pub fn profile(script: &Script, flame_graph: Option<&Path>, options: &Options) -> Outcome {
    if flame_graph.is_some_and(|path| path.extension().is_some_and(|it| it == "lox")) {
        let error = Diagnostic::error("The flame graph would be written over a program.")
            .with_help("name its own file first: 'coho profile --flamegraph OUT.svg FILE'");
        return Err(fail(&error, Exit::USAGE, options));
    }
    let (mut engine, source, dialect) = run::prepare(script, options)?;
    let compiled = engine.compile_as(&source, &dialect.0, Exposure::Closed);
    let compiled = compiled.map_err(|error| report_error(&error, options))?;
    let unwritable = |path: &Path, error| {
        let error = Diagnostic::file_error("write", &path.display().to_string(), &error);
        fail(&error, Exit::INPUT_OUTPUT, options)
    };
    // Now, so that a long run is not made for nothing.
    if let Some(path) = flame_graph {
        let opened = fs::File::options().append(true).create(true).open(path);
        opened.map_err(|error| unwritable(path, error))?;
    }

    let profile = Rc::new(RefCell::new(Profile::default()));
    let recorded = profile.clone();
    let started = engine.vm.start_sampling(Box::new(move |activities, time| {
        recorded.borrow_mut().record(activities, time);
    }));
    started.map_err(|error| {
        let error = Diagnostic::error(format!("Cannot start the profiler: {error}."));
        fail(&error, Exit::RUNTIME_ERROR, options)
    })?;
    let start = Instant::now();
    let outcome = run_compiled(&mut engine, &compiled);
    let (elapsed, profile) = (start.elapsed(), profile.take());
    engine.vm.stop_sampling();

    let outcome = outcome.map_err(|error| report_error(&error, options));
    print_error(&profile.report(elapsed));
    if let Some(path) = flame_graph {
        let written = profile.flame_graph(source.name()).and_then(|svg| fs::write(path, svg));
        written.map_err(|error| unwritable(path, error))?;
    }
    outcome
}
