//! The errors of patterns, spreads, generators, accessors and operator methods.

use crate::bytecode::{MAX_REGISTERS, Parts, Wanted};
use crate::diagnostic::{code, counted, printable};
use crate::heap::{Class, Owned, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::fault::{Fault, Part, Problem};
use crate::vm::state::seen::{Candidates, Seen};

const LONGEST_QUOTE: usize = 60;

impl Vm {
    /// The pattern that the running instruction belongs to, as it is written.
    fn pattern(&self) -> String {
        let Some((code, _, at)) = self.running_instruction() else { return String::new() };
        let text = code.unit.program.source.slice(code.function().sites[at.0 as usize].span);
        let kept = &text[..text.floor_char_boundary(LONGEST_QUOTE)];
        let words: Vec<_> = kept.split_whitespace().collect();
        printable(&words.join(" ")) + if kept.len() < text.len() { "…" } else { "" }
    }

    fn unfit(&self, needs: &str, got: &str) -> Problem {
        let message = format!("The pattern '{}' needs {needs}, but got {got}.", self.pattern());
        Problem::new(code::PATTERN_MISMATCH, message).here(format!("needs {needs}"))
    }

    #[cold]
    pub(in crate::vm) fn mismatch(&self, value: Value, wanted: Wanted) -> Fault {
        let needs = match wanted {
            Wanted::Literal => "that very value",
            Wanted::Instance => "an instance of that class",
            Wanted::Record => "a map or an instance",
            Wanted::Arm => {
                let message = format!("No arm of the match fits {}.", self.preview(value, 200));
                return Problem::new(code::NO_ARM_FITS, message)
                    .here(self.this_is(value))
                    .with_help("add an arm for it, or '_ => ...' for all the rest")
                    .seeing(Seen::Unmatched(self.observe(value)))
                    .into();
            }
        };
        self.unfit(needs, &self.describe(value)).seeing(Seen::Unfit(self.observe(value))).into()
    }

    #[cold]
    pub(in crate::vm) fn cannot_unpack(&self, value: Value, parts: Parts) -> Fault {
        let Some(length) = value.as_items().map(|items| items.len()) else {
            let problem = self.unfit("a list or a tuple", &self.describe(value));
            let problem = problem.seeing(Seen::Unfit(self.observe(value)));
            return match value.is_record() {
                true => problem.with_help("take keys or fields out with braces: '{name, size}'"),
                false if value.is_iterable() => {
                    problem.with_help("make a list of it: '[...items]'")
                }
                false => problem,
            }
            .into();
        };
        let least = usize::from(parts.count) - usize::from(parts.rest.is_some());
        let bound = if parts.rest.is_some() || parts.allows_more { "at least " } else { "" };
        let needs = format!("{bound}{}", counted(least, "item"));
        let problem =
            self.unfit(&needs, &format!("{length}: {}", self.preview(value, LONGEST_QUOTE)));
        match length > least {
            true => problem.with_help("end the pattern with '..._' to allow more"),
            false => problem,
        }
        .into()
    }

    #[cold]
    pub(in crate::vm) fn missing_part(&self, object: Value, key: Value) -> Fault {
        if !object.is_record() {
            return self.mismatch(object, Wanted::Record);
        }
        let (seen, key) = (Seen::MissingPart(self.observe(key)), self.preview(key, LONGEST_QUOTE));
        let (needs, got) = match object.as_map() {
            Some(_) => (format!("a key {key}"), self.preview(object, LONGEST_QUOTE)),
            None => (format!("a field {key}"), self.describe(object)),
        };
        self.unfit(&needs, &got)
            .seeing(seen)
            .among(Candidates::Of(object))
            .with_help("if it may be missing, give it a default: '= nil'")
            .into()
    }

    #[cold]
    pub(in crate::vm) fn too_many_arguments(&self, count: usize) -> Fault {
        let message = format!("A call can't have more than {MAX_REGISTERS} arguments.");
        Problem::new(code::ARGUMENT_COUNT, message)
            .here(format!("called with {count}"))
            .with_help("pass the list itself")
            .into()
    }

    #[cold]
    pub(in crate::vm) fn cannot_merge(&self, value: Value) -> Fault {
        Problem::new(code::OPERAND_TYPE, "Only a map can be spread into a map.")
            .here(self.this_is(value))
            .into()
    }

    fn right_operand(&self, message: &str, takes: &str, value: Value) -> Fault {
        Problem::new(code::OPERAND_TYPE, message)
            .here(format!("takes {takes} on its right"))
            .on(Part::Right, self.this_is(value))
            .seeing(Seen::TestedAgainst(self.observe(value)))
            .into()
    }

    #[cold]
    pub(in crate::vm) fn not_a_class(&self, value: Value) -> Fault {
        let message = format!("Can only test for a class, but got {}.", self.describe(value));
        self.right_operand(&message, "a class", value)
    }

    #[cold]
    pub(in crate::vm) fn not_a_container(&self, value: Value) -> Fault {
        let message =
            "'in' can only look in a list, a tuple, a map, a set, a deque, a range or a string.";
        self.right_operand(message, "one of those", value)
    }

    #[cold]
    pub(in crate::vm) fn not_a_part(&self, item: Value) -> Fault {
        Problem::new(code::OPERAND_TYPE, "Only a string can be in a string.")
            .here("looks for a part of a string")
            .on(Part::Left, self.this_is(item))
            .seeing(Seen::Operand(self.observe(item)))
            .into()
    }

    #[cold]
    pub(in crate::vm) fn one_sided_order(&self, a: Value, b: Value) -> Fault {
        let (a, b) = (self.describe(a), self.describe(b));
        Problem::new(code::OPERAND_TYPE, format!("Can't tell whether {a} is greater than {b}."))
            .here("only the left operand has an 'operator <'")
            .with_help("give its class an 'operator ==' as well")
            .into()
    }

    #[cold]
    pub(in crate::vm) fn not_text(&self, result: Value) -> Fault {
        let got = self.describe(result);
        Problem::new(
            code::OPERAND_TYPE,
            format!("'operator str' must give a string, but gave {got}."),
        )
        .here("called here")
        .with_help("end it with a 'return' of a string, such as `${this.name}`")
        .into()
    }

    #[cold]
    pub(in crate::vm) fn endless_iter(&self, subject: Value) -> Fault {
        let message = format!("'operator iter' keeps giving {}.", self.describe(subject));
        Problem::new(code::NOT_ITERABLE, message)
            .here("never comes to any items")
            .with_help("make it give a list or a generator")
            .into()
    }

    #[cold]
    pub(in crate::vm) fn no_setter(&self, name: Symbol) -> Fault {
        let name = self.heap.name(name);
        Problem::new(code::READ_ONLY, format!("Property '{name}' has a getter but no setter."))
            .here("can't be set")
            .with_help(format!(
                "add 'set {name}(value) {{ ... }}', or keep it in a field of another name"
            ))
            .into()
    }

    #[cold]
    pub(in crate::vm) fn map_member_set(&self, name: Symbol) -> Fault {
        let name = self.heap.name(name);
        Problem::new(code::READ_ONLY, format!("After a dot, '{name}' is the map's own member."))
            .here("can't be set")
            .with_help(format!("for the key, write '[\"{name}\"]'"))
            .into()
    }

    #[cold]
    pub(in crate::vm) fn undeclared_static(&self, class: Owned<Class>, name: Symbol) -> Fault {
        let (class, name) = (self.heap.name(class.name), self.heap.name(name));
        let problem = Problem::new(code::NO_PROPERTIES, "Only instances have fields.")
            .here("can't be set")
            .on(Part::Left, format!("this is a class ({class})"));
        match self.is_strict {
            true => problem,
            false => problem.with_help(format!("declare it in the class: 'static {name} = ...;'")),
        }
        .into()
    }

    #[cold]
    pub(in crate::vm) fn no_constructor(&self, class: &str) -> Fault {
        Problem::new(code::NOT_CALLABLE, format!("Only the host can make a {class}."))
            .here("it has no constructor")
            .into()
    }

    #[cold]
    pub(in crate::vm) fn read_only(&self, object: Value, name: Symbol) -> Fault {
        let message = format!(
            "Property '{}' of {} can't be set.",
            self.heap.name(name),
            self.describe(object)
        );
        Problem::new(code::READ_ONLY, message).here("the host gave it no setter").into()
    }

    #[cold]
    pub(in crate::vm) fn not_a_record(&self, value: Value) -> Fault {
        let message = format!(
            "A rule's record must be a map or an instance, but got {}.",
            self.describe(value)
        );
        Problem::new(code::BAD_ARGUMENT, message).into()
    }

    #[cold]
    pub(in crate::vm) fn already_running(&self) -> Fault {
        Problem::new(code::GENERATOR, "The generator is already running.")
            .here("its own code led here")
            .into()
    }

    #[cold]
    pub(in crate::vm) fn yield_while_closing(&self) -> Fault {
        Problem::new(code::GENERATOR, "A generator can't yield while it is being closed.")
            .here("nothing would take this item")
            .with_help("move the 'yield' out of the 'finally' block")
            .into()
    }
}
