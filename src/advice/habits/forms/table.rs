//! Reads `forms.txt`, which explains its own format.

use std::sync::LazyLock;

/// One pattern of the table, with its paragraph's words.
pub(super) struct Form {
    /// Where it can start.
    pub places: Vec<&'static str>,
    /// Whether its cure is book Lox.
    pub is_for_book: bool,
    /// For each piece, its alternatives. An empty one lets the piece be left out.
    pub pieces: Vec<Vec<&'static str>>,
    pub rewrite: Option<&'static str>,
    pub is_sure: bool,
    pub message: &'static str,
    /// The help, or a note if the rewrite is the help.
    pub remark: Option<&'static str>,
}

pub(super) static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let lines = include_str!("forms.txt").lines().filter(|line| !line.starts_with('#'));
    let lines: Vec<_> = lines.collect();
    let paragraphs = lines.split(|line| line.is_empty()).flat_map(|paragraph| {
        let (patterns, words) =
            paragraph.split_at(paragraph.partition_point(|it| !it.starts_with(' ')));
        patterns.iter().map(move |line| Form::parse(line, words))
    });
    paragraphs.collect()
});

impl Form {
    fn parse(line: &'static str, words: &[&'static str]) -> Form {
        let (places, line) = line.split_once(": ").expect("a form starts with its places");
        let arrow = [" ==>", " ==!"].into_iter().find_map(|arrow| line.split_once(arrow));
        let (pattern, rewrite) = arrow.map_or((line, None), |(it, lox)| (it, Some(lox.trim())));
        let alternatives = |piece: &'static str| match piece {
            "|" | "||" | "|>" => vec![piece],
            _ => piece.split('|').collect(),
        };
        Form {
            places: places.split(' ').filter(|&place| place != "book").collect(),
            is_for_book: places.ends_with("book"),
            pieces: pattern.split_whitespace().map(alternatives).collect(),
            rewrite,
            is_sure: line.contains(" ==!"),
            message: words[0].trim(),
            remark: words.get(1).map(|line| line.trim()),
        }
    }
}
