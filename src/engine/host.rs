//! Rust closures as a script's functions, and Rust tuples as a call's arguments.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;

use super::parameter::{Given, Parameter};
use super::{Context, Error, ErrorKind, Fits, IntoValue, Value};
use crate::diagnostic::code;
use crate::heap;
use crate::resolve::MAX_ARGUMENTS;
use crate::vm::{Cause, Host, Outcome, Problem, Vm, panic_message};

/// A closure that [`Engine::register`](super::Engine::register) takes: an `FnMut` of up to eight
/// parameters with an [`IntoValue`] result. A parameter is a [`FromValue`](super::FromValue) type,
/// `&str`, a reference to a [host type](crate::host_type), or last of all [`Rest`](super::Rest).
/// `Option`s at the end may be left out. They may follow a `&mut Context`; such a closure can be entered again, so it must be an `Fn`.
/// `Signature` only tells the implementations apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a host function",
    note = "write out each parameter's type: a `FromValue`, `&str`, `&T` or `&mut T` of a host type, or last `Rest<T>`",
    note = "it takes at most 8, gives an `IntoValue`, and must be an `Fn` if the first is `&mut Context`",
    note = "a closure that gives a future goes to `register_async`"
)]
pub trait HostFunction<Signature>: sealed::Function<Signature, Output: IntoValue> {}

#[diagnostic::do_not_recommend]
impl<Signature, F: sealed::Function<Signature, Output: IntoValue>> HostFunction<Signature> for F {}

/// A [`HostFunction`] whose result is a future, which an engine of that sort can hold.
pub trait AsyncHostFunction<Signature, Threads>:
    sealed::Function<Signature, Output: Future<Output: IntoValue> + Fits<Threads> + 'static>
{
}

impl<Signature, Threads, F> AsyncHostFunction<Signature, Threads> for F where
    F: sealed::Function<Signature, Output: Future<Output: IntoValue> + Fits<Threads> + 'static>
{
}

/// The arguments of a call: a tuple of up to eight [`IntoValue`]s, or a `Vec<Value>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a call's arguments",
    note = "they are a tuple of `IntoValue`s: `()` for none, and `(x,)` for one"
)]
pub trait Arguments: sealed::Arguments {}

#[diagnostic::do_not_recommend]
impl<A: sealed::Arguments> Arguments for A {}

mod sealed {
    use super::{Context, Error, Given, RefCell};

    pub trait Function<Signature>: Sized + 'static {
        /// The least and the most arguments.
        const ARITY: [usize; 2];

        type Output;

        fn call(
            this: &RefCell<Self>,
            context: &mut Context<'_>,
            given: Given<'_>,
        ) -> Result<Self::Output, Error>;
    }

    pub trait Arguments {
        /// Pushes each to the VM's roots.
        fn push_all(self, context: &mut Context<'_>) -> Result<(), Error>;
    }

    pub struct WithContext;
}

impl Context<'_> {
    #[inline]
    fn push_argument(&mut self, argument: impl IntoValue) -> Result<(), Error> {
        let value = argument.into_value(self)?;
        self.import(&value).map(|value| self.vm.roots.push(value))
    }

    /// Roots `leading`, which starts with the callee, and then the arguments. Gives where they start.
    #[inline]
    pub(super) fn root(
        &mut self,
        leading: &[heap::Value],
        arguments: impl Arguments,
    ) -> Result<usize, Error> {
        let rooted = self.vm.roots.len();
        leading.iter().for_each(|&value| self.vm.roots.push(value));
        let mut pushed = arguments.push_all(self);
        if self.vm.roots.len() - rooted > 1 + MAX_ARGUMENTS {
            let message = format!("Can't have more than {MAX_ARGUMENTS} arguments.");
            pushed = Err(Error::coded(code::TOO_MANY_ARGUMENTS, message));
        }
        pushed.map(|()| rooted).inspect_err(|_| self.vm.roots.truncate(rooted))
    }

    /// The same values, good until a collection.
    pub(super) fn gather(
        &mut self,
        leading: &[heap::Value],
        arguments: impl Arguments,
    ) -> Result<Vec<heap::Value>, Error> {
        self.root(leading, arguments).map(|rooted| self.vm.roots.split_off(rooted))
    }
}

impl sealed::Arguments for Vec<Value> {
    fn push_all(self, context: &mut Context<'_>) -> Result<(), Error> {
        self.into_iter().try_for_each(|argument| context.push_argument(argument))
    }
}

/// Each parameter is whether it is a `Rest`, and whether it may be left out.
const fn arity(parameters: &[(bool, bool)]) -> [usize; 2] {
    let (mut needed, most) = match parameters {
        [named @ .., (true, _)] => (named, usize::MAX),
        all => (all, all.len()),
    };
    while let [before @ .., (_, true)] = needed {
        needed = before;
    }
    [needed.len(), most]
}

