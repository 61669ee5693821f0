//! Applies the edits that are sure.

use super::{CheckOptions, check};
use crate::diagnostic::Diagnostic;
use crate::source::{self, Source};

/// Recovery mends only so many mistakes in one pass, and one fix can uncover the next.
const MOST_PASSES: usize = 100;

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

/// Makes every sure fix.
pub fn fix(source: &Source, options: CheckOptions) -> Fixed {
    let (mut source, mut total) = (source.clone(), 0);
    for _ in 0..MOST_PASSES {
        let (text, count) = apply(&source, &check(&source, options));
        if count == 0 {
            break;
        }
        (source, total) = (Source::new(source.name(), text), total + count);
    }
    Fixed { source, count: total }
}

/// Makes each sure fix whole, or leaves it for the next pass if it overlaps another.
fn apply(source: &Source, diagnostics: &[Diagnostic]) -> (String, usize) {
    let is_here = |diagnostic: &&Diagnostic| {
        diagnostic.labels().first().is_some_and(|label| label.source.is(source))
    };
    let fixes = diagnostics.iter().filter(is_here).filter_map(Diagnostic::fix);
    let mut fixes: Vec<_> = fixes.filter(|fix| fix.is_sure).map(|fix| fix.edits.clone()).collect();
    fixes.iter_mut().for_each(|edits| edits.sort_by_key(|edit| edit.span));
    fixes.sort_by_key(|edits| edits[0].span);

    let (mut text, mut copied, mut count) = (String::new(), 0, 0);
    for edits in fixes {
        if count > 0 && edits[0].span.start() <= copied {
            continue;
        }
        for edit in edits {
            text += &source.text()[copied..edit.span.start()];
            text += &edit.text;
            copied = edit.span.end();
        }
        count += 1;
    }
    (text + &source.text()[copied..], count)
}
