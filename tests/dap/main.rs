//! `coho dap`, through the real protocol.

mod breakpoints;
mod editor;
mod errors;
mod evaluation;
mod programs;
mod protocol;
mod stepping;
mod variables;
