//! One mistake, one error, in the right place.

use coho::diagnostic::Format;

use crate::{DEFAULT, STRICT, errors, fixed, only_error, places};

#[test]
fn single_mistakes() {
    let cases = [
        ("var a = 1\n\n// Next.\nprint a;", "1:10 E0102"),
        ("print * 3;", "1:7 E0105"),
        ("f(1, == 2 + 3, 4);", "1:6 E0105"),
        ("print f(1 2);", "1:10 E0101"),
        ("print f(1 2 3 4);", "1:11 E0101"),
        ("print (1 + 2;", "1:7 E0103"),
        ("print 1 + 2);", "1:12 E0104"),
        ("fun f() {};", "1:11 E0104"),
        ("fun f(a, ) {}", "1:8 E0104"),
        ("fun f {\n  return 1;\n}", "1:6 E0101"),
        ("fun (a) {\n  return a;\n}\nprint 1;", "1:5 E0101"),
        ("f(a)\n{\n  return a;\n}", "1:1 E0101"),
        ("fun f() { retrun 1; }", "1:11 E0101"),
        ("whiel (a)\n  print 1;", "1:1 E0101"),
        ("if (a) class B {} else print 1;", "1:8 E0101"),
        ("if (a) print 1; print 2; else print 3;", "1:26 E0104"),
        ("while (1 = 2) { print 3; }", "1:10 E0106"),
        ("print \"a;\nprint \"b\";\nprint 3;", "1:7 E0003"),
        ("print `a;\nprint 1;\nprint `b`;", "1:7 E0003"),
        ("print `a ${1 +} b`;", "1:15 E0101"),
        ("for (var class in xs) {}\nfor (var x in xs) {}", "1:10 E0101"),
        ("import \"a.lox as a;", "1:8 E0003"),
        ("}}}", "1:1 E0104"),
    ];
    for (text, place) in cases {
        assert_eq!(places(text, DEFAULT), [place], "{text}");
    }
}

#[test]
fn indentation_says_which_brace_is_missing() {
    let lines = |text: &str| -> Vec<usize> {
        let error = only_error(text, DEFAULT);
        error.labels().iter().map(|label| label.source.location(label.span.start()).line).collect()
    };
    assert_eq!(lines("fun f() {\n  if (a) {\n    print 1;\n  print 2;\n}\nprint 3;"), [3, 2]);
    assert_eq!(lines("fun f() {\n  if (a) {\n    print 1;\n  }\n  print 2;\nprint 3;"), [5, 1]);
    assert_eq!(lines("class A {\n  m() {}\n\nfun f() {}\nfun g() {}"), [2, 1]);
    assert_eq!(lines("fun f() {\n  if (a)\n    print 1;\n    print 2;\n  }\n}"), [2]);
}

#[test]
fn odd_indentation_alone_is_no_error() {
    let text = "fun f() {\nprint 1;\n      if (a) {\n print 2;\n    }\n  }\n    print 3\nprint 4;";
    assert_eq!(places(text, DEFAULT), ["7:12 E0102"]);
}

#[test]
fn mistakes_side_by_side_are_each_reported() {
    let text = "f(1, , 3);\nf(* 2, 3);\nvar a = [1, 2 3];\nclass A {\n  m( {}\n  n(1) {}\n}";
    let expected = ["1:6 E0104", "2:3 E0105", "3:14 E0101", "5:4 E0103", "6:5 E0101"];
    assert_eq!(places(text, DEFAULT), expected);
}

#[test]
fn names_are_checked_in_the_sound_parts() {
    let text = "fun f(a b) {\n  var c = ;\n  var d; var d;\n}\nreturn 1;";
    assert_eq!(places(text, DEFAULT), ["1:8 E0101", "2:11 E0101", "3:14 E0201", "5:1 E0203"]);
}

