//! What inputs mean, which is the same with no terminal.

use std::fs::{self, File};
use std::io::Write;
use std::process::Command;

use tempfile::TempDir;

struct Run {
    output: String,
    errors: String,
    status: Option<i32>,
}

fn run_with(options: &[&str], files: &[(&str, &str)], input: impl AsRef<[u8]>) -> Run {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let (reader, mut writer) = std::io::pipe().unwrap();
    // A pipe holds little, and the REPL may leave before it has read everything.
    let input = input.as_ref().to_vec();
    std::thread::spawn(move || writer.write_all(&input));
    let mut command = Command::new(env!("CARGO_BIN_EXE_coho"));
    command.arg("repl").args(options).current_dir(&folder).env("XDG_STATE_HOME", folder.path());
    let done = command.stdin(reader).output().unwrap();
    assert!(File::open(folder.path().join("coho")).is_err(), "a pipe leaves no history");
    let [output, errors] =
        [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { output, errors, status: done.status.code() }
}

/// Checks the output, and that each error's line has the given part.
#[track_caller]
fn expect_with(files: &[(&str, &str)], input: &str, output: &str, errors: &[&str]) {
    let run = run_with(&["--error-format=short"], files, input);
    let headings: Vec<_> = run.errors.lines().filter(|line| line.contains("error")).collect();
    let is_expected = headings.len() == errors.len()
        && headings.iter().zip(errors).all(|(line, part)| line.contains(part));
    assert!(is_expected, "{}", run.errors);
    assert_eq!((&*run.output, run.status), (output, Some(0)));
}

#[track_caller]
fn expect(input: &str, output: &str, errors: &[&str]) {
    expect_with(&[], input, output, errors);
}

#[test]
fn an_expressions_value_is_shown() {
    expect(
        "1 + 2\n\"🐟\" + \"a\"\n[1, \"a\"]\nnil\n\n// Nothing.\n",
        "3\n\"🐟a\"\n[1, \"a\"]\nnil\n",
        &[],
    );
    expect("fun f() {}\nf()\nvar a\na = 1\na = 2;\nstr(a);\na; // Shown.", "1\n2\n", &[]);
}

#[test]
fn the_last_semicolon_can_be_left_out() {
    expect("var a = 1 // One.\nif (a) print a\nprint 2; print 3", "1\n2\n3\n", &[]);
    expect("let a = 1\n", "", &["E0107"]);
}

#[test]
fn braces_that_are_no_block_are_a_map() {
    expect("{a: 1,\n b: 2} // A map.\n{ print 3; }\n", "{\"a\": 1, \"b\": 2}\n3\n", &[]);
    expect("{a: 1};\n{a: {}, b: 2}.length;\n{a: 1}; print 3\n", "{\"a\": 1}\n2\n3\n", &[]);
}

#[test]
fn unfinished_input_goes_on() {
    expect("fun f(a,\n  b) {\n\n  return a +\n b;\n}\nf(1,\n2)\n", "3\n", &[]);
    expect("print \"a\n\nb\"\n`${1 +\n1}\n`\n/* a\n*/ 1 *\n\n2\n", "a\n\nb\n\"2\\n\"\n2\n", &[]);
    expect("if (true)\nprint 1;\ntry { throw 2; }\ncatch (e) { print e; }\n", "1\n2\n", &[]);
    expect("print 1;\r\nprint (2 +\r\n3);\r\n", "1\n5\n", &[]);
}

#[test]
fn input_that_the_end_cuts_short_is_an_error() {
    expect("1\nfun f() {\n", "1\n", &["<input 2>:1"]);
}

#[test]
fn no_part_of_a_body_with_a_mistake_is_run() {
    expect("fun f() {\n  print * 1;\n  print 2;\n}\nprint 3;\n", "3\n", &["<input 1>:2:9"]);
    for input in [
        "fun f() {\n  var a = ;\n\n  print \"inside\";\n}",
        "fun f() {\n  print (1;\n  print \"inside\";\n}",
        "fun f() {\n  print 1);\n  print \"inside\";\n}",
        "fun f(a b)\n{\n  print \"inside\";\n}",
        "if (1 2)\n  print \"inside\";",
        "if (str(1) {\n  print \"inside\";\n}",
        "if (true) print 1 2; else\n  print \"inside\";",
        "try { print * 1; }\ncatch (e)\n{ print \"inside\"; }",
        "var l = [\n 1 2,\n 3,\n];",
        "var l = [\n 1;\n 3\n];",
        "var l = [\n str(1)),\n 3\n];",
        "var l = [\n str(1,\n 3\n];",
        "var l = [\n 1,\n 3\n);",
        "var l = [1 2,\n\n 3];",
        "var a = 1 2 +\n 3;",
    ] {
        expect(&format!("{input}\nprint \"after\";\n"), "after\n", &["<input 1>"]);
    }
}

#[test]
fn a_mistake_does_not_swallow_the_next_input() {
    for input in [
        "print (1;",
        "print (1 +\n 2;",
        "str([1, 2);",
        "str([1, 2)",
        "print '{';",
        "a++",
        "infixl 5 <+> = math.max",
        "infixl 120 + = math.max",
        "print `\\q`",
        "var a = true && false",
    ] {
        expect(&format!("{input}\nprint 2\n"), "2\n", &["<input 1>"]);
    }
    expect("infix 99 <> = range\ninfix 99 <> = range\nprint 2\n", "2\n", &["<input 2>"]);
}

#[test]
fn what_only_looks_open_ends_the_input() {
    for input in [
        "\"(\n{ // \"; // [",
        "`{\n\\` ${ {a: `${\n1}\n(`,\nb: \"}\n\"}.a /* }\n*/ }[\n`;",
        "/* { /* (\n*/ \" /*/\n*/ `\n*/",
        "var m = {catch: str}; m.catch(1)",
        "fun catch(a) {} catch(1)",
        "postfix 155 % = str; 1%",
    ] {
        let run = run_with(&[], &[], format!("{input}\ninput()\ndata\n"));
        assert!(run.output.ends_with("\"data\"\n"), "{input}\n{}", run.errors);
    }
}

/// Any of these would take hours if each line had the lines before it read again.
#[test]
fn a_long_input_takes_linear_time() {
    for (start, line, end) in [
        ("var a = [", "1,", "];"),
        ("var a = [0", ", {a: 1}", "]"),
        ("var a = {", "a: 1,", "};"),
        ("var a = (0", "+ 1", ");"),
        ("var a = 0 +", "1 +", "1;"),
        ("fun f() {", "print 1;\n", "}"),
        ("if (false) {} else", "if (false) {} else", "{}"),
        ("var a = \"", "text (", "\";"),
        ("var a = `", "\\` text", "`;"),
        ("/*", "/* A comment. */", "*/"),
        ("class A", "// A comment.", "{}"),
    ] {
        let lines = format!("{line}\n").repeat(100_000);
        expect(&format!("{start}\n{lines}{end}\n1\n"), "1\n", &[]);
    }
}

#[test]
fn definitions_survive_errors() {
    let input = "var a = 1; var b = -nil; var c = 3;\nprint );\na\nb\nvar a = 2;\na\n";
    expect(input, "1\n2\n", &["E0301", "<input 2>:1", "E0302"]);
    expect(
        "var f; { var a = 1; f = fun () { return a += 1; }; -nil; a; }\nf()\nf()\n",
        "2\n3\n",
        &["E0301"],
    );
    expect("fun f() { f(); }\nf()\n1\n", "1\n", &["E0308"]);
}

#[test]
fn a_later_definition_reaches_earlier_code() {
    expect(
        "fun g() { return 1; }\nfun f() { return g(); }\nf()\nfun g() { return 2; }\nf()\n",
        "1\n2\n",
        &[],
    );
}

#[test]
fn operators_last_if_their_declaration_ran() {
    expect("infixl 120 ⊕ = math.max\n-nil\n1 ⊕ 2\n", "2\n", &["E0301"]);
    expect("prefix 140 √ = nothing;\nprefix 140 √ = math.sqrt;\n√9\n", "3\n", &["E0302"]);
    expect("prefix 140 √ = str; print );\nprefix 140 √ = math.sqrt;\n√9\n", "3\n", &["<input 1>"]);
    expect("var try = 1\ntry + 1\n", "2\n", &[]);
}

#[test]
fn a_report_points_into_earlier_input() {
    let run = run_with(&[], &[], "fun half(n) {\n  return n / 2;\n}\nhalf(\"🐟\")\n");
    for part in ["<input 1>:2", "return n / 2;", "<input 2>:1"] {
        assert!(run.errors.contains(part), "{}", run.errors);
    }
}

#[test]
fn load_defines_and_can_be_repeated() {
    let files = [("my lib.lox", "prefix 140 √ = math.sqrt; var n = 1; print √4;")];
    let input = ":load my lib.lox\ninfixl 120 ⊕ = math.max\n:load \"my lib.lox\"\n√9 ⊕ n\n:load no.lox\n4\n";
    expect_with(&files, input, "2\n2\n3\n4\n", &["no such file"]);
    expect_with(&[("m.lox", "var n = 1;")], "import \"m.lox\" as m\nm.n\n", "1\n", &[]);
}

#[test]
fn commands_inspect_code_without_running_it() {
    expect(
        "infixr 125 <> = range\n:ast 1 <> 2 *\n3\n:ast var a = 1\na\n",
        "(<> 1 (* 2 3))\n(var a 1)\n",
        &["E0302"],
    );
    for arguments in [["pratt", "1 + 2 * 3"], ["bytecode", "print a + 2;"]] {
        let [name, code] = arguments;
        let mut command = Command::new(env!("CARGO_BIN_EXE_coho"));
        command.arg(name).args((name == "bytecode").then_some("-e")).arg(code);
        let expected = String::from_utf8(command.output().unwrap().stdout).unwrap();
        assert!(!expected.is_empty());
        expect(&format!(":{name} {code}\n"), &expected.replace("<code>", "<input>"), &[]);
    }
}

#[test]
fn time_runs_the_code_and_help_lists_the_commands() {
    let run = run_with(&[], &[], ":time 6 * 7\n:help\n");
    assert!(run.output.starts_with("42\nTook "), "{}", run.output);
    for name in [":help", ":load FILE", ":ast", ":bytecode", ":pratt", ":time", ":quit"] {
        assert!(run.output.contains(name), "{name}");
    }
}

#[test]
fn a_bad_command_is_an_error_like_any_other() {
    expect(
        ":what\n:load\n:quit now\n:ast )\n1\n",
        "1\n",
        &[":what", ":load FILE", ":quit", "<input>:1"],
    );
}

#[test]
fn quit_and_exit_end_the_session() {
    expect("1\n:q\n2\n", "1\n", &[]);
    let run = run_with(&[], &[], "print 1; exit(3);\n2\n");
    assert_eq!((&*run.output, run.status), ("1\n", Some(3)));
}

#[test]
fn a_program_reads_on_in_the_same_input() {
    expect("var line = input();\n🐟 fish\nline\n", "\"🐟 fish\"\n", &[]);
}

#[test]
fn the_rest_of_a_line_that_a_program_began_is_not_run() {
    expect("getc()\nab\n1\n", "97\n1\n", &[]);
    let run = run_with(&[], &[], b"input()\ncaf\xE9 print 2;\n1\n");
    assert_eq!(run.output, "1\n");
}

#[test]
fn code_and_data_mean_the_same_however_they_were_saved() {
    // In UTF-16, the two letters have the bytes of line ends in them.
    let text = "\u{feff}fun f() {\n  return \"Ċč\";\n}\nf() + input()\n🐟\n1\n";
    for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.as_bytes().to_vec()] {
            let run = run_with(&[], &[], &bytes);
            assert_eq!((&*run.output, &*run.errors), ("\"Ċč🐟\"\n1\n", ""), "{bytes:?}");
        }
    }
}

