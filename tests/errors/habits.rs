//! Habits from other languages: each is one error, with the Lox spelling.

use crate::{DEFAULT, STRICT, errors, fixed, only_error};

#[test]
fn sure_ones_are_fixed() {
    let cases = [
        ("let x = 1;", "var x = 1;"),
        ("const x = 1;", "var x = 1;"),
        ("for (let i = 0;;) {}", "for (var i = 0;;) {}"),
        ("function f(a) {}", "fun f(a) {}"),
        ("def f(a) {}", "fun f(a) {}"),
        ("class A { function m() {} }", "class A { m() {} }"),
        ("class A {\n  fun m() {}\n}", "class A {\n  m() {}\n}"),
        ("if (a) {} elif (b) {} else {}", "if (a) {} else if (b) {} else {}"),
        ("if (a) {} elif b {}", "if (a) {} else if (b) {}"),
        ("print a && b;", "print a and b;"),
        ("print a||b;", "print a or b;"),
        ("print a === b;", "print a == b;"),
        ("print a !== b;", "print a != b;"),
        ("i++;", "i = i + 1;"),
        ("++i;", "i = i + 1;"),
        ("if (a) a.b--;", "if (a) a.b = a.b - 1;"),
        ("for (;; i++) {}", "for (;; i = i + 1) {}"),
        ("print new Point(1).x;", "print Point(1).x;"),
        ("class A extends B {}", "class A < B {}"),
        ("if a > f(1) {}", "if (a > f(1)) {}"),
        ("print 'hi';", "print \"hi\";"),
        ("print “hi”;", "print \"hi\";"),
        ("print ‘hi’;", "print \"hi\";"),
        ("print .5;", "print 0.5;"),
        ("print 5. * 2;", "print 5.0 * 2;"),
        ("# it's a note\nprint 1;", "// it's a note\nprint 1;"),
        ("print 1; # a note;", "print 1; // a note;"),
        ("print\u{a0}\u{a0}1;", "print  1;"),
        ("print\u{200b} 1;", "print 1;"),
    ];
    for (habit, lox) in cases {
        for options in [DEFAULT, STRICT] {
            let error = only_error(habit, options);
            assert_eq!(error.code(), Some("E0107"), "{habit}");
            assert!(error.help().is_some(), "{habit}");
            assert_eq!(fixed(habit, options), lox);
        }
    }
}

#[test]
fn those_of_the_superset_are_fixed() {
    assert_eq!(fixed("for (var x of xs) {}", DEFAULT), "for (var x in xs) {}");
    assert_eq!(fixed("for x in xs {}", DEFAULT), "for (var x in xs) {}");
    assert_eq!(fixed("f(function (a) {});", DEFAULT), "f(fun (a) {});");
}

#[test]
fn guesses_are_only_suggested() {
    let cases = [
        ("int x = 1;", "'var x = ...'"),
        ("print not a == b;", "'!'"),
        ("print a <> b;", "'!='"),
        ("print a =< b;", "'<='"),
        ("var f = (a) -> a;", "'(a) => a'"),
        ("switch (a) {\n  case 1: print 1; break;\n  default: { print 2; }\n}", "'match (a) {"),
        ("if (a) switch (a) { default: } else print 1;", "'match (a) {"),
        ("do {\n  if (a) break;\n} while (a < f(1));\nprint a;", "'while (a < f(1)) { ... }'"),
        ("a |= 1;", "'a = a | b'"),
        ("a **= 2;", "'a = a ** b'"),
        ("a ||= 1;", "'a = a or b'"),
        ("print 'it's ok';", "\" and \""),
        ("#print 1;", "'//'"),
        ("print a->b;", "'.'"),
        ("print i++ + 1;", "'i = i + 1'"),
        ("a[0]++;", "'+= 1'"),
        ("++a[0];", "'+= 1'"),
        ("var a = new A;", "remove 'new'"),
        ("class A : B {}", "'<'"),
        ("class A(B) {}", "'< B'"),
        ("class A { private m() {} }", "remove 'private'"),
        ("class A {\n  var x = 1;\n  m() {}\n}", "'init'"),
        ("while (a):\n  print 1;\nprint 2;", "'while (a) { ... }'"),
        ("print 'say \"hi\"';", "\" and \""),
        (r#"print "say \"hi\"";"#, "backticks"),
    ];
    for (habit, help) in cases {
        let error = only_error(habit, DEFAULT);
        assert_eq!(error.code(), Some("E0107"), "{habit}");
        assert!(error.help().unwrap().contains(help), "{habit}: {error}");
        assert_eq!(fixed(habit, DEFAULT), habit);
    }
}

#[test]
fn forms_that_lox_lacks_get_the_nearest_one() {
    for (form, help) in [
        ("print a[1:2];", "'.slice(1, 2)'"),
        ("class A < B { init() { super(1); } }", "'super.init'"),
        ("try {} catch { print 1; }", "'catch (error)'"),
        ("print {1: 2, -1: 3};", "'[-1]'"),
        ("print {class: 1};", "'\"class\"'"),
        ("infixl <+> = f;\nprint 1 <+> 2;\nprint 3 <+> 4;", "level"),
        ("print 1 <+> 2;\ninfixl 120 <+> = f;", "above its first use"),
        ("print √2;\nprefix 140 √ = f;", "above its first use"),
        ("import math;", "remove this"),
    ] {
        let error = only_error(form, DEFAULT);
        assert!(error.help().is_some_and(|it| it.contains(help)), "{form}: {error}");
    }
}

#[test]
fn a_whole_program_in_another_language_is_fixed() {
    let javascript = "\
class Counter extends Base {
  function count(to) {
    for (let i = 0; i < to && i !== 7; i++) self.total++
    return new Result('done', null)
  }
}
";
    let lox = "\
class Counter < Base {
  count(to) {
    for (var i = 0; i < to and i != 7; i = i + 1) this.total = this.total + 1;
    return Result(\"done\", nil);
  }
}
";
    assert_eq!(fixed(javascript, DEFAULT), lox);
}

