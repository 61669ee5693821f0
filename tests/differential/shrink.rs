//! Cuts a failing program down, so that the report shows the fault and little else.

use std::mem::{replace, take};

use crate::tree::{Block, Expr, Function, Pattern, Stmt};

/// Makes every cut after which the program `still_fails`.
pub fn shrink(mut program: Block, still_fails: impl Fn(&Block) -> bool) -> Block {
    loop {
        let mut has_shrunk = false;
        for cuts_expressions in [false, true] {
            let mut number = 0;
            loop {
                let mut candidate = program.clone();
                if !(Cut { to_skip: number, cuts_expressions }).block(&mut candidate) {
                    break;
                }
                if still_fails(&candidate) {
                    (program, has_shrunk) = (candidate, true);
                } else {
                    number += 1;
                }
            }
        }
        if !has_shrunk {
            return program;
        }
    }
}

/// Walks a tree to make one of the cuts that it allows. Each method says whether that is done.
struct Cut {
    to_skip: usize,
    cuts_expressions: bool,
}

impl Cut {
    fn is_due(&mut self) -> bool {
        self.to_skip = self.to_skip.wrapping_sub(1);
        self.to_skip == usize::MAX
    }

    fn drops_one<T>(&mut self, items: &mut Vec<T>) -> bool {
        (0..items.len()).find(|_| self.is_due()).map(|position| items.remove(position)).is_some()
    }

    /// Drops a statement, or puts one of its blocks in its place.
    fn block(&mut self, block: &mut Block) -> bool {
        for position in (0..block.len()).rev() {
            if self.cuts_expressions {
                break;
            }
            if self.is_due() {
                block.remove(position);
                return true;
            }
            if let Stmt::Class { methods, .. } = &mut block[position]
                && self.drops_one(methods)
            {
                return true;
            }
            if let Some(inner) = parts(&mut block[position]).1.into_iter().find(|_| self.is_due()) {
                let inner = take(inner);
                block.splice(position..=position, inner);
                return true;
            }
        }
        block.iter_mut().any(|statement| {
            let (exprs, blocks) = parts(statement);
            exprs.into_iter().any(|expr| self.expr(expr))
                || blocks.into_iter().any(|block| self.block(block))
        })
    }

    /// Puts a constant, or one of its operands, in an expression's place.
    fn expr(&mut self, expr: &mut Expr) -> bool {
        if self.cuts_expressions {
            if !matches!(expr, Expr::Number(_) | Expr::Nil) && self.is_due() {
                *expr = Expr::Number(1.0);
                return true;
            }
            if let Some(operand) = operands(expr).into_iter().find(|_| self.is_due()) {
                *expr = replace(operand, Expr::Nil);
                return true;
            }
        }
        let is_cut = match expr {
            Expr::Function(function) => self.block(&mut function.body),
            Expr::Match(_, arms) => {
                self.drops_one(arms) || arms.iter_mut().any(|arm| self.block(&mut arm.block))
            }
            _ => false,
        };
        is_cut || operands(expr).into_iter().any(|operand| self.expr(operand))
    }
}

fn parts(statement: &mut Stmt) -> (Vec<&mut Expr>, Vec<&mut Block>) {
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
            let values = statics.iter_mut().map(|(_, value)| value).collect();
            (values, methods.iter_mut().map(|method| &mut method.body).collect())
        }
        Stmt::Block(block) => (vec![], vec![block]),
        Stmt::If(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
        Stmt::While(expr, body) | Stmt::ForIn { items: expr, body, .. } => (vec![expr], vec![body]),
        Stmt::For { start, condition, step, body, .. } => {
            (vec![start, condition, step], vec![body])
        }
        Stmt::Try { body, catch, finally } => {
            let catch = catch.as_mut().map(|(_, block)| block);
            (vec![], [Some(body), catch, finally.as_mut()].into_iter().flatten().collect())
        }
    }
}

fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    match expr {
        Expr::Template(items) | Expr::List(items) => items.iter_mut().map(unspread).collect(),
        Expr::Function(function) => defaults(&mut function.parameters),
        Expr::Chain(links) => beside_links(links),
        Expr::Yield(a) | Expr::YieldFrom(a) => vec![a],
        Expr::AssignPattern(pattern, value) => with(inside(pattern), value),
        Expr::Match(subject, arms) => {
            let in_arms =
                arms.iter_mut().flat_map(|arm| arm.guard.iter_mut().chain(&mut arm.value));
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
