//! Programs and values far longer and deeper than people write.

use std::thread;

use coho::{Engine, Result};

use crate::{Folder, Ran, assert_brief};

/// Gives what the program prints.
fn embedded(program: &str) -> Result<String> {
    let run = || {
        let mut engine = Engine::new();
        let output = engine.capture_output();
        engine.eval(program).map(|()| output.take())
    };
    let small = thread::Builder::new().stack_size(2 << 20);
    thread::scope(|scope| small.spawn_scoped(scope, run).unwrap().join().unwrap())
}

#[track_caller]
fn assert_prints(program: &str, line: &str) {
    let output = format!("{line}\n");
    assert_eq!(Folder::new().with("a.lox", program).coho(&["a.lox"]), Ran::success(&output));
    assert_eq!(embedded(program).unwrap(), output);
}

#[track_caller]
fn assert_refused(program: &str, code: i32, cause: &str) {
    Folder::new().with("a.lox", program).coho(&["a.lox"]).assert_failed(code, cause);
    let report = embedded(program).unwrap_err().to_string();
    assert!(report.contains(cause), "{report}");
    assert_brief(&report);
}

/// `pattern` with each number below `count` in place of `#`.
fn each(count: usize, pattern: &str, separator: &str) -> String {
    let copies = (0..count).map(|number| pattern.replace('#', &number.to_string()));
    copies.collect::<Vec<_>>().join(separator)
}

#[test]
fn a_sum_of_100_000_terms() {
    assert_prints(&format!("print {};", each(100_000, "#", " + ")), "4999950000");
    let unknown = each(100_000, "x", " + ");
    assert_prints(&format!("fun f(x) {{ return {unknown}; }} print f(2);"), "200000");
}

#[test]
fn a_chain_of_10_000_else_ifs() {
    let chain = each(10_000, "if (x == #) return -#;", "\nelse ");
    assert_prints(&format!("fun f(x) {{ {chain} }} print f(9999);"), "-9999");
}

#[test]
fn a_hundred_thousand_constants_or_items() {
    let items = each(100_000, "\"item #\"", ", ");
    assert_prints(&format!("var l = [{items}]; print l[99999];"), "item 99999");
    let entries = each(100_000, "k#: #.5", ", ");
    assert_prints(&format!("var m = {{{entries}}}; print m[\"k99999\"];"), "99999.5");
    assert_prints(&format!("{} print g99999;", each(100_000, "var g# = #;", "\n")), "99999");
}

#[test]
fn five_thousand_locals() {
    let (locals, sum) = (each(5000, "var v# = n + #;", "\n"), each(5000, "v#", " + "));
    assert_prints(&format!("fun f(n) {{ {locals} return {sum}; }} print f(1);"), "12502500");
}

#[test]
fn more_locals_than_a_frame_has() {
    let locals = each(66_000, "var v# = clock();", "\n");
    assert_refused(&format!("fun f() {{ {locals} }}"), 65, "more than 65000 values");
}

#[test]
fn deep_parentheses() {
    for depth in [200, 5000] {
        let (open, close) = ("(x + ".repeat(depth), ")".repeat(depth));
        assert_prints(
            &format!("fun f(x) {{ return {open}0{close}; }} print f(1);"),
            &depth.to_string(),
        );
    }
}

#[test]
fn recursion_99_000_deep() {
    for step in ["f(n - 1)", "[n - 1].map(f)[0]"] {
        let program = format!("fun f(n) {{ return n == 0 ? 0 : 1 + {step}; }} print f(99000);");
        assert_prints(&program, "99000");
    }
}

#[test]
fn an_error_from_99_000_deep_is_caught_or_told_briefly() {
    let down = "fun f(n) { if (n == 0) -nil; try { g(n - 1); } finally {} } fun g(n) { f(n); }";
    assert_prints(&format!("{down} try {{ f(49500); }} catch (e) {{ print e.line; }}"), "1");
    assert_refused(&format!("{down} f(49500);"), 70, "Operand must be a number.");
}

#[test]
fn a_million_brackets() {
    for (open, close) in [("(", ")"), ("[", "]"), ("{", "}")] {
        let (open, close) = (open.repeat(1_000_000), close.repeat(1_000_000));
        assert_refused(&format!("{open}{close};"), 65, "E0112");
        assert_refused(&open, 65, "error[E01");
    }
}

#[test]
fn a_hundred_thousand_errors() {
    assert_refused(&"print 1 +;\n".repeat(100_000), 65, "99980 more");
}

#[test]
fn endless_recursion() {
    for program in [
        "fun f() { f(); } f();",
        "fun f() { g(); } fun g() { try { f(); } catch (e) { f(); } } f();",
        "class A { init() { A(); } } A();",
        "fun f(x) { [x].map(f); } f(1);",
        "fun f(a, b) { [a, b].sort(f); } f(1, 2);",
        &format!("fun f() {{ {} f(); }} f();", each(5000, "var v# = #;", "\n")),
    ] {
        assert_refused(program, 70, "Stack overflow.");
    }
}

#[test]
fn a_binary_file_or_a_folder() {
    let folder = Folder::new().with("a.out", b"\x7FELF\x02\x01\x01\0\xFF".repeat(100_000));
    folder.coho(&["a.out"]).assert_failed(65, "binary file");
    folder.coho(&["."]).assert_failed(74, "folder");
    folder.coho(&["-e", r#"import "a.out" as a;"#]).assert_failed(65, "binary file");
    folder.coho(&["-e", r#"import "." as a;"#]).assert_failed(65, "folder");
    folder.coho(&["-e", r#"fs.read("a.out");"#]).assert_failed(70, "fs.readBytes");
    folder.coho(&["-e", r#"fs.read(".");"#]).assert_failed(70, "folder");
}

#[test]
fn a_list_nested_a_million_deep() {
    let deep = "var l = []; for (var i in range(1, 1e6)) l = [l];";
    assert_prints(&format!("{deep} print l;"), &("[".repeat(1_000_000) + &"]".repeat(1_000_000)));
    assert_refused(&format!("{deep} throw l;"), 70, "Uncaught exception: [[[");
    assert_refused(&format!("{deep} json.stringify(l);"), 70, "nested more than 10000 deep");
    assert_refused(r#"json.parse("[".repeat(1e6));"#, 70, "nested more than 10000 deep");
}

#[test]
fn json_as_deep_as_it_may_be() {
    let text = r#"var text = "[".repeat(10000) + "1" + "]".repeat(10000);"#;
    assert_prints(&format!("{text} print json.stringify(json.parse(text)) == text;"), "true");
}

#[test]
fn a_string_longer_than_any_can_be() {
    assert_refused(r#""x".repeat(1e13);"#, 70, "The result would be too large.");
}

#[test]
fn a_long_string_in_a_list_is_quoted_as_a_short_one_is() {
    let text = r#"var s = `é"🐟\n`.repeat(3e4);"#;
    assert_prints(&format!("{text} print str([s]) == json.stringify([s]);"), "true");
}

#[test]
fn a_long_chain_of_imports() {
    let chain = (0..=500).fold(Folder::new(), |folder, at| {
        folder
            .with(&format!("{at}.lox"), format!("import \"{}.lox\" as m; var n = m.n + 1;", at + 1))
    });
    let chain = chain.with("501.lox", "var n = 1;");
    assert_eq!(chain.coho(&["-e", r#"import "2.lox" as m; m.n"#]), Ran::success("500\n"));
    chain.coho(&["0.lox"]).assert_failed(65, "nested more than 500 deep");
}
