//! Changes to a program's top level that must not change what it does.

use std::collections::BTreeSet;
use std::slice;

use fastrand::Rng;

use crate::generate::unused_declarations;
use crate::print::{Layout, print};
use crate::tree::{Block, Expr, Pattern, Stmt, variable};
use crate::walk::each_expr;

/// Shuffles the declarations that the program starts with.
pub fn reordered(program: &[Stmt], random: &mut Rng) -> Block {
    let mut result = Vec::new();
    let count = count_movable(program);
    for statement in &program[..count] {
        let earliest = result.iter().rposition(|it| must_keep_order(it, statement));
        let position = random.usize(earliest.map_or(0, |it| it + 1)..=result.len());
        result.insert(position, statement.clone());
    }
    result.extend_from_slice(&program[count..]);
    result
}

/// Scatters declarations that nothing uses over the top level.
pub fn with_unused(program: &[Stmt], random: &mut Rng) -> Block {
    let (mut result, mut earliest) = (program.to_vec(), 0);
    for statement in unused_declarations(random.u64(..)) {
        let position =
            random.usize(earliest..=result.len()).min(random.usize(earliest..=result.len()));
        result.insert(position, statement);
        earliest = position + 1;
    }
    result
}

/// Moves all the declarations that it can to a module, and gives each its old name again.
pub fn with_declarations_in_module(program: &[Stmt], _: &mut Rng) -> Block {
    let mentions: Vec<_> = program.iter().map(words).collect();
    let assigned = assigned_names(program);
    let mut moved: BTreeSet<_> = (0..count_movable(program)).collect();
    // The module cannot see what stays, and neither file would see the other's assignments.
    let holds_back = |staying: usize, leaving: usize| {
        program[staying].names().iter().any(|&name| mentions[leaving].contains(name))
            || assigned
                .iter()
                .any(|it| mentions[staying].contains(it) && mentions[leaving].contains(it))
            || (staying < leaving && must_keep_order(&program[staying], &program[leaving]))
    };
    let mut staying: Vec<_> = (moved.len()..program.len()).collect();
    while let Some(next) = staying.pop() {
        staying.extend(moved.extract_if(.., |&leaving| holds_back(next, leaving)));
    }
    let module: Block = moved.iter().map(|&position| program[position].clone()).collect();
    let names: BTreeSet<_> = module.iter().flat_map(Stmt::names).map(str::to_owned).collect();
    let aliases =
        names.into_iter().map(|name| Stmt::Var(name.clone(), variable("moved").get(&name)));
    let rest = (0..program.len()).filter(|it| !moved.contains(it)).map(|it| program[it].clone());
    [Stmt::Import("moved".into(), module)].into_iter().chain(aliases).chain(rest).collect()
}

/// Makes the whole program a module, for which the compiler may assume less.
pub fn as_module(program: &[Stmt], _: &mut Rng) -> Block {
    vec![Stmt::Import("whole".into(), program.to_vec())]
}

fn count_movable(program: &[Stmt]) -> usize {
    program.iter().take_while(|statement| needs(statement).is_some()).count()
}

/// Imports may print, and whatever needs a global may fail, so these keep their order too.
fn must_keep_order(a: &Stmt, b: &Stmt) -> bool {
    let [of_a, of_b] = [a, b].map(|it| needs(it).unwrap_or_default());
    let is_seen = |it: &Stmt, needs: &[&str]| matches!(it, Stmt::Import(..)) || !needs.is_empty();
    a.names().iter().any(|name| b.names().contains(name) || of_b.contains(name))
        || b.names().iter().any(|name| of_a.contains(name))
        || (is_seen(a, &of_a) && is_seen(b, &of_b))
}

/// The globals that a declaration reads as it runs, if it is one that calls none of its file's code.
fn needs(statement: &Stmt) -> Option<Vec<&str>> {
    match statement {
        Stmt::Fun(_) | Stmt::Import(..) => Some(Vec::new()),
        Stmt::Var(_, value) => reads(value),
        Stmt::Class { name, superclass, statics, .. } => {
            let mut names =
                statics.iter().map(|(_, it)| reads(it)).collect::<Option<Vec<_>>>()?.concat();
            names.retain(|it| it != name);
            names.extend(superclass.as_ref().and_then(|it| it.text.split('.').next()));
            Some(names)
        }
        _ => None,
    }
}

fn reads(expr: &Expr) -> Option<Vec<&str>> {
    match expr {
        Expr::Nil | Expr::Bool(_) | Expr::Number(_) | Expr::Text(_) | Expr::Function(_) => {
            Some(Vec::new())
        }
        Expr::Variable(name) => Some(vec![&name.text]),
        Expr::Unary(_, operand) | Expr::Get(operand, _) => reads(operand),
        Expr::Binary(left, _, right) => Some([reads(left)?, reads(right)?].concat()),
        _ => None,
    }
}

/// Every word of a statement's text. Among them are all the globals that it mentions.
fn words(statement: &Stmt) -> BTreeSet<String> {
    let text = print(slice::from_ref(statement), Layout::Readable).main();
    text.split(|it: char| !it.is_alphanumeric()).map(str::to_owned).collect()
}

fn assigned_names(program: &[Stmt]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for mut statement in program.iter().filter(|it| !matches!(it, Stmt::Import(..))).cloned() {
        each_expr(&mut statement, &mut |expr| {
            let targets = match expr {
                Expr::Assign(target, ..) => vec![&**target],
                Expr::AssignPattern(pattern, _) => targets(pattern),
                _ => Vec::new(),
            };
            for target in targets {
                if let Expr::Variable(name) = target {
                    names.insert(name.text.clone());
                }
            }
        });
    }
    names
}

fn targets(pattern: &Pattern) -> Vec<&Expr> {
    match pattern {
        Pattern::Target(target) => vec![target],
        Pattern::List(items) => items.iter().flat_map(targets).collect(),
        Pattern::Rest(inner) => targets(inner),
        Pattern::Record(_, fields) => fields.iter().flat_map(|it| targets(&it.pattern)).collect(),
        Pattern::Wildcard | Pattern::Bind(_) | Pattern::Literal(_) => Vec::new(),
    }
}
