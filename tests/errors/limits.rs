//! Very long and very deep programs, on the small stack of an embedder's thread.

use coho::diagnostic::{Diagnostic, Format};

use crate::{DEFAULT, STRICT, errors};

const MILLION: usize = 1_000_000;
const MANY: usize = 100_000;

fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}

fn check(text: &str) -> Vec<Diagnostic> {
    on_small_stack(|| errors(text, DEFAULT))
}

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(open: &str, depth: usize, inside: &str, close: &str) -> String {
    [open.repeat(depth), inside.to_owned(), close.repeat(depth)].concat()
}

#[test]
fn long_and_deep_programs_are_accepted() {
    let programs = [
        format!("print 0{};", " + 1".repeat(MANY)),
        format!("var a; {} {{}}", numbered(10_000, |n| format!("if (a == {n}) print {n}; else "))),
        format!("print [{}];", numbered(MANY, |n| format!("{n}, "))),
        numbered(MANY, |n| format!("print \"{n}\";\n")),
        format!("{{ {} }}", numbered(5000, |n| format!("var a{n} = {n}; print a{n};"))),
        format!("print {};", nested("(", 200, "1", ")")),
        format!("print {};", nested("[", 10_000, "1", "]")),
        nested("{", 10_000, "", "}"),
        nested("fun f() {", 1000, "", "}"),
    ];
    for program in programs {
        assert!(check(&program).is_empty(), "{}", &program[..40]);
    }
}

#[test]
fn endless_nesting_is_one_short_error() {
    let unclosed =
        ["(", "[", "{", "{\n", "f(", "-", "a=", "a?", "if(a)", "fun f(){", "class A{m(){"];
    let closed = [
        nested("(", MILLION, "1", ")") + ";",
        nested("{", MILLION, "", "}"),
        nested("`${", MILLION, "1", "}`") + ";",
        format!("f{};", "()".repeat(MILLION)),
    ];
    let unclosed = unclosed.into_iter().map(|open| open.repeat(MILLION / open.len()));
    for program in unclosed.chain(closed) {
        let errors = check(&program);
        assert_eq!(errors.len(), 1, "{}", &program[..20]);
        assert_eq!(errors[0].code(), Some("E0112"), "{}", &program[..20]);
        assert!(errors[0].render(Format::Rich).len() < 1000);
    }
}

#[test]
fn unclosed_brackets_within_the_limit_are_one_error() {
    for open in ["(", "[", "{"] {
        assert_eq!(check(&open.repeat(11_000)).len(), 1, "{open}");
    }
}

#[test]
fn a_run_of_closers_is_one_error() {
    for close in [")", "]", "}", ";"] {
        assert_eq!(check(&close.repeat(MANY)).len(), 1, "{close}");
    }
}

#[test]
fn broken_headers_nest_no_deeper_than_sound_ones() {
    for header in ["while (1 2 3) {\n", "class { m() {"] {
        assert_eq!(check(&header.repeat(MANY)).last().unwrap().code(), Some("E0112"));
    }
}

#[test]
fn every_one_of_very_many_errors_is_counted() {
    for mistake in ["print ;\n", "print 1\n", "let a = 1;\n", "a && b;\n", "return;"] {
        assert_eq!(check(&mistake.repeat(MANY)).len(), MANY, "{mistake}");
    }
    assert_eq!(on_small_stack(|| errors(&"print 1 % 2;\n".repeat(MANY), STRICT)).len(), MANY);
}
