use super::warnings;
use crate::advice::parse;
use crate::diagnostic::Diagnostic;
use crate::resolve::resolve;
use crate::source::Source;
use crate::syntax::Dialect;

fn warn_in(text: &str, dialect: &Dialect) -> Vec<Diagnostic> {
    let source = Source::new("test.lox", text);
    let parsed = parse(&source, dialect);
    warnings(&source, &parsed, &resolve(&source, &parsed))
}

/// The warnings of a program that must have no errors, since those would hide them.
fn warn(text: &str) -> Vec<Diagnostic> {
    let source = Source::new("test.lox", text);
    let parsed = parse(&source, &Dialect::default());
    assert!(parsed.errors.is_empty() && resolve(&source, &parsed).errors.is_empty(), "{text}");
    warn_in(text, &Dialect::default())
}

/// Checks that the warnings are all of `code`, and underline just what `marked` has in «».
#[track_caller]
fn expect(code: &str, marked: &str) {
    let text = marked.replace(['«', '»'], "");
    let mut found = text.clone();
    for warning in warn(&text).iter().rev() {
        assert_eq!(warning.code(), Some(code), "{warning}");
        found.insert(warning.span().end(), '»');
        found.insert(warning.span().start(), '«');
    }
    assert_eq!(found, marked);
}

/// The text after the first warning's edit, and whether the edit is sure.
fn fixed(text: &str) -> Option<(String, bool)> {
    let fix = warn(text)[0].fix()?.clone();
    let mut text = text.to_owned();
    text.replace_range(fix.edits[0].span.range(), &fix.edits[0].text);
    Some((text, fix.is_sure))
}

#[test]
fn unused_locals() {
    expect("W0001", "{ var «a» = 1, b = 2; print b; fun «f»() {} class «C» {} }");
    expect("W0001", "{ var «a»; a = 1; }");
    expect("W0001", "{ var «a» = 1; { var a = 2; print a; } }");
    expect("W0001", "{ var a = 1; fun f() { return a; } f(); }");
    assert_eq!(fixed("{ var a; }"), Some(("{ var _a; }".into(), false)));
    assert_eq!(fixed("{ var a; a = 1; }"), None);
}

#[test]
fn what_need_not_be_used() {
    expect("W0001", "var global; { var _spare; } fun f(parameter) {}");
    expect("W0001", "for (var x in [1]) {} try {} catch (e) {}");
    expect("W0001", "for (var i = 0; clock();) {} for (var i, j; clock();) {}");
    expect("W0001", "class A {} class B < A { m() {} }");
}

#[test]
fn only_the_first_unreachable_statement_is_reported() {
    expect("W0002", "fun f() { return; «print 1;» print 2; }");
    expect("W0002", "throw 1; «print 1;»");
    expect("W0002", "while (clock()) { { break; } «print 1;» }");
    expect("W0002", "for (var x in []) { continue; «if (x) {»\n print x; } }");
}

#[test]
fn a_branch_is_left_only_if_every_path_leaves() {
    expect("W0002", "fun f(a) { if (a) return; else if (!a) throw 1; else return; «print 1;» }");
    expect("W0002", "fun f(a) { if (a) return; else if (!a) return; print 1; }");
    expect("W0002", "fun f(a) { if (a) return; else print 0; print 1; }");
    expect("W0002", "fun f() { fun g() { return; } g(); }");
}

#[test]
fn a_loop_is_endless_only_without_its_own_break() {
    expect("W0002", "while (true) { if (clock()) break; } print 1;");
    expect("W0002", "for (;;) { try { break; } finally {} } print 1;");
    expect("W0002", "for (;;) { while (true) break; } «print 1;»");
    expect("W0002", "fun f(a) { while (a) return; for (var x in a) return; print 1; }");
}

#[test]
fn a_catch_can_go_on() {
    expect("W0002", "try { throw 1; } catch (e) {} print 1;");
    expect("W0002", "try { throw 1; } catch (e) { throw e; } «print 1;»");
    expect("W0002", "try { throw 1; } finally {} «print 1;»");
    expect("W0002", "try {} finally { throw 1; } «print 1;»");
}

