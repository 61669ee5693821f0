//! The two values of a failed `assert(a == b)`. The text that runs has each operand wrapped in a
//! call that notes it, and reports are moved back onto the text as it was written.

use std::cell::RefCell;
use std::rc::Rc;

use crate::diagnostic::{Diagnostic, code};
use crate::source::{Source, Span};
use crate::syntax::ast::{Ast, BinaryOp, ExprKind};
use crate::syntax::lexer::lex;
use crate::syntax::{Dialect, Parsed};
use crate::{Engine, Value};

/// The globals that note an operand. Each takes the number of its assertion and the value.
const PROBES: [&str; 2] = ["coho_test_left__", "coho_test_right__"];

/// An `assert` of a comparison.
struct Assertion {
    /// From the name to the `(`.
    head: Span,
    operands: [Span; 2],
}

#[derive(Default)]
struct Noted {
    /// The left operands whose right ones are being evaluated, with the numbers of their assertions.
    waiting: Vec<(usize, Value)>,
    /// Each assertion's latest operands.
    latest: Vec<Option<[Value; 2]>>,
}

pub(super) struct Probed {
    /// The text to run. It has the same lines as the original.
    pub source: Source,
    original: Source,
    assertions: Vec<Assertion>,
    /// Where the new text has something that the original does not, in order.
    insertions: Vec<Span>,
    noted: Rc<RefCell<Noted>>,
}

impl Probed {
    pub fn new(original: &Source, parsed: &Parsed, engine: &mut Engine) -> Probed {
        let assertions = assertions(original, parsed);
        let mut additions = Vec::new();
        for (number, assertion) in assertions.iter().enumerate() {
            for (operand, probe) in assertion.operands.iter().zip(PROBES) {
                additions.push((operand.start(), format!(" {probe}({number},")));
                additions.push((operand.end(), ")".to_owned()));
            }
        }
        additions.sort_by_key(|&(offset, _)| offset);
        let (mut text, mut insertions, mut copied) = (String::new(), Vec::new(), 0);
        for (offset, addition) in additions {
            text += &original.text()[copied..offset];
            insertions.push(Span::new(text.len(), text.len() + addition.len()));
            text += &addition;
            copied = offset;
        }
        let source = Source::new(original.name(), text + &original.text()[copied..]);
        let noted = Rc::new(RefCell::new(Noted {
            latest: vec![None; assertions.len()],
            ..Noted::default()
        }));
        register(engine, &noted);
        Probed { source, original: original.clone(), assertions, insertions, noted }
    }

    /// The report as it would be for the original text.
    pub fn restore(&self, mut report: Diagnostic) -> Diagnostic {
        let parts = &mut *report.0;
        if parts.labels.first().is_some_and(|label| label.source.is(&self.source)) {
            let edits = parts.fix.iter_mut().flat_map(|fix| &mut fix.edits);
            edits.for_each(|edit| edit.span = self.original_span(edit.span));
        }
        let labels = parts.labels.iter_mut().map(|label| (&mut label.source, &mut label.span));
        let frames = parts.stack.iter_mut().map(|frame| (&mut frame.source, &mut frame.span));
        for (source, span) in labels.chain(frames).filter(|place| place.0.is(&self.source)) {
            (*source, *span) = (self.original.clone(), self.original_span(*span));
        }
        report
    }

    /// The operands, if this restored report is on a failed assertion that has two.
    pub fn operands(&self, report: &Diagnostic) -> Option<[Value; 2]> {
        let label = report.labels().first().filter(|label| label.source.is(&self.original));
        let start = label.filter(|_| report.code() == Some(code::ASSERTION))?.span.before();
        let number = self.assertions.iter().position(|assertion| assertion.head.contains(start))?;
        self.noted.borrow_mut().latest[number].take()
    }

    fn original_span(&self, span: Span) -> Span {
        let original = |offset: usize| {
            let inserted =
                self.insertions.iter().map(|it| offset.clamp(it.start(), it.end()) - it.start());
            offset - inserted.sum::<usize>()
        };
        Span::new(original(span.start()), original(span.end()))
    }
}

fn register(engine: &mut Engine, noted: &Rc<RefCell<Noted>>) {
    let (for_left, for_right) = (noted.clone(), noted.clone());
    engine.register(PROBES[0], move |number: usize, left: Value| {
        for_left.borrow_mut().waiting.push((number, left.clone()));
        left
    });
    engine.register(PROBES[1], move |number: usize, right: Value| {
        let Noted { waiting, latest } = &mut *for_right.borrow_mut();
        // Later ones may be waiting still, in a generator or after an exception.
        if let Some(at) = waiting.iter().rposition(|&(waiter, _)| waiter == number)
            && let Some(operands) = latest.get_mut(number)
        {
            *operands = Some([waiting.remove(at).1, right.clone()]);
        }
        right
    });
}

fn assertions(source: &Source, Parsed { ast, dialect, .. }: &Parsed) -> Vec<Assertion> {
    let tokens = lex(source, &Dialect { strict: dialect.strict, ..Dialect::default() }).tokens;
    let found = ast.exprs.iter().filter_map(|call| {
        let ExprKind::Call(callee, arguments) = call.kind else { return None };
        let condition = ast.items(arguments).next().filter(|_| is_assert(ast, ast[callee].kind))?;
        let ExprKind::Binary(operator, left, right) = ast[ast.ungrouped(condition)].kind else {
            return None;
        };
        use BinaryOp::*;
        let compares =
            matches!(operator, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual);
        let parenthesis = tokens.partition_point(|token| token.span.start < ast[callee].span.end);
        let head = ast[callee].span.to(tokens[parenthesis].span.before());
        compares.then_some(Assertion { head, operands: [ast[left].span, ast[right].span] })
    });
    found.collect()
}

fn is_assert(ast: &Ast, callee: ExprKind) -> bool {
    matches!(callee, ExprKind::Variable(name) if ast.name(name) == "assert")
}
