//! Completion from the values that the session holds. It reads them, and runs nothing.

use super::Session;
use crate::heap::{Text, Value};
use crate::ide::keywords;
use crate::source::Source;
use crate::syntax::lexer::lex_so_far;
use crate::syntax::token::{Kind, Token};

/// Put after the cursor, so that there is a name to complete even right after a `.`.
const STAND_IN: &str = "zZ";

const MOST_KEYS: usize = 10_000;

impl Session {
    /// How many bytes at the end of `before` are the start of a name, and the names that start so.
    pub fn completions(&mut self, before: &str) -> (usize, Vec<String>) {
        let source = Source::new("", [before, STAND_IN].concat());
        let tokens = lex_so_far(&source, &self.dialect.0).tokens;
        let is_at_cursor =
            |word: &Token| word.kind == Kind::Name && word.span.after() == source.end();
        let Some((word, earlier)) = tokens.split_last().filter(|(word, _)| is_at_cursor(word))
        else {
            return (0, Vec::new());
        };
        let typed = source.slice(word.span).strip_suffix(STAND_IN).unwrap_or_default();
        let mut names = match earlier.split_last() {
            Some((dot, owner)) if is_dot(dot) => self.members(&source, owner),
            _ => self.variables(&source, earlier),
        };
        // A key can be any text, and an operator has a space in its name.
        names.retain(|name| name.starts_with(typed) && is_name(name));
        names.sort_unstable();
        names.dedup();
        (typed.len(), names)
    }

    /// The globals, the keywords, and the names in the input so far, which may be its locals.
    fn variables(&self, source: &Source, tokens: &[Token]) -> Vec<String> {
        let is_variable = |pair: &&[Token]| pair[1].kind == Kind::Name && !is_dot(&pair[0]);
        let typed = tokens.windows(2).filter(is_variable).map(|pair| source.slice(pair[1].span));
        let keywords = keywords(self.dialect.0.strict).map(String::from);
        self.engine.vm.global_names().chain(typed).map(String::from).chain(keywords).collect()
    }

    /// Those of the operand that `tokens` end with.
    fn members(&mut self, source: &Source, tokens: &[Token]) -> Vec<String> {
        let owner = match tokens.last().map(|token| token.kind) {
            Some(Kind::String | Kind::Template | Kind::TemplateTail) => {
                Some(Text::of_char(' ').into())
            }
            _ => self.value_of_path(source, tokens),
        };
        let Some(owner) = owner else { return Vec::new() };
        let mut names: Vec<_> =
            self.engine.vm.member_names(owner).into_iter().map(String::from).collect();
        if let Some(map) = owner.as_map() {
            let keys = map.iter().take(MOST_KEYS).filter_map(|(key, _)| key.as_text());
            names.extend(keys.map(|key| key.to_string()));
        }
        names
    }

    /// The value of the `a.b.c` that `tokens` end with.
    fn value_of_path(&mut self, source: &Source, tokens: &[Token]) -> Option<Value> {
        let is_step = |pair: &&[Token]| matches!(pair, [dot, _] if is_dot(dot));
        let steps = tokens.rchunks(2).take_while(is_step).count();
        let path = &tokens[tokens.len().checked_sub(2 * steps + 1)?..];
        let mut names = path.iter().step_by(2).map(|token| source.slice(token.span));
        let vm = &mut self.engine.vm;
        let global = vm.global(names.next()?).ok()??;
        names.try_fold(global, |owner, name| {
            let name = vm.heap.intern(name);
            // Asking an instance for a property could run a getter.
            match owner.as_instance() {
                Some(instance) => instance.get(name),
                None => vm.property(owner, name).ok()?,
            }
        })
    }
}

fn is_dot(token: &Token) -> bool {
    matches!(token.kind, Kind::Dot | Kind::QuestionDot)
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}
