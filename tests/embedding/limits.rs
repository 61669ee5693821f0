//! Bounds on memory, depth and work, which no script catches or outruns.

use std::error::Error;

use coho::{Context, Engine, ErrorKind, Handle, Value};

use crate::{assert_usable, failure, on_both_heaps};

const MEMORY: &str = "Passed the memory limit of 1 MiB.";

/// Runs `code` under handlers that must not see its end.
#[track_caller]
fn assert_stopped(engine: &mut Engine, code: &str, message: &str) {
    let output = engine.capture_output();
    let error = failure(
        engine,
        &format!("try {{ {code} }} catch (e) {{ print e; }} finally {{ print 1; }}"),
    );
    assert_eq!((error.kind(), error.message()), (ErrorKind::Limit, message), "{code}");
    assert_eq!(output.take(), "", "{code}");
    assert_usable(engine);
}

#[test]
fn natives_and_operators_obey_the_memory_limit() {
    let text = r#"var s = "x".repeat(1e5);"#;
    let many = "var l = []; for (var i in range(0, 200)) l.push(s);";
    on_both_heaps(|engine| {
        engine.set_memory_limit(Some(1 << 20));
        engine.register("take", |_: Vec<String>| ());
        engine.register("give", || vec![0; 1 << 20]);
        for code in [
            r#""x".repeat(1e13);"#,
            "while (true) s = s + s;",
            "while (true) s = `${s}${s}`;",
            r#"l.join("");"#,
            "l.map(type).join(s);",
            "str(l);",
            "print l;",
            "str([chr(1).repeat(3e5)]);",
            "assert(false, l);",
            "json.stringify(l);",
            r#"json.parse("[" + "[],".repeat(1e5) + "0]");"#,
            r#"s.replace("x", s);"#,
            r#"(s + s + s).split("");"#,
            "l.map(fun (s) { return s.upper(); });",
            "take(l);",
            "give();",
            // An error that waits for a `finally` block holds its message.
            "fun f() { try { assert(false, s); } finally { f(); } } f();",
        ] {
            assert_stopped(engine, &format!("{text} {many} {code}"), MEMORY);
        }
        Ok(())
    });
}

#[test]
fn every_kind_of_object_counts() {
    let mut engine = Engine::new();
    engine.set_memory_limit(Some(1 << 20));
    for code in [
        "var l = []; while (true) l.push(1);",
        "var m = {}; for (var i in range(0, math.inf)) m[i] = i;",
        "var l; while (true) l = [l];",
        "class A { init(a) { this.a = a; } } var a; while (true) a = A(a);",
        "var f; while (true) { var g = f; f = fun () { return g; }; }",
        "var c; while (true) { var d = c; class C { m() { return d; } } c = C; }",
        "fun f(a, b, c) { return 1 + f(a, b, c); } f(1, 2, 3);",
        "fun f(x) { [x].map(f); } f(1);",
        // A few strings of each size, spread so that each keeps a page to itself.
        r#"var kept = [];
        for (var size in range(8, 2000, 8)) {
            var all = [], text = "x".repeat(size);
            for (var i in range(0, 4e5 / (size + 32))) all.push(text.upper());
            for (var i in range(0, all.length, math.ceil(3e4 / (size + 16)))) kept.push(all[i]);
            if (size == 600) throw "held";
        }"#,
    ] {
        assert_stopped(&mut engine, code, MEMORY);
    }
}

#[test]
fn garbage_does_not_count() {
    let mut engine = Engine::new();
    engine.set_memory_limit(Some(256 << 10));
    let code = r#"var kept = "k".repeat(1e5); for (var i in range(0, 2e4)) [`item ${i}`, {i: i}];"#;
    (0..5).for_each(|_| engine.eval::<()>(code).unwrap());
}

