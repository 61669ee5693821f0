//! Changing a function's code, with its labels and tables kept in step.

use std::ops::Range;

use super::{Capture, Constants, Function, HandlerKind, Instr, Label, Names, Program, Reg, Site};

/// An instruction's index, and the instructions that take its place.
pub(crate) type Replacement = (usize, Vec<(Instr, Site)>);

/// What a program's functions share.
pub(crate) struct Tables<'a> {
    pub names: &'a Names,
    pub constants: &'a mut Constants,
}

impl Program {
    /// Visits each function, the top level first. The visitor also gets the earlier functions,
    /// which are those that it may make closures of.
    pub fn for_each_function(
        &mut self,
        mut visit: impl FnMut(&mut Function, &mut [Function], Tables),
    ) {
        for index in (0..self.functions.len()).rev() {
            let (inner, [function, ..]) = self.functions.split_at_mut(index) else { return };
            visit(function, inner, Tables { names: &self.names, constants: &mut self.constants });
        }
    }
}

impl Function {
    /// The replacements are in the order of the code, and their labels are those of the old code. A
    /// jump to an old instruction goes to the first in its place, or else to whatever follows.
    pub fn replace(&mut self, replacements: Vec<Replacement>) {
        if replacements.is_empty() {
            return;
        }
        let (code, sites) = (std::mem::take(&mut self.code), std::mem::take(&mut self.sites));
        let mut moved = Vec::with_capacity(code.len() + 1);
        let room = code.len() + replacements.iter().map(|it| it.1.len()).sum::<usize>();
        (self.code, self.sites) = (Vec::with_capacity(room), Vec::with_capacity(room));
        for (at, new) in replacements.into_iter().chain([(code.len(), Vec::new())]) {
            let kept = moved.len()..at;
            moved.extend((self.code.len()..).map(Label::at).take(kept.len() + 1));
            self.code.extend(code[kept.clone()].iter().chain(new.iter().map(|it| &it.0)));
            self.sites.extend(sites[kept].iter().chain(new.iter().map(|it| &it.1)));
        }
        let follow = |label: &mut Label| *label = moved[label.index()];
        self.jumps_mut().for_each(follow);
        for handler in &mut self.handlers {
            [&mut handler.start, &mut handler.end, &mut handler.target]
                .into_iter()
                .for_each(follow);
        }
        self.generator.iter_mut().for_each(|(_, from)| follow(from));
        follow(&mut self.entry);
    }

    /// The indexes are in order.
    pub fn remove(&mut self, indexes: impl IntoIterator<Item = usize>) {
        self.replace(indexes.into_iter().map(|at| (at, Vec::new())).collect());
    }

    /// Makes some instructions use the registers `by` higher, in place of those from `first` up. The
    /// handlers among them and the functions that they make closures of go along.
    pub fn shift_registers(
        &mut self,
        inner: &mut [Function],
        code: Range<usize>,
        first: Reg,
        by: u16,
    ) {
        let shift = |register: &mut Reg| register.0 += if *register >= first { by } else { 0 };
        for instr in &mut self.code[code.clone()] {
            instr.for_each_field_mut(|field| field.first_register().map_or((), shift));
            for capture in instr.function().map_or(&mut [][..], |it| &mut inner[it].captures) {
                if let Capture::Register(register) = capture {
                    shift(register);
                }
            }
        }
        let earlier = self.handlers.partition_point(|it| it.end.index() < code.start);
        let near = self.handlers[earlier..].iter_mut().take_while(|it| it.end.index() <= code.end);
        for handler in near.filter(|it| code.contains(&it.target.index())) {
            shift(&mut handler.register);
            if let HandlerKind::Loop(state) = &mut handler.kind {
                shift(&mut state.0);
            }
        }
    }
}
