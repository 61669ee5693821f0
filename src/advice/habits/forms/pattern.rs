//! Matches a pattern of the table against tokens.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::stdlib::catalog;
use crate::syntax::recovery::Text;
use crate::syntax::token::Kind::*;

/// The most tokens of a capture that has no brackets to end it.
const LONGEST: usize = 100;

/// The types of other languages that do not start with a capital.
const PRIMITIVES: [&str; 17] = [
    "int", "long", "short", "byte", "float", "double", "char", "bool", "boolean", "string", "void",
    "number", "unsigned", "auto", "size_t", "decimal", "any",
];

#[derive(Default)]
pub(super) struct Match {
    pub captures: Vec<(&'static str, Range<usize>)>,
    pub end: usize,
}

type Ends = SmallVec<[usize; 4]>;

impl Match {
    pub fn get(&self, name: &str) -> Option<Range<usize>> {
        self.captures.iter().find(|(it, _)| *it == name).map(|(_, range)| range.clone())
    }
}

impl Text<'_> {
    /// `start` is where the whole pattern starts.
    pub(super) fn matches(
        &self,
        pieces: &[Vec<&'static str>],
        start: usize,
        at: usize,
    ) -> Option<Match> {
        let Some((piece, rest)) = pieces.split_first() else {
            return Some(Match { end: at, ..Match::default() });
        };
        piece.iter().find_map(|&atom| {
            self.ends(atom, start, at).into_iter().find_map(|end| {
                let mut found = self.matches(rest, start, end)?;
                if is_capture(atom) || matches!(atom, "«" | "»") {
                    found.captures.push((atom, at..end));
                }
                Some(found)
            })
        })
    }

    /// Where `atom` can end if it starts at `at`, the nearest place first.
    fn ends(&self, atom: &str, start: usize, at: usize) -> Ends {
        let here = |holds: bool| holds.then_some(at);
        let one = |holds: bool| holds.then_some(at + 1);
        let touches = || at > 0 && self.touches_next(at - 1);
        let end = match atom.trim_end_matches(|it: char| is_capture(atom) && it.is_ascii_digit()) {
            "" | "«" | "»" => Some(at),
            "TOUCH" => here(touches()),
            "SPACE" => here(!touches()),
            "EOL" => here(self.starts_line(at)),
            "INLINE" => here(!self.starts_line(at)),
            "END" => here(
                self.starts_line(at)
                    || self.kind(at).is_some_and(|it| {
                        matches!(it, Comma | Semicolon | TemplateMiddle | TemplateTail)
                            || it.opener().is_some()
                    }),
            ),
            "$name" => one(self.kind(at) == Some(Name)),
            "$class" => one(self.is_capitalised(at)),
            "$function" => one(self.is_function(at)),
            "$number" => one(self.kind(at) == Some(Number)),
            "$string" | "$template" => one(self.kind(at) == Some(String)),
            "$operator" => one(self.kind(at).is_some_and(|it| it.is_operator() || it == In)),
            "$type" => self.past_type(at),
            "$known" => self.past_type(at).filter(|_| self.is_known_type(at)),
            "$returns" => {
                self.word("->", at).or(self.word(":", at)).and_then(|it| self.past_type(it))
            }
            "$operand" => self.past_operand(at),
            "$args" | "$parameters" => self.past_items(at),
            "$typed" => {
                self.past_items(at).filter(|&end| self.items(at..end).any(|it| self.is_typed(it)))
            }
            "$named" => self
                .past_items(at)
                .filter(|&end| self.items(at..end).any(|it| self.has(it.start, &[Name, Colon]))),
            "$block" => self.past_brackets(at, RightBrace),
            "$line" => (at..=self.tokens.len()).take(LONGEST).find(|&end| self.starts_line(end)),
            "$rest" => self.past_construct(start, at),
            "$any" => {
                return std::iter::once(at).chain(self.boundaries(at)).take(10 * LONGEST).collect();
            }
            "$idle" => {
                return self
                    .expression_ends(at)
                    .into_iter()
                    .filter(|&end| self.is_idle(at..end))
                    .collect();
            }
            _ if is_capture(atom) => return self.expression_ends(at),
            word => self.word(word, at),
        };
        end.into_iter().collect()
    }

    /// The end of the tokens that spell `word`, with no space among them.
    fn word(&self, word: &str, at: usize) -> Option<usize> {
        let mut rest = word;
        for at in at..self.tokens.len() {
            rest = rest.strip_prefix(self.spelling(at))?;
            if rest.is_empty() {
                return Some(at + 1);
            } else if !self.touches_next(at) {
                break;
            }
        }
        None
    }

    /// The token after the one at `at`, or after the brackets that open there. Nothing at a closer.
    pub(super) fn past_group(&self, at: usize) -> Option<usize> {
        match self.kind(at)? {
            LeftParen => self.past_brackets(at, RightParen),
            LeftBracket => self.past_brackets(at, RightBracket),
            LeftBrace => self.past_brackets(at, RightBrace),
            TemplateHead => {
                let mut depth = 0;
                let last = (at..self.tokens.len()).take(10 * LONGEST).find(|&at| {
                    let kind = self.tokens[at].kind;
                    depth += i32::from(kind == TemplateHead) - i32::from(kind == TemplateTail);
                    depth == 0
                });
                Some(last? + 1)
            }
            RightParen | RightBracket | RightBrace | TemplateMiddle | TemplateTail => None,
            _ => Some(at + 1),
        }
    }

    /// The places after `at` that are outside all brackets that open from there on.
    fn boundaries(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.past_group(at), |&at| self.past_group(at))
    }

