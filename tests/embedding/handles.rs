//! Script values in the host's hands.

use coho::{Context, Engine, Handle, Value};

use crate::{collect, failure, on_both_heaps};

#[test]
fn a_handle_keeps_its_object_and_all_that_it_reaches() {
    on_both_heaps(|engine| {
        let list: Handle = engine.eval(r#"[["some".repeat(3)], ["more".upper()]]"#)?;
        let copy = list.clone();
        drop(list);
        collect(engine)?;
        assert_eq!(engine.convert::<Vec<Vec<String>>>(&copy)?, [["somesomesome"], ["MORE"]]);
        Ok(())
    });
}

#[test]
fn a_handle_is_the_object_and_not_a_copy() {
    on_both_heaps(|engine| {
        let list: Handle = engine.eval("var a = []; a")?;
        engine.set("b", &list)?;
        assert!(engine.eval::<bool>("b.push(1); a == b")?);
        assert_eq!(engine.property::<u8>(&list, "length")?, 1);
        assert_eq!(engine.get::<Handle>("a")?, list);
        assert_ne!(engine.eval::<Handle>("[1]")?, list);
        Ok(())
    });
}

#[test]
fn dropping_the_last_handle_frees_the_object() {
    on_both_heaps(|engine| {
        engine.set_memory_limit(Some(1 << 20));
        let big = r#"["x".repeat(300000)]"#;
        for _ in 0..20 {
            engine.eval::<Handle>(big)?;
        }
        let kept: Result<Vec<Handle>, _> = (0..20).map(|_| engine.eval(big)).collect();
        assert_eq!(kept.unwrap_err().message(), "Passed the memory limit of 1 MiB.");
        Ok(())
    });
}

#[test]
fn another_engine_refuses_it_by_every_door() {
    let mut other = Engine::new();
    let foreign: Handle = other.eval("(fun () { return 1; })").unwrap();
    drop(other);
    assert_eq!(Value::Object(foreign.clone()).type_name(), "function");
    on_both_heaps(|engine| {
        let leaked = foreign.clone();
        engine.register("leak", move || leaked.clone());
        let errors = [
            engine.set("f", &foreign),
            engine.set("f", vec![Some(&foreign)]),
            engine.call("str", (&foreign,)),
            engine.call_handle(&foreign, ()),
            engine.property(&foreign, "length"),
            engine.convert::<Vec<()>>(&foreign).map(drop),
            engine.eval("leak();"),
        ];
        for error in errors {
            assert_eq!(error.unwrap_err().message(), "This value belongs to another engine.");
        }
        Ok(())
    });
}

#[test]
fn a_value_thrown_in_another_engine_arrives_only_as_its_message() {
    on_both_heaps(|engine| {
        engine.register("elsewhere", |_: &mut Context| Engine::new().eval::<()>("throw [1, 2];"));
        let code = "var got; try { elsewhere(); } catch (e) { got = e.message; } got";
        assert_eq!(engine.eval::<String>(code)?, "Uncaught exception: [1, 2]");
        Ok(())
    });
}

#[test]
fn an_error_keeps_what_was_thrown() {
    on_both_heaps(|engine| {
        let error = failure(engine, r#"throw {status: 404};"#);
        collect(engine)?;
        let thrown = error.thrown().expect("a throw");
        assert_eq!(engine.call::<String>("str", (thrown,))?, r#"{"status": 404}"#);
        assert_eq!(failure(engine, "-nil;").thrown(), None);
        Ok(())
    });
}
