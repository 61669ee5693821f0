//! Applies the edits that are sure.

use super::check::{CheckOptions, Checker};
use crate::diagnostic::{Diagnostic, Edit};
use crate::source::{self, Source};

/// Recovery mends only so many mistakes in one pass, and one fix can uncover the next.
const MOST_PASSES: usize = 100;

/// How many groups of fixes are tried, when all of them together make things worse.
const MOST_TRIALS: usize = 64;

/// A text with its sure fixes made.
pub struct Fixed {
    /// The new text.
    pub source: Source,
    /// How many mistakes were fixed.
    pub count: usize,
}

impl Fixed {
    /// The new text in the encoding of the bytes that the old one was decoded from.
    pub fn encoded_like(&self, original: Vec<u8>) -> Vec<u8> {
        source::encode_like(original, self.source.text())
    }
}

/// Makes the sure fixes. A valid program stays as it is, and no other is left with more errors.
pub fn fix(source: &Source, options: CheckOptions) -> Fixed {
    let mut draft = Draft::new(source.clone(), 0, options);
    if draft.errors > 0 {
        for _ in 0..MOST_PASSES {
            let whole = draft.with_all_fixes();
            if whole.errors <= draft.errors {
                draft = whole;
                break;
            }
            let Some(part) = draft.with_harmless_fixes() else { break };
            draft = part;
        }
    }
    Fixed { source: draft.source, count: draft.count }
}

/// A version of the text, checked.
#[derive(Clone)]
struct Draft {
    source: Source,
    options: CheckOptions,
    /// How many fixes led here.
    count: usize,
    /// Its own, without those of its imports.
    errors: usize,
    /// The edits of each sure fix, in source order.
    fixes: Vec<Vec<Edit>>,
}

impl Draft {
    fn new(source: Source, count: usize, options: CheckOptions) -> Draft {
        let mut found = Checker::default().diagnose(&source, options);
        found.retain(|it| it.labels().first().is_some_and(|label| label.source.is(&source)));
        let sure = found.iter().filter_map(Diagnostic::fix).filter(|fix| fix.is_sure);
        let mut fixes: Vec<_> = sure.map(|fix| fix.edits.clone()).collect();
        fixes.iter_mut().for_each(|edits| edits.sort_by_cached_key(|edit| edit.span));
        fixes.sort_by_cached_key(|edits| edits[0].span);
        let errors = found.iter().filter(|it| !it.is_warning()).count();
        Draft { source, options, count, errors, fixes }
    }

    fn with_all_fixes(&self) -> Draft {
        let mut draft = self.clone();
        for _ in 0..MOST_PASSES {
            if draft.fixes.is_empty() {
                break;
            }
            draft = draft.with(&draft.fixes);
        }
        draft
    }

    /// With the first group of fixes that removes an error, of ever smaller groups.
    fn with_harmless_fixes(&self) -> Option<Draft> {
        let halved = |&size: &usize| (size > 1).then_some(size / 2);
        let sizes = std::iter::successors(Some(self.fixes.len()), halved);
        let groups = sizes.flat_map(|size| self.fixes.chunks(size)).take(MOST_TRIALS);
        groups.map(|group| self.with(group)).find(|draft| draft.errors < self.errors)
    }

    /// Makes each fix whole, or leaves it for the next pass if it overlaps another.
    fn with(&self, fixes: &[Vec<Edit>]) -> Draft {
        let old = self.source.text();
        let (mut text, mut copied, mut count) = (String::new(), 0, 0);
        for edits in fixes {
            if count > 0 && edits[0].span.start() <= copied {
                continue;
            }
            for edit in edits {
                text += &old[copied..edit.span.start()];
                text += &edit.text;
                copied = edit.span.end();
            }
            count += 1;
        }
        let source = Source::new(self.source.name(), text + &old[copied..]);
        Draft::new(source, self.count + count, self.options)
    }
}
