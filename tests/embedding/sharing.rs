//! Several runs on one engine: their turns, their imports and their time.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use coho::{Engine, ErrorKind, Run, SharedEngine};

use crate::{failure, on_both_heaps};

fn started(engine: &mut Engine, code: &str) -> Run {
    let script = engine.compile("run.lox", code).unwrap();
    engine.start(&script).unwrap()
}

/// The text of the one module that the engine can import.
fn with_module(engine: &mut Engine, text: &str) -> Rc<RefCell<String>> {
    let text = Rc::new(RefCell::new(text.to_owned()));
    let saved = text.clone();
    engine.set_import_resolver(move |_| Ok(saved.borrow().clone()));
    text
}

fn slow_text(version: u8) -> String {
    format!("print {version}; for (var _ in range(5000)) {{}} var version = {version};")
}

#[test]
fn the_librarys_loops_pause() {
    for code in [
        "range(math.inf).sum()",
        "range(math.inf).max()",
        "range(math.inf).any(n => false)",
        "Set(range(math.inf))",
        "[...range(math.inf)]",
        "range(math.inf).zip(range(math.inf))",
        "range(math.inf).join(\"\")",
        "long.sum()",
        "fun deep(n) { return n == 0 ? range(math.inf).sum() : [n - 1].map(deep).sorted(deep); } deep(20000)",
        "fun deep(n) { return n == 0 ? range(math.inf).sum() : [n - 1].sorted(deep); } deep(20000)",
    ] {
        let mut engine = Engine::new();
        engine.eval::<()>("var long = [0.5].repeat(1e6);").unwrap();
        engine.set_work_limit(Some(2_000_000));
        let mut run = started(&mut engine, code);
        for turn in 1..=30 {
            assert_eq!(engine.resume::<()>(&mut run, 10_000).expect(code), None, "{code}");
            assert!(engine.work_used() < turn * 30_000 && !run.is_waiting(), "{code}");
        }
    }
}

#[test]
fn a_live_generator_sees_a_reloaded_variable() {
    on_both_heaps(|engine| {
        let version =
            |speed| format!("var speed = {speed}; fun* walk() {{ while (true) yield speed * 1; }}");
        let text = with_module(engine, &version(1));
        let walker = engine.eval(r#"import "m.lox" as m; m.walk()"#)?;
        assert_eq!(engine.next::<u8>(&walker, ())?, Some(1));
        text.replace(version(2));
        engine.import("m.lox")?;
        assert_eq!(engine.next::<u8>(&walker, ())?, Some(2));
        Ok(())
    });
}

#[test]
fn a_paused_reload_gives_way_to_a_newer_text() {
    for is_dropped in [true, false] {
        on_both_heaps(|engine| {
            engine.capture_output();
            let text = with_module(engine, &slow_text(1));
            let module = engine.import("m.lox")?;
            text.replace(slow_text(2));
            let mut run = started(engine, r#"import "m.lox" as m; m.version"#);
            assert_eq!(engine.resume::<u8>(&mut run, 100)?, None);
            text.replace(slow_text(3));
            engine.import("m.lox")?;
            if !is_dropped {
                assert_eq!(engine.resume::<u8>(&mut run, u64::MAX)?, Some(3));
            }
            drop(run);
            assert_eq!(engine.property::<u8>(&module, "version")?, 3);
            Ok(())
        });
    }
}

#[test]
fn a_run_waits_for_the_import_that_another_has_begun() {
    for (is_first_dropped, printed) in [(false, "1\n"), (true, "1\n1\n")] {
        on_both_heaps(|engine| {
            let output = engine.capture_output();
            with_module(engine, &slow_text(1));
            let [mut first, mut second] =
                [(); 2].map(|()| started(engine, r#"import "m.lox" as m; m.version"#));
            assert_eq!(engine.resume::<u8>(&mut first, 100)?, None);
            assert!(engine.resume::<u8>(&mut second, u64::MAX)?.is_none() && second.is_waiting());
            if !is_first_dropped {
                assert_eq!(engine.resume::<u8>(&mut first, u64::MAX)?, Some(1));
            }
            drop(first);
            assert_eq!(
                (engine.resume::<u8>(&mut second, u64::MAX)?, output.take()),
                (Some(1), printed.into())
            );
            Ok(())
        });
    }
}

#[test]
fn a_time_limit_stops_a_run_and_leaves_out_its_pauses() {
    let mut engine = Engine::new();
    engine.set_time_limit(Some(Duration::from_millis(5)));
    for code in
        ["try { while (true) {} } catch (e) {}", "range(math.inf).sum();", "time.sleep(1000);"]
    {
        let error = failure(&mut engine, code);
        assert_eq!(
            (error.kind(), error.message()),
            (ErrorKind::Limit, "Passed the time limit of 5ms.")
        );
    }
    let mut run = started(&mut engine, "while (true) {}");
    assert!(
        std::iter::repeat_with(|| engine.resume::<()>(&mut run, 100)).any(|turn| turn.is_err())
    );

    engine.set_time_limit(Some(Duration::from_millis(500)));
    let mut run = started(&mut engine, "range(1000).sum()");
    assert_eq!(engine.resume::<u32>(&mut run, 10).unwrap(), None);
    std::thread::sleep(Duration::from_millis(600));
    assert_eq!(engine.resume::<u32>(&mut run, u64::MAX).unwrap(), Some(499_500));
}

#[test]
fn a_host_function_that_asks_for_its_own_engine_gets_an_error() {
    let shared = SharedEngine::new(Engine::new());
    let inner = Rc::new(RefCell::new(Some(shared.clone())));
    let error = shared.with(|engine| {
        engine.register("again", move || inner.take().unwrap().with(|_| Ok(())));
        engine.eval::<()>("again();")
    });
    assert!(error.unwrap_err().message().contains("in use"));
}
