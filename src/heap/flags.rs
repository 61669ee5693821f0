//! The collector's two bits for an object, whether they are in a page or in a header.

pub(super) struct Flags<'a> {
    pub marked: &'a mut u64,
    pub remembered: &'a mut u64,
    pub bit: u32,
}

impl Flags<'_> {
    #[inline(always)]
    pub fn is_marked(&self) -> bool {
        *self.marked >> self.bit & 1 == 1
    }

    /// Marks the object, and returns whether it was unmarked before.
    #[inline(always)]
    pub fn mark(self) -> bool {
        let was = *self.marked;
        *self.marked |= 1 << self.bit;
        *self.marked != was
    }

    /// Whether the object is old, and a minor collection would not look into it.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        (*self.marked & !*self.remembered) >> self.bit & 1 == 1
    }

    #[inline(always)]
    pub fn remember(self) {
        *self.remembered |= 1 << self.bit;
    }

    pub fn is_remembered(&self) -> bool {
        *self.remembered >> self.bit & 1 == 1
    }

    pub fn clear(self) {
        *self.marked &= !(1 << self.bit);
        *self.remembered &= !(1 << self.bit);
    }
}
