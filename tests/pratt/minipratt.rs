//! The `minipratt` example.

#[expect(dead_code, reason = "its `main` is not called")]
#[path = "../../examples/minipratt.rs"]
mod example;

use crate::long_sum;

/// Whether every line was valid, standard output and standard error.
fn run(input: impl AsRef<[u8]>) -> (bool, String, String) {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let is_valid = example::run(input.as_ref(), &mut out, &mut err).unwrap();
    (is_valid, String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap())
}

#[test]
fn every_row_of_the_table() {
    let cases = [
        ("1", "1"),
        ("(((x)))", "x"),
        ("a = b = c", "(= a (= b c))"),
        ("a = 0 ? b : c = d", "(= a (= (? 0 b c) d))"),
        ("a ? b = c : d", "(? a (= b c) d)"),
        ("a ? b : c ? d : e", "(? a b (? c d e))"),
        ("a ? b ? c : d : e", "(? a (? b c d) e)"),
        ("a + b ? c : d - e", "(? (+ a b) c (- d e))"),
        ("a - b + c", "(+ (- a b) c)"),
        ("1 + 2 * 3", "(+ 1 (* 2 3))"),
        ("(1 + 2) * 3", "(* (+ 1 2) 3)"),
        ("a / b * c", "(* (/ a b) c)"),
        ("--1 * +2", "(* (- (- 1)) (+ 2))"),
        ("-9!", "(- (! 9))"),
        ("a!!", "(! (! a))"),
        ("x[0][1]", "([ ([ x 0) 1)"),
        ("-x[a = b]!", "(- (! ([ x (= a b))))"),
        ("f . g . h", "(. f (. g h))"),
        ("--f . g", "(- (- (. f g)))"),
        ("f . g !", "(! (. f g))"),
        ("f . g[0]", "([ (. f g) 0)"),
        ("f! . g", "(. (! f) g)"),
        ("f . -g . h", "(. f (- (. g h)))"),
        ("1 + 2 + f . g . h * 3 * 4", "(+ (+ 1 2) (* (* (. f (. g h)) 3) 4))"),
    ];
    for (line, tree) in cases {
        assert_eq!(run(line), (true, format!("{tree}\n"), String::new()), "{line}");
    }
}

#[test]
fn a_bad_line_is_reported_and_the_rest_go_on() {
    let (is_valid, out, err) = run("\u{feff}a+b\r\n\r\n1 +\r\n-c");
    assert_eq!((is_valid, out.as_str()), (false, "(+ a b)\n(- c)\n"));
    assert!(err.contains("<line 3>"), "{err}");
}

#[test]
fn errors_name_what_is_missing() {
    let cases: [(&[u8], &str); 8] = [
        (b"1 +", "Expected an expression, found the end of the input."),
        (b"* 1", "Expected an expression, found '*'."),
        (b"()", "Expected an expression, found ')'."),
        (b"(1", "Expected ')', found the end of the input."),
        (b"a[1)", "Expected ']', found ')'."),
        (b"a ? b", "Expected ':', found the end of the input."),
        (b"12", "Expected the end of the input, found '2'."),
        (b"\xff", "Expected an expression, found '\u{fffd}'."),
    ];
    for (line, message) in cases {
        let (is_valid, out, err) = run(line);
        assert!(!is_valid && out.is_empty() && err.contains(message), "{message}\n{err}");
    }
}

#[test]
fn long_and_deep_lines_parse() {
    let sum = "(+ ".repeat(99_999) + "1" + &" 1)".repeat(99_999) + "\n";
    assert!(run(long_sum(100_000)).1 == sum);
    assert_eq!(run("(".repeat(10_000) + "a" + &")".repeat(10_000)).1, "a\n");
    let middles = run("a?".repeat(5_000) + "b" + &":c".repeat(5_000)).1;
    assert!(middles == "(? a ".repeat(5_000) + "b" + &" c)".repeat(5_000) + "\n");
}

#[test]
fn endless_nesting_is_refused_briefly() {
    for opening in ["(", "-", "a[", "a=", "a?", "a?b:"] {
        let (is_valid, _, err) = run(opening.repeat(100_000));
        assert!(!is_valid && err.contains("nested too deeply") && err.len() < 2_000, "{err}");
    }
}
