//! `coho grade`: a test suite for the interpreters that readers of *Crafting Interpreters* write.
//!
//! A *case* is a program with what it must print. Cases come from three places: Coho's own
//! `suite`, which is data; a `folder` of tests such as the book's; and `random` programs, for which
//! Coho itself says what is right. `needs` works out from a program's tokens which chapter can
//! first run it, and `forms` what the early chapters print instead of running it.
//!
//! The processes are run, and their output is compared, by `testing`, as for `coho test --with`.

mod case;
mod chapter;
mod folder;
pub mod forms;
mod grader;
mod needs;
mod random;
mod report;
mod suite;

pub use chapter::Chapter;
pub use folder::cases_in;
pub use grader::{Grader, Trial};
pub use report::{junit, summary};
pub use suite::own_cases;
