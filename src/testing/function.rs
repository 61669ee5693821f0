//! The process of one test function: it runs the file's top level, and then calls the function.

use std::path::Path;
use std::thread;

use super::diff::{diff, shown};
use super::operands::Probed;
use crate::console::engine::{engine, too_long};
use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::output::print_error;
use crate::console::report::{fail, format, note, report};
use crate::diagnostic::{Diagnostic, Format};
use crate::{Engine, Error, ErrorKind, Handle, Value};

pub fn run_function(path: &Path, name: &str, options: &Options) -> Outcome {
    let input = Input::File(path.to_owned());
    let source = input.read(options)?;
    let parsed = input.dialect(options).parse(&source).map_err(|errors| {
        report(&errors, options);
        Exit::COMPILE_ERROR
    })?;
    let mut engine = engine(options);
    // By line, so that a test that has to be killed loses no output.
    engine.set_output(std::io::stdout());
    if let Some(timeout) = options.timeout {
        let interrupter = engine.interrupter();
        thread::spawn(move || {
            thread::sleep(timeout);
            interrupter.interrupt();
        });
    }
    // The file may give these names other meanings.
    let builtins = Builtins::of(&mut engine);
    let probed = Probed::new(&source, &parsed, &mut engine);
    let Err(error) = run(&mut engine, &probed, name) else { return Ok(()) };

    let mut failure = probed.restore(error.diagnostics()[0].clone());
    match (error.kind(), options.timeout) {
        (ErrorKind::Exit(status), _) => {
            failure = Diagnostic::error(format!("The test was ended by exit({status})."));
        }
        (ErrorKind::Interrupted, Some(timeout)) => failure.0.message = too_long(timeout),
        _ => {}
    }
    let operands = probed.operands(&failure);
    if let (Some(operands), Ok(builtins)) = (&operands, builtins) {
        failure = builtins.explain(failure, operands, &mut engine);
    }
    fail(&failure, Exit::FAILURE, options);
    match (format(options), &operands) {
        (
            format @ (Format::Rich | Format::Colored),
            Some([Value::String(left), Value::String(right)]),
        ) if left != right && (left.contains('\n') || right.contains('\n')) => {
            let [left, right] = [left, right].map(|text| text.split('\n').collect::<Vec<_>>());
            note("The strings (- left, + right):", options);
            print_error(&diff(&left, &right, format == Format::Colored));
        }
        // These formats have no notes.
        (Format::Short | Format::Book, Some(_)) => {
            failure.notes().iter().for_each(|note| print_error(&format!("  {note}\n")));
        }
        _ => {}
    }
    Err(Exit::FAILURE)
}

fn run(engine: &mut Engine, probed: &Probed, name: &str) -> Result<Value, Error> {
    let script = engine.compile_source(&probed.source)?;
    engine.run::<Value>(&script)?;
    engine.call(name, ())
}

struct Builtins {
    str: Handle,
    equals: Handle,
}

impl Builtins {
    fn of(engine: &mut Engine) -> Result<Builtins, Error> {
        Ok(Builtins { str: engine.get("str")?, equals: engine.get("equals")? })
    }

    fn explain(
        &self,
        failure: Diagnostic,
        operands: &[Value; 2],
        engine: &mut Engine,
    ) -> Diagnostic {
        let [left, right] = operands.each_ref().map(|value| self.show(value, engine));
        let failure =
            failure.with_note(format!("left:  {left}")).with_note(format!("right: {right}"));
        let are_twins = operands[0] != operands[1]
            && engine.call_handle(&self.equals, operands.to_vec()).unwrap_or(false);
        match are_twins {
            true => failure.with_help(
                "these are two objects with equal contents; 'equals(a, b)' compares contents",
            ),
            false => failure,
        }
    }

    /// As it prints in a list, where a string has quotes.
    fn show(&self, value: &Value, engine: &mut Engine) -> String {
        match engine.call_handle::<String>(&self.str, (vec![value.clone()],)) {
            Ok(list) => shown(&list[1..list.len() - 1]),
            Err(error) => {
                format!("({} that cannot be printed: {})", value.type_name(), error.message())
            }
        }
    }
}
