//! Other languages' ways to put a value into a string.

/// The backtick string for the inside of an f-string: `{name}`, `{price:.2f}` and `{{`.
pub(in crate::advice) fn template_of(inside: &str) -> String {
    let (mut lox, mut rest) = (String::from("`"), inside);
    while let Some(first) = rest.chars().next() {
        let field = rest.strip_prefix('{').and_then(|it| it.split_once('}'));
        rest = match field {
            _ if rest.starts_with("{{") || rest.starts_with("}}") => {
                lox.push(first);
                &rest[2..]
            }
            Some((field, after)) => {
                lox += &match field.split_once(':').filter(|_| !field.contains('?')) {
                    Some((value, layout)) => format!("${{format(\"{{:{layout}}}\", {value})}}"),
                    None => format!("${{{field}}}"),
                };
                after
            }
            None => {
                lox.extend(matches!(first, '`' | '$').then_some('\\').into_iter().chain([first]));
                &rest[first.len_utf8()..]
            }
        };
    }
    lox + "`"
}

#[cfg(test)]
mod tests {
    use super::template_of;

    #[test]
    fn fields_become_interpolations_and_the_rest_stays_text() {
        assert_eq!(template_of("{a}: {{b}} `${c}"), r"`${a}: {b} \`\$${c}`");
        assert_eq!(template_of("{x:.2f} {"), "`${format(\"{:.2f}\", x)} {`");
    }
}
