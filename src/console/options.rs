//! The options that every subcommand takes.

use std::io::IsTerminal;
use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::diagnostic::{Diagnostic, code};

// These may stand before or after the subcommand.
#[derive(Args, Clone, Default)]
pub struct Options {
    /// Accept only the Lox of the book
    #[arg(long, global = true)]
    pub strict: bool,
    /// How errors are shown
    #[arg(long, global = true, value_enum, default_value_t, value_name = "FORMAT")]
    pub error_format: ErrorFormat,
    /// When to use colour; 'auto' means on a terminal, and heeds NO_COLOR, CLICOLOR and CLICOLOR_FORCE
    #[arg(long, global = true, value_enum, default_value_t, value_name = "WHEN")]
    pub color: Color,
    /// Turn off a warning, such as W0007, or 'all' of them
    #[arg(long, global = true, value_name = "CODE", value_delimiter = ',', value_parser = warning_code)]
    pub allow: Vec<String>,
    /// Deny the program files, the environment, standard input, imports, exit() and other programs
    #[arg(long, global = true, help_heading = RUNNING)]
    pub sandbox: bool,
    /// Stop the program after this long
    #[arg(long, global = true, help_heading = RUNNING, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop the program if it holds more memory than this, such as 64M
    #[arg(long, global = true, help_heading = RUNNING, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<usize>,
    /// Show each instruction and its registers as it runs
    #[arg(long, global = true, help_heading = RUNNING)]
    pub trace: bool,
    /// Compile and run the program as it is written, with no folding, caches or shortcuts
    #[arg(long, global = true, help_heading = RUNNING, alias = "no-optimise")]
    pub no_optimize: bool,
    /// Collect garbage at every allocation, to test the collector
    #[arg(long, global = true, help_heading = RUNNING)]
    pub gc_stress: bool,
    /// The words that the name of a missing file may be a slip for.
    #[arg(skip)]
    pub subcommands: Vec<String>,
}

const RUNNING: &str = "Options for running";

#[derive(ValueEnum, Clone, Copy, Default, PartialEq, Eq)]
pub enum ErrorFormat {
    #[default]
    Rich,
    Short,
    Book,
    Json,
}

#[derive(ValueEnum, Clone, Copy, Default, PartialEq, Eq)]
pub enum Color {
    #[default]
    Auto,
    Always,
    Never,
}

impl Options {
    pub fn allows(&self, diagnostic: &Diagnostic) -> bool {
        let is_named = |allowed: &String| allowed == "ALL" || Some(&**allowed) == diagnostic.code();
        diagnostic.is_warning() && self.allow.iter().any(is_named)
    }
}

impl Color {
    /// The option counts most, then the environment, then whether the stream is a terminal.
    pub fn is_used_on(self, stream: &impl IsTerminal) -> bool {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        match self {
            Color::Always => true,
            Color::Never => false,
            Color::Auto if variable("NO_COLOR").is_some() => false,
            Color::Auto if variable("CLICOLOR_FORCE").is_some_and(|value| value != "0") => true,
            Color::Auto => {
                stream.is_terminal()
                    && variable("CLICOLOR").is_none_or(|value| value != "0")
                    && variable("TERM").is_none_or(|term| term != "dumb")
            }
        }
    }
}

fn warning_code(text: &str) -> Result<String, &'static str> {
    Some(text.to_ascii_uppercase())
        .filter(|text| text == "ALL" || code::WARNINGS.contains(&text.as_str()))
        .ok_or("give a warning's code, such as W0007, or 'all'; 'coho explain' lists the codes")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let positive = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    positive
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a positive number of seconds, such as 5 or 0.5")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let scale = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let size = number.parse::<f64>().ok().zip(scale).map(|(n, scale)| n * f64::from(scale));
    size.filter(|&size| size >= 1.0)
        .map(|size| size as usize)
        .ok_or("give a positive size in bytes, or with K, M or G after it, such as 64M")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_binary_units() {
        assert_eq!(bytes("64M"), Ok(64 << 20));
        assert_eq!(bytes("1.5kb"), Ok(1536));
        assert_eq!(bytes("4096"), Ok(4096));
        for bad in ["", "M", "0", "-1M", "12Q", "inf"] {
            assert!(bytes(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn timeouts_are_positive_and_finite() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        for bad in ["", "0", "-1", "nan", "inf", "5s"] {
            assert!(seconds(bad).is_err(), "{bad}");
        }
    }
}
