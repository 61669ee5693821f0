//! Closures of every sort, containers through their handles, and read-outs.

use coho::{Context, Engine, ErrorKind, Handle, Rest, Value};

use crate::{failure, on_both_heaps};

#[test]
fn closures_keep_state_and_take_strs_tuples_and_any_number() {
    on_both_heaps(|engine| {
        let mut count = 0;
        engine.register("count", move || {
            count += 1;
            count
        });
        engine.register("swap", |(a, b): (f64, String)| (b, a));
        engine.register("join", |separator: &str, Rest(parts): Rest<String>| parts.join(separator));
        engine.register("run", |context: &mut Context, code: &str| {
            context.eval::<Value>(code).map(|it| (it, code.len()))
        });
        let code = r#"str([count(), count(), swap([1, "a"]), join("-"), join("-", ..."abcdef"), run("count" + "() + 1")])"#;
        assert_eq!(engine.eval::<String>(code)?, r#"[1, 2, ["a", 1], "", "a-b-c-d-e-f", [4, 11]]"#);
        for (code, message) in [
            ("join();", "Expected at least 1 argument but got 0."),
            (
                r#"join("", "a", 2);"#,
                "Argument 3 of 'join': Expected a string, but got a number (2).",
            ),
            ("swap([1]);", "Argument 1 of 'swap': Expected a list of length 2, but got a list."),
        ] {
            assert_eq!(failure(engine, code).message(), message);
        }
        Ok(())
    });
}

#[test]
fn lists_and_maps_are_read_and_changed_in_place() {
    on_both_heaps(|engine| {
        let map: Handle = engine.eval("var state = {items: [1, 2], old: 0}; state")?;
        let items: Handle = engine.item(&map, "items")?;
        engine.set_item(&items, -1, "a long string")?;
        engine.call_method::<()>(&items, "push", (3,))?;
        engine.set_item(&map, "a new key", [true])?;
        engine.call_method::<()>(&map, "remove", ("old",))?;
        assert_eq!(engine.property::<usize>(&items, "length")?, 3);
        assert_eq!(
            engine.eval::<String>("str(state)")?,
            r#"{"items": [1, "a long string", 3], "a new key": [true]}"#
        );
        assert!(engine.item::<()>(&items, 3).unwrap_err().message().contains("out of range"));
        Ok(())
    });
}

#[test]
fn the_same_run_takes_the_same_work_on_a_reused_engine() {
    let library = r#"class Box { init(x) { this.x = x; } get() { return this.x; } operator +(n) { return Box(this.x + n); } }
        fun job() {
          var seen = {}, text = "", box = Box(0);
          for (var i in range(300)) {
            var key = `a key that is some forty characters long ${i % 7}`;
            seen[key] = seen.get(key, 0) + (box += 1).get();
            if (key < text) text = key; else text += key;
            seen.aMemberWithARatherLongName = "x".repeat(3001).length;
          }
        }"#;
    let mut counts = Vec::new();
    for is_stressed in [false, true] {
        let mut engine = coho::internals::engine(false, is_stressed);
        engine.eval::<()>(library).unwrap();
        for _ in 0..3 {
            engine.call::<()>("job", ()).unwrap();
            counts.push(engine.work_used());
        }
    }
    assert!(counts[0] > 300 && counts.iter().all(|&count| count == counts[0]), "{counts:?}");
}

#[test]
fn captured_output_can_be_bounded() {
    let mut engine = Engine::new();
    let output = engine.capture_output();
    output.set_limit(Some(5));
    let error = failure(&mut engine, "while (true) print 12;");
    assert_eq!(error.kind(), ErrorKind::Output(std::io::ErrorKind::QuotaExceeded));
    assert_eq!(output.take(), "12\n12");
    engine.eval::<()>("print 3;").unwrap();
    assert_eq!(output.take(), "3\n");
}