#[test]
fn a_syntax_error_causes_no_error_about_names() {
    let cases = [
        "fun 1 2 3 () {\n  return this;\n}",
        "class A < 1 2 {\n  m() { return super.m(this); }\n}",
        "whlie (a) {\n  break;\n}",
        "fun f(, , a) {}",
        "{\n  int b = 1;\n  var b;\n}",
    ];
    for text in cases {
        let errors = errors(text, DEFAULT);
        assert!(!errors.is_empty(), "{text}");
        assert!(errors.iter().all(|error| error.code() < Some("E0200")), "{text}\n{errors:#?}");
    }
}

#[test]
fn a_semicolon_is_added_only_where_nothing_else_could_be_meant() {
    assert_eq!(
        fixed("var a = 1 // One.\na = 2\n{ f() }", DEFAULT),
        "var a = 1; // One.\na = 2;\n{ f(); }"
    );
    for unsure in ["var a = b\n  c;", "a = 1 b = 2;", "whiel (a)\n  print 1;"] {
        assert_eq!(fixed(unsure, DEFAULT), unsure);
    }
}

#[test]
fn nothing_is_fixed_in_what_may_be_a_string() {
    let text = "print \"one;\nprint \"a && b;\nprint 3;";
    assert_eq!(fixed(text, DEFAULT), text);
}

#[test]
fn fixing_goes_on_past_what_one_pass_mends() {
    assert_eq!(fixed(&"print 1\n".repeat(500), DEFAULT), "print 1;\n".repeat(500));
}

#[test]
fn slips_in_a_long_literal_are_each_found() {
    let rows = "  {name: \"a\", sizes: [1, 2]},\n".repeat(2000);
    let text = format!("var rows = [\n{}];", format!("{rows}  {{name \"b\"}},\n").repeat(10));
    let errors = errors(&text, DEFAULT);
    assert!(errors.iter().all(|error| error.help() == Some("add ':'")), "{errors:#?}");
    assert_eq!(errors.len(), 10);
}

#[test]
fn no_report_is_about_a_token_that_recovery_made_up() {
    let text =
        "given (x) {\n  is 1: print 1; break;\n  is 2:\n    print 2;\n  other: print 3;\n}\n";
    let errors = errors(text, DEFAULT);
    assert!(errors.iter().any(|error| error.message().contains("'{'")), "a brace is made up");
    assert!(errors.iter().all(|error| error.code() != Some("E0103")), "{errors:#?}");
}

#[test]
fn strict_gives_the_books_error_and_names_the_flag() {
    let cases = [
        ("print [1, 2];", "[line 1] Error: Unexpected character."),
        ("a += 1;", "[line 1] Error at '=': Expect expression."),
        ("print 1e9;", "[line 1] Error at 'e9': Expect ';' after value."),
        ("var a, b;", "[line 1] Error at ',': Expect ';' after variable declaration."),
        ("f(fun () {});", "[line 1] Error at 'fun': Expect expression."),
        ("throw 1;", "[line 1] Error at '1': Expect ';' after expression."),
    ];
    for (text, book) in cases {
        let error = only_error(text, STRICT);
        assert_eq!(error.render(Format::Book).trim_end(), book);
        assert_eq!(error.code(), Some("E0108"));
        assert!(error.help().unwrap().contains("drop --strict"));
        assert_eq!(fixed(text, STRICT), text);
    }
}

#[test]
fn strict_tells_a_real_mistake_from_the_superset_beside_it() {
    let text = "var m = {};\nprint 1\nprint 2;";
    assert_eq!(places(text, STRICT), ["1:9 E0108", "2:8 E0102"]);
    assert_eq!(fixed(text, STRICT), "var m = {};\nprint 1;\nprint 2;");
}

#[test]
fn the_book_format_says_what_clox_would() {
    let book = |text: &str| only_error(text, STRICT).render(Format::Book);
    assert_eq!(book("print 1\nprint 2;"), "[line 2] Error at 'print': Expect ';' after value.\n");
    assert_eq!(
        book("{\n  print 1;\nprint 2;\n"),
        "[line 4] Error at end: Expect '}' after block.\n"
    );
    assert_eq!(book("if (a) fun f() {}"), "[line 1] Error at 'fun': Expect expression.\n");
    assert_eq!(book("print \"a\n"), "[line 2] Error: Unterminated string.\n");
}
