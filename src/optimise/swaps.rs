//! A list that is made only to be taken apart, as in `[a, b] = [b, a]`, is not made.

use std::cell::LazyCell;

use super::Setting;
use super::regions::Regions;
use crate::bytecode::{Instr, Label, Liveness, Parts, Program};

pub(super) fn run(program: &mut Program, _: Setting) {
    program.for_each_function(|function, inner, _| {
        let known = LazyCell::new(|| (Regions::of(function), Liveness::of(function, inner)));
        let needless = |(at, code): (usize, &[Instr])| {
            let &[Instr::NewList { dst, items }, Instr::Unpack { parts, src }] = code else {
                return None;
            };
            let Parts { first, count, rest: None, .. } = parts else { return None };
            let is_in_place = (src, first, count) == (dst, items.first, items.count);
            let is_kept = known.1.as_ref()?.before(Label::at(at + 2)).has(dst.index());
            (is_in_place && !is_kept && known.0.has_one_entry(at..=at + 1)).then_some([at, at + 1])
        };
        let needless: Vec<_> =
            function.code.windows(2).enumerate().filter_map(needless).flatten().collect();
        function.remove(needless);
    });
}
