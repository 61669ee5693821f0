//! The test runner of `coho test` and `coho grade`.
//!
//! Each test is a process of its own, so none can stop or disturb the others. A test is a function,
//! or a program whose `// expect:` comments say what it must print, as in the book's test suite.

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
