//! Whether an engine may move between threads.

use std::marker::PhantomData;

/// Marks an [`Engine`](super::Engine) that stays on its thread, and so may hold an `Rc`.
#[derive(Debug)]
pub struct Local(PhantomData<*const ()>);

/// Marks an [`Engine`](super::Engine) that is `Send`, as all that it is given must be.
#[derive(Debug)]
pub struct Sendable(());

/// What an engine of that sort can hold: anything if it is [`Local`], and what is `Send` if it is
/// [`Sendable`].
#[diagnostic::on_unimplemented(
    message = "a sendable engine can't hold `{Self}`, which is not `Send`"
)]
pub trait Fits<Threads>: sealed::Fits<Threads> {}

impl<Threads, T: sealed::Fits<Threads>> Fits<Threads> for T {}

mod sealed {
    pub trait Fits<Threads> {}

    impl<T> Fits<super::Local> for T {}

    impl<T: Send> Fits<super::Sendable> for T {}
}
