//! Running another program.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use crate::diagnostic::{code, io_cause};
use crate::heap::{Map, Value};
use crate::stdlib::argument::{shortened, unusable};
use crate::stdlib::build::record;
use crate::stdlib::bytes::Bytes;
use crate::stdlib::options::settings;
use crate::stdlib::wait::{LONGEST_PAUSE, count_wait};
use crate::stdlib::{Permission, require};
use crate::vm::{Args, Fault, Outcome, Problem, Vm};

/// Which of the two outputs, and the next bytes of it.
type Piece = (usize, io::Result<Vec<u8>>);

/// However the call ends, the child does not outlive it.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub(super) fn run(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    require(vm, Permission::Programs)?;
    let program = args.scanned_text(vm, 0)?;
    let mut command = Command::new(&*program);
    if args.has(1) {
        add_arguments(vm, args, &mut command)?;
    }
    let Options { input, timeout } = match args.get(2).as_map() {
        Some(_) => apply_options(vm, args, &mut command)?,
        None if args.has(2) => {
            let input = args.expect(vm, 2, "a string, bytes or a map of options", input_bytes)?;
            Options { input: Some(input), timeout: None }
        }
        None => Options::default(),
    };
    vm.spend(input.as_ref().map_or(0, Vec::len))?;
    if let Some(folder) = command.get_current_dir().filter(|it| !Path::is_dir(it)) {
        let cause = format!("there is no folder '{}'", shortened(&folder.to_string_lossy(), 300));
        return Err(failure(&program, &io::Error::other(cause)));
    }
    command.stdin(if input.is_some() { Stdio::piped() } else { Stdio::null() });
    vm.output.flush()?;
    vm.refuel()?;

    let failed = |error| failure(&program, &error);
    let mut child =
        Running(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(failed)?);
    let pieces = attend(&mut child.0, input).map_err(failed)?;
    let started = Instant::now();
    let heed_timeout = || match timeout {
        Some(seconds) if started.elapsed().as_secs_f64() > seconds => {
            Err(timed_out(&program, seconds))
        }
        _ => Ok(()),
    };
    let mut outputs = [Vec::new(), Vec::new()];
    loop {
        let start = Instant::now();
        match pieces.recv_timeout(LONGEST_PAUSE) {
            Ok((which, bytes)) => outputs[which].extend(bytes.map_err(failed)?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        vm.heap.afford_text(outputs[0].len() + outputs[1].len())?;
        count_wait(vm, start.elapsed())?;
        heed_timeout()?;
    }
    // It has closed its outputs, and most likely is about to end.
    let mut pause = Duration::from_micros(20);
    let status = loop {
        if let Some(status) = child.0.try_wait().map_err(failed)? {
            break Value::number(number_of(status).into());
        }
        count_wait(vm, pause)?;
        heed_timeout()?;
        thread::sleep(pause);
        pause = LONGEST_PAUSE.min(2 * pause);
    };
    let [stdout, stderr] = outputs.map(|bytes| vm.heap.text(&String::from_utf8_lossy(&bytes)));
    record(vm, [("status", status), ("stdout", stdout?.into()), ("stderr", stderr?.into())])
        .map(Value::from)
}

#[derive(Default)]
struct Options {
    input: Option<Vec<u8>>,
    /// In seconds.
    timeout: Option<f64>,
}

/// Gives those that are not a part of the command. Nil counts as left out.
fn apply_options(vm: &mut Vm, args: &Args, command: &mut Command) -> Outcome<Options> {
    let mut options = Options::default();
    for setting in settings(vm, args, 2)? {
        match setting.name().as_deref() {
            Some("input" | "cwd" | "env" | "timeout") if setting.value == Value::NIL => {}
            Some("input") => {
                options.input = Some(setting.expect(vm, "a string or bytes", input_bytes)?)
            }
            Some("cwd") => {
                _ = command.current_dir(&*setting.expect(vm, "a folder's path", Value::as_text)?)
            }
            Some("env") => add_variables(vm, setting.expect(vm, "a map", Value::as_map)?, command)?,
            Some("timeout") => {
                let seconds = |it: Value| it.as_number().filter(|&it| it >= 0.0);
                options.timeout = Some(setting.expect(vm, "a number of seconds", seconds)?);
            }
            _ => {
                return Err(setting.unknown(
                    vm,
                    "os.run",
                    r#""input", "cwd", "env" and "timeout""#,
                ));
            }
        }
    }
    Ok(options)
}

fn input_bytes(input: Value) -> Option<Vec<u8>> {
    let text = input.as_text().map(|text| text.as_bytes().to_vec());
    text.or_else(|| Some(input.downcast::<Bytes>()?.read().clone()))
}

fn add_variables(vm: &mut Vm, variables: Map, command: &mut Command) -> Outcome<()> {
    let mut bytes = 0;
    for (key, value) in variables.iter() {
        let Some(name) = key.as_text().filter(|it| !it.is_empty() && !it.contains('=')) else {
            let got = vm.describe(key);
            return Err(unusable(format!(
                "A name in 'env' must be a string with no '=', but one is {got}."
            )));
        };
        match value.as_text() {
            Some(text) => {
                bytes += name.byte_len() + text.byte_len() + 2 * size_of::<String>();
                vm.heap.afford_text(bytes)?;
                command.env(&*name, &*text)
            }
            None if value == Value::NIL => command.env_remove(&*name),
            None => {
                let (name, got) = (shortened(&name, 40), vm.describe(value));
                return Err(unusable(format!(
                    "The variable {name} in 'env' must be a string, or nil to remove it, but got {got}; 'str' makes one."
                )));
            }
        };
    }
    vm.spend(bytes)
}

fn add_arguments(vm: &mut Vm, args: &Args, command: &mut Command) -> Outcome<()> {
    let mut bytes = 0;
    for argument in args.expect(vm, 1, "a list of strings", Value::as_list)?.iter() {
        let Some(text) = argument.as_text() else {
            let got = vm.describe(argument);
            return Err(unusable(format!(
                "A program's arguments must be strings, but one is {got}."
            )));
        };
        bytes += text.byte_len() + size_of::<String>();
        vm.heap.afford_text(bytes)?;
        command.arg(&*text);
    }
    vm.spend(bytes)
}

/// Gives each pipe a thread, since the child may block on any of them. A thread ends with its pipe.
fn attend(child: &mut Child, input: Option<Vec<u8>>) -> io::Result<mpsc::Receiver<Piece>> {
    let (sender, receiver) = mpsc::sync_channel(4);
    if let Some((mut pipe, input)) = child.stdin.take().zip(input) {
        // A program need not read all its input.
        thread::Builder::new().spawn(move || _ = pipe.write_all(&input))?;
    }
    forward(child.stdout.take().expect("it is piped"), 0, sender.clone())?;
    forward(child.stderr.take().expect("it is piped"), 1, sender)?;
    Ok(receiver)
}

fn forward(
    mut pipe: impl Read + Send + 'static,
    which: usize,
    to: SyncSender<Piece>,
) -> io::Result<()> {
    let mut buffer = vec![0; 64 << 10];
    let task = move || loop {
        let bytes = match pipe.read(&mut buffer) {
            Ok(0) => return,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            count => count.map(|count| buffer[..count].to_vec()),
        };
        if to.send((which, bytes)).is_err() {
            return;
        }
    };
    thread::Builder::new().spawn(task).map(drop)
}

/// The exit code, or minus the signal that ended it.
fn number_of(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return -signal;
    }
    status.code().unwrap_or(-1)
}

fn timed_out(program: &str, seconds: f64) -> Fault {
    let message =
        format!("'{}' timed out after {seconds} s, and was killed.", shortened(program, 300));
    let problem = Problem::new(code::INPUT_OUTPUT, message).here("in this call");
    problem.with_help("give it a longer 'timeout', or catch this error").into()
}

fn failure(program: &str, error: &io::Error) -> Fault {
    let is_missing = error.kind() == io::ErrorKind::NotFound;
    let cause = if is_missing { "there is no such program".to_owned() } else { io_cause(error) };
    let message = format!("Can't run '{}': {cause}.", shortened(program, 300));
    let problem = Problem::new(code::INPUT_OUTPUT, message).here("in this call");
    match is_missing && program.contains(' ') {
        true => {
            problem.with_help("there is no shell, so list the arguments: os.run(\"ls\", [\"-l\"])")
        }
        false => problem,
    }
    .into()
}
