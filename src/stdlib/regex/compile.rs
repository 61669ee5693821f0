//! A pattern to a regex.

use std::cell::{Cell, RefCell};

use regex_automata::PatternID;
use regex_automata::meta::{self, Cache};
use regex_syntax::ast::Span;
use regex_syntax::ast::parse::Parser;
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::Translator;

use super::REGEX;
use super::folding::characters_to_fold;
use crate::heap::{Map, NoRoom, Tracer, Value};
use crate::stdlib::World;
use crate::stdlib::argument::{shortened, unusable};
use crate::stdlib::build::record;
use crate::vm::{Args, Fault, NativeObject, ObjectType, Outcome, Typed, Vm};

const LONGEST_PATTERN: usize = 64 << 10;
/// Each is some kilobytes before the crate looks at its size limit.
const MOST_CLASSES: usize = 1000;
/// About a second's work.
const MOST_FOLDED: usize = 200_000_000;
const MOST_GROUPS: usize = 255;
const MOST_BYTES: usize = 16 << 20;
const MOST_REMEMBERED: usize = 64;

pub(super) struct Regex {
    pattern: String,
    pub compiled: meta::Regex,
    /// What its searches have worked out so far.
    cache: RefCell<Cache>,
    /// The most that the cache has taken, which it never gives back.
    cache_bytes: Cell<usize>,
    compiled_bytes: usize,
    /// What each match starts as a copy of.
    pub blank_match: Map,
    /// The names of the groups, each with its number.
    pub names: Map,
}

impl Regex {
    /// Runs a search, and counts what that adds to the cache against the memory limit.
    pub fn search<T>(
        &self,
        vm: &mut Vm,
        search: impl FnOnce(&meta::Regex, &mut Cache) -> T,
    ) -> Outcome<T> {
        let cache = &mut *self.cache.borrow_mut();
        let found = search(&self.compiled, cache);
        // The crate counts what its tables hold, and they grow by doubling.
        if let Some(growth @ 1..) = (2 * cache.memory_usage()).checked_sub(self.cache_bytes.get()) {
            self.cache_bytes.update(|bytes| bytes + growth);
            vm.heap.charge(growth)?;
            vm.spend(growth)?;
        }
        Ok(found)
    }
}

impl NativeObject for Regex {
    fn object_type(&self) -> &'static ObjectType {
        &REGEX
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.values(&[self.blank_match.into(), self.names.into()]);
    }

    fn extra_bytes(&self) -> usize {
        self.compiled_bytes + self.cache_bytes.get()
    }

    fn label(&self) -> String {
        format!("<regex {}>", shortened(&self.pattern, 100))
    }
}

/// The latest are remembered, so that `regex(...)` in a loop compiles once.
pub(super) fn regex(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let pattern = args.scanned_text(vm, 0)?;
    if let Some(known) = remembered(vm).find(|it| it.pattern == *pattern) {
        return Ok(known.into());
    }
    let regex = compile(vm, &pattern)?;
    let room = vm.heap.limit().map_or(2 * MOST_BYTES, |limit| limit / 4);
    let bytes: usize = remembered(vm).map(|it| it.extra_bytes()).sum();
    let (pin, recent) = (vm.pin(regex.into()), &mut World::of(vm).regexes);
    if recent.len() == MOST_REMEMBERED || bytes + regex.extra_bytes() > room {
        recent.clear();
    }
    recent.push(pin);
    Ok(regex.into())
}

fn remembered(vm: &mut Vm) -> impl Iterator<Item = Typed<Regex>> {
    World::of(vm).regexes.iter().filter_map(|pin| pin.downcast())
}

fn compile(vm: &mut Vm, pattern: &str) -> Outcome<Typed<Regex>> {
    let syntax = parse(vm, pattern)?;
    let compiled = build(vm, pattern, &syntax)?;
    let names = vm.heap.map(0)?;
    for (number, name) in compiled.group_info().pattern_names(PatternID::ZERO).enumerate() {
        let Some(name) = name else { continue };
        let name = vm.heap.text(name)?;
        names.insert(&mut vm.heap, name.into(), number.into())?;
    }
    let blank_match =
        record(vm, ["text", "start", "end", "groups", "named"].map(|key| (key, Value::NIL)))?;
    vm.new_object(Regex {
        pattern: pattern.to_owned(),
        cache: compiled.create_cache().into(),
        cache_bytes: Cell::new(0),
        // The crate leaves out the structs that hold its tables.
        compiled_bytes: compiled.memory_usage() + pattern.len() + (8 << 10),
        compiled,
        blank_match,
        names,
    })
}

fn parse(vm: &mut Vm, pattern: &str) -> Outcome<Hir> {
    let classes: usize =
        ["\\w", "\\W", "\\p", "\\P"].iter().map(|it| pattern.matches(it).count()).sum();
    if pattern.len() > LONGEST_PATTERN || classes > MOST_CLASSES {
        return Err(too_large(pattern));
    }
    let tree = Parser::new().parse(pattern).map_err(|it| invalid(pattern, it.span(), it.kind()))?;
    let folded = characters_to_fold(pattern, &tree);
    if folded > MOST_FOLDED {
        return Err(unusable(format!(
            "The regex '{}' is too large: under '(?i)' each class takes time for all its characters. \
             Put the wide ones in '(?-i:...)'.",
            shortened(pattern, 60)
        )));
    }
    vm.spend(folded + 256 * pattern.len())?;
    Translator::new().translate(pattern, &tree).map_err(|it| invalid(pattern, it.span(), it.kind()))
}

fn build(vm: &mut Vm, pattern: &str, syntax: &Hir) -> Outcome<meta::Regex> {
    let groups = syntax.properties().explicit_captures_len();
    if groups > MOST_GROUPS {
        return Err(too_large(pattern));
    }
    let room = vm.heap.limit().map_or(MOST_BYTES, |limit| limit.min(MOST_BYTES));
    // The caches are not the crate's, so its pool needs no room for them.
    let config = meta::Config::new().nfa_size_limit(Some(room)).pool_capacity(1);
    let Ok(compiled) = meta::Builder::new().configure(config).build_from_hir(syntax) else {
        vm.spend(room)?;
        return Err(if room < MOST_BYTES { NoRoom::Limit.into() } else { too_large(pattern) });
    };
    vm.spend(compiled.memory_usage())?;
    // One search may keep every group for every state, which outgrows the regex itself.
    vm.heap.afford(compiled.memory_usage() / 4 * (groups + 1))?;
    Ok(compiled)
}

fn too_large(pattern: &str) -> Fault {
    unusable(format!(
        "The regex '{}' is too large: it may be 64 KiB long, have 255 groups and compile to 16 MiB, \
         of which each repeat of '\\w' takes far more than one of '[A-Za-z0-9_]'.",
        shortened(pattern, 60)
    ))
}

fn invalid(pattern: &str, place: &Span, cause: &dyn std::fmt::Display) -> Fault {
    let character = pattern[..place.start.offset].chars().count() + 1;
    let pattern = shortened(pattern, 60);
    unusable(format!("The regex '{pattern}' is invalid at character {character}: {cause}."))
}
