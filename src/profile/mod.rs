//! A sampling profiler's reports: the VM's samples of the call stack, added up by function and by
//! line, and drawn as a flame graph.

mod flame_graph;
mod report;
mod tally;

pub use tally::Profile;
