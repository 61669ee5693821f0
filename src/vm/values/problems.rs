//! The errors that instructions raise: what happened and what was seen, but no advice. Where the
//! book has a message, it is kept.

use std::ops::RangeInclusive;

use super::display::type_name;
use super::member::length;
use crate::bytecode::{Arithmetic, Field, Hook, Inexact, whole};
use crate::diagnostic::{Label, code, counted};
use crate::heap::{Class, Closure, Kind, Map, Owned, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::fault::{Fault, Part, Problem};
use crate::vm::state::globals::Module;
use crate::vm::state::host::Host;
use crate::vm::state::host::HostClass;
pub(in crate::vm) use crate::vm::state::seen::Asked;
use crate::vm::state::seen::{Candidates, Observed, Seen};
use crate::vm::state::unit::Code;

impl Vm {
    pub fn observe(&self, value: Value) -> Observed {
        const LONGEST: usize = 64;
        let class = value.as_instance().map(|instance| instance.shape().class.name);
        let class = class.or_else(|| value.as_owned::<Class>().map(|class| class.name));
        let text = value.as_text().filter(|text| text.byte_len() <= LONGEST);
        let spelled = text.and_then(|text| text.trim().parse::<f64>().ok());
        Observed {
            type_name: type_name(value),
            number: value.as_number().or(spelled.filter(|number| number.is_finite())),
            text: (text.map(|text| text.to_string()))
                .or_else(|| Some(self.heap.name(class?).to_owned()))
                .or_else(|| Some(value.downcast::<Module>()?.name.clone())),
        }
    }

    pub(in crate::vm) fn bad_argument(&self, position: usize, wanted: &str, given: Value) -> Seen {
        Seen::BadArgument { position, wanted: wanted.to_owned(), given: self.observe(given) }
    }

    pub(in crate::vm) fn this_is(&self, value: Value) -> String {
        format!("this is {}", self.describe(value))
    }

    fn operands(&self, message: &str, takes: &str, a: Value, b: Value) -> Problem {
        Problem::new(code::OPERAND_TYPE, message)
            .here(format!("takes {takes}"))
            .on(Part::Left, self.this_is(a))
            .on(Part::Right, self.this_is(b))
            .seeing(Seen::Operands(self.observe(a), self.observe(b)))
    }

    #[cold]
    pub(in crate::vm) fn not_numbers(&self, op: Arithmetic, a: Value, b: Value) -> Fault {
        if op != Arithmetic::Add {
            return self.operands("Operands must be numbers.", "two numbers", a, b).into();
        }
        let message = "Operands must be two numbers or two strings.";
        self.operands(message, "two numbers or two strings", a, b).into()
    }

    #[cold]
    pub(in crate::vm) fn not_comparable(&self, a: Value, b: Value) -> Fault {
        let takes = if self.is_strict { "two numbers" } else { "two numbers or two strings" };
        self.operands("Operands must be numbers.", takes, a, b).into()
    }

    #[cold]
    pub(in crate::vm) fn not_a_number(&self, operand: Value) -> Fault {
        let problem = Problem::new(code::OPERAND_TYPE, "Operand must be a number.");
        let problem = problem.here("takes a number").on(Part::Left, self.this_is(operand));
        problem.seeing(Seen::Operand(self.observe(operand))).into()
    }

    #[cold]
    pub(in crate::vm) fn inexact(&self, why: Inexact, a: Value, b: Value) -> Fault {
        let whole = || {
            Problem::new(
                code::OPERAND_TYPE,
                "Operands of a bit operator must be whole numbers that fit in 64 bits.",
            )
            .here("takes two such numbers")
            .seeing(Seen::Operands(self.observe(a), self.observe(b)))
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
                    .with_help("numbers have 53 significant bits: mask the operands first, or make one a 'bigint(x)'")
            }
        };
        problem.into()
    }

    /// For the global that the running instruction names.
    #[cold]
    pub(in crate::vm) fn undefined_variable(&self) -> Fault {
        let (code, instr, _) = self.running_instruction().expect("only instructions name globals");
        let program = &*code.unit.program;
        let mut name = "";
        instr.for_each_field(|field| {
            if let Field::Named(named) = field {
                name = program.name(named);
            }
        });
        Problem::new(code::UNDEFINED_VARIABLE, format!("Undefined variable '{name}'."))
            .on(Part::Left, "not defined")
            .seeing(Seen::UndefinedVariable)
            .among(Candidates::Globals)
            .into()
    }

    fn uncallable(&self, callee: Value) -> Problem {
        Problem::new(code::NOT_CALLABLE, "Can only call functions and classes.")
            .here(format!("this calls {}", self.describe(callee)))
            .seeing(Seen::NotCallable(self.observe(callee)))
    }

    #[cold]
    pub(in crate::vm) fn not_callable(&self, callee: Value) -> Fault {
        self.uncallable(callee).into()
    }

    #[cold]
    pub(in crate::vm) fn length_is_no_method(&self, length: Value) -> Fault {
        self.not_callable(length)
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
        got: u16,
        callee: Value,
    ) -> Fault {
        let (least, most) = arity.into_inner();
        let expected = match most {
            _ if least == most => least.to_string(),
            ..=255 => format!("{least} to {most}"),
            _ => format!("at least {least}"),
        };
        let message = format!("Expected {expected} arguments but got {got}.");
        let problem = Problem::new(code::ARGUMENT_COUNT, message)
            .here(format!("called with {}", counted(got.into(), "argument")))
            .seeing(Seen::WrongCount { callee: self.observe(callee), given: got.into(), most });
        let class = callee.as_owned::<Class>();
        let declared = callee.as_closure().or_else(|| class?.hook(Hook::Init));
        let problem = match (declared, callee.as_native(), callee.downcast::<Host>()) {
            (Some(closure), ..) => Problem { related: Some(declaration(closure)), ..problem },
            (_, Some(native), _) => problem.with_help(format!("it is '{}'", native.signature())),
            (.., Some(host)) => {
                problem.with_help(format!("'{}' is the host's function", host.name))
            }
            _ if class.is_some_and(|class| self.is_error_class(class)) => {
                problem.with_help("an error takes its message, as in 'Error(\"no such user\")'")
            }
            _ => problem.with_help("a class with no 'init' method takes no arguments"),
        };
        problem.into()
    }

    #[cold]
    pub(in crate::vm) fn bad_superclass(&self, value: Value) -> Fault {
        let problem = Problem::new(code::BAD_SUPERCLASS, "Superclass must be a class.");
        problem.here(self.this_is(value)).seeing(Seen::Operand(self.observe(value))).into()
    }

    #[cold]
    pub(in crate::vm) fn no_property(&self, object: Value, name: Symbol, asked: Asked) -> Fault {
        let name = self.heap.name(name);
        let at = if asked == Asked::Call { Part::Right } else { Part::Whole };
        let has_members = object.is(Kind::Instance)
            || object.downcast::<Module>().is_some()
            || object.host_class().is_some()
            || object.downcast::<HostClass>().is_some()
            || object
                .as_owned::<Class>()
                .is_some_and(|class| class.static_names().next().is_some())
            || object.as_native().is_some_and(|native| !native.statics.is_empty())
            || self.builtin_methods(object).is_some();
        let mut problem = if has_members && (asked != Asked::Set || object.host_class().is_some()) {
            let problem = undefined_property(name).on(at, "no such property");
            problem.among(Candidates::Of(object))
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
                Asked::Call => "Only instances have methods.".into(),
                _ => "Only instances have properties.".into(),
            });
        }
        let seen = Seen::NoProperty { object: self.observe(object), name: name.to_owned(), asked };
        problem.on(Part::Left, self.this_is(object)).seeing(seen).into()
    }

    #[cold]
    pub(in crate::vm) fn no_super_method(&self, class: Owned<Class>, name: Symbol) -> Fault {
        let (name, object) = (self.heap.name(name), self.observe(class.into()));
        undefined_property(name)
            .on(Part::Right, format!("{} has no such method", self.heap.name(class.name)))
            .seeing(Seen::NoProperty { object, name: name.to_owned(), asked: Asked::Call })
            .into()
    }

    /// All that may follow `object.`, in no order.
    pub fn member_names(&self, object: Value) -> Vec<&str> {
        let mut symbols = Vec::new();
        if let Some(shape) = object.as_instance().map(|instance| instance.shape()) {
            symbols.extend(shape.fields().map(|(name, _)| name));
            symbols.extend(shape.class.method_names());
        } else if let Some(class) = object.as_owned::<Class>() {
            symbols.extend(class.static_names());
        } else if let Some(module) = object.downcast::<Module>() {
            symbols.extend(module.members.borrow().keys());
        } else if let Some(class) = object.host_class() {
            symbols.extend(class.member_names());
        } else if let Some(class) = object.downcast::<HostClass>() {
            symbols.extend(class.statics.borrow().keys());
        } else if let Some(native) = object.as_native() {
            return native.statics.iter().map(|it| it.name).collect();
        } else if let Some(methods) = self.builtin_methods(object) {
            let has_length = length(object).is_some() || object.is(Kind::Map);
            let measure = has_length.then_some("length").or(object.as_generator().map(|_| "done"));
            return methods.map(|method| method.name).chain(measure).collect();
        }
        symbols.into_iter().map(|symbol| self.heap.name(symbol)).collect()
    }

    #[cold]
    pub(in crate::vm) fn not_indexable(&self, object: Value, is_write: bool) -> Fault {
        let problem = match is_write && object.as_text().is_some() {
            _ if object.is(Kind::Tuple) => {
                Problem::new(code::BAD_INDEX, "A tuple can't be changed.").with_help(
                    "make a list of it with '[...items]', and a new tuple with 'tuple(...list)'",
                )
            }
            true => Problem::new(code::BAD_INDEX, "A string can't be changed."),
            false => Problem::new(code::BAD_INDEX, "Only lists, maps and strings can be indexed."),
        };
        let seen = Seen::NotIndexable { object: self.observe(object), is_write };
        problem.here("indexed here").on(Part::Left, self.this_is(object)).seeing(seen).into()
    }

    #[cold]
    pub(in crate::vm) fn bad_index(&self, object: Value, length: usize, index: Value) -> Fault {
        let is_whole =
            index.as_nearest_number().is_some_and(|n| whole(n).is_some() || n.abs() > 9e18);
        let seen =
            Seen::BadIndex { object: self.observe(object), length, index: self.observe(index) };
        if !is_whole {
            let problem =
                Problem::new(code::BAD_INDEX, "An index must be a whole number.").seeing(seen);
            return problem.here("indexed here").on(Part::Right, self.this_is(index)).into();
        }
        let (index, kind) = (self.preview(index, 40), type_name(object));
        let message = format!("Index {index} is out of range for a {kind} of length {length}.");
        let valid = match length {
            0 => "this is empty".to_owned(),
            _ => format!("its indexes go from -{length} to {}", length - 1),
        };
        let problem = Problem::new(code::BAD_INDEX, message).seeing(seen);
        problem.here("out of range").on(Part::Left, valid).into()
    }

    #[cold]
    pub(in crate::vm) fn missing_key(&self, map: Map, key: Value) -> Fault {
        let message = format!("The map has no key {}.", self.preview(key, 60));
        Problem::new(code::MISSING_KEY, message)
            .here("no such key")
            .on(Part::Left, format!("this map has {}", counted(map.len(), "key")))
            .seeing(Seen::MissingKey(self.observe(key)))
            .among(Candidates::Of(map.into()))
            .into()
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
        problem.seeing(Seen::NotIterable(self.observe(subject))).into()
    }
}

fn undefined_property(name: &str) -> Problem {
    Problem::new(code::UNDEFINED_PROPERTY, format!("Undefined property '{name}'."))
}

fn declaration(closure: Closure) -> Label {
    let code = Code::of(closure);
    let text = format!("declared with {}", counted(code.function().arity.into(), "parameter"));
    Label { source: code.unit.program.source.clone(), span: code.function().signature, text }
}
