//! Strings, which come in four forms:
//!
//! - Up to six bytes are always held in the value itself, padded with 0xFF, which UTF-8 never has.
//! - A flat string is a header followed by its bytes.
//! - A view is a header and a pointer to a buffer, of which it is a prefix. Appending to the view
//!   that ends where the buffer's contents do writes in place and makes a longer view, so building
//!   a string piece by piece takes linear time.
//! - A part is a header and a pointer into a flat string or a view, of which it is the greater share.
//!   So taking a string apart piece by piece takes linear time too.

use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};
use std::ops::Deref;
use std::ptr::NonNull;

use super::{Heap, Kind, NoRoom, Tracer, Value};

const LONGEST_SHORT: usize = 6;
/// A shorter result of `+` is cheaper to copy than to share.
const SHORTEST_VIEW: usize = 64;
/// A shorter result of `slice` is cheaper to copy than to share.
const SHORTEST_PART: usize = 512;
/// In characters. A short string has fewer, so it never gets a cursor.
const LONGEST_STEP: usize = 16;
const PADDING: u64 = (1 << (8 * LONGEST_SHORT)) - 1;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Text(Value);

#[repr(C, align(8))]
struct Header {
    len: u32,
    characters: u32,
    /// 0 until it is needed.
    hash: Cell<u32>,
    form: Form,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Flat,
    View,
    Part,
}

#[repr(C)]
struct View {
    header: Header,
    bytes: NonNull<u8>,
}

#[repr(C)]
struct Part {
    view: View,
    /// It is not a part itself.
    whole: Text,
}

/// `capacity` bytes follow. The first `used` are valid UTF-8, and never change.
#[repr(C, align(8))]
struct Buffer {
    used: Cell<u32>,
    capacity: u32,
}

/// The last few places that were looked up by index in strings that are not ASCII, so that a loop
/// over the indexes takes linear time, also when it walks several strings, or one from both ends.
/// The latest is first.
#[derive(Default)]
pub(super) struct Cursors([Cursor; 8]);

#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The address of the bytes, which a string shares with those that were appended to it.
    text: usize,
    character: usize,
    byte: usize,
}

impl Value {
    #[inline(always)]
    pub fn as_text(self) -> Option<Text> {
        (self.is(Kind::ShortText) || self.is(Kind::LongText)).then_some(Text(self))
    }

    /// The byte of a string that is one ASCII character.
    #[inline(always)]
    pub fn as_ascii_character(self) -> Option<u8> {
        let byte = self.payload() as u8 & 0x7F;
        (self == Text::short(&[byte]).0).then_some(byte)
    }

    /// A character of a long string in which each is one byte. `position` is given the length.
    #[inline(always)]
    pub fn long_ascii_at(self, position: impl FnOnce(usize) -> Option<usize>) -> Option<Text> {
        let text = Text(self);
        text.header().filter(|header| header.len == header.characters)?;
        let bytes = text.long()?;
        Some(Text::short(&[*bytes.get(position(bytes.len())?)?]))
    }

    /// The order of two short strings.
    #[inline(always)]
    pub fn short_text_order(self, other: Value) -> Option<std::cmp::Ordering> {
        // Adding 1 to each byte makes the first padding byte the least of all.
        let number = |text: Value| (text.payload() + PADDING / 0xFF).swap_bytes() >> 16;
        (self.is(Kind::ShortText) && other.is(Kind::ShortText))
            .then(|| number(self).cmp(&number(other)))
    }

    /// Whether `other` differs from this long string, as far as the headers tell.
    #[inline(always)]
    pub(super) fn is_plainly_other_text(self, other: Value) -> bool {
        let (a, b) = (Text(self), Text(other));
        let (Some(a), Some(b)) = (a.header(), b.header()) else { return true };
        a.len != b.len || a.hash.get() != b.hash.get() && a.hash.get().min(b.hash.get()) != 0
    }

    /// For a long string.
    #[inline(always)]
    pub(super) fn has_same_text(self, other: Value) -> bool {
        let (a, b) = (Text(self), Text(other));
        self.has_same_brief_text(other).unwrap_or_else(|| a.long() == b.long())
    }

