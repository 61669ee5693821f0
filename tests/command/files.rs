//! Files as people save them.

use crate::{Folder, Ran, ways_to_save};

const SCRIPT: &str =
    "#!/usr/bin/env coho\n// Fish.\nprint \"é\n🐟\".length;\nprint `a\nb`;\nprint -nil;\n";

#[test]
fn a_script_means_the_same_however_it_is_saved() {
    let clean = Folder::new().with("a.lox", SCRIPT).coho(&["a.lox"]);
    assert_eq!((clean.code, clean.out.as_str()), (70, "3\na\nb\n"));
    assert!(clean.err.contains("a.lox:7:7"), "{clean:?}");
    let clean_piped = Folder::new().piped(&[], SCRIPT.as_bytes());
    for (way, bytes) in ways_to_save(SCRIPT) {
        let folder = Folder::new().with("a.lox", &bytes);
        assert_eq!(folder.coho(&["a.lox"]), clean, "{way}");
        assert_eq!(folder.piped(&[], &bytes), clean_piped, "{way}");
    }
}

#[test]
fn so_does_a_module() {
    for (way, bytes) in ways_to_save("// Fish.\nvar text = \"é\n🐟\";\n") {
        let folder = Folder::new()
            .with("m.lox", bytes)
            .with("a.lox", "import \"m.lox\" as m; print m.text;");
        assert_eq!(folder.coho(&["a.lox"]), Ran::success("é\n🐟\n"), "{way}");
    }
}

#[test]
fn an_empty_file_is_a_program() {
    for bytes in [&b""[..], b"\xEF\xBB\xBF", b"\xFF\xFE", b"#!coho"] {
        assert_eq!(Folder::new().with("a.lox", bytes).coho(&["a.lox"]), Ran::success(""));
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_line_and_cause() {
    let cases: [(&[u8], &str, &str); 4] = [
        (b"print 1;\r\nprint \"caf\xE9\";", "a.lox:2:11:", "Windows-1252"),
        (b"\x7FELF\x02\x01\x01\0\0\0\xFF", "a.lox:1:8:", "binary"),
        (b"p\0r\0i\0n\0t\0", "a.lox:1:2:", "UTF-16 with no byte-order mark"),
        (b"\xFF\xFE\n\0\x3D\xD8", "a.lox:2:1:", "half of a UTF-16 character"),
    ];
    for (bytes, place, cause) in cases {
        let ran = Folder::new().with("a.lox", bytes).coho(&["--error-format=short", "a.lox"]);
        assert_eq!((ran.code, ran.out.as_str(), ran.err.lines().count()), (65, "", 1));
        assert!(ran.err.starts_with(place) && ran.err.contains(cause), "{ran:?}");
    }
}

#[test]
fn a_missing_file_may_be_a_slip() {
    let folder = Folder::new().with("area.lox", "");
    assert!(folder.coho(&["area"]).err.contains("did you mean 'area.lox'?"));
    assert!(folder.coho(&["chek", "area.lox"]).err.contains("did you mean 'check'?"));
}

#[cfg(unix)]
#[test]
fn a_link_imports_from_beside_itself_and_then_from_beside_the_real_file() {
    let folder = Folder::new();
    let setup = r#"mkdir real near bare
        echo 'import "part.lox" as part; var name = part.name; print `ran ${name}`;' > real/tool.lox
        echo 'var name = "real";' > real/part.lox
        echo 'var name = "near";' > near/part.lox
        ln -s ../real/tool.lox near/tool.lox
        ln -s ../real/tool.lox bare/tool.lox
        coho near/tool.lox && coho bare/tool.lox"#;
    assert_eq!(folder.shell(setup), Ran::success("ran near\nran real\n"));

    for (order, first, second) in
        [(["real", "bare", "near"], "real", "near"), (["near", "bare", "real"], "near", "real")]
    {
        let imports = order.map(|name| format!(r#"import "{name}/tool.lox" as {name};"#)).concat();
        let ran =
            folder.coho(&["-e", &format!("{imports} print [near.name, bare.name, bare == real];")]);
        assert_eq!(
            ran,
            Ran::success(&format!("ran {first}\nran {second}\n[\"near\", \"real\", true]\n"))
        );
    }
}