#[test]
fn a_hash_before_a_name_comments_nothing_out() {
    for (text, message) in [
        ("class A {\n  #secret() {\n    return 1;\n  }\n}", "Unexpected character '#'."),
        ("var n = 1 +\n  #a;\nprint n;", "Lox has no '#': a list or a string has '.length'."),
    ] {
        assert_eq!(only_error(text, DEFAULT).message(), message);
        assert_eq!(fixed(text, DEFAULT), text);
    }
}

#[test]
fn a_foreign_word_that_is_assigned_is_a_variable() {
    let text = "class A { m() { self = this; return self; } }";
    assert_eq!(fixed(text, DEFAULT), text);
}

#[test]
fn their_words_stay_ordinary_names() {
    let program = r#"var let = 1; fun def(new) { return new; } print "\" or def(let) --let;"#;
    assert!(errors(program, STRICT).is_empty());
    let lost_parenthesis = "fun each(fn) {\n  if (fn(1) {\n    print 1;\n  }\n}";
    assert_eq!(only_error(lost_parenthesis, DEFAULT).code(), Some("E0103"));
}

#[test]
fn a_map_that_starts_a_statement_is_named() {
    assert!(only_error("{a: 1, b: 2}.keys();", DEFAULT).message().contains("not a map"));
}

#[test]
fn a_habit_after_a_lost_semicolon_is_a_mistake_of_its_own() {
    assert_eq!(fixed("print 1\nlet a;", DEFAULT), "print 1;\nvar a;");
}

#[test]
fn a_keyword_that_the_file_declares_is_explained() {
    let error = only_error("fun f(in) {} for (var x in [1]) {}", DEFAULT);
    assert_eq!(error.message(), "'in' is a name in this file, not a keyword.");
    assert!(error.fix().is_none());
}

#[test]
fn floor_division_is_not_fixed_into_a_comment() {
    assert_eq!(fixed("print 7 // 2;", DEFAULT), "print 7 // 2;");
    assert_eq!(fixed("print 7 // days", DEFAULT), "print 7; // days");
}

#[test]
fn additions_that_fail_only_when_they_run_blame_strictness() {
    for addition in
        ["while (true) break;", "\"a\" < \"b\";", "\"a\".length;", "math.pi;", "str(1);"]
    {
        let error = coho::Engine::strict().eval::<()>(addition).unwrap_err();
        assert!(error.to_string().contains("drop --strict"), "{error}");
    }
}

#[test]
fn a_foreign_construct_is_one_error_whatever_is_in_it() {
    for text in [
        "def greet(name):\n    # Say it.\n    if name and not name == 'x':\n        print('hi')\nprint 1;",
        "function f(a)\n  local b = a .. 'x'\n  return #b\nend\nprint 1;",
        "print ['a' + x for x in xs if x && y];",
        "print a && b && c;",
        "[a, b] += c;",
        "var m = {greet(a) { print a; }};",
        "print 0b101;",
        "fun* f(a) { yield from a; }",
        "fun* (a) {}\nprint 1;",
    ] {
        only_error(text, DEFAULT);
    }
    assert_eq!(errors("loop {\n  print 1\n}\nraise \"x\";", DEFAULT).len(), 3);
}

#[test]
fn a_newer_keyword_is_not_said_to_be_no_name() {
    for text in ["fun f(prefix, 1) {}", "fun f(prefix, text { print prefix; }"] {
        let said: String = errors(text, DEFAULT).iter().map(ToString::to_string).collect();
        assert!(!said.is_empty() && !said.contains("keyword"), "{said}");
    }
}
