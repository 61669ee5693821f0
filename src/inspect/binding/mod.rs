//! `coho pratt`: how an expression binds, told from a recording of the real parser.

mod at_cursor;
mod powers;
mod steps;
mod table;

use unicode_width::UnicodeWidthChar;

use super::tree::drawing;
use crate::diagnostic::{Diagnostic, code};
use crate::driver::Dialect;
use crate::pratt::trace::Event;
use crate::source::{Source, Span};
use crate::syntax::outline::{outline, s_expression, trees};
use crate::syntax::token::{Kind, Token};
use crate::syntax::traced::trace;
pub use at_cursor::{Binding, binding_at};
pub use steps::BindingStep;
pub use table::operator_table;

/// The binding powers in `source`, the parser's steps and the tree; or the syntax errors.
/// Operator declarations take effect, and are left out of the account.
pub fn explain_binding(source: &Source, dialect: &Dialect) -> Result<String, Vec<Diagnostic>> {
    let parsed = dialect.parse(source)?;
    let nodes = outline(source, &parsed.ast);
    let (declarations, shown): (Vec<_>, Vec<_>) =
        trees(&nodes).partition(|tree| tree[0].kind == "operator");
    let declarations: Vec<Span> = declarations.iter().map(|tree| tree[0].span).collect();
    let is_shown = |token: &Token| {
        let later = declarations.partition_point(|span| span.end() <= token.span.start());
        declarations.get(later).is_none_or(|span| !span.contains(token.span))
    };

    let (tokens, mut events) = trace(source, &dialect.0);
    let mut is_kept = true;
    events.retain(|event| {
        if let Event::<Kind>::Begin(at) = *event {
            is_kept = is_shown(&tokens[at]);
        }
        is_kept
    });
    if events.is_empty() {
        let error = Diagnostic::error("There is no expression to explain.")
            .with_code(code::EXPECTED)
            .at(source, source.end(), "expected an expression")
            .with_help("try one such as 1 + 2 * 3");
        return Err(vec![error]);
    }

    let sections = [
        ("Binding powers", powers::draw(source, tokens.iter().copied().filter(is_shown), &events)),
        ("Steps", steps::list(&steps::of(source, &tokens, &events, &nodes))),
        ("Tree", shown.iter().map(|tree| drawing(tree)).collect()),
        ("S-expression", shown.iter().map(|tree| s_expression(tree) + "\n").collect()),
    ];
    Ok(sections.map(|(title, body)| format!("{title}\n{}", indented(&body))).join("\n"))
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}").trim_end().to_owned() + "\n").collect()
}

/// Source text for one line of a terminal: control characters escaped, and cut after `columns`.
fn excerpt(text: &str, columns: usize) -> String {
    let visible = text.chars().flat_map(|character| {
        let escape = character.escape_debug();
        // Skipping the backslash leaves the character itself.
        escape.skip(usize::from(matches!(character, '"' | '\'' | '\\')))
    });
    let (mut shown, mut width) = (String::new(), 0);
    for character in visible {
        width += character.width().unwrap_or(0);
        if width > columns {
            return shown + "…";
        }
        shown.push(character);
    }
    shown
}
