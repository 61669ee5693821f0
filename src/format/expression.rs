//! The layout of expressions.

use smallvec::SmallVec;

use super::brackets::Items;
use super::writer::Writer;
use crate::pratt::Form;
use crate::syntax::ast::{Entry, ExprId, ExprKind, List};
use crate::syntax::token::Kind;
use crate::syntax::with_stack;

/// A list of literals that are no longer than this has several on a line.
const LONGEST_PACKED: usize = 12;

/// A name that is no longer than this, such as `fs` or `this`, keeps the first call of its chain.
const LONGEST_SHORT_NAME: usize = 4;

/// The parts of a chain, from left to right.
type Links = SmallVec<[ExprId; 8]>;

impl Writer<'_> {
    pub(super) fn expression(&mut self, expr: ExprId) {
        match self.ast[expr].is_deep() {
            true => with_stack(|| self.expression_of(expr)),
            false => self.expression_of(expr),
        }
    }

    fn expression_of(&mut self, id: ExprId) {
        use ExprKind::*;
        let (ast, expr) = (self.ast, &self.ast[id]);
        match expr.kind {
            Nil | Bool(_) | Number(_) | String(_) | Variable(_) | This(_) | Yield(None) => {
                self.token();
            }
            Template(_) => self.verbatim(expr.span.end()),
            Super { .. } => (0..3).for_each(|_| self.token()),
            List(items) => {
                let is_packed = ast.items(items).all(|item| self.is_short_literal(item));
                let layout = if is_packed { Items::Packed } else { Items::Literal };
                self.items(layout, ast.items(items), Writer::expression);
            }
            Map(entries) => self.items(Items::Literal, ast.entries(entries), Writer::entry),
            Function(function) => self.function(function),
            Group(inner) => self.bracketed(inner),
            Unary(_, operand) | Spread(operand) => {
                self.token();
                self.expression(operand);
            }
            Declared(_, operands) if operands.len() == 1 => {
                let is_prefix = expr.operator.start == expr.span.start;
                if is_prefix {
                    self.token();
                }
                ast.items(operands).for_each(|operand| self.expression(operand));
                if !is_prefix {
                    self.token();
                }
            }
            Binary(..) | And(..) | Or(..) | Coalesce(..) | In(..) | Is(..) | Comma(..)
            | Declared(..) => self.group(|writer| writer.operations(id, true)),
            Conditional(..) => self.group(|writer| writer.conditional(id)),
            Assign { target, value, .. } => {
                self.expression(target);
                self.initializer(Some(value));
            }
            AssignPattern(pattern, value) => {
                self.pattern(pattern);
                self.initializer(Some(value));
            }
            Call(..) | Get(..) | Index(..) | Chain(_) | Optional(_) => self.chain(id),
            Match(subject, arms) => {
                self.condition(subject);
                self.space();
                self.braces(false, ast.items(arms), Writer::arm);
            }
            Yield(Some(value)) | YieldFrom(value) => {
                if let YieldFrom(_) = expr.kind {
                    self.token();
                }
                self.words(1);
                self.expression(value);
            }
            Error => unreachable!("only valid programs are formatted"),
        }
    }

    /// An expression that has a pair of brackets to itself, and so needs no indent of its own.
    pub(super) fn bracketed(&mut self, inner: ExprId) {
        self.enclosed(self.own_break(inner), |writer| match writer.operands(inner) {
            Some(_) => with_stack(|| writer.group(|writer| writer.operations(inner, false))),
            None => writer.expression(inner),
        });
    }

    /// The token after which a literal or a function goes on over lines of its own, so that what it
    /// is the last part of need not break.
    pub(super) fn own_break(&self, mut expr: ExprId) -> Option<usize> {
        let ast = self.ast;
        loop {
            let span = ast[expr].span;
            return match ast[expr].kind {
                ExprKind::Group(inner) => {
                    expr = inner;
                    continue;
                }
                ExprKind::Function(function) if let Some(value) = self.arrow_value(function) => {
                    expr = value;
                    continue;
                }
                ExprKind::Function(function) => {
                    let first = ast.items(ast[function].body).next()?;
                    Some(self.token_at(ast[first].span.start()) - 1)
                }
                ExprKind::Match(_, arms) => {
                    Some(self.token_at(ast[ast.items(arms).next()?].span.start()) - 1)
                }
                ExprKind::List(items) | ExprKind::Map(items) if items.len() > 0 => {
                    Some(self.token_at(span.start()))
                }
                ExprKind::String(_) | ExprKind::Template(_) => {
                    self.text[span.range()].contains('\n').then(|| self.token_at(span.start()))
                }
                _ => None,
            };
        }
    }

    fn is_short_literal(&self, item: ExprId) -> bool {
        use ExprKind::*;
        let unsigned = if let Unary(_, operand) = self.ast[item].kind { operand } else { item };
        // The sign is left out, since there may be spaces after it.
        let (kind, span) = (self.ast[unsigned].kind, self.ast[unsigned].span);
        matches!(kind, Nil | Bool(_) | Number(_) | String(_))
            && span.range().len() <= LONGEST_PACKED
    }

    fn entry(&mut self, entry: Entry) {
        match entry {
            Entry::Spread(spread) => self.expression(spread),
            Entry::Pair(key, value) if self.ast[key].span == self.ast[value].span => self.token(),
            Entry::Pair(key, value) => {
                if self.is_at(Kind::LeftBracket) {
                    self.bracketed(key)
                } else {
                    self.token()
                }
                self.words(1);
                self.expression(value);
            }
        }
    }

    /// Those of an infix operator, other than an assignment.
    fn operands(&self, expr: ExprId) -> Option<(ExprId, ExprId)> {
        use ExprKind::*;
        match self.ast[expr].kind {
            Binary(_, a, b) | And(a, b) | Or(a, b) | Coalesce(a, b) => Some((a, b)),
            In(a, b) | Is(a, b) | Comma(a, b) => Some((a, b)),
            Declared(_, operands) => {
                self.ast.items(operands).zip(self.ast.items(operands).skip(1)).next()
            }
            _ => None,
        }
    }

    fn level(&self, operation: ExprId) -> Option<u16> {
        let kind = match self.ast[operation].kind {
            ExprKind::Is(..) => Kind::Is,
            _ => self.tokens[self.token_at(self.ast[operation].operator.start())].kind,
        };
        let mut rows = self.operators.operators.iter();
        rows.find(|row| row.kind == kind && matches!(row.form, Form::Infix(_))).map(|row| row.level)
    }

    /// A run of operators of one level, which break together, whichever way they group.
    fn operations(&mut self, whole: ExprId, indents: bool) {
        let mut pending = Links::from_slice(&[whole]);
        let mut is_first = true;
        while let Some(part) = pending.pop() {
            if let Some((left, right)) = self.operands(part)
                && (part == whole || self.level(part) == self.level(whole))
            {
                pending.extend([right, left]);
                continue;
            }
            if is_first {
                is_first = false;
                self.expression(part);
                if indents {
                    self.document.indent(true);
                }
                continue;
            }
            if self.is_at(Kind::Comma) {
                self.punctuation();
                self.space_or_break();
            } else {
                self.space_or_break();
                self.words(1);
            }
            self.expression(part);
        }
        if indents {
            self.document.indent(false);
        }
    }

    /// `a ? b : c`, or a table of them with a line for each condition.
    fn conditional(&mut self, whole: ExprId) {
        let (mut rows, mut last) = (SmallVec::<[_; 2]>::new(), whole);
        while let ExprKind::Conditional(condition, then, otherwise) = self.ast[last].kind {
            rows.push((condition, then));
            last = otherwise;
        }
        for (number, &(condition, then)) in rows.iter().enumerate() {
            self.expression(condition);
            if number == 0 {
                self.document.indent(true);
            }
            if rows.len() == 1 {
                self.space_or_break()
            } else {
                self.space()
            }
            self.words(1);
            self.expression(then);
            self.space_or_break();
            self.words(1);
        }
        self.expression(last);
        self.document.indent(false);
    }

    /// Calls, members and indexes. With several method calls, it may break before each.
    fn chain(&mut self, whole: ExprId) {
        use ExprKind::*;
        let (ast, mut links, mut head) = (self.ast, Links::new(), whole);
        loop {
            head = match ast[head].kind {
                Chain(inner) | Optional(inner) => inner,
                Call(object, _) | Get(object, _) | Index(object, _) => {
                    links.push(head);
                    object
                }
                _ => break,
            };
        }
        links.reverse();
        let is_short = matches!(ast[head].kind, Variable(_) | This(_))
            && ast[head].span.range().len() <= LONGEST_SHORT_NAME;
        let breaks_before = |at: usize| {
            matches!(ast[links[at]].kind, Get(..))
                && links.get(at + 1).is_some_and(|&next| matches!(ast[next].kind, Call(..)))
                && !(at == 0 && is_short)
        };
        let breaks = || (0..links.len()).filter(|&at| breaks_before(at));
        let (Some(first), Some(_)) = (breaks().next(), breaks().nth(1)) else {
            self.expression(head);
            return links.iter().for_each(|&link| self.link(link));
        };
        self.group_up_to(|writer| {
            writer.expression(head);
            links[..first].iter().for_each(|&link| writer.link(link));
            writer.indented(|writer| {
                for at in first..links.len() {
                    if breaks_before(at) {
                        writer.soft_break();
                    }
                    writer.link(links[at]);
                }
            });
            match ast[*links.last()?].kind {
                Call(_, arguments) => writer.break_of_last(arguments),
                _ => None,
            }
        });
    }

    fn link(&mut self, link: ExprId) {
        match self.ast[link].kind {
            ExprKind::Call(_, arguments) => {
                let layout = Items::Arguments(self.break_of_last(arguments));
                self.items(layout, self.ast.items(arguments), Writer::expression);
            }
            ExprKind::Index(_, index) => {
                if self.is_at(Kind::QuestionDot) {
                    self.token();
                }
                self.index(index);
            }
            _ => (0..2).for_each(|_| self.token()),
        }
    }

    /// A name or a literal is never worth a line of its own.
    fn index(&mut self, index: ExprId) {
        if self.ast[index].height > 1 {
            return self.bracketed(index);
        }
        self.token();
        self.expression(index);
        self.token();
    }

    fn break_of_last(&self, arguments: List<ExprId>) -> Option<usize> {
        self.own_break(self.ast.items(arguments).next_back()?)
    }
}
