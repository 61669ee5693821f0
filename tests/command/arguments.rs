//! The ways to name a program, and the exit codes.

use crate::{Folder, Ran, coho};

#[test]
fn a_program_comes_from_a_file_a_pipe_or_the_command_line() {
    let folder = Folder::new().with("a.lox", "print 1 + 2;");
    for arguments in [&["a.lox"][..], &["run", "a.lox"], &["-e", "print 3;"], &["run", "-e", "3"]] {
        assert_eq!(folder.coho(arguments), Ran::success("3\n"), "{arguments:?}");
    }
    for arguments in [&[][..], &["-"], &["run"], &["run", "-"]] {
        assert_eq!(folder.piped(arguments, b"print 3;"), Ran::success("3\n"), "{arguments:?}");
    }
}

#[test]
fn only_code_on_the_command_line_may_end_in_an_expression() {
    assert_eq!(coho(&["-e", "-1 - 2"]), Ran::success("-3\n"));
    assert_eq!(coho(&["-e", "1 + 2;"]), Ran::success(""));
    assert_eq!(Folder::new().with("a.lox", "1 + 2").coho(&["a.lox"]).code, 65);
}

#[test]
fn all_that_follows_the_script_is_its_own() {
    let folder = Folder::new().with("a.lox", "print os.args;");
    let own = Ran::success("[\"check\", \"--strict\", \"-e\", \"--\", \"--help\"]\n");
    assert_eq!(folder.coho(&["a.lox", "check", "--strict", "-e", "--", "--help"]), own);
    assert_eq!(folder.coho(&["run", "a.lox", "check", "--strict", "-e", "--", "--help"]), own);
    assert_eq!(folder.coho(&["a.lox", "--help"]), Ran::success("[\"--help\"]\n"));
    assert_eq!(folder.coho(&["-e", "os.args", "a", "-b"]), Ran::success("[\"a\", \"-b\"]\n"));
    assert_eq!(folder.piped(&["-", "a"], b"print os.args;"), Ran::success("[\"a\"]\n"));
}

#[test]
fn options_go_before_or_after_the_subcommand() {
    let folder = Folder::new().with("a.lox", "print 1 % 2;");
    let refusal = folder.coho(&["--strict", "a.lox"]);
    assert_eq!(refusal.code, 65);
    for subcommand in ["run", "check"] {
        assert_eq!(folder.coho(&["--strict", subcommand, "a.lox"]), refusal);
        assert_eq!(folder.coho(&[subcommand, "--strict", "a.lox"]), refusal);
    }
}

#[test]
fn exit_codes() {
    let cases: [(&[&str], i32); 12] = [
        (&["--no-such-option"], 64),
        (&["--error-format=xml", "-e", "1"], 64),
        (&["--timeout", "soon", "-e", "1"], 64),
        (&["--max-memory", "lots", "-e", "1"], 64),
        (&["-e", "1", "check"], 64),
        (&["explain", "E9999"], 64),
        (&["-e", "print;"], 65),
        (&["-e", "-nil"], 70),
        (&["--timeout", "0.05", "-e", "while (true) {}"], 70),
        (&["missing.lox"], 74),
        (&["."], 74),
        (&["check", "missing.lox"], 74),
    ];
    for (arguments, code) in cases {
        let ran = coho(arguments);
        assert_eq!((ran.code, ran.out.as_str()), (code, ""), "{arguments:?}");
        assert!(ran.err.starts_with("error"), "{ran:?}");
    }
    assert_eq!(coho(&["-e", "exit(3);"]), Ran { code: 3, ..Ran::success("") });
}

#[test]
fn check_runs_nothing_and_goes_through_every_file() {
    let folder = Folder::new().with("good.lox", "print 1;").with("bad.lox", "print;");
    assert_eq!(folder.coho(&["check", "good.lox"]), Ran::success(""));
    assert_eq!(folder.coho(&["check", "bad.lox", "good.lox"]).code, 65);
    let ran = folder.coho(&["check", "--error-format=short", "missing.lox", "bad.lox"]);
    assert_eq!((ran.code, ran.err.lines().count()), (74, 2));
}

#[test]
fn check_takes_a_folder_and_speaks_of_each_file_once() {
    let main = "import \"shapes.lox\" as lib;\nlib.aera(1, 2);\nlib.area(1);";
    let folder = Folder::new()
        .with("main.lox", main)
        .with("shapes.lox", "fun area(w, h) { return w * hh; }");
    for target in [".", "main.lox"] {
        let ran = folder.coho(&["check", "--deny-warnings", "--error-format=short", target]);
        let codes =
            Vec::from_iter(ran.err.lines().filter_map(|line| line.split(['[', ']']).nth(1)));
        assert_eq!((ran.code, codes), (65, vec!["W0013", "W0004", "W0003"]), "{ran:?}");
    }
}

#[test]
fn warnings_are_for_check_and_fail_only_when_denied() {
    let folder = Folder::new().with("a.lox", "{ var unused; }");
    assert_eq!(folder.coho(&["a.lox"]), Ran::success(""));
    let checked = folder.coho(&["check", "a.lox"]);
    assert!(checked.code == 0 && checked.err.starts_with("warning[W0001]"), "{checked:?}");
    assert_eq!(folder.coho(&["check", "--deny-warnings", "a.lox"]), Ran { code: 65, ..checked });
}

#[test]
fn tokens_are_listed_with_their_places() {
    let table = "\
1:1      Print          print
1:7      String         \"√\"
2:2      Semicolon      ;
";
    assert_eq!(coho(&["tokens", "-e", "print \"√\" // Root.\n ;"]), Ran::success(table));
    assert_eq!(coho(&["tokens", "-e", "@"]).code, 65);
}

#[test]
fn help_version_and_completions() {
    assert!(coho(&["--help"]).out.contains("Usage: coho"));
    assert_eq!(
        coho(&["--version"]),
        Ran::success(concat!("coho ", env!("CARGO_PKG_VERSION"), "\n"))
    );
    for shell in ["bash", "zsh", "fish"] {
        let ran = coho(&["completions", shell]);
        assert!(ran.code == 0 && ran.out.contains("deny-warnings"), "{shell}");
    }
}
