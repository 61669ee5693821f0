//! Runs that are given some steps at a time, and generators that Rust drives.

use coho::{Context, Engine, ErrorKind, FromValue, Handle, Result, Run};

use crate::{collect, on_both_heaps};

fn start(engine: &mut Engine, code: &str) -> Result<Run> {
    let script = engine.compile("run.lox", code)?;
    engine.start(&script)
}

/// The value, and how many turns it took. Other code runs and collects between the first few.
fn drive<T: FromValue>(engine: &mut Engine, mut run: Run, steps: u64) -> Result<(T, u32)> {
    for turn in 1.. {
        if let Some(value) = engine.resume(&mut run, steps)? {
            return Ok((value, turn));
        }
        if turn < 4 {
            collect(engine)?;
        }
    }
    unreachable!()
}

#[test]
fn a_run_pauses_in_loops_callbacks_and_generators() {
    on_both_heaps(|engine| {
        engine
            .eval::<()>("fun slow(x) { for (var _ in range(100)) {} return `the value ${x}`; }")?;
        for code in [
            "[slow(1), slow(2), slow(3)]",
            "[1, 2, 3].map(slow)",
            "var all = [3, 1, 2].map(x => `the value ${x}`); all.sort((a, b) => slow(a) < slow(b)); all",
            "fun* each() { for (var x in range(1, 4)) yield slow(x); } each().take(3)",
        ] {
            let run = start(engine, code)?;
            let (values, turns) = drive::<Vec<String>>(engine, run, 20)?;
            assert_eq!(values, ["the value 1", "the value 2", "the value 3"]);
            assert!((15..50).contains(&turns), "{code} took {turns} turns");
        }
        Ok(())
    });
}

#[test]
fn runs_take_turns_and_see_what_the_host_does_in_between() {
    on_both_heaps(|engine| {
        let wait = engine.eval("var go = false; name => { while (!go) {} return name + `!`; }")?;
        let mut runs =
            [engine.start_call(&wait, ("the first",))?, engine.start_call(&wait, ("the second",))?];
        collect(engine)?;
        for run in &mut runs {
            assert_eq!(engine.resume::<String>(run, 100)?, None);
        }
        // A wider function than any that the paused runs have room for.
        let names: Vec<_> = (0..2000).map(|n| format!("v{n}")).collect();
        engine.eval::<()>(&format!("fun wide() {{ var {}; }} go = true;", names.join(", ")))?;
        assert_eq!(engine.resume::<String>(&mut runs[1], 100)?.unwrap(), "the second!");
        assert_eq!(engine.resume::<String>(&mut runs[0], 100)?.unwrap(), "the first!");
        assert!(engine.resume::<()>(&mut runs[0], 1).is_err(), "it has ended");
        Ok(())
    });
}

#[test]
fn a_dropped_run_ends_and_lets_go_of_what_it_held() {
    on_both_heaps(|engine| {
        let code = r#"fun* f() { var big = "x".repeat(3e6); while (big) {} } var g = f(); [1].map(_ => g.next());"#;
        let mut run = start(engine, code)?;
        assert_eq!(engine.resume::<()>(&mut run, 400_000)?, None);
        assert!(Engine::new().resume::<()>(&mut run, 1).is_err());
        engine.collect_garbage()?;
        assert!(engine.memory_used() > 3_000_000);
        drop((run, start(engine, "1")?));
        engine.collect_garbage()?;
        assert!(engine.memory_used() < 1_000_000);
        assert!(engine.eval::<bool>("g.done")?);

        // This one is still paused when its engine is dropped.
        let mut last = start(engine, "[1].map(_ => { while (true) {} });")?;
        assert_eq!(engine.resume::<()>(&mut last, 10)?, None);
        std::mem::forget(last);
        Ok(())
    });
}

#[test]
fn errors_and_limits_reach_across_pauses() {
    on_both_heaps(|engine| {
        let run = start(engine, "fun f() { for (var _ in range(100)) {} nil.x; } f();")?;
        assert!(drive::<()>(engine, run, 10).unwrap_err().to_string().contains("f() at run.lox:1"));
        engine.set_work_limit(Some(1000));
        let mut run = start(engine, "while (true) {}")?;
        for turn in 1..10 {
            assert_eq!(engine.resume::<()>(&mut run, 100)?, None);
            assert_eq!(engine.work_used() / 100, turn);
        }
        assert_eq!(engine.resume::<()>(&mut run, 1000).unwrap_err().kind(), ErrorKind::Limit);
        Ok(())
    });
}

#[test]
fn a_run_goes_on_past_its_budget_inside_a_host_function_or_very_deep_in_natives() {
    let mut engine = Engine::new();
    engine.register("apply", |context: &mut Context, code: &str| context.eval::<f64>(code));
    let nested = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    for code in [
        format!(r#"apply("for (var _ in range(10000)) {{}} {nested}")"#),
        "fun down(n) { return n == 0 ? 1 : [n - 1].map(down)[0]; } down(20000)".to_owned(),
    ] {
        let run = start(&mut engine, &code).unwrap();
        assert_eq!(drive::<f64>(&mut engine, run, 100).unwrap().0, 1.0);
    }
}

#[test]
fn rust_drives_a_generator() {
    on_both_heaps(|engine| {
        engine.eval::<()>(r#"fun* talk() { yield yield "a"; yield "c"; throw "bad"; }"#)?;
        let talk: Handle = engine.call("talk", ())?;
        assert_eq!(engine.next::<String>(&talk, ())?.unwrap(), "a");
        assert_eq!(engine.next::<String>(&talk, "a long reply")?.unwrap(), "a long reply");
        let rest: Vec<_> = engine.iterate::<String>(&talk).map(Result::ok).collect();
        assert_eq!(rest, [Some("c".to_owned()), None]);
        assert_eq!(engine.iterate::<String>(&talk).count(), 0);
        let list = engine.eval("[1]")?;
        assert_eq!(
            engine.next::<()>(&list, ()).unwrap_err().message(),
            "Expected a generator, but got a list."
        );
        Ok(())
    });
}
