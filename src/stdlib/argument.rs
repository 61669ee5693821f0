//! Kinds of argument that several natives take.

use std::ops::Range;

use crate::bytecode::ROUNDER;
use crate::diagnostic::code;
use crate::heap::{Text, Value};
use crate::vm::{Args, Fault, NativeObject, Outcome, Problem, Typed, Vm};

/// The error for an argument that has the right type, but can't be used.
pub(super) fn unusable(message: String) -> Fault {
    Problem::new(code::BAD_ARGUMENT, message).here("in this call").into()
}

/// As much of a text as a message should have.
pub(super) fn shortened(text: &str, longest: usize) -> String {
    let shown = &text[..text.floor_char_boundary(longest)];
    if shown.len() < text.len() { format!("{shown}…") } else { shown.to_owned() }
}

/// A `usize` may have only 32 bits, and a number past them must not become a small one.
pub(super) fn nearest_size(whole: i64) -> usize {
    usize::try_from(whole.max(0)).unwrap_or(usize::MAX)
}

/// The most bytes or items that a shortcut goes through, since it counts no work.
pub(super) const LONGEST_SHORTCUT: usize = Text::LONGEST_QUICK;

/// For a shortcut: a whole number of 32 bits that has no sign.
#[inline(always)]
pub(super) fn small_whole(value: Value) -> Option<usize> {
    let whole = (value.as_float() + ROUNDER).to_bits() as u32 as usize;
    (Value::from(whole) == value).then_some(whole)
}

/// For a shortcut: a string that is short enough.
#[inline(always)]
pub(super) fn brief_text(value: Value) -> Option<Text> {
    value.as_text().filter(|text| text.byte_len() <= LONGEST_SHORTCUT)
}

#[inline(always)]
pub(super) fn is_brief_key(key: Value) -> bool {
    key.bytes_to_compare() <= LONGEST_SHORTCUT
}

/// For a shortcut: the only argument.
#[inline(always)]
pub(super) fn only(arguments: &[Value]) -> Option<Value> {
    if let &[only] = arguments { Some(only) } else { None }
}

/// For a shortcut: [`Args::slice_bounds`], where neither bound is negative.
#[inline(always)]
pub(super) fn brief_bounds(arguments: &[Value], length: usize) -> Option<Range<usize>> {
    let (from, to) = match *arguments {
        [from] => (small_whole(from)?, length),
        [from, to] => (small_whole(from)?, small_whole(to)?.min(length)),
        _ => return None,
    };
    (to.checked_sub(from)? <= LONGEST_SHORTCUT).then_some(from..to)
}

impl Args {
    /// A string, with the work of going through it counted.
    pub(super) fn scanned_text(&self, vm: &mut Vm, index: usize) -> Outcome<Text> {
        let text = self.text(vm, index)?;
        vm.spend(text.byte_len()).map(|()| text)
    }

    /// Nil counts as left out, so that a later argument can still be given.
    pub(super) fn optional_text(&self, vm: &mut Vm, index: usize) -> Outcome<Option<Text>> {
        self.has(index).then(|| self.scanned_text(vm, index)).transpose()
    }

    /// Whether the argument is given, and is not nil.
    pub(super) fn has(&self, index: usize) -> bool {
        self.is_given(index) && self.get(index) != Value::NIL
    }

    pub(super) fn iterable(&self, vm: &Vm, index: usize) -> Outcome<Value> {
        self.expect(vm, index, "a list or something else to loop over", |it| {
            it.is_iterable().then_some(it)
        })
    }

    #[inline]
    pub(super) fn this_object<T: NativeObject>(&self) -> Typed<T> {
        self.this.downcast().expect("a type's method is only found on a value of that type")
    }

    pub(super) fn count(&self, vm: &Vm, index: usize) -> Outcome<usize> {
        match self.whole(vm, index)? {
            ..0 => Err(self.refuse(vm, index, "0 or more")),
            count => Ok(nearest_size(count)),
        }
    }

    /// A place in a sequence, or `default`. A negative one counts from the end, and may not pass
    /// the start.
    pub(super) fn place(
        &self,
        vm: &Vm,
        index: usize,
        length: usize,
        default: usize,
    ) -> Outcome<usize> {
        if !self.is_given(index) {
            return Ok(default);
        }
        let at = self.whole(vm, index)?;
        Ok(nearest_size(if at < 0 { at.saturating_add(length as i64) } else { at }))
    }

    /// The range that `slice(from, to?)` means. A bound beyond an end is that end.
    pub(super) fn slice_bounds(&self, vm: &Vm, length: usize) -> Outcome<Range<usize>> {
        let from = self.place(vm, 0, length, 0)?.min(length);
        Ok(from..self.place(vm, 1, length, length)?.clamp(from, length))
    }
}
