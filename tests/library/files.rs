//! Reading files as they are really saved, and writing them safely.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::folder::{COHO, Folder};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_a_text_gives_the_same_lines() {
    // Characters and line ends fall across the edges of the pieces that are read.
    let clean: String = (0..30_000).map(|n| format!("é€{}\n", "x".repeat(n % 7))).collect();
    let windows = clean.replace('\n', "\r\n");
    let legacy = windows.chars().map(|it| if it == '€' { 0x80 } else { it as u8 }).collect();
    let saved: [(Vec<u8>, &str); _] = [
        (windows.clone().into(), "nil"),
        (clean.replace('\n', "\r").into(), "nil"),
        (clean.trim_end().into(), "nil"),
        (format!("\u{FEFF}{windows}").into(), "nil"),
        (format!("\u{FEFF}{windows}").into(), "\"latin1\""),
        (utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes), "nil"),
        (utf16(&format!("\u{FEFF}{clean}"), u16::to_be_bytes), "nil"),
        (utf16(&windows, u16::to_le_bytes), "\"UTF-16LE\""),
        (legacy, "\"windows-1252\""),
    ];
    for (index, (bytes, encoding)) in saved.into_iter().enumerate() {
        let code = format!(
            r#"var clean = fs.read("clean").lines();
               print [clean.length, equals(clean, fs.read("saved", {encoding}).lines()),
                      equals(clean, fs.lines("saved", {encoding}).take(1e6))];"#
        );
        let folder = Folder::new().with("clean", &clean).with("saved", bytes);
        assert_eq!(folder.output(&code), "[30000, true, true]\n", "{index}");
    }
}

