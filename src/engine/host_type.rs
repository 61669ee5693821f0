//! Rust types that scripts hold, and modules that the host makes.

use std::marker::PhantomData;

use super::host::{wrap, wrap_async};
use super::parameter::refusal;
use super::{
    AsyncHostFunction, Context, Engine, Error, Fits, HostFunction, IntoValue, Local, Value,
};
use crate::bytecode::Hook;
use crate::heap;
use crate::vm::{Host, HostClass, HostType, Module, Purpose, Typed, Vm};

/// Lets scripts hold values of a type, once it is [registered](Engine::register_type). The type
/// becomes an [`IntoValue`], and host functions can take `&` and `&mut` references to it.
/// `host_type!(Vec2<f64> as "Vec2")` gives it another name. With `host_type!(Vec2: Clone)` it is a
/// [`FromValue`](crate::FromValue) too, so that a copy can be taken: by itself, in a `Vec` or in an `Option`.
#[macro_export]
macro_rules! host_type {
    ($type:ident: Clone) => {
        $crate::host_type!($type as stringify!($type), Clone);
    };
    ($type:ty as $name:expr, Clone) => {
        $crate::host_type!($type as $name);

        impl $crate::FromValue for $type {
            fn from_value(value: $crate::Value, context: &mut $crate::Context<'_>) -> $crate::Result<Self> {
                context.host_copy(value)
            }
        }
    };
    ($type:ident) => {
        $crate::host_type!($type as stringify!($type));
    };
    ($type:ty as $name:expr) => {
        impl $crate::HostType for $type {
            const NAME: &'static str = $name;
        }

        impl $crate::IntoValue for $type {
            fn into_value(self, context: &mut $crate::Context<'_>) -> $crate::Result<$crate::Value> {
                context.host_object(self)
            }
        }

        $crate::host_type!(@parameter $type, borrow, Ref,);
        $crate::host_type!(@parameter $type, borrow_mut, RefMut, mut);
    };
    (@parameter $type:ty, $borrow:ident, $guard:ident, $($mut:tt)?) => {
        impl $crate::Parameter for &$($mut)? $type {
            type Held<'a> = ::std::cell::$guard<'a, $type>;
            type Passed<'b> = &'b $($mut)? $type;

            #[inline]
            fn hold<'a>(given: &mut $crate::Given<'a>, context: &mut $crate::Context<'_>) -> $crate::Result<Self::Held<'a>> {
                given.$borrow(context)
            }

            #[inline]
            fn pass<'b>(held: &'b mut Self::Held<'_>) -> Self::Passed<'b> {
                held
            }
        }
    };
}

/// Passes an enum with no data as the names of its variants, so that scripts can `match` on them and
/// use them as keys: `host_enum!(Suit { Hearts, Spades })`. Any other string is an error that lists them.
#[macro_export]
macro_rules! host_enum {
    ($type:ident { $($variant:ident),+ $(,)? }) => {
        impl $crate::IntoValue for $type {
            fn into_value(self, _: &mut $crate::Context<'_>) -> $crate::Result<$crate::Value> {
                Ok($crate::Value::String(match self { $($type::$variant => stringify!($variant)),+ }.into()))
            }
        }

        impl $crate::FromValue for $type {
            fn from_value(value: $crate::Value, context: &mut $crate::Context<'_>) -> $crate::Result<Self> {
                match &value {
                    $($crate::Value::String(name) if name == stringify!($variant) => Ok($type::$variant),)+
                    _ => context.mismatch(&format!("one of {:?}", [$(stringify!($variant)),+]), &value),
                }
            }
        }
    };
}

/// An operator that a host type can have. Each is as in a script's own classes, but that `==` and
/// `<` are only asked about two values of the type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `a + b`
    Add,
    /// `a - b`
    Subtract,
    /// `a * b`
    Multiply,
    /// `a / b`
    Divide,
    /// `a % b`
    Remainder,
    /// `a ** b`
    Power,
    /// `-a`
    Negate,
    /// `a == b`, which gives `!=`.
    Equal,
    /// `a < b`, which gives the other three.
    Less,
    /// `a[i]`
    Index,
    /// `a[i] = value`
    SetIndex,
    /// The text that `print` shows.
    Str,
    /// What `for` goes over in its place, such as a list.
    Iter,
}

