//! The advice on runtime errors: from the source, from the table of other languages, or none.

use coho::Engine;
use coho::diagnostic::{Diagnostic, Format};

#[track_caller]
fn report_of(mut engine: Engine, program: &str) -> Diagnostic {
    engine.capture_output();
    engine.set_input(&b"12\n"[..]);
    let error = engine.eval::<()>(program).expect_err(program);
    assert_ne!(error.kind(), coho::ErrorKind::Compile, "{error}");
    assert_eq!(error.message(), error.diagnostics()[0].message());
    error.diagnostics()[0].clone()
}

#[track_caller]
fn report(program: &str) -> Diagnostic {
    report_of(Engine::new(), program)
}

#[track_caller]
fn assert_helps(cases: &[(&str, &str)]) {
    let is_wrong = |(program, help): &&(&str, &str)| {
        !report(program).help().is_some_and(|it| it.contains(help))
    };
    let wrong =
        cases.iter().filter(is_wrong).map(|(program, help)| format!("{help}\n{}", report(program)));
    assert_eq!(wrong.collect::<Vec<_>>().join("\n\n"), "");
}

/// Each program has a label on what it has in «», with those words.
#[track_caller]
fn assert_labels(cases: &[(&str, &str)]) {
    for (marked, words) in cases {
        let start = marked.find('«').unwrap();
        let place = start..marked.find('»').unwrap() - '«'.len_utf8();
        let report = report(&marked.replace(['«', '»'], ""));
        let has_it =
            report.labels().iter().any(|it| it.span.range() == place && it.text.contains(words));
        assert!(has_it, "{marked}\n{report}");
    }
}

#[test]
fn a_run_knows_the_source() {
    assert_helps(&[
        ("class A { init() { this.n = 1; } m() { return n; } } A().m();", "'this.n'"),
        ("class A { m() {} } class B < A { n() { m(); } } B().n();", "'this.m'"),
        ("class A { init(n) {} m() { return this.n; } } A(1).m();", "'this.n = n;'"),
        (
            "class A { init(n) { this.n = n; } } class B < A { init() {} } B().n;",
            "'super.init(n);'",
        ),
        ("class A { constructor(n) {} } A(1);", "rename 'constructor' to 'init'"),
        ("class A { __init__() { this.n = 1; } } A().n;", "rename '__init__' to 'init'"),
        ("class A { m() {} } class C {} C().m;", "'class C < A'"),
        ("class A { area() {} } area(A());", "'A().area()'"),
        ("total = 5;", "'var total'"),
        ("fun f() { var count = 1; return cuont; } f();", "'count'"),
        ("fun f() { yield (1); } f();", "'fun* name()'"),
    ]);
    assert_labels(&[
        ("f(); fun «f»() {}", "declared later"),
        ("{ print a; var «a» = 1; }", "declared later"),
        ("if (true) { var «a» = 1; } print a;", "local to its block"),
        ("fun f() { var «a» = 1; } print a;", "local to its function"),
        ("var «str» = \"a\"; str(1);", "hides the function"),
        ("class A { start() { «this.n» = 1; } } A().n;", "has not run yet"),
    ]);
}

#[test]
fn a_bad_value_is_traced_to_where_it_was_made() {
    assert_labels(&[
        ("fun «f()» { print 1; } var a = f(); a + 1;", "ends without 'return'"),
        ("fun «f(a)» { if (a) return 1; } f(false) * 2;", "can reach its end"),
        ("var xs = [2, 1]; xs = «xs.sort()»; xs[0];", "in place"),
        ("var «total»; total += 1;", "no value"),
        ("class A { n() { return 1; } } var n = «A().n»; n * 2;", "not called"),
        ("var age = «input()»; age - 1;", "gives text"),
        ("for (var part in «\"1,2\".split(\",\")») part * 2;", "is text"),
        ("fun half(n) { return n / 2; } half(1); half(«\"8\"»);", "comes from here"),
        ("class A { init(n) { this.n = n; } } A(«nil»).n.length;", "comes from here"),
        ("var a = «({}).get(1)»; -a;", "missing key"),
    ]);
}

#[test]
fn another_languages_name_gets_its_one_cure() {
    assert_helps(&[
        ("var xs = []; xs.append(1);", "'xs.push(1)'"),
        ("var s = \"a\"; s.to_upper_case();", "'s.upper()'"),
        ("\"a\".starts_with(\"a\");", "'startsWith'"),
        ("len(\"a\" + \"b\");", "'(\"a\" + \"b\").length'"),
        ("Math.floor(1);", "'math.floor'"),
        ("Math.pow(1 + 1, 3);", "'(1 + 1) ** 3'"),
        ("sqrt(4);", "'math.sqrt'"),
        ("var n = 4; n.sqrt();", "'math.sqrt(n)'"),
        ("string.upper(\"a\");", "'\"a\".upper()'"),
        ("console.log(1);", "'print 1'"),
        ("[1].pop(0);", "'[1].removeAt(0)'"),
        ("[].length();", "drop the '()'"),
    ]);
}

