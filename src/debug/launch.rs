//! The program's run, from `launch` to `terminated`.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::{env, path, thread};

use serde::Deserialize;
use serde_json::json;

use super::client::Client;
use super::files::{self, Files};
use super::stepping::Stepper;
use super::stopped::Session;
use crate::ErrorKind;
use crate::console::engine::engine;
use crate::console::exit::Exit;
use crate::console::options::Options;
use crate::diagnostic::{Diagnostic, Format};
use crate::driver::{run_compiled, turn_optimiser_off};
use crate::engine::compile::Compiled;
use crate::optimise::Exposure;

/// As much as a main thread has.
const NATIVE_STACK: usize = 8 << 20;
const MOST_REPORTS: usize = 20;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Arguments {
    program: PathBuf,
    args: Option<Vec<String>>,
    cwd: Option<PathBuf>,
    input: Option<String>,
    stop_on_entry: Option<bool>,
    no_debug: Option<bool>,
}

/// A program that is ready to run.
pub struct Launch {
    arguments: Arguments,
    options: Options,
    compiled: Compiled,
    pub files: Arc<Files>,
}

impl Launch {
    pub fn prepare(
        arguments: Arguments,
        options: &Options,
        client: &Client,
    ) -> Result<Launch, String> {
        if let Some(folder) = &arguments.cwd {
            env::set_current_dir(folder).map_err(|error| {
                Diagnostic::file_error("enter", &folder.display().to_string(), &error)
                    .message()
                    .to_owned()
            })?;
        }
        let program = path::absolute(&arguments.program).map_err(|_| "The 'program' is empty.")?;
        let exposure =
            if arguments.no_debug == Some(true) { Exposure::Closed } else { Exposure::Debugged };
        let compiled = files::compile(&program, exposure, options).map_err(|errors| {
            report(&errors, client);
            errors[0].render(Format::Short).trim_end().to_owned()
        })?;
        let files = Arc::new(Files::of(&compiled.program));
        Ok(Launch { arguments, options: options.clone(), compiled, files })
    }

    pub fn start(self, session: Session) {
        let (client, own_client) = (session.client.clone(), session.client.clone());
        let spawned = thread::Builder::new().stack_size(NATIVE_STACK).spawn(move || {
            // The editor must hear of the end, even if a bug in Coho brings it.
            let outcome = catch_unwind(AssertUnwindSafe(|| self.run(session)));
            end(outcome.unwrap_or(Exit::RUNTIME_ERROR), &own_client);
        });
        if let Err(error) = spawned {
            client.say("stderr", &format!("error: Cannot start the program: {error}.\n"));
            end(Exit::RUNTIME_ERROR, &client);
        }
    }

    fn run(self, session: Session) -> Exit {
        let Arguments { args, input, stop_on_entry, no_debug, .. } = self.arguments;
        let (mut engine, client) = (engine(&self.options), session.client.clone());
        engine.set_arguments(args.unwrap_or_default());
        engine.set_output(client.output("stdout"));
        engine.set_error_output(client.output("stderr"));
        if !self.options.sandbox {
            engine.set_input(Cursor::new(input.unwrap_or_default()));
        }
        if no_debug != Some(true) {
            turn_optimiser_off(&mut engine);
            engine.vm.attach(Box::new(Stepper::new(session, stop_on_entry == Some(true))));
        }
        match run_compiled(&mut engine, &self.compiled) {
            Ok(()) => Exit::SUCCESS,
            Err(error) if let ErrorKind::Exit(status) = error.kind() => Exit(status),
            Err(error) => {
                report(error.diagnostics(), &client);
                Exit::RUNTIME_ERROR
            }
        }
    }
}

fn report(errors: &[Diagnostic], client: &Client) {
    errors.iter().take(MOST_REPORTS).for_each(|it| client.say("stderr", &it.render(Format::Rich)));
}

fn end(Exit(status): Exit, client: &Client) {
    client.event("exited", json!({ "exitCode": status }));
    client.event("terminated", json!({}));
}
