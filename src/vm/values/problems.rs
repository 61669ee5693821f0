//! The wording of the errors that instructions raise. Where the book has a message, it is kept.

use std::ops::RangeInclusive;

use crate::bytecode::{Arithmetic, Field, Inexact, Instr, whole};
use crate::diagnostic::{Label, code, counted, lox_counterpart, lox_spelling, nearest, quote};
use crate::heap::{Class, Closure, Kind, Map, Owned, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::fault::{Fault, Part, Problem};
use crate::vm::state::globals::Module;
use crate::vm::state::native::{Host, LibraryModule};
use crate::vm::state::unit::Code;

/// The most names that are looked through for a suggestion.
const MOST_CANDIDATES: usize = 5000;

const DROP_STRICT: &str = "book Lox does not have this: drop --strict to use it";

/// What was asked of a property.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::vm) enum Asked {
    Get,
    Set,
    Call,
}

impl Problem {
    fn suggesting(self, name: Option<&str>) -> Problem {
        let Some(name) = name else { return self };
        Problem { replacement: Some(name.to_owned()), ..self }
            .with_help(format!("did you mean {}?", quote(name)))
    }
}

impl Vm {
    fn this_is(&self, value: Value) -> String {
        format!("this is {}", self.describe(value))
    }

    fn operands(&self, message: &str, takes: &str, a: Value, b: Value) -> Problem {
        Problem::new(code::OPERAND_TYPE, message)
            .here(format!("takes {takes}"))
            .on(Part::Left, self.this_is(a))
            .on(Part::Right, self.this_is(b))
    }

    #[cold]
    pub(in crate::vm) fn not_numbers(&self, op: Arithmetic, a: Value, b: Value) -> Fault {
        if op != Arithmetic::Add {
            return self.operands("Operands must be numbers.", "two numbers", a, b).into();
        }
        let message = "Operands must be two numbers or two strings.";
        let problem = self.operands(message, "two numbers or two strings", a, b);
        match a.as_text().or(b.as_text()).filter(|_| !self.is_strict) {
            Some(_) => {
                problem.with_help("make a string of the other with 'str(x)' or `${x}`").into()
            }
            None => problem.into(),
        }
    }

    #[cold]
    pub(in crate::vm) fn not_comparable(&self, a: Value, b: Value) -> Fault {
        let takes = if self.is_strict { "two numbers" } else { "two numbers or two strings" };
        let problem = self.operands("Operands must be numbers.", takes, a, b);
        if a.as_text().and(b.as_text()).is_some() {
            problem.with_help(DROP_STRICT)
        } else {
            problem
        }
        .into()
    }

    #[cold]
    pub(in crate::vm) fn not_a_number(&self, operand: Value) -> Fault {
        let problem = Problem::new(code::OPERAND_TYPE, "Operand must be a number.");
        problem.here("takes a number").on(Part::Left, self.this_is(operand)).into()
    }

    #[cold]
    pub(in crate::vm) fn inexact(&self, why: Inexact, a: Value, b: Value) -> Fault {
        let whole = || {
            Problem::new(
                code::OPERAND_TYPE,
                "Operands of a bit operator must be whole numbers that fit in 64 bits.",
            )
            .here("takes two such numbers")
        };
        let problem = match why {
            Inexact::Left => whole().on(Part::Left, self.this_is(a)),
            Inexact::Right => whole().on(Part::Right, self.this_is(b)),
            Inexact::Distance => {
                Problem::new(code::OPERAND_TYPE, "A shift must be by 0 to 63 places.")
                    .here("in this shift")
                    .on(Part::Right, self.this_is(b))
            }
            Inexact::Result(bits) => {
                Problem::new(code::OPERAND_TYPE, format!("A number can't hold {bits} exactly."))
                    .here("the result of this")
                    .with_help("numbers have 53 significant bits: mask the operands first")
            }
        };
        problem.into()
    }

