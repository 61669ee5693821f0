//! `assert(got, wanted)`, whose second argument is only a message.

use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::stdlib::types::Types;

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let warnings = program.calls().filter_map(|(call, callee, arguments)| {
        program.native(callee).filter(|it| it.name == "assert" && arguments.len() == 2)?;
        let (got, wanted) = ast.items(arguments).zip(ast.items(arguments).skip(1)).next()?;
        let always_passes = program.kinds(got).is_never(Types::NIL | Types::BOOLEAN);
        let is_literal = program.evident_type(wanted).is_some_and(|it| it != "string");
        let is_test = program.kinds(got).types == Types::BOOLEAN
            && program.evident_type(wanted) != Some("boolean");
        (always_passes || is_literal && !is_test).then_some(())?;
        let (got, span, wanted) = (program.brief(got), ast[wanted].span, program.brief(wanted));
        let test = if wanted.starts_with(['[', '{']) {
            format!("equals({got}, {wanted})")
        } else {
            format!("{got} == {wanted}")
        };
        let warning = program.warning(
            code::ASSERT_OF_TWO,
            "'assert' does not compare its arguments.",
            ast[call].span,
            "this passes for any value but nil and false",
        );
        Some(
            warning
                .at(program.source, span, "this is only the message")
                .with_help(format!("write 'assert({test})'")),
        )
    });
    warnings.collect()
}
