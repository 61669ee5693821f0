//! The test runner. Each test is a process of its own, so none can stop or disturb the others.

mod child;
mod diff;
mod discover;
mod expectations;
mod function;
mod operands;
mod parallel;
mod runner;

pub use diff::{GREEN, RED, paint};
pub use discover::{Test, tests_in};
pub use expectations::Flavor;
pub use function::run_function;
pub use parallel::in_parallel;
pub use runner::{Interpreter, Runner, Verdict};
