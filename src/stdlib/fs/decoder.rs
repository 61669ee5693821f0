//! Bytes to text, a piece at a time.

use crate::source::Encoding;

pub(in crate::stdlib) enum Decoder {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    #[cfg(feature = "encodings")]
    Labelled(encoding_rs::Decoder),
}

/// How far a decoder got.
pub(in crate::stdlib) struct Progress {
    pub taken: usize,
    /// Whether the byte after those is wrong, and not just the start of an unfinished character.
    pub is_stuck: bool,
}

impl Decoder {
    /// Nothing if the WHATWG Encoding Standard has no such label.
    #[cfg(feature = "encodings")]
    pub fn for_label(label: &str) -> Option<Decoder> {
        Some(match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())? {
            encoding if encoding == encoding_rs::UTF_8 => Decoder::Utf8,
            encoding => Decoder::Labelled(encoding.new_decoder_without_bom_handling()),
        })
    }

    #[cfg(not(feature = "encodings"))]
    pub fn for_label(label: &str) -> Option<Decoder> {
        match &*label.trim().to_ascii_lowercase() {
            "utf-8" | "utf8" => Some(Decoder::Utf8),
            "utf-16" | "utf-16le" => Some(Decoder::Utf16(u16::from_le_bytes)),
            "utf-16be" => Some(Decoder::Utf16(u16::from_be_bytes)),
            _ => None,
        }
    }

    /// Takes a byte-order mark off the start of a file. It counts for more than a label.
    pub fn heed_mark(&mut self, start: &mut Vec<u8>) {
        let encoding = Encoding::of(start);
        if start.drain(..encoding.mark().len()).len() > 0 {
            *self = encoding.utf16_unit().map_or(Decoder::Utf8, Decoder::Utf16);
        }
    }

    pub fn decode(&mut self, bytes: &[u8], is_last: bool, out: &mut String) -> Progress {
        let (taken, is_wrong) = match self {
            Decoder::Utf8 => match str::from_utf8(bytes) {
                Ok(text) => {
                    out.push_str(text);
                    (bytes.len(), false)
                }
                Err(error) => {
                    out.push_str(&String::from_utf8_lossy(&bytes[..error.valid_up_to()]));
                    (error.valid_up_to(), error.error_len().is_some())
                }
            },
            Decoder::Utf16(unit) => {
                let (units, mut taken) = (bytes.as_chunks().0.iter().copied().map(*unit), 0);
                for character in char::decode_utf16(units).map_while(Result::ok) {
                    out.push(character);
                    taken += 2 * character.len_utf16();
                }
                (taken, bytes.len() - taken >= 4)
            }
            #[cfg(feature = "encodings")]
            Decoder::Labelled(decoder) => {
                out.reserve(decoder.max_utf8_buffer_length(bytes.len()).expect("a piece is small"));
                let (result, taken) =
                    decoder.decode_to_string_without_replacement(bytes, out, is_last);
                (taken, result != encoding_rs::DecoderResult::InputEmpty)
            }
        };
        Progress { taken, is_stuck: is_wrong || is_last && taken < bytes.len() }
    }
}
