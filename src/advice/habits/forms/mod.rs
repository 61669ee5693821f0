//! The statements and expressions of other languages, from the table in `forms.txt`.

mod pattern;
mod table;

use std::ops::Range;

use super::{foreign_spelling, habit};
use crate::advice::foreign::template_of;
use crate::source::{Source, Span};
use crate::syntax::Dialect;
use crate::syntax::lexer::lex;
use crate::syntax::recovery::{Repair, Text};
use crate::syntax::token::{Kind, Token};
use pattern::Match;
use table::{FORMS, Form};

/// How many tokens before a failure a form may start.
const LOOK_BACK: usize = 60;

/// The captures that only say how far a construct goes.
const TAILS: [&str; 3] = ["$rest", "$block", "$line"];

/// Where a form can start.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Member,
    Statement,
    Operand,
    Any,
}

impl Text<'_> {
    /// The repair for the first form of the table that the token `failed_at` is in, or just after.
    pub(super) fn foreign_form(&self, failed_at: usize) -> Option<Repair> {
        let near = failed_at.saturating_sub(LOOK_BACK)..self.tokens.len().min(failed_at + 1);
        let ends_statement = |&at: &usize| {
            at + 1 < failed_at && self.kind(at) == Some(Kind::Semicolon) && self.is_in_block(at)
        };
        let near = near.clone().rfind(ends_statement).map_or(near.start, |end| end + 1)..near.end;
        let starts: Vec<_> = near.map(|at| (at, self.places(at))).collect();
        FORMS.iter().filter(|form| form.is_for_book || !self.is_strict).find_map(|form| {
            starts.iter().find_map(|&(start, places)| {
                let place = form
                    .places
                    .iter()
                    .find_map(|&name| places.into_iter().flatten().find(|it| it.name() == name))?;
                let found = Found {
                    text: *self,
                    form,
                    start,
                    parts: self.matches(&form.pieces, start, start)?,
                };
                (failed_at <= found.reach() && !found.is_own_word()).then(|| found.repair(place))
            })
        })
    }

    fn is_in_block(&self, at: usize) -> bool {
        self.enclosing(at).is_none_or(|open| self.kind(open) == Some(Kind::LeftBrace))
    }

    fn places(&self, at: usize) -> [Option<Place>; 3] {
        let sentence = if self.starts_statement(at) && self.starts_member(at) {
            Some(Place::Member)
        } else {
            (self.starts_body(at) || self.starts_statement(at) && self.is_in_block(at))
                .then_some(Place::Statement)
        };
        let follows_operand = self.kind_before(at).is_some_and(|before| {
            before.ends_operand() || matches!(before, Kind::Dot | Kind::QuestionDot | Kind::Var)
        });
        let opens_block = self.kind(at) == Some(Kind::LeftBrace)
            && (sentence.is_some()
                || matches!(self.kind_before(at), Some(Kind::Try | Kind::Finally | Kind::Arrow)));
        let is_operand =
            !opens_block && sentence.map_or(!follows_operand, |it| it == Place::Statement);
        [sentence, is_operand.then_some(Place::Operand), Some(Place::Any)]
    }
}

impl Place {
    fn name(self) -> &'static str {
        match self {
            Place::Member => "member",
            Place::Statement => "statement",
            Place::Operand => "operand",
            Place::Any => "any",
        }
    }

    /// What the grammar is given for a construct that is passed over.
    fn stand_in(self) -> &'static [Kind] {
        match self {
            Place::Statement => &[Kind::Nil, Kind::Semicolon],
            Place::Operand => &[Kind::Nil],
            Place::Member | Place::Any => &[],
        }
    }
}

struct Found<'a> {
    text: Text<'a>,
    form: &'static Form,
    start: usize,
    parts: Match,
}