    /// Whether both are long strings and equal, unless it takes a loop to tell.
    #[inline(always)]
    pub fn has_same_brief_text(self, other: Value) -> Option<bool> {
        /// Compares an `N` at each end, which is all if the strings are at most twice that long.
        ///
        /// # Safety
        /// Both are flat strings of `len` bytes, and have room for an `N`.
        #[inline(always)]
        unsafe fn ends<N: PartialEq>(texts: [NonNull<Header>; 2], len: usize) -> bool {
            // SAFETY: the caller's promise.
            let at =
                |at| texts.map(|it| unsafe { it.add(1).byte_add(at).cast::<N>().read_unaligned() });
            let ([a, b], [c, d]) = (at(0), at(len - size_of::<N>()));
            a == b && c == d
        }

        if !self.is(Kind::LongText) || !other.is(Kind::LongText) {
            return Some(false);
        }
        const { assert!(LONGEST_SHORT >= 4 && SHORTEST_VIEW > 32) };
        // SAFETY: a long string starts with its header and has more than four bytes, and one of up
        // to 32 is flat.
        unsafe {
            let texts = [self, other].map(|it| it.pointer_unchecked::<Header>());
            let [len, other_len] = texts.map(|it| it.as_ref().len as usize);
            match len {
                _ if len != other_len => Some(false),
                33.. => None,
                16.. => Some(ends::<[u8; 16]>(texts, len)),
                8.. => Some(ends::<u64>(texts, len)),
                _ => Some(ends::<u32>(texts, len)),
            }
        }
    }

    /// The hash of a long string, if it is known and the string is not so long that using it as a key
    /// counts as work.
    #[inline(always)]
    pub(super) fn brief_text_hash(self) -> Option<u32> {
        let text = Text(self);
        let header = text.header().filter(|header| header.len as usize <= Text::LONGEST_QUICK)?;
        Some(header.hash.get()).filter(|&hash| hash != 0)
    }

    /// Computes the hash if this is the first time.
    #[inline(always)]
    pub fn long_text_hash(self) -> u32 {
        match Text(self).header().map_or(1, |header| header.hash.get()) {
            0 => Text(self).compute_hash(),
            known => known,
        }
    }
}

impl From<Text> for Value {
    #[inline(always)]
    fn from(text: Text) -> Value {
        text.0
    }
}

impl Text {
    /// Hashing or comparing a longer string is left to a general path, which counts the work.
    pub const LONGEST_QUICK: usize = 256;
    pub const MOST_BYTES: usize = 1 << 30;

    #[inline(always)]
    fn short(bytes: &[u8]) -> Text {
        // Two reads that may overlap cover any length, with no loop to mispredict.
        let len = bytes.len();
        let packed = match (bytes.first_chunk().zip(bytes.last_chunk()), bytes) {
            (Some((&first, &last)), _) => {
                u64::from(u32::from_le_bytes(first))
                    | u64::from(u32::from_le_bytes(last)) << (8 * (len - 4))
            }
            (None, []) => 0,
            (None, _) => [0, len / 2, len - 1]
                .into_iter()
                .fold(0, |all, at| all | u64::from(bytes[at]) << (8 * at)),
        };
        Text(Value::tagged(Kind::ShortText, (packed | PADDING << (8 * len)) & PADDING))
    }

    /// [`Text::inline`], for a constant that is short enough.
    pub const fn literal(text: &str) -> Text {
        assert!(text.len() <= LONGEST_SHORT);
        let mut bytes = [0xFF; 8];
        bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
        Text(Value::tagged(Kind::ShortText, u64::from_le_bytes(bytes) & PADDING))
    }

    /// The digits of a whole number from 0 to 999,999.
    #[inline(always)]
    pub fn of_small_number(number: Value) -> Option<Text> {
        let mut left = number.as_float() as u32;
        if left > 999_999 || Value::from(left as usize) != number {
            return None;
        }
        let mut packed = u64::MAX;
        loop {
            (packed, left) = (packed << 8 | u64::from(u32::from(b'0') + left % 10), left / 10);
            if left == 0 {
                return Some(Text(Value::tagged(Kind::ShortText, packed & PADDING)));
            }
        }
    }

