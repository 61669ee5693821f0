//! Pipes, terminals, and the order in which things come out.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{COHO, Folder};

#[test]
fn output_comes_before_the_error() {
    let ran = Folder::new().shell("coho --error-format=book -e 'write(1); print 2; -nil;' 2>&1");
    assert_eq!(ran.out, "12\nOperand must be a number.\n[line 1] in script\n");
    assert_eq!(
        Folder::new().shell("coho -e 'print 1; print_error(2); print 3; exit(0);' 2>&1").out,
        "1\n2\n3\n"
    );
}

#[test]
fn a_prompt_comes_before_the_read() {
    let folder = Folder::new();
    let mut command = folder.command(COHO, &["-e", r#"print "Name?"; print "Hello, " + input();"#]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "Name?");
    child.stdin.take().unwrap().write_all(b"Coho\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "Hello, Coho");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_every_subcommand_quietly() {
    let endless = "while (true) try { print 1; } catch (e) {}";
    let cases: [&[&str]; 7] = [
        &["-e", endless],
        &["tokens", "-e", "1"],
        &["ast", "-e", "1"],
        &["bytecode", "-e", "1"],
        &["explain"],
        &["completions", "bash"],
        &["--help"],
    ];
    for arguments in cases {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Folder::new().command(COHO, arguments).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(0), &b""[..]),
            "{arguments:?}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_is_lost_is_an_error() {
    for arguments in ["-e 'print 1;'", "explain"] {
        let ran = Folder::new().shell(&format!("coho {arguments} > /dev/full"));
        assert!(ran.code == 74 && ran.err.contains("Cannot write the output"), "{ran:?}");
    }
}
