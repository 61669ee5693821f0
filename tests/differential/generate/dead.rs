//! Code that never runs, and which must compile all the same.

use super::{Feature, Generator, Role, Type};
use crate::tree::{
    Block, Expr, Stmt, binary, conditional, number, text, token, unary, variable, when,
};

impl Generator {
    pub(super) fn dead_code(&mut self, block: &mut Block) {
        let statement = match self.random.usize(..6) {
            0 => Stmt::While(
                self.certainly(false),
                self.inside(|it| it.is_loop = true, Self::dead_block),
            ),
            1 => Stmt::If(self.constant_condition(), self.dead_block(), self.dead_block()),
            2 => {
                let (dead, live) = (self.lookup(Type::Number), self.expr(Type::Number));
                Stmt::Print(match self.one_in(2) {
                    true => conditional(self.certainly(false), dead, live),
                    false => binary(binary(self.certainly(false), "and", dead), "or", live),
                })
            }
            3 => {
                let body = self.inside(|it| it.is_loop = true, |this| this.cut_short(Stmt::Break));
                Stmt::While(self.certainly(true), body)
            }
            _ if let Some(jump) = self.sure_jump() => when(self.condition(), self.cut_short(jump)),
            _ if self.has(Feature::Exceptions) => {
                let thrown = Stmt::Throw(token("throw"), self.constant());
                Stmt::Try {
                    body: self.cut_short(thrown),
                    catch: Some(self.report()),
                    finally: None,
                }
            }
            _ => when(self.certainly(false), self.dead_block()),
        };
        block.push(statement);
    }

    /// Ends a function with a `return` that leaves the rest of it dead, or perhaps does.
    pub(super) fn dead_ending(&mut self, result: Type, body: &mut Block) {
        let early = Stmt::Return(self.expr(result));
        body.push(if self.one_in(3) { early } else { when(self.constant_condition(), [early]) });
        if self.one_in(2) {
            body.push(Stmt::Block(self.dead_block()));
        }
        let is_match = self.has(Feature::Patterns) && self.one_in(2);
        body.push(Stmt::Return(if is_match {
            self.matching(Some(result))
        } else {
            self.expr(result)
        }));
    }

    fn cut_short(&mut self, jump: Stmt) -> Block {
        [jump].into_iter().chain(self.dead_block()).collect()
    }

    /// Favours the forms that have jumps, tables or functions of their own.
    fn dead_block(&mut self) -> Block {
        self.statements_left = self.statements_left.saturating_sub(1);
        self.scoped(Vec::new(), |this, block| {
            let statement = match this.random.usize(..6) {
                0 => Stmt::Print(this.lookup(Type::Number)),
                1 => Stmt::Expr(this.matching(None)),
                2 => this.repetition(block),
                3 if this.has(Feature::Exceptions) => this.attempt(),
                4 if this.has(Feature::Functions) => return this.declare_function(block),
                _ => return this.statements(block),
            };
            block.push(statement);
        })
    }

    /// A condition that a compiler could work out, perhaps through a variable that never changes.
    pub(super) fn constant_condition(&mut self) -> Expr {
        match self.find(|it| it.holds == Type::Bool && it.role == Role::Fixed) {
            Some(flag) if self.one_in(2) => variable(&flag.name),
            _ => {
                let truth = self.random.bool();
                self.certainly(truth)
            }
        }
    }

    fn certainly(&mut self, truth: bool) -> Expr {
        match self.random.usize(..6) {
            0 => unary("!", self.certainly(!truth)),
            1 => binary(number(1), if truth { "<" } else { ">=" }, number(2)),
            2 => binary(text("debug"), if truth { "!=" } else { "==" }, text("release")),
            3 if truth => number(0),
            3 => Expr::Nil,
            _ => Expr::Bool(truth),
        }
    }
}
