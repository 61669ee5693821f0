//! Joining many strings in one step.

use super::{Heap, NoRoom, Text, Value};

/// Values to be joined, with the size of the result. Each is a string or a small whole number.
pub(crate) struct Joining<I> {
    parts: I,
    separator: Option<Text>,
    pub bytes: usize,
    characters: usize,
}

#[inline(always)]
fn text_of(part: Value) -> Option<Text> {
    part.as_text().or_else(|| Text::of_small_number(part))
}

impl<I: Iterator<Item = Value> + Clone> Joining<I> {
    #[inline(always)]
    pub fn of(parts: I, separator: Option<Text>) -> Option<Joining<I>> {
        let (mut bytes, mut characters, mut count) = (0_usize, 0_usize, 0_usize);
        for part in parts.clone() {
            let text = text_of(part)?;
            (bytes, characters) =
                (bytes.checked_add(text.byte_len())?, characters + text.characters());
            count += 1;
        }
        if let Some((separator, gaps)) = separator.zip(count.checked_sub(1)) {
            bytes = bytes.checked_add(gaps.checked_mul(separator.byte_len())?)?;
            characters += gaps * separator.characters();
        }
        Some(Joining { parts, separator, bytes, characters })
    }

    #[inline(always)]
    pub fn finish(self, heap: &mut Heap) -> Result<Text, NoRoom> {
        let (size, texts) = ((self.bytes, self.characters), self.parts.map_while(text_of));
        match self.separator.filter(|separator| !separator.is_empty()) {
            Some(separator) => heap.assemble(size, texts.flat_map(|it| [separator, it]).skip(1)),
            None => heap.assemble(size, texts),
        }
    }
}
