//! The requests that need no values of the program, and passing on those that do.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{Sender, channel};

use serde::Deserialize;
use serde_json::json;

use super::breakpoints::Wanted;
use super::client::{Answer, Client, Request, THREAD};
use super::controls::Controls;
use super::files::{self, Files, Numbering, real_path};
use super::launch::Launch;
use super::stopped::{Resume, Session};
use crate::console::options::Options;
use crate::optimise::Exposure;

pub struct Server {
    client: Client,
    options: Options,
    controls: Arc<Controls>,
    /// From `initialize` on.
    numbering: Option<Numbering>,
    /// From `launch` on.
    files: Option<Arc<Files>>,
    /// Until the editor has set its breakpoints, and the program can start.
    waiting: Option<Launch>,
    is_configured: bool,
    /// From then on.
    program: Option<Sender<Request>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Initialize {
    #[serde(flatten)]
    numbering: Numbering,
    path_format: Option<String>,
}

#[derive(Deserialize)]
struct SetBreakpoints {
    source: SourcePath,
    breakpoints: Option<Vec<Wanted>>,
    /// The older form.
    lines: Option<Vec<usize>>,
}

#[derive(Deserialize)]
struct SourcePath {
    path: PathBuf,
}

#[derive(Deserialize)]
struct SetExceptionBreakpoints {
    filters: Vec<Filter>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Filter {
    Uncaught,
    Caught,
}

impl Server {
    pub fn new(client: Client, options: Options) -> Server {
        let (numbering, files, waiting, program) = Default::default();
        let controls = Arc::new(Controls::new());
        Server {
            client,
            options,
            controls,
            numbering,
            files,
            waiting,
            is_configured: false,
            program,
        }
    }

    pub fn handle(&mut self, request: Request) {
        let Some(numbering) = self.numbering else { return self.initialize(&request) };
        let answer = match request.command.as_str() {
            "initialize" => Err("The session is initialized already.".into()),
            "launch" => self.launch(&request),
            "attach" => Err("Coho cannot attach to a running program. Use 'launch'.".into()),
            "setBreakpoints" => self.set_breakpoints(&request, numbering),
            "setExceptionBreakpoints" => self.set_exception_breakpoints(&request),
            "configurationDone" => {
                self.is_configured = true;
                Ok(json!({}))
            }
            "threads" => Ok(json!({ "threads": [{ "id": THREAD, "name": "main" }] })),
            "pause" => return self.pause(&request),
            "stackTrace" | "scopes" | "variables" | "evaluate" | "exceptionInfo" => {
                return self.pass_on(request, self.controls.is_stopped.load(SeqCst));
            }
            command if Resume::asked_by(command).is_some() => {
                return self.pass_on(request, self.controls.is_stopped.swap(false, SeqCst));
            }
            command => Err(format!("Coho has no '{command}' request.")),
        };
        self.client.respond(&request, answer);
        self.start_if_ready(numbering);
    }

    fn initialize(&mut self, request: &Request) {
        let arguments = match request.command.as_str() {
            "initialize" => request.arguments::<Initialize>(),
            _ => Err("The first request must be 'initialize'.".into()),
        };
        let answer = arguments.and_then(|Initialize { numbering, path_format }| {
            if path_format.is_some_and(|format| format != "path") {
                return Err("Coho needs the 'pathFormat' \"path\".".into());
            }
            self.numbering = Some(numbering);
            Ok(json!({
                "supportsConfigurationDoneRequest": true,
                "supportsConditionalBreakpoints": true,
                "supportsEvaluateForHovers": true,
                "supportsExceptionInfoRequest": true,
                "supportsDelayedStackTraceLoading": true,
                "exceptionBreakpointFilters": [
                    { "filter": "uncaught", "label": "Uncaught errors", "default": true },
                    { "filter": "caught", "label": "Caught errors", "default": false },
                ],
            }))
        });
        self.client.respond(request, answer);
        if self.numbering.is_some() {
            self.client.event("initialized", json!({}));
        }
    }

    fn launch(&mut self, request: &Request) -> Answer {
        if self.files.is_some() {
            return Err("A session runs one program, and it has been launched.".into());
        }
        let launch = Launch::prepare(request.arguments()?, &self.options, &self.client)?;
        (self.files, self.waiting) = (Some(launch.files.clone()), Some(launch));
        Ok(json!({}))
    }

    fn start_if_ready(&mut self, numbering: Numbering) {
        if let Some(launch) = self.waiting.take_if(|_| self.is_configured) {
            let ((sender, requests), files) = (channel(), launch.files.clone());
            let (client, controls) = (self.client.clone(), self.controls.clone());
            // Without this, Helix has no thread to step.
            client.event("thread", json!({ "reason": "started", "threadId": THREAD }));
            launch.start(Session { client, controls, files, numbering, requests });
            self.program = Some(sender);
        }
    }

    fn set_breakpoints(&mut self, request: &Request, numbering: Numbering) -> Answer {
        let SetBreakpoints { source, breakpoints, lines } = request.arguments()?;
        let plain = lines.into_iter().flatten().map(|line| Wanted { line, condition: None });
        let wanted = breakpoints.unwrap_or_else(|| plain.collect());
        let path = real_path(&source.path);
        let lines = self.lines_with_stops(&path);
        Ok(
            json!({ "breakpoints": self.controls.breakpoints().set(&path, wanted, lines, numbering) }),
        )
    }

    /// Before the launch, the file is taken for a program of its own.
    fn lines_with_stops(&self, path: &Path) -> Result<BTreeSet<usize>, String> {
        let files = match &self.files {
            Some(files) => files.clone(),
            None => {
                let compiled = files::compile(path, Exposure::Debugged, &self.options);
                let compiled = compiled.map_err(|errors| errors[0].message().to_owned())?;
                Arc::new(Files::of(&compiled.program))
            }
        };
        Ok(files.at(path).ok_or("The program does not import this file.")?.lines_with_stops())
    }

    fn set_exception_breakpoints(&self, request: &Request) -> Answer {
        let SetExceptionBreakpoints { filters } = request.arguments()?;
        self.controls.stops_on_uncaught.store(filters.contains(&Filter::Uncaught), SeqCst);
        self.controls.stops_on_caught.store(filters.contains(&Filter::Caught), SeqCst);
        Ok(json!({}))
    }

    /// The response must come before the `stopped` event.
    fn pause(&self, request: &Request) {
        self.client.respond(request, Ok(json!({})));
        if !self.controls.is_stopped.load(SeqCst) {
            self.controls.wants_pause.store(true, SeqCst);
        }
    }

    fn pass_on(&self, request: Request, is_stopped: bool) {
        let refused = match self.program.as_ref().filter(|_| is_stopped) {
            Some(program) => program.send(request).err().map(|unsent| unsent.0),
            None => Some(request),
        };
        if let Some(request) = refused {
            self.client.respond(&request, Err("The program is not stopped.".into()));
        }
    }
}
