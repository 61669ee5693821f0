//! A map of options, as the last argument of a native.

use super::argument::unusable;
use crate::heap::{Text, Value};
use crate::vm::{Args, Fault, Outcome, Vm};

/// One entry of such a map.
pub(super) struct Setting {
    key: Value,
    pub value: Value,
}

/// There are none if the argument is left out.
pub(super) fn settings(
    vm: &Vm,
    args: &Args,
    index: usize,
) -> Outcome<impl Iterator<Item = Setting> + use<>> {
    let map =
        args.has(index).then(|| args.expect(vm, index, "a map", Value::as_map)).transpose()?;
    Ok(map.into_iter().flat_map(|map| map.iter()).map(|(key, value)| Setting { key, value }))
}

impl Setting {
    pub fn name(&self) -> Option<Text> {
        self.key.as_text()
    }

    /// The value as `convert` takes it, or an error that says what was `wanted`.
    pub fn expect<T>(
        &self,
        vm: &Vm,
        wanted: &str,
        convert: impl FnOnce(Value) -> Option<T>,
    ) -> Outcome<T> {
        convert(self.value).ok_or_else(|| {
            let (name, got) = (vm.preview(self.key, 40), vm.describe(self.value));
            unusable(format!("The option {name} must be {wanted}, but got {got}."))
        })
    }

    pub fn unknown(&self, vm: &Vm, of: &str, known: &str) -> Fault {
        unusable(format!(
            "There is no {of} option {}; there are {known}.",
            vm.preview(self.key, 40)
        ))
    }
}
