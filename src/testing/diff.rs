//! How two lists of lines differ.

use std::time::Duration;

use similar::{ChangeTag, TextDiff};

use crate::diagnostic::{counted, printable};

const CONTEXT: usize = 3;
const MOST_LINES: usize = 60;
const LONGEST_LINE: usize = 1000;

/// After this the diff is still right, but longer than it need be.
const LONGEST_COMPARISON: Duration = Duration::from_secs(1);

/// The lines that only `old` has after `-`, those that only `new` has after `+`, and a few around.
pub(super) fn diff(old: &[&str], new: &[&str], is_colored: bool) -> String {
    let diff = TextDiff::configure().timeout(LONGEST_COMPARISON).diff_slices(old, new);
    let (mut text, mut count) = (String::new(), 0);
    for (number, hunk) in diff.grouped_ops(CONTEXT).iter().enumerate() {
        if number > 0 && count < MOST_LINES {
            text += "  ...\n";
        }
        for change in hunk.iter().flat_map(|change| diff.iter_changes(change)) {
            count += 1;
            if count > MOST_LINES {
                continue;
            }
            let line = format!("{} {}", change.tag(), shown(change.value()));
            text += &match change.tag() {
                ChangeTag::Delete => paint(RED, &line, is_colored),
                ChangeTag::Insert => paint(GREEN, &line, is_colored),
                ChangeTag::Equal => line,
            };
            text.push('\n');
        }
    }
    if count > MOST_LINES {
        text += &format!("  ... and {}\n", counted(count - MOST_LINES, "more line"));
    }
    text
}

/// A line of bounded length, in which control characters and spaces at the end can be seen.
pub(super) fn shown(line: &str) -> String {
    let kept = &line[..line.floor_char_boundary(LONGEST_LINE)];
    let visible = kept.trim_end_matches(' ');
    let cut = if kept.len() < line.len() { "…" } else { "" };
    printable(visible) + &"␠".repeat(kept.len() - visible.len()) + cut
}

pub const RED: u8 = 31;
pub const GREEN: u8 = 32;

pub fn paint(color: u8, text: &str, is_colored: bool) -> String {
    if is_colored { format!("\x1b[{color}m{text}\x1b[0m") } else { text.to_owned() }
}
