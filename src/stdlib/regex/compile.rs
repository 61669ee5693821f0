//! A pattern to a regex.

use regex::{Error, RegexBuilder};

use super::REGEX;
use crate::heap::{Map, Tracer, Value};
use crate::stdlib::World;
use crate::stdlib::argument::{shortened, unusable};
use crate::stdlib::build::record;
use crate::vm::{Args, Fault, NativeObject, ObjectType, Outcome, Typed, Vm};

const LONGEST_PATTERN: usize = 64 << 10;
/// Each is some kilobytes before the crate looks at its size limit.
const MOST_CLASSES: usize = 1000;
/// The crate does not say how large a regex is, so it is compiled under rising limits.
const SIZES: [usize; 4] = [16 << 10, 256 << 10, 2 << 20, 16 << 20];
const MOST_REMEMBERED: usize = 64;

pub(super) struct Regex {
    pub compiled: regex::Regex,
    bytes: usize,
    /// What each match starts as a copy of.
    pub blank_match: Map,
    /// The names of the groups, each with its number.
    pub names: Map,
}

impl NativeObject for Regex {
    fn object_type(&self) -> &'static ObjectType {
        &REGEX
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.values(&[self.blank_match.into(), self.names.into()]);
    }

    fn extra_bytes(&self) -> usize {
        self.bytes
    }

    fn label(&self) -> String {
        format!("<regex {}>", shortened(self.compiled.as_str(), 100))
    }
}

/// The latest are remembered, so that `regex(...)` in a loop compiles once.
pub(super) fn regex(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let pattern = args.scanned_text(vm, 0)?;
    if let Some(known) = remembered(vm).find(|it| it.compiled.as_str() == &*pattern) {
        return Ok(known.into());
    }
    let regex = compile(vm, &pattern)?;
    let room = vm.heap.limit().map_or(2 * SIZES[3], |limit| limit / 4);
    let bytes: usize = remembered(vm).map(|it| it.bytes).sum();
    let (pin, recent) = (vm.pin(regex.into()), &mut World::of(vm).regexes);
    if recent.len() == MOST_REMEMBERED || bytes + regex.bytes > room {
        recent.clear();
    }
    recent.push(pin);
    Ok(regex.into())
}

fn remembered(vm: &mut Vm) -> impl Iterator<Item = Typed<Regex>> {
    World::of(vm).regexes.iter().filter_map(|pin| pin.downcast())
}

fn compile(vm: &mut Vm, pattern: &str) -> Outcome<Typed<Regex>> {
    let (compiled, bytes) = build(vm, pattern)?;
    let names = vm.heap.map(0)?;
    for (number, name) in compiled.capture_names().enumerate() {
        let Some(name) = name else { continue };
        let name = vm.heap.text(name)?;
        names.insert(&mut vm.heap, name.into(), number.into())?;
    }
    let blank_match =
        record(vm, ["text", "start", "end", "groups", "named"].map(|key| (key, Value::NIL)))?;
    vm.new_object(Regex { compiled, bytes, blank_match, names })
}

fn build(vm: &mut Vm, pattern: &str) -> Outcome<(regex::Regex, usize)> {
    let classes: usize =
        ["\\w", "\\W", "\\p", "\\P"].iter().map(|it| pattern.matches(it).count()).sum();
    if pattern.len() > LONGEST_PATTERN || classes > MOST_CLASSES {
        return Err(too_large(pattern));
    }
    for size in SIZES {
        vm.heap.afford(size)?;
        vm.spend(size)?;
        match RegexBuilder::new(pattern).size_limit(size).build() {
            // A search keeps the groups for each state, which outgrows the regex itself.
            Ok(compiled) if compiled.captures_len() > 256 => break,
            Ok(compiled) => return Ok((compiled, size)),
            Err(Error::CompiledTooBig(_)) => {}
            Err(error) => return Err(invalid(pattern, &error.to_string())),
        }
    }
    Err(too_large(pattern))
}

fn too_large(pattern: &str) -> Fault {
    unusable(format!(
        "The regex '{}' is too large: it may be 64 KiB long, have 255 groups and compile to 16 MiB, \
         of which each repeat of '\\w' takes far more than one of '[A-Za-z0-9_]'.",
        shortened(pattern, 60)
    ))
}

/// The crate's report shows the pattern, marks the place, and ends with the cause.
fn invalid(pattern: &str, report: &str) -> Fault {
    let cause = report.rsplit_once("error: ").map_or(report, |(_, cause)| cause);
    let marks = report.lines().nth(2).filter(|_| !pattern.contains('\n'));
    let column = marks.and_then(|marks| marks.find('^')?.checked_sub(3));
    let place = column.map_or(String::new(), |column| format!(" at character {column}"));
    unusable(format!("The regex '{}' is invalid{place}: {cause}.", shortened(pattern, 60)))
}