#[test]
fn an_input_with_bytes_that_are_not_text_is_skipped_whole() {
    for input in [
        &b"1\n\n\"caf\xE9\"\n2\n"[..],
        b"1\nfun f() {\n// caf\xE9\nprint \"inside\";\n}\n2\n",
        b"1\r\rif (\"caf\xE9\") {\rprint \"\xE9\";\r}\r2\r",
        b"1\n2\n\xE9",
    ] {
        let run = run_with(&["--error-format=short"], &[], input);
        assert_eq!((&*run.output, run.errors.lines().count()), ("1\n2\n", 1), "{}", run.errors);
        assert!(run.errors.contains("line 3 has the byte 0xE9"), "{}", run.errors);
    }
}

#[test]
fn a_binary_file_is_refused_once() {
    let run = run_with(&["--error-format=short"], &[], b"\r\xFF\x01\0)\r".repeat(1000));
    assert_eq!((run.status, run.errors.lines().count()), (Some(65), 1), "{}", run.errors);
    assert!(run.errors.contains("line 2 has a zero byte"), "{}", run.errors);
}

#[test]
fn options_hold_for_each_input() {
    let run = run_with(
        &["--timeout", "0.5"],
        &[],
        "while (true) {}\nfor (var i in range(0, 9999)) {}\n1\n",
    );
    assert!(run.errors.matches("time limit").count() == 1 && run.output == "1\n", "{}", run.errors);
    let run = run_with(&["--sandbox"], &[], "fs.exists(\"a\")\n1\n");
    assert!(run.errors.contains("E0320") && run.output == "1\n", "{}", run.errors);
    let run = run_with(&["--strict"], &[], "1 % 2\n1 + 2\n");
    assert!(run.errors.contains("--strict") && run.output == "3\n", "{}", run.errors);
}

