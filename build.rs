//! Tells the VM whether the optimiser is one under which every handler ends in a jump. At `s` and
//! `z` most do and some do not, which no trial at start-up could find out.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimised_for_speed)");
    let is_overridden =
        var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("opt-level"));
    if matches!(var("OPT_LEVEL").as_deref(), Ok("2" | "3")) && !is_overridden {
        println!("cargo::rustc-cfg=optimised_for_speed");
    }
}
