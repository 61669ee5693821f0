//! "Did you mean".

/// The candidate that `name` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // A script may catch this error in a loop, so the search is bounded.
    const MOST_COMPARED: usize = 1000;
    const LONGEST: usize = 60;
    if name.len() > LONGEST {
        return None;
    }
    let allowed = (name.chars().count() / 3).min(3);
    let lower = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .take(MOST_COMPARED)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// How Lox writes a value that another language calls `name`.
pub(crate) fn lox_spelling(name: &str) -> Option<&'static str> {
    match name {
        "null" | "NULL" | "Null" | "nullptr" | "None" | "none" | "undefined" | "Nil" => Some("nil"),
        "True" | "TRUE" => Some("true"),
        "False" | "FALSE" => Some("false"),
        "self" | "This" => Some("this"),
        _ => None,
    }
}

/// What to use for a function that another language has.
pub(crate) fn lox_counterpart(name: &str, is_strict: bool) -> Option<&'static str> {
    match name {
        "console" | "println" | "printf" | "puts" | "echo" | "System" => {
            Some("Lox prints with a statement: 'print value;'")
        }
        _ if is_strict => None,
        "len" => Some("a string, a list and a map have '.length'"),
        "String" | "tostring" | "toString" => Some("'str(value)' gives a value's text"),
        "int" | "float" | "Number" | "parseInt" | "parseFloat" | "tonumber" => {
            Some("'num(text)' reads a number, and 'math.floor(n)' makes one whole")
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn finds_slips_and_nothing_else() {
        assert_eq!(nearest("lenght", ["left", "length"]), Some("length"));
        assert_eq!(nearest("X", ["y", "x"]), Some("x"));
        assert_eq!(nearest("a", ["b"]), None);
        assert_eq!(nearest("width", ["height"]), None);
    }
}
