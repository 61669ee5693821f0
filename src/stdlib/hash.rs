//! The `hash` module.

use crate::vm::Native;

pub(super) static HASH: &[Native] = &[
    Native::new(
        "md5",
        &["data"],
        "The MD5 hash of a string or bytes, in hexadecimal. It is no guard against forgery.",
        if_built_with!("hash", digests::of::<md5::Md5>),
    )
    .with_types("string|bytes -> string")
    .with_example(r#"hash.md5("abc").slice(0, 8) // => "90015098""#),
    Native::new(
        "sha1",
        &["data"],
        "The SHA-1 hash of a string or bytes, in hexadecimal. It is no guard against forgery.",
        if_built_with!("hash", digests::of::<sha1::Sha1>),
    )
    .with_types("string|bytes -> string")
    .with_example(r#"hash.sha1("abc").slice(0, 8) // => "a9993e36""#),
    Native::new(
        "sha256",
        &["data"],
        "The SHA-256 hash of a string or bytes, in hexadecimal.",
        if_built_with!("hash", digests::of::<sha2::Sha256>),
    )
    .with_types("string|bytes -> string")
    .with_example(r#"hash.sha256("abc").slice(0, 8) // => "ba7816bf""#),
    Native::new(
        "crc32",
        &["data"],
        "The CRC-32 checksum that zip and PNG use, as eight hexadecimal digits.",
        if_built_with!("hash", digests::crc32),
    )
    .with_types("string|bytes -> string")
    .with_example(r#"hash.crc32("abc") // => "352441c2""#),
];

#[cfg(feature = "hash")]
mod digests {
    use crate::heap::Value;
    use crate::stdlib::bytes::{Bytes, hex};
    use crate::vm::{Args, Outcome, Vm};

    pub fn of<D: sha2::Digest>(vm: &mut Vm, args: &Args) -> Outcome<Value> {
        let mut digest = D::new();
        feed(vm, args, |piece| digest.update(piece))?;
        hex(vm, &digest.finalize())
    }

    pub fn crc32(vm: &mut Vm, args: &Args) -> Outcome<Value> {
        let mut checksum = crc32fast::Hasher::new();
        feed(vm, args, |piece| checksum.update(piece))?;
        hex(vm, &checksum.finalize().to_be_bytes())
    }

    /// A piece at a time, so that the limits can stop it.
    fn feed(vm: &mut Vm, args: &Args, mut take: impl FnMut(&[u8])) -> Outcome<()> {
        let mut feed = |vm: &mut Vm, data: &[u8]| {
            data.chunks(64 << 10).try_for_each(|piece| vm.spend(piece.len()).map(|()| take(piece)))
        };
        match (args.get(0).as_text(), args.get(0).downcast::<Bytes>()) {
            (Some(text), _) => feed(vm, text.as_bytes()),
            (_, Some(bytes)) => feed(vm, &bytes.read()),
            _ => Err(args.refuse(vm, 0, "a string or bytes")),
        }
    }
}
