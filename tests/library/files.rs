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
    const NOBODY: u32 = 65534;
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
    let mut command = Command::new(COHO);
    // Permissions do not bind root.
    if folder.path("").metadata().unwrap().uid() == 0 {
        assert_eq!(folder.run(Command::new("cp").args([COHO, "coho"])).code, Some(0));
        command = Command::new(folder.path("coho"));
        command.uid(NOBODY).gid(NOBODY);
    }
    let code = r#"fs.write("closed/file", "longer"); fs.write("open/file", "new");"#;
    folder.run(command.args(["-e", code])).assert_failed("'open/file': permission is denied");
    assert_eq!([folder.read("closed/file"), folder.read("open/file")], ["longer", "old"]);
    fs::set_permissions(folder.path("closed"), fs::Permissions::from_mode(0o755)).unwrap();
}