#[test]
fn globals_defined_nowhere() {
    expect("W0003", "print «a»; «b» = 1; class C < «D» {} print «a».field;");
    expect("W0003", "fun f() { return later; } var later; print clock() + math.pi;");
    expect("W0003", "{ var a; print a; } print «a»;");
    expect("W0003", "import \"m.lox\" as m; infixl 120 <+> = m.add; print 1 <+> 2;");
}

#[test]
fn a_similar_name_in_sight_is_suggested() {
    let suggestion = |text| fixed(text).map(|(text, is_sure)| (!is_sure).then_some(text).unwrap());
    assert_eq!(suggestion("print clcok();").unwrap(), "print clock();");
    assert_eq!(suggestion("print ture;").unwrap(), "print true;");
    assert_eq!(suggestion("print sqrt(4);").unwrap(), "print math.sqrt(4);");
    assert_eq!(
        suggestion("fun f(count) { print cuont; }").unwrap(),
        "fun f(count) { print count; }"
    );
    assert_eq!(suggestion("fun f(count) {} print cuont;"), None);
    assert_eq!(suggestion("{ print cuont; var count; print count; }"), None);
    assert_eq!(
        suggestion("class A { init() { this.x = 1; } m() { return x; } }").unwrap(),
        "class A { init() { this.x = 1; } m() { return this.x; } }"
    );
}

#[test]
fn a_misspelled_use_is_one_warning() {
    expect("W0003", "{ var count = 1; print «cuont»; }");
}

#[test]
fn foreign_words_get_a_sure_edit_where_the_lox_one_is_legal() {
    assert_eq!(fixed("print null;"), Some(("print nil;".into(), true)));
    assert_eq!(fixed("print True;"), Some(("print true;".into(), true)));
    assert_eq!(
        fixed("class A { m() { class B { n() {} } self.b = B; } }"),
        Some(("class A { m() { class B { n() {} } this.b = B; } }".into(), true))
    );
    assert_eq!(fixed("class A { m() {} } print self;"), None);
    assert_eq!(fixed("null = 1;"), Some(("var null = 1;".into(), false)));
    expect("W0003", "var null; fun f(self) { return self or null; }");
}

#[test]
fn strict_has_only_the_books_library() {
    let found = warn_in("range(clock());", &Dialect { strict: true, ..Dialect::default() });
    assert_eq!(found.len(), 1);
    assert!(found[0].help().unwrap().contains("--strict"));
}

#[test]
fn wrong_argument_counts() {
    expect("W0004", "fun f(a) {} «f()»; f(1); «f(1, 2)»;");
    expect("W0004", "{ var f = fun (a) {}; fun g() { «f()»; } «g(1)»; }");
    expect("W0004", "class A {} «A(1)»; class B { init(a) {} } class C < B {} «C()»; C(1);");
    expect("W0004", "class A { init() {} init(a) {} } A(1);");
    expect("W0004", "«clock(1)»; «range()»; range(1, 2, 3); «math.sqrt()»;");
    assert_eq!(warn("assert();")[0].message(), "'assert' takes 1 or 2 arguments, but is given 0.");
}

#[test]
fn a_function_that_may_be_another_is_not_known() {
    expect("W0004", "fun f(a) {} f(); f = clock;");
    expect("W0004", "fun f(a) {} f(1); fun f() {} f();");
    expect("W0004", "{ fun f(a) {} fun g() { f = clock; } g(); f(); }");
    expect("W0004", "clock(); fun clock(a) {} clock(1);");
    expect("W0004", "fun f(clock, math) { clock(1); math.sqrt(); } range = clock; range();");
    expect("W0004", "fun f(Base) { class A < Base {} A(1); }");
}

#[test]
fn expressions_without_effect() {
    expect("W0005", "var a, b; «a»; «a + 1»; «a.b»; «[a]»; a = 1; a(); a and b(); a ? b() : 0;");
    expect("W0005", "var a, b; print «a», 1, b; print (a = 1, b); «a», b;");
    expect("W0005", "for (var i = 0; i < 3; «i + 1») {} for (var i, j; i; i += 1, j += 1) {}");
    assert_eq!(fixed("var a; a == clock();"), Some(("var a; a = clock();".into(), false)));
    assert_eq!(fixed("fun f() {} f;"), Some(("fun f() {} f();".into(), false)));
    assert!(warn("print 1, 2;")[0].help().unwrap().contains("backtick"));
}

