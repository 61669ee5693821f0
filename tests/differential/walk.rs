//! The children of each node of the tree.

use crate::tree::{Block, Expr, Function, Pattern, Stmt};

/// Visits every expression of a statement, however deep it lies.
pub fn each_expr(statement: &mut Stmt, visit: &mut impl FnMut(&Expr)) {
    let (exprs, blocks) = parts(statement);
    exprs.into_iter().for_each(|expr| each_within(expr, visit));
    blocks.into_iter().flatten().for_each(|inner| each_expr(inner, visit));
}

fn each_within(expr: &mut Expr, visit: &mut impl FnMut(&Expr)) {
    visit(expr);
    let blocks = match expr {
        Expr::Function(function) => vec![&mut function.body],
        Expr::Match(_, arms) => arms.iter_mut().map(|arm| &mut arm.block).collect(),
        _ => vec![],
    };
    blocks.into_iter().flatten().for_each(|inner| each_expr(inner, visit));
    operands(expr).into_iter().for_each(|operand| each_within(operand, visit));
}

/// The expressions and the blocks that are directly in a statement.
pub fn parts(statement: &mut Stmt) -> (Vec<&mut Expr>, Vec<&mut Block>) {
    match statement {
        Stmt::Break | Stmt::Continue => (vec![], vec![]),
        Stmt::Expr(expr)
        | Stmt::Print(expr)
        | Stmt::Var(_, expr)
        | Stmt::Return(expr)
        | Stmt::Throw(_, expr) => (vec![expr], vec![]),
        Stmt::Destructure(pattern, value) => (with(inside(pattern), value), vec![]),
        Stmt::Fun(Function { parameters, body, .. }) => (defaults(parameters), vec![body]),
        Stmt::Class { methods, statics, .. } => {
            let mut values: Vec<_> = statics.iter_mut().map(|(_, value)| value).collect();
            let bodies = methods.iter_mut().map(|Function { parameters, body, .. }| {
                values.extend(defaults(parameters));
                body
            });
            let bodies = bodies.collect();
            (values, bodies)
        }
        Stmt::Block(block) | Stmt::Import(_, block) => (vec![], vec![block]),
        Stmt::If(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
        Stmt::While(condition, body) => (vec![condition], vec![body]),
        Stmt::ForIn { item, items, body, .. } => (with(inside(item), items), vec![body]),
        Stmt::For { start, condition, step, body, .. } => {
            (vec![start, condition, step], vec![body])
        }
        Stmt::Try { body, catch, finally } => {
            let catch = catch.as_mut().map(|(_, block)| block);
            (vec![], [Some(body), catch, finally.as_mut()].into_iter().flatten().collect())
        }
    }
}

/// The expressions that are directly in another, and that any expression could replace.
pub fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    match expr {
        Expr::Template(items) | Expr::List(items) => items.iter_mut().map(unspread).collect(),
        Expr::Function(function) => defaults(&mut function.parameters),
        Expr::Chain(links) => beside_links(links),
        Expr::Yield(a) | Expr::YieldFrom(a) => vec![a],
        Expr::AssignPattern(pattern, value) => with(inside(pattern), value),
        Expr::Match(subject, arms) => {
            let in_arms = arms.iter_mut().flat_map(|arm| {
                arm.patterns.iter_mut().flat_map(inside).chain(&mut arm.guard).chain(&mut arm.value)
            });
            with(in_arms.collect(), subject)
        }
        Expr::Map(entries) => entries.iter_mut().map(|(_, value)| value).collect(),
        Expr::Group(a) | Expr::Get(a, _) | Expr::Unary(_, a) => vec![a],
        Expr::Index(a, _, b) | Expr::Binary(a, _, b) => vec![a, b],
        Expr::Call(callee, _, arguments) => {
            with(arguments.iter_mut().map(unspread).collect(), callee)
        }
        // The target itself has to stay a target.
        Expr::Assign(target, _, value) => with(operands(target), value),
        Expr::Conditional(a, b, c) => vec![a, b, c],
        _ => vec![],
    }
}

fn with<'e>(mut exprs: Vec<&'e mut Expr>, another: &'e mut Expr) -> Vec<&'e mut Expr> {
    exprs.push(another);
    exprs
}

/// A spread can stand nowhere else.
fn unspread(item: &mut Expr) -> &mut Expr {
    match item {
        Expr::Spread(inner) => inner,
        _ => item,
    }
}

/// Nor can the links of a chain.
fn beside_links(link: &mut Expr) -> Vec<&mut Expr> {
    match link {
        Expr::Optional(object) | Expr::Get(object, _) => beside_links(object),
        Expr::Index(object, _, index) => with(beside_links(object), index),
        Expr::Call(callee, _, arguments) => {
            beside_links(callee).into_iter().chain(arguments.iter_mut().map(unspread)).collect()
        }
        _ => vec![link],
    }
}

fn defaults(parameters: &mut [(Pattern, Option<Expr>)]) -> Vec<&mut Expr> {
    parameters
        .iter_mut()
        .flat_map(|(pattern, default)| inside(pattern).into_iter().chain(default))
        .collect()
}

fn inside(pattern: &mut Pattern) -> Vec<&mut Expr> {
    match pattern {
        Pattern::Target(target) => operands(target),
        Pattern::List(items) => items.iter_mut().flat_map(inside).collect(),
        Pattern::Record(_, fields) => fields
            .iter_mut()
            .flat_map(|it| inside(&mut it.pattern).into_iter().chain(&mut it.default))
            .collect(),
        _ => vec![],
    }
}
