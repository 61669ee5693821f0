//! The stable code of each kind of report.

mod compiling;
mod running;
mod warnings;

pub use compiling::*;
pub use running::*;
pub use warnings::*;
