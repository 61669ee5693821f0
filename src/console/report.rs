//! Diagnostics on standard error, in the format that was asked for.

use std::io::{self, IsTerminal};

use super::exit::{Exit, Outcome};
use super::options::{ErrorFormat, Options};
use super::output::print_error;
use crate::diagnostic::{Diagnostic, Format};

const MOST_SHOWN: usize = 20;

pub fn format(options: &Options) -> Format {
    match options.error_format {
        ErrorFormat::Rich if options.color.is_used_on(&io::stderr()) => Format::Colored,
        ErrorFormat::Rich => Format::Rich,
        ErrorFormat::Short => Format::Short,
        ErrorFormat::Book => Format::Book,
        ErrorFormat::Json => Format::Json,
    }
}

/// Prints the first diagnostics and counts the rest. Warnings never crowd out an error.
pub fn report(diagnostics: &[Diagnostic], options: &Options) {
    let format = format(options);
    let errors = diagnostics.iter().filter(|diagnostic| !diagnostic.is_warning()).count();
    let mut left = [errors, diagnostics.len() - errors];
    let mut room = [MOST_SHOWN, MOST_SHOWN.saturating_sub(errors)];
    let mut reports = Vec::new();
    for diagnostic in diagnostics {
        let kind = usize::from(diagnostic.is_warning());
        if room[kind] > 0 {
            room[kind] -= 1;
            left[kind] -= 1;
            reports.push(diagnostic.render(format));
        }
    }
    reports.extend(rest(left, format));
    let gap = if options.error_format == ErrorFormat::Rich { "\n" } else { "" };
    print_error(&reports.join(gap));
}

/// Prints the warnings that `find` gives, if a person is there to read them.
pub fn warn_person(find: impl FnOnce() -> Vec<Diagnostic>, options: &Options) {
    if options.error_format == ErrorFormat::Rich && io::stderr().is_terminal() {
        let mut warnings = find();
        warnings.retain(|warning| !options.allows(warning));
        report(&warnings, options);
    }
}

/// Prints the diagnostics, and ends the command if any of them is an error.
pub fn stop_on_errors(diagnostics: &[Diagnostic], options: &Options) -> Outcome {
    report(diagnostics, options);
    if diagnostics.iter().all(Diagnostic::is_warning) { Ok(()) } else { Err(Exit::COMPILE_ERROR) }
}

/// Prints one error, and hands `exit` back.
pub fn fail(error: &Diagnostic, exit: Exit, options: &Options) -> Exit {
    print_error(&error.render(format(options)));
    exit
}

/// Says what was done. The formats that are for programs to read leave it out.
pub fn note(message: &str, options: &Options) {
    if options.error_format == ErrorFormat::Rich {
        print_error(&format!("{}\n", message.replace(char::is_control, "\u{fffd}")));
    }
}

fn rest([errors, warnings]: [usize; 2], format: Format) -> Option<String> {
    let counts = [(errors, "error"), (warnings, "warning")].into_iter().filter(|&(n, _)| n > 0);
    let counts: Vec<_> = counts
        .map(|(n, noun)| format!("{n} more {noun}{}", if n == 1 { "" } else { "s" }))
        .collect();
    let message = format!("... and {}.", counts.join(" and "));
    (!counts.is_empty()).then(|| match format {
        Format::Json => {
            let object = serde_json::json!({
                "severity": "note",
                "message": message,
                "omitted_errors": errors,
                "omitted_warnings": warnings,
            });
            format!("{object}\n")
        }
        _ => message + "\n",
    })
}

pub fn fail_to_list((folder, error): super::files::Unlisted, options: &Options) -> Exit {
    fail(
        &Diagnostic::file_error("read", &folder.display().to_string(), &error),
        Exit::INPUT_OUTPUT,
        options,
    )
}