impl Operator {
    fn meaning(self) -> (Hook, &'static str) {
        match self {
            Operator::Add => (Hook::Add, "+"),
            Operator::Subtract => (Hook::Subtract, "-"),
            Operator::Multiply => (Hook::Multiply, "*"),
            Operator::Divide => (Hook::Divide, "/"),
            Operator::Remainder => (Hook::Remainder, "%"),
            Operator::Power => (Hook::Power, "**"),
            Operator::Negate => (Hook::Negate, "-"),
            Operator::Equal => (Hook::Equal, "=="),
            Operator::Less => (Hook::Less, "<"),
            Operator::Index => (Hook::GetIndex, "[]"),
            Operator::SetIndex => (Hook::SetIndex, "[]="),
            Operator::Str => (Hook::Str, "str"),
            Operator::Iter => (Hook::Iter, "iter"),
        }
    }
}

/// Gives a host type its members. Each is a [`HostFunction`] whose first parameter is the object,
/// but for the constructor.
pub struct TypeBuilder<'a, T, Threads = Local> {
    engine: &'a mut Engine<Threads>,
    class: Typed<HostClass>,
    of: PhantomData<T>,
}

/// Gives a host's module its members.
pub struct ModuleBuilder<'a, Threads = Local> {
    engine: &'a mut Engine<Threads>,
    module: Typed<Module>,
}

impl<Threads> Engine<Threads> {
    /// Defines a global class for a [host type](crate::host_type).
    pub fn register_type<T: HostType + Fits<Threads>>(&mut self) -> TypeBuilder<'_, T, Threads> {
        let class = self.unlimited(|vm| vm.new_host_class::<T>());
        self.vm.give(T::NAME, class.into());
        TypeBuilder { engine: self, class, of: PhantomData }
    }

    /// Defines a global module, which scripts use as they do `math`.
    pub fn register_module(&mut self, name: &str) -> ModuleBuilder<'_, Threads> {
        let module = self.unlimited(|vm| vm.new_module(name));
        self.vm.give(name, module.into());
        ModuleBuilder { engine: self, module }
    }
}