    /// The string, if it is short enough to need no allocation.
    #[inline(always)]
    pub fn inline(text: &str) -> Option<Text> {
        (text.len() <= LONGEST_SHORT).then(|| Text::short(text.as_bytes()))
    }

    /// By Unicode scalar values, which for UTF-8 is by bytes.
    #[inline]
    pub fn order(self, other: Text) -> std::cmp::Ordering {
        self.0.short_text_order(other.0).unwrap_or_else(|| str::cmp(&self, &other))
    }

    #[inline]
    pub fn of_char(character: char) -> Text {
        Text::short(character.encode_utf8(&mut [0; 4]).as_bytes())
    }

    #[inline(always)]
    fn header(&self) -> Option<&Header> {
        // SAFETY: the string is alive, by the heap's one rule.
        self.0.as_pointer(Kind::LongText).map(|header| unsafe { header.as_ref() })
    }

    #[inline(always)]
    fn buffer(self) -> Option<NonNull<Buffer>> {
        let view = self.0.as_pointer::<View>(Kind::LongText)?;
        // SAFETY: the header starts a view, whose bytes follow its buffer's header.
        (self.header()?.form == Form::View).then(|| unsafe { view.as_ref().bytes.cast().sub(1) })
    }

    /// The string that it is a part of.
    fn whole(self) -> Option<Text> {
        let part = self.0.as_pointer::<Part>(Kind::LongText)?;
        match self.header()?.form {
            // SAFETY: the header starts a part.
            Form::Part => Some(unsafe { part.as_ref().whole }),
            _ => None,
        }
    }

    /// The bytes of a long string.
    #[inline(always)]
    fn long(&self) -> Option<&[u8]> {
        let view = self.0.as_pointer::<View>(Kind::LongText)?.as_ptr();
        // SAFETY: the string is alive, and its bytes follow its header unless it points to them.
        unsafe {
            let Header { len, form, .. } = *view.cast::<Header>();
            let start = if form != Form::Flat {
                (*view).bytes.as_ptr()
            } else {
                view.cast::<Header>().add(1).cast()
            };
            Some(std::slice::from_raw_parts(start, len as usize))
        }
    }

    #[inline(always)]
    pub fn byte_len(self) -> usize {
        match self.header() {
            Some(header) => header.len as usize,
            None => (71 - (self.0.payload() ^ PADDING).leading_zeros() as usize) / 8,
        }
    }

    /// The length in Unicode scalar values.
    #[inline(always)]
    pub fn characters(self) -> usize {
        if let Some(header) = self.header() {
            return header.characters as usize;
        }
        // Counts the bytes that do not start with the bits 10.
        let bytes = self.0.payload();
        let continuations = (bytes & !(bytes << 1) & 0x8080_8080_8080) >> 7;
        self.byte_len() - (continuations.wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize
    }

    /// The character at a byte offset, if there is one and it is ASCII.
    #[inline(always)]
    pub fn ascii_at(self, offset: usize) -> Option<Text> {
        // Padding is not ASCII.
        let byte = match self.long() {
            Some(bytes) => *bytes.get(offset)?,
            None => (offset < LONGEST_SHORT).then(|| (self.0.payload() >> (8 * offset)) as u8)?,
        };
        byte.is_ascii().then(|| Text::short(&[byte]))
    }

    /// Whether indexes are byte offsets.
    #[inline(always)]
    pub fn is_all_ascii(self) -> bool {
        self.characters() == self.byte_len()
    }

    #[inline(never)]
    fn compute_hash(self) -> u32 {
        let mut hasher =
            foldhash::quality::FixedState::with_seed(super::hash_seed()).build_hasher();
        hasher.write(self.as_bytes());
        let hash = (hasher.finish() as u32).max(1);
        self.header().inspect(|header| header.hash.set(hash));
        hash
    }

    /// `self + other`, if that needs no allocation.
    #[inline(always)]
    pub fn short_concat(self, other: Text) -> Option<Text> {
        let len = self.byte_len();
        (len + other.byte_len() <= LONGEST_SHORT).then(|| {
            let own = self.0.payload() & ((1 << (8 * len)) - 1);
            Text(Value::tagged(Kind::ShortText, (other.0.payload() << (8 * len) | own) & PADDING))
        })
    }

    /// [`write`], with one store for a short string of any length, and so no branch to mispredict.
    ///
    /// # Safety
    /// As for `write`, and the eight bytes before `to` may be overwritten.
    #[inline(always)]
    unsafe fn write_spoiling(self, to: NonNull<u8>) {
        // SAFETY: the caller's promise.
        unsafe {
            if self.0.is(Kind::ShortText) {
                let spare = size_of::<u64>() - self.byte_len();
                to.sub(spare).cast().write_unaligned(self.0.bits().wrapping_shl(8 * spare as u32));
            } else {
                write(to, &self);
            }
        }
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        let Some(header) = self.0.as_pointer::<Header>(Kind::LongText) else { return };
        if let Some(whole) = self.whole() {
            tracer.mark(header, size_of::<Part>());
            return tracer.value(whole.into());
        }
        let Some(buffer) = self.buffer() else {
            tracer.mark(header, size_of::<Header>() + self.byte_len());
            return;
        };
        tracer.mark(header, size_of::<View>());
        // SAFETY: a view's buffer is as alive as it is.
        tracer.mark(buffer, size_of::<Buffer>() + unsafe { buffer.as_ref() }.capacity as usize);
    }
}

impl Deref for Text {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        // SAFETY: a short string's bytes are the first of the value, since the machine is
        // little-endian. Every string is made from whole `str`s, and its bytes never change.
        unsafe {
            let short =
                || std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), self.byte_len());
            str::from_utf8_unchecked(self.long().unwrap_or_else(short))
        }
    }
}

