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

/// One thing that the Pratt loop did.
pub struct BindingStep {
    /// As a sentence.
    pub text: String,
    /// The token that was looked at, or the expression that was made.
    pub span: Span,
    /// Each call of the loop that is under way: its minimum, and the operator that set it, if one did.
    pub calls: Vec<(u32, Option<Span>)>,
    /// How many there are. Of very many, `calls` has only the innermost.
    pub depth: usize,
    /// If the token is an operator: its left power, and whether that reached the minimum.
    pub contest: Option<(u32, bool)>,
}

const MOST_CALLS: usize = 12;

pub(super) fn list(steps: &[BindingStep]) -> String {
    let line = |step: &BindingStep| {
        let (hidden, note) = margin(step.depth);
        [&note, &"│ ".repeat(step.depth - hidden), &*step.text, "\n"].concat()
    };
    steps.iter().map(line).collect()
}

pub(super) fn of(
    source: &Source,
    tokens: &[Token],
    events: &[Event<Kind>],
    nodes: &[Node],
) -> Vec<BindingStep> {
    let forms = nodes.iter().enumerate().filter(|(_, node)| node.is_form());
    let subtrees: HashMap<Span, &[Node]> =
        forms.map(|(index, node)| (node.span, &nodes[index..][..node.size])).collect();
    let mut steps = Steps { source, all: Vec::new(), focus: Span::default(), calls: Vec::new() };
    let mut events = events.iter().copied().peekable();
    while let Some(event) = events.next() {
        steps.focus = match event {
            Event::Begin(at) => tokens[at].span.before(),
            Event::Operand(span) | Event::Fold(_, span) => span,
            Event::Take(token, _) | Event::Look(Some(token), _) => token.span,
            Event::Look(None, _) => steps.focus.after(),
            Event::Enter | Event::End => steps.focus,
        };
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
    steps.all
}

/// A call of the Pratt loop that has not returned.
struct Call {
    minimum: u32,
    /// The operator whose right power that is.
    caller: Option<Span>,
    /// The operator that it took last.
    operator: Option<(Operator<Kind>, Span)>,
}

struct Steps<'a> {
    source: &'a Source,
    all: Vec<BindingStep>,
    focus: Span,
    calls: Vec<Call>,
}

impl Steps<'_> {
    fn say(&mut self, step: &str) {
        let (depth, text, span) = (self.calls.len(), step.to_owned(), self.focus);
        let calls = self.calls[depth.saturating_sub(MOST_CALLS)..].iter();
        let calls = calls.map(|call| (call.minimum, call.caller)).collect();
        self.all.push(BindingStep { text, span, calls, depth, contest: None });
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
        self.calls.push(Call { minimum: 0, caller: None, operator: None });
    }

    fn recurse(&mut self) {
        let Some((operator, span)) = self.calls.last().and_then(|call| call.operator) else {
            return;
        };
        let minimum = operator.right_power().unwrap_or(0);
        if let Form::Ternary(..) = operator.form {
            self.say(&format!("after ':': recurse with minimum {minimum}"));
        }
        self.calls.push(Call { minimum, caller: Some(span), operator: None });
    }

    fn take_prefix(&mut self, token: Token, operator: Operator<Kind>) {
        let minimum = operator.right_power().unwrap_or(0);
        self.say(&format!("prefix {}: recurse with minimum {minimum}", self.quoted(token)));
        if let Some(call) = self.calls.last_mut() {
            call.operator = Some((operator, token.span));
        }
    }

    fn compare(&mut self, token: Token, operator: Operator<Kind>, is_taken: bool) {
        let (name, left) = (self.quoted(token), operator.left_power().unwrap_or(0));
        let Some(call) = self.calls.last_mut() else { return };
        let minimum = call.minimum;
        if is_taken {
            call.operator = Some((operator, token.span));
            let action = match (operator.form, operator.right_power()) {
                (Form::Infix(_), Some(right)) => format!("recurse with minimum {right}"),
                _ => "take it".to_owned(),
            };
            self.say(&format!("{name} has left power {left} >= {minimum}: {action}"));
        } else {
            self.stop(&format!("{name} has left power {left} < {minimum}"));
        }
        self.all.last_mut().into_iter().for_each(|step| step.contest = Some((left, is_taken)));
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
