//! What the lines of an input have left open. Each line is lexed once, and none is parsed.

use crate::diagnostic::code;
use crate::source::Source;
use crate::syntax::Dialect;
use crate::syntax::lexer::{Lexed, lex_so_far};
use crate::syntax::operators::{Position, full_table};
use crate::syntax::token::Kind;

pub(super) struct Nesting {
    /// With what the lines so far declare.
    dialect: Dialect,
    brackets: Vec<Bracket>,
    /// Put before the next line, this takes the lexer back into the open strings and comments.
    reopening: String,
    /// The last two tokens. The start of the input counts as the end of a statement.
    recent: [Kind; 2],
    /// The first token of the last line that had any.
    line_start: Kind,
    /// Whether the last token closed a header.
    is_after_header: bool,
}

struct Bracket {
    kind: Kind,
    /// Whether its statement cannot end with it, as in `if (a)` or `try {}`.
    is_header: bool,
    /// Whether it is meant to span lines: it is a brace, or the last token of its line.
    is_block: bool,
}

impl Nesting {
    pub fn new(dialect: &Dialect) -> Nesting {
        Nesting {
            dialect: dialect.clone(),
            brackets: Vec::new(),
            reopening: String::new(),
            recent: [Kind::Semicolon; 2],
            line_start: Kind::Semicolon,
            is_after_header: false,
        }
    }

    /// Takes the next line, and says whether it could have changed anything.
    pub fn read(&mut self, line: &str) -> bool {
        let was_in_literal = self.is_in_literal();
        // Only an unclosed string takes in the last space.
        let source = Source::new("", std::mem::take(&mut self.reopening) + line + " ");
        let lexed = lex_so_far(&source, &self.dialect);
        let (code_end, innermost) = unclosed_literal(&source, &lexed);
        let tokens = lexed.tokens.iter().take_while(|token| token.span.start() <= code_end);
        for (index, token) in tokens.enumerate() {
            self.take(token.kind, index == 0);
        }
        if let Some(last) = self.brackets.last_mut() {
            last.is_block |= self.recent[1].is_opener();
        }
        if lexed.is_unfinished {
            self.reopening = self.leave_interpolations() + &innermost;
        }
        self.dialect = lexed.dialect;
        was_in_literal || self.is_in_literal() || !lexed.tokens.is_empty()
    }

    /// Whether a string or a comment is open.
    pub fn is_in_literal(&self) -> bool {
        !self.reopening.is_empty()
    }

    /// How many blocks are open. In a string, indentation would be part of the text.
    pub fn depth(&self) -> usize {
        let blocks = self.brackets.iter().filter(|bracket| bracket.is_block);
        if self.is_in_literal() { 0 } else { blocks.count() }
    }

    /// Whether the author plainly means to go on, whatever mistakes there have been.
    pub fn promises_more(&self) -> bool {
        self.is_in_literal()
            || self.is_after_header
            || self.brackets.iter().any(|bracket| bracket.is_block)
            || (!self.brackets.is_empty() && !self.may_have_lost_bracket())
            || self.ends_with_connective()
    }

    /// Whether the last line reads as a statement, as `print (1;` does.
    fn may_have_lost_bracket(&self) -> bool {
        match (self.line_start, self.recent[1]) {
            (Kind::Comma, Kind::RightBrace) => false,
            (_, Kind::Semicolon | Kind::RightBrace) => true,
            (first, _) => first.starts_statement(),
        }
    }

    /// Whether the last token joins what is before it to something yet to come.
    fn ends_with_connective(&self) -> bool {
        let [before, last] = self.recent;
        let table = full_table(&self.dialect.operators);
        let is = |position| {
            table.operators.iter().any(|it| it.kind == last && Position::of(it.form) == position)
        };
        let is_infix = last == Kind::Colon || (is(Position::Infix) && !is(Position::Postfix));
        matches!(last, Kind::Else | Kind::Arrow)
            || (is_infix && (before.ends_operand() || before == Kind::RightBrace))
    }

    fn take(&mut self, kind: Kind, starts_line: bool) {
        use Kind::*;
        self.is_after_header = false;
        match kind {
            LeftParen | LeftBracket | LeftBrace | TemplateHead => {
                let is_header = matches!(
                    (self.recent, kind),
                    ([_, If | While | For | Catch | Fun] | [Fun, Name | Star], LeftParen)
                        | ([_, Try], LeftBrace)
                );
                self.brackets.push(Bracket { kind, is_header, is_block: kind == LeftBrace });
            }
            RightParen | RightBracket | RightBrace | TemplateTail => {
                if let Some(at) = self.closed_by(kind, starts_line) {
                    self.is_after_header = self.brackets[at].is_header;
                    self.brackets.truncate(at);
                }
            }
            _ => {}
        }
        let is_member = matches!(self.recent[1], Dot | QuestionDot) && kind.is_member_name();
        self.recent = [self.recent[1], if is_member { Name } else { kind }];
        if starts_line {
            self.line_start = kind;
        }
    }

    /// The bracket that `closer` is for. Any inside that one have lost their own closers.
    fn closed_by(&self, closer: Kind, starts_line: bool) -> Option<usize> {
        let opener = closer.opener().unwrap_or(Kind::TemplateHead);
        let is_wall = |it: &Bracket| matches!(it.kind, Kind::LeftBrace | Kind::TemplateHead);
        let nearest = self.brackets.iter().rposition(|it| it.kind == opener || is_wall(it));
        nearest.filter(|&at| self.brackets[at].kind == opener).or_else(|| {
            // It is of the wrong kind if it stands where the right one would, and else a stray.
            let (innermost, outer) = self.brackets.split_last()?;
            (!is_wall(innermost) && (starts_line || !innermost.is_block)).then_some(outer.len())
        })
    }

    /// Drops the brackets from the first `${` on, and gives the text that opens them again.
    fn leave_interpolations(&mut self) -> String {
        let outside = self.brackets.iter().take_while(|it| it.kind != Kind::TemplateHead).count();
        self.brackets.drain(outside..).map(|it| it.kind.spelling().unwrap_or("`${")).collect()
    }
}

/// Where the string or comment that a line ends in starts, and the text that opens one like it.
fn unclosed_literal(line: &Source, lexed: &Lexed) -> (usize, String) {
    let text = line.text();
    let comment = lexed.errors.iter().find(|error| error.code() == Some(code::UNCLOSED_COMMENT));
    match (comment.map(|error| error.span().start()), lexed.tokens.last()) {
        (Some(start), _) => (start, "/* ".repeat(comment_depth(&text[start..]))),
        (None, Some(last)) if last.span.end() == text.len() => {
            (last.span.start(), if last.kind == Kind::String { "\"" } else { "`" }.to_owned())
        }
        _ => (text.len(), String::new()),
    }
}

/// How many comments are open at the end of one that is never closed.
fn comment_depth(comment: &str) -> usize {
    let (mut rest, mut depth) = (comment.as_bytes(), 0_usize);
    loop {
        (rest, depth) = match rest {
            [b'/', b'*', rest @ ..] => (rest, depth + 1),
            [b'*', b'/', rest @ ..] => (rest, depth.saturating_sub(1)),
            [_, rest @ ..] => (rest, depth),
            [] => return depth,
        };
    }
}
