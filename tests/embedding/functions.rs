//! Calls in both directions.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use coho::{Context, Error, ErrorKind, Handle, Result, Value};

use crate::{collect, failure, on_both_heaps};

fn apply(context: &mut Context, function: Handle, argument: Value) -> Result<Value> {
    context.call_handle(&function, (argument,))
}

#[test]
fn the_host_calls_functions_classes_methods_and_natives() {
    on_both_heaps(|engine| {
        engine.eval::<()>(
            "fun greet(name, times) { return `hello ${name}`.repeat(times); }
            class Tally { init(n) { this.n = n; } add(more) { return this.n += more; } }",
        )?;
        assert_eq!(engine.call::<String>("greet", ("you", 2))?, "hello youhello you");
        let tally: Handle = engine.call("Tally", (5,))?;
        let add: Handle = engine.property(&tally, "add")?;
        assert_eq!(engine.call_handle::<u8>(&add, (2,))?, 7);
        assert_eq!(engine.property::<u8>(&tally, "n")?, 7);
        assert_eq!(engine.call::<String>("str", (&tally,))?, "Tally instance");
        let error = engine.call::<()>("greet", ()).unwrap_err();
        assert_eq!(error.message(), "Expected 2 arguments but got 0.");
        assert!(engine.call_handle::<()>(&tally, ()).is_err());
        assert!(engine.property::<()>(&tally, "nothing").is_err());
        Ok(())
    });
}

#[test]
fn a_call_has_up_to_255_arguments() {
    on_both_heaps(|engine| {
        let parameters: Vec<_> = (0..255).map(|at| format!("p{at}")).collect();
        engine.eval::<()>(&format!("fun last({}) {{ return p254; }}", parameters.join(",")))?;
        let arguments = |count| (0..count).map(|at| Value::String(format!("argument {at}")));
        assert_eq!(engine.call::<String>("last", Vec::from_iter(arguments(255)))?, "argument 254");
        let error = engine.call::<()>("last", Vec::from_iter(arguments(256))).unwrap_err();
        assert_eq!(error.message(), "Can't have more than 255 arguments.");
        Ok(())
    });
}

