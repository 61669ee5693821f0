//! `coho pratt --table`: the operator table that the parser is built from.

use indexmap::IndexMap;

use crate::driver::Dialect;
use crate::pratt::{Form, Grouping, Operator};
use crate::source::Source;
use crate::syntax::lexer::lex;
use crate::syntax::operators::full_table;
use crate::syntax::token::Kind;

/// The operators of `dialect`, loosest first, with their levels and binding powers.
pub fn operator_table(dialect: &Dialect) -> String {
    let mut operators = full_table(&dialect.0.operators).operators;
    operators.sort_by_key(|operator| operator.level);
    let mut rows: IndexMap<String, Vec<&str>> = IndexMap::new();
    for operator in &operators {
        if let Some(spelling) = spelling(operator, dialect) {
            rows.entry(columns(operator)).or_default().push(spelling);
        }
    }
    let rows =
        rows.iter().map(|(columns, spellings)| format!("{columns}{}\n", spellings.join(" ")));
    format!("Level  Left  Right  Form             Operators\n{}", rows.collect::<String>())
}

fn columns(operator: &Operator<Kind>) -> String {
    let form = match operator.form {
        Form::Prefix => "prefix",
        Form::Infix(Grouping::Left) => "infix, left",
        Form::Infix(Grouping::Right) => "infix, right",
        Form::Infix(Grouping::Never) => "infix, no chain",
        Form::Ternary(..) => "ternary, right",
        Form::Postfix | Form::Bracketed(..) | Form::Suffix => "postfix",
    };
    let [left, right] = [operator.left_power(), operator.right_power()]
        .map(|power| power.map_or(String::new(), |power| power.to_string()));
    format!("{:>5}  {left:>4}  {right:>5}  {form:<17}", operator.level)
}

/// How the operator is written, unless the dialect has no way to write it.
fn spelling<'d>(operator: &Operator<Kind>, Dialect(dialect): &'d Dialect) -> Option<&'d str> {
    if operator.kind == Kind::Is {
        return (!dialect.strict).then_some("is");
    }
    let Some(built_in) = operator.kind.spelling() else {
        let declared = dialect.operators.iter().find(|declared| declared.kind == operator.kind);
        return declared.map(|declared| declared.symbol());
    };
    // Book Lox has a comma, but no comma operator. Its lexer keeps the other additions out.
    let first_token = lex(&Source::new("", built_in), dialect).tokens.first().map(|t| t.kind);
    if dialect.strict && (operator.kind == Kind::Comma || first_token != Some(operator.kind)) {
        return None;
    }
    Some(match operator.kind {
        Kind::Question => "?:",
        Kind::LeftParen => "()",
        Kind::LeftBracket => "[]",
        _ => built_in,
    })
}