    /// For the global that the running instruction names.
    #[cold]
    pub(in crate::vm) fn undefined_variable(&self) -> Fault {
        let (code, instr, at) = self.running_instruction().expect("only instructions name globals");
        let (program, site) = (&*code.unit.program, code.function().sites[at.0 as usize]);
        let mut name = "";
        instr.for_each_field(|field| {
            if let Field::Named(named) = field {
                name = program.name(named);
            }
        });
        let problem =
            Problem::new(code::UNDEFINED_VARIABLE, format!("Undefined variable '{name}'."));
        let exports = program.exports.iter().map(|&export| program.name(export));
        if exports.clone().any(|export| export == name) {
            return problem.on(Part::Left, "its declaration has not run yet").into();
        }
        let problem = problem.on(Part::Left, "not defined");
        if let Some(spelling) = lox_spelling(name) {
            let help = format!("Lox writes this as '{spelling}'");
            return problem.suggesting(Some(spelling)).with_help(help).into();
        }
        let natives = self.library.globals.iter().map(|native| native.name);
        let modules = self.library.modules.iter().map(|module| module.name);
        if self.is_strict
            && natives.chain(modules).chain(["break", "continue"]).any(|it| it == name)
        {
            return problem.with_help(DROP_STRICT).into();
        }
        if let Some(help) = lox_counterpart(name, self.is_strict) {
            return problem.with_help(help).into();
        }
        let has_it = |module: &&LibraryModule| module.members.iter().any(|it| it.name == name);
        let member =
            self.builtin_modules().iter().find(has_it).map(|it| format!("{}.{name}", it.name));
        let in_sight = program.locals.iter().filter(|(_, scope)| scope.contains(site.left));
        let locals = in_sight.map(|&(local, _)| program.name(local));
        let names = locals.chain(exports).chain(self.global_names()).take(MOST_CANDIDATES);
        match (nearest(name, names), instr) {
            (None, Instr::SetGlobal { .. }) => problem
                .with_help("an assignment declares nothing: declare it with 'var' first")
                .into(),
            (near, _) => problem.suggesting(near.or(member.as_deref())).into(),
        }
    }

    fn uncallable(&self, callee: Value) -> Problem {
        let problem = Problem::new(code::NOT_CALLABLE, "Can only call functions and classes.");
        problem.here(format!("this calls {}", self.describe(callee)))
    }

    #[cold]
    pub(in crate::vm) fn not_callable(&self, callee: Value) -> Fault {
        self.uncallable(callee).into()
    }

    #[cold]
    pub(in crate::vm) fn length_is_no_method(&self, length: Value) -> Fault {
        self.uncallable(length).with_help("'length' is a property: drop the '()'").into()
    }

    #[cold]
    pub(in crate::vm) fn bad_operator_function(&self, value: Value) -> Fault {
        let problem =
            Problem::new(code::NOT_CALLABLE, "An operator must stand for a function or a class.");
        problem.here(self.this_is(value)).into()
    }

