//! The public API, as a host uses it.

#![forbid(unsafe_code)]

mod awaiting;
mod binding;
mod comfort;
mod declarations;
mod environments;
mod errors;
mod examples;
mod functions;
mod handles;
mod host_types;
mod limits;
mod modules;
mod pausing;
mod permissions;
mod rules;
mod scopes;
mod sharing;
#[cfg(feature = "serde")]
mod structured;
mod threads;
mod values;

use coho::{Engine, Error, Result};

/// Runs a test on an ordinary engine, and on one that collects at every allocation. Each must
/// still work afterwards.
fn on_both_heaps(test: impl Fn(&mut Engine) -> Result<()>) {
    for is_stressed in [false, true] {
        let mut engine = coho::internals::engine(false, is_stressed);
        test(&mut engine).unwrap();
        assert_usable(&mut engine);
    }
}

fn assert_usable(engine: &mut Engine) {
    let code = r#"[1, 2].map(fun (n) { return `item ${n}`; }).join(", ")"#;
    assert_eq!(engine.eval::<String>(code).unwrap(), "item 1, item 2");
}

#[track_caller]
fn failure(engine: &mut Engine, code: &str) -> Error {
    engine.eval::<()>(code).expect_err(code)
}

/// Makes enough garbage for an ordinary engine to collect, and then reuses the room.
fn collect(engine: &mut Engine) -> Result<()> {
    engine.eval(r#""x".repeat(2e6); for (var i in range(0, 50)) [i, `garbage ${i}`, {a: i}];"#)
}