/// Implements the traits for these parameters, and for every shorter list of them. The first bound
/// on a closure infers its parameters' types, and the second lets them borrow for one call.
macro_rules! arities {
    ($($name:ident: $type:ident),*) => {
        #[allow(unused_variables, unused_mut, reason = "with no parameters")]
        impl<F, R, $($type: Parameter),*> sealed::Function<($($type,)*)> for F
        where
            F: FnMut($($type),*) -> R + for<'b> FnMut($($type::Passed<'b>),*) -> R + 'static,
        {
            const ARITY: [usize; 2] = arity(&[$(($type::IS_REST, $type::MAY_BE_LEFT_OUT)),*]);

            type Output = R;

            #[inline]
            fn call(this: &RefCell<F>, context: &mut Context<'_>, mut given: Given<'_>) -> Result<R, Error> {
                #[allow(clippy::too_many_arguments)]
                fn apply<R, $($type),*>(function: &mut impl FnMut($($type),*) -> R, $($name: $type),*) -> R {
                    function($($name),*)
                }
                $(let mut $name = $type::hold(&mut given, context)?;)*
                Ok(apply(&mut *this.borrow_mut(), $($type::pass(&mut $name)),*))
            }
        }

        #[allow(unused_variables, unused_mut, reason = "with no parameters")]
        impl<F, R, $($type: Parameter),*> sealed::Function<(sealed::WithContext, $($type,)*)> for F
        where
            F: Fn(&mut Context<'_>, $($type),*) -> R + 'static,
            F: for<'b> Fn(&mut Context<'_>, $($type::Passed<'b>),*) -> R,
        {
            const ARITY: [usize; 2] = arity(&[$(($type::IS_REST, $type::MAY_BE_LEFT_OUT)),*]);

            type Output = R;

            #[inline]
            fn call(this: &RefCell<F>, context: &mut Context<'_>, mut given: Given<'_>) -> Result<R, Error> {
                #[allow(clippy::too_many_arguments)]
                fn apply<R, $($type),*>(
                    function: &impl Fn(&mut Context<'_>, $($type),*) -> R,
                    context: &mut Context<'_>,
                    $($name: $type),*
                ) -> R {
                    function(context, $($name),*)
                }
                $(let mut $name = $type::hold(&mut given, context)?;)*
                Ok(apply(&*this.borrow(), context, $($type::pass(&mut $name)),*))
            }
        }

        #[allow(unused_variables, reason = "with no parameters")]
        impl<$($type: IntoValue),*> sealed::Arguments for ($($type,)*) {
            #[inline]
            fn push_all(self, context: &mut Context<'_>) -> Result<(), Error> {
                let ($($name,)*) = self;
                $(context.push_argument($name)?;)*
                Ok(())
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

/// `receivers` is 1 if the first parameter is the object of a method, and else 0.
pub(super) fn wrap<S, F: HostFunction<S>>(
    engine: u64,
    name: &str,
    receivers: usize,
    function: F,
) -> Host {
    let (own_name, function) = (name.to_owned(), RefCell::new(function));
    let run = move |vm: &mut Vm, values: &[heap::Value]| -> Outcome<heap::Value> {
        guarded(vm, engine, |context| {
            let given = Given::new(&own_name, values, receivers);
            let result = F::call(&function, context, given);
            values
                .iter()
                .filter_map(|it| it.as_object())
                .for_each(|it| context.vm.heap.count(it.growth()));
            context.bare(result?)
        })
    };
    Host { name: name.to_owned(), arity: F::ARITY[0]..=F::ARITY[1], run: Box::new(run) }
}

pub(super) fn wrap_async<S, T, F: AsyncHostFunction<S, T>>(
    engine: u64,
    name: &str,
    function: F,
) -> Host {
    let (own_name, function) = (name.to_owned(), RefCell::new(function));
    let run = move |vm: &mut Vm, values: &[heap::Value]| -> Outcome<heap::Value> {
        if !vm.can_pause() {
            return Err(cannot_wait(&own_name, vm.host_calls > 0).into());
        }
        let given = Given::new(&own_name, values, 0);
        let future = apart(|| guarded(vm, engine, |context| F::call(&function, context, given)))?;
        let mut output = None;
        let waiting = || vm.wait_for(pin!(async { output = Some(future.await) }));
        catch_unwind(AssertUnwindSafe(waiting))
            .map_err(|panic| Cause::Panic(panic_message(&*panic)))??;
        apart(|| guarded(vm, engine, |context| context.bare(output)))
    };
    Host { name: name.to_owned(), arity: F::ARITY[0]..=F::ARITY[1], run: Box::new(run) }
}

/// Keeps the optimiser from carrying a thread's variables across a pause.
#[inline(never)]
fn apart<T>(task: impl FnOnce() -> T) -> T {
    task()
}

fn cannot_wait(function: &str, is_in_host: bool) -> Problem {
    let help = match is_in_host {
        true => "a run can't pause inside a host function, so call it outside of that one",
        false => {
            "as a Rust host, run the script with 'eval_async', 'run_async', 'call_async' or 'start'"
        }
    };
    Problem::new(code::HOST, format!("'{function}' is async, and this run can't wait for it."))
        .here("called here")
        .with_help(help)
}

/// Runs the host's code, and makes a fault of its error or its panic.
#[inline]
fn guarded<T>(
    vm: &mut Vm,
    engine: u64,
    task: impl FnOnce(&mut Context<'_>) -> Result<T, Error>,
) -> Outcome<T> {
    vm.host_calls += 1;
    // `Vm::call` puts its frames back as a panic passes, so the VM is sound afterwards.
    let result = catch_unwind(AssertUnwindSafe(|| task(&mut Context::new(vm, engine))));
    vm.host_calls -= 1;
    match result.map_err(|panic| Cause::Panic(panic_message(&*panic)))? {
        Ok(value) => Ok(value),
        Err(error) => {
            // A limit goes before whatever error the function has made of it.
            if error.kind() == ErrorKind::Runtime {
                vm.refuel()?;
            }
            Err(Context::new(vm, engine).fault(error))
        }
    }
}