#[test]
fn a_closure_takes_and_gives_ordinary_types() {
    on_both_heaps(|engine| {
        let calls = Rc::new(Cell::new(0));
        let counted = calls.clone();
        engine.register("tick", move || counted.set(counted.get() + 1));
        engine.register("pad", |words: Vec<String>, width: Option<usize>| {
            let width = width.unwrap_or(8);
            Vec::from_iter(words.iter().map(|word| format!("{word:.<width$}")))
        });
        let padded: Vec<String> = engine.eval(r#"tick(); tick(); pad(["a", "bc"], nil)"#)?;
        assert_eq!((padded, calls.get()), (vec!["a.......".into(), "bc......".into()], 2));
        assert_eq!(failure(engine, "tick(1);").message(), "Expected 0 arguments but got 1.");
        assert_eq!(
            failure(engine, "pad([1], 2);").message(),
            "Argument 1 of 'pad': Expected a string, but got a number (1)."
        );
        Ok(())
    });
}

#[test]
fn a_closures_error_can_be_caught() {
    on_both_heaps(|engine| {
        engine.register("hex", |text: String| u8::from_str_radix(&text, 16).map_err(Error::new));
        let code = r#"var got = [hex("ff")]; try { hex("?"); } catch (e) { got.push(e.message); } str(got)"#;
        assert_eq!(engine.eval::<String>(code)?, r#"[255, "invalid digit found in string"]"#);
        Ok(())
    });
}

#[test]
fn a_closure_calls_back_and_values_outlive_the_collections_in_between() {
    on_both_heaps(|engine| {
        engine.register("each", |context: &mut Context, items: Vec<Value>, function: Handle| {
            let results = items.into_iter().map(|item| apply(context, function.clone(), item));
            results.collect::<Result<Vec<_>>>()
        });
        let code = r#"var rows = [[1], [2], [3]];
            str(each(rows, fun (row) { rows.pop(); "x".repeat(1e6); return {n: row[0]}; }))"#;
        assert_eq!(engine.eval::<String>(code)?, r#"[{"n": 1}, {"n": 2}, {"n": 3}]"#);
        Ok(())
    });
}

#[test]
fn the_stack_may_move_under_a_closure() {
    on_both_heaps(|engine| {
        engine.register("apply", apply);
        let code =
            "fun down(n) { var mine = [n]; return n == 0 ? 0 : apply(down, n - 1) + mine[0]; }
            down(300)";
        assert_eq!(engine.eval::<u32>(code)?, 45_150);
        Ok(())
    });
}

#[test]
fn a_thrown_value_passes_through_a_closure_as_itself() {
    on_both_heaps(|engine| {
        engine.register("guard", |context: &mut Context, body: Handle, cleanup: Handle| {
            let result = context.call_handle::<Value>(&body, ());
            context.call_handle::<()>(&cleanup, ())?;
            result
        });
        for (thrown, shown) in [("[1, 2]", "[1, 2]"), (r#""long".repeat(2)"#, "longlong")] {
            let code = format!(
                r#"var got; try {{ guard(fun () {{ throw {thrown}; }}, fun () {{ "x".repeat(2e6); }}); }}
                catch (e) {{ got = e; }} str(got)"#
            );
            assert_eq!(engine.eval::<String>(&code)?, shown);
        }
        Ok(())
    });
}

#[test]
fn a_closure_may_recover_from_the_scripts_error() {
    on_both_heaps(|engine| {
        engine.set_depth_limit(50);
        engine.register("works", |context: &mut Context, function: Handle| {
            context.call_handle::<()>(&function, ()).is_ok()
        });
        let code = "fun endless() { endless(); }
            [fun () { -nil; }, endless, endless, fun () {}].map(works)";
        assert_eq!(engine.eval::<Vec<bool>>(code)?, [false, false, false, true]);
        Ok(())
    });
}

#[test]
fn a_closure_outlives_its_global_for_as_long_as_it_runs() {
    on_both_heaps(|engine| {
        let state = Rc::new(String::from("still here"));
        let own = state.clone();
        engine.register("once", move |context: &mut Context| -> Result<String> {
            context.set("once", ())?;
            context.call::<()>("litter", ())?;
            Ok(own.to_string())
        });
        let code = r#"fun litter() { "x".repeat(2e6); } once()"#;
        assert_eq!(engine.eval::<String>(code)?, "still here");
        collect(engine)?;
        assert_eq!(Rc::strong_count(&state), 1);
        Ok(())
    });
}

#[test]
fn a_closure_may_keep_a_callback_for_later() {
    on_both_heaps(|engine| {
        let listeners = Rc::new(RefCell::new(Vec::new()));
        let kept = listeners.clone();
        engine.register("listen", move |listener: Handle| kept.borrow_mut().push(listener));
        engine.eval::<()>("{ var seen = []; listen(fun (x) { seen.push(x); return seen; }); }")?;
        for count in 1..4 {
            collect(engine)?;
            let seen: Vec<usize> = engine.call_handle(&listeners.borrow()[0], (count,))?;
            assert_eq!(seen, Vec::from_iter(1..=count));
        }
        Ok(())
    });
}

#[test]
fn a_panic_ends_the_run_and_nothing_more() {
    on_both_heaps(|engine| {
        let output = engine.capture_output();
        engine.register("apply", apply);
        engine.register("crash", |n: u8| assert!(n == 0, "given {n}"));
        for call in ["crash(1)", "[1].map(crash)", "apply(fun (n) { apply(crash, n); }, 1)"] {
            let code = format!(
                "print 1; try {{ {call}; }} catch (e) {{ print 2; }} finally {{ print 3; }}"
            );
            let error = failure(engine, &code);
            assert_eq!((error.kind(), &*output.take()), (ErrorKind::Panic, "1\n"));
            assert_eq!(error.message(), "A host function panicked: given 1");
        }
        engine.eval("crash(0);")
    });
}
