//! The reference of the instructions, made from their declarations. `docs/instructions.md` is a copy.

use super::instr::DECLARATIONS;
use super::sentence::{NOTATION, fields, rows};
use super::{Arithmetic, Instr, Label, Reg, Relation, notation};

const INTRODUCTION: &str = "\
# Bytecode instructions

`coho bytecode FILE` lists a program's instructions, `coho --trace FILE` shows them as they run, and
`coho explain CallGlobal` prints one entry of this page. Coho is a register machine: where clox pushes and
pops a stack, an instruction here names the registers that it reads and writes.

This page is the output of `coho explain instructions`, which is made from `src/bytecode/instr.rs`.
";

pub(crate) fn page() -> String {
    let mut text = format!("{INTRODUCTION}\n## Notation\n\n| Operand | Meaning |\n| --- | --- |\n");
    text.extend(notation().map(|(example, meaning)| format!("| `{example}` | {meaning} |\n")));
    text += "\n## Instructions\n\n| Name | Operands | What it does |\n| --- | --- | --- |\n";
    for [name, declared, sentence] in rows(DECLARATIONS) {
        let aliases = listed_as(name, "`").map_or(String::new(), |it| format!(" {it}"));
        text += &format!("| `{name}` | `{}` | {sentence}{aliases} |\n", operands(declared));
    }
    text
}

/// The entry for an instruction's own name or its name in a listing, in capitals or not.
pub(crate) fn entry(wanted: &str) -> Option<String> {
    let family = members().find(|it| it.mnemonic().eq_ignore_ascii_case(wanted));
    let wanted = family.map_or(wanted, |it| it.name());
    let [name, declared, sentence] =
        rows(DECLARATIONS).find(|row| row[0].eq_ignore_ascii_case(wanted))?;
    let mut text = format!("{name} {}\n\n{sentence}\n", operands(declared));
    text.extend(listed_as(name, "").map(|it| it + "\n"));
    text += "\nIn a listing:\n";
    for [roles, example, meaning] in rows(NOTATION) {
        if fields(declared).any(|(_, role)| roles.split(' ').any(|it| it == role)) {
            text += &format!("    {example:<16} {meaning}\n");
        }
    }
    Some(text)
}

/// The operands that a listing shows, under the names that the sentence has for them.
fn operands(declared: &'static str) -> String {
    let shown = fields(declared).filter_map(|(name, role)| match role {
        "Operator" | "Test" | "When" | "Mirrored" => None,
        "Frame" | "Bounds" => Some("result(arguments)"),
        _ => Some(name),
    });
    shown.collect::<Vec<_>>().join(", ")
}

fn listed_as(name: &str, quote: &str) -> Option<String> {
    let own = members().filter(|it| it.name() == name);
    let mnemonics: Vec<_> = own.map(|it| format!("{quote}{}{quote}", it.mnemonic())).collect();
    (!mnemonics.is_empty()).then(|| format!("It is listed as {}.", mnemonics.join(", ")))
}

/// An instruction for each mnemonic of those that have several.
fn members() -> impl Iterator<Item = Instr> {
    use {Arithmetic::*, Relation::*};
    let operators = [Add, Subtract, Multiply, Divide, Remainder, Power];
    let bit_operators = [BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight];
    let tests = [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual];
    let (a, b, to, is_mirrored) = (Reg::THIS, Reg::THIS.into(), Label(0), false);
    let jumps = [true, false].into_iter().flat_map(move |when| {
        let branches = tests.map(|op| Instr::Branch { when, op, is_mirrored, a, b, to });
        [Instr::JumpIf { when, src: a, to }, Instr::JumpIfGiven { when, src: a, to }]
            .into_iter()
            .chain(branches)
    });
    (operators.into_iter().chain(bit_operators))
        .map(move |op| Instr::Calculate { op, dst: a, a: b, b })
        .chain(tests.map(|op| Instr::Compare { op, is_mirrored, dst: a, a, b }))
        .chain(jumps)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::Dialect;
    use crate::engine::compile::Request;
    use crate::optimise::{Exposure, Passes};
    use crate::source::Source;

    #[test]
    fn the_manual_has_the_page() {
        let advice = "run 'coho explain instructions > docs/instructions.md'";
        assert!(page() == include_str!("../../docs/instructions.md"), "{advice}");
    }

    #[test]
    fn each_sentence_speaks_of_each_operand() {
        for [name, declared, sentence] in rows(DECLARATIONS) {
            let quoted: Vec<_> =
                sentence.split('`').skip(1).step_by(2).flat_map(|it| it.split(' ')).collect();
            for (field, role) in fields(declared).filter(|&(_, role)| role != "Mirrored") {
                let word = if matches!(role, "Frame" | "Bounds") { "result" } else { field };
                assert!(quoted.contains(&word), "{name} says nothing of {word}");
            }
        }
    }

    #[test]
    fn a_sentence_has_the_operands_of_the_listing() {
        let source =
            &Source::new("test", "fun f(n) { if (n < 2) return `a ${n}`; return f(n - 1); }");
        let (dialect, passes) = (&Dialect::of_file(false).0, Passes::all_if(true));
        let exposure = Exposure::Closed;
        let compiled = Request { source, dialect, exposure, may_import: false, passes }.compile();
        let program = &compiled.expect("it is valid").program;
        let sentences: Vec<_> =
            program.functions[0].code.iter().map(|it| program.sentence(it)).collect();
        for sentence in [
            "Jumps to instruction 5 if r1 < 2 is false.",
            "Copies \"a \" into r3.",
            "Puts r1 - 1 in r6.",
            "Calls the global f with r6, and puts what it returns in r2.",
        ] {
            assert!(sentences.iter().any(|it| it == sentence), "{sentences:#?}");
        }
    }
}