#[test]
fn an_engine_that_a_global_has_filled_works_once_it_is_let_go() {
    on_both_heaps(|engine| {
        engine.set_memory_limit(Some(1 << 20));
        let code = r#"var all = ["a".repeat(1e6)]; all.push("b".repeat(1.04e6));"#;
        assert_eq!(failure(engine, code).message(), MEMORY);
        let code = r#"all = []; var s = "x".repeat(1e5); while (true) all.push(s.upper());"#;
        assert_eq!(failure(engine, code).message(), MEMORY);
        engine.set("all", ())?;
        engine.eval(r#""y".repeat(7e5);"#)
    });
}

#[test]
fn the_depth_limit_counts_calls() {
    on_both_heaps(|engine| {
        engine.set_depth_limit(40);
        engine.register("apply", |context: &mut Context, function: Handle| {
            context.call_handle::<()>(&function, ())
        });
        engine.eval::<()>("fun down(n) { if (n > 1) down(n - 1); }")?;
        for code in [
            "down(41);",
            "fun f(x) { [x].map(f); } f(1);",
            "fun f() { apply(f); } f();",
            "class A { init() { A(); } } A();",
            "class A { get x() { return this.x; } } A().x;",
            "class A { operator str() { return `${[this]}`; } } print A();",
            "fun* f() { yield* f(); } f().next();",
            "fun* f() { for (var x in f()) {} } f().next();",
        ] {
            assert_stopped(engine, code, "Stack overflow.");
            engine.eval::<()>("down(40);")?;
        }
        Ok(())
    });
}

#[test]
fn the_work_limit_ends_every_kind_of_loop_and_starts_anew_with_each_run() {
    on_both_heaps(|engine| {
        engine.set_work_limit(Some(500));
        engine.register("ignoring", |context: &mut Context, function: Handle| {
            context.call_handle::<()>(&function, ()).is_ok()
        });
        engine.register("rewording", |context: &mut Context, function: Handle| {
            context.call_handle::<()>(&function, ()).map_err(|_| "It failed.")
        });
        for code in [
            "while (true) {}",
            "for (var i in range(0, math.inf)) {}",
            "var l = [1]; for (var x in l) l.push(x);",
            "var l = [1]; l.map(l.push);",
            "fun f(n) { return n < 2 ? n : f(n - 1) + f(n - 2); } f(90);",
            "while (true) try { -nil; } catch (e) {}",
            "while (true) try { throw 1; } finally { continue; }",
            "var l = []; for (var i in range(0, 60)) l = [l, l]; str(l);",
            "var l = []; for (var i in range(0, 60)) l = [l, l]; json.stringify(l);",
            "ignoring(fun () { while (true) {} });",
            "rewording(fun () { while (true) {} });",
        ] {
            assert_stopped(engine, code, "Passed the work limit of 500 steps.");
            engine.eval::<()>("for (var i in range(0, 400)) {}")?;
        }
        Ok(())
    });
}

#[test]
fn a_boxed_limit_stays_a_limit() {
    on_both_heaps(|engine| {
        engine.set_depth_limit(20);
        engine.register(
            "apply",
            |context: &mut Context, f: Handle| -> Result<(), Box<dyn Error>> {
                Ok(context.call_handle(&f, ())?)
            },
        );
        assert_stopped(engine, "fun f() { f(); } apply(f);", "Stack overflow.");
        Ok(())
    });
}

#[test]
fn one_step_never_goes_through_a_large_value() {
    let mut engine = Engine::new();
    engine.register("take", |_: Value| ());
    engine.register("copy", |_: Vec<Value>| ());
    let prepare = r#"var s = "ab".repeat(1e5), t = "ab".repeat(1e5), wide = "é".repeat(2e5);
        var l = s.split(""), m = {};
        for (var i in range(0, 1e5)) m[i] = i;"#;
    engine.eval::<()>(prepare).unwrap();
    engine.set_work_limit(Some(1000));
    let uses = r#"s + "x"; "x" + s; `${s}x`; s == t; s < t; m[s] = 1; m.has(s); m.remove(s); wide[1e5];
        s.slice(15e4); s.indexOf("c"); "c".indexOf(s); "c".split(s); "c".replace(s, ""); " ".repeat(1e5).trim();
        s.startsWith(t); s.upper(); wide.lower(); "x".repeat(1e5); num(s); json.parse(s); write(s);
        l.slice(1); l.indexOf(1); [s].contains(t); l.join(""); l.reverse(); l.sort(); [s, t].sort();
        l.insert(0, "a"); l.removeAt(1e5); m.keys(); m.values(); str(m);
        take(s); copy(l); copy([s])"#;
    for code in uses.split(';') {
        // Copying is counted at the next look at the limits, which a host function's end is.
        assert_stopped(
            &mut engine,
            &format!("{code}; take(nil);"),
            "Passed the work limit of 1000 steps.",
        );
    }
}

#[test]
fn everyday_loops_take_work_in_proportion_to_their_length() {
    for code in [
        r#"var s = ""; for (var i in range(0, n)) s = s + "ab";"#,
        r#"var s = ""; for (var i in range(0, n)) s = `${s}${i}`;"#,
        r#"var s = "é".repeat(n), t = "ü".repeat(n); for (var i in range(0, n)) s[i] == t[i];"#,
        r#"var s = "é".repeat(n); for (var i in range(0, n)) s[i] == s[n - 1 - i];"#,
        r#"var s = "é".repeat(n); for (var i in range(0, n, 40)) s.slice(i, i + 40);"#,
        r#"var s = ""; for (var i in range(0, n)) { s = s + "é"; s[math.floor(i / 2)]; }"#,
        "var m = {}; for (var i in range(0, n)) m[i] = i; for (var i in range(1, n)) m.remove(i);
        for (var i in range(0, n)) m.keys();",
    ] {
        let mut engine = Engine::new();
        engine.set("n", 50_000).unwrap();
        engine.set_work_limit(Some(50_000 * 12));
        engine.eval::<()>(code).unwrap();
    }
}

#[test]
fn a_large_sort_can_be_stopped_and_then_loses_nothing() {
    let mut engine = Engine::new();
    let prepare = r#"var l = [], s = "x".repeat(1e6);
        for (var i in range(0, 40)) l.push(s + str(i * 7 % 40 + 10));
        fun ends() { return l.map(fun (s) { return num(s.slice(-2)); }); }"#;
    engine.eval::<()>(prepare).unwrap();
    let before: Vec<u8> = engine.call("ends", ()).unwrap();
    engine.set_work_limit(Some(14_000_000));
    assert_eq!(failure(&mut engine, "l.sort();").kind(), ErrorKind::Limit);
    assert_eq!(engine.call::<Vec<u8>>("ends", ()).unwrap(), before);
    engine.set_work_limit(None);
    assert_eq!(engine.eval::<Vec<u8>>("l.sort(); ends()").unwrap(), Vec::from_iter(10..50));
}

#[test]
fn a_getter_or_an_operator_counts_as_one_call() {
    on_both_heaps(|engine| {
        engine.set_depth_limit(40);
        engine.eval::<()>("class A { operator -(n) { return n > 1 ? this - (n - 1) : 0; } }")?;
        assert_stopped(engine, "A() - 41;", "Stack overflow.");
        engine.eval("A() - 40;")
    });
}

#[test]
fn an_item_takes_the_same_work_however_long_its_chain_of_delegates() {
    let mut engine = Engine::new();
    engine.set_work_limit(Some(100_000));
    let code = "fun* deep(n) { if (n == 0) yield* range(0, 20000); else yield* deep(n - 1); }
        var sum = 0;
        for (var n in deep(2000)) sum += n;
        sum";
    assert_eq!(engine.eval::<f64>(code).unwrap(), 199_990_000.0);
}

#[test]
fn a_limit_ends_the_generators_that_it_stops() {
    on_both_heaps(|engine| {
        engine.set_work_limit(Some(5000));
        engine.eval::<()>(
            "fun* spin() { while (true) {} } fun* f() { yield* spin(); } var g = f();",
        )?;
        assert_stopped(engine, "g.next();", "Passed the work limit of 5000 steps.");
        assert!(engine.eval::<bool>("g.done")?);
        Ok(())
    });
}

#[test]
fn a_paused_generator_takes_under_200_bytes() {
    let mut engine = Engine::new();
    engine.set_memory_limit(Some(100_000 * 200));
    let code = "fun* f() { while (true) yield; }
        var all = [];
        for (var _ in range(0, 100000)) { var g = f(); g.next(); all.push(g); }";
    engine.eval::<()>(code).unwrap();
}

#[test]
fn very_many_fields_and_subclasses_take_linear_room() {
    let each = |line: fn(usize) -> String| (1..=20_000).map(line).collect::<String>();
    let fields = each(|n| format!("a.f{n} = {n}; sum += a.f{n};"));
    let classes = each(|n| format!("class C{n} < C{} {{ m{n}() {{ return {n}; }} }}", n - 1));
    for (code, answer) in [
        (format!("class A {{}} var a = A(), sum = 0; {fields} sum"), 200_010_000.0),
        (format!("class C0 {{}} {classes} C20000().m1() + C20000().m20000()"), 20_001.0),
    ] {
        let mut engine = Engine::new();
        engine.set_memory_limit(Some(64 << 20));
        assert_eq!(engine.eval::<f64>(&code).unwrap(), answer);
    }
}

#[test]
fn going_up_a_long_chain_of_subclasses_is_work() {
    let mut engine = Engine::new();
    let chain = "class A {} var C = A; for (var _ in range(0, 5000)) { class B < C {} C = B; } var c = C();";
    engine.eval::<()>(chain).unwrap();
    engine.set_work_limit(Some(5000));
    for test in ["c is A;", "var {missing = 0} = c;"] {
        let code = format!("for (var _ in range(0, 100)) {{ {test} }}");
        assert_stopped(&mut engine, &code, "Passed the work limit of 5000 steps.");
    }
}