impl Heap {
    pub fn text(&mut self, text: &str) -> Result<Text, NoRoom> {
        if let Some(short) = Text::inline(text) {
            return Ok(short);
        }
        let characters = if text.is_ascii() { text.len() } else { text.chars().count() };
        self.flat(self.header(text.len(), characters, Form::Flat)?, text)
    }

    /// [`Heap::text`], for one of a few, which is made only once and then kept.
    pub fn common_text(&mut self, text: &'static str) -> Result<Text, NoRoom> {
        match Text::inline(text).or_else(|| self.common.iter().copied().find(|it| **it == *text)) {
            Some(known) => Ok(known),
            None => self.text(text).inspect(|&made| self.common.push(made)),
        }
    }

    /// [`Heap::text`], for a part of `whole`, which may spare counting its characters.
    #[inline(always)]
    pub fn part_of(&mut self, whole: Text, part: &str) -> Result<Text, NoRoom> {
        match Text::inline(part) {
            Some(short) => Ok(short),
            None if whole.is_all_ascii() => {
                self.flat(self.header(part.len(), part.len(), Form::Flat)?, part)
            }
            None => self.text(part),
        }
    }

    /// A string that shares those bytes of `text`, if they are too many to copy cheaply and would
    /// not keep a much larger string alive. `characters` counts them.
    pub fn share(
        &mut self,
        text: Text,
        range: std::ops::Range<usize>,
        characters: impl FnOnce() -> usize,
    ) -> Result<Option<Text>, NoRoom> {
        let (whole, part) = (text.whole().unwrap_or(text), &text[range]);
        if part.len() < SHORTEST_PART.max(whole.byte_len() / 2) {
            return Ok(None);
        }
        let header = self.header(part.len(), characters(), Form::Part)?;
        let view = View { header, bytes: NonNull::from(part).cast() };
        Ok(Some(Text(Value::from_pointer(Kind::LongText, self.place(Part { view, whole })?))))
    }

    /// The parts one after another. `size` is their bytes and their characters, summed.
    #[inline(always)]
    pub(super) fn assemble(
        &mut self,
        (len, characters): (usize, usize),
        parts: impl Iterator<Item = Text>,
    ) -> Result<Text, NoRoom> {
        if len <= LONGEST_SHORT {
            let mut all = const { Text::literal("") };
            for part in parts {
                all = all.short_concat(part).unwrap_or(all);
            }
            return Ok(all);
        }
        let header = self.header(len, characters, Form::Flat)?;
        let memory = self.allocate::<Header>(size_of::<Header>() + len)?;
        // SAFETY: there is room for the header and `len` bytes, and each write is held against that.
        unsafe {
            memory.write(header);
            let (mut to, end) = (memory.add(1).cast::<u8>(), memory.add(1).cast::<u8>().add(len));
            for part in parts {
                let room = end.offset_from_unsigned(to);
                if part.0.is(Kind::ShortText) && room >= size_of::<Value>() {
                    // This may write too many bytes, which the next part then overwrites.
                    to.cast().write_unaligned(part.0);
                    to = to.add(part.byte_len());
                } else {
                    assert!(part.byte_len() <= room);
                    to = write(to, &part);
                }
            }
            assert!(to == end);
        }
        Ok(Text(Value::from_pointer(Kind::LongText, memory)))
    }

