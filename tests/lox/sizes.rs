//! Programs too long to write out: the book's limit of 255, and the limits that Coho does not have.

use crate::case::Case;
use crate::run::{GC_STRESS, PLAIN, STRICT, check};

/// `pattern` with each number below `count` in place of `#`.
fn each(count: usize, pattern: &str, separator: &str) -> String {
    let copies = (0..count).map(|number| pattern.replace('#', &number.to_string()));
    copies.collect::<Vec<_>>().join(separator)
}

fn check_book_lox(program: &str) {
    check(&[Case::new("sizes.lox", 1, program)], &[PLAIN, GC_STRESS, STRICT]);
}

#[test]
fn a_call_may_have_255_arguments() {
    let (parameters, arguments) = (each(255, "p#", ", "), each(255, "#", ", "));
    check_book_lox(&format!(
        "fun f({parameters}) {{ return p1 + p254; }}
        class A {{ init({parameters}) {{ this.last = p254; }} m({parameters}) {{ return p200; }} }}
        class B < A {{ m({parameters}) {{ return super.m({parameters}) + 1; }} }}
        print f({arguments}); // expect: 255
        print B({arguments}).last; // expect: 254
        print B({arguments}).m({arguments}); // expect: 201"
    ));
}

#[test]
fn a_call_may_not_have_256() {
    let (parameters, arguments) = (each(255, "p#", ", "), each(255, "#", ", "));
    check_book_lox(&format!("fun f({parameters},\nextra) {{}} // expect error E0109"));
    check_book_lox(&format!("class A {{ m({parameters},\nextra) {{}} }} // expect error E0109"));
    check_book_lox(&format!("clock({arguments},\n255); // expect error E0109"));
}

#[test]
fn many_constants() {
    let terms = each(70_000, "sum = sum + #.5;", "\n");
    check_book_lox(&format!(
        "fun f(sum) {{ {terms} return sum; }} print f(0); // expect: 2450000000"
    ));
}

#[test]
fn many_locals_and_captures() {
    let (locals, sum) = (each(1000, "var v# = n + #;", "\n"), each(1000, "v#", " + "));
    let bumps = each(500, "v# = v# + 1;", "\n");
    check_book_lox(&format!(
        "fun outer(n) {{ {locals} fun inner() {{ {bumps} return {sum}; }} return inner; }}
        var inner = outer(0);
        print inner(); // expect: 500000
        print inner(); // expect: 500500"
    ));
}

#[test]
fn many_globals_fields_and_methods() {
    let (globals, fields) = (each(1000, "var g# = #;", "\n"), each(1000, "this.f# = g#;", "\n"));
    let (methods, sum) =
        (each(1000, "m#() { return this.f#; }", "\n"), each(1000, "a.m#()", " + "));
    check_book_lox(&format!(
        "{globals} class A {{ init() {{ {fields} }} {methods} }}
        var a = A();
        print {sum}; // expect: 499500"
    ));
}

#[test]
fn long_jumps() {
    let body = each(70_000, "n = n + 1;", "\n");
    check_book_lox(&format!(
        "var n = 0;
        for (var i = 0; i < 3; i = i + 1) if (i != 1) {{ {body} }}
        print n; // expect: 140000"
    ));
}

#[test]
fn long_literals() {
    let (items, entries) = (each(1000, "[#]", ", "), each(1000, "k#: [#]", ", "));
    let parts = each(1000, "${n + #}", ",");
    let program = format!(
        "var list = [{items}], map = {{{entries}}}, n = list.length;
        print [list.length, list[0], list[-1]]; // expect: [1000, [0], [999]]
        print [map.length, map.keys()[-1], map[\"k500\"]]; // expect: [1000, \"k999\", [500]]
        print `{parts}`.slice(-9); // expect: 1998,1999"
    );
    check(&[Case::new("sizes.lox", 1, &program)], &[PLAIN, GC_STRESS]);
}
