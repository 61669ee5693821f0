//! Running another program.

use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use crate::diagnostic::{code, io_cause};
use crate::heap::Value;
use crate::stdlib::argument::{shortened, unusable};
use crate::stdlib::build::record;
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
    let input = args.optional_text(vm, 2)?.map(|text| text.as_bytes().to_vec());
    command.stdin(if input.is_some() { Stdio::piped() } else { Stdio::null() });
    vm.output.flush()?;
    vm.refuel()?;

    let failed = |error| failure(&program, &error);
    let mut child =
        Running(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(failed)?);
    let pieces = attend(&mut child.0, input).map_err(failed)?;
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
    }
    // It has closed its outputs, and most likely is about to end.
    let mut pause = Duration::from_micros(20);
    let status = loop {
        if let Some(status) = child.0.try_wait().map_err(failed)? {
            break Value::number(number_of(status).into());
        }
        count_wait(vm, pause)?;
        thread::sleep(pause);
        pause = LONGEST_PAUSE.min(2 * pause);
    };
    let [stdout, stderr] = outputs.map(|bytes| vm.heap.text(&String::from_utf8_lossy(&bytes)));
    record(vm, [("status", status), ("stdout", stdout?.into()), ("stderr", stderr?.into())])
        .map(Value::from)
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
