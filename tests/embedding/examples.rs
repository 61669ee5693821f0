//! The example programs.

#![expect(dead_code, reason = "their `main`s")]

#[path = "../../examples/game.rs"]
mod game;
#[path = "../../examples/plugins.rs"]
mod plugins;
#[path = "../../examples/rules.rs"]
mod rules;
#[path = "../../examples/server.rs"]
mod server;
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
fn plugins() {
    insta::assert_snapshot!(output(plugins::run));
}

#[test]
fn rules() {
    insta::assert_snapshot!(output(rules::report));
}

#[test]
fn service() {
    insta::assert_snapshot!(output(service::serve));
}

#[test]
fn server() {
    let wanted =
        "1000 requests waited at once, and came to 9000.\nspin: Passed the time limit of 1s.\n";
    assert_eq!(output(server::serve), wanted);
}
