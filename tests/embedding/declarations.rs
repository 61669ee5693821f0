//! The host's names in the tools.

use std::fs;

use coho::internals::{CheckOptions, Workspace, check, identity};
use coho::source::Source;
use coho::{Engine, Operator, Rest};

struct Tank(f64);
coho::host_type!(Tank);

fn host() -> Engine {
    let mut engine = Engine::new();
    engine.register("log", |_: &str, _: Rest<f64>| ());
    engine.register("not a name", || ());
    engine
        .register_module("physics")
        .function("fall", |time: f64, _: Option<f64>| time)
        .value("unit", "m")
        .unwrap();
    engine
        .register_type::<Tank>()
        .constructor(Tank)
        .getter("litres", |tank: &Tank| tank.0)
        .field("onEmpty")
        .method("drain", |_: &mut Tank, _: f64| ())
        .operator(Operator::Add, |a: &Tank, b: &Tank| Tank(a.0 + b.0))
        .operator(Operator::Index, |tank: &Tank, _: u8| tank.0)
        .operator(Operator::Negate, |tank: &Tank| -tank.0)
        .function("empty", || Tank(0.0));
    engine.set("limit", 3).unwrap();
    engine.describe("physics.fall(seconds, gravity?)", "How far it falls.\nfun injected() {}");
    engine.describe("log(var, var)", "Its names are unusable.");
    engine
}

const RIGHT: &str = "var tank = Tank(limit) + Tank.empty(); tank = Tank(1); tank.onEmpty = () => log(physics.unit, 1, 2);
    tank.drain(physics.fall(-tank) + tank[0] + tank.litres); limit += 1;";
const WRONG: &str = "lgo(1); physics.fall(); physics.fal(1); Tank(1).drian(1); injected();";
const CODES: [&str; 5] = ["W0003", "W0004", "W0013", "W0013", "W0003"];

#[test]
fn a_host_gets_the_warnings_of_a_script() {
    let mut engine = host();
    engine.eval::<()>(&format!("{RIGHT} var earlier = 1;")).unwrap();
    assert_eq!(
        format!("{:?}", engine.warnings("a.lox", &format!("{RIGHT} earlier + 1")).unwrap()),
        "[]"
    );
    let found = engine.warnings("a.lox", WRONG).unwrap();
    assert_eq!(Vec::from_iter(found.iter().filter_map(|it| it.code())), CODES);
    assert_eq!(found[0].help(), Some("did you mean 'log'?"));
    assert!(engine.warnings("a.lox", "print (;").is_err());
}

#[test]
fn check_and_editors_read_the_file_in_a_folder_above() {
    let folder = tempfile::tempdir().unwrap();
    let (declarations, script) =
        (folder.path().join("host.d.lox"), folder.path().join("plugins/a.lox"));
    fs::create_dir(script.parent().unwrap()).unwrap();
    fs::write(&declarations, host().declarations()).unwrap();
    let codes = |path: &std::path::Path, text: &str| {
        let found = check(&Source::new(path.display().to_string(), text), CheckOptions::default());
        Vec::from_iter(found.iter().map(|it| it.code().unwrap().to_owned()))
    };
    assert_eq!(codes(&declarations, &host().declarations()), [""; 0]);
    assert_eq!(codes(&script, RIGHT), [""; 0]);
    assert_eq!(codes(&script, WRONG), CODES);

    let (mut workspace, script) = (Workspace::new(&[], false), identity(&script));
    workspace.open(&script, "physics.fall(1);".into());
    let file = workspace.file(&script).unwrap();
    let hover = &workspace.hover(&file, 9).unwrap().1[0];
    assert!(
        hover.signature.ends_with("physics.fall(seconds, gravity = nil)")
            && hover.description.starts_with("How far")
    );
    let offers = |at, name: &str| workspace.completions(&file, at).iter().any(|it| it.name == name);
    assert!(offers(0, "Tank") && offers(8, "unit"));
    assert_eq!(workspace.renamable(&file, 0).unwrap_err(), "'physics' belongs to the host.");
}
