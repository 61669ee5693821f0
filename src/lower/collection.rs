//! Literals with parts: lists, maps and backtick strings. Each is built in a scratch register.

use super::Lowering;
use crate::bytecode::{Instr, Loop, Reg, Run};
use crate::source::Span;
use crate::syntax::ast::{Entry, ExprId, ExprKind, List};

/// How many items of a long literal are in registers at once.
const ITEMS_AT_ONCE: usize = 64;

impl Lowering<'_> {
    fn spread_operand(&self, item: ExprId) -> Option<ExprId> {
        if let ExprKind::Spread(inner) = self.ast[item].kind { Some(inner) } else { None }
    }

    pub(super) fn has_spread(&self, items: List<ExprId>) -> bool {
        self.ast.items(items).any(|item| self.spread_operand(item).is_some())
    }

    /// Evaluates the next items, up to a spread, into new registers in a row, and frees them for
    /// the next instruction.
    fn run(&mut self, items: &mut &[ExprId]) -> Run {
        let (top, first) = (self.out.top, self.out.reserve(0));
        let plain =
            items.iter().take(ITEMS_AT_ONCE).take_while(|&&it| self.spread_operand(it).is_none());
        let taken = items.split_off(..plain.count()).unwrap_or_default();
        taken.iter().for_each(|&item| _ = self.temporary(item));
        self.out.top = top;
        Run { first, count: taken.len() as u16 }
    }

    pub(super) fn list(&mut self, list: Reg, items: List<ExprId>, span: Span) {
        let items: Vec<_> = self.ast.items(items).collect();
        let mut left = &items[..];
        let items = self.run(&mut left);
        self.emit(Instr::NewList { dst: list, items }, span);
        while let [next, others @ ..] = left {
            if let Some(iterable) = self.spread_operand(*next) {
                self.spread(list, iterable);
                left = others;
            } else {
                let items = self.run(&mut left);
                self.emit(Instr::Extend { list, items }, span);
            }
        }
    }

    /// Copies a list's items at once, and loops over anything else.
    fn spread(&mut self, list: Reg, iterable: ExprId) {
        let (top, span) = (self.out.top, self.ast[iterable].span);
        let (state, test, end) =
            (Loop(self.temporary(iterable)), self.out.label(), self.out.label());
        self.out.reserve(Loop::ITEM);
        self.emit(Instr::Spread { list, src: state.0, to: end }, span);
        self.emit(Instr::ForStart { state }, span);
        self.emit(Instr::Jump { to: test }, span);
        let items = Run { first: state.item(), count: 1 };
        self.tiny_loop(state, test, Instr::Extend { list, items }, span);
        self.out.place(end);
        self.out.top = top;
    }

    pub(super) fn map(&mut self, map: Reg, entries: List<ExprId>, span: Span) {
        self.emit(Instr::NewMap { dst: map, entries: entries.len() as u32 / 2 }, span);
        let (ast, top) = (self.ast, self.out.top);
        for entry in ast.entries(entries) {
            match entry {
                Entry::Pair(key, value) => {
                    let index = self.first_operand(key, None, ast[value].assigns);
                    let src = self.operand(value);
                    self.emit(Instr::SetIndex { object: map, index, src }, ast[key].span);
                }
                Entry::Spread(spread) => {
                    let other = self.spread_operand(spread).unwrap_or(spread);
                    let src = self.register(other);
                    self.emit(Instr::Merge { map, src }, ast[other].span);
                }
            }
            self.out.top = top;
        }
    }

    pub(super) fn template(&mut self, dst: Reg, parts: List<ExprId>, span: Span) {
        let ast = self.ast;
        let is_blank =
            |part: ExprId| matches!(ast[part].kind, ExprKind::String(s) if ast[s].is_empty());
        let mut items = Run { first: self.out.reserve(0), count: 0 };
        let (top, mut may_change) = (self.out.top, false);
        for part in ast.items(parts).filter(|&part| !is_blank(part)) {
            // An interpolated list is turned into text at once if a later part could change it.
            let disturbs = may_change && (self.may_call(part) || ast[part].assigns);
            if disturbs || usize::from(items.count) == ITEMS_AT_ONCE {
                self.emit(Instr::Join { dst: items.first, items }, span);
                (self.out.top, items.count, may_change) = (top + 1, 1, false);
            }
            self.temporary(part);
            items.count += 1;
            may_change |= self.literal(part).is_none();
        }
        self.emit(Instr::Join { dst, items }, span);
    }
}
