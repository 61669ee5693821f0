//! Natives end at an interrupt, and refuse what is too large.

use std::thread;
use std::time::Duration;

use coho::{Engine, ErrorKind, Permission};

use crate::folder::Folder;

const ENDLESS: &str = "fun* endless() { for (;;) yield 1; }";

#[test]
fn an_interrupt_ends_a_sleep() {
    Folder::new()
        .coho(&["--timeout=0.1"], "try { time.sleep(math.inf); } catch (e) {}")
        .assert_failed("<code>:1:");
    let mut engine = Engine::new();
    let interrupter = engine.interrupter();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(50));
        interrupter.interrupt();
    });
    assert_eq!(engine.eval::<()>("time.sleep(1e6);").unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn an_interrupt_ends_a_child() {
    // With its outputs open, and with them closed.
    for redirection in ["", ">&- 2>&-"] {
        let (folder, mut engine) = (Folder::new(), Engine::new());
        let (id, interrupter) = (folder.path("id"), engine.interrupter());
        engine.grant(Permission::Programs);
        let script = format!("echo $$ > {}; exec sleep 1000 {redirection}", id.display());
        engine.set("script", script).unwrap();
        thread::spawn(move || {
            while !std::fs::read_to_string(&id).is_ok_and(|text| text.ends_with('\n')) {
                thread::sleep(Duration::from_millis(5));
            }
            interrupter.interrupt();
        });
        let error = engine.eval::<()>(r#"os.run("sh", ["-c", script]);"#).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
        assert_eq!(folder.shell("kill -0 $(cat id)", "").code, Some(1), "the child is gone");
    }
}

#[test]
fn the_work_limit_ends_what_would_not_end() {
    for code in [
        "time.sleep(1e6)",
        r#"os.run("sleep", ["1000"])"#,
        "endless().sum()",
        "endless().find(n => false)",
        "range(math.inf).max()",
        "Set(endless())",
        r#"fs.lines("/dev/zero").next()"#,
        r#"regex("").findAll("x".repeat(1e6))"#,
        // Each search reads to the end of the text, and then matches one letter.
        r#"regex(".*[^A-Z]|[A-Z]").findAll("A".repeat(50000))"#,
        r#"regex(".*[^A-Z]|[A-Z]").replace("A".repeat(30000), "")"#,
        r#"regex("(?i)" + "[\s\S]".repeat(100))"#,
        r#"csv.read("/dev/zero")"#,
        "[0].repeat(1e8)",
    ] {
        let mut engine = Engine::new();
        [Permission::Files, Permission::Programs].into_iter().for_each(|it| engine.grant(it));
        engine.set_work_limit(Some(200_000));
        let error = engine.eval::<()>(&format!("{ENDLESS} {code};")).expect_err(code);
        assert_eq!(error.diagnostics()[0].code(), Some("E0319"), "{code}: {error}");
    }
}

#[test]
fn the_memory_limit_ends_what_grows() {
    for code in [
        "endless().map(n => n)",
        "endless().sorted()",
        r#"endless().join("")"#,
        "endless().groupBy(n => n)",
        "[].extend(endless())",
        "Deque(endless())",
        "Set(range(math.inf))",
        "var heap = Heap(); for (;;) heap.push(1)",
        "csv.stringify(endless())",
        r#"os.run("yes")"#,
        r#"fs.read("/dev/zero")"#,
        r#"fs.lines("/dev/zero").next()"#,
        r#"format("{:9000000}", 1)"#,
        r#""".padEnd(1e9)"#,
        "[0].repeat(1e9)",
        r#"regex("\w{200}")"#,
        r#"fs.readBytes("/dev/zero")"#,
        r#"csv.read("/dev/zero")"#,
        r#"csv.parse("a" + ",".repeat(1e6), {header: false})"#,
    ] {
        Folder::new()
            .coho(&["--max-memory=2M"], &format!("{ENDLESS} {code};"))
            .assert_failed("E0319");
    }
}

#[test]
fn what_a_regex_learns_from_searching_counts_as_memory() {
    let code = |length| {
        format!(
            r#"var text = range({length}).map(n => math.random() < 0.5 ? "a" : "b").join("");
            var kept = range(40).map(n => regex("[ab]*a[ab]{{14}}[^ab]|c{{" + str(n + 1) + "}}"));
            print kept.count(it => it.test(text));"#
        )
    };
    assert_eq!(Folder::new().coho(&["--max-memory=4M"], &code(20)).output(), "0\n");
    Folder::new().coho(&["--max-memory=4M"], &code(20_000)).assert_failed("E0319");
}

#[test]
fn a_wide_row_takes_no_memory_beyond_its_text() {
    let folder = Folder::new().with("wide.csv", format!("a{}", ",".repeat(8_000_000)));
    let script = r#"ulimit -d 120000; "$0" --max-memory=32M -e "$1""#;
    for rows in [
        r#"csv.parse(fs.read("wide.csv"), {header: false})"#,
        r#"csv.read("wide.csv", {header: false}).next()"#,
    ] {
        folder.shell(script, rows).assert_failed("memory limit");
    }
}

#[test]
fn a_file_is_gone_through_in_constant_memory() {
    let folder = Folder::new()
        .with("big.log", "a line of a log, long enough to be an object\n".repeat(300_000));
    let code = r#"var n = 0; for (var line in fs.lines("big.log")) n += 1; print [n, fs.lines("big.log").min()];"#;
    let printed = folder.coho(&["--max-memory=1M"], code).output();
    assert_eq!(printed, "[300000, \"a line of a log, long enough to be an object\"]\n");
}

#[test]
fn streams_that_are_left_do_not_use_up_the_descriptors() {
    let code = r#"var kept = [0].repeat(4e6); print range(500).count(n => fs.lines("notes.txt").next() == "one");"#;
    assert_eq!(
        Folder::for_examples().shell(r#"ulimit -n 20; "$0" -e "$1""#, code).output(),
        "500\n"
    );
}
