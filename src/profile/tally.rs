//! Adding samples up.

use std::sync::Arc;
use std::time::Duration;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use crate::bytecode::{FunctionKind, Verified};
use crate::source::Source;
use crate::vm::Activity;

/// Below this many calls, a stack names each function only once more.
const DEEPEST_KEPT_WHOLE: usize = 100;

#[derive(Default)]
pub struct Profile {
    pub(super) routines: IndexMap<Identity, Routine>,
    /// Indexes into `routines`, outermost first.
    pub(super) stacks: HashMap<Vec<usize>, Duration>,
    /// By program's serial and line.
    pub(super) lines: HashMap<(u64, usize), (Source, Duration)>,
    pub(super) samples: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    /// A program's serial, and an index into its functions.
    Lox(u64, usize),
    Native(&'static str),
    Collector,
}

/// Anything that takes time.
pub(super) struct Routine {
    pub name: String,
    /// Where it is declared. Only Lox code has a place.
    pub place: Option<String>,
}

impl Profile {
    /// `activities` are innermost first.
    pub fn record(&mut self, activities: &[Activity], time: Duration) {
        let mut stack = Vec::new();
        for activity in activities {
            match activity {
                Activity::Lox(call) => stack.push(self.lox(call.program(), call.function_index())),
                Activity::Native(it) => {
                    stack.push(self.built_in(Identity::Native(it.name), it.name))
                }
                Activity::Collector => {
                    stack.push(self.built_in(Identity::Collector, "<collector>"))
                }
            }
        }
        if stack.is_empty() {
            return;
        }
        self.samples += 1;
        *self.stacks.entry(outermost_first(stack)).or_default() += time;
        // A line is charged with the natives that it calls, but it only happened to meet the collector.
        let blamed = activities.iter().find(|it| !matches!(it, Activity::Native(_)));
        if let Some(Activity::Lox(call)) = blamed {
            let (program, site) = (call.program(), call.function().sites[call.at.0 as usize]);
            let key = (program.serial, program.source.line_of(site.span.start()));
            self.lines.entry(key).or_insert_with(|| (program.source.clone(), Duration::ZERO)).1 +=
                time;
        }
    }

    /// All the time that has been recorded.
    pub(super) fn time(&self) -> Duration {
        self.stacks.values().sum()
    }

    fn lox(&mut self, program: &Arc<Verified>, index: usize) -> usize {
        self.index_of(Identity::Lox(program.serial, index), || {
            let (source, function) = (&program.source, &program.functions[index]);
            let place = match function.kind {
                FunctionKind::TopLevel => source.name().to_owned(),
                _ => format!("{}:{}", source.name(), source.line_of(function.signature.start())),
            };
            let name = program.function_name(function).unwrap_or("<top level>").to_owned();
            Routine { name, place: Some(place) }
        })
    }

    fn built_in(&mut self, identity: Identity, name: &str) -> usize {
        self.index_of(identity, || Routine { name: name.to_owned(), place: None })
    }

    fn index_of(&mut self, identity: Identity, describe: impl FnOnce() -> Routine) -> usize {
        let entry = self.routines.entry(identity);
        let index = entry.index();
        entry.or_insert_with(describe);
        index
    }
}

/// Recursion is cut short, in a way that changes no function's self or total time.
fn outermost_first(mut stack: Vec<usize>) -> Vec<usize> {
    let innermost = stack[0];
    stack.dedup();
    stack.reverse();
    let (mut seen, deep) =
        (HashSet::default(), stack.split_off(stack.len().min(DEEPEST_KEPT_WHOLE)));
    stack.extend(deep.into_iter().filter(|&routine| seen.insert(routine)));
    if stack.last() != Some(&innermost) {
        stack.push(innermost);
    }
    stack
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn direct_recursion_is_one_level() {
        assert_eq!(outermost_first(vec![2, 1, 1, 1, 0]), [0, 1, 2]);
    }

    #[test]
    fn a_deep_stack_keeps_every_function_and_its_innermost() {
        let mut stack = [1, 2].repeat(10_000);
        stack.insert(5, 3);
        let short = outermost_first(stack);
        assert_eq!(short[DEEPEST_KEPT_WHOLE..], [2, 1, 3, 1]);
    }
}
