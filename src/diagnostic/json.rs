//! One object on one line, as `docs/command.md` describes it.

use serde_json::{Value, json};

use super::excerpt::is_unprintable;
use super::{Diagnostic, Frame, Label};
use crate::source::{Source, Span};

/// Deep recursion through several functions does not fold, and nobody reads all of it.
const MOST_FRAMES: usize = 100;

pub(super) fn render(diagnostic: &Diagnostic) -> String {
    let parts = &diagnostic.0;
    let primary = parts.labels.first();
    let fix = parts.fix.as_ref().zip(primary).map(|(fix, Label { source, .. })| {
        let edits =
            fix.edits.iter().map(|edit| placed(source, edit.span, json!({ "text": edit.text })));
        json!({ "sure": fix.is_sure, "edits": edits.collect::<Value>() })
    });
    let label = |label: &Label| placed(&label.source, label.span, json!({ "text": label.text }));
    let frame = |frame: &Frame| {
        placed(
            &frame.source,
            frame.span,
            json!({ "function": frame.function, "count": frame.count }),
        )
    };
    let mut object = json!({
        "severity": diagnostic.severity(),
        "code": parts.code,
        "message": parts.message,
        "labels": parts.labels.iter().map(label).collect::<Value>(),
        "notes": parts.notes,
        "help": parts.help,
        "fix": fix,
        "stack": parts.stack.iter().take(MOST_FRAMES).map(frame).collect::<Value>(),
    });
    if let Some(label) = primary {
        object = placed(&label.source, label.span, object);
    }
    // JSON lets some control characters stand raw; a terminal would obey them.
    let mut line = String::new();
    for character in object.to_string().chars() {
        if is_unprintable(character) {
            line += &format!("\\u{:04x}", u32::from(character));
        } else {
            line.push(character);
        }
    }
    line + "\n"
}

/// `object` with the fields that say where `span` is.
fn placed(source: &Source, span: Span, mut object: Value) -> Value {
    let (start, end) = (source.location(span.start()), source.location(span.end()));
    object["file"] = source.name().into();
    object["start"] = span.start().into();
    object["end"] = span.end().into();
    object["line"] = start.line.into();
    object["column"] = start.column.into();
    object["end_line"] = end.line.into();
    object["end_column"] = end.column.into();
    object
}
