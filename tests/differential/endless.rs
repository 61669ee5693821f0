//! Every loop must burn fuel, whichever instruction the optimiser leaves to jump back. The evaluator
//! cannot judge a program that never ends, so these are made here, and a work limit must stop each.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use coho::Engine;

const DECLARATIONS: &str = "fun f() { return true; }
    class A { m() { return true; } get size() { return 1; } operator <(other) { return true; } }";
/// Parameters, so that no test is folded.
const PARAMETERS: &str = "yes, no, n, s, xs, a";
const ARGUMENTS: &str = r#"true, nil, 1, "a rather long text", [1], A()"#;

/// `TEST` stands for each of the conditions, and `BODY` for each of the bodies.
const LOOPS: [&str; 5] = [
    "while (TEST) { BODY }",
    "for (;;) { BODY if (TEST) continue; break; }",
    "for (;;) { BODY if (!(TEST)) return; }",
    "while (TEST) try { BODY } finally {}",
    "for (var i in range(0, math.inf)) { BODY if (!(TEST)) break; }",
];
const CONDITIONS: &str = r#"true|yes|!no|no or yes|no ?? yes|n > 0|n != 0|n == n|no == nil|s > "a"|
    s == "a rather " + "long text"|a < 1|a.size|a is A|n in xs|f()|a.m()|xs?.length|
    match (xs) { [_] => true, _ => false }"#;
const BODIES: [&str; 4] = [
    "",
    "f();",
    "match (xs) { [_, _] => { return; } _ => {} }",
    "match (n) { 1, 2, 3, 4, 5, 6, 7, 8 => { continue; } _ => {} }",
];

fn programs() -> impl Iterator<Item = String> {
    let with_tests = LOOPS
        .iter()
        .flat_map(|form| CONDITIONS.split('|').map(|it| form.replace("TEST", it.trim())));
    with_tests
        .flat_map(|form| BODIES.map(|it| form.replace("BODY", it)))
        .map(|it| format!("{DECLARATIONS}\nfun spin({PARAMETERS}) {{ {it} }}\nspin({ARGUMENTS});"))
}

#[test]
fn a_work_limit_stops_every_kind_of_loop() {
    let (sender, messages) = channel();
    // A loop that burns no fuel keeps this thread until the process ends.
    thread::spawn(move || {
        programs().try_for_each(|program| {
            let mut engine = Engine::new();
            engine.set_work_limit(Some(500));
            sender.send(engine.eval::<()>(&program).err().map(|it| it.message().to_owned()))
        })
    });
    for program in programs() {
        match messages.recv_timeout(Duration::from_secs(20)) {
            Err(RecvTimeoutError::Timeout) => panic!("nothing stops this:\n{program}"),
            message => {
                let expected = "Passed the work limit of 500 steps.".to_owned();
                assert_eq!(message, Ok(Some(expected)), "{program}");
            }
        }
    }
}