impl Found<'_> {
    /// All but the tail.
    fn head(&self) -> Range<usize> {
        let tail = TAILS
            .iter()
            .filter_map(|tail| self.parts.get(tail))
            .find(|it| it.end == self.parts.end);
        self.start..tail.map_or(self.parts.end, |tail| tail.start)
    }

    /// The last token at which the grammar may fail because of this form. A failure in a body is
    /// a mistake of its own.
    fn reach(&self) -> usize {
        if self.parts.get("$line").is_some() { self.parts.end } else { self.head().end }
    }

    fn marked(&self) -> Option<Range<usize>> {
        Some(self.parts.get("«")?.start..self.parts.get("»")?.start)
    }

    /// The tokens that are reported and rewritten.
    fn subject(&self) -> Range<usize> {
        self.marked().unwrap_or_else(|| self.head())
    }

    fn span(&self, tokens: Range<usize>) -> Span {
        match tokens.is_empty() {
            true => self.text.span(tokens.start - 1).after(),
            false => self.text.span(tokens.start).to(self.text.span(tokens.end - 1)),
        }
    }

    /// Whether the program declares the foreign word as a name, so that it may mean that.
    fn is_own_word(&self) -> bool {
        let (text, at) = (self.text, self.subject().start);
        let word = text.spelling(at);
        let declares = |near: &[Token]| {
            let is_declaration = matches!(
                (near[0].kind, near[2].kind),
                (Kind::Var | Kind::Fun | Kind::Class, _)
                    | (Kind::LeftParen | Kind::Comma, Kind::Comma | Kind::RightParen)
            );
            is_declaration && near[1].kind == Kind::Name && text.source.slice(near[1].span) == word
        };
        self.form.pieces.iter().flatten().any(|&atom| atom == word)
            && text.tokens.windows(3).any(declares)
    }

    fn repair(&self, place: Place) -> Repair {
        let (Found { text, form, .. }, span) = (self, self.span(self.subject()));
        let line = text.source.line_span(text.source.line_of(span.start()));
        let shown = Span::new(span.start(), span.end().min(line.end()).max(span.start()));
        let mut error = foreign_spelling(text.source, shown, &self.fill(form.message, true));
        let remark = form.remark.map(|remark| self.fill(remark, true));
        error.0.help = match form.rewrite {
            None => remark,
            Some(rewrite) => {
                error.0.notes.extend(remark);
                Some(match rewrite {
                    "" => format!("remove '{}'", text.source.slice(shown)),
                    _ => format!("write '{}'", self.fill(rewrite, true)),
                })
            }
        };
        error = match form.rewrite.filter(|rewrite| !rewrite.contains('…')) {
            None => error,
            Some("") => error.with_edit(text.with_space_after(span), "", form.is_sure),
            Some(rewrite) => error.with_edit(
                span,
                text.set_apart(span, &self.fill(rewrite, false)),
                form.is_sure,
            ),
        };
        match self.marked() {
            Some(marked) => habit(marked.start, marked.len(), self.respelled(span), error),
            None => {
                let stand_in = place.stand_in().iter().map(|&kind| Token::new(kind, span.before()));
                habit(self.start, self.parts.end - self.start, stand_in, error)
            }
        }
    }

    /// The tokens of the rewrite, for the grammar to try in place of those at `span`.
    fn respelled(&self, span: Span) -> Vec<Token> {
        let rewrite = self.form.rewrite.unwrap_or_default();
        let mut place = if rewrite.contains('$') { span.before() } else { span };
        let mut tokens = Vec::new();
        for (literal, capture) in pieces(rewrite) {
            let made_up = lex(&Source::new("", literal), &Dialect::default()).tokens;
            tokens.extend(made_up.iter().map(|token| Token::new(token.kind, place)));
            for &token in &self.text.tokens[self.capture(capture).unwrap_or_default()] {
                place = token.span.after();
                tokens.push(token);
            }
        }
        tokens
    }

    fn capture(&self, name: &str) -> Option<Range<usize>> {
        let subject = self.subject();
        match name {
            "$word" => Some(subject.start..subject.start + 1),
            "$all" => Some(subject),
            _ => self.parts.get(name),
        }
    }

    /// `template` with the program's own text for each capture. `is_brief` is for a sentence.
    fn fill(&self, template: &str, is_brief: bool) -> String {
        const LONGEST: usize = 48;
        let mut filled = String::new();
        let mut pieces = pieces(template).peekable();
        while let Some((literal, name)) = pieces.next() {
            filled += &literal.replace('…', "...");
            let Some(tokens) = self.capture(name) else { continue };
            let is_receiver = pieces.peek().is_some_and(|(next, _)| next.starts_with('.'));
            let is_loose = || {
                self.text
                    .matches(&[vec!["$operand"]], tokens.start, tokens.start)
                    .is_none_or(|it| it.end < tokens.end)
            };
            match self.spelled(name, tokens.clone()) {
                text if is_brief && (text.len() > LONGEST || text.contains('\n')) => {
                    filled += "..."
                }
                text if is_receiver && is_loose() => filled += &format!("({text})"),
                text => filled += &text,
            }
        }
        filled
    }

    fn spelled(&self, capture: &str, tokens: Range<usize>) -> String {
        let text = self.text;
        let slice = |tokens| text.source.slice(self.span(tokens));
        let value = |item: Range<usize>| match text.has(item.start, &[Kind::Name, Kind::Colon]) {
            true => slice(item.start + 2..item.end),
            false => slice(item),
        };
        // Of `name: Type = default` or `Type name`.
        let name = |item: Range<usize>| {
            let end =
                item.clone().find(|&at| matches!(text.kind(at), Some(Kind::Colon | Kind::Equal)));
            Some(text.spelling(end.unwrap_or(item.end).max(1) - 1)).filter(|&name| name != "self")
        };
        match capture {
            "$template" => template_of(slice(tokens).trim_matches('"')),
            "$named" => text.items(tokens).map(value).collect::<Vec<_>>().join(", "),
            "$typed" | "$parameters" => {
                text.items(tokens).filter_map(name).collect::<Vec<_>>().join(", ")
            }
            _ => slice(tokens).to_owned(),
        }
    }
}

/// Each stretch of plain text, and the name of the capture after it, which is empty at the end.
fn pieces(template: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = Some(template);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let starts = text.match_indices('$').map(|(at, _)| at);
        let Some(start) =
            starts.into_iter().find(|&at| text[at + 1..].starts_with(char::is_lowercase))
        else {
            return Some((text, ""));
        };
        let length = text[start + 1..].find(|it: char| !it.is_ascii_alphanumeric());
        let end = length.map_or(text.len(), |length| start + 1 + length);
        rest = Some(&text[end..]);
        Some((&text[..start], &text[start..end]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_has_its_places_its_marks_and_the_captures_that_its_words_use() {
        assert!(FORMS.len() > 100);
        for form in FORMS.iter() {
            let atoms: Vec<_> = form.pieces.iter().flatten().copied().collect();
            let known =
                [Place::Member, Place::Statement, Place::Operand, Place::Any].map(Place::name);
            assert!(form.places.iter().all(|place| known.contains(place)), "{atoms:?}");
            assert_eq!(atoms.contains(&"«"), atoms.contains(&"»"), "{atoms:?}");
            assert!(
                form.message.ends_with('.') && form.rewrite.or(form.remark).is_some(),
                "{atoms:?}"
            );
            let words = [Some(form.message), form.rewrite, form.remark].into_iter().flatten();
            for (_, capture) in words.flat_map(pieces) {
                assert!(
                    ["", "$word", "$all"].contains(&capture) || atoms.contains(&capture),
                    "{atoms:?}: {capture}"
                );
            }
        }
    }
}
