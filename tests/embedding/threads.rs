//! Engines on several threads, and interrupts.

use std::sync::mpsc;
use std::thread;

use coho::{Context, Engine, ErrorKind, Handle};

use crate::{failure, on_both_heaps};

#[test]
fn threads_share_a_script_and_nothing_else() {
    let code = "class Sum { init() { this.total = 0; } add(n) { this.total += n; } }
        var sum = Sum(); for (var i in range(0, 300)) sum.add([own][0]); sum.total";
    let script = Engine::new().compile("sum.lox", code).unwrap();
    thread::scope(|scope| {
        for own in 0..4 {
            let script = &script;
            scope.spawn(move || {
                on_both_heaps(|engine| {
                    engine.set("own", own)?;
                    assert_eq!(engine.run::<u32>(script)?, 300 * own);
                    Ok(())
                });
            });
        }
    });
}

#[test]
fn a_handle_and_an_error_may_visit_another_thread() {
    on_both_heaps(|engine| {
        let (list, error) = (engine.eval::<Handle>("[7]")?, failure(engine, "throw [8];"));
        let visit = thread::spawn(move || {
            assert!(Engine::new().set("list", &list).is_err());
            assert!(error.to_string().contains("Uncaught exception: [8]"));
            list
        });
        assert_eq!(engine.convert::<Vec<u8>>(visit.join().unwrap())?, [7]);
        Ok(())
    });
}

#[test]
fn another_thread_interrupts() {
    on_both_heaps(|engine| {
        for endless in [
            "while (true) {}",
            "while (true) try { -nil; } catch (e) {}",
            "[1].map(fun (n) { while (true) {} });",
            "var l = []; for (var i in range(0, 60)) l = [l, l]; str(l);",
        ] {
            let ((started, wait), interrupter) = (mpsc::channel(), engine.interrupter());
            engine.register("started", move || started.send(()).unwrap());
            let stopper = thread::spawn(move || wait.recv().map(|()| interrupter.interrupt()));
            let error = failure(engine, &format!("try {{ started(); {endless} }} catch (e) {{}}"));
            assert_eq!(error.kind(), ErrorKind::Interrupted, "{endless}");
            stopper.join().unwrap().unwrap();
        }
        Ok(())
    });
}

#[test]
fn an_interrupt_ends_one_run_unless_it_is_taken_back() {
    on_both_heaps(|engine| {
        let interrupter = engine.interrupter();
        interrupter.interrupt();
        assert_eq!(failure(engine, "1;").kind(), ErrorKind::Interrupted);
        engine.eval::<()>("1;")?;
        interrupter.interrupt();
        interrupter.cancel();
        engine.eval("1;")
    });
}

#[test]
fn an_interrupt_goes_before_a_closures_own_error() {
    on_both_heaps(|engine| {
        let interrupter = engine.interrupter();
        engine.register("stop", move |_: &mut Context| {
            interrupter.interrupt();
            Err::<(), _>("Stopping.")
        });
        let error = failure(engine, "var went_on; try { stop(); } catch (e) { went_on = true; }");
        assert_eq!(error.kind(), ErrorKind::Interrupted);
        assert_eq!(engine.get::<Option<bool>>("went_on")?, None);
        Ok(())
    });
}

/// Whether a type is `Send`, and whether it is `Sync`. An inherent constant goes before a trait's,
/// where its bound holds.
macro_rules! send_and_sync {
    ($type:ty) => {{
        #![allow(dead_code)]
        struct Of<T>(T);
        trait Neither {
            const SEND: bool = false;
            const SYNC: bool = false;
        }
        impl<T> Neither for Of<T> {}
        impl<T: Send> Of<T> {
            const SEND: bool = true;
        }
        impl<T: Sync> Of<T> {
            const SYNC: bool = true;
        }
        (<Of<$type>>::SEND, <Of<$type>>::SYNC)
    }};
}

macro_rules! assert_each {
    ($expected:expr => $($type:ty),*) => {
        $(assert_eq!(send_and_sync!($type), $expected, stringify!($type));)*
    };
}

#[test]
fn only_what_cannot_reach_into_an_engine_is_shared_between_threads() {
    use coho::*;
    assert_each!((false, false) =>
        Engine, Context, Given, <&str as Parameter>::Held<'_>, Local,
        TypeBuilder<(), Local>, TypeBuilder<(), Sendable>, ModuleBuilder<Local>, ModuleBuilder<Sendable>
    );
    assert_each!((true, false) => Engine<Sendable>);
    assert_each!((true, true) =>
        Script, Rule, Run, Handle, Value, Error, ErrorKind, Interrupter, Captured, Operator, Permission,
        Rest<f64>, Sendable, source::Source, diagnostic::Diagnostic
    );
}
