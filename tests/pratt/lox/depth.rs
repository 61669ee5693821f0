//! Deep nests of the forms that need a look ahead.

use super::errors;
use crate::binding::explain;

/// What opens each level, what is innermost, and what closes each level.
const NESTS: [[&str; 3]; 9] = [
    ["(a = ", "1", ")"],
    ["(a = ", "1", ") => a"],
    ["a => ", "1", ""],
    ["[", "1", "]"],
    ["[a[", "1", "]] = b"],
    ["({a = ", "1", "} = b)"],
    ["match (", "1", ") { _ => a }"],
    ["match (a) { _ if ", "b", " => a }"],
    ["match (a) { _ => ", "1", " }"],
];

fn nested([open, inside, close]: [&str; 3], depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

fn codes_on_small_stack(program: &str) -> Vec<String> {
    let codes = || errors(program).iter().map(|it| it.code().unwrap().to_owned()).collect();
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, codes).unwrap().join().unwrap())
}

/// A parser that went back would take the inner operands again.
#[test]
fn each_level_adds_the_same_number_of_steps() {
    for nest in NESTS {
        let steps = |depth| explain(&nested(nest, depth)).matches("operand ").count();
        assert_eq!(steps(300) - steps(200), steps(200) - steps(100), "{nest:?}");
    }
}

#[test]
fn deep_nests_need_no_large_stack() {
    let patterns = [nested(["[", "a", "]"], 10_000), nested(["{a: ", "a", "}"], 10_000)];
    let uses = patterns.iter().flat_map(|pattern| {
        [
            format!("var {pattern} = b;"),
            format!("({pattern} = b);"),
            format!("fun f({pattern}) {{}}"),
            format!("match (b) {{ {pattern} => 1 }}"),
        ]
    });
    for program in
        NESTS.map(|nest| format!("print {};", nested(nest, 2000))).into_iter().chain(uses)
    {
        assert_eq!(codes_on_small_stack(&program), [""; 0], "{}", &program[..30]);
    }
}

#[test]
fn endless_nests_are_one_error() {
    let pattern = format!("var {} = b;", nested(["[", "a", "]"], 100_000));
    for program in NESTS.map(|nest| nested(nest, 30_000) + ";").into_iter().chain([pattern]) {
        assert_eq!(codes_on_small_stack(&program), ["E0112"], "{}", &program[..30]);
    }
}
