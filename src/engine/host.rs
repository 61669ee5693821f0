//! Rust closures as a script's functions, and Rust tuples as a call's arguments.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Context, Error, ErrorKind, FromValue, IntoValue, Value};
use crate::diagnostic::code;
use crate::heap;
use crate::vm::{Cause, Host, Outcome, Vm};

/// A closure that [`Engine::register`](super::Engine::register) takes: an `Fn` of up to eight
/// [`FromValue`] parameters, which may follow a `&mut Context`, with an [`IntoValue`] result.
/// `Signature` only tells the implementations apart.
pub trait HostFunction<Signature>: sealed::Function<Signature> {}

impl<Signature, F: sealed::Function<Signature>> HostFunction<Signature> for F {}

/// The arguments of a call: a tuple of up to eight [`IntoValue`]s, or a `Vec<Value>`.
pub trait Arguments: sealed::Arguments {}

impl<A: sealed::Arguments> Arguments for A {}

mod sealed {
    use super::{Context, Error, Value};

    pub trait Function<Signature>: 'static {
        const ARITY: usize;

        fn call(&self, context: &mut Context<'_>, given: Given<'_>) -> Result<Value, Error>;
    }

    pub trait Arguments {
        fn into_values(self, context: &mut Context<'_>) -> Result<Vec<Value>, Error>;
    }

    /// The arguments that a host function has not taken yet.
    pub struct Given<'a> {
        pub(super) function: &'a str,
        pub(super) values: std::iter::Enumerate<std::slice::Iter<'a, crate::heap::Value>>,
    }

    pub struct WithContext;
}

impl sealed::Given<'_> {
    fn take<T: FromValue>(&mut self, context: &mut Context<'_>) -> Result<T, Error> {
        let (index, &value) = self.values.next().expect("the VM has checked the count");
        context.vm.spend_on_key(value).map_err(|fault| context.error(fault))?;
        context.take(value).map_err(|error| match error.kind() {
            ErrorKind::Runtime => {
                let (number, function) = (index + 1, self.function);
                Error::coded(
                    code::BAD_ARGUMENT,
                    format!("Argument {number} of '{function}': {}", error.message()),
                )
            }
            _ => error,
        })
    }
}

impl sealed::Arguments for Vec<Value> {
    fn into_values(self, _: &mut Context<'_>) -> Result<Vec<Value>, Error> {
        Ok(self)
    }
}

/// Implements the traits for these parameters, and for every shorter list of them.
macro_rules! arities {
    ($($name:ident: $type:ident),*) => {
        #[allow(unused_variables, unused_mut, reason = "with no parameters")]
        impl<F, R: IntoValue, $($type: FromValue),*> sealed::Function<($($type,)*)> for F
        where
            F: Fn($($type),*) -> R + 'static,
        {
            const ARITY: usize = <[&str]>::len(&[$(stringify!($name)),*]);

            fn call(&self, context: &mut Context<'_>, mut given: sealed::Given<'_>) -> Result<Value, Error> {
                self($(given.take::<$type>(context)?),*).into_value(context)
            }
        }

        #[allow(unused_variables, unused_mut, reason = "with no parameters")]
        impl<F, R: IntoValue, $($type: FromValue),*> sealed::Function<(sealed::WithContext, $($type,)*)> for F
        where
            F: Fn(&mut Context<'_>, $($type),*) -> R + 'static,
        {
            const ARITY: usize = <[&str]>::len(&[$(stringify!($name)),*]);

            fn call(&self, context: &mut Context<'_>, mut given: sealed::Given<'_>) -> Result<Value, Error> {
                $(let $name = given.take::<$type>(context)?;)*
                self(context, $($name),*).into_value(context)
            }
        }

        #[allow(unused_variables, reason = "with no parameters")]
        impl<$($type: IntoValue),*> sealed::Arguments for ($($type,)*) {
            fn into_values(self, context: &mut Context<'_>) -> Result<Vec<Value>, Error> {
                let ($($name,)*) = self;
                Ok(vec![$($name.into_value(context)?),*])
            }
        }

        arities!(@shorter $($name: $type),*);
    };
    (@shorter) => {};
    (@shorter $first:ident: $dropped:ident $(, $name:ident: $type:ident)*) => {
        arities!($($name: $type),*);
    };
}

arities!(a: A, b: B, c: C, d: D, e: E, g: G, h: H, i: I);

pub(super) fn wrap<S, F: HostFunction<S>>(engine: u64, name: &str, function: F) -> Host {
    let own_name = name.to_owned();
    let run = move |vm: &mut Vm, arguments: &[heap::Value]| -> Outcome<heap::Value> {
        let given = sealed::Given { function: &own_name, values: arguments.iter().enumerate() };
        // `Vm::call` puts its frames back as a panic passes, so the VM is sound afterwards.
        let result =
            catch_unwind(AssertUnwindSafe(|| function.call(&mut Context::new(vm, engine), given)));
        let result = result.map_err(|panic| {
            let text = panic.downcast_ref::<&str>().copied();
            let text = text.or_else(|| panic.downcast_ref::<String>().map(String::as_str));
            Cause::Panic(text.unwrap_or("no message").to_owned())
        })?;
        // A limit goes before whatever error the function has made of it.
        if result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Runtime) {
            vm.refuel()?;
        }
        let mut context = Context::new(vm, engine);
        result.and_then(|value| context.import(&value)).map_err(|error| context.fault(error))
    };
    Host { name: name.to_owned(), arity: F::ARITY, run: Box::new(run) }
}
