//! Code from the debug console, a watch or a breakpoint's condition.

use std::sync::Arc;

use foldhash::HashMap;

use crate::bytecode::Verified;
use crate::driver::Dialect;
use crate::engine::compile::Request;
use crate::heap::Value;
use crate::optimise::{Exposure, Passes};
use crate::source::Source;
use crate::syntax::lexer::lex;
use crate::syntax::token::Kind;
use crate::vm::{Cause, Limit, Vm};

/// Code that never ends must not take the session with it.
const MOST_STEPS: u64 = 10_000_000;
/// The code is compiled as a top level, which can have no `this`.
const NAME_FOR_THIS: &str = "__this";

#[derive(Default)]
pub struct Evaluator {
    /// By program's serial: with the operators that the file declares.
    dialects: HashMap<u64, Dialect>,
    /// By that, whether there is a `this`, and the text. A condition is evaluated many times.
    compiled: HashMap<(u64, bool, String), Arc<Verified>>,
}

pub fn no_such_frame() -> String {
    "There is no frame with that id.".into()
}

impl Evaluator {
    /// `frame` counts from 0 at the innermost. Without one, the code sees the main file's globals.
    pub fn evaluate(
        &mut self,
        vm: &mut Vm,
        frame: Option<usize>,
        text: &str,
    ) -> Result<Value, String> {
        let call = frame.map_or_else(|| vm.activations().last(), |it| vm.activations().nth(it));
        let call = call.ok_or_else(no_such_frame)?;
        let (file, mut variables) = (call.program().clone(), call.captures());
        variables.extend(frame.into_iter().flat_map(|_| call.locals()));
        let this = variables.iter_mut().rfind(|variable| variable.name == "this");
        let has_this = this.map(|this| this.name = NAME_FOR_THIS.into()).is_some();
        let code = self.compile(&file, has_this, text, vm.is_strict)?;

        let limit = vm.limits.work.replace(vm.work_done() + MOST_STEPS);
        let result = vm.evaluate(&code, &file, &variables);
        vm.limits.work = limit;
        result.map_err(|mut fault| match fault.cause() {
            Cause::Limit(Limit::Work(_)) => format!("This was stopped after {MOST_STEPS} steps."),
            _ => vm.release(&mut fault).message,
        })
    }

    fn compile(
        &mut self,
        file: &Verified,
        has_this: bool,
        text: &str,
        is_strict: bool,
    ) -> Result<Arc<Verified>, String> {
        let key = (file.serial, has_this, text.to_owned());
        if let Some(code) = self.compiled.get(&key) {
            return Ok(code.clone());
        }
        let Dialect(dialect) = self.dialects.entry(file.serial).or_insert_with(|| {
            let plain = Dialect::of_snippet(is_strict && file.path.is_none());
            plain.after(&file.source).unwrap_or(plain)
        });
        let typed = Source::new("<console>", text);
        let mut text = typed.text().to_owned();
        for token in lex(&typed, dialect).tokens.iter().rev() {
            if has_this && token.kind == Kind::This {
                text.replace_range(token.span.range(), NAME_FOR_THIS);
            }
        }
        let source = &Source::new(typed.name(), text);
        let request = Request {
            source,
            dialect,
            exposure: Exposure::Open,
            may_import: false,
            passes: Passes::NONE,
        };
        let compiled = request.compile().map_err(|errors| errors[0].message().to_owned())?;
        Ok(self.compiled.entry(key).or_insert(compiled.program).clone())
    }
}
