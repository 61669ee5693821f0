//! A script gets only what the host grants.

use std::fs;
use std::io::Cursor;

use coho::{Engine, ErrorKind, Permission};
use tempfile::TempDir;

use crate::{failure, on_both_heaps};

const ALL: [Permission; 5] = [
    Permission::Files,
    Permission::Environment,
    Permission::Input,
    Permission::Imports,
    Permission::Exit,
];

#[test]
fn each_use_needs_its_own_permission() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("new.lox");
    let uses = [
        (Permission::Files, "fs.read(path);"),
        (Permission::Files, "fs.exists(path);"),
        (Permission::Files, r#"fs.write(path, "text");"#),
        (Permission::Environment, r#"os.env("CARGO_PKG_NAME");"#),
        (Permission::Input, "input();"),
        (Permission::Input, "getc();"),
        (Permission::Imports, &format!(r#"import "{}" as m;"#, path.display())),
        (Permission::Exit, "exit(0);"),
    ];
    for (needed, code) in uses {
        let (mut bare, mut trusted) = (Engine::new(), Engine::new());
        ALL.into_iter().filter(|&other| other != needed).for_each(|other| trusted.grant(other));
        for engine in [&mut bare, &mut trusted] {
            engine.set("path", path.to_str()).unwrap();
            let error = failure(engine, code);
            assert_eq!(error.diagnostics()[0].code(), Some("E0320"), "{error}");
            assert!(error.to_string().contains(&format!("Permission::{needed:?}")), "{error}");
        }
    }
    assert!(!path.exists());
}

#[test]
fn what_is_granted_works() {
    on_both_heaps(|engine| {
        let folder = TempDir::new()?;
        ALL.into_iter().for_each(|permission| engine.grant(permission));
        engine.set_input(Cursor::new("typed"));
        engine.set("path", folder.path().join("m.lox").to_str())?;
        engine.eval::<()>(r#"fs.write(path, `var word = "${input()}";`);"#)?;
        assert!(engine.eval::<bool>("fs.exists(path) and fs.read(path).length == 19")?);
        let name = folder.path().join("main.lox");
        let script = engine.compile(name.to_str().unwrap(), r#"import "m.lox" as m; m.word"#)?;
        assert_eq!(engine.run::<String>(&script)?, "typed");
        let package: Option<String> = engine.eval(r#"os.env("CARGO_PKG_NAME")"#)?;
        assert_eq!(package, std::env::var("CARGO_PKG_NAME").ok());
        assert_eq!(failure(engine, "try { exit(3); } catch (e) {}").kind(), ErrorKind::Exit(3));
        Ok(())
    });
}

#[test]
fn a_module_has_no_more_rights_than_its_importer() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("m.lox"), "exit(0);").unwrap();
    let mut engine = Engine::new();
    engine.grant(Permission::Imports);
    let code = format!(r#"import "{}/m.lox" as m;"#, folder.path().display());
    assert_eq!(failure(&mut engine, &code).message(), "This script is not allowed to exit.");
}

#[test]
fn a_module_sees_what_the_host_gives_and_not_its_importers_globals() {
    let folder = TempDir::new().unwrap();
    let module = "var own = \"module\";
        var early = double(limit);
        fun late() { return [limit, later, own].join(\" \"); }
        fun peek() { return secret; }";
    fs::write(folder.path().join("m.lox"), module).unwrap();
    on_both_heaps(|engine| {
        engine.grant(Permission::Imports);
        engine.register("double", |n: f64| 2.0 * n);
        engine.set("limit", 4)?;
        let import = format!(r#"var secret = 1; import "{}/m.lox" as m;"#, folder.path().display());
        assert_eq!(engine.eval::<f64>(&format!("{import} m.early"))?, 8.0);
        for name in ["limit", "later", "own"] {
            engine.set(name, "host")?;
        }
        assert_eq!(engine.eval::<String>("limit = 0; m.late()")?, "host host module");
        assert_eq!(failure(engine, "m.peek();").message(), "Undefined variable 'secret'.");
        Ok(())
    });
}
