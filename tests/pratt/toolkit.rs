//! What `coho::pratt` promises beyond what the two examples use.

use coho::pratt::prelude::*;

/// Characters to S-expressions.
#[derive(Default)]
struct Letters {
    open_scopes: usize,
}

impl Language for Letters {
    type Kind = char;
    type Node = String;
    type Suffix = ();

    fn fold(_: &mut State<Letters>, operator: Token<char>, operands: Operands<Letters>) -> String {
        format!("({} {})", operator.kind, operands.into_nodes().join(" "))
    }

    fn starts_operand(kind: char) -> bool {
        kind.is_alphabetic() || kind == '('
    }
}

fn expression<'t>(table: Table<char>) -> impl Rule<'t, Letters, String> {
    let letter = Letters::token_if(char::is_alphabetic).map(|token| token.kind.to_string());
    recursive(|whole| table.parser(letter.or(whole.clone().between('(', ')', "')'")), whole))
}

fn tokens(text: &str) -> Vec<Token<char>> {
    let characters = text.char_indices().filter(|(_, c)| !c.is_whitespace());
    characters.map(|(at, c)| Token::new(c, at..at + 1)).collect()
}

/// The tree, or the message of the first error.
fn parse(table: &Table<char>, text: &str) -> String {
    let (source, tokens) = (Source::new("test", text), tokens(text));
    let tree = Letters::default().parse(expression(table.clone()), &source, &tokens);
    tree.unwrap_or_else(|errors| errors[0].message().to_owned())
}

#[test]
fn operators_that_cannot_meet_need_parentheses() {
    let table = Table::new().unchained(1, ['<']).left(2, ['+']).right(2, ['^']);
    assert_eq!(parse(&table, "a < b + c < d"), "'<' cannot follow '<' without parentheses.");
    assert_eq!(parse(&table, "a + b ^ c"), "'^' cannot follow '+' without parentheses.");
    assert_eq!(parse(&table, "a ^ b + c"), "'+' cannot follow '^' without parentheses.");
    assert_eq!(parse(&table, "(a < b) < c ^ (d + e)"), "(< (< a b) (^ c (+ d e)))");
}

#[test]
fn a_token_can_be_prefix_infix_and_postfix() {
    let table = Table::new().left(1, ['%', '+']).prefix(2, ['%']).postfix(3, ['%']);
    assert_eq!(parse(&table, "%a % b% + c%"), "(+ (% (% a) (% b)) (% c))");
}

#[test]
fn the_later_operator_wins_a_tie_with_a_prefix() {
    let table = Table::new().prefix(1, ['-']).left(1, ['+']).postfix(1, ['!']);
    assert_eq!(parse(&table, "-a + b!"), "(- (+ a (! b)))");
}

#[test]
fn every_level_is_usable_and_a_later_entry_replaces_an_earlier() {
    let table = Table::new().left(0, ['+', '^']).right(u16::MAX, ['^']).postfix(u16::MAX, ['!']);
    assert_eq!(parse(&table, "a + b ^ c ^ d!"), "(+ a (^ b (^ c (! d))))");
    assert_eq!(parse(&Table::new(), "a"), "a");
}

#[test]
fn an_unclosed_bracket_is_shown_where_it_opens() {
    let table = Table::new().bracketed(1, '[', ']', "']'").ternary(0, '?', ':', "':'");
    for (text, opened_at) in [("a[(b", 2), ("a[(b)", 1), ("(a ? b)", 3)] {
        let (source, tokens) = (Source::new("test", text), tokens(text));
        let errors = Letters::default().parse(expression(table.clone()), &source, &tokens);
        assert_eq!(errors.unwrap_err()[0].labels()[1].span.start(), opened_at, "{text}");
    }
}

#[test]
fn build_runs_where_its_output_is_dropped() {
    let (source, tokens) = (Source::new("test", "ab"), tokens("ab"));
    let checked = Letters::token('a').build(|_, _, state| state.report(Diagnostic::error("Seen.")));
    let errors =
        Letters::default().parse(checked.ignore_then(Letters::token('b')), &source, &tokens);
    assert_eq!(errors.unwrap_err()[0].message(), "Seen.");
}

#[test]
fn a_scope_is_left_after_an_error_too() {
    let text = "(a; b;";
    let (source, tokens) = (Source::new("test", text), tokens(text));
    let program = expression(Table::new())
        .scoped(|letters| letters.open_scopes += 1, |letters| letters.open_scopes -= 1)
        .terminated(';', "';'")
        .recover(';', ['{', '}'], String::new)
        .until([])
        .build(|trees, _, state| {
            state.report(Diagnostic::error(format!("{trees:?}, {} open", state.open_scopes)));
        });
    let errors = Letters::default().parse(program, &source, &tokens).unwrap_err();
    let messages: Vec<_> = errors.iter().map(Diagnostic::message).collect();
    assert_eq!(messages, [r#"["", "b"], 0 open"#, "Expected ')', found ';'."]);
}
