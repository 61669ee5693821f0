use coho::{Engine, Handle, Serde};

use crate::{Counter, Task, payment};

coho::host_type!(Counter);

pub const TASKS: [Task; 5] = [
    |count| {
        let mut engine = Engine::new();
        (0..count).map(|_| engine.eval::<f64>("1+1").unwrap() - 1.0).sum()
    },
    |count| {
        let mut engine = Engine::new();
        let add: Handle = engine.eval("(a, b) => a + b").unwrap();
        (0..count).fold(0.0, |sum, _| engine.call_handle(&add, (sum, 1.0)).unwrap())
    },
    |count| {
        let mut engine = Engine::new();
        engine.register("add", |a: f64, b: f64| a + b);
        let code = format!("var sum = 0; for (var i in range({count})) sum = add(sum, 1); sum");
        engine.eval(&code).unwrap()
    },
    |count| {
        let mut engine = Engine::new();
        engine.register_type::<Counter>().method("add", |counter: &mut Counter, by: f64| {
            counter.0 += by;
            counter.0
        });
        engine.set("counter", Counter::default()).unwrap();
        let code = format!("for (var i in range({count})) counter.add(1); counter.add(0)");
        engine.eval(&code).unwrap()
    },
    |count| {
        let mut engine = Engine::new();
        let text = r#"amount > 100 and country == "CA" and attempts < 3"#;
        let rule = engine.compile_rule("rule", text).unwrap();
        (0..count).filter(|&n| engine.evaluate(&rule, Serde(payment(n))).unwrap()).count() as f64
    },
];