#[test]
fn the_error_for_a_legacy_encoding_shows_the_call_that_reads_it() {
    let folder = Folder::new().with("a.txt", b"tea\r\ncaf\xE9\r\n");
    let advice =
        r#"line 2 has the byte 0xE9, which is not UTF-8; if the file is in Windows-1252, use fs."#;
    folder
        .coho(&[], r#"fs.read("a.txt");"#)
        .assert_failed(&format!(r#"{advice}read("a.txt", "windows-1252")"#));
    let ran = folder.coho(&[], r#"for (var line in fs.lines("a.txt")) print line;"#);
    ran.assert_failed(&format!(r#"{advice}lines("a.txt", "windows-1252")"#));
    assert_eq!(ran.out, "tea\n");
    assert_eq!(folder.output(r#"write(fs.read("a.txt", "windows-1252"));"#), "tea\ncafé\n");
    folder
        .coho(&[], r#"fs.read("a.txt", "shift_jis");"#)
        .assert_failed("line 2 is not valid Shift_JIS");
}

#[test]
fn a_walk_is_sorted_within_each_folder_and_follows_no_link() {
    let folder =
        Folder::new().with("top/b", "").with("top/a/z", "").with("top/a.txt", "").with("top/B", "");
    symlink("..", folder.path("top/a/up")).unwrap();
    symlink("b", folder.path("top/link")).unwrap();
    assert_eq!(
        folder.output(r#"print fs.walk("top").join(" ");"#),
        "top/B top/a/z top/a.txt top/b\n"
    );
    assert_eq!(folder.output(r#"fs.remove("top/a/up"); print fs.list("top/a");"#), "[\"z\"]\n");
}

#[test]
fn writing_replaces_a_file_whole_and_keeps_its_permissions_and_links() {
    let folder = Folder::new().with("data/real", "old").with("shared", "old and long");
    fs::set_permissions(folder.path("data/real"), fs::Permissions::from_mode(0o751)).unwrap();
    symlink("real", folder.path("data/link")).unwrap();
    symlink("data/absent", folder.path("dangling")).unwrap();
    fs::hard_link(folder.path("shared"), folder.path("twin")).unwrap();
    let reader = fs::File::open(folder.path("data/real")).unwrap();

    folder.output(r#"for (var path in ["data/link", "dangling", "twin"]) fs.write(path, "new");"#);
    assert_eq!(["data/real", "data/absent", "shared"].map(|name| folder.read(name)), ["new"; 3]);
    assert!(folder.path("data/link").is_symlink() && folder.path("dangling").is_symlink());
    assert_eq!(folder.path("data/real").metadata().unwrap().mode() & 0o777, 0o751);
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old");
}

#[test]
fn a_write_that_runs_out_of_room_leaves_the_old_text() {
    let folder = Folder::new().with("single", "old").with("shared", "old");
    fs::hard_link(folder.path("shared"), folder.path("twin")).unwrap();
    for name in ["single", "shared", "new"] {
        let code = format!(r#"fs.write("{name}", "x".repeat(1e6));"#);
        let ran = folder.shell(r#"trap '' XFSZ; ulimit -f 8; "$0" -e "$1""#, &code);
        ran.assert_failed(&format!("Can't write '{name}'"));
    }
    assert_eq!(
        folder.output(r#"print fs.list(".").map(fs.read);"#),
        "[\"old\", \"old\", \"old\"]\n"
    );
}

#[test]
fn writing_works_on_standard_output_and_on_a_pipe() {
    let code =
        r#"print 1; fs.write("/dev/stdout", `2\n`); fs.append("/dev/stdout", `3\n`); print 4;"#;
    let folder = Folder::new();
    assert_eq!(folder.output(code), "1\n2\n3\n4\n");
    assert_eq!(folder.shell(r#""$0" -e "$1" > out; cat out"#, code).output(), "1\n2\n3\n4\n");
    let script = r#"mkfifo pipe; cat pipe & "$0" -e "$1"; wait; test -p pipe"#;
    assert_eq!(folder.shell(script, r#"fs.write("pipe", "through");"#).output(), "through");
}

#[test]
fn a_file_in_a_read_only_folder_can_be_written_and_a_read_only_file_cannot() {
    let folder = Folder::new().with("closed/file", "old").with("open/file", "old");
    let modes = [
        ("", 0o755),
        ("closed/file", 0o666),
        ("closed", 0o555),
        ("open/file", 0o444),
        ("open", 0o777),
    ];
    for (name, mode) in modes {
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }
    let mut command = unprivileged(&folder);
    let code = r#"fs.write("closed/file", "longer"); fs.write("open/file", "new");"#;
    folder.run(command.args(["-e", code])).assert_failed("'open/file': permission is denied");
    assert_eq!([folder.read("closed/file"), folder.read("open/file")], ["longer", "old"]);
    fs::set_permissions(folder.path("closed"), fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn a_failed_copy_or_format_leaves_the_old_file() {
    let long = "print  1;\n".repeat(2000);
    for (old, command) in [
        ("old", r#"-e 'fs.copy("long", "single");'"#),
        ("old", r#"-e 'fs.copy("long", "shared");'"#),
        (&long, r#"-e 'fs.write("shared", "x".repeat(10000));'"#),
        (&long, "fmt shared"),
    ] {
        let folder = Folder::new().with("long", &long).with("single", old).with("shared", old);
        fs::hard_link(folder.path("shared"), folder.path("twin")).unwrap();
        let ran = folder.shell(&format!(r#"trap '' XFSZ; ulimit -f 8; "$0" {command}"#), "");
        assert!(ran.code != Some(0) && ran.err.contains("too large"), "{ran:?}");
        assert!(folder.read("single") == old && folder.read("twin") == old, "{command}");
        assert_eq!(folder.path("").read_dir().unwrap().count(), 4);
    }
}

#[test]
fn a_copy_has_the_permissions_of_its_source_and_keeps_links() {
    let folder =
        Folder::new().with("from", "new").with("single", "old").with("shared", "old and long");
    fs::set_permissions(folder.path("from"), fs::Permissions::from_mode(0o741)).unwrap();
    fs::hard_link(folder.path("shared"), folder.path("twin")).unwrap();
    folder.output(r#"for (var to in ["single", "shared", "fresh"]) fs.copy("from", to);"#);
    for name in ["single", "twin", "fresh"] {
        let mode = folder.path(name).metadata().unwrap().mode() & 0o777;
        assert_eq!((&*folder.read(name), mode), ("new", 0o741), "{name}");
    }
}

#[test]
fn appending_keeps_to_utf16() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let folder = Folder::new().with("log", utf16("\u{FEFF}one ", unit));
        folder.output(r#"fs.append("log", "twö🐟");"#);
        assert_eq!(fs::read(folder.path("log")).unwrap(), utf16("\u{FEFF}one twö🐟", unit));
    }
}

#[test]
fn a_binary_file_is_not_taken_for_a_legacy_encoding() {
    let folder = Folder::new()
        .with("a.png", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR")
        .with("wide", utf16("café au lait", u16::to_le_bytes));
    for call in ["fs.read(#)", "fs.lines(#).next()", "csv.read(#)"] {
        let ran = folder.coho(&[], &call.replace('#', r#""a.png""#));
        ran.assert_failed(r#"use fs.readBytes("a.png")"#);
        assert!(!ran.err.contains("1252"), "{ran:?}");
        folder.coho(&[], &call.replace('#', r#""wide""#)).assert_failed("\"utf-16le\"");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_move_to_another_file_system_takes_all_or_nothing() {
    let folder = Folder::new().with("top/in/file", "text").with("long", "x".repeat(20_000));
    let far = tempfile::tempdir_in("/dev/shm").unwrap();
    fs::write(far.path().join("kept"), "old").unwrap();
    symlink(far.path(), folder.path("far")).unwrap();
    symlink("in/file", folder.path("top/link")).unwrap();
    fs::set_permissions(folder.path("top/in"), fs::Permissions::from_mode(0o750)).unwrap();
    let code = r#"var then = fs.modified("top/in/file");
        fs.rename("top", "far/top");
        print [fs.exists("top"), fs.read("far/top/link"), fs.modified("far/top/in/file") == then];"#;
    assert_eq!(folder.output(code), "[false, \"text\", true]\n");
    assert!(folder.path("far/top/link").is_symlink());
    assert_eq!(folder.path("far/top/in").metadata().unwrap().mode() & 0o777, 0o750);

    if folder.path("").metadata().unwrap().dev() != far.path().metadata().unwrap().dev() {
        let script = r#"trap '' XFSZ; ulimit -f 8; "$0" -e "$1""#;
        folder
            .shell(script, r#"fs.rename("long", "far/kept");"#)
            .assert_failed("Can't move 'long'");
        assert_eq!((folder.read("long").len(), &*folder.read("far/kept")), (20_000, "old"));
        assert_eq!(far.path().read_dir().unwrap().count(), 2);
    }
}

#[test]
fn a_walk_skips_a_folder_that_has_vanished() {
    let folder = Folder::new().with("top/a", "").with("top/b/x", "").with("top/c", "");
    let code = r#"var paths = fs.walk("top"); paths.next(); fs.remove("top/b/x"); fs.remove("top/b"); print paths.take(9);"#;
    assert_eq!(folder.output(code), "[\"top/c\"]\n");
}

#[test]
fn a_walk_gives_on_error_what_catch_would_get() {
    let folder = Folder::new().with("top/closed/x", "").with("top/open", "");
    let set_mode = |name, mode| {
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap()
    };
    set_mode("", 0o755);
    set_mode("top/closed", 0);
    let code = r#"fun show(e) { print [e is Error, e.message, e.line]; }
        try { fs.walk("top").take(9); } catch (e) { show(e); } print fs.walk("top", show).take(9);"#;
    let ran = folder.run(unprivileged(&folder).args(["--gc-stress", "-e", code]));
    set_mode("top/closed", 0o755);
    let error = "[true, \"Can't list 'top/closed': permission is denied.\", 2]\n";
    assert_eq!(ran.output(), format!("{error}{error}[\"top/open\"]\n"));
}

/// The command, as a user whom permissions bind, which root is not.
fn unprivileged(folder: &Folder) -> Command {
    const NOBODY: u32 = 65534;
    if folder.path("").metadata().unwrap().uid() != 0 {
        return Command::new(COHO);
    }
    assert_eq!(folder.run(Command::new("cp").args([COHO, "coho"])).code, Some(0));
    let mut command = Command::new(folder.path("coho"));
    command.uid(NOBODY).gid(NOBODY);
    command
}
