//! Finding matches.

use regex_automata::Input;
use regex_automata::meta::{self, Cache};
use regex_automata::util::captures::Captures;

use super::compile::Regex;
use super::meter::Meter;
use crate::heap::{Text, Value};
use crate::stdlib::build::refill;
use crate::vm::{Args, Outcome, Typed, Vm};

/// The matches of the receiver in the first argument, one at a time.
pub(super) struct Matches {
    pub regex: Typed<Regex>,
    pub text: Text,
    groups: Captures,
    meter: Meter,
    /// Where the next search starts.
    next: usize,
    /// A byte offset, and the number of characters before it.
    counted: (usize, usize),
}

impl Matches {
    pub fn of(vm: &mut Vm, args: &Args) -> Outcome<Matches> {
        let text = args.text(vm, 0)?;
        Matches::new(vm, args.this_object(), text)
    }

    fn new(vm: &mut Vm, regex: Typed<Regex>, text: Text) -> Outcome<Matches> {
        Ok(Matches {
            regex,
            text,
            groups: regex.compiled.create_captures(),
            meter: Meter::start(vm, text)?,
            next: 0,
            counted: (0, 0),
        })
    }

    /// The byte offsets of the next match.
    pub fn advance(&mut self, vm: &mut Vm) -> Outcome<Option<(usize, usize)>> {
        if self.next > self.text.byte_len() {
            return Ok(None);
        }
        // One search can take long, whatever it finds.
        vm.step()?;
        vm.refuel()?;
        let input = Input::new(&*self.text).range(self.next..);
        self.meter.search(vm, &self.regex, &input, |regex, cache| {
            regex.search_captures_with(cache, &input, &mut self.groups);
        })?;
        let Some((start, end)) = self.groups.get_match().map(|found| (found.start(), found.end()))
        else {
            return Ok(None);
        };
        self.next = if start < end {
            end
        } else {
            end + self.text[end..].chars().next().map_or(1, char::len_utf8)
        };
        Ok(Some((start, end)))
    }

    /// Nothing if the group had no part in the match.
    pub fn group(&self, number: usize) -> Option<&str> {
        self.groups.get_group(number).map(|span| &self.text[span.range()])
    }

    fn group_value(&self, vm: &mut Vm, number: usize) -> Outcome<Value> {
        let Some(text) = self.group(number) else { return Ok(Value::NIL) };
        vm.spend(text.len())?;
        Ok(vm.heap.text(text)?.into())
    }

    /// The current match, as a map.
    pub fn value(&mut self, vm: &mut Vm, (start, end): (usize, usize)) -> Outcome<Value> {
        let groups = vm.heap.list(self.groups.group_len() - 1)?;
        for number in 1..self.groups.group_len() {
            let group = self.group_value(vm, number)?;
            groups.push(&mut vm.heap, group)?;
        }
        let named = self.regex.names.copy(&mut vm.heap)?;
        refill(vm, named, |_, _, number| {
            Ok(groups.get(number.as_float() as usize - 1).unwrap_or(Value::NIL))
        })?;
        let [start, end] = [start, end].map(|offset| self.characters_before(offset).into());
        let fields = [self.group_value(vm, 0)?, start, end, groups.into(), named.into()];
        Ok(self.regex.blank_match.with_values(&mut vm.heap, &fields)?.into())
    }

    /// The offsets never go back.
    fn characters_before(&mut self, offset: usize) -> usize {
        if self.text.is_all_ascii() {
            return offset;
        }
        let (from, characters) = self.counted;
        self.counted = (offset, characters + self.text[from..offset].chars().count());
        self.counted.1
    }
}

pub(super) fn test(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (regex, text) = (args.this_object::<Regex>(), args.text(vm, 0)?);
    let input = Input::new(&*text).earliest(true);
    let search = |regex: &meta::Regex, cache: &mut Cache| regex.is_match_with(cache, &input);
    Meter::start(vm, text)?.search(vm, &regex, &input, search).map(Value::boolean)
}

pub(super) fn find(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let mut matches = Matches::of(vm, args)?;
    matches.advance(vm)?.map_or(Ok(Value::NIL), |span| matches.value(vm, span))
}

pub(super) fn find_all(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (mut matches, all) = (Matches::of(vm, args)?, vm.heap.list(0)?);
    while let Some(span) = matches.advance(vm)? {
        let found = matches.value(vm, span)?;
        all.push(&mut vm.heap, found)?;
    }
    Ok(all.into())
}

pub(super) fn split(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let text = args.text(vm, 0)?;
    split_at_most(vm, args.this_object(), text, usize::MAX)
}

pub(super) fn split_at_most(
    vm: &mut Vm,
    regex: Typed<Regex>,
    text: Text,
    mut most: usize,
) -> Outcome<Value> {
    let (mut matches, parts, mut from) = (Matches::new(vm, regex, text)?, vm.heap.list(0)?, 0);
    loop {
        let span = if most > 0 { matches.advance(vm)? } else { None };
        let part =
            vm.heap.text(&matches.text[from..span.map_or(matches.text.byte_len(), |it| it.0)])?;
        parts.push(&mut vm.heap, part.into())?;
        let Some((_, end)) = span else { return Ok(parts.into()) };
        for number in 1..matches.groups.group_len() {
            let group = matches.group_value(vm, number)?;
            parts.push(&mut vm.heap, group)?;
        }
        (from, most) = (end, most - 1);
    }
}
