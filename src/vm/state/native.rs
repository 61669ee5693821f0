//! Functions written in Rust: the standard library's, and the host's.

use std::ops::RangeInclusive;
use std::ptr::NonNull;

use smallvec::SmallVec;

use super::code::Ip;
use super::fault::{Fault, Outcome, Problem};
use crate::bytecode::{Reg, Window, whole};
use crate::diagnostic::code;
use crate::heap::{Heap, Kind, List, Map, Text, Value};
use crate::vm::Vm;

/// All that the standard library has.
pub(crate) struct Library {
    /// The first is the book's one native.
    pub globals: &'static [Native],
    pub modules: &'static [LibraryModule],
    pub text_methods: &'static [Native],
    pub list_methods: &'static [Native],
    pub tuple_methods: &'static [Native],
    pub generator_methods: &'static [Native],
    /// Of lists, tuples, ranges, generators and the like, unless they have their own of that name.
    pub sequence_methods: &'static [Native],
    pub map_methods: &'static [Native],
}

pub(crate) struct LibraryModule {
    pub name: &'static str,
    pub summary: &'static str,
    pub members: &'static [Native],
}

/// A native's one declaration, which the checks of its calls and its documentation come from.
pub(crate) struct Native {
    pub name: &'static str,
    /// Those that may be left out end in `?`. The last may start with `...`, to take any number.
    pub parameters: &'static [&'static str],
    pub summary: &'static str,
    /// What it takes and gives, in the notation of `stdlib/types.rs`.
    pub types: &'static str,
    /// When it gives nil in place of a result, and after a colon what to do about that.
    pub nil_case: &'static str,
    /// One line of Lox that the reference shows and the tests run.
    pub example: &'static str,
    /// A name for a value: it is run once, and its result is what the name means.
    pub is_constant: bool,
    /// What may follow its own name and a dot, as in `Bytes.fromHex`.
    pub statics: &'static [Native],
    pub(in crate::vm) shortcut: Option<Shortcut>,
    required: usize,
    most: usize,
    run: fn(&mut Vm, &Args) -> Outcome<Value>,
}

/// A native's usual case, which a handler does with no trip round the loop.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Shortcut {
    pub attempt: Attempt,
    /// Each gives a call that has found the native the handler for it.
    pub of_method: unsafe fn(Ip),
    pub of_global: unsafe fn(Ip),
    pub enter: Option<Enter>,
}

/// Gives a native a frame and goes into that, if the call suits one, and says whether it does.
type Enter = fn(&mut Vm, Window, &'static Native, Value) -> Outcome<bool>;

/// It gets the receiver and the arguments, unchecked, and counts no work. Where that would be too
/// much, or anything is amiss, it changes nothing and gives nothing, and the native itself runs.
pub(crate) type Attempt = fn(&mut Heap, Value, &[Value]) -> Option<Value>;

/// The receiver and arguments of a native. They are also in the caller's frame, and so rooted.
pub(crate) struct Args {
    native: &'static Native,
    pub this: Value,
    /// [`Value::ABSENT`] for those left out.
    values: [Value; Native::MOST_PARAMETERS],
    window: Window,
}

impl Native {
    const MOST_PARAMETERS: usize = 3;

    pub const fn new(
        name: &'static str,
        parameters: &'static [&'static str],
        summary: &'static str,
        run: fn(&mut Vm, &Args) -> Outcome<Value>,
    ) -> Native {
        assert!(parameters.len() <= Native::MOST_PARAMETERS);
        let mut required = 0;
        while required < parameters.len()
            && !matches!(parameters[required].as_bytes(), [.., b'?'] | [b'.', ..])
        {
            required += 1;
        }
        let has_rest = matches!(parameters, [.., last] if matches!(last.as_bytes(), [b'.', ..]));
        Native {
            name,
            parameters,
            summary,
            types: "",
            nil_case: "",
            example: "",
            is_constant: false,
            statics: &[],
            shortcut: None,
            required,
            most: if has_rest { usize::MAX } else { parameters.len() },
            run,
        }
    }

    pub const fn with_types(self, types: &'static str) -> Native {
        Native { types, ..self }
    }

    pub const fn giving_nil(self, nil_case: &'static str) -> Native {
        Native { nil_case, ..self }
    }

    pub const fn with_example(self, example: &'static str) -> Native {
        Native { example, ..self }
    }

    pub const fn with_statics(self, statics: &'static [Native]) -> Native {
        Native { statics, ..self }
    }

    /// A constant that is a class, whose initialiser has those parameters.
    pub const fn class(
        name: &'static str,
        parameters: &'static [&'static str],
        summary: &'static str,
        run: fn(&mut Vm, &Args) -> Outcome<Value>,
    ) -> Native {
        Native { is_constant: true, ..Native::new(name, parameters, summary, run) }
    }

    pub fn is_callable(&self) -> bool {
        !self.is_constant || !self.parameters.is_empty()
    }

    pub const fn constant(
        name: &'static str,
        summary: &'static str,
        run: fn(&mut Vm, &Args) -> Outcome<Value>,
    ) -> Native {
        Native::class(name, &[], summary, run)
    }

    pub fn arity(&self) -> RangeInclusive<usize> {
        self.required..=self.most
    }

    /// `slice(from, to?)`, say.
    pub fn signature(&self) -> String {
        match self.is_callable() {
            false => self.name.to_owned(),
            true => format!("{}({})", self.name, self.parameters.join(", ")),
        }
    }

    /// What its name means.
    pub(in crate::vm) fn value(&'static self, vm: &mut Vm) -> Outcome<Value> {
        match self.is_constant {
            true => self.run(vm, Value::NIL, Window { start: Reg::THIS, arguments: 0 }),
            false => Ok(self.into()),
        }
    }

    #[inline(always)]
    pub(in crate::vm) fn run(
        &'static self,
        vm: &mut Vm,
        this: Value,
        window: Window,
    ) -> Outcome<Value> {
        let values = std::array::from_fn(|index| match index < window.arguments.into() {
            true => vm.cpu.argument(window, index),
            false => Value::ABSENT,
        });
        (self.run)(vm, &Args { native: self, this, values, window })
    }
}

