//! Agreement would mean little if most programs were skipped, stopped at their first line, or
//! lacked the forms that the compiler treats specially.

use std::collections::BTreeSet;

use crate::case;
use crate::evaluate::evaluate;
use crate::generate::generate;
use crate::outcome::Outcome;
use crate::print::{Layout, print};
use crate::tree::{Block, Expr, Pattern, Stmt};
use crate::walk::{each_expr, parts};

#[test]
fn programs_run_far_and_meet_every_error() {
    let outcomes: Vec<Outcome> = (0..1000).filter_map(case).map(|(_, outcome)| outcome).collect();
    let count = |holds: &dyn Fn(&Outcome) -> bool| outcomes.iter().filter(|it| holds(it)).count();
    let finished = count(&|it| it.error.is_none());
    let talkative = count(&|it| it.output.lines().count() >= 10);
    let hot = count(&|it| it.output.lines().count() >= 100);
    let too_early = count(&|it| {
        let is_undefined = |stem| it.output.contains(&format!("Undefined variable '{stem}"));
        ["C", "K", "f", "state"].into_iter().any(is_undefined)
    });
    let errors = outcomes.iter().filter_map(|outcome| outcome.error.as_ref());
    let codes: BTreeSet<&str> = errors.map(|error| error.code.as_str()).collect();
    assert!(outcomes.len() >= 900, "only {} programs are usable", outcomes.len());
    assert!(finished >= 600, "only {finished} programs run to their end");
    assert!(talkative >= 700, "only {talkative} programs print ten lines");
    assert!(hot >= 300, "only {hot} programs print a hundred lines");
    assert!(too_early >= 15, "only {too_early} programs use a global before it is declared");
    for code in
        ["E0301", "E0302", "E0303", "E0304", "E0305", "E0306", "E0309", "E0313", "E0330", "E0331"]
    {
        assert!(codes.contains(code), "no program ends with {code}");
    }
}

#[test]
fn programs_use_every_form() {
    let texts: Vec<_> = finishing().map(|it| print(&it, Layout::Readable).to_string()).collect();
    let syntax = "var [|var {|] = |match (| if |=>|...|?.|??| in | is |fun *|yield |yield* |.next(|\
        .close(|static |get size|set size|.size|operator +|operator str|operator iter|super.|\
        import | < module|finally|continue;|while (false)|-0 =>|% -3|% 2.5|range(2.5)|range = |\
        undefined(";
    let natives = "tuple(|.push(|.pop(|.has(|.get(|math.floor(|math.abs(|math.min(|math.max(|\
        math.sqrt(|type(|str(|.isDigit(|.map(|.filter(|.any(|.all(|.find(|.count(|.sum(|.reduce(";
    // The generator names the variables of each kind of hot loop in its own way.
    let hot_loops = "var x|var all|var grid|var counts";
    for form in [syntax, natives, hot_loops].into_iter().flat_map(|forms| forms.split('|')) {
        let count = texts.iter().filter(|text| text.contains(form)).count();
        assert!(count >= 8, "only {count} programs have '{form}'");
    }
}

#[test]
fn programs_are_laid_out_as_real_ones_are() {
    let mut programs: Vec<_> = finishing().collect();
    let mut assert_common = |what: &str, has: fn(&mut Block) -> bool| {
        let count = programs.iter_mut().map(has).filter(|&has| has).count();
        assert!(count >= 25, "only {count} programs have {what}");
    };
    assert_common("a method call above every class", |program| {
        let mut above = program.iter_mut().take_while(|it| !matches!(it, Stmt::Class { .. }));
        let is_method_call = |expr: &Expr| {
            matches!(expr, Expr::Call(callee, ..)
                if matches!(&**callee, Expr::Get(_, name) if name.text == "first" || name.text == "second"))
        };
        above.any(|it| matches!(it, Stmt::Fun(_)) && has_expr(it, is_method_call))
    });
    assert_common("a global that is declared twice", |program| {
        let names: Vec<_> = program.iter().flat_map(Stmt::names).collect();
        BTreeSet::from_iter(&names).len() < names.len()
    });
    assert_common("five classes", |program| {
        program.iter().filter(|it| matches!(it, Stmt::Class { .. })).count() >= 5
    });
    assert_common("a long match after a jump", |program| has_dead(program, is_long_match));
    assert_common("a closure after a jump", |program| {
        has_dead(program, |expr| matches!(expr, Expr::Function(_)))
    });
}

/// Of the first few hundred programs, those that run to their end.
fn finishing() -> impl Iterator<Item = Block> {
    (0..400).map(generate).filter(|it| evaluate(it).is_some_and(|outcome| outcome.error.is_none()))
}

fn has_expr(statement: &mut Stmt, is_wanted: impl Fn(&Expr) -> bool) -> bool {
    let mut is_found = false;
    each_expr(statement, &mut |expr| is_found |= is_wanted(expr));
    is_found
}

fn has_dead(block: &mut Block, is_wanted: fn(&Expr) -> bool) -> bool {
    let is_jump =
        |it: &Stmt| matches!(it, Stmt::Return(_) | Stmt::Throw(..) | Stmt::Break | Stmt::Continue);
    block.iter_mut().skip_while(|it| !is_jump(it)).skip(1).any(|it| has_expr(it, is_wanted))
        || block.iter_mut().flat_map(|it| parts(it).1).any(|inner| has_dead(inner, is_wanted))
}

fn is_long_match(expr: &Expr) -> bool {
    let Expr::Match(_, arms) = expr else { return false };
    let patterns = arms.iter().flat_map(|arm| &arm.patterns);
    patterns.filter(|it| matches!(it, Pattern::Literal(_))).count() >= 8
}
