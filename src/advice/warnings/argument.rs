//! An argument that a function of the library refuses.

use super::doom::Doom;
use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::stdlib::catalog::Builtin;
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::vm::Seen;

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    program.with_cures(program.calls().filter_map(|(call, callee, arguments)| {
        let native = program.kinds(callee).sure().and(program.native(callee))?;
        let least = *native.arity.as_ref().filter(|it| it.contains(&arguments.len()))?.start();
        let plain =
            ast.items(arguments).take_while(|&it| !matches!(ast[it].kind, ExprKind::Spread(_)));
        plain.enumerate().find_map(|(position, argument)| {
            let doom = wrong_type(program, native, position, argument, position >= least)
                .or_else(|| comparator(program, native, argument))?;
            Some(Doom { site: program.site(ast[call].span, callee, None), ..doom })
        })
    }))
}

fn wrong_type(
    program: &Program,
    native: &Builtin,
    position: usize,
    argument: ExprId,
    is_optional: bool,
) -> Option<Doom> {
    let slot = native.types.parameter(position);
    let wanted = match slot.types {
        // Nil mostly stands for an argument that is left out.
        fit if !program.kinds(argument).is_never(if is_optional {
            fit | Types::NIL
        } else {
            fit
        }) =>
        {
            return None;
        }
        Types::CALLABLE => "a function".to_owned(),
        fit if fit == Types::iterable() => "something to loop over".to_owned(),
        fit => fit.phrase(),
    };
    let (name, given) = (native.name, program.phrase(program.kinds(argument)));
    let message =
        format!("Argument {} of '{name}' must be {wanted}, but is {given}.", position + 1);
    let (site, label) =
        (program.site(program.ast[argument].span, argument, None), format!("this is {given}"));
    Some(program.doom(
        code::WRONG_ARGUMENT,
        &message,
        &label,
        site,
        &[],
        Seen::BadArgument { position, wanted, given: program.observe(argument) },
    ))
}

/// `sort((a, b) => a - b)`
fn comparator(program: &Program, native: &Builtin, function: ExprId) -> Option<Doom> {
    let gives_number =
        || program.result_of(program.kinds(function)).is_never(Types::ANY - Types::NUMERIC);
    let (span, message) = (
        program.ast[function].span,
        "The function of 'sort' must say whether 'a' goes first, but gives a number.",
    );
    let warning = (native.name == "sort" && gives_number())
        .then(|| program.warning(code::WRONG_ARGUMENT, message, span, "this gives a number"))?;
    Some(Doom {
        warning: warning.with_help("return 'a < b', not 'a - b'"),
        site: program.site(span, function, None),
        seen: Seen::Nothing,
        owner: None,
    })
}
