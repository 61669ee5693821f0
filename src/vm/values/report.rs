//! A fault that nothing caught, as a diagnostic.

use crate::bytecode::Site;
use crate::diagnostic::{Diagnostic, Label, code, counted};
use crate::heap::Value;
use crate::source::Source;
use crate::vm::Vm;
use crate::vm::state::fault::{Cause, Fault, Limit, Part, Problem, Step};
use crate::vm::state::seen::{Candidates, Seen};

/// The most names that are looked through for a suggestion.
const MOST_CANDIDATES: usize = 5000;

/// A key that is longer than this is unlikely to be what a typo meant.
const LONGEST_CANDIDATE: usize = 64;

impl Fault {
    /// Where it was raised, if an instruction was running.
    pub fn site(&self) -> Option<(&Source, Site)> {
        self.0.trace.first().map(|step| (&step.program.source, step.site()))
    }

    /// The report, but for advice. `problem` is what [`Vm::release`] made of this fault.
    pub fn report(&self, problem: &Problem) -> Diagnostic {
        let mut report = Diagnostic::error(&problem.message).with_code(problem.code);
        if let Some((source, site)) = self.site() {
            for (part, text) in &problem.labels {
                let span = match part {
                    Part::Whole => site.span,
                    Part::Left => site.left,
                    Part::Right => site.right,
                };
                report = report.at(source, span, text);
            }
        }
        report.0.labels.extend(problem.related.clone());
        report.0.help = problem.help.clone();
        report.0.book = problem.book.as_deref().map(String::from);
        report.0.stack = self.0.trace.iter().map(Step::frame).collect();
        // A `CallGlobal` whose global is undefined has made no call, so the error points at the
        // name alone.
        if let (Seen::UndefinedVariable, Some((_, site))) = (&*problem.seen, self.site()) {
            report.0.stack[0].span = site.left;
        }
        report
    }
}

impl Problem {
    /// The book's "1 arguments" stays in its format, and in the error that a script catches.
    fn in_good_english(self) -> Problem {
        let is_plural_of_one = ["Expected 1 arguments", "Expected at least 1 arguments"]
            .iter()
            .any(|start| self.message.starts_with(start));
        if !is_plural_of_one {
            return self;
        }
        let message = self.message.replacen("arguments", "argument", 1);
        Problem { book: Some(self.message.into()), message, ..self }
    }
}

impl Vm {
    /// What there is to say of a fault that leaves the VM. Neither it nor the result needs the
    /// heap afterwards, but for a thrown value.
    pub fn release(&self, fault: &mut Fault) -> Problem {
        if let Cause::Thrown(value) = fault.0.cause
            && let Some(first) = value.first_trace()
            && let Some((source, site)) = fault.site()
        {
            let again =
                Label { source: source.clone(), span: site.span, text: "thrown again here".into() };
            fault.0.trace = first;
            return Problem { related: Some(again), ..self.uncaught(value, "first thrown here") };
        }
        let is_in_module = fault.0.trace.first().is_some_and(|step| step.program.path.is_some());
        if let Cause::Error(problem) = &mut fault.0.cause {
            let names: Vec<_> = match problem.candidates {
                Candidates::Of(value) => self.candidates_in(value),
                Candidates::Globals if !is_in_module => {
                    self.global_names().take(MOST_CANDIDATES).map(String::from).collect()
                }
                _ => return self.problem(fault.cause()),
            };
            problem.candidates = Candidates::Listed(names.into());
        }
        self.problem(fault.cause())
    }

    /// A map's keys that are strings, or the members of any other value.
    fn candidates_in(&self, value: Value) -> Vec<String> {
        let Some(map) = value.as_map() else {
            let members = self.member_names(value).into_iter().take(MOST_CANDIDATES);
            return members.map(String::from).collect();
        };
        let keys = map.iter().take(MOST_CANDIDATES).filter_map(|(key, _)| key.as_text());
        keys.filter(|key| key.byte_len() <= LONGEST_CANDIDATE).map(|key| key.to_string()).collect()
    }

    fn problem(&self, cause: &Cause) -> Problem {
        match cause {
            Cause::Error(problem) => problem.clone().in_good_english(),
            &Cause::Thrown(value) => self.uncaught(value, "thrown here"),
            &Cause::Limit(limit) => self.limit(limit),
            Cause::Exit(status) => {
                Problem::new(code::HOST, format!("The script exited with status {status}."))
                    .here("here")
            }
            Cause::Output(error) => {
                Problem::new(code::INPUT_OUTPUT, format!("Can't write the output: {error}."))
                    .here("while running this")
            }
            Cause::Panic(message) => {
                Problem::new(code::HOST, format!("A host function panicked: {message}"))
                    .here("in this call")
            }
        }
    }

    fn uncaught(&self, value: Value, label: &str) -> Problem {
        const LONGEST: usize = 1000;
        let message = || value.as_instance()?.get(self.heap.find_symbol("message")?)?.as_text();
        let text = match value.as_text().or_else(message) {
            Some(text) => text[..text.floor_char_boundary(LONGEST)].to_owned(),
            None => self.preview(value, LONGEST),
        };
        Problem::new(code::UNCAUGHT, format!("Uncaught exception: {text}"))
            .here(label)
            .with_help("to handle it, put 'try { ... } catch (e) { ... }' around the call")
    }

    fn limit(&self, limit: Limit) -> Problem {
        let message = match limit {
            Limit::Depth(deepest) => {
                let label = match deepest {
                    Some(calls) => format!("{calls} calls are under way already"),
                    None => "the calls under way fill the stack".to_owned(),
                };
                return Problem::new(code::STACK_OVERFLOW, "Stack overflow.")
                    .here(label)
                    .seeing(Seen::Overflow)
                    .with_help("check that the recursion has a case that ends it");
            }
            Limit::Memory => {
                format!("Passed the memory limit of {}.", amount(self.heap.limit().unwrap_or(0)))
            }
            Limit::System => "Out of memory.".to_owned(),
            Limit::Work(steps) => format!("Passed the work limit of {steps} steps."),
            Limit::Time(time) => format!("Passed the time limit of {time:?}."),
            Limit::Interrupt => "Interrupted.".to_owned(),
        };
        Problem::new(code::LIMIT, message).here("while running this")
    }
}

/// In the largest unit that loses nothing.
fn amount(bytes: usize) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    let exact = units.into_iter().find(|&(shift, _)| bytes > 0 && bytes.trailing_zeros() >= shift);
    exact.map_or_else(
        || counted(bytes, "byte"),
        |(shift, unit)| format!("{} {unit}", bytes >> shift),
    )
}