    #[cold]
    pub(in crate::vm) fn wrong_count(
        &self,
        arity: RangeInclusive<usize>,
        got: u8,
        callee: Value,
    ) -> Fault {
        let expected = match arity.into_inner() {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        let message = format!("Expected {expected} arguments but got {got}.");
        let problem = Problem::new(code::ARGUMENT_COUNT, message)
            .here(format!("called with {}", counted(got.into(), "argument")));
        let class = callee.as_owned::<Class>();
        let declared = callee.as_closure().or_else(|| self.initializer(class?));
        let problem = match (declared, callee.as_native(), callee.as_owned::<Host>()) {
            (Some(closure), ..) => Problem { related: Some(declaration(closure)), ..problem },
            (_, Some(native), _) => problem.with_help(format!("it is '{}'", native.signature())),
            (.., Some(host)) => {
                problem.with_help(format!("'{}' is the host's function", host.name))
            }
            _ => problem.with_help("a class with no 'init' method takes no arguments"),
        };
        problem.into()
    }

    #[cold]
    pub(in crate::vm) fn bad_superclass(&self, value: Value) -> Fault {
        let problem = Problem::new(code::BAD_SUPERCLASS, "Superclass must be a class.");
        problem.here(self.this_is(value)).into()
    }

    #[cold]
    pub(in crate::vm) fn no_property(&self, object: Value, name: Symbol, asked: Asked) -> Fault {
        let name = self.heap.name(name);
        let at = if asked == Asked::Call { Part::Right } else { Part::Whole };
        let has_members = object.is(Kind::Instance)
            || object.is(Kind::Module)
            || self.builtin_methods(object).is_some();
        let mut problem = if has_members && asked != Asked::Set {
            let problem = undefined_property(name).on(at, "no such property");
            problem.suggesting(nearest(name, self.member_names(object)))
        } else {
            let (message, label) = match asked {
                Asked::Get => ("Only instances have properties.", "can't be read"),
                Asked::Set => ("Only instances have fields.", "can't be set"),
                Asked::Call => ("Only instances have methods.", "can't be called"),
            };
            Problem::new(code::NO_PROPERTIES, message).on(at, label)
        };
        if object.as_text().is_some() && asked != Asked::Set {
            problem.book = Some(match asked {
                Asked::Call => "Only instances have methods.",
                _ => "Only instances have properties.",
            });
        }
        let problem = problem.on(Part::Left, self.this_is(object));
        match object.kind() {
            Kind::Map if asked != Asked::Call || problem.help.is_none() => {
                let help = format!("a map's entries go by their keys: write '[\"{name}\"]'");
                Problem { replacement: None, ..problem }.with_help(help).into()
            }
            Kind::List | Kind::ShortText | Kind::LongText
                if has_members && problem.help.is_none() && asked != Asked::Set =>
            {
                let (kind, members) =
                    (super::display::type_name(object), self.member_names(object));
                problem.with_help(format!("a {kind} has {}", members.join(", "))).into()
            }
            Kind::ShortText | Kind::LongText
                if self.is_strict
                    && (name == "length"
                        || self.library.text_methods.iter().any(|it| it.name == name)) =>
            {
                problem.with_help(DROP_STRICT).into()
            }
            Kind::Module if asked == Asked::Set => {
                problem.with_help("only a module's own code can change its members").into()
            }
            _ => problem.into(),
        }
    }

    #[cold]
    pub(in crate::vm) fn no_super_method(&self, class: Owned<Class>, name: Symbol) -> Fault {
        let (name, methods) = (self.heap.name(name), class.methods.borrow());
        undefined_property(name)
            .on(Part::Right, format!("{} has no such method", self.heap.name(class.name)))
            .suggesting(nearest(name, methods.keys().map(|&method| self.heap.name(method))))
            .into()
    }

    /// All that may follow `object.`, in no order.
    pub fn member_names(&self, object: Value) -> Vec<&str> {
        let mut symbols = Vec::new();
        if let Some(shape) = object.as_instance().map(|instance| instance.shape()) {
            symbols.extend(shape.fields().map(|(name, _)| name).take(MOST_CANDIDATES));
            symbols.extend(shape.class.methods.borrow().keys());
        } else if let Some(module) = object.as_owned::<Module>() {
            symbols.extend(module.members.keys());
        } else if let Some(methods) = self.builtin_methods(object) {
            return methods.iter().map(|method| method.name).chain(["length"]).collect();
        }
        symbols.into_iter().map(|symbol| self.heap.name(symbol)).collect()
    }

    #[cold]
    pub(in crate::vm) fn not_indexable(&self, object: Value, is_write: bool) -> Fault {
        let problem = match is_write && object.as_text().is_some() {
            true => Problem::new(code::BAD_INDEX, "A string can't be changed.")
                .with_help("build a new one, with 'slice' and '+'"),
            false => Problem::new(code::BAD_INDEX, "Only lists, maps and strings can be indexed."),
        };
        problem.here("indexed here").on(Part::Left, self.this_is(object)).into()
    }

    #[cold]
    pub(in crate::vm) fn bad_index(&self, object: Value, length: usize, index: Value) -> Fault {
        let is_whole = index.as_number().is_some_and(|n| whole(n).is_some() || n.abs() > 9e18);
        if !is_whole {
            let problem = Problem::new(code::BAD_INDEX, "An index must be a whole number.");
            return problem.here("indexed here").on(Part::Right, self.this_is(index)).into();
        }
        let (index, kind) = (self.preview(index, 40), super::display::type_name(object));
        let message = format!("Index {index} is out of range for a {kind} of length {length}.");
        let valid = match length {
            0 => "this is empty".to_owned(),
            _ => format!("its indexes go from -{length} to {}", length - 1),
        };
        Problem::new(code::BAD_INDEX, message).here("out of range").on(Part::Left, valid).into()
    }

    #[cold]
    pub(in crate::vm) fn missing_key(&self, map: Map, key: Value) -> Fault {
        let message = format!("The map has no key {}.", self.preview(key, 60));
        let problem = Problem::new(code::MISSING_KEY, message)
            .here("no such key")
            .on(Part::Left, format!("this map has {}", counted(map.len(), "key")));
        let keys = map.iter().take(MOST_CANDIDATES).filter_map(|(key, _)| key.as_text());
        let keys: Vec<_> = keys.collect();
        let help = match key.as_text().and_then(|key| nearest(&key, keys.iter().map(|key| &**key)))
        {
            Some(near) => format!("did you mean {near:?}?"),
            None => "ask first with 'has(key)', or use 'get(key, default)'".to_owned(),
        };
        problem.with_help(help).into()
    }

    #[cold]
    pub(in crate::vm) fn nan_key(&self) -> Fault {
        let problem = Problem::new(code::BAD_INDEX, "A map's key can't be nan.");
        problem.here("nan equals nothing, so it could never be found").into()
    }

    #[cold]
    pub(in crate::vm) fn not_iterable(&self, subject: Value) -> Fault {
        let message = "Can only loop over a list, a string, a map or a range.";
        let problem = Problem::new(code::NOT_ITERABLE, message).here(self.this_is(subject));
        match subject.as_number() {
            Some(_) => problem.with_help("to count, write 'range(0, n)'").into(),
            None => problem.into(),
        }
    }
}

fn undefined_property(name: &str) -> Problem {
    Problem::new(code::UNDEFINED_PROPERTY, format!("Undefined property '{name}'."))
}

fn declaration(closure: Closure) -> Label {
    let code = Code::of(closure);
    let text = format!("declared with {}", counted(closure.head().arity.into(), "parameter"));
    Label { source: code.unit.program.source.clone(), span: code.function().signature, text }
}