impl<T: HostType, Threads> TypeBuilder<'_, T, Threads> {
    /// What a call of the class does. Without one, only the host can make such a value.
    pub fn constructor<S>(self, function: impl HostFunction<S> + Fits<Threads>) -> Self {
        let host = wrap(self.engine.id, T::NAME, 0, function);
        self.add(Purpose::Hook(Hook::Init), host)
    }

    /// `object.name(...)`
    pub fn method<S>(self, name: &str, function: impl HostFunction<S> + Fits<Threads>) -> Self {
        self.member(Purpose::Method, name, function)
    }

    /// `object.name`
    pub fn getter<S>(self, name: &str, function: impl HostFunction<S> + Fits<Threads>) -> Self {
        self.member(Purpose::Getter, name, function)
    }

    /// `object.name = value`
    pub fn setter<S>(self, name: &str, function: impl HostFunction<S> + Fits<Threads>) -> Self {
        self.member(Purpose::Setter, name, function)
    }

    /// `object.name`, which holds any value of a script's and is nil at first. The host has it by
    /// [`Engine::property`] and [`Engine::set_property`]. Unlike a [`Handle`](super::Handle) in the Rust
    /// value, it is no root: a callback here may refer to its own object, and both are still collected.
    pub fn field(self, name: &str) -> Self {
        let symbol = self.engine.vm.heap.intern(name);
        let accessor = |count| {
            let run = move |vm: &mut Vm, values: &[heap::Value]| {
                // An object of another type does not have this accessor.
                let field = values[0].host_field::<T>(symbol, values.get(1).copied());
                vm.step().map(|()| field.unwrap_or(heap::Value::NIL))
            };
            Host { name: name.to_owned(), arity: count..=count, run: Box::new(run) }
        };
        self.add(Purpose::Getter(symbol), accessor(1)).add(Purpose::Setter(symbol), accessor(2))
    }

    /// `Class.name(...)`, which takes no object.
    pub fn function<S>(self, name: &str, function: impl HostFunction<S> + Fits<Threads>) -> Self {
        let host = wrap(self.engine.id, name, 0, function);
        let host = self.engine.unlimited(|vm| vm.new_object(host));
        self.class.statics.borrow_mut().insert(self.engine.vm.heap.intern(name), host.into());
        self
    }

    /// `Class.name`, such as a constant.
    pub fn value(self, name: &str, value: impl IntoValue) -> Result<Self, Error> {
        let value = self.engine.enter(|context| context.bare(value))?;
        self.class.statics.borrow_mut().insert(self.engine.vm.heap.intern(name), value);
        Ok(self)
    }

    /// An operator with the object on its left.
    pub fn operator<S>(
        self,
        operator: Operator,
        function: impl HostFunction<S> + Fits<Threads>,
    ) -> Self {
        let (hook, symbol) = operator.meaning();
        if hook == Hook::Equal {
            self.engine.vm.begin_overloading_equality();
        }
        let host = wrap(self.engine.id, &format!("operator {symbol}"), 1, function);
        self.add(Purpose::Hook(hook), host)
    }

    /// The bytes that a value holds beyond its own size, for the memory limit. It is asked when the
    /// value is made, and after each host function that has taken it.
    pub fn size(self, bytes: fn(&T) -> usize) -> Self {
        self.class.size.replace(Some(Box::new(move |any| any.downcast_ref().map_or(0, bytes))));
        self
    }

    fn member<S>(
        self,
        purpose: fn(heap::Symbol) -> Purpose,
        name: &str,
        function: impl HostFunction<S>,
    ) -> Self {
        let (symbol, host) =
            (self.engine.vm.heap.intern(name), wrap(self.engine.id, name, 1, function));
        self.add(purpose(symbol), host)
    }

    fn add(self, purpose: Purpose, host: Host) -> Self {
        let host = self.engine.unlimited(|vm| vm.new_object(host));
        self.class.functions.borrow_mut().insert(purpose, host);
        self
    }
}

impl<Threads> ModuleBuilder<'_, Threads> {
    /// As [`Engine::register`].
    pub fn function<S>(self, name: &str, function: impl HostFunction<S> + Fits<Threads>) -> Self {
        let host = wrap(self.engine.id, name, 0, function);
        self.add(name, host)
    }

    /// As [`Engine::register_async`].
    pub fn async_function<S>(
        self,
        name: &str,
        function: impl AsyncHostFunction<S, Threads> + Fits<Threads>,
    ) -> Self {
        let host = wrap_async(self.engine.id, name, function);
        self.add(name, host)
    }

    /// A member that is a value, such as a constant.
    pub fn value(self, name: &str, value: impl IntoValue) -> Result<Self, Error> {
        let add = |context: &mut Context<'_>| {
            context.bare(value).map(|it| context.vm.add_member(self.module, name, it))
        };
        self.engine.enter(add).map(|()| self)
    }

    fn add(self, name: &str, host: Host) -> Self {
        let host = self.engine.unlimited(|vm| vm.new_object(host));
        self.engine.vm.add_member(self.module, name, host.into());
        self
    }
}

impl Context<'_> {
    #[doc(hidden)]
    pub fn host_object<T: HostType>(&mut self, value: T) -> Result<Value, Error> {
        let class = self.class_of::<T>()?;
        let object =
            self.vm.new_host_object(class, Some(value)).map_err(|fault| self.error(fault))?;
        Ok(self.export(object))
    }

    #[doc(hidden)]
    pub fn host_copy<T: HostType + Clone>(&mut self, value: Value) -> Result<T, Error> {
        let object = self.import(&value)?;
        object
            .borrow_host::<T>()
            .map(|it| T::clone(&it))
            .map_err(|why| refusal::<T>(self.vm, why, object))
    }

    /// Registering is what proves that a sendable engine may hold the type.
    pub(super) fn class_of<T: HostType>(&self) -> Result<Typed<HostClass>, Error> {
        let unknown = || Error::new(format!("The type {} needs 'register_type' first.", T::NAME));
        self.vm.host_class::<T>().ok_or_else(unknown)
    }
}
