//! The work of searching.

use std::time::Duration;

use regex_automata::Input;
use regex_automata::meta::{self, Cache};

use super::compile::Regex;
use crate::heap::Text;
use crate::stdlib::clock::Stopwatch;
use crate::stdlib::wait::count_wait;
use crate::vm::{Outcome, Vm};

/// Counts the work of searches that is more than one pass over their text. A search can read far
/// beyond its match, or go through many states for each byte, and the crate does not say that it
/// has. So searches are timed, and count a step for each microsecond beyond a generous allowance.
pub(super) struct Meter {
    allowance: Duration,
}

impl Meter {
    /// Reading the clock would take as long as searching these many bytes.
    const MOST_UNTIMED: usize = 256;
    const FOR_EACH_SEARCH: Duration = Duration::from_micros(2);

    pub fn start(vm: &mut Vm, text: Text) -> Outcome<Meter> {
        vm.spend(text.byte_len())?;
        Ok(Meter { allowance: Duration::from_micros(200 + text.byte_len() as u64 / 16) })
    }

    pub fn search<T>(
        &mut self,
        vm: &mut Vm,
        regex: &Regex,
        input: &Input,
        search: impl FnOnce(&meta::Regex, &mut Cache) -> T,
    ) -> Outcome<T> {
        let watch = (input.get_span().len() > Meter::MOST_UNTIMED).then(Stopwatch::start);
        let found = regex.search(vm, search)?;
        if let Some(Ok(taken)) = watch.map(|watch| watch.elapsed()) {
            let allowance = self.allowance + Meter::FOR_EACH_SEARCH;
            self.allowance = allowance.saturating_sub(taken);
            if taken > allowance {
                count_wait(vm, taken - allowance)?;
            }
        }
        Ok(found)
    }
}