#[test]
fn a_result_is_not_dropped() {
    assert!(warn_in("1 + 2", &Dialect { allows_result: true, ..Dialect::default() }).is_empty());
}

#[test]
fn assignments_as_conditions() {
    expect("W0006", "var a; if (a «=» 1) {} else if (a.b «=» 2) {} while (a «=» 1) {}");
    expect(
        "W0006",
        "var a; for (a = 0; a «=» 1; a = 2) {} while ((a = clock())) {} if (a -= 1) {}",
    );
    assert_eq!(fixed("var a; if (a = 1) {}"), Some(("var a; if (a == 1) {}".into(), false)));
}

#[test]
fn commas_that_were_meant_to_give_several_values() {
    expect("W0005", "print(«clock()», \"b\"); fun f() { return «1», 2; } var a, b; «a», b = b, a;");
    expect("W0005", "var m, t = («1», 2); m[«1», 2] = t; fun f(a) { return a = 1, a; }");
    let help = |text| warn(text)[0].help().unwrap().to_owned();
    assert!(help("var n; print(\"Total:\", n);").ends_with("`Total: ${n}`"));
    assert_eq!(fixed("var a, b; a, b = b, a;").unwrap().0, "var a, b; [a, b] = [b, a];");
}

#[test]
fn a_getter_or_an_operator_method_is_an_effect() {
    expect("W0005", "class A { get b() {} } var a; a.b; [a?.b]; «a.c»; «a + 1»;");
    expect("W0005", "class A { operator +(b) {} } var a; a + 1; a[0]; «1 + 2»; «a.b»;");
    expect("W0005", "import \"m.lox\" as m; m.a.b; m.a + 1; «m»;");
    expect("W0005", "fun* f(a) { yield a; match (a) { _ => 1 } [a, a] = a; «a ?? 1»; «a is f»; }");
}

#[test]
fn a_dropped_copy() {
    expect("W0005", "var s; «s.trim()»; s = s.upper(); s.push(1);");
    expect("W0005", "class A { trim() {} } var s; s.trim();");
}

#[test]
fn defaults_rests_and_spreads_count() {
    expect(
        "W0004",
        "fun f(a, b = 1) {} «f()»; f(1); f(1, 2); «f(1, 2, 3)»; f(...[]); «f(1, 2, 3, ...[])»;",
    );
    expect("W0004", "var f = ([a, _], ...b) => a + b; «f()»; f(1, 2, 3, 4);");
}

