//! Reads `spellings.txt`, which explains its own format.

use std::sync::LazyLock;

/// One line of the table.
pub(super) struct Row {
    /// The types whose members the names are, or `global`.
    pub owners: Vec<&'static str>,
    names: Vec<String>,
    /// Nothing, for a name that is not called.
    pub parameters: Option<Vec<&'static str>>,
    /// The Lox for it. Empty if there is only a note.
    pub lox: &'static str,
    pub note: Option<&'static str>,
}

pub(super) static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let mut owners = "";
    let lines = include_str!("spellings.txt").lines();
    let rows = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).filter_map(|line| {
        if let Some(heading) = line.strip_prefix('[') {
            owners = heading.trim_end_matches(']');
            return None;
        }
        Some(Row::parse(owners, line))
    });
    rows.collect()
});

impl Row {
    fn parse(owners: &'static str, line: &'static str) -> Row {
        let (line, note) =
            line.split_once(" # ").map_or((line, None), |(it, note)| (it, Some(note)));
        let (foreign, lox) = line.split_once(" ->").expect("a row has an arrow");
        let (names, parameters) = match foreign.trim_end().split_once('(') {
            Some((names, list)) => (names, Some(list.split([',', ' ', ')']))),
            None => (foreign, None),
        };
        Row {
            owners: owners.split(' ').collect(),
            names: names.split_whitespace().map(folded).collect(),
            parameters: parameters.map(|list| list.filter(|it| !it.is_empty()).collect()),
            lox: lox.trim(),
            note,
        }
    }

    /// The Lox, with what `argument` gives for each word that it knows. It is told whether the
    /// word stands between brackets or commas, where any expression can.
    pub fn fill(&self, argument: impl Fn(&str, bool) -> Option<String>) -> String {
        let is_word = |character: char| character.is_ascii_alphabetic();
        let (mut filled, mut rest) = (String::new(), self.lox);
        while let Some(start) = rest.find(is_word) {
            let end = rest[start..].find(|it| !is_word(it)).map_or(rest.len(), |it| start + it);
            let (before, word, after) = (&rest[..start], &rest[start..end], &rest[end..]);
            filled += before;
            let is_enclosed = (filled.ends_with(['(', '[', '{']) || filled.ends_with(", "))
                && after.starts_with([')', ']', '}', ',']);
            let is_last = after.is_empty() && (filled.ends_with("= ") || filled == "print ");
            let is_member = before.ends_with('.') && !before.ends_with("...");
            let given = argument(word, is_enclosed || is_last).filter(|_| !is_member);
            filled += given.as_deref().unwrap_or(word);
            rest = after;
        }
        filled + rest
    }
}

/// A name without what tells `starts_with` from `startsWith`.
pub(super) fn folded(name: &str) -> String {
    letters(name).collect()
}

/// Whether two names differ only in capitals and underscores.
pub(in crate::advice) fn is_alike(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|&it| it != '_').map(|it| it.to_ascii_lowercase())
}

/// The rows for a name, those for the type before those for any value.
pub(super) fn rows(owner: &str, name: &str) -> Vec<&'static Row> {
    let name = folded(name);
    let named = || ROWS.iter().filter(|row| row.names.contains(&name));
    let general = named().filter(|row| owner != "global" && row.owners == ["any"]);
    named().filter(|row| row.owners.contains(&owner)).chain(general).collect()
}