    /// The bracket that closes the items from `at` on.
    fn past_items(&self, at: usize) -> Option<usize> {
        let end = self.boundaries(at).take(10 * LONGEST).last().unwrap_or(at);
        self.kind(end)?.opener().map(|_| end)
    }

    /// The parts of `range` between its commas. One between `<` and `>` after a type does not count.
    pub(super) fn items(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut start = range.start;
        std::iter::from_fn(move || {
            let mut end = start;
            while end < range.end && self.kind(end) != Some(Comma) {
                let generic = self.past_type(end).filter(|_| self.is_capitalised(end));
                end = generic.or(self.past_group(end))?;
            }
            let item = std::mem::replace(&mut start, end + 1)..end.min(range.end);
            (item.start < range.end).then_some(item)
        })
    }

    fn expression_ends(&self, at: usize) -> Ends {
        let (mut ends, mut next, mut questions) = (smallvec![], at, 0);
        while let Some(end) = self.past_group(next).filter(|_| next < at + LONGEST) {
            let kind = self.tokens[next].kind;
            questions += i32::from(kind == Question) - i32::from(kind == Colon);
            let assigns =
                kind.spelling().is_some_and(|it| it.ends_with('=')) && !kind.is_operator();
            let is_block =
                kind == LeftBrace && next > at && self.tokens[next - 1].kind.ends_operand();
            if questions < 0
                || assigns
                || is_block
                || kind.starts_statement()
                || matches!(kind, Semicolon | Comma | Else)
            {
                break;
            }
            let last = self.tokens[end - 1].kind;
            if last.ends_operand() || last == RightBrace {
                ends.push(end);
            }
            next = end;
        }
        ends
    }

    /// Whether an expression is there only for its value: it is not just a call.
    fn is_idle(&self, range: Range<usize>) -> bool {
        let mut outer = std::iter::once(range.start).chain(self.boundaries(range.start));
        let is_computed = outer
            .by_ref()
            .take_while(|&at| at < range.end)
            .any(|at| self.tokens[at].kind.is_operator());
        !matches!(self.spelling(range.start), "{" | "yield")
            && (is_computed || self.kind_before(range.end) != Some(RightParen))
    }

