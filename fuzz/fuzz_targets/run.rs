//! Any program ends within its limits in the sandbox, on a plain heap and on a stressed one.

#![no_main]

#[path = "../../tests/limits/any_text/checks.rs"]
#[allow(dead_code, reason = "each target has one of the checks")]
mod checks;
#[path = "../../tests/limits/any_text/mutate.rs"]
mod mutate;

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    // Texts that do not compile would soon crowd out those that reach the VM.
    match str::from_utf8(bytes).is_ok_and(checks::runs_within_limits) {
        true => Corpus::Keep,
        false => Corpus::Reject,
    }
});

fuzz_mutator!(|buffer: &mut [u8], size: usize, most: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let Some(text) = str::from_utf8(&buffer[..size]).ok().filter(|_| random.u8(..8) > 0) else {
        return fuzzer_mutate(buffer, size, most);
    };
    let changed = mutate::keeping_form(text, &mut random);
    let size = changed.len().min(most);
    buffer[..size].copy_from_slice(&changed.as_bytes()[..size]);
    size
});
