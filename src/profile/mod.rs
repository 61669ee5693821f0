//! Where a program spends its time: samples, added up by function and by line.

mod flame_graph;
mod report;
mod tally;

pub use tally::Profile;
