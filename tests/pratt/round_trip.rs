//! Random expression trees, printed with the fewest parentheses, parse back to themselves.
//!
//! The printer knows only the manual's levels and rules. Each round declares new operators, at
//! levels that often tie with each other and with the built-in ones.

use coho::internals::TreeFormat;
use fastrand::Rng;

use crate::binding::explain;
use crate::lox_tree;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Left,
    Right,
    Unchained,
    Prefix,
    Postfix,
    Assign,
    Conditional,
    Call,
    Member,
    Index,
}
use Form::*;

#[derive(Clone, Copy)]
struct Operator {
    symbol: &'static str,
    level: u32,
    form: Form,
}

const BUILT_IN: &[(u32, Form, &str)] = &[
    (10, Left, ","),
    (20, Assign, "= += -= *= /= %="),
    (30, Conditional, "?:"),
    (35, Left, "??"),
    (40, Left, "or"),
    (50, Left, "and"),
    (60, Left, "== !="),
    (70, Left, "< <= > >= in is"),
    (80, Left, "|"),
    (90, Left, "^"),
    (100, Left, "&"),
    (110, Left, "<< >>"),
    (120, Left, "+ -"),
    (130, Left, "* / %"),
    (140, Prefix, "! - ~"),
    (150, Right, "**"),
    (160, Call, "call"),
    (160, Member, "."),
    (160, Index, "index"),
];

const DECLARED: &[(&str, Form, &str)] = &[
    ("infixl", Left, "<+> ×"),
    ("infixr", Right, "<> ++"),
    ("infix", Unchained, "<=> ≈"),
    ("prefix", Prefix, "√ @ +"),
    ("postfix", Postfix, "! $$"),
];

impl Operator {
    /// How hard it holds the operand before it, if it has one. Of two at one level, the later
    /// operator wins unless the earlier groups left.
    fn pull_left(self) -> Option<u32> {
        (self.form != Prefix).then_some(2 * self.level + u32::from(!self.groups_left()))
    }

    fn pull_right(self) -> Option<u32> {
        let is_open = !matches!(self.form, Postfix | Call | Member | Index);
        is_open.then_some(2 * self.level + u32::from(self.groups_left()))
    }

    fn groups_left(self) -> bool {
        matches!(self.form, Left | Unchained)
    }

    /// Whether the two may not meet without parentheses.
    fn clashes_with(self, other: Operator) -> bool {
        let is_infix = |it: Operator| it.pull_left().and(it.pull_right()).is_some();
        let agree = self.groups_left() == other.groups_left()
            && ![self.form, other.form].contains(&Unchained);
        is_infix(self) && is_infix(other) && self.level == other.level && !agree
    }
}

enum Tree {
    Leaf(&'static str),
    Apply(Operator, Vec<Tree>),
}

/// The declarations for one round, and a list for each row of the table that they make.
fn random_table(rng: &mut Rng) -> (String, Vec<Vec<Operator>>) {
    let row = |level, form, symbols: &'static str| {
        symbols.split(' ').map(|symbol| Operator { symbol, level, form }).collect::<Vec<_>>()
    };
    let mut rows: Vec<_> =
        BUILT_IN.iter().map(|&(level, form, symbols)| row(level, form, symbols)).collect();
    let mut declarations = String::new();
    for &(keyword, form, symbols) in DECLARED {
        for symbol in symbols.split(' ') {
            let level = rng.choice([30, 120, 140, 150, rng.clone().u32(21..=159)]).unwrap();
            declarations += &format!("{keyword} {level} {symbol} = f;\n");
            rows.push(row(level, form, symbol));
        }
    }
    (declarations, rows)
}

fn random_tree(rng: &mut Rng, rows: &[Vec<Operator>], depth: u32) -> Tree {
    if depth == 0 || rng.u32(..8) == 0 {
        return Tree::Leaf(rng.choice(["a", "b", "1", "2.5", "nil", "\"s\""]).unwrap());
    }
    let row = rng.choice(rows).unwrap();
    let operator = *rng.choice(row).unwrap();
    let count = match operator.form {
        Prefix | Postfix | Member => 1,
        Conditional => 3,
        Call => rng.usize(1..4),
        _ => 2,
    };
    let mut operands: Vec<_> = (0..count).map(|_| random_tree(rng, rows, depth - 1)).collect();
    let is_place =
        |tree: &Tree| matches!(tree, Tree::Apply(it, _) if matches!(it.form, Member | Index));
    if operator.form == Assign && !is_place(&operands[0]) {
        operands[0] = Tree::Leaf("x");
    }
    Tree::Apply(operator, operands)
}

fn s_expression(tree: &Tree) -> String {
    let (operator, operands) = match tree {
        Tree::Leaf(text) => return text.to_string(),
        Tree::Apply(operator, operands) => (operator, operands),
    };
    let operands: Vec<_> = operands.iter().map(s_expression).collect();
    let mark = if operator.form == Postfix { "postfix" } else { "" };
    let name = if operator.form == Member { " m" } else { "" };
    format!("({mark}{} {}{name})", operator.symbol, operands.join(" "))
}

