//! Why a text is not JSON, in the terms of whoever wrote it.

use crate::diagnostic::quote;

pub(super) fn explain(text: &str, error: &serde_json::Error) -> String {
    if text.trim().is_empty() {
        return "Invalid JSON: the text is empty.".to_owned();
    }
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    // serde_json counts bytes, and gives column 0 for the line feed before.
    let at = text.floor_char_boundary((line_start + error.column()).saturating_sub(1));
    let before = &text[..at];
    let line = before.matches('\n').count() + 1;
    let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
    let report = error.to_string();
    let complaint = report.rsplit_once(" at line ").map_or(&*report, |(complaint, _)| complaint);
    match cause(text, at, complaint) {
        Some(cause) => format!("Invalid JSON at line {line} column {column}: {cause}."),
        None => format!("Invalid JSON: {complaint} at line {line} column {column}."),
    }
}

/// What is at the place where the parser gave up.
fn cause(text: &str, at: usize, complaint: &str) -> Option<String> {
    let (before, rest) = text.split_at(at);
    let next = rest.chars().next()?;
    let word = &text[before.trim_end_matches(char::is_alphabetic).len()..];
    let word = &word[..word.len() - word.trim_start_matches(char::is_alphabetic).len()];
    let is_fence = |line: &str| ["```", "~~~"].iter().any(|it| line.trim_start().starts_with(it));
    let is_about = |part| complaint.contains(part);
    let cause = match next {
        '\0' => "there is a zero byte, so this is binary, or UTF-16 that was read as UTF-8",
        _ if text.lines().any(is_fence) => {
            "the text has a Markdown code fence (```), so pass only what is inside it"
        }
        _ if is_about("EOF") => {
            return Some(format!("the text ends too soon, and may be cut off ({complaint})"));
        }
        _ if is_about("surrogate") || is_about("end of hex escape") => {
            "a '\\u' escape is half of a surrogate pair, which is no character without its other half"
        }
        _ if is_about("invalid escape") => {
            "a backslash in a string starts an escape, so write '\\\\' for one, as in a Windows path"
        }
        '\n' | '\r' if is_about("control character") => {
            "a string has a line break, so close its quote, or write '\\n'"
        }
        '\t' if is_about("control character") => "a string has a tab, which JSON writes as '\\t'",
        _ if next == '#' || rest.starts_with("//") || rest.starts_with("/*") => {
            "there is a comment, and JSON has none"
        }
        '\'' => "JSON's strings take double quotes, not single quotes",
        '“' | '”' | '„' | '‘' | '’' => {
            "there is a curly quote where JSON takes a straight one (\")"
        }
        '<' if before.trim().is_empty() => "this is HTML or XML",
        '{' | '[' if is_about("trailing characters") => {
            "a second value follows the first, so if this is JSON Lines, parse each line by itself"
        }
        '"' | '{' | '[' if is_about("expected `,`") => "a comma is missing before this",
        '0'..='9' if is_about("invalid number") && before.ends_with('0') => {
            "a number can't have a leading zero"
        }
        _ if next > '~' && (next.is_whitespace() || matches!(next, '\u{200B}' | '\u{FEFF}')) => {
            let code = u32::from(next);
            return Some(format!(
                "there is an invisible character, U+{code:04X}, such as a no-break space"
            ));
        }
        _ if is_about("key must be") || is_about("trailing") => return None,
        _ => return foreign_word(word),
    };
    Some(cause.to_owned())
}

fn foreign_word(word: &str) -> Option<String> {
    let shown = quote(word);
    Some(match &*word.to_lowercase() {
        "nan" | "inf" | "infinity" => format!("JSON has no number {shown}, so write null"),
        "none" | "nil" | "undefined" => format!("JSON writes {shown} as null"),
        lower @ ("true" | "false" | "null") if lower != word => {
            format!("JSON writes {shown} as {lower}")
        }
        "" | "e" | "true" | "false" | "null" => return None,
        _ => format!("{shown} is not a value, and a string needs double quotes"),
    })
}
