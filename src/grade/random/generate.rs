//! Makes programs by the rules of `grammar.txt`, which explains its own notation.

use std::sync::LazyLock;

use fastrand::Rng;

use super::phrase::{Part, Phrase, TIGHTEST};
use crate::grade::chapter::{Chapter, Form, Since};

/// Past this many phrases, or this deep, only the rules marked `end` are used.
const MOST_PHRASES: usize = 130;
const DEEPEST: usize = 9;

struct Rule {
    sort: &'static str,
    level: u8,
    since: Since,
    weight: u32,
    is_ending: bool,
    template: &'static str,
}

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let rule = |line: &'static str| {
        let (head, template) = line.split_once(" : ").filter(|_| !line.starts_with('#'))?;
        let words: Vec<_> = head.split_whitespace().collect();
        let number = |at: usize| words[at].parse::<u8>().expect("a rule has four numbers");
        let since = Since { jlox: number(2), clox: number(3) };
        let (weight, is_ending) = (number(4).into(), words.contains(&"end"));
        Some(Rule { sort: words[0], level: number(1), since, weight, is_ending, template })
    };
    include_str!("grammar.txt").lines().filter_map(rule).collect()
});

/// A name's type never changes, so a program can shadow and assign freely.
fn names_of(kind: &'static str) -> Vec<&'static str> {
    let names = match kind {
        "number" => "a b c d e",
        "counter" => "i j k",
        "string" => "s t u",
        "function" => "f g h",
        "maker" => "make build",
        "class" => "A B C D",
        "object" => "o p q",
        permission => permission,
    };
    names.split(' ').collect()
}

pub(super) fn program(random: &mut Rng, chapter: Chapter) -> Option<Phrase> {
    let (chapter, sort) = match chapter.form() {
        Form::Tokens(_) => (Chapter::Last, "Program"),
        Form::Program => (chapter, "Program"),
        Form::Tree | Form::Value => (chapter, "Any"),
    };
    let names = Names { scopes: vec![Vec::new()], ..Names::default() };
    Generator { random, chapter, names, phrases: 0 }.phrase(sort, "", 0)
}

struct Generator<'a> {
    random: &'a mut Rng,
    chapter: Chapter,
    names: Names,
    phrases: usize,
}

#[derive(Clone, Default)]
struct Names {
    scopes: Vec<Vec<&'static str>>,
    /// Those of the scope that the next `{` opens.
    coming: Vec<&'static str>,
    hidden: Vec<&'static str>,
}

impl Generator<'_> {
    /// Tries rules until one has all the names that it needs.
    fn phrase(&mut self, sort: &str, last: &'static str, depth: usize) -> Option<Phrase> {
        self.phrases += 1;
        let must_end = self.phrases > MOST_PHRASES || depth > DEEPEST;
        let is_usable = |rule: &&Rule| {
            rule.sort == sort && self.chapter.has(rule.since) && (rule.is_ending || !must_end)
        };
        let mut rules: Vec<_> = RULES.iter().filter(is_usable).collect();
        while !rules.is_empty() {
            let mut ticket = self.random.u32(..rules.iter().map(|rule| rule.weight).sum::<u32>());
            let is_drawn =
                |rule: &&Rule| ticket.checked_sub(rule.weight).map(|it| ticket = it).is_none();
            let rule = rules.swap_remove(rules.iter().position(is_drawn)?);
            let before = self.names.clone();
            if let Some(parts) = self.fill(rule.template, last, depth + 1) {
                self.names.hidden = before.hidden;
                return Some(Phrase { level: rule.level, parts });
            }
            self.names = before;
        }
        None
    }

    fn fill(
        &mut self,
        template: &'static str,
        mut last: &'static str,
        depth: usize,
    ) -> Option<Vec<Part>> {
        let mut parts = Vec::new();
        for (index, piece) in template.split(['[', ']']).enumerate() {
            let (word, rest) = piece.split_once(' ').unwrap_or((piece, ""));
            let text = match word {
                _ if index % 2 == 0 => self.follow_braces(piece),
                "any" => self.random.choice(rest.split(' ').collect::<Vec<_>>())?,
                "same" => last,
                "use" => self.pick(rest, |names, name| {
                    names.scopes.iter().any(|it| it.contains(name)) && !names.hidden.contains(name)
                })?,
                "new" => {
                    let is_free = |names: &Names, name: &_| {
                        names.scopes.last().is_some_and(|it| !it.contains(name))
                    };
                    last = self.pick(rest, is_free)?;
                    self.names.scopes.last_mut()?.push(last);
                    self.names.hidden.push(last);
                    last
                }
                "inner" => {
                    last = self.pick(rest, |names, name| !names.coming.contains(name))?;
                    self.names.coming.push(last);
                    last
                }
                "allow" => {
                    self.names.coming.extend(rest.split(' '));
                    continue;
                }
                "forbid" => {
                    self.names.hidden.extend(rest.split(' '));
                    continue;
                }
                "lines" => {
                    parts.extend(self.lines(rest.parse().ok()?, depth)?);
                    continue;
                }
                sort => {
                    let (is_guarded, level) = (rest.ends_with('!'), rest.trim_end_matches('!'));
                    let (level, phrase) =
                        (level.parse().unwrap_or(0), self.phrase(sort, last, depth)?);
                    parts.push(Part::Hole { level, is_guarded, phrase });
                    continue;
                }
            };
            parts.push(Part::Text(text.to_owned()));
        }
        Some(parts)
    }

    fn pick(
        &mut self,
        kind: &'static str,
        suits: impl Fn(&Names, &&'static str) -> bool,
    ) -> Option<&'static str> {
        let mut names = names_of(kind);
        names.retain(|name| suits(&self.names, name));
        self.random.choice(names)
    }

    fn follow_braces(&mut self, text: &'static str) -> &'static str {
        for character in text.chars() {
            match character {
                '{' => self.names.scopes.push(std::mem::take(&mut self.names.coming)),
                '}' => _ = self.names.scopes.pop(),
                _ => {}
            }
        }
        text
    }

    /// Up to `most` declarations and statements, and then a use of each name that they declare, so
    /// that a wrong value shows.
    fn lines(&mut self, most: usize, depth: usize) -> Option<Vec<Part>> {
        let (mut phrases, known) = (Vec::new(), self.names.scopes.last()?.len());
        for _ in 0..self.random.usize(most / 2..=most) {
            if self.phrases <= MOST_PHRASES {
                phrases.extend(self.phrase("Line", "", depth));
            }
        }
        let declared = self.names.scopes.last()?[known..].to_owned();
        for name in declared {
            let kind = ["function", "maker", "class", "object"]
                .into_iter()
                .find(|kind| names_of(kind).contains(&name));
            phrases.extend(self.phrase(&format!("Show-{}", kind.unwrap_or("value")), name, depth));
        }
        let holes =
            phrases.into_iter().map(|phrase| Part::Hole { level: 0, is_guarded: false, phrase });
        let phrase = Phrase { level: TIGHTEST, parts: holes.collect() };
        Some(vec![Part::Hole { level: 0, is_guarded: false, phrase }])
    }
}
