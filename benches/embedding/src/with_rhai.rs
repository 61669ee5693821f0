use rhai::{CallFnOptions, Engine, Scope};

use crate::{Counter, Task, payment};

pub const TASKS: [Task; 5] = [
    |count| {
        let engine = Engine::new();
        (0..count).map(|_| engine.eval::<i64>("1+1").unwrap() as f64 - 1.0).sum()
    },
    |count| {
        let (engine, mut scope) = (Engine::new(), Scope::new());
        let script = engine.compile("fn add(a, b) { a + b }").unwrap();
        (0..count).fold(0.0, |sum, _| {
            let options = CallFnOptions::new().eval_ast(false);
            engine.call_fn_with_options(options, &mut scope, &script, "add", (sum, 1.0)).unwrap()
        })
    },
    |count| {
        let mut engine = Engine::new();
        engine.register_fn("add", |a: f64, b: f64| a + b);
        let code = format!("let sum = 0.0; for i in 0..{count} {{ sum = add(sum, 1.0); }} sum");
        engine.eval(&code).unwrap()
    },
    |count| {
        let (mut engine, mut scope) = (Engine::new(), Scope::new());
        engine.register_fn("add", |counter: &mut Counter, by: f64| {
            counter.0 += by;
            counter.0
        });
        scope.push("counter", Counter::default());
        let code = format!("for i in 0..{count} {{ counter.add(1.0); }} counter.add(0.0)");
        engine.eval_with_scope(&mut scope, &code).unwrap()
    },
    |count| {
        let (engine, mut scope) = (Engine::new(), Scope::new());
        let text = r#"it.amount > 100.0 && it.country == "CA" && it.attempts < 3"#;
        let rule = engine.compile_expression(text).unwrap();
        let passes = |&number: &u32| {
            scope.set_value("it", rhai::serde::to_dynamic(payment(number)).unwrap());
            engine.eval_ast_with_scope(&mut scope, &rule).unwrap()
        };
        (0..count).filter(passes).count() as f64
    },
];
