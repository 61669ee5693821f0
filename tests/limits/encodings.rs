//! Modules, `fs.read` and standard input, as people save them.

use std::io::{BufReader, Cursor};

use coho::Engine;

use crate::{Folder, Ran};

/// In UTF-16, the first two letters have the bytes of line ends in them.
const TEXT: &str = "Ċč é\n\n🐟 end\n";
const LINES: &str = "var all = []; for (var l; (l = input()) != nil;) all.push(l); str(all)";
const CHARACTERS: &str = r#"var all = ""; for (var c; (c = getc()) >= 0;) all += chr(c); all"#;

fn ways_to_save(text: &str) -> [Vec<u8>; 8] {
    let (crlf, cr) = (text.replace('\n', "\r\n"), text.replace('\n', "\r"));
    let marked = |text: &str| format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        marked(text).encode_utf16().flat_map(bytes).collect()
    };
    [
        utf16(&crlf, u16::to_le_bytes),
        utf16(&cr, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        marked(text).into(),
        text.into(),
        crlf.into(),
        cr.strip_suffix('\r').map_or(cr.clone(), |body| format!("{body}\n")).into(),
        cr.into(),
    ]
}

#[test]
fn a_module_means_the_same() {
    let module = format!("#!/usr/bin/env coho\n// Fish.\nvar a = \"{TEXT}\";\nvar b = `{TEXT}`;");
    for bytes in ways_to_save(&module) {
        let ran =
            Folder::new().with("m.lox", bytes).coho(&["-e", r#"import "m.lox" as m; m.a + m.b"#]);
        assert_eq!(ran, Ran::success(&format!("{TEXT}{TEXT}\n")));
    }
}

#[test]
fn a_file_and_standard_input_read_the_same() {
    for text in [TEXT, TEXT.trim_end()] {
        for bytes in ways_to_save(text) {
            let folder = Folder::new().with("stdin", bytes);
            let whole = Ran::success(&format!("{text}\n"));
            assert_eq!(folder.coho(&["-e", r#"fs.read("stdin")"#]), whole);
            assert_eq!(folder.coho(&["-e", CHARACTERS]), whole);
            assert_eq!(folder.coho(&["-e", LINES]), Ran::success("[\"Ċč é\", \"\", \"🐟 end\"]\n"));
        }
    }
}

#[test]
fn input_may_arrive_in_pieces_of_any_size() {
    for (bytes, size) in ways_to_save(TEXT).iter().flat_map(|way| (1..6).map(move |n| (way, n))) {
        for (code, expected) in [(CHARACTERS, TEXT), (LINES, r#"["Ċč é", "", "🐟 end"]"#)] {
            let mut engine = Engine::new();
            engine.set_input(BufReader::with_capacity(size, Cursor::new(bytes.clone())));
            assert_eq!(engine.eval::<String>(code).unwrap(), expected, "{bytes:?} by {size}");
        }
    }
}

#[test]
fn empty_input_has_no_lines() {
    for bytes in ways_to_save("") {
        assert_eq!(Folder::new().with("stdin", bytes).coho(&["-e", LINES]), Ran::success("[]\n"));
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_line_and_cause() {
    let cases: [(&[u8], &str); 4] = [
        (b"//\r\n//\r\n// caf\xE9 au lait\r\n", "line 3 has the byte 0xE9, which is not UTF-8"),
        (b"//\r// caf\xE9", "line 2 has the byte 0xE9, which is not UTF-8"),
        (b"\xFF\xFE\n\0\x3D\xD8a\0", "line 2 has half of a UTF-16 character"),
        (b"\xFE\xFF\0\n\0", "line 2 has half of a UTF-16 character"),
    ];
    for (bytes, cause) in cases {
        let folder = Folder::new().with("stdin", bytes);
        for code in [r#"fs.read("stdin")"#, LINES, CHARACTERS] {
            folder.coho(&["-e", code]).assert_failed(70, cause);
        }
        folder.coho(&["-e", r#"import "stdin" as m;"#]).assert_failed(65, cause);
    }
}

#[test]
fn the_lines_around_a_bad_one_can_still_be_read() {
    let code =
        "print input(); try { input(); } catch (e) { print e.line; } input(); print input();";
    let ran = Folder::new().with("stdin", b"before\ncaf\xE9\nafter\n").coho(&["-e", code]);
    assert_eq!(ran, Ran::success("before\n1\nafter\n"));
}
