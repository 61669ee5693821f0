//! Bytes to and from text: as characters, as hexadecimal and as Base64.

use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use base64::{DecodeError, Engine, alphabet};

use super::{new, this};
use crate::heap::Value;
use crate::stdlib::argument::unusable;
use crate::stdlib::fs::decoder::Decoder;
use crate::vm::{Args, Outcome, Vm};

/// How much is done between two looks at the limits. Base64 needs a multiple of 3.
const PIECE: usize = 48 << 10;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub(super) fn decode(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let label = args.optional_text(vm, 0)?;
    let label = label.as_deref().unwrap_or("utf-8");
    let wanted = "an encoding's label, such as \"utf-16le\" or \"windows-1252\"";
    let mut decoder = Decoder::for_label(label).ok_or_else(|| args.refuse(vm, 0, wanted))?;
    let (bytes, mut at, mut piece) = (this(args), 0, String::new());
    let bytes = bytes.read();
    // This label names no byte order, so a mark does.
    if label.eq_ignore_ascii_case("utf-16")
        && matches!(bytes[..], [0xFE, 0xFF, ..] | [0xFF, 0xFE, ..])
    {
        decoder.heed_mark(&mut bytes[..2].to_vec());
        at = 2;
    }
    vm.build_text(|vm, out| {
        while at < bytes.len() {
            let end = bytes.len().min(at + PIECE);
            let progress = decoder.decode(&bytes[at..end], end == bytes.len(), &mut piece);
            at += progress.taken;
            if progress.is_stuck {
                return Err(unusable(format!(
                    "The bytes are not {label} text, at offset {at}; name their encoding, or show them with 'hex()'."
                )));
            }
            vm.append(out, &piece)?;
            piece.clear();
        }
        Ok(())
    })
}

pub(in crate::stdlib) fn hex(vm: &mut Vm, bytes: &[u8]) -> Outcome<Value> {
    let digits = |&byte: &u8| {
        [byte >> 4, byte & 15].map(|it| char::from(b"0123456789abcdef"[usize::from(it)]))
    };
    vm.build_text(|vm, out| {
        bytes
            .chunks(PIECE)
            .try_for_each(|piece| vm.append(out, &String::from_iter(piece.iter().flat_map(digits))))
    })
}

pub(super) fn base64(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let bytes = this(args);
    vm.build_text(|vm, out| {
        bytes.read().chunks(PIECE).try_for_each(|piece| vm.append(out, &BASE64.encode(piece)))
    })
}

pub(super) fn from_hex(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, mut bytes) = (args.scanned_text(vm, 0)?, Vec::new());
    let mut characters = text.chars().enumerate();
    while let Some((at, first)) = characters.find(|(_, it)| !it.is_whitespace()) {
        let second = characters.next().and_then(|(_, it)| it.to_digit(16));
        let Some((high, low)) = first.to_digit(16).zip(second) else {
            return Err(unusable(format!(
                "'fromHex' needs two hexadecimal digits for each byte, and no '0x', but there are none at index {at}."
            )));
        };
        bytes.push((high << 4 | low) as u8);
    }
    new(vm, bytes)
}

pub(super) fn from_base64(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let text = args.scanned_text(vm, 0)?;
    vm.heap.afford(text.len())?;
    let digits = Vec::from_iter(text.bytes().filter(|it| !it.is_ascii_whitespace()));
    let bytes = BASE64.decode(digits).map_err(|error| {
        let cause = match error {
            DecodeError::InvalidByte(_, b'-' | b'_') => {
                "it is the form for URLs, so first replace '-' with '+' and '_' with '/'".to_owned()
            }
            DecodeError::InvalidByte(at, _) => {
                format!("its character {at}, not counting white space, has no meaning")
            }
            _ => "its end is wrong, so it may be cut off".to_owned(),
        };
        unusable(format!("The text is not Base64: {cause}."))
    })?;
    new(vm, bytes)
}
