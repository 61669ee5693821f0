//! Globals that are one script's own.

use coho::{Engine, Handle};

use crate::{collect, on_both_heaps};

#[test]
fn each_has_its_own_globals_and_sees_the_hosts() {
    on_both_heaps(|engine| {
        engine.register("twice", |n: f64| 2.0 * n);
        engine.eval::<()>("var secret = 1;")?;
        let script = engine.compile(
            "t.lox",
            "var total = [twice(start)]; fun add() { return total[0] += math.abs(-1); }",
        )?;
        let tenants = [engine.environment()?, engine.environment()?];
        for (tenant, start) in tenants.iter().zip([1, 10]) {
            engine.set_property(tenant, "start", start)?;
            engine.run_in::<()>(tenant, &script)?;
        }
        collect(engine)?;
        assert_eq!(engine.names_in(&tenants[0])?, ["add", "start", "total"]);
        assert_eq!(engine.call_method::<u8>(&tenants[1], "add", ())?, 21);
        let peek = engine.compile("peek.lox", "secret")?;
        assert!(
            engine.run_in::<()>(&tenants[0], &peek).is_err() && engine.get::<()>("total").is_err()
        );

        // A function keeps its globals.
        let add: Handle = engine.property(&tenants[0], "add")?;
        drop(tenants);
        engine.collect_garbage()?;
        collect(engine)?;
        assert_eq!(engine.call_handle::<u8>(&add, ())?, 3);
        assert!(engine.run_in::<()>(&add, &peek).unwrap_err().message().contains("an environment"));
        Ok(())
    });
}

#[test]
fn a_dropped_one_gives_its_memory_back() {
    let mut engine = Engine::new();
    engine.set_memory_limit(Some(1 << 20));
    let script =
        engine.compile("t.lox", "var kept = [0].repeat(1000); fun f() { return kept; }").unwrap();
    for _ in 0..20_000 {
        let tenant = engine.environment().unwrap();
        engine.run_in::<()>(&tenant, &script).unwrap();
    }
    engine.collect_garbage().unwrap();
    assert!(engine.memory_used() < 100_000, "{}", engine.memory_used());
}

#[test]
fn the_host_carries_a_modules_state_across_a_reload() {
    on_both_heaps(|engine| {
        let text = |step| format!("var score = 0; fun award() {{ return score += {step}; }}");
        let first = text(1);
        engine.set_import_resolver(move |_| Ok(first.clone()));
        let module = engine.import("m.lox")?;
        engine.call_method::<()>(&module, "award", ())?;
        let score: coho::Value = engine.property(&module, "score")?;
        engine.set_import_resolver(move |_| Ok(text(10)));
        engine.import("m.lox")?;
        engine.set_property(&module, "score", score)?;
        assert_eq!(engine.call_method::<u8>(&module, "award", ())?, 11);
        let math = engine.get("math")?;
        assert!(engine.set_property(&math, "pi", 3).is_err());
        Ok(())
    });
}
