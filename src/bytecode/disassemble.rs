//! Bytecode as text.

use std::fmt::Write;

use super::{
    Capture, Constant, Duty, Field, Function, HandlerKind, Instr, Loop, Operand, Program, Window,
    write_number,
};
use crate::diagnostic::{counted, printable};

/// Source lines and strings are cut here, so that the listing stays linear in the program.
const LONGEST_QUOTE: usize = 100;

impl Program {
    /// Every function, with its source lines between the instructions.
    pub fn disassemble(&self) -> String {
        let listings = self.in_source_order().map(|index| self.listing(&self.functions[index]));
        listings.collect::<Vec<_>>().join("\n")
    }

    /// The index of each function, the top level's first.
    pub fn in_source_order(&self) -> impl Iterator<Item = usize> {
        let mut indexes: Vec<_> = (0..self.functions.len()).collect();
        indexes.rotate_right(1);
        indexes[1..].sort_by_cached_key(|&index| self.functions[index].signature);
        indexes.into_iter()
    }

    /// The lines above a function's instructions.
    pub fn heading(&self, function: &Function) -> String {
        let mut text = format!(
            "{}: {}, {}\n",
            self.title(function),
            counted(function.arity.into(), "parameter"),
            counted(function.registers.into(), "register"),
        );
        for (index, capture) in function.captures.iter().enumerate() {
            let _ = match capture {
                Capture::Register(from) => writeln!(text, "  c{index} is the outer r{}", from.0),
                Capture::Capture(from) => writeln!(text, "  c{index} is the outer c{from}"),
            };
        }
        text
    }

    fn listing(&self, function: &Function) -> String {
        let (mut text, mut shown_line) = (self.heading(function), 0);
        for (at, (instr, site)) in function.code.iter().zip(&function.sites).enumerate() {
            let line = self.source.line_of(site.span.start());
            if std::mem::replace(&mut shown_line, line) != line {
                let code = cut(self.source.slice(self.source.line_span(line)).trim());
                let _ = writeln!(text, "{}", format!("{line:>4} | {code}").trim_end());
            }
            if at > 0 && at == function.entry.0 as usize {
                text.push_str("  a call with every argument starts here\n");
            }
            let _ = writeln!(text, "{at:>11}  {}", self.describe(instr));
        }
        text + &self.tables(function)
    }

    /// The lines below them.
    pub fn tables(&self, function: &Function) -> String {
        let mut text = String::new();
        for handler in &function.handlers {
            let _ = writeln!(
                text,
                "  {} for {}..{} is at {}, in r{}",
                match handler.kind {
                    HandlerKind::Catch => "catch",
                    HandlerKind::Finally => "finally",
                    HandlerKind::Loop(_) => "closing",
                },
                handler.start.0,
                handler.end.0,
                handler.target.0,
                handler.register.0
            );
        }
        for (index, keys) in function.records.iter().enumerate() {
            let keys: Vec<_> =
                keys.iter().map(|&key| self.literal(self.constants[key as usize])).collect();
            let _ = writeln!(text, "  keys {index}: {}", keys.join(", "));
        }
        for (index, cases) in function.switches.iter().enumerate() {
            for &(constant, to) in cases {
                let constant = self.literal(self.constants[constant as usize]);
                let _ = writeln!(text, "  table {index}: {constant} -> {}", to.0);
            }
        }
        text
    }

    pub fn title(&self, function: &Function) -> String {
        self.function_name(function).map_or("<script>".into(), |name| format!("<fn {name}>"))
    }

    /// One instruction, such as `Add r3, r1, 1`.
    pub fn describe(&self, instr: &Instr) -> String {
        let mut fields = Vec::new();
        instr.for_each_field(|field| fields.extend(self.field(field)));
        format!("{:<22} {}", instr.mnemonic(), fields.join(", "))
    }

    /// An operand as a listing has it. Some are part of the mnemonic instead.
    pub(super) fn field(&self, field: Field) -> Option<String> {
        Some(match field {
            Field::Out(register)
            | Field::Top(register)
            | Field::NewGenerator(register)
            | Field::In(register)
            | Field::Any(Operand::Reg(register)) => run(register.index(), 1),
            Field::Any(Operand::Constant(at)) => self.literal(self.constants[at as usize]),
            Field::Items(items) => format!("[{}]", run(items.first.index(), items.count.into())),
            Field::Unpacked(parts) => {
                let rest = parts.rest.map(|at| format!(", the rest in r{}", parts.first.0 + at));
                format!(
                    "[{}{}]",
                    run(parts.first.index(), parts.count.into()),
                    rest.unwrap_or(if parts.allows_more { " ..." } else { "" }.into())
                )
            }
            Field::Cases(at) => format!("table {at}"),
            Field::Keys(at) => format!("keys {at}"),
            Field::Serving(Duty::Method) => return None,
            Field::Serving(Duty::Hook(hook)) => format!("{hook:?}"),
            Field::Serving(duty) => format!("{duty:?}"),
            Field::Wanting(wanted) => format!("{wanted:?}"),
            Field::Frame(Window { start, arguments })
            | Field::Bounds(Window { start, arguments }) => {
                let arguments = run(start.index() + Window::ARGUMENTS, arguments.into());
                format!("r{}({arguments})", start.0)
            }
            Field::NewLoop(Loop(first)) | Field::Turn(Loop(first)) | Field::State(Loop(first)) => {
                run(first.index(), Loop::ITEM + 1)
            }
            Field::Target(label) => format!("-> {}", label.0),
            Field::Named(name) => cut(self.name(name)),
            Field::Captured(at) => format!("c{at}"),
            Field::Code(at) => self.title(&self.functions[at as usize]),
            Field::Module(at) => format!("{:?}", self.imports[at as usize].source.name()),
            Field::Room(room) => format!("room for {room}"),
            Field::Operator(_) | Field::Test(_) | Field::When(_) | Field::Mirrored(_) => {
                return None;
            }
        })
    }

    fn literal(&self, constant: Constant) -> String {
        match constant {
            Constant::Nil => "nil".into(),
            Constant::Bool(truth) => truth.to_string(),
            Constant::String(text) => format!("\"{}\"", cut(self.name(text))),
            Constant::Number(number) => {
                let mut text = String::new();
                write_number(&mut text, number);
                text
            }
        }
    }
}

impl Instr {
    /// Its name in a listing, which takes in its operator and the outcome on which it jumps.
    pub(super) fn mnemonic(&self) -> String {
        let unless = |when| if when { "If" } else { "Unless" };
        match *self {
            Instr::Calculate { op, .. } => format!("{op:?}"),
            Instr::Compare { op, .. } => format!("{op:?}"),
            Instr::JumpIf { when, .. } => format!("Jump{}", unless(when)),
            Instr::JumpIfGiven { when, .. } => format!("Jump{}Given", unless(when)),
            Instr::Branch { when, op, .. } => format!("Jump{}{op:?}", unless(when)),
            _ => self.name().to_owned(),
        }
    }
}

/// Some registers in a row.
pub(super) fn run(first: usize, count: usize) -> String {
    match count {
        0 => String::new(),
        1 => format!("r{first}"),
        _ => format!("r{first}..r{}", first + count - 1),
    }
}

fn cut(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST_QUOTE)];
    printable(kept) + if kept.len() < text.len() { "…" } else { "" }
}
