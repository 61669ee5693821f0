//! `--color` and the variables that go with it, for reports, usage errors and help alike.

use crate::Folder;

/// Command lines that end in a report, in a usage error from clap or from Coho, and in help.
const LINES: [&str; 5] = ["-e -nil", "--bogus", "ast --format=x", "-e 1 check", "--help"];

#[track_caller]
fn assert_colour(script: impl Fn(&str) -> String, is_expected: bool) {
    for script in LINES.map(script) {
        let ran = Folder::new().shell(&script);
        let shown = ran.out + &ran.err;
        assert!(shown.contains("error"), "{script}: {shown}");
        assert_eq!(shown.contains('\x1b'), is_expected, "{script}: {shown}");
    }
}

#[test]
fn a_pipe_gets_colour_if_it_is_forced() {
    for (environment, option, is_expected) in [
        ("", "", false),
        ("", "--color=always", true),
        ("NO_COLOR=1", "--color always", true),
        ("CLICOLOR=1", "", false),
        ("CLICOLOR_FORCE=1", "", true),
        ("CLICOLOR_FORCE=1 CLICOLOR=0 TERM=dumb", "--color=auto", true),
        ("CLICOLOR_FORCE=0", "", false),
        ("CLICOLOR_FORCE=", "", false),
        ("CLICOLOR_FORCE=1 NO_COLOR=1", "", false),
        ("CLICOLOR_FORCE=1", "--color=never", false),
    ] {
        assert_colour(|line| format!("{environment} \"$COHO\" {option} {line}"), is_expected);
    }
}

#[test]
fn the_option_counts_after_the_mistake_but_not_as_code() {
    assert_colour(|line| format!("coho {line} --color=always"), true);
    for words in ["--bogus -- --color=always", "--bogus -e --color=always"] {
        assert!(!Folder::new().shell(&format!("coho {words}")).err.contains('\x1b'), "{words}");
    }
}

/// util-linux's `script` gives a command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_colour_unless_it_is_declined() {
    for (environment, option, is_expected) in [
        ("", "", true),
        ("NO_COLOR=", "", true),
        ("NO_COLOR=1", "--color=always", true),
        ("CLICOLOR=0", "--color=always", true),
        ("NO_COLOR=1", "", false),
        ("CLICOLOR=0", "", false),
        ("TERM=dumb", "", false),
        ("", "--color=never", false),
    ] {
        let script =
            |line: &str| format!("{environment} script -qec '\"$COHO\" {option} {line}' /dev/null");
        assert_colour(script, is_expected);
    }
}