#[test]
fn raw_strings_that_were_meant_to_be_backtick_strings() {
    expect(
        "W0007",
        r#"print "a«\n»b\t"; print "C:\new\table"; print "\d+\t"; print `a\n`; print "\";"#,
    );
    expect("W0007", r#"var regex; regex("a\tb"); print "".replace(`\n`, "\n");"#);
    expect("W0008", r#"var name; print "Hi «${name}»"; print "${HOME}"; print `${name}`;"#);
    expect("W0008", r#"var name; print "Hi ${name}".replace("${name}", name);"#);
    assert_eq!(fixed(r#"print "a\n";"#).unwrap().0, r"print `a\n`;");
    assert!(warn_in(r#"print "a\n";"#, &Dialect { strict: true, ..Dialect::default() }).is_empty());
}

#[test]
fn a_new_list_is_never_found() {
    expect(
        "W0009",
        "var m; print m[«[1, 2]»]; m.has(«[1]»); print «[1]» in m; print m == «[]»; m[[1]] = 1;",
    );
    expect("W0009", "class A { operator [](at) {} has(x) {} } print A()[[1, 2]]; A().has([]);");
}

#[test]
fn conditions_that_are_always_true() {
    expect(
        "W0010",
        "var a; for (; «{}»;) {} while («a.length») {} if («a => 18») {} if (a and !(«a % 2»)) {}",
    );
    expect("W0010", "var a; if (a == 1 or «2») {} if (a or 2) {} if (0) {} print a == 1 or 2;");
    expect("W0010", "class A { done() {} get ready() {} } if («A().done») {} if (A().ready) {}");
    expect("W0010", "var a = {\"length\": nil}; fun f(b) { if (b.length) {} }");
}

#[test]
fn to_string_is_not_what_print_calls() {
    expect(
        "W0011",
        "class A { toString() {} } class B < A {} var b = B(); print «A()»; str(«b»); print `${«b»}`;",
    );
    expect("W0011", "class A { toString() {} operator str() {} } print A(); class C {} print C();");
    expect("W0011", "class A { toString() {} } print A().toString(); print A;");
}

#[test]
fn a_key_that_a_member_hides() {
    expect(
        "W0012",
        "var m = {length: 3, keys: 1, size: 2}; print m.«length» + m.size; m.keys(); print m.values;",
    );
    expect("W0012", "var m = {length: 3}; m = {}; print m.length; print {get: x => x}.«get»(1);");
}

#[test]
fn arms_that_cannot_be_reached() {
    expect("W0002", "print match (1) { _ => 1, «2» => 2, 3 => 3 };");
    expect(
        "W0002",
        "print match (1) { n if n => 1, 0, \"a\" => 2, 1, «-0» => 3, «\"a\"» => 4, _ => 5 };",
    );
    expect("W0002", "print match (1) { [_, ...] => 1, [] => 2, «[1, 2]» => 3, [...] => 4 };");
    expect(
        "W0002",
        "print match (1) { [1, _] => 1, [_, 2] => 2, [_, _, _] => 3, {a: 1} => 4, «{a: 1, b: _}» => 5 };",
    );
    expect(
        "W0002",
        "class A {} class B < A {} print match (1) { B {} => 1, A {} => 2, «B {x: 1}» => 3, {} => 4 };",
    );
}

#[test]
fn a_match_can_leave_a_loop_or_a_function() {
    expect("W0002", "while (true) { print match (1) { 1 => { break; }, _ => 2 }; } print 1;");
    expect("W0002", "fun f(a) { match (a) { 1 => { return; }, _ => { throw a; } } «print 1;» }");
    expect("W0002", "fun f(a) { match (a) { 1 => { return; }, _ => 2 } print 1; }");
}

#[test]
fn unused_pattern_variables() {
    expect("W0001", "var [a, b] = []; { var [«c», _, _d, ...«e»] = a; var {«f», g: «h»} = b; }");
    expect("W0001", "print match (1) { [«a»], {a} => 1, «b» => 2 };");
    expect("W0001", "for (var k, v in {}) {} for (var [«a», b] in []) print b; fun f([«c»], d) {}");
    assert_eq!(fixed("{ var {a} = {}; }").unwrap().0, "{ var {a: _} = {}; }");
}

#[test]
fn statics_and_generators_are_suggested() {
    let help = |text| warn(text)[0].help().unwrap().to_owned();
    assert_eq!(help("class A { static n = 0; m() { return n; } }"), "did you mean 'A.n'?");
    assert!(warn("class A { static m() { return self; } }")[0].notes()[0].contains("the class"));
    assert!(help("fun f() { yield; }").contains("'fun* name()'"));
}

#[test]
fn a_comment_turns_a_warning_off_for_one_line() {
    expect("W0007", "print \"\\n\"; // allow(W0005, W0007)\nprint \"«\\n»\"; // allow(W0001)");
    expect("W0007", "// allow(W0007)\nprint \"\\n\";\nprint \"«\\n»\";");
}

#[test]
fn errors_silence_the_warnings() {
    for text in ["{ var a; } print 1", "{ var a; var a; }", "return; print 1;"] {
        assert!(warn_in(text, &Dialect::default()).is_empty(), "{text}");
    }
}

#[test]
fn long_and_deep_programs_are_no_trouble() {
    const COUNT: usize = 20_000;
    assert_eq!(warn(&format!("1{};", " + 1".repeat(100_000))).len(), 1);
    assert_eq!(warn(&format!("print 1{};", ", 1".repeat(COUNT))).len(), 1);
    let lines = |line: fn(usize) -> String| (0..COUNT).map(line).collect::<String>();
    assert_eq!(warn(&lines(|n| format!("var name{n} = nmae{n};"))).len(), COUNT);
    let chain = lines(|n| format!("class C{} < C{n} {{}} C{n}(1);", n + 1));
    assert_eq!(warn(&format!("class C0 {{}} {chain}")).len(), COUNT);
}