#[test]
fn the_fix_of_a_foreign_name_makes_the_program_run() {
    for program in
        ["var xs = []; xs.append(1 + 1); xs[0]", "len(\"a\" + \"b\")", "Math.sqrt(4)", "pow(2, 1)"]
    {
        let (report, mut text) = (report(program), program.to_owned());
        for edit in report.fix().unwrap().edits.iter().rev() {
            text.replace_range(edit.span.range(), &edit.text);
        }
        assert_eq!(Engine::new().eval::<f64>(&text).unwrap(), 2.0, "{text}");
    }
}

#[test]
fn with_no_good_guess_there_is_no_advice() {
    for program in [
        "zebra;",
        "print sum + 1;",
        "print max;",
        "[].zebra();",
        "class A {} A().zebra;",
        "true + 1;",
    ] {
        assert_eq!(report(program).help(), None, "{program}");
    }
    for program in ["len(\"a\");", "\"a\" * 2;", "\"a\" + 1;", "sqrt(4);"] {
        assert_eq!(report_of(Engine::strict(), program).help(), None, "{program}");
    }
}

#[test]
fn only_the_books_format_and_a_caught_error_say_one_arguments() {
    let report = report("fun f(a) {} f();");
    assert_eq!(report.message(), "Expected 1 argument but got 0.");
    assert!(report.render(Format::Book).starts_with("Expected 1 arguments but got 0.\n"));
    let caught = "var m; try { (fun (a) {})(); } catch (e) { m = e.message; } m";
    assert_eq!(Engine::new().eval::<String>(caught).unwrap(), "Expected 1 arguments but got 0.");
}

#[test]
fn the_names_to_suggest_outlive_collections() {
    let program = "try { ({\"a long name\": 1})[\"a long nmae\"]; } finally { for (var i in range(0, 9)) [i, {}]; }";
    let report = report_of(coho::internals::engine(false, true), program);
    assert_eq!(report.help(), Some("did you mean \"a long name\"?"));

    let mut engine = coho::internals::engine(false, true);
    let error = engine.eval::<()>("({\"a long name\": 1})[\"a long nmae\"];").unwrap_err();
    engine.eval::<()>("for (var i in range(0, 9)) [i, {}];").unwrap();
    drop(engine);
    assert_eq!(error.diagnostics()[0].help(), report.help());
}

#[test]
fn a_global_of_the_host_is_suggested() {
    let mut engine = Engine::new();
    engine.set("player", 1.0).unwrap();
    assert_eq!(report_of(engine, "palyer;").help(), Some("did you mean 'player'?"));
}

#[test]
fn a_wrong_use_of_a_newer_form_shows_the_right_one() {
    assert_helps(&[
        ("for (var [k, v] in {a: 1}) {}", "'for (var k, v in {a: 1})'"),
        ("fun f() { [1, 2]; } var [a, b] = f();", "'return [1, 2];'"),
        ("var {widht} = {width: 1};", "did you mean 'width'?"),
        ("var m = {width: 1}; m.widht;", "did you mean 'width'?"),
        ("var m = {}; m.size;", "'m.length'"),
        ("var m = {}; m.count += 1;", "m.get(\"count\", 0)"),
        ("var a = 1; a is nil;", "'a == nil'"),
        ("var a = 1; a is String;", "'type(a) == \"string\"'"),
        ("var a = 1; a is Set;", "'type(a) == \"set\"'"),
        ("class A {} A() in A;", "'A() is A'"),
        ("1 in \"12\";", "'str(1)'"),
        ("class A { static n = 1; } A().n;", "'A.n'"),
        ("class A { static made = 1; } A.mdae;", "'made'"),
        (
            "class A { static m() { return this.n; } init() { this.n = 1; } } A.m();",
            "the instances",
        ),
        ("class A { set n(to) { this.n = to; } } A().n = 1;", "'this._n'"),
        ("class A {} A() + A();", "'operator +(other)'"),
        ("class A {} for (var x in A()) {}", "'operator iter()'"),
        ("fun* g() {} g().length;", "'[...g()].length'"),
        ("var a; a?.b + 1;", "'??'"),
        ("fun f(a, ...b) {} f();", "a value for 'a'"),
    ]);
}

#[test]
fn a_likely_bug_with_the_variable_that_failed_is_pointed_out() {
    let found = report("var m = {};\nm[1, 2] = 3;\nm[1];");
    assert!(found.notes()[0].starts_with("line 2 may be the cause"), "{found}");
    assert!(report("var m = {}, n = {};\nn[1, 2] = 3;\nm[1];").notes().is_empty());
}
