//! `coho check --fix`.

use std::fs;

use crate::{Folder, Ran, ways_to_save};

const BROKEN: &str = "let fish = '🐟'\n# Show it.\nprint fish\n";
const MENDED: &str = "var fish = \"🐟\";\n// Show it.\nprint fish;\n";

#[test]
fn the_encoding_and_line_ends_are_kept() {
    for ((way, broken), (_, mended)) in ways_to_save(BROKEN).into_iter().zip(ways_to_save(MENDED)) {
        let folder = Folder::new().with("a.lox", broken);
        let ran = folder.coho(&["check", "--fix", "a.lox"]);
        assert_eq!((ran.code, ran.err.as_str()), (0, "Fixed 5 mistakes in a.lox.\n"), "{way}");
        assert_eq!(folder.read("a.lox"), mended, "{way}");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[test]
fn guesses_are_left_and_reported_against_the_new_text() {
    let folder = Folder::new().with("a.lox", "const a = str(1 2);");
    let ran = folder.coho(&["check", "--fix", "--error-format=short", "a.lox"]);
    assert_eq!(folder.read("a.lox"), b"var a = str(1 2);");
    assert_eq!(ran.code, 65);
    assert_eq!(ran.err, "a.lox:1:14: error[E0101]: Expected ',' after '1'.\n");
}

#[test]
fn without_the_flag_nothing_changes() {
    let folder = Folder::new().with("a.lox", BROKEN);
    assert_eq!(folder.coho(&["check", "a.lox"]).code, 65);
    assert_eq!(folder.read("a.lox"), BROKEN.as_bytes());
}

#[test]
fn a_pipe_is_fixed_onto_standard_output() {
    assert_eq!(Folder::new().piped(&["check", "--fix"], BROKEN.as_bytes()), Ran::success(MENDED));
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_stay_and_the_file_is_replaced_whole() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let folder = Folder::new().with("real.lox", BROKEN);
    let (real, link) = (folder.path("real.lox"), folder.path("link.lox"));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o751)).unwrap();
    symlink("real.lox", &link).unwrap();
    let reader = fs::File::open(&real).unwrap();

    assert_eq!(folder.coho(&["check", "--fix", "link.lox"]).code, 0);
    assert!(link.is_symlink());
    assert_eq!(folder.read("real.lox"), MENDED.as_bytes());
    let mended = real.metadata().unwrap();
    assert_eq!(mended.mode() & 0o777, 0o751);
    assert_eq!(std::io::read_to_string(reader).unwrap(), BROKEN);

    // With nothing to fix, it is not written at all.
    assert_eq!(folder.coho(&["check", "--fix", "link.lox"]), Ran::success(""));
    assert_eq!(real.metadata().unwrap().ino(), mended.ino());
}
