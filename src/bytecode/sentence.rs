//! What an instruction does, in words: the sentence of its declaration, and the key to a listing.

use super::disassemble::run;
use super::instr::DECLARATIONS;
use super::{Arithmetic, Field, Instr, Loop, Program, Relation, Window};

/// A line for each way of writing an operand: the roles that are written so, an example, and its meaning.
pub(super) const NOTATION: &str = "\
Out Top In Any NewGenerator|r3|A register of the running function. r0 is `this`, and the parameters follow it.
Any|1, \"a\", nil|A constant.
Captured|c0|A capture: a value that the running closure took from the function around it.
Target|-> 7|The number of the instruction to jump to.
Frame Bounds|r2(r6..r7)|A call's window. The result arrives in r2, the arguments are in r6 to r7, and the new frame lies over them.
Items Unpacked|[r1..r3]|Registers in a row.
NewLoop Turn State|r1..r5|A loop's registers: what it goes over, three for how far it has got, and the current item.
Code|<fn f>|A compiled function, which has a listing of its own.
Cases Keys|table 0, keys 0|A table of constants, which is listed with the function.
";

/// The key to a listing: an example of each kind of operand, and what it means.
pub(crate) fn notation() -> impl Iterator<Item = (&'static str, &'static str)> {
    rows(NOTATION).map(|[_, example, meaning]| (example, meaning))
}

pub(super) fn rows(table: &'static str) -> impl Iterator<Item = [&'static str; 3]> {
    table.split_terminator('\n').map(|line| {
        let mut cells = line.split('|');
        [(); 3].map(|()| cells.next().unwrap_or_default().trim_ascii())
    })
}

/// The name and the role of each field in a row of [`DECLARATIONS`].
pub(super) fn fields(cell: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    cell.split(' ').filter_map(|field| field.split_once(':'))
}

impl Program {
    /// What `instr` does, as plain text, such as `Puts r1 + 1 in r3.`
    pub fn sentence(&self, instr: &Instr) -> String {
        let declaration = rows(DECLARATIONS).find(|row| row[0] == instr.name());
        let [_, declared, sentence] = declaration.unwrap_or_default();
        let (mut names, mut operands) = (fields(declared), Vec::new());
        instr.for_each_field(|field| {
            self.name_operand(names.next().unwrap_or_default().0, field, &mut operands);
        });
        let mut text = String::new();
        for (index, part) in sentence.split('`').enumerate() {
            for (at, word) in part.split(' ').enumerate() {
                let operand = operands.iter().find(|(name, _)| index % 2 == 1 && *name == word);
                text += if at > 0 { " " } else { "" };
                text += operand.map_or(word, |(_, shown)| shown);
            }
        }
        text
    }

    /// Adds the words that stand for `field` or a part of it, each with what it is replaced by.
    #[inline(never)]
    fn name_operand(&self, name: &'static str, field: Field, all: &mut Vec<(&str, String)>) {
        let mut add = |name, shown| all.push((name, shown));
        match field {
            Field::Operator(op) => add(name, arithmetic_symbol(op).into()),
            Field::Test(op) => add(name, relation_symbol(op).into()),
            Field::When(when) => add(name, when.to_string()),
            Field::Target(label) => add(name, format!("instruction {}", label.0)),
            Field::Frame(Window { start, arguments })
            | Field::Bounds(Window { start, arguments }) => {
                let registers = run(start.index() + Window::ARGUMENTS, arguments.into());
                add("arguments", if arguments == 0 { "no arguments".into() } else { registers });
                add("result", run(start.index(), 1));
            }
            Field::NewLoop(Loop(first)) => add("subject", run(first.index(), 1)),
            Field::Turn(state) => add("item", run(state.item().index(), 1)),
            _ => {}
        }
        // A listing leaves out only the usual role of a function in a class.
        add(name, self.field(field).unwrap_or_else(|| "Method".into()));
    }
}

fn arithmetic_symbol(op: Arithmetic) -> &'static str {
    match op {
        Arithmetic::Add => "+",
        Arithmetic::Subtract => "-",
        Arithmetic::Multiply => "*",
        Arithmetic::Divide => "/",
        Arithmetic::Remainder => "%",
        Arithmetic::Power => "**",
        Arithmetic::BitAnd => "&",
        Arithmetic::BitOr => "|",
        Arithmetic::BitXor => "^",
        Arithmetic::ShiftLeft => "<<",
        Arithmetic::ShiftRight => ">>",
    }
}

fn relation_symbol(op: Relation) -> &'static str {
    match op {
        Relation::Equal => "==",
        Relation::NotEqual => "!=",
        Relation::Less => "<",
        Relation::LessEqual => "<=",
        Relation::Greater => ">",
        Relation::GreaterEqual => ">=",
    }
}
