//! The test runner. Each test is a process of its own, so none can stop or disturb the others.

mod batch;
mod child;
mod comparison;
mod diff;
mod discover;
mod expectations;
mod function;
mod operands;
mod runner;

pub use batch::{Tally, run_all};
pub use comparison::{Comparison, Mismatch};
pub use diff::{GREEN, RED, paint};
pub use discover::{Kind, Test, tests_in};
pub use expectations::{Expectations, Expected, Flavor};
pub use function::run_function;
pub use runner::{Interpreter, Runner};
