//! Single expressions against records.

use std::collections::HashMap;

use coho::{Engine, ErrorKind, Handle};

use crate::{collect, failure, on_both_heaps};

#[test]
fn a_name_is_the_records_or_else_the_engines() {
    on_both_heaps(|engine| {
        engine.eval::<()>(
            "var limit = 10, amount = 0; class Order { get amount() { return 50; } }",
        )?;
        let rule = engine
            .compile_rule("big", "[amount].any(it => math.abs(it) > limit) and amount != nil")?;
        assert_eq!(rule.reads(), ["amount", "math", "limit"]);
        assert!(engine.evaluate::<bool>(&rule, HashMap::from([("amount", 11)]))?);
        collect(engine)?;
        assert!(!engine.evaluate::<bool>(&rule, HashMap::from([("amount", 11), ("limit", 20)]))?);
        let order: Handle = engine.call("Order", ())?;
        assert!(engine.evaluate::<bool>(&rule, order)?);
        assert_eq!(engine.eval::<Vec<f64>>("[limit, amount]")?, [10.0, 0.0]);
        assert!(engine.evaluate::<bool>(&rule, 1).unwrap_err().message().contains("must be a map"));
        Ok(())
    });
}

#[test]
fn nothing_of_a_record_is_left() {
    let rule = Engine::new().compile_rule("long", "text.length > 3").unwrap();
    on_both_heaps(|engine| {
        assert!(engine.evaluate::<bool>(&rule, HashMap::from([("text", "x".repeat(3 << 20))]))?);
        engine.collect_garbage()?;
        assert!(engine.memory_used() < 1 << 20);
        let missing = engine.evaluate::<bool>(&rule, HashMap::from([("other", 1)])).unwrap_err();
        assert_eq!(missing.message(), "Undefined variable 'text'.");
        assert_eq!(failure(engine, "text;").message(), missing.message());
        Ok(())
    });
}

#[test]
fn rules_that_are_dropped_do_not_pile_up() {
    let mut engine = Engine::new();
    engine.set_memory_limit(Some(1 << 20));
    for number in 0..3000 {
        let rule = engine.compile_rule("next", &format!("n + {number}")).unwrap();
        assert_eq!(engine.evaluate::<u32>(&rule, HashMap::from([("n", 1)])).unwrap(), number + 1);
    }
}

#[test]
fn statements_and_assignments_are_refused_at_any_depth() {
    for text in [
        "",
        "1;",
        "print 1; 2",
        "var a = 1; a",
        "a = 1",
        "a.b += 1",
        "[a, b] = c",
        "xs.map(x => total = x)",
        "(fun () { while (true) {} })()",
        "match (1) { _ => { print 1; } }",
        r#"import "a.lox" as a; 1"#,
    ] {
        let error = Engine::new().compile_rule("rule", text).expect_err(text);
        assert_eq!(
            (error.kind(), error.diagnostics()[0].code()),
            (ErrorKind::Compile, Some("E0220")),
            "{text}"
        );
    }
}
