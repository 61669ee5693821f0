//! Any bytes compile or are refused, and every report on them is sound.

#![no_main]

#[path = "../../tests/limits/any_text/checks.rs"]
#[allow(dead_code, reason = "each target has one of the checks")]
mod checks;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::compiles_or_is_refused(bytes, bytes.len().is_multiple_of(4));
});
