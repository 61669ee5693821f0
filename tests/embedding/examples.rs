//! The example programs.

#![expect(dead_code, reason = "their `main`s")]

#[path = "../../examples/game.rs"]
mod game;
#[path = "../../examples/rules.rs"]
mod rules;
#[path = "../../examples/service.rs"]
mod service;

fn output(example: fn(&mut Vec<u8>) -> coho::Result<()>) -> String {
    let mut bytes = Vec::new();
    example(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn game() {
    insta::assert_snapshot!(output(game::play));
}

#[test]
fn rules() {
    insta::assert_snapshot!(output(rules::report));
}

#[test]
fn service() {
    insta::assert_snapshot!(output(service::serve));
}
