//! `coho fmt`. That it keeps the meaning of any program is tested in `tests/differential`.

use crate::{Folder, Ran, coho, ways_to_save};

const UNTIDY: &str = "if(a){print \"é\";}\n";
const TIDY: &str = "if (a) {\n  print \"é\";\n}\n";

fn formatted(text: &str, width: &str) -> String {
    let ran = Folder::new().piped(&["fmt", "--width", width, "-"], text.as_bytes());
    assert_eq!((ran.code, &*ran.err), (0, ""));
    ran.out
}

#[test]
fn the_style() {
    let text = r#"#!/usr/bin/env coho
import "shapes.lox"as s;infixl 25|> =(x,f)=>f(x);


// A class.
class Point<Base{static origin=nil;init(x,y=0){this.x=x;/* why */this.y=y;}

get size(){return this.x;}operator+(o){return Point(this.x+o.x);}}
fun*count(...rest){for(var i=0;i<9;i+=1)yield i;for(var k,v in rest){yield*v;}}
var{a,b:[c,...d]}={a:1,b:[-1,2]},n=a?.x??-c**2; // trailing
var table={
one:1,two:2};
print match(n){0,1=>"small",[x]if x>1=>{print x;}_=>`big ${ n }`};
if(a)print 1;else if(c){print 2;}else print 3;
try{risky(firstArgument,secondArgument,thirdArgument,fourthArgument);}catch(e){throw e;}finally{}
print rows.filter(row=>row.total>0).map(row=>row.name).sorted().join(", ")|>show;
print first*coefficient+second*coefficient+third*coefficient-offset;
each(rows,fun(row){print row;print row.total;});
"#;
    insta::assert_snapshot!(formatted(text, "60"));
}

#[test]
fn a_line_may_be_as_long_as_the_width_and_no_longer() {
    let line = "f(\"漢字\", second);\n";
    assert_eq!(formatted(line, "18"), line);
    assert_eq!(formatted(line, "17"), "f(\n  \"漢字\",\n  second\n);\n");
}

#[test]
fn a_folder_is_formatted_in_place_but_for_what_is_hidden_or_not_lox() {
    let folder = Folder::new();
    folder.shell("mkdir -p src/deep .git");
    let names = ["a.lox", "src/deep/b.lox", ".git/c.lox", "notes.txt"];
    let folder = names.iter().fold(folder, |folder, name| folder.with(name, UNTIDY));
    let ran = folder.coho(&["fmt", "."]);
    assert_eq!((ran.code, &*ran.err), (0, "Formatted a.lox.\nFormatted src/deep/b.lox.\n"));
    assert_eq!(
        names.map(|name| folder.read(name)),
        [TIDY, TIDY, UNTIDY, UNTIDY].map(str::as_bytes)
    );
    assert_eq!(folder.coho(&["fmt", "."]), Ran::success(""));
}

#[test]
fn check_names_what_would_change_and_changes_nothing() {
    let folder = Folder::new().with("a.lox", UNTIDY).with("b.lox", TIDY);
    assert_eq!(folder.coho(&["fmt", "--check", "."]), Ran { code: 1, ..Ran::success("a.lox\n") });
    assert_eq!(folder.coho(&["fmt", "--check", "b.lox"]), Ran::success(""));
    assert_eq!(folder.piped(&["fmt", "--check", "-"], UNTIDY.as_bytes()).code, 1);
    assert_eq!(folder.read("a.lox"), UNTIDY.as_bytes());
}

#[test]
fn a_bad_file_is_reported_and_left_and_the_others_are_formatted() {
    let folder = Folder::new().with("a.lox", "print  1").with("b.lox", b"print  \"\xe9\";");
    let folder = folder.with("c.lox", UNTIDY);
    let ran = folder.coho(&["fmt", "a.lox", "b.lox", "none.lox", "c.lox"]);
    assert_eq!(ran.code, 74);
    for cause in ["Expected ';'", "b.lox:1:9", "'none.lox'"] {
        assert!(ran.err.contains(cause), "{}", ran.err);
    }
    assert_eq!([folder.read("a.lox"), folder.read("c.lox")], ["print  1", TIDY].map(str::as_bytes));
    let piped = folder.piped(&["fmt", "-"], b"print  1");
    assert_eq!((piped.code, &*piped.out), (65, ""));
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    for ((way, before), (_, after)) in ways_to_save(UNTIDY).into_iter().zip(ways_to_save(TIDY)) {
        // A text of one line cannot show what its line ends are.
        let after = if way == "no final newline" { TIDY.into() } else { after };
        let folder = Folder::new().with("a.lox", before);
        assert_eq!(folder.coho(&["fmt", "a.lox"]).code, 0, "{way}");
        assert_eq!(folder.read("a.lox"), after, "{way}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_a_script_stays_executable() {
    let folder = Folder::new().with("a.lox", UNTIDY);
    let script =
        "chmod 751 a.lox; ln -s a.lox b.lox; coho fmt b.lox; ls -l a.lox b.lox | cut -c1-4";
    assert_eq!(folder.shell(script).out, "-rwx\nlrwx\n");
    assert_eq!(folder.read("a.lox"), TIDY.as_bytes());
}

#[test]
fn deep_and_long_programs() {
    let deep = format!("print {}1{};\n", "[".repeat(11_000), "]".repeat(11_000));
    for text in [deep, format!("print 1{};", " + f(1).x".repeat(100_000))] {
        let once = formatted(&text, "100");
        assert_eq!(formatted(&once, "100"), once);
    }
}

#[test]
fn the_examples_are_formatted() {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
    assert_eq!(coho(&["fmt", "--check", examples]), Ran::success(""));
}

#[test]
fn a_subcommand_wins_over_a_script_of_its_name_and_says_so() {
    for name in ["fmt", "test", "profile", "dap"] {
        let folder = Folder::new().with(name, "print \"ran\";").with("a.lox", "1;\n");
        let ran = folder.coho(&[name, "a.lox"][..if name == "dap" { 1 } else { 2 }]);
        assert!(
            !ran.out.contains("ran") && ran.err.contains(&format!("'coho run {name}'")),
            "{ran:?}"
        );
        assert_eq!(folder.coho(&["run", name]), Ran::success("ran\n"));
    }
}
