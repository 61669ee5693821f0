//! A generated program as a tree of its parts, and the ways to make it smaller.

/// The level of what never needs parentheses.
pub(super) const TIGHTEST: u8 = 9;

#[derive(Clone, Default)]
pub(super) struct Phrase {
    /// How tightly it binds, if it is an expression.
    pub level: u8,
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub(super) enum Part {
    Text(String),
    Hole {
        /// What binds less tightly than this is put in parentheses.
        level: u8,
        /// Whether it is an operand of a comparison, whose value must be checked.
        is_guarded: bool,
        phrase: Phrase,
    },
}

impl Phrase {
    /// With `shows_guards`, each guarded operand goes through a call of `guard`.
    pub fn text(&self, shows_guards: bool) -> String {
        let texts = self.parts.iter().map(|part| match part {
            Part::Text(text) => text.clone(),
            Part::Hole { level, is_guarded, phrase } => match phrase.text(shows_guards) {
                text if *is_guarded && shows_guards => format!("guard({text})"),
                text if phrase.level < *level => format!("({text})"),
                text => text,
            },
        });
        texts.collect()
    }

    /// The whole, with the phrase at `index` replaced by each shorter thing that might stand there:
    /// nothing, a literal, or a phrase from inside it. Phrases are counted from the outside in.
    pub fn smaller_at(&self, index: usize) -> Option<Vec<Phrase>> {
        let old = *self.phrases().get(index)?;
        let literals = ["", "1", "\"a\"", "true", "false"]
            .map(|text| Phrase { level: TIGHTEST, parts: vec![Part::Text(text.to_owned())] });
        let length = old.text(false).len();
        let shorter =
            literals.iter().chain(old.phrases()).filter(|it| it.text(false).len() < length);
        Some(shorter.map(|new| self.with(old, new)).collect())
    }

    /// This one, and all those inside it.
    fn phrases(&self) -> Vec<&Phrase> {
        let inner = self.parts.iter().flat_map(|part| match part {
            Part::Hole { phrase, .. } => phrase.phrases(),
            Part::Text(_) => Vec::new(),
        });
        [self].into_iter().chain(inner).collect()
    }

    fn with(&self, old: &Phrase, new: &Phrase) -> Phrase {
        if std::ptr::eq(self, old) {
            return new.clone();
        }
        let parts = self.parts.iter().map(|part| match *part {
            Part::Hole { level, is_guarded, ref phrase } => {
                Part::Hole { level, is_guarded, phrase: phrase.with(old, new) }
            }
            Part::Text(_) => part.clone(),
        });
        Phrase { level: self.level, parts: parts.collect() }
    }
}
