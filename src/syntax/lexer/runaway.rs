//! Strings that have lost a delimiter. That swaps strings and code from there on, and shows only
//! at the end of the text, so the text is lexed again with a guess at which string it was.

use super::{Lexed, Lexer};
use crate::diagnostic::{Diagnostic, code};
use crate::source::{Source, Span};
use crate::syntax::Dialect;
use crate::syntax::token::{Kind, Token};

/// Each guess takes a pass over the text.
const MOST_GUESSES: usize = 4;
/// In lines.
const LONGEST_STATEMENT: usize = 8;
/// What ends a line that a string has swallowed, and is more likely code than text.
const CODE_AT_END: [char; 6] = [')', ';', '{', '}', ' ', '\r'];

/// The likeliest reading of a text in which a string is still open at the end.
pub(super) fn lex_again(source: &Source, dialect: &Dialect, first_try: Lexed) -> Lexed {
    let oddness = |lexed: &Lexed| {
        let is_odd =
            |token: &&Token| token.kind == Kind::Unknown || source.slice(token.span).contains('\n');
        lexed.errors.len() + lexed.tokens.iter().filter(is_odd).count()
    };
    let guesses = runaway_strings(source, &first_try).take(MOST_GUESSES);
    let best = guesses.map(|at| Lexer::new(source, dialect, Some(at)).run()).min_by_key(oddness);
    match best.filter(|best| best.errors.len() <= first_try.errors.len()) {
        Some(best) => Lexed { is_unfinished: true, ..best },
        None => first_try,
    }
}

/// The starts of the strings, and parts of strings, that run over what looks like the end of a
/// statement, or to the end of the text.
pub(in crate::syntax) fn runaway_strings(
    source: &Source,
    lexed: &Lexed,
) -> impl Iterator<Item = usize> {
    use Kind::*;
    let is_suspect = |token: &&Token| {
        let first_line = source.slice(token.span).split_once('\n').map(|(line, _)| line);
        first_line.is_some_and(|line| line.contains([';', ')', '{']) || line.ends_with(','))
            || (lexed.is_unfinished && token.span.end() == source.text().len())
    };
    let strings = lexed.tokens.iter().filter(|token| {
        matches!(token.kind, String | Template | TemplateHead | TemplateMiddle | TemplateTail)
    });
    strings.filter(is_suspect).map(|token| token.span.start())
}

impl Lexer<'_> {
    /// Ends a string on the line of `part`, which is its start or the `}` of one of its `${`. All
    /// of it becomes one token, since what was taken for code in it may be none.
    pub(super) fn end_runaway(&mut self, string_start: usize, part: usize) -> usize {
        let line_start = self.text[..part].rfind('\n').map_or(0, |at| at + 1);
        let line = Span::new(line_start, self.line_end(part));
        let around = self.interpolations.partition_point(|open| open.at < line_start);
        let around = self.interpolations.split_off(around);
        let delimiter = &self.text[string_start..=string_start];
        let rest = self.text[part + 1..line.end()].trim_end_matches(CODE_AT_END);
        let is_first = part == string_start;

        let (start, end, error) = match (around.first(), around.last()) {
            // The backtick that was to end the string has started one inside it.
            (Some(outer), Some(inner)) if is_first && delimiter == "`" && !rest.contains('`') => {
                let error = Diagnostic::error("This '${' is never closed.")
                    .at(self.source, Span::new(inner.at, inner.at + 2), "opened here")
                    .with_help("end the expression with '}'");
                let error = self.unterminated(error);
                // If only the `}` is missing, the tokens are kept, so that an editor can still make
                // sense of the rest.
                if around.len() == 1 && inner.braces == 0 && self.start_of_prose(inner.at).is_none()
                {
                    self.lexed.errors.push(error);
                    self.lexed.guessed.push(line);
                    return self.push(Kind::TemplateTail, part, part + 1);
                }
                (outer.string_start, part + 1, error)
            }
            (Some(outer), _) => {
                (outer.string_start, part + 1 + rest.len(), self.unclosed(string_start))
            }
            _ if is_first && self.ends_words(part) => {
                let error = Diagnostic::error("This string is never opened.")
                    .at(self.source, Span::new(part, part + 1), "it seems to end here")
                    .with_help(format!("start it with {delimiter}"));
                (
                    self.start_of_prose(line_start).unwrap_or(part),
                    part + 1,
                    self.unterminated(error),
                )
            }
            _ => (string_start, part + 1 + rest.len(), self.unclosed(string_start)),
        };
        self.lexed.tokens.truncate(self.lexed.tokens.partition_point(|it| it.span.start() < start));
        // Any of the line's quotes may be the odd one.
        let doubtful = line.to(Span::new(start, end));
        while self.lexed.errors.pop_if(|it| it.span().start() >= doubtful.start()).is_some() {}
        self.lexed.errors.push(error);
        self.lexed.guessed.push(doubtful.to(self.end_of_statement(line)));
        self.push(if delimiter == "\"" { Kind::String } else { Kind::Template }, start, end)
    }

    /// Where a statement that goes on past `line` seems to end. The guess may have taken a bracket
    /// for text, or text for one, and that shows only there.
    fn end_of_statement(&self, line: Span) -> Span {
        let mut end = line.start();
        let lines = self.text[line.start()..].split_inclusive('\n').take(LONGEST_STATEMENT);
        for text in lines {
            let code = text.trim_end();
            if code.ends_with([';', '{', '}']) || code.contains("; //") {
                return Span::new(line.start(), end + code.len());
            }
            end += text.len();
        }
        line
    }

    /// Whether the quote at `at` comes after text and before code, as a closing one does.
    fn ends_words(&self, at: usize) -> bool {
        let is_after_text =
            self.text[..at].ends_with(|c: char| !c.is_whitespace() && !"([{=,+".contains(c));
        is_after_text
            && self.text[at + 1..].trim_start_matches(' ').starts_with([';', ')', ',', '+'])
    }

    /// The first token since `offset` that cannot be code: a stray sign, or a word before a word.
    fn start_of_prose(&self, offset: usize) -> Option<usize> {
        let tokens = &self.lexed.tokens;
        let tokens = &tokens[tokens.partition_point(|token| token.span.start() < offset)..];
        let is_prose = |&at: &usize| {
            let next = tokens.get(at + 1).map(|next| next.kind);
            matches!(
                (tokens[at].kind, next),
                (Kind::Unknown, _) | (Kind::Name, Some(Kind::Name | Kind::Unknown))
            )
        };
        (0..tokens.len()).find(is_prose).map(|at| tokens[at].span.start())
    }

    /// The input ended inside the string that starts there.
    pub(super) fn open_at_end(&mut self, start: usize) {
        let is_reported = self.lexed.is_unfinished
            && self.lexed.errors.last().is_some_and(|last| last.span().start() >= start);
        if !is_reported {
            let error = self.unclosed(start);
            self.lexed.errors.push(error);
        }
        self.lexed.guessed.push(Span::new(start, self.text.len()));
    }

    fn unclosed(&mut self, start: usize) -> Diagnostic {
        let error = Diagnostic::error("This string is never closed.")
            .at(self.source, Span::new(start, start + 1), "it starts here")
            .with_help(format!("end it with {}", &self.text[start..=start]));
        self.unterminated(error)
    }

    fn unterminated(&mut self, error: Diagnostic) -> Diagnostic {
        self.lexed.is_unfinished = true;
        let error = error.with_code(code::UNCLOSED_STRING);
        error.with_book_scan(self.source, self.text.len(), "Unterminated string.")
    }
}
