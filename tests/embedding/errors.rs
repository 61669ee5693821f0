//! Errors as the host sees them, and the engine after one.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use coho::diagnostic::Format;
use coho::{Engine, ErrorKind};

use crate::{failure, on_both_heaps};

#[test]
fn an_error_is_a_standard_one_that_shows_as_a_report() {
    let error: Box<dyn std::error::Error + Send + Sync> = {
        let mut engine = Engine::new();
        let script = engine.compile("sum.lox", "fun f(a) { return a + nil; }\nf(1);").unwrap();
        engine.run::<()>(&script).unwrap_err().into()
    };
    let report = error.to_string();
    for part in ["E0301", "sum.lox:1:21", "return a + nil;", "this is a number (1)", "sum.lox:2"] {
        assert!(report.contains(part), "{report}");
    }
    assert!(format!("{error:?}").contains(&report));
}

#[test]
fn every_compile_error_is_listed_and_nothing_runs() {
    let mut engine = Engine::new();
    let error = failure(&mut engine, "var ran = 1;\nprint 1\nreturn 2;");
    let lines = error.diagnostics().iter().map(|it| it.render(Format::Short)[..9].to_owned());
    assert_eq!(Vec::from_iter(lines), ["<eval>:2:", "<eval>:3:"]);
    assert_eq!(error.kind(), ErrorKind::Compile);
    assert!(engine.get::<()>("ran").is_err());
}

#[test]
fn what_ran_before_an_error_stays() {
    on_both_heaps(|engine| {
        let code = "var next; var n = 1;
            fun f() { var own = 10; next = fun () { return own += n; }; [0].map(fun (x) { -nil; }); }
            f(); n = 100;";
        assert_eq!(failure(engine, code).kind(), ErrorKind::Runtime);
        assert_eq!(engine.eval::<Vec<u8>>("[next(), next()]")?, [11, 12]);
        Ok(())
    });
}

struct Failing(fn() -> io::Result<usize>);

impl Write for Failing {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        self.0()
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn lost_output_is_an_error_that_no_script_catches() {
    on_both_heaps(|engine| {
        let full = || Failing(|| Err(io::ErrorKind::StorageFull.into()));
        let code = "try { print 1; } catch (e) {}";
        engine.set_output(full());
        assert_eq!(failure(engine, code).kind(), ErrorKind::Output(io::ErrorKind::StorageFull));
        engine.set_output(io::BufWriter::new(full()));
        assert_eq!(failure(engine, code).kind(), ErrorKind::Output(io::ErrorKind::StorageFull));
        engine.set_output(io::sink());
        Ok(())
    });
}

#[test]
fn the_engine_survives_a_panic_that_passes_through_it() {
    struct Bomb;

    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("in a collection");
        }
    }

    on_both_heaps(|engine| {
        let bomb = Bomb;
        engine.register("armed", move || _ = std::hint::black_box(&bomb));
        engine.set_output(Failing(|| panic!("in a write")));
        for body in ["print n;", r#"armed = nil; "x".repeat(2e6);"#] {
            let code = format!("[[2, 1]].map(fun (l) {{ l.sort(fun (n, m) {{ {body} }}); }});");
            assert!(catch_unwind(AssertUnwindSafe(|| engine.eval::<()>(&code))).is_err(), "{body}");
        }
        Ok(())
    });
}