    /// Whether a string of that many bytes could be made.
    #[inline]
    pub fn afford_text(&self, bytes: usize) -> Result<(), NoRoom> {
        self.afford(bytes)?;
        if bytes > Text::MOST_BYTES { Err(NoRoom::TooLong) } else { Ok(()) }
    }

    #[inline(always)]
    fn header(&self, len: usize, characters: usize, form: Form) -> Result<Header, NoRoom> {
        if len > Text::MOST_BYTES {
            self.afford_text(len)?;
        }
        Ok(Header { len: len as u32, characters: characters as u32, hash: Cell::new(0), form })
    }

    #[inline(always)]
    fn flat(&mut self, header: Header, text: &str) -> Result<Text, NoRoom> {
        let memory = self.allocate::<Header>(size_of::<Header>() + text.len())?;
        // SAFETY: there is room for both.
        unsafe {
            memory.write(header);
            write(memory.add(1).cast(), text);
        }
        Ok(Text(Value::from_pointer(Kind::LongText, memory)))
    }

    #[inline(always)]
    pub fn concat(&mut self, a: Text, b: Text) -> Result<Text, NoRoom> {
        if let Some(short) = a.short_concat(b) {
            return Ok(short);
        }
        let len = a.byte_len() + b.byte_len();
        if len >= SHORTEST_VIEW {
            return self.view(a, b);
        }
        let header = self.header(len, a.characters() + b.characters(), Form::Flat)?;
        let memory = self.allocate::<Header>(size_of::<Header>() + len)?;
        // SAFETY: there is room for all three, and what each spoils is written after it.
        unsafe {
            let start = memory.add(1).cast::<u8>();
            b.write_spoiling(start.add(a.byte_len()));
            a.write_spoiling(start);
            memory.write(header);
        }
        Ok(Text(Value::from_pointer(Kind::LongText, memory)))
    }

    #[inline(never)]
    fn view(&mut self, a: Text, b: Text) -> Result<Text, NoRoom> {
        let len = a.byte_len() + b.byte_len();
        let header = self.header(len, a.characters() + b.characters(), Form::View)?;
        // SAFETY: a view's buffer is alive, and writing past `used` disturbs no string.
        let buffer = unsafe {
            let grows = a.buffer().filter(|old| old.as_ref().used.get() as usize == a.byte_len());
            let buffer = match grows {
                Some(old) if old.as_ref().capacity as usize >= len => old,
                // Only a string that has been appended to before gets room to spare.
                _ => self.buffer(&a, if grows.is_some() { 2 * len } else { len })?,
            };
            write(buffer.add(1).cast::<u8>().add(a.byte_len()), &b);
            buffer.as_ref().used.set(header.len);
            buffer
        };
        // SAFETY: the bytes follow the buffer's header.
        let bytes = unsafe { buffer.add(1) }.cast();
        Ok(Text(Value::from_pointer(Kind::LongText, self.place(View { header, bytes })?)))
    }

    fn buffer(&mut self, start: &str, capacity: usize) -> Result<NonNull<Buffer>, NoRoom> {
        let capacity = capacity.min(Text::MOST_BYTES);
        let buffer = self.allocate::<Buffer>(size_of::<Buffer>() + capacity)?;
        // SAFETY: `start` is no longer than the capacity.
        unsafe {
            buffer.write(Buffer { used: Cell::new(start.len() as u32), capacity: capacity as u32 });
            write(buffer.add(1).cast(), start);
        }
        Ok(buffer)
    }

