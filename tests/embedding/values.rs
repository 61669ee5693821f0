//! Evaluating, globals, conversions and output.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use coho::source::Source;
use coho::{Context, Engine, ErrorKind, FromValue, Result, Value};

use crate::{collect, failure, on_both_heaps};

#[test]
fn a_last_expression_is_the_value() {
    on_both_heaps(|engine| {
        assert_eq!(engine.eval::<f64>("var a = 2; a / 8")?, 0.25);
        assert_eq!(engine.eval::<i32>("-a")?, -2);
        assert!(engine.eval::<bool>("a == 2")?);
        assert_eq!(engine.eval::<String>("`a is ${a} 🐟`")?, "a is 2 🐟");
        assert_eq!(engine.eval::<Option<u8>>("a")?, Some(2));
        assert_eq!(engine.eval::<Option<u8>>("a;")?, None);
        assert_eq!(engine.eval::<Value>("")?, Value::Nil);
        assert_eq!(engine.eval::<Vec<Vec<u8>>>("[[1], [], [2, 3]]")?, [&[1][..], &[], &[2, 3]]);
        let map: HashMap<String, bool> = engine.eval("({yes: true})")?;
        assert_eq!(map, HashMap::from([("yes".into(), true)]));
        Ok(())
    });
}

#[test]
fn a_value_that_does_not_fit_is_refused_by_name() {
    on_both_heaps(|engine| {
        let message = |error: coho::Error| error.message().to_owned();
        assert_eq!(
            engine.eval::<f64>(r#""1""#).map_err(message),
            Err(r#"Expected a number, but got a string ("1")."#.into())
        );
        assert_eq!(
            engine.eval::<Vec<bool>>("[true, nil]").map_err(message),
            Err("Expected a boolean, but got nil.".into())
        );
        for unfit in ["256", "-1", "0.5", "0 / 0", "1 / 0", "1e300"] {
            let error = engine.eval::<u8>(unfit).unwrap_err();
            assert!(error.message().contains("a whole number that fits u8"), "{error}");
        }
        assert!(engine.eval::<i64>("2 ** 63").is_err());
        Ok(())
    });
}

#[test]
fn no_nan_from_the_host_passes_for_an_object() {
    on_both_heaps(|engine| {
        for tag in 0xFFF1..=0xFFFF_u64 {
            engine.set("odd", f64::from_bits(tag << 48 | 0xBAD0))?;
            assert_eq!(engine.eval::<String>("`${type(odd)} ${odd}`")?, "number nan");
        }
        Ok(())
    });
}

#[test]
fn globals_go_both_ways() {
    on_both_heaps(|engine| {
        let stock = BTreeMap::from([("herring", vec!["barrel one", "barrel two"])]);
        engine.set("stock", stock)?;
        collect(engine)?;
        engine.eval::<()>(r#"var count = stock["herring"].length; stock["cod"] = [];"#)?;
        assert_eq!(engine.get::<usize>("count")?, 2);
        let stock: BTreeMap<String, Vec<String>> = engine.get("stock")?;
        assert_eq!((stock["cod"].len(), &*stock["herring"][1]), (0, "barrel two"));
        assert_eq!(engine.get::<()>("other").unwrap_err().message(), "Undefined variable 'other'.");
        Ok(())
    });
}

#[test]
fn compiled_code_sees_a_global_that_the_host_changes() {
    on_both_heaps(|engine| {
        engine.register("raise", |context: &mut Context| context.set("rate", 10));
        let code = "var rate = 1; fun price() { return rate; } var old = price(); raise();
            [old, rate, price()]";
        assert_eq!(engine.eval::<Vec<u8>>(code)?, [1, 10, 10]);
        engine.set("rate", 3)?;
        assert_eq!(engine.call::<u8>("price", ())?, 3);
        Ok(())
    });
}

#[test]
fn a_script_is_compiled_once_and_run_often() {
    let script = Engine::new().compile("step.lox", "total = total + step; total").unwrap();
    on_both_heaps(|engine| {
        engine.set("total", 0)?;
        for step in 1..=100 {
            engine.set("step", step)?;
            assert_eq!(engine.run::<i32>(&script)?, step * (step + 1) / 2);
        }
        Ok(())
    });
}

#[test]
fn a_files_bytes_can_be_compiled() {
    let source = Source::decode("a.lox", b"\xFF\xFE4\x002\0".to_vec()).unwrap();
    let mut engine = Engine::new();
    let script = engine.compile_source(&source).unwrap();
    assert_eq!(engine.run::<u8>(&script).unwrap(), 42);
}

#[test]
fn a_strict_engine_has_only_the_books_lox() {
    let mut engine = Engine::strict();
    assert_eq!(failure(&mut engine, "[1];").kind(), ErrorKind::Compile);
    assert_eq!(failure(&mut engine, "str(1);").message(), "Undefined variable 'str'.");
    engine.register("half", |n: f64| n / 2.0);
    assert_eq!(engine.eval::<u8>("half(4)").unwrap(), 2);
}

#[test]
fn output_input_and_arguments_are_the_hosts() {
    on_both_heaps(|engine| {
        let (output, errors) = (engine.capture_output(), coho::Captured::default());
        engine.set_error_output(errors.clone());
        engine.set_input(Cursor::new("one\ntwo"));
        engine.set_arguments(["-v"]);
        failure(engine, "print input(); write(os.args); print_error(input()); -nil;");
        assert_eq!((&*output.take(), &*errors.take()), ("one\n[\"-v\"]", "two\n"));
        assert_eq!(output.take(), "");
        Ok(())
    });
}

#[test]
fn a_recursive_type_stops_at_a_list_that_holds_itself() {
    #[derive(Debug, PartialEq)]
    struct Tree(Vec<Tree>);

    impl FromValue for Tree {
        fn from_value(value: Value, context: &mut Context<'_>) -> Result<Tree> {
            context.convert(value).map(Tree)
        }
    }

    on_both_heaps(|engine| {
        assert_eq!(engine.eval::<Tree>("[[]]")?, Tree(vec![Tree(vec![])]));
        let error = engine.eval::<Tree>("var l = []; l.push(l); l").unwrap_err();
        assert_eq!(error.message(), "The value holds itself, or is nested more than 128 deep.");
        Ok(())
    });
}

#[test]
fn a_wide_integer_crosses_as_a_bigint() {
    on_both_heaps(|engine| {
        for (integer, kind) in
            [(1 << 53, "number"), ((1 << 53) + 1, "bigint"), (u64::MAX, "bigint")]
        {
            engine.set("id", integer)?;
            assert_eq!(engine.eval::<(String, u64)>("[type(id), id]")?, (kind.into(), integer));
        }
        assert!(engine.eval::<i64>("id").is_err() && engine.eval::<f64>("id").is_err());
        assert_eq!(engine.eval::<f64>("id + 1")?, 2f64.powi(64));
        Ok(())
    });
}
