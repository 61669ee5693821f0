//! Damages the benchmark programs one token at a time, in several styles of layout.

use std::fs;
use std::ops::Range;

use coho::diagnostic::{Diagnostic, Format};
use coho::internals::CheckOptions;

use crate::{DEFAULT, STRICT, errors, fixed, line_of};

const SLIPS_PER_PROGRAM: usize = 40;
const STRAYS: &str = "( ) { } [ ] ; , . : = + * < var fun if else return class while name 1";

pub fn programs(folder: &str) -> Vec<String> {
    let folder = format!("{}/benches/programs/{folder}", env!("CARGO_MANIFEST_DIR"));
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "lox"));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// Where the tokens are, by a lexer that is good enough for those programs.
pub fn tokens(text: &str) -> Vec<Range<usize>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = match first {
            '/' if rest.starts_with("//") => rest.find('\n').unwrap(),
            '"' | '`' => rest[1..].find(first).unwrap() + 2,
            '0'..='9' => rest.find(|c: char| !c.is_alphanumeric() && !"._".contains(c)).unwrap(),
            _ if first.is_alphabetic() => rest.find(|c: char| !c.is_alphanumeric()).unwrap(),
            '=' | '!' | '<' | '>' | '+' | '-' | '*' if rest[1..].starts_with('=') => 2,
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() && !rest.starts_with("//") {
            tokens.push(at..at + length);
        }
        at += length;
    }
    tokens
}

fn words(text: &str) -> Vec<&str> {
    tokens(text).into_iter().map(|token| &text[token]).collect()
}

#[derive(Default, Debug)]
struct Tally {
    slips: usize,
    one_error: usize,
    near: usize,
    fixed: usize,
}

fn tally(programs: &[String], options: CheckOptions) -> Tally {
    let mut random = fastrand::Rng::with_seed(1);
    let strays: Vec<_> = STRAYS.split(' ').collect();
    let mut tally = Tally::default();
    for program in programs {
        assert!(errors(program, options).is_empty(), "{program}");
        let tokens = tokens(program);
        for _ in 0..SLIPS_PER_PROGRAM {
            let token = tokens[random.usize(..tokens.len())].clone();
            let (old, stray) = (&program[token.clone()], strays[random.usize(..strays.len())]);
            let new = match random.u8(..4) {
                0 => format!("{stray} "),
                1 => format!("{stray} {old}"),
                _ => String::new(),
            };
            let before = &program[..token.start];
            let gap = if before.ends_with(char::is_whitespace) { "" } else { " " };
            let damaged = format!("{before}{gap}{new}{}", &program[token.end..]);
            let errors = errors(&damaged, options);
            // Codes from E0200 on mean that the slip left the grammar content.
            if errors.iter().all(|error| error.code() >= Some("E0200")) {
                continue;
            }
            let line = before.matches('\n').count() + 1;
            let reports: String = errors.iter().map(|error| error.render(Format::Rich)).collect();
            tally.slips += 1;
            tally.one_error += usize::from(errors.len() == 1);
            tally.near += usize::from(line_of(&errors[0]).abs_diff(line) <= 2);
            if errors.iter().filter_map(Diagnostic::fix).any(|fix| fix.is_sure) {
                tally.fixed += 1;
                // `{ a; 1 }`, `if f(x) {` and `=> return x` look like what someone might mean.
                let is_arms_statement = before.ends_with("=> ") && new == format!("return {old}");
                let looks_meant =
                    !new.is_empty() && matches!(old, "}" | "fun") || is_arms_statement;
                let is_restored = words(&fixed(&damaged, options)) == words(program);
                assert!(is_restored || looks_meant, "'{old}' became '{new}':\n{reports}");
            }
        }
    }
    tally
}

fn assert_recovers(programs: &[String], options: CheckOptions) {
    let tally = tally(programs, options);
    assert!(tally.slips > 200 && tally.fixed > 10, "{tally:?}");
    assert!(tally.one_error * 100 >= tally.slips * 98, "{tally:?}");
    assert!(tally.near * 100 >= tally.slips * 97, "{tally:?}");
}

fn restyled(restyle: impl Fn(&str, &str) -> String) -> Vec<String> {
    let line = |line: &str| {
        let code = line.trim_start();
        restyle(&line[..line.len() - code.len()], code) + "\n"
    };
    programs("book").iter().map(|program| program.lines().map(line).collect()).collect()
}

#[test]
fn in_book_lox() {
    assert_recovers(&programs("book"), STRICT);
    assert_recovers(&programs("book"), DEFAULT);
}

#[test]
fn in_the_superset() {
    assert_recovers(&programs("extended"), DEFAULT);
}

#[test]
fn with_braces_on_lines_of_their_own_and_tabs() {
    let programs = restyled(|indent, code| {
        let indent = indent.replace("  ", "\t");
        let code = code.replace("} else", &format!("}}\n{indent}else"));
        match code.strip_suffix(" {") {
            Some(header) => format!("{indent}{header}\n{indent}{{"),
            None => format!("{indent}{code}"),
        }
    });
    assert_recovers(&programs, DEFAULT);
}

#[test]
fn with_no_indentation() {
    assert_recovers(&restyled(|_, code| code.to_owned()), DEFAULT);
}
