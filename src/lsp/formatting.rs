//! Formatting a document, as edits of only the lines that change.

use std::time::Duration;

use lsp_types::{DocumentFormattingParams, TextEdit};
use similar::{DiffTag, TextDiff};

use super::server::{Answer, Server};
use crate::format::{DEFAULT_WIDTH, format};
use crate::source::Span;

/// After this the edits are still right, but larger than they need be.
const LONGEST_COMPARISON: Duration = Duration::from_millis(200);

impl Server {
    /// A text with errors gets no edits. They are on show already, and a refusal would be shown too,
    /// at each save.
    pub fn formatting(&self, params: DocumentFormattingParams) -> Answer<Option<Vec<TextEdit>>> {
        let (file, lines) = self.file(&params.text_document)?;
        let old = file.source().text();
        let Ok(new) = format(file.source(), file.is_strict(), DEFAULT_WIDTH) else {
            return Ok(None);
        };
        // A source has line feeds where the editor's text has carriage returns alone.
        let document = self.documents.get(&params.text_document.uri);
        let has_only_cr = document.is_some_and(|it| it.text.contains('\r')) && !old.contains('\r');
        let diff = TextDiff::configure().timeout(LONGEST_COMPARISON).diff_lines(old, &new);
        let (mut edits, mut start) = (Vec::new(), 0);
        for change in diff.ops() {
            let end = start
                + diff.old_slices()[change.old_range()].iter().map(|it| it.len()).sum::<usize>();
            if change.tag() != DiffTag::Equal {
                let text = diff.new_slices()[change.new_range()].concat();
                let text = if has_only_cr { text.replace('\n', "\r") } else { text };
                edits.push(TextEdit::new(lines.range(Span::new(start, end)), text));
            }
            start = end;
        }
        Ok(Some(edits))
    }
}
