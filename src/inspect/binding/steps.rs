//! The recorded events as sentences, indented by the depth of the Pratt loop's recursion.
//!
//! Whether an operator was taken is never worked out here: the next event says so.

use foldhash::HashMap;

use super::excerpt;
use crate::inspect::tree::margin;
use crate::pratt::trace::Event;
use crate::pratt::{Form, Operator};
use crate::source::{Source, Span};
use crate::syntax::outline::{Node, s_expression, trees};
use crate::syntax::token::{Kind, Token};

/// The most columns that an operand or a folded tree takes in a step.
const WIDEST: usize = 44;

pub(super) fn list(
    source: &Source,
    tokens: &[Token],
    events: &[Event<Kind>],
    nodes: &[Node],
) -> String {
    let forms = nodes.iter().enumerate().filter(|(_, node)| node.is_form());
    let subtrees: HashMap<Span, &[Node]> =
        forms.map(|(index, node)| (node.span, &nodes[index..][..node.size])).collect();
    let mut steps = Steps { source, text: String::new(), calls: Vec::new() };
    let mut events = events.iter().copied().peekable();
    while let Some(event) = events.next() {
        match event {
            Event::Begin(at) => {
                events.next_if(|next| matches!(next, Event::Enter));
                steps.begin(at.checked_sub(1).map(|before| tokens[before]));
            }
            Event::Enter => steps.recurse(),
            Event::Operand(span) => {
                steps.say(&format!("operand {}", excerpt(source.slice(span), WIDEST)));
            }
            Event::Take(token, operator) => steps.take_prefix(token, operator),
            Event::Look(Some(token), Some(operator)) => {
                let is_taken = matches!(events.peek(), Some(Event::Enter | Event::Take(..)));
                events.next_if(|next| matches!(next, Event::Take(..)));
                steps.compare(token, operator, is_taken);
            }
            Event::Look(Some(token), None) => {
                steps.stop(&format!("{} is no operator here", steps.quoted(token)));
            }
            Event::Look(None, _) => steps.stop("the input ends"),
            Event::Fold(_, span) => {
                let as_written = || excerpt(source.slice(span), WIDEST);
                let result = subtrees.get(&span).map_or_else(as_written, |tree| summary(tree));
                steps.say(&format!("fold {result}"));
            }
            Event::End => {}
        }
    }
    steps.text
}

/// A call of the Pratt loop that has not returned.
struct Call {
    minimum: u32,
    /// The operator that it took last.
    operator: Option<Operator<Kind>>,
}

struct Steps<'a> {
    source: &'a Source,
    text: String,
    calls: Vec<Call>,
}

impl Steps<'_> {
    fn say(&mut self, step: &str) {
        let depth = self.calls.len();
        let (hidden, note) = margin(depth);
        self.text.extend([&note, &"│ ".repeat(depth - hidden), step, "\n"]);
    }

    fn quoted(&self, token: Token) -> String {
        format!("'{}'", excerpt(self.source.slice(token.span), 12))
    }

    fn begin(&mut self, after: Option<Token>) {
        match after.filter(|_| !self.calls.is_empty()) {
            Some(token) => {
                self.say(&format!("after {}: start afresh with minimum 0", self.quoted(token)));
            }
            None => self.say("start with minimum 0"),
        }
        self.calls.push(Call { minimum: 0, operator: None });
    }

    fn recurse(&mut self) {
        let Some(operator) = self.calls.last().and_then(|call| call.operator) else { return };
        let minimum = operator.right_power().unwrap_or(0);
        if let Form::Ternary(..) = operator.form {
            self.say(&format!("after ':': recurse with minimum {minimum}"));
        }
        self.calls.push(Call { minimum, operator: None });
    }

    fn take_prefix(&mut self, token: Token, operator: Operator<Kind>) {
        let minimum = operator.right_power().unwrap_or(0);
        self.say(&format!("prefix {}: recurse with minimum {minimum}", self.quoted(token)));
        if let Some(call) = self.calls.last_mut() {
            call.operator = Some(operator);
        }
    }

    fn compare(&mut self, token: Token, operator: Operator<Kind>, is_taken: bool) {
        let (name, left) = (self.quoted(token), operator.left_power().unwrap_or(0));
        let Some(call) = self.calls.last_mut() else { return };
        let minimum = call.minimum;
        if !is_taken {
            return self.stop(&format!("{name} has left power {left} < {minimum}"));
        }
        call.operator = Some(operator);
        let action = match (operator.form, operator.right_power()) {
            (Form::Infix(_), Some(right)) => format!("recurse with minimum {right}"),
            _ => "take it".to_owned(),
        };
        self.say(&format!("{name} has left power {left} >= {minimum}: {action}"));
    }

    fn stop(&mut self, reason: &str) {
        self.say(&format!("{reason}: stop"));
        self.calls.pop();
    }
}

/// The S-expression of a form, with `…` for its larger operands if it is long.
fn summary(tree: &[Node]) -> String {
    let within = |tree: &[Node], columns: usize| {
        let may_fit = tree.len() <= columns && tree.iter().all(|node| node.label.len() <= columns);
        may_fit.then(|| s_expression(tree)).filter(|text| text.chars().count() <= columns)
    };
    within(tree, WIDEST).unwrap_or_else(|| {
        let operands = trees(&tree[1..]).map(|operand| within(operand, WIDEST / 3));
        let operands: Vec<_> = operands.map(|text| text.unwrap_or_else(|| "…".into())).collect();
        format!("({})", excerpt(&format!("{} {}", tree[0].label, operands.join(" ")), WIDEST))
    })
}
