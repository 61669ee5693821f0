use super::table::ROWS;
use crate::source::Source;
use crate::stdlib::catalog;
use crate::syntax::Dialect;
use crate::syntax::ast::ExprKind;

/// So that no cure names what Lox lacks.
#[test]
fn every_cure_parses_and_names_only_what_the_library_has() {
    let mut faults = Vec::new();
    for row in ROWS.iter().filter(|row| !row.lox.is_empty()) {
        let source = Source::new("cure", row.lox.replace("{ ... }", "{}"));
        let parsed =
            crate::advice::parse(&source, &Dialect { allows_result: true, ..Dialect::default() });
        let is_statement = row.lox.starts_with("print ") || row.lox.starts_with("throw ");
        if parsed.errors.len() > usize::from(is_statement) {
            faults.push(format!("{}: {}", row.lox, parsed.errors[0].message()));
        }
        let ast = &parsed.ast;
        for expr in &ast.exprs {
            let ExprKind::Get(object, name) = expr.kind else { continue };
            let (owner, name) = (source.slice(ast[object].span), ast.name(name));
            let has = |owner| catalog::find(Some(owner), name).is_some();
            let is_known = match owner {
                // A regex's match is a map.
                "it" if name == "groups" => true,
                "it" if row.owners != ["any"] => row.owners.iter().all(|&owner| has(owner)),
                _ if catalog::find(None, owner).is_some()
                    && catalog::of(Some(owner)).next().is_some() =>
                {
                    has(owner)
                }
                _ => catalog::members_of_values().any(|it| it.name == name) || name == "message",
            };
            if !is_known {
                faults.push(format!("{}: no member '{name}'", row.lox));
            }
        }
    }
    assert!(ROWS.len() > 100 && faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_placeholder_is_a_whole_word_and_no_member() {
    let row = ROWS.iter().find(|row| row.lox == "text.split(separator)").unwrap();
    let filled = row.fill(|word, is_enclosed| Some(format!("<{}:{is_enclosed}>", &word[..1])));
    assert_eq!(filled, "<t:false>.split(<s:true>)");
}
