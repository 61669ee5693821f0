//! `coho tokens` and `coho ast` in the book's forms and on broken code, and what `--trace` adds.

use crate::{Folder, Ran, assert_has, coho};

#[test]
fn tokens_as_jlox_prints_them() {
    let ran = coho(&["tokens", "--format=book", "-e", "x != 1 \"a b\" 2.50 12345678 0.0001 & in"]);
    let tokens = "IDENTIFIER x null\nBANG_EQUAL != null\nNUMBER 1 1.0\nSTRING \"a b\" a b\n\
        NUMBER 2.50 2.5\nNUMBER 12345678 1.2345678E7\nNUMBER 0.0001 1.0E-4\nIDENTIFIER in null\nEOF  null\n";
    let err = "[line 1] Error: Unexpected character.\n".into();
    assert_eq!(ran, Ran { code: 65, out: tokens.into(), err });
}

#[test]
fn tokens_as_clox_prints_them() {
    let tokens = "   1 31 'print'\n   | 21 '1'\n   2 38 'Unterminated string.'\n   | 39 ''\n";
    assert_eq!(coho(&["tokens", "--format=clox", "-e", "print 1\n\"a"]), Ran::success(tokens));
}

#[test]
fn strict_tokens_are_the_books_and_the_habit_is_still_named() {
    let table = "1:1      BangEqual      !=\n1:3      EqualEqual     ==\n";
    assert_eq!(coho(&["tokens", "--strict", "-e", "!==="]), Ran::success(table));
    assert_has(&coho(&["--strict", "-e", "1 === 2;"]), 65, &["Lox writes '===' as '=='"]);
    let ran = coho(&["--strict", "--error-format=book", "-e", "1 !== 2;"]);
    assert_eq!(ran.err, "[line 1] Error at '=': Expect expression.\n");
}

#[test]
fn a_file_that_is_one_expression_has_a_tree() {
    let folder = Folder::new().with("a.lox", "(5 - 3) + -1 == \"a\"\n").with("b.lox", "1; 2");
    let tree = "(== (+ (group (- 5.0 3.0)) (- 1.0)) a)\n";
    assert_eq!(folder.coho(&["ast", "--format=book", "a.lox"]), Ran::success(tree));
    let tree = "(== (+ (- 5 3) (- 1)) \"a\")\n";
    assert_eq!(folder.coho(&["ast", "--strict", "a.lox"]), Ran::success(tree));
    assert_has(&folder.coho(&["ast", "--strict", "b.lox"]), 65, &["Expected ';'"]);
}

#[test]
fn a_broken_file_has_its_repaired_tree() {
    let folder =
        Folder::new().with("a.lox", "print 1 + ;\nfun f(a b) {\n  print a\n}\nprint \"abc;\n");
    let ran = folder.coho(&["ast", "--error-format=short", "a.lox"]);
    let tree = "(print (+ 1 <missing>))\n(fun f (params a b) (print a))\n(print \"abc\")\n";
    assert_eq!((ran.code, &*ran.out, ran.err.lines().count()), (65, tree, 4));
}

#[test]
fn a_trace_shows_captures_caches_and_collections() {
    let code = "class A { init() { this.x = 1; } } class B { init() { this.y = 0; this.x = 2; } }
        fun f() { var n = 0; fun g(it) { n = n + it.x; } g(A()); g(A()); g(B()); } f();";
    let trace = coho(&["--trace", "-e", code]).err;
    let lines: Vec<_> = trace.lines().map(str::trim).collect();
    let after_reads = lines.windows(2).filter(|it| it[0].contains("GetField")).map(|it| it[1]);
    let outcomes = ["inline cache miss", "inline cache hit", "inline cache miss"];
    assert_eq!(after_reads.collect::<Vec<_>>(), outcomes);
    assert!(trace.contains("c0=<cell 2>") && !trace.contains("garbage"), "{trace}");
    assert!(!coho(&["--trace", "--no-optimize", "-e", code]).err.contains("cache"));
    assert_has(&coho(&["--trace", "--gc-stress", "-e", code]), 0, &["1 garbage collection: "]);
}

#[test]
fn an_instruction_is_explained_under_each_of_its_names() {
    assert_has(&coho(&["explain", "callglobal"]), 0, &["Calls the global `name`", "window"]);
    assert_has(&coho(&["explain", "JumpUnlessLess"]), 0, &["Branch a, b, to"]);
    assert_has(&coho(&["explain", "Nothing"]), 64, &["coho explain instructions"]);
}
