//! `--sandbox`, `--timeout` and `--max-memory`.

use std::process::Stdio;

use crate::{Folder, Ran};

#[test]
fn the_sandbox_refuses_what_is_otherwise_allowed() {
    let folder = Folder::new().with("m.lox", "");
    for (code, status) in [
        (r#"fs.read("m.lox");"#, 70),
        (r#"fs.write("m.lox", "");"#, 70),
        (r#"os.env("COHO_UNSET");"#, 70),
        ("input();", 70),
        ("exit(0);", 70),
        (r#"import "m.lox" as m;"#, 65),
    ] {
        assert_eq!(folder.coho(&["-e", code]), Ran::success(""));
        folder.coho(&["--sandbox", "-e", code]).assert_failed(status, "is not allowed to");
    }
}

#[test]
fn the_sandbox_keeps_imports_unread_when_nothing_runs() {
    let folder = Folder::new().with("m.lox", "secret");
    for subcommand in ["check", "bytecode"] {
        let ran = folder.coho(&[subcommand, "--sandbox", "-e", r#"import "m.lox" as m;"#]);
        ran.assert_failed(65, "is not allowed to");
    }
}

#[test]
fn a_timeout_is_named_points_into_the_program_and_loses_no_output() {
    for endless in [
        "while (true) {}",
        r#"var s = "ab".repeat(1e6); while (true) "a".indexOf(s);"#,
        r#"var l = [], s = "x".repeat(1e6), pair = [s + "a", s + "b"];
        for (var i in range(0, 1e6)) l.push(pair[i % 2]); l.sort();"#,
        r#"var m = {}, key = "k".repeat(55); for (var i in range(1000, 2000)) m[key + str(i)] = 1;
        while (true) try { m[key + "kkkk"]; } catch (e) {}"#,
    ] {
        let code = format!("print 1; try {{ {endless} }} catch (e) {{}} finally {{ print 2; }}");
        let ran = Folder::new().coho(&["--timeout", "0.5", "-e", &code]);
        ran.assert_failed(70, "Passed the time limit of 0.5 seconds.");
        assert!(ran.out == "1\n" && ran.err.contains("<code>:"), "{ran:?}");
    }
}

#[test]
fn a_timeout_ends_a_loop_of_empty_calls() {
    for code in ["fun f() {} while (true) f();", "class A { m() {} } var a = A(); for (;;) a.m();"]
    {
        let ran = Folder::new().coho(&["--timeout", "0.2", "-e", code]);
        ran.assert_failed(70, "Passed the time limit of 0.2 seconds.");
    }
}

#[test]
fn a_timeout_ends_a_wait_for_input() {
    let folder = Folder::new();
    for (program, printed) in [(&["-e", "print 1; input();"][..], "1\n"), (&["-"], "")] {
        let mut command = folder.command(&[&["--timeout", "0.5"], program].concat());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let _kept_open = child.stdin.take();
        let ran = Ran::from(child.wait_with_output().unwrap());
        ran.assert_failed(70, "Passed the time limit of 0.5 seconds.");
        assert_eq!(ran.out, printed);
    }
}

#[test]
fn a_timeout_waits_for_a_slow_reader() {
    let code = r#"print "x".repeat(1e6); print "end"; while (true) {}"#;
    let folder = Folder::new();
    let mut command = folder.command(&["--timeout", "0.5", "-e", code]);
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_secs(2));
    let ran = Ran::from(child.wait_with_output().unwrap());
    ran.assert_failed(70, "Passed the time limit of 0.5 seconds.");
    assert!(ran.out.len() > 1_000_000, "{}", ran.out.len());
}

#[test]
fn the_memory_limit_is_named_and_holds_for_what_is_read() {
    let long_line = "x".repeat(3 << 20);
    let folder = Folder::new().with("stdin", long_line);
    for code in ["var l = []; while (true) l = [l];", r#"fs.read("stdin");"#, "input();"] {
        let ran = folder.coho(&["--max-memory", "1M", "-e", &format!("print 1; {code}")]);
        ran.assert_failed(70, "Passed the memory limit of 1 MiB.");
        assert_eq!(ran.out, "1\n");
    }
}

#[test]
fn a_program_within_its_limits_does_not_notice_them() {
    let limits = ["--sandbox", "--timeout", "1000", "--max-memory", "1M"];
    let code = "var n = 0; for (var i in range(0, 1e5)) n += [i, i].length; n";
    assert_eq!(
        Folder::new().coho(&[&limits[..], &["-e", code]].concat()),
        Ran::success("200000\n")
    );
}
