//! The grammar of Alex Kladov's "Simple but Powerful Pratt Parsing", on `coho::pratt`: an
//! expression on each line of standard input, and its S-expression on standard output.
//!
//! ```text
//! $ echo '-f . g! + x[0]' | cargo run --example minipratt
//! (+ (- (! (. f g))) ([ x 0))
//! ```

use std::io::{self, BufRead, Write};
use std::process::ExitCode;

use coho::pratt::prelude::*;

/// Each node's label and children. Indexes, unlike boxes, can be dropped at any depth.
#[derive(Default)]
struct Nodes(Vec<(char, Vec<usize>)>);

impl Language for Nodes {
    type Kind = char;
    type Node = usize;
    type Suffix = ();

    fn fold(nodes: &mut State<Nodes>, operator: Token<char>, operands: Operands<Nodes>) -> usize {
        nodes.add(operator.kind, operands.into_nodes())
    }
}

fn expression<'t>() -> impl Rule<'t, Nodes, usize> {
    let table = Table::new()
        .right(1, ['='])
        .ternary(2, '?', ':', "':'")
        .left(3, ['+', '-'])
        .left(4, ['*', '/'])
        .prefix(5, ['+', '-'])
        .postfix(6, ['!'])
        .bracketed(6, '[', ']', "']'")
        .right(7, ['.']);
    let atom = Nodes::token_if(char::is_alphanumeric)
        .build(|token, _, nodes| nodes.add(token.kind, Vec::new()));
    recursive(|whole| table.parser(atom.or(whole.clone().between('(', ')', "')'")), whole))
}

impl Nodes {
    fn add(&mut self, label: char, children: Vec<usize>) -> usize {
        self.0.push((label, children));
        self.0.len() - 1
    }

    fn s_expression(&self, root: usize) -> String {
        let mut text = String::new();
        // `None` stands for a closing parenthesis.
        let mut pending = vec![Some(root)];
        while let Some(next) = pending.pop() {
            let Some((label, children)) = next.map(|node| &self.0[node]) else {
                text.push(')');
                continue;
            };
            text.extend((!text.is_empty()).then_some(' '));
            if !children.is_empty() {
                text.push('(');
                pending.push(None);
                pending.extend(children.iter().rev().copied().map(Some));
            }
            text.push(*label);
        }
        text
    }
}

fn parse(source: &Source) -> Result<String, Vec<Diagnostic>> {
    let characters = source.text().char_indices().filter(|(_, c)| !c.is_whitespace());
    let tokens: Vec<_> = characters.map(|(at, c)| Token::new(c, at..at + c.len_utf8())).collect();
    let line = expression().build(|root, _, nodes| nodes.s_expression(root));
    Nodes::default().parse(line, source, &tokens)
}

/// Answers each line that is not blank, and says whether all of them were expressions.
pub fn run(input: impl BufRead, out: &mut impl Write, err: &mut impl Write) -> io::Result<bool> {
    let mut is_valid = true;
    for (line, number) in input.split(b'\n').zip(1..) {
        let line = line?;
        let text = String::from_utf8_lossy(&line);
        let source = Source::new(format!("<line {number}>"), text.trim_end());
        if source.text().is_empty() {
            continue;
        }
        match parse(&source) {
            Ok(tree) => writeln!(out, "{tree}")?,
            Err(errors) => {
                is_valid = false;
                errors.iter().try_for_each(|error| writeln!(err, "{error}"))?;
            }
        }
    }
    Ok(is_valid)
}

fn main() -> ExitCode {
    match run(io::stdin().lock(), &mut io::stdout(), &mut io::stderr()) {
        Ok(is_valid) => ExitCode::from(if is_valid { 0 } else { 65 }),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(74)
        }
    }
}
