//! A program with every pair of ops that is fused. It must print what the plain run prints, and the
//! checked build counts that each fused handler has run.

use coho::internals::{Dialect, choose_passes, engine, run_program, turn_optimiser_off};
use coho::source::Source;

use crate::print::Files;
use crate::subject;

/// A statement for each op that starts a pair. `LAST` is the variable that was written just before.
const FIRST: &str = "OUT = a;|OUT = 4;|OUT = captured;|OUT = global;|OUT = this.n;|OUT = point.n;|\
    OUT = record.n;|OUT = few.length;|OUT = many[a];|OUT = many[LAST];|OUT = many[5];|OUT = a + b;|\
    OUT = a + LAST;|OUT = a + 1;|OUT = LAST + 1;|OUT = a - LAST;|OUT = a - 1;|OUT = a * b;|OUT = a * LAST;";

/// The ops that only end one. `LOOP` stands for the first statement, at the end of a loop's body.
const SECOND: &str = "stored = LAST;|OUT = LAST + a;|OUT = LAST * a;|OUT = LAST * 3;|OUT = LAST % 3;|\
    if (LAST) OUT = 9;|if (LAST == 4) OUT = 9;|if (LAST != 4) OUT = 9;|if (LAST >= a) OUT = 9;|\
    if (LAST >= 4) OUT = 9;|if (LAST > 4) OUT = 9;|if (LAST < 4) OUT = 9;|if (a < LAST) OUT = 9;|\
    for (var i in few) { LOOP }|for (var i in range(3)) { LOOP }|callback();|tick();|\
    point.tick();|shape.tick();|return LAST;|OUT = text.length;|this.out = LAST;|point.out = LAST;|\
    record.out = LAST;|OUT = table[a];|slots[b] = LAST;";

const START: &str = r#"
var global = 6, stored, ticks = 0;
fun tick() { ticks += 1; }
class Point { init() { this.n = 2; this.out = 0; } tick() { ticks += 10; } }
fun newShape() { class Shape { tick() { ticks += 100; } } return Shape(); }
fun check(Test) {
  var test = Test(), point = Point(), record = {n: 5, out: 0}, slots = [0, 0, 0];
  var many = range(40).map(n => n * 7 % 11), table = {3: "three", 4: "four", 5: "five"};
  for (var turn in range(8)) {
    var result = test.run(3 + turn % 3, turn % 3, point, record, [7, 8], many, slots, table, "salmonid", tick, newShape());
    print [result, stored, ticks, test.out, point.out, record.out, slots];
  }
}
"#;

fn program() -> String {
    let mut text = START.to_owned();
    for first in FIRST.split('|') {
        // A negation starts no pair, so the handler of the statement after it is entered.
        let first = format!("y = -minus; {}", first.replace("LAST", "y").replace("OUT", "x"));
        for second in FIRST.split('|').chain(SECOND.split('|')) {
            let second = second.replace("LAST", "x").replace("OUT", "z");
            let pair = match second.contains("LOOP") {
                true => second.replace("LOOP", &first),
                false => format!("{first} {second}"),
            };
            text += &format!(
                "{{ var captured = global + 1;
                class Test {{
                  init() {{ this.n = 1; this.out = 0; }}
                  run(a, b, point, record, few, many, slots, table, text, callback, shape) {{
                    var x, y, z, minus = -b;
                    {pair}
                    return [x, y, z];
                  }}
                }}
                check(Test); }}\n"
            );
        }
    }
    text
}

fn output(set_up: fn(&mut coho::Engine)) -> String {
    let mut engine = engine(false, false);
    set_up(&mut engine);
    let output = engine.capture_output();
    run_program(&mut engine, &Source::new("pairs.lox", program()), &Dialect::of_file(false))
        .unwrap();
    output.take()
}

fn assert_is_as_plain(fused: &str) {
    let plain = output(turn_optimiser_off);
    assert_eq!(fused.lines().zip(plain.lines()).enumerate().find(|(_, (a, b))| a != b), None);
    assert_eq!(fused.len(), plain.len());
}

#[test]
fn every_fused_handler_runs_and_agrees_with_the_plain_run() {
    // The other passes would leave out some of the statements.
    assert_is_as_plain(&output(|engine| choose_passes(engine, |pass| pass == "call_globals")));
    #[cfg(feature = "checked")]
    {
        let all = coho::internals::fused_handlers();
        let missed: Vec<_> = all.iter().filter(|(_, has_run)| !has_run).map(|it| &it.0).collect();
        assert!(missed.is_empty(), "{} of {} have not run: {missed:#?}", missed.len(), all.len());
        let (first, second) = (FIRST.split('|').count(), SECOND.split('|').count());
        assert_eq!(all.len(), first * (first + second));
    }
}

#[test]
fn the_command_agrees_on_the_same_pairs() {
    let outcome =
        subject::command(&Files { statements: vec![program()], modules: Vec::new() }, &[]);
    assert!(outcome.error.is_none(), "{:?}", outcome.error);
    assert_is_as_plain(&outcome.output);
}
