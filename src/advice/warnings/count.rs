//! Calls that give a known function the wrong number of arguments.

use std::ops::RangeInclusive;

use super::doom::Doom;
use crate::diagnostic::{Diagnostic, Label, code, counted, quote};
use crate::model::{Kinds, Program, Role, Side, Which};
use crate::resolve::MAX_ARGUMENTS;
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprId, ExprKind, FunctionId, List};
use crate::vm::Seen;

/// How many arguments something takes, and where the program says so.
type Arity = (RangeInclusive<usize>, Option<Label>);

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    program.with_cures(program.calls().filter_map(|(call, callee, arguments)| {
        direct(program, call, callee, arguments)
            .or_else(|| callback(program, call, callee, arguments))
    }))
}

fn direct(
    program: &Program,
    call: ExprId,
    callee: ExprId,
    arguments: List<ExprId>,
) -> Option<Doom> {
    let spread = program
        .ast
        .items(arguments)
        .filter(|&it| matches!(program.ast[it].kind, ExprKind::Spread(_)))
        .count();
    let (arity, count) = (arity(program, program.kinds(callee))?, arguments.len() - spread);
    if arity.0.contains(&count) || spread > 0 && count < *arity.0.start() {
        return None;
    }
    let (name, at_least) = (quote(program.text(callee)), if spread > 0 { "at least " } else { "" });
    let message = format!("{name} takes {}, but is given {at_least}{count}.", wanted(&arity.0));
    let label = format!("called with {at_least}{}", counted(count, "argument"));
    Some(doom(program, [call, callee, call], &message, &label, count, arity))
}

/// A function that the library calls.
fn callback(
    program: &Program,
    call: ExprId,
    callee: ExprId,
    arguments: List<ExprId>,
) -> Option<Doom> {
    let native = program.kinds(callee).sure().and(program.native(callee))?;
    program.ast.items(arguments).enumerate().find_map(|(position, argument)| {
        let count = native.types.parameter(position).callback()?;
        let arity = arity(program, program.kinds(argument)).filter(|it| !it.0.contains(&count))?;
        let message = format!(
            "This function takes {}, but '{}' gives it {count}.",
            wanted(&arity.0),
            native.name
        );
        let label = format!("called with {}", counted(count, "argument"));
        Some(doom(program, [call, callee, argument], &message, &label, count, (arity.0, None)))
    })
}

fn doom(
    program: &Program,
    [call, callee, blamed]: [ExprId; 3],
    message: &str,
    label: &str,
    given: usize,
    (arity, declared): Arity,
) -> Doom {
    let mut warning = program.warning(code::WRONG_COUNT, message, program.ast[blamed].span, label);
    warning.0.labels.extend(declared);
    if let Some(native) = program.native(callee).filter(|_| blamed == call) {
        warning = warning.with_help(format!("it is '{}'", native.signature));
    }
    let seen = Seen::WrongCount { callee: program.observe(callee), given, most: *arity.end() };
    Doom { warning, site: program.site(program.ast[call].span, callee, None), seen, owner: None }
}

fn arity(program: &Program, called: Kinds) -> Option<Arity> {
    called.sure().filter(|it| it.meets(Types::CALLABLE) && !it.meets(Types::INSTANCE))?;
    let of_function = |home, function: FunctionId| {
        let file = program.home(home);
        let label = Label {
            source: file.source().clone(),
            span: file.ast()[function].signature,
            text: "declared here".into(),
        };
        (file.ast().arity(function), Some(label))
    };
    let mut last = None;
    for ancestor in program.ancestry(called.which) {
        let (home, class) = match ancestor {
            Which::Function(home, function) => return Some(of_function(home, function)),
            Which::Builtin(builtin) => return Some((builtin.arity.clone()?, None)),
            Which::Class(home, class) => (home, class),
            _ => return None,
        };
        let file = program.home(home);
        let init =
            file.symbol("init").and_then(|init| file.index().member(class, Side::Instance, init));
        if let Some(Role::Member(_, init)) = init.map(|it| file.index().role(it)) {
            return Some(of_function(home, file.ast()[init].kind.function()?));
        }
        let span = file.ast()[file.ast()[class].name].span;
        last = Some(Label {
            source: file.source().clone(),
            span,
            text: "this class has no 'init'".into(),
        });
    }
    Some((0..=0, last))
}

fn wanted(arity: &RangeInclusive<usize>) -> String {
    match (*arity.start(), *arity.end()) {
        (least, most) if least == most => counted(most, "argument"),
        (least, MAX_ARGUMENTS..) => format!("at least {}", counted(least, "argument")),
        (least, most) if most == least + 1 => format!("{least} or {most} arguments"),
        (least, most) => format!("{least} to {most} arguments"),
    }
}
