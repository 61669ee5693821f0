//! What a host function's parameters can be, and how each is taken from a call.

use std::cell::{Ref, RefMut};
use std::marker::PhantomData;

use super::{Context, Error, ErrorKind, FromValue, Local, Value};
use crate::diagnostic::code;
use crate::heap::{self, Text};
use crate::vm::{HostType, Refusal, Vm};

/// A host function's last parameter, which takes all the arguments that are left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rest<T>(pub Vec<T>);

/// The arguments of a call, which are rooted for as long as this borrows them.
#[doc(hidden)]
pub struct Given<'a> {
    function: &'a str,
    values: &'a [heap::Value],
    taken: usize,
    /// 1 if the first is a receiver, which messages do not count.
    receivers: usize,
    /// The values are one thread's.
    thread: PhantomData<Local>,
}

/// A [`FromValue`] type, `&str`, [`Rest`], or a reference to a [`HostType`].
#[doc(hidden)]
#[diagnostic::on_unimplemented(message = "a host function can't take `{Self}`")]
pub trait Parameter {
    const IS_REST: bool = false;
    const MAY_BE_LEFT_OUT: bool = false;

    /// What is kept for the length of the call.
    type Held<'a>;
    /// What the function gets.
    type Passed<'b>;

    fn hold<'a>(given: &mut Given<'a>, context: &mut Context<'_>) -> Result<Self::Held<'a>, Error>;

    fn pass<'b>(held: &'b mut Self::Held<'_>) -> Self::Passed<'b>;
}

impl<'a> Given<'a> {
    #[inline]
    pub(super) fn new(function: &'a str, values: &'a [heap::Value], receivers: usize) -> Given<'a> {
        Given { function, values, taken: 0, receivers, thread: PhantomData }
    }

    #[inline]
    fn take<T>(
        &mut self,
        context: &mut Context<'_>,
        convert: impl FnOnce(&mut Context<'_>, &'a heap::Value) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.taken += 1;
        let missing = || Error::new("Only a function's last parameter can be 'Rest'.");
        let value = self.values.get(self.taken - 1).ok_or_else(missing)?;
        convert(context, value).map_err(|error| self.blame(error))
    }

    #[cold]
    fn blame(&self, error: Error) -> Error {
        let (function, cause) = (self.function, error.message());
        let message = match self.taken - self.receivers {
            _ if error.kind() != ErrorKind::Runtime => return error,
            0 => format!("The object of '{function}': {cause}"),
            number => format!("Argument {number} of '{function}': {cause}"),
        };
        Error::coded(code::BAD_ARGUMENT, message)
    }

    #[inline]
    pub fn borrow<T: HostType>(&mut self, context: &mut Context<'_>) -> Result<Ref<'a, T>, Error> {
        self.take(context, |context, value| {
            value.borrow_host().map_err(|why| refusal::<T>(context.vm, why, *value))
        })
    }

    #[inline]
    pub fn borrow_mut<T: HostType>(
        &mut self,
        context: &mut Context<'_>,
    ) -> Result<RefMut<'a, T>, Error> {
        self.take(context, |context, value| {
            value.borrow_host_mut().map_err(|why| refusal::<T>(context.vm, why, *value))
        })
    }

    #[inline]
    fn convert<T: FromValue>(&mut self, context: &mut Context<'_>) -> Result<T, Error> {
        self.take(context, |context, &value| {
            if value.as_text().is_some() {
                context.vm.spend_on_key(value).map_err(|fault| context.error(fault))?;
            }
            context.take(value)
        })
    }
}

impl<T: FromValue> Parameter for T {
    const MAY_BE_LEFT_OUT: bool = T::MAY_BE_LEFT_OUT;

    type Held<'a> = Option<T>;
    type Passed<'b> = T;

    #[inline]
    fn hold(given: &mut Given<'_>, context: &mut Context<'_>) -> Result<Option<T>, Error> {
        if T::MAY_BE_LEFT_OUT && given.taken >= given.values.len() {
            return T::from_value(Value::Nil, context).map(Some);
        }
        given.convert(context).map(Some)
    }

    #[inline]
    fn pass(held: &mut Option<T>) -> T {
        held.take().expect("an argument is passed once")
    }
}

impl<T: FromValue> Parameter for Rest<T> {
    const IS_REST: bool = true;

    type Held<'a> = Vec<T>;
    type Passed<'b> = Rest<T>;

    fn hold(given: &mut Given<'_>, context: &mut Context<'_>) -> Result<Vec<T>, Error> {
        (given.taken..given.values.len()).map(|_| given.convert(context)).collect()
    }

    fn pass(held: &mut Vec<T>) -> Rest<T> {
        Rest(std::mem::take(held))
    }
}

/// A script's string, in place.
#[doc(hidden)]
pub struct HeldText<'a>(Text, PhantomData<&'a Local>);

impl Parameter for &str {
    type Held<'a> = HeldText<'a>;
    type Passed<'b> = &'b str;

    #[inline]
    fn hold<'a>(given: &mut Given<'a>, context: &mut Context<'_>) -> Result<HeldText<'a>, Error> {
        given.take(context, |context, &value| {
            context.vm.spend_on_key(value).map_err(|fault| context.error(fault))?;
            let text = value.as_text().ok_or_else(|| context.wrong_type("a string", value))?;
            Ok(HeldText(text, PhantomData))
        })
    }

    #[inline]
    fn pass<'b>(held: &'b mut HeldText<'_>) -> &'b str {
        &held.0
    }
}

#[cold]
pub(super) fn refusal<T: HostType>(vm: &Vm, why: Refusal, value: heap::Value) -> Error {
    let name = T::NAME;
    let message = match why {
        Refusal::OtherType => format!("Expected a {name}, but got {}.", vm.describe(value)),
        Refusal::InUse => {
            format!("This {name} is already in use, and one of the two uses would change it.")
        }
        Refusal::ReadOnly => format!("This {name} was lent only to be read."),
        Refusal::LoanEnded => format!("This {name} was only lent, for a call that has ended."),
    };
    Error::coded(code::BAD_ARGUMENT, message)
}
