//! Modules from memory, from one folder and from Rust, and reloading them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::{fs, io};

use coho::{Engine, ErrorKind};
use tempfile::TempDir;

use crate::{collect, failure, on_both_heaps};

/// Gives a function that saves a module.
fn in_memory(engine: &mut Engine) -> impl Fn(&'static str, &'static str) + use<> {
    let files = Rc::new(RefCell::new(HashMap::new()));
    let shared = files.clone();
    engine.set_import_resolver(move |path| {
        shared.borrow().get(path).copied().ok_or(io::ErrorKind::NotFound.into())
    });
    move |path, text| _ = files.borrow_mut().insert(path, text)
}

#[test]
fn a_resolver_gets_plain_paths_below_its_root() {
    on_both_heaps(|engine| {
        let save = in_memory(engine);
        save("lib/a.lox", r#"import "../lib/./b.lox" as b; var n = b.n + 1;"#);
        save("lib/b.lox", "var n = 1;");
        save("loop.lox", r#"import "loop.lox" as again;"#);
        assert_eq!(engine.eval::<f64>(r#"import "lib/a.lox" as a; a.n"#)?, 2.0);
        for (path, cause) in [
            ("../a.lox", "outside"),
            ("/a.lox", "outside"),
            ("none.lox", "none.lox"),
            ("loop.lox", "cycle"),
        ] {
            let error = failure(engine, &format!(r#"import "{path}" as m;"#));
            assert!(
                error.kind() == ErrorKind::Compile && error.message().contains(cause),
                "{error}"
            );
        }
        Ok(())
    });
}

#[test]
fn nothing_leads_out_of_an_import_folder() {
    let outer = TempDir::new().unwrap();
    let folder = outer.path().join("scripts");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("in.lox"), "var n = 1;").unwrap();
    fs::write(outer.path().join("out.lox"), "var n = 2;").unwrap();
    let mut engine = Engine::new();
    engine.set_import_folder(&folder);
    assert_eq!(engine.eval::<f64>(r#"import "in.lox" as m; m.n"#).unwrap(), 1.0);
    assert!(engine.import("../out.lox").is_err());
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../out.lox", folder.join("link.lox")).unwrap();
        assert!(engine.import("link.lox").unwrap_err().message().contains("outside the folder"));
    }
}

#[test]
fn a_changed_module_is_reloaded_for_all_who_hold_it() {
    on_both_heaps(|engine| {
        let (save, output) = (in_memory(engine), engine.capture_output());
        save(
            "game.lox",
            r#"import "rules.lox" as rules; print "game"; fun play() { return rules.speed(); }"#,
        );
        save("rules.lox", r#"print "rules"; var base = 1; fun speed() { return base; }"#);
        let old = engine.compile("main.lox", r#"import "game.lox" as game; game.play()"#)?;
        assert_eq!(engine.run::<f64>(&old)?, 1.0);
        engine.import("game.lox")?;
        assert_eq!(output.take(), "rules\ngame\n", "what has not changed runs once");

        save("extra.lox", "var bonus = 10;");
        save(
            "rules.lox",
            r#"import "extra.lox" as extra; var base = 2; fun speed() { return base + extra.bonus; }"#,
        );
        engine.import("rules.lox")?;
        assert_eq!(engine.eval::<f64>("game.play()")?, 12.0);
        assert_eq!(
            engine.run::<f64>(&old)?,
            12.0,
            "an old script does not bring the old text back"
        );

        save("extra.lox", "var bonus = 20;");
        assert_eq!(engine.eval::<f64>(r#"import "game.lox" as again; game.play()"#)?, 22.0);
        assert!(engine.eval::<bool>("again == game")?);
        assert_eq!(output.take(), "");
        Ok(())
    });
}

#[test]
fn a_failed_reload_leaves_the_old_module() {
    on_both_heaps(|engine| {
        let save = in_memory(engine);
        save("m.lox", r#"var words = ["the old one" + "!"]; fun first() { return words[0]; }"#);
        engine.eval::<()>(r#"import "m.lox" as m;"#)?;
        for broken in ["var words = ;", r#"var words = []; fun first() {} "x".repeat(2e6); nil.x;"#]
        {
            save("m.lox", broken);
            assert!(engine.import("m.lox").is_err());
            collect(engine)?;
            assert_eq!(engine.eval::<String>("m.first()")?, "the old one!");
        }
        Ok(())
    });
}

#[test]
fn a_module_of_host_functions() {
    on_both_heaps(|engine| {
        in_memory(engine)("m.lox", "var fall = physics.fall(2);");
        engine
            .register_module("physics")
            .function("fall", |t: f64| 5.0 * t * t)
            .value("units", ["metres"])?;
        collect(engine)?;
        let code = r#"import "m.lox" as m; `${m.fall} ${physics.units[0]} ${[1, 3].map(t => physics.fall(t))}`"#;
        assert_eq!(engine.eval::<String>(code)?, "20 metres [5, 45]");
        assert!(failure(engine, "physics.fal(1);").to_string().contains("did you mean 'fall'?"));
        Ok(())
    });
}