impl From<&'static Native> for Value {
    fn from(native: &'static Native) -> Value {
        Value::from_pointer(Kind::Native, NonNull::from(native))
    }
}

impl Value {
    #[inline(always)]
    pub(crate) fn as_native(self) -> Option<&'static Native> {
        // SAFETY: a value of this kind is only made from a static reference.
        self.as_pointer(Kind::Native).map(|native| unsafe { native.as_ref() })
    }

    pub(crate) fn is_callable(self) -> bool {
        matches!(self.kind(), Kind::Closure | Kind::Native | Kind::Bound | Kind::Class)
            || self.as_object().is_some_and(|object| object.is_callable())
    }
}

impl Args {
    #[inline(always)]
    pub fn get(&self, index: usize) -> Value {
        self.values[index]
    }

    #[inline(always)]
    pub fn is_given(&self, index: usize) -> bool {
        self.values[index] != Value::ABSENT
    }

    /// Every argument, for a native that takes any number. Not for use inside [`Vm::calling`].
    #[inline]
    pub fn all(&self, vm: &Vm) -> SmallVec<[Value; 8]> {
        (0..self.window.arguments.into()).map(|index| vm.cpu.argument(self.window, index)).collect()
    }

    /// The argument as `convert` takes it, or an error that says what was `wanted`.
    #[inline(always)]
    pub fn expect<T>(
        &self,
        vm: &Vm,
        index: usize,
        wanted: &str,
        convert: impl FnOnce(Value) -> Option<T>,
    ) -> Outcome<T> {
        convert(self.get(index)).ok_or_else(|| self.refuse(vm, index, wanted))
    }

    #[cold]
    pub fn refuse(&self, vm: &Vm, index: usize, wanted: &str) -> Fault {
        self.refuse_value(vm, index, self.get(index), wanted)
    }

    /// [`Args::refuse`], for any of [`Args::all`].
    #[cold]
    pub fn refuse_value(&self, vm: &Vm, index: usize, value: Value, wanted: &str) -> Fault {
        let (Native { name, parameters, .. }, got) = (self.native, vm.describe(value));
        let parameter = parameters[index.min(parameters.len() - 1)].trim_matches(['?', '.']);
        let message = format!(
            "Argument {} ('{parameter}') of '{name}' must be {wanted}, but got {got}.",
            index + 1
        );
        Problem::new(code::BAD_ARGUMENT, message)
            .here(format!("takes {wanted} as '{parameter}'"))
            .seeing(vm.bad_argument(index, wanted, value))
            .into()
    }

    #[inline]
    pub fn number(&self, vm: &Vm, index: usize) -> Outcome<f64> {
        let is_bigint = self.get(index).is(Kind::BigInt);
        let wanted = if is_bigint { "a number, as 'num' makes of a bigint" } else { "a number" };
        self.expect(vm, index, wanted, Value::as_exact_number)
    }

    #[inline]
    pub fn whole(&self, vm: &Vm, index: usize) -> Outcome<i64> {
        let saturated = |n: f64| whole(n).or_else(|| (n.abs() >= 9e18).then_some(n as i64));
        self.expect(vm, index, "a whole number", |value| saturated(value.as_nearest_number()?))
    }

    #[inline]
    pub fn text(&self, vm: &Vm, index: usize) -> Outcome<Text> {
        self.expect(vm, index, "a string", Value::as_text)
    }

    pub fn function(&self, vm: &Vm, index: usize) -> Outcome<Value> {
        self.expect(vm, index, "a function", |value| value.is_callable().then_some(value))
    }

    #[inline]
    pub fn this_text(&self) -> Text {
        self.this.as_text().expect("a string's method is only found on a string")
    }

    #[inline]
    pub fn this_list(&self) -> List {
        self.this.as_list().expect("a list's method is only found on a list")
    }

    #[inline]
    pub fn this_map(&self) -> Map {
        self.this.as_map().expect("a map's method is only found on a map")
    }
}

impl Vm {
    pub(in crate::vm) fn builtin_natives(&self) -> &'static [Native] {
        if self.is_strict { &self.library.globals[..1] } else { self.library.globals }
    }

    pub(in crate::vm) fn builtin_modules(&self) -> &'static [LibraryModule] {
        if self.is_strict { &[] } else { self.library.modules }
    }
}
