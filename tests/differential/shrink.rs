//! Cuts a failing program down, so that the report shows the fault and little else.

use std::mem::{replace, take};
use std::time::{Duration, Instant};

use crate::tree::{Block, Expr, Stmt};
use crate::walk::{operands, parts};

/// If the fault is an endless loop, each attempt lasts until a limit stops it.
const LONGEST_SHRINKING: Duration = Duration::from_secs(30);

/// Makes every cut after which the program `still_fails`.
pub fn shrink(mut program: Block, still_fails: impl Fn(&Block) -> bool) -> Block {
    let started = Instant::now();
    loop {
        let mut has_shrunk = false;
        for cuts_expressions in [false, true] {
            let mut number = 0;
            loop {
                if started.elapsed() > LONGEST_SHRINKING {
                    return program;
                }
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
