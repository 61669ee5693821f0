//! The process as the command, the REPL and the language server all see it: its options, standard
//! streams and exit codes.

pub mod engine;
pub mod exit;
pub mod files;
pub mod framing;
pub mod input;
pub mod options;
pub mod output;
pub mod report;
