//! The result of a function that has none, and a result that a recursive function forgets to return.

use foldhash::{HashMap, HashSet};

use super::MOST_SEARCHES;
use crate::advice::faults::{ADD_RETURN, Failure, without_result};
use crate::diagnostic::{Diagnostic, code, quote};
use crate::model::{Program, Usage, Which};
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprId, ExprKind, FunctionId, StmtKind};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    // For each function that has a `return`, whether one of them gives more than nil or a boolean.
    let mut returning = HashMap::<_, bool>::default();
    let mut shown = HashSet::default();
    for statement in &ast.stmts {
        match statement.kind {
            StmtKind::Return(value) => {
                let is_result = value
                    .is_some_and(|it| !matches!(ast[it].kind, ExprKind::Nil | ExprKind::Bool(_)));
                *returning.entry(program.region(statement.span).function).or_default() |= is_result;
            }
            StmtKind::Print(value) => _ = shown.insert(value),
            _ => {}
        }
    }
    let used = || program.calls().filter(|&(call, ..)| !program.usage(call).is(Usage::IGNORED));
    let is_mistake = |&(call, callee, _): &(ExprId, ExprId, _)| {
        let gives_nothing = match program.kinds(callee).which {
            Which::Builtin(native) => native.types.result.word.is_empty(),
            // To print the nil of a function that only has effects is a way to run it.
            Which::Function(0, function) => {
                !returning.contains_key(&Some(function))
                    && ast[function].body.len() > 0
                    && !shown.contains(&call)
            }
            Which::Function(..) => !shown.contains(&call),
            _ => false,
        };
        gives_nothing
            && program.kinds(call).sure() == Some(Types::NIL)
            && !program.region(ast[call].span).is_caught
    };
    let mut found = Vec::from_iter(
        used()
            .filter(is_mistake)
            .take(MOST_SEARCHES)
            .map(|(call, callee, _)| nil_result(program, call, callee)),
    );
    found.extend(used().filter_map(|(_, callee, arguments)| {
        let native = program.native(callee).filter(|it| it.types.result.types != Types::NIL)?;
        let passed = native.types.parameter(0).callback().and(ast.items(arguments).next())?;
        own_function(program, passed)
            .filter(|&it| !returning.contains_key(&Some(it)) && !ast[it].is_generator)?;
        let message =
            format!("This function gives no result, but '{}' uses its result.", native.name);
        Some(
            program
                .warning(code::NO_RESULT, &message, ast[passed].span, "this gives nil")
                .with_help(ADD_RETURN),
        )
    }));
    let relied_on =
        HashSet::from_iter(used().filter_map(|(_, callee, _)| own_function(program, callee)));
    let wanted = relied_on
        .into_iter()
        .filter(|&it| returning.get(&Some(it)) == Some(&true) && !ast[it].is_generator);
    found.extend(wanted.flat_map(|function| forgotten_returns(program, function)));
    found
}

fn own_function(program: &Program, callee: ExprId) -> Option<FunctionId> {
    if let Which::Function(0, function) = program.kinds(callee).which {
        Some(function)
    } else {
        None
    }
}

fn nil_result(program: &Program, call: ExprId, callee: ExprId) -> Diagnostic {
    let (span, name) = (
        program.ast[call].span,
        program.last_name(callee).map_or("this", |it| program.ast.name(it)),
    );
    let failure = Failure {
        program,
        site: program.site(span, call, None),
        callers: Vec::new(),
        candidates: Vec::new(),
    };
    let cure = program.native(callee).map_or_else(
        || failure.origin(call, &program.observe(call)),
        |native| without_result(native, span),
    );
    let message = format!("{} gives no result, but its result is used.", quote(name));
    cure.add_to(program.warning(code::NO_RESULT, &message, span, "this is nil"), program.source)
}

/// Its calls of itself that are the last thing that it does.
fn forgotten_returns(program: &Program, function: FunctionId) -> Vec<Diagnostic> {
    let (ast, mut found) = (program.ast, Vec::new());
    let mut last = Vec::from_iter(ast.items(ast[function].body).next_back());
    while let Some(statement) = last.pop() {
        match ast[statement].kind {
            StmtKind::Block(body) => last.extend(ast.items(body).next_back()),
            StmtKind::If { branches, otherwise, .. } => {
                last.extend(ast.items(branches).chain(otherwise))
            }
            StmtKind::Expr(call)
                if let ExprKind::Call(callee, _) = ast[call].kind
                    && own_function(program, callee) == Some(function) =>
            {
                let message = "The result of this call is dropped, so the function gives nil.";
                let warning = program.warning(
                    code::NO_RESULT,
                    message,
                    ast[call].span,
                    "its value is dropped",
                );
                let help = format!("write 'return {};'", program.brief(call));
                found.push(warning.with_help(help).with_edit(
                    ast[call].span.before(),
                    "return ",
                    false,
                ));
            }
            _ => {}
        }
    }
    found
}
