//! `coho profile`. Each program spends nearly all its time in one place, however slow the machine.

use crate::{Folder, Ran};

/// Runs `work` again and again, for long enough to get samples.
fn profile_of(declarations: &str, work: &str) -> Ran {
    let text = format!(
        "{declarations}\nvar end = time.now() + 0.5;\nwhile (time.now() < end) {{ {work} }}"
    );
    let ran = Folder::new().with("main.lox", text).coho(&["profile", "main.lox"]);
    assert_eq!(ran.code, 0, "{}", ran.err);
    ran
}

/// The percentages in the first row that has `words`.
fn shares(ran: &Ran, words: &str) -> Vec<f64> {
    let tidy = |row: &str| row.split_whitespace().collect::<Vec<_>>().join(" ") + " ";
    let row = ran.err.lines().map(tidy).find(|row| row.contains(&format!("% {words} ")));
    let row = row.unwrap_or_else(|| panic!("no row has '{words}':\n{}", ran.err));
    row.split(' ').filter_map(|word| word.strip_suffix('%')?.parse().ok()).collect()
}

#[test]
fn self_time_total_time_and_lines() {
    let functions = "fun spin(n) {
  var x = 1;
  for (var i = 0; i < n; i += 1) x = (x * 3 + i) % 1000;
  return x;
}
fun caller(depth) { return depth == 0 ? spin(99999) : caller(depth - 1) + 1; }";
    let ran = profile_of(functions, "caller(5);");
    assert!(shares(&ran, "spin main.lox:1")[0] > 80.0, "{}", ran.err);
    let caller = shares(&ran, "caller main.lox:6");
    assert!(caller[0] < 20.0 && (80.0..=100.0).contains(&caller[1]), "{}", ran.err);
    assert!(shares(&ran, "main.lox:3 for (var i = 0;")[0] > 80.0, "{}", ran.err);
}

#[test]
fn a_small_function_keeps_its_time() {
    let function = "fun dear(x) { return x ** 1.1 % 7 + x ** 1.2 % 5; }";
    let work = "var sum = 0; for (var i in range(9999)) sum += dear(i);";
    let ran = profile_of(function, work);
    assert!(shares(&ran, "dear main.lox:1")[0] > 40.0, "{}", ran.err);
}

#[test]
fn a_native_has_its_own_time_and_is_above_what_it_calls() {
    let ran = profile_of("fun nap(n) { time.sleep(n); }", "[0.05].map(nap);");
    assert!(shares(&ran, "sleep built in")[0] > 80.0, "{}", ran.err);
    let map = shares(&ran, "map built in");
    assert!(map[0] < 20.0 && map[1] > 80.0, "{}", ran.err);
    assert!(shares(&ran, "main.lox:1 fun nap(n)")[0] > 80.0, "{}", ran.err);
}

#[test]
fn the_collector_has_its_own_time() {
    let text = "var end = time.now() + 0.5;\nwhile (time.now() < end) [[end], [end]];";
    let ran = Folder::new().with("main.lox", text).coho(&["profile", "--gc-stress", "main.lox"]);
    assert!(shares(&ran, "<collector> built in")[0] > 30.0, "{}", ran.err);
}

#[test]
fn modules_and_generators() {
    let module = "fun* naps() { time.sleep(0.3); yield 1; }\nfun* all() { yield* naps(); }";
    let folder = Folder::new().with("slow.lox", module);
    let ran = folder.coho(&[
        "profile",
        "-e",
        "import \"slow.lox\" as slow; for (var n in slow.all()) print n;",
    ]);
    assert_eq!(ran.out, "1\n");
    for function in ["naps slow.lox:1", "all slow.lox:2", "<top level> <code>"] {
        assert!(shares(&ran, function)[1] > 50.0, "{}", ran.err);
    }
}

#[test]
fn the_program_keeps_its_arguments_output_and_exit_code() {
    let folder = Folder::new().with("main.lox", "print os.args; exit(3);");
    let ran = folder.coho(&["profile", "main.lox", "--flamegraph"]);
    assert_eq!((ran.code, &*ran.out), (3, "[\"--flamegraph\"]\n"));
    assert!(ran.err.starts_with("Profile: ") && ran.err.contains("too few"), "{}", ran.err);
}

#[test]
fn a_run_that_fails_has_a_profile_and_one_that_never_starts_has_none() {
    let ran = crate::coho(&["profile", "--timeout", "0.3", "-e", "while (true) {}"]);
    assert!(ran.code == 70 && ran.err.contains("time limit"), "{}", ran.err);
    assert_eq!(shares(&ran, "<top level>")[1], 100.0);
    for (arguments, code) in [(&["profile", "-e", "print"][..], 65), (&["profile", "none.lox"], 74)]
    {
        let ran = crate::coho(arguments);
        assert!(ran.code == code && !ran.err.contains("Profile"), "{}", ran.err);
    }
}

#[test]
fn a_flame_graph_has_names_as_text() {
    let name = "<b>&;\u{1}.lox";
    let folder = Folder::new().with(name, "fun nap() { time.sleep(0.2); }\nnap();");
    assert_eq!(folder.coho(&["profile", "--flamegraph", "out.svg", name]).code, 0);
    let svg = String::from_utf8(folder.read("out.svg")).unwrap();
    assert!(svg.contains("<title>nap (&lt;b&gt;&amp;,") && svg.contains("<title>sleep (built in)"));
    assert!(!svg.contains("<b>") && !svg.contains('\u{1}'));
}

#[test]
fn a_flame_graph_of_an_instant_is_still_a_picture() {
    let folder = Folder::new();
    assert_eq!(folder.coho(&["profile", "--flamegraph", "out.svg", "-e", "1;"]).code, 0);
    assert!(folder.read("out.svg").trim_ascii_end().ends_with(b"</svg>"));
}

#[test]
fn a_bad_place_for_the_flame_graph_is_refused_before_the_run() {
    let folder = Folder::new().with("main.lox", "print 1;");
    for (path, code) in [("none/out.svg", 74), ("main.lox", 64)] {
        let ran = folder.coho(&["profile", "--flamegraph", path, "main.lox"]);
        assert_eq!((ran.code, &*ran.out), (code, ""), "{}", ran.err);
    }
    assert_eq!(folder.read("main.lox"), b"print 1;");
}