    /// The byte offset of a character index, which is at most the length, and how many
    /// characters it took to get there.
    pub fn offset_of(&mut self, text: Text, character: usize) -> (usize, usize) {
        if text.is_all_ascii() {
            return (character, 0);
        }
        let address = text.long().map_or(usize::MAX, |bytes| bytes.as_ptr().addr());
        let start = Cursor { text: address, character: 0, byte: 0 };
        let end = Cursor { character: text.characters(), byte: text.byte_len(), ..start };
        let Cursors(places) = &mut self.cursors;
        let mut from = if character <= end.character / 2 { start } else { end };
        let mut followed = None;
        for (index, &place) in places.iter().enumerate() {
            let is_nearer =
                place.character.abs_diff(character) <= from.character.abs_diff(character);
            if place.text == address && place.byte <= end.byte && is_nearer {
                (from, followed) = (place, Some(index));
            }
        }
        let (before, after) = text.split_at(from.byte);
        let distance = character.abs_diff(from.character);
        let byte = match character < from.character {
            true => {
                from.byte - before.chars().rev().take(distance).map(char::len_utf8).sum::<usize>()
            }
            false => from.byte + after.chars().take(distance).map(char::len_utf8).sum::<usize>(),
        };
        // A short step moves the cursor that it started from. A long one is taken for a separate
        // walk, and gets another cursor.
        let replaced = if distance > LONGEST_STEP { Some(places.len() - 1) } else { followed };
        if let Some(index) = replaced {
            places.copy_within(..index, 1);
            places[0] = Cursor { character, byte, ..start };
        }
        (byte, distance)
    }
}

/// Copies `text` to `to`, and gives the address after it.
///
/// # Safety
/// There is room, and it is not where `text` is.
#[inline(always)]
unsafe fn write(to: NonNull<u8>, text: &str) -> NonNull<u8> {
    /// Copies the first and the last `N` bytes, which is all if there are at most twice as many.
    #[inline(always)]
    unsafe fn ends<const N: usize>(to: NonNull<u8>, from: &[u8]) {
        let Some((&first, &last)) = from.first_chunk::<N>().zip(from.last_chunk::<N>()) else {
            return;
        };
        // SAFETY: both writes are within the length of `from`.
        unsafe {
            to.cast().write(first);
            to.add(from.len() - N).cast().write(last);
        }
    }

    let from = text.as_bytes();
    // SAFETY: the caller's promise.
    unsafe {
        // Most pieces are so short that calling `memcpy` would cost more than the copy.
        match from.len() {
            33.. => to.as_ptr().copy_from_nonoverlapping(from.as_ptr(), from.len()),
            16.. => ends::<16>(to, from),
            8.. => ends::<8>(to, from),
            4.. => ends::<4>(to, from),
            2.. => ends::<2>(to, from),
            _ => ends::<1>(to, from),
        }
        to.add(from.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_agrees_with_string() {
        let (mut heap, mut random) = (Heap::new(false), fastrand::Rng::with_seed(1));
        let seeds = ["", "a", "\0", "é", "🐟", "abcdef", "longer than that"];
        let mut pool: Vec<_> = seeds.map(|seed| (heap.text(seed).unwrap(), seed.to_owned())).into();
        while pool.len() < 2000 {
            let (a, b) =
                (&pool[random.usize(..pool.len())], &pool[random.usize(..12.min(pool.len()))]);
            pool.push((heap.concat(a.0, b.0).unwrap(), format!("{}{}", a.1, b.1)));
        }
        for ((a, a_model), (b, b_model)) in pool[..200].iter().zip(&pool[1..]) {
            assert_eq!(a.order(*b), a_model.cmp(b_model));
        }
        for (text, model) in pool {
            assert_eq!((&*text, text.characters()), (&*model, model.chars().count()));
            let middle = Value::from(text).long_ascii_at(|len| Some(len / 2));
            assert_eq!(middle.is_some(), model.is_ascii() && model.len() > LONGEST_SHORT);
            assert!(middle.is_none_or(|it| *it == model[model.len() / 2..][..1]));
            assert!(Value::from(text).equals(heap.text(&model).unwrap().into()));
            for (index, (offset, _)) in model.char_indices().enumerate().filter(|_| random.bool()) {
                assert_eq!(heap.offset_of(text, index).0, offset);
            }
        }
    }
}