    /// A value with the members, calls and indexes after it.
    fn past_operand(&self, at: usize) -> Option<usize> {
        self.kind(at).filter(|&kind| kind.starts_atom() && !matches!(kind, Fun | LeftBrace))?;
        let mut end = self.past_group(at)?;
        for _ in 0..LONGEST {
            end = match self.kind(end) {
                Some(Dot) if self.kind(end + 1) == Some(Name) => end + 2,
                Some(LeftParen | LeftBracket) if self.touches_next(end - 1) => {
                    self.past_group(end)?
                }
                _ => break,
            };
        }
        Some(end)
    }

    /// `int`, `&mut Vec<f64>`, `String[]` or `list[int]`.
    fn past_type(&self, at: usize) -> Option<usize> {
        let mut end = self.word("&", at).map_or(at, |it| self.word("mut", it).unwrap_or(it));
        end = match self.kind(end)? {
            Name => end + 1,
            LeftBracket | LeftParen => self.past_group(end)?,
            _ => return None,
        };
        if self.kind(end) == Some(Less) && self.touches_next(end - 1) {
            let mut depth = 0;
            let close = (end..self.tokens.len()).take(LONGEST).find(|&at| {
                depth += match self.tokens[at].kind {
                    Less => 1,
                    Greater => -1,
                    GreaterGreater => -2,
                    Name | Comma | Colon | Ampersand | LeftBracket | RightBracket => 0,
                    _ => -1000,
                };
                depth <= 0
            });
            end = close.filter(|_| depth == 0)? + 1;
        }
        while self.kind(end) == Some(LeftBracket) && self.kind(end + 1) != Some(Number) {
            end = self.past_group(end)?;
        }
        Some(end)
    }

    fn is_function(&self, at: usize) -> bool {
        let name = self.spelling(at);
        let declares =
            |index: usize| self.kind(index) == Some(Fun) && self.spelling(index + 1) == name;
        // The search is only for a name with a value straight after it.
        self.kind(at) == Some(Name)
            && matches!(self.kind(at + 1), Some(Name | String | Number))
            && (catalog::find(None, name).is_some_and(|it| !it.is_module())
                || (0..self.tokens.len()).any(declares))
    }

    fn is_capitalised(&self, at: usize) -> bool {
        self.kind(at) == Some(Name) && self.spelling(at).starts_with(char::is_uppercase)
    }

    fn is_known_type(&self, at: usize) -> bool {
        self.is_capitalised(at) || PRIMITIVES.contains(&self.spelling(at))
    }

    /// Whether a parameter is `name: Type` or `Type name`.
    fn is_typed(&self, item: Range<usize>) -> bool {
        let name = self.past_type(item.start).filter(|_| self.is_known_type(item.start));
        self.has(item.start, &[Name, Colon])
            || self.word("mut", item.start).is_some_and(|it| self.has(it, &[Name, Colon]))
            || name.is_some_and(|name| name < item.end && self.kind(name) == Some(Name))
    }

    /// The end of the statement that starts at `start`, by its layout: the rest of the line at `at`,
    /// the lines indented under it, and those such as `else` and `end` that go on with it.
    fn past_construct(&self, start: usize, mut at: usize) -> Option<usize> {
        const CONTINUING: [&str; 12] = [
            "{", "else", "elif", "elsif", "elseif", "except", "catch", "rescue", "finally",
            "until", "when", "case",
        ];
        let indent = self.indent(self.line_start(start)?)?;
        while at < self.tokens.len() {
            match (self.indent(at), self.spelling(at)) {
                (None, _) => {}
                (Some(own), _) if own > indent => {}
                (Some(own), "end") if own == indent => {
                    return self.word(";", at + 1).or(Some(at + 1));
                }
                (Some(own), word) if own == indent && CONTINUING.contains(&word) => {}
                // The block has its `}`, so what stands for its `{` is only a slip.
                (Some(own), "}")
                    if own == indent && indent < self.indent(self.line_start(at - 1)?)? =>
                {
                    return None;
                }
                _ => break,
            }
            match self.past_group(at) {
                Some(next) => at = next,
                None if self.kind(at).is_some_and(|it| it.is_opener()) => return None,
                None => break,
            }
        }
        Some(at)
    }
}

pub(super) fn is_capture(atom: &str) -> bool {
    atom.len() > 1 && atom.starts_with('$')
}