/// What stands on each side of a subtree.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The pull of the operator before it, and of the one after it.
    before: u32,
    after: Option<u32>,
    parent: Option<Operator>,
}

/// Marks the parentheses that group, to tell them from those of calls.
const GROUP: [&str; 2] = ["⟨", "⟩"];

fn print(tree: &Tree, place: Place, out: &mut Vec<&'static str>) {
    let (operator, operands) = match tree {
        Tree::Leaf(text) => return out.push(text),
        Tree::Apply(operator, operands) => (*operator, operands),
    };
    let loses_left = operator.pull_left().is_some_and(|pull| pull < place.before);
    let loses_right = operator.pull_right().zip(place.after).is_some_and(|(own, next)| next >= own);
    if loses_left || loses_right || place.parent.is_some_and(|it| it.clashes_with(operator)) {
        out.push(GROUP[0]);
        print(tree, Place::default(), out);
        return out.push(GROUP[1]);
    }

    let parent = Some(operator);
    let mut rest = &operands[..];
    if let Some(pull) = operator.pull_left() {
        let place = Place { before: place.before, after: Some(pull), parent };
        print(rest.split_off_first().unwrap(), place, out);
    }
    match operator.form {
        Member => out.extend([".", "m"]),
        Conditional | Index => {
            let [open, close] = if operator.form == Index { ["[", "]"] } else { ["?", ":"] };
            out.push(open);
            print(rest.split_off_first().unwrap(), Place::default(), out);
            out.push(close);
        }
        Call => {
            out.push("(");
            for (index, argument) in rest.iter().enumerate() {
                out.extend((index > 0).then_some(","));
                // An argument holds anything tighter than the comma.
                print(argument, Place { before: 2 * 10 + 1, ..Place::default() }, out);
            }
            out.push(")");
        }
        _ => out.push(operator.symbol),
    }
    if let Some(pull) = operator.pull_right() {
        print(&rest[0], Place { before: pull, after: place.after, parent }, out);
    }
}

/// The words with one pair of grouping parentheses left out, for each pair.
fn with_a_pair_less(words: &[&'static str]) -> Vec<Vec<&'static str>> {
    let (mut open, mut variants) = (Vec::new(), Vec::new());
    for (at, &word) in words.iter().enumerate() {
        if word == GROUP[0] {
            open.push(at);
        } else if word == GROUP[1] {
            let start = open.pop().unwrap();
            variants.push([&words[..start], &words[start + 1..at], &words[at + 1..]].concat());
        }
    }
    variants
}

fn program(declarations: &str, words: &[&str]) -> String {
    declarations.to_owned() + &words.join(" ").replace(GROUP[0], "(").replace(GROUP[1], ")")
}

fn parse(code: &str) -> Result<String, String> {
    lox_tree(code, TreeFormat::Sexp).map(|trees| trees.lines().last().unwrap().to_owned())
}

/// The declarations, the tree and its words for a seed.
fn case(seed: u64) -> (String, Tree, Vec<&'static str>) {
    let mut rng = Rng::with_seed(seed);
    let (declarations, rows) = random_table(&mut rng);
    let tree = random_tree(&mut rng, &rows, 2 + (seed % 4) as u32);
    let mut words = Vec::new();
    print(&tree, Place::default(), &mut words);
    (declarations, tree, words)
}

#[test]
fn printed_trees_parse_back() {
    for seed in 0..5_000 {
        let (declarations, tree, words) = case(seed);
        let code = program(&declarations, &words);
        assert_eq!(parse(&code), Ok(s_expression(&tree)), "seed {seed}:\n{code}");
    }
}

#[test]
fn no_printed_parentheses_can_go() {
    let mut pairs = 0;
    for seed in 0..600 {
        let (declarations, tree, words) = case(seed);
        for fewer in with_a_pair_less(&words) {
            let code = program(&declarations, &fewer);
            assert_ne!(parse(&code), Ok(s_expression(&tree)), "seed {seed}:\n{code}");
            pairs += 1;
        }
    }
    assert!(pairs > 600, "only {pairs} pairs were tried");
}

/// The tracer takes `<` or `>=` from what the parser did, and the numbers from the table.
#[test]
fn traced_decisions_agree_with_the_powers_shown() {
    let mut comparisons = 0;
    for seed in 0..1_000 {
        let (declarations, _, words) = case(seed);
        let text = explain(&program(&declarations, &words));
        for (_, step) in text.lines().filter_map(|line| line.split_once(" has left power ")) {
            let parts: Vec<_> = step.split([' ', ':']).collect();
            let [left, minimum] = [parts[0], parts[2]].map(|power| power.parse::<u32>().unwrap());
            assert_eq!(parts[1], if left < minimum { "<" } else { ">=" }, "seed {seed}:\n{text}");
            comparisons += 1;
        }
    }
    assert!(comparisons > 5_000, "only {comparisons} comparisons were traced");
}
