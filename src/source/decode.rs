//! Bytes to text, as editors save it.

use std::borrow::Cow;
use std::fmt;

/// How a file stores its characters, as told by its byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    pub(crate) fn of(bytes: &[u8]) -> Encoding {
        [Encoding::Utf8WithMark, Encoding::Utf16Little, Encoding::Utf16Big]
            .into_iter()
            .find(|encoding| bytes.starts_with(encoding.mark()))
            .unwrap_or(Encoding::Utf8)
    }

    pub(crate) fn mark(self) -> &'static [u8] {
        match self {
            Encoding::Utf8 => &[],
            Encoding::Utf8WithMark => &[0xEF, 0xBB, 0xBF],
            Encoding::Utf16Little => &[0xFF, 0xFE],
            Encoding::Utf16Big => &[0xFE, 0xFF],
        }
    }

    /// The bytes of a text, without a mark.
    pub(crate) fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Encoding::Utf8 | Encoding::Utf8WithMark => text.as_bytes().into(),
            Encoding::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }

    /// How two bytes make a code unit, if this is UTF-16.
    pub(crate) fn utf16_unit(self) -> Option<fn([u8; 2]) -> u16> {
        match self {
            Encoding::Utf8 | Encoding::Utf8WithMark => None,
            Encoding::Utf16Little => Some(u16::from_le_bytes),
            Encoding::Utf16Big => Some(u16::from_be_bytes),
        }
    }
}

/// Why some bytes are not text, and on which line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    line: usize,
    cause: Cause,
    /// The good text before the bad byte, where a whole file was being read.
    before: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    NotUtf8(u8),
    BrokenUtf16,
    Binary,
}

impl DecodeError {
    /// The line of the first bad byte, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    pub(crate) fn not_utf8(line: usize, byte: u8) -> DecodeError {
        DecodeError { line, cause: Cause::NotUtf8(byte), before: String::new() }
    }

    pub(crate) fn broken_utf16(line: usize) -> DecodeError {
        DecodeError { line, cause: Cause::BrokenUtf16, before: String::new() }
    }

    pub(crate) fn binary(line: usize) -> DecodeError {
        DecodeError { line, cause: Cause::Binary, before: String::new() }
    }

    pub(crate) fn text_before(&self) -> &str {
        &self.before
    }

    fn after(before: &[u8], cause: Cause) -> DecodeError {
        let text = String::from_utf8_lossy(before).into_owned();
        DecodeError { line: line_after(before), cause, before: text }
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {} ", self.line)?;
        match self.cause {
            Cause::NotUtf8(byte) => write!(
                f,
                "has the byte 0x{byte:02X}, which is not UTF-8 (if the text is in a legacy \
                 encoding such as Windows-1252, save it as UTF-8)"
            ),
            Cause::BrokenUtf16 => write!(f, "has half of a UTF-16 character"),
            Cause::Binary => write!(
                f,
                "has a zero byte, so this is a binary file, or UTF-16 with no byte-order mark"
            ),
        }
    }
}

impl std::error::Error for DecodeError {}

/// The text of a file, without its byte-order mark and with its line ends untouched.
pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<String, DecodeError> {
    let encoding = Encoding::of(&bytes);
    bytes.drain(..encoding.mark().len());
    let Some(unit) = encoding.utf16_unit() else {
        return String::from_utf8(bytes).map_err(|error| {
            let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            DecodeError::after(good, Cause::NotUtf8(bad[0]))
        });
    };
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let broken = |text: &str| DecodeError::after(text.as_bytes(), Cause::BrokenUtf16);
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| broken(&text))?);
    }
    if odd_byte.is_empty() { Ok(text) } else { Err(broken(&text)) }
}

/// `text` with the encoding and the line ends of `original`.
pub(crate) fn encode_like(original: Vec<u8>, text: &str) -> Vec<u8> {
    let encoding = Encoding::of(&original);
    let had_only_cr = decode(original).is_ok_and(|old| ends_lines_with_cr(&old));
    let text = if had_only_cr { text.replace('\n', "\r") } else { text.to_owned() };
    [encoding.mark(), &encoding.encode(&text)].concat()
}

pub(super) fn refuse_binary(bytes: &[u8]) -> Result<(), DecodeError> {
    if Encoding::of(bytes).utf16_unit().is_some() || !bytes.contains(&0) {
        return Ok(());
    }
    let before = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    Err(DecodeError::after(before, Cause::Binary))
}

/// The number of the line that goes on after `bytes`.
fn line_after(bytes: &[u8]) -> usize {
    let line_end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    bytes.iter().filter(|&&byte| byte == line_end).count() + 1
}

/// Editors add a line feed of their own to the end of such a text.
pub(super) fn ends_lines_with_cr(text: &str) -> bool {
    let body = text.strip_suffix('\n').map_or(text, |body| body.trim_end_matches('\r'));
    !body.contains('\n') && body.contains('\r')
}

/// `text` with a line feed for each of its line ends.
pub(crate) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if !text.contains('\r') {
        text.into()
    } else if ends_lines_with_cr(text) {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.replace("\r\n", "\n").into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_choose_the_encoding() {
        assert_eq!(decode(b"\xEF\xBB\xBFa".to_vec()).unwrap(), "a");
        assert_eq!(decode(b"\xFF\xFEa\0\x3D\xD8\x1F\xDC".to_vec()).unwrap(), "a🐟");
        assert_eq!(decode(b"\xFE\xFF\0a".to_vec()).unwrap(), "a");
    }

    #[test]
    fn errors_name_the_line() {
        let fault =
            |bytes: &[u8]| decode(bytes.to_vec()).map_err(|error| (error.line, error.cause));
        assert_eq!(fault(b"a\r\nb\r\ncaf\xE9"), Err((3, Cause::NotUtf8(0xE9))));
        assert_eq!(fault(b"a\rcaf\xE9"), Err((2, Cause::NotUtf8(0xE9))));
        assert_eq!(fault(b"\xFF\xFE\n\0a"), Err((2, Cause::BrokenUtf16)));
        assert_eq!(refuse_binary(b"a\nb\0").unwrap_err().line(), 2);
    }
}
