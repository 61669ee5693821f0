//! No native reaches the system without its permission.

use coho::internals::Builtin;
use coho::{Engine, Permission};

use crate::folder::Folder;
use crate::reference::{natives, run_example};

const ALL: [Permission; 6] = {
    use Permission::*;
    [Files, Environment, Input, Imports, Exit, Programs]
};

/// A new member of `fs` or `os` is taken to need a permission until it is listed as harmless.
fn needed(item: &Builtin) -> Option<Permission> {
    match (item.group, item.name) {
        (Some("fs"), "join" | "name" | "parent" | "extension") | (Some("os"), "args" | "flags") => {
            None
        }
        (Some("csv"), "read") => Some(Permission::Files),
        (Some("os"), "stdin") | (Some("stdin"), _) => Some(Permission::Input),
        (Some("fs" | "stream"), _) => Some(Permission::Files),
        (Some("os"), "env") => Some(Permission::Environment),
        (Some("os"), _) => Some(Permission::Programs),
        (None, "input" | "getc") => Some(Permission::Input),
        (None, "exit") => Some(Permission::Exit),
        _ => None,
    }
}

#[test]
fn every_native_is_either_refused_or_works_on_values_alone() {
    for item in natives() {
        let Some(permission) = needed(item) else {
            // It has no files and no input here, and still gives its result.
            let folder = Folder::new();
            assert_eq!(run_example(item, &folder, &["--sandbox"]), Ok(()), "{}", item.example);
            assert_eq!(folder.path("").read_dir().unwrap().count(), 0, "{}", item.example);
            continue;
        };
        let folder = Folder::for_examples();
        run_example(item, &folder, &["--sandbox"]).expect_err(item.example).assert_failed("E0320");
        let listing =
            r#"print fs.walk(".").map(path => [path, fs.read(path)]); print fs.list(".");"#;
        assert_eq!(folder.output(listing), Folder::for_examples().output(listing));

        if let Some(arity) = item.arity.as_ref().filter(|_| !item.is_member_of_value()) {
            let arguments = vec![format!("\"{}\"", folder.path("x").display()); *arity.start()];
            let module = item.group.map_or(String::new(), |module| format!("{module}."));
            assert_needs(permission, &format!("{module}{}({})", item.name, arguments.join(", ")));
        }
    }
}

/// No other permission will do.
fn assert_needs(permission: Permission, code: &str) {
    let mut engine = Engine::new();
    ALL.into_iter().filter(|&other| other != permission).for_each(|other| engine.grant(other));
    let error = engine.eval::<()>(code).expect_err(code).to_string();
    assert!(error.contains(&format!("Permission::{permission:?}")), "{code}: {error}");
}

#[test]
fn os_stdin_is_standard_input() {
    for method in ["lines", "read", "readBytes"] {
        assert_needs(Permission::Input, &format!("os.stdin.{method}()"));
    }
}

#[test]
fn the_local_time_zone_is_part_of_the_environment() {
    assert_needs(Permission::Environment, r#"time.format(0, nil, "local")"#);
    assert_needs(Permission::Environment, r#"time.parse("2025-01-01", nil, "local")"#);
    assert_needs(Permission::Environment, r#"time.parts(0, "local")"#);
    let ran = Folder::new()
        .shell(r#"TZ=Asia/Kolkata "$0" -e "$1""#, r#"print time.format(0, nil, "local");"#);
    assert_eq!(ran.output(), "1970-01-01T05:30:00+05:30\n");
}
