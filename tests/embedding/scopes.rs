//! Lending several values at once.

use std::panic::{AssertUnwindSafe, catch_unwind};

use coho::{Engine, Handle};

use crate::{failure, on_both_heaps};

struct Score(u32);
coho::host_type!(Score);

fn with_scores(engine: &mut Engine) {
    engine
        .register_type::<Score>()
        .getter("points", |score: &Score| score.0)
        .method("add", |score: &mut Score, points: u32| score.0 += points);
}

#[test]
fn loans_serve_calls_generators_and_paused_runs() {
    on_both_heaps(|engine| {
        with_scores(engine);
        let turns: Handle =
            engine.eval("fun* turns() { while (true) yield total.add(bonus.points); } turns()")?;
        let script = engine.compile("run.lox", "total.add(100);")?;
        let mut run = engine.start(&script)?;
        let (mut total, bonus) = (Score(0), Score(5));
        engine.scope(|scope| {
            let lent = [scope.lend_mut(&mut total)?, scope.lend(&bonus)?];
            scope.set("total", &lent[0])?;
            scope.set("bonus", &lent[1])?;
            scope.next::<()>(&turns, ())?;
            scope.resume::<()>(&mut run, 1000)?;
            assert!(
                scope
                    .eval::<()>("bonus.add(1);")
                    .unwrap_err()
                    .message()
                    .contains("only to be read")
            );
            scope.call_method::<()>(&lent[0], "add", (bonus.0,))
        })?;
        assert_eq!(total.0, 110);
        for code in ["total.points;", "bonus.points;", "bonus.add(1);"] {
            assert!(failure(engine, code).message().contains("only lent"));
        }
        Ok(())
    });
}

#[test]
fn a_panic_ends_the_loans() {
    on_both_heaps(|engine| {
        with_scores(engine);
        let lend_and_panic = || {
            let score = Box::new(Score(1));
            engine.scope(|scope| {
                let lent = scope.lend(&*score).unwrap();
                scope.set("kept", lent).unwrap();
                std::panic::resume_unwind(Box::new(()))
            })
        };
        assert!(catch_unwind::<_, ()>(AssertUnwindSafe(lend_and_panic)).is_err());
        assert!(failure(engine, "kept.points;").message().contains("only lent"));
        Ok(())
    });
}
