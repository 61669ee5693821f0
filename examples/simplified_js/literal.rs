//! The values of literals, as JSON text.

use coho::pratt::prelude::*;

pub fn constant(keyword: &str) -> Option<&str> {
    match keyword {
        "true" | "false" | "null" => Some(keyword),
        "pi" => Some("3.141592653589793"),
        "Object" => Some("{}"),
        "Array" => Some("[]"),
        _ => None,
    }
}

pub fn number(source: &Source, span: Span) -> Result<String, Diagnostic> {
    let bad = |why| Diagnostic::error("Bad number.").at(source, span, why);
    match source.slice(span).parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(ryu_js::Buffer::new().format(value).to_owned()),
        Ok(_) => Err(bad("this is too large")),
        Err(_) => Err(bad("expected digits, a fraction and an exponent, as in 12.5e-3")),
    }
}

pub fn string(source: &Source, span: Span) -> Result<String, Diagnostic> {
    let (quote, mut rest) = source.slice(span).split_at(1);
    // JavaScript's strings are UTF-16, and two escapes may make up one character.
    let mut units = Vec::new();
    while rest != quote {
        let start = span.end() - rest.len();
        let code = match take(&mut rest) {
            None => {
                let error = Diagnostic::error("This string is never closed.");
                return Err(error.at(source, span, format!("it needs a {quote} on this line")));
            }
            Some('\\') if rest.starts_with(['\n', '\r', '\u{2028}', '\u{2029}']) => {
                rest = rest.strip_prefix('\r').filter(|it| it.starts_with('\n')).unwrap_or(rest);
                take(&mut rest);
                continue;
            }
            Some('\\') => escape(&mut rest).ok_or_else(|| {
                let escape = Span::new(start, span.end() - rest.len());
                Diagnostic::error("Bad escape.")
                    .at(source, escape, "this is not complete, or not an escape")
                    .with_help(r"write a character's code as \x41, \u0041 or \u{41}")
            })?,
            Some(character) => u32::from(character),
        };
        match char::from_u32(code) {
            Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            None => units.push(code as u16),
        }
    }
    Ok(quoted(units))
}

fn take(text: &mut &str) -> Option<char> {
    let first = text.chars().next()?;
    *text = &text[first.len_utf8()..];
    Some(first)
}

/// Takes what follows a backslash, and gives its code point or UTF-16 unit.
fn escape(rest: &mut &str) -> Option<u32> {
    let (digits, after) = match take(rest)? {
        'b' => return Some(0x08),
        't' => return Some(0x09),
        'n' => return Some(0x0a),
        'v' => return Some(0x0b),
        'f' => return Some(0x0c),
        'r' => return Some(0x0d),
        '0' if !rest.starts_with(|c: char| c.is_ascii_digit()) => return Some(0),
        // Octal escapes, which strict JavaScript refuses too.
        '0'..='9' => return None,
        'x' => rest.split_at_checked(2)?,
        'u' if rest.starts_with('{') => rest[1..].split_once('}')?,
        'u' => rest.split_at_checked(4)?,
        itself => return Some(u32::from(itself)),
    };
    let code = u32::from_str_radix(digits, 16).ok().filter(|&code| code <= 0x10_ffff);
    let code = code.filter(|_| !digits.starts_with('+'))?;
    *rest = after;
    Some(code)
}

/// A name or an operator as a JSON string.
pub fn word(text: &str) -> String {
    quoted(text.encode_utf16())
}

/// A JSON string. Unlike Rust's, it can hold half of a surrogate pair.
fn quoted(units: impl IntoIterator<Item = u16>) -> String {
    let mut json = String::from('"');
    for character in char::decode_utf16(units) {
        match character {
            Ok(character @ ('"' | '\\')) => json.extend(['\\', character]),
            Ok('\n') => json += r"\n",
            Ok('\t') => json += r"\t",
            Ok(control) if control.is_control() => json += &format!(r"\u{:04x}", control as u32),
            Ok(character) => json.push(character),
            Err(half) => json += &format!(r"\u{:04x}", half.unpaired_surrogate()),
        }
    }
    json + "\""
}
