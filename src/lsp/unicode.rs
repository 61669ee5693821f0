//! Making Unicode of a message whose text is not quite that, as an editor's buffer need not be.

/// `json` with U+FFFD for each bad byte sequence and each escaped half of a surrogate pair. A half
/// and its replacement are both one UTF-16 unit, so the editor's columns still hold.
pub fn well_formed(json: &[u8]) -> String {
    let json = String::from_utf8_lossy(json);
    let (mut mended, mut rest) = (String::with_capacity(json.len()), &*json);
    while let Some(backslash) = rest.find('\\') {
        let (plain, escape) = rest.split_at(backslash);
        let next_unit = || escaped_unit(&escape[UNIT_LENGTH..]);
        let (length, replacement) = match escaped_unit(escape) {
            Some(0xD800..0xDC00) if let Some(0xDC00..0xE000) = next_unit() => {
                (2 * UNIT_LENGTH, None)
            }
            Some(0xD800..0xE000) => (UNIT_LENGTH, Some("\u{fffd}")),
            _ if escape.starts_with(r"\\") => (2, None),
            _ => (1, None),
        };
        mended.extend([plain, replacement.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    mended + rest
}

const UNIT_LENGTH: usize = r"\u0000".len();

fn escaped_unit(text: &str) -> Option<u16> {
    u16::from_str_radix(text.get(..UNIT_LENGTH)?.strip_prefix(r"\u")?, 16).ok()
}