#[test]
#[cfg(unix)]
fn the_time_limit_ends_a_wait_for_input() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let mut command = Command::new(env!("CARGO_BIN_EXE_coho"));
    command.args(["repl", "--timeout", "0.5"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut repl = command.spawn().unwrap();
    let mut input = repl.stdin.take().unwrap();
    input.write_all(b"input()\n").unwrap();
    let mut errors = BufReader::new(repl.stderr.take().unwrap()).lines();
    assert!(errors.next().unwrap().unwrap().contains("time limit"));
    input.write_all(b"1 + 2\n").unwrap();
    drop(input);
    assert_eq!(repl.wait_with_output().unwrap().stdout, b"3\n");
}

#[test]
fn quit_needs_no_colon_unless_it_is_a_variable() {
    expect("1\nquit\n2\n", "1\n", &[]);
    expect("var quit = 5;\nquit\n2\n", "5\n2\n", &[]);
}

#[test]
fn a_string_of_several_lines_may_look_like_code() {
    expect(
        "print `f(${1});\ng(${\"a;\nb\"});`;\nprint \"h();\ni\";\n",
        "f(1);\ng(a;\nb);\nh();\ni\n",
        &[],
    );
}

#[test]
fn exit_quit_and_help_do_what_was_meant() {
    for word in ["exit", "exit()", "quit", "quit();", ":exit"] {
        expect(&format!("1\n{word}\n2"), "1\n", &[]);
    }
    expect("var exit = 1, help = 2\nexit\nhelp", "1\n2\n", &[]);
    assert_eq!(run_with(&[], &[], "exit(3)").status, Some(3));
    assert!(run_with(&[], &[], "help()").output.contains(":load FILE"));
}

#[test]
fn help_describes_natives_modules_and_members() {
    for (input, part) in [
        (":help chr", "chr(code)\n  The character"),
        ("help(chr)", "chr(code)\n"),
        (":help math", "\n  sqrt(x) "),
        ("help math.sqrt", "math.sqrt(x)\n"),
        (":help sqrt", "math.sqrt(x)\n"),
        (":help removeAt", "list.removeAt(index)\n"),
        (":help string", "\n  upper() "),
        ("var xs = []\n:help xs.pop()", "list.pop()\n"),
    ] {
        let output = run_with(&[], &[], input).output;
        assert!(output.contains(part), "{input}: {output}");
    }
    assert!(run_with(&[], &[], ":help sqtr").errors.contains("':help sqrt'"));
}

#[test]
fn an_underscore_is_the_last_value_until_it_is_the_users() {
    expect("1 + 1\n_ * 3\nprint 0\nfun f() {}\nf()\n-nil\n_", "2\n6\n0\n6\n", &["E0301"]);
    expect("var _ = 1\n2\n_", "2\n1\n", &[]);
    expect("1\n_ = 5;\n2\n_", "1\n2\n5\n", &[]);
    expect("1\nvar _ = 1\n2\n_", "1\n2\n1\n", &[]);
}

#[test]
fn an_else_after_a_finished_if_is_explained() {
    expect("if (true) { print 1; }\nelse {\n  print 2;\n}\n3", "1\n3\n", &["has run already"]);
    expect("1\nelse print 2;", "1\n", &["has no 'if'"]);
}

#[test]
fn a_pipe_gets_no_warnings() {
    assert_eq!(run_with(&[], &[], "print 1, 2").errors, "");
}

#[test]
fn the_new_forms_go_on_over_lines_and_leave_globals() {
    expect("var [a, {b}] = [1, {b: 2}]\n[a, b] = [b, a];\na * 10 + b", "21\n", &[]);
    expect("var f = x =>\nx ??\n2\nf(nil)\n1 in\n[1]", "2\ntrue\n", &[]);
    expect(
        "match (2) {\n1 => \"a\",\n_ => \"b\"\n}\nmatch (1) { _ => { print 1; } }",
        "\"b\"\n1\n",
        &[],
    );
    expect("fun* g()\n{\nyield 1;\n}\n[...g()]\nnil?.f()", "[1]\n", &[]);
    expect("class A { operator str() { return \"an A\"; } }\nA()\n[_]", "an A\n[an A]\n", &[]);
}
