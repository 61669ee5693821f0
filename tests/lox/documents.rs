//! The programs that people read: the manual's, and those in `examples/`.

use std::path::Path;

use crate::case::Case;
use crate::run::{GC_STRESS, PLAIN, STRICT, check};
use crate::{lox_files, read};

/// Each `lox` block of the manual is a program, in which `// => TEXT` is a line of output and
/// `// error E0301` is an error. A block that starts with `// NAME.lox` is instead a module, and
/// has to be the file of that name that the tests import.
#[test]
fn manual() {
    for page in
        ["language", "integers-and-bytes", "classes", "patterns", "generators", "other-languages"]
    {
        check_page(&format!("docs/{page}.md"));
    }
}

#[test]
fn library_guide() {
    check_page("docs/library-guide.md");
}

/// The last column of its table, each with the names that the table uses.
#[test]
fn cohos_forms_beside_other_languages() {
    let names = r#"var a = 1, b = 2, x = 3, s = "4", xs = [5], m = {}; class A {}"#;
    let text = read("docs/other-languages.md");
    let cells = text.lines().filter_map(|row| row.strip_suffix("` |")?.rsplit_once("| `"));
    let program = |(_, cell): (_, &str)| {
        let code = cell.strip_prefix("` ").and_then(|it| it.strip_suffix(" `")).unwrap_or(cell);
        let is_statement = code.ends_with([';', '}']) && !code.starts_with('{');
        let code = if is_statement { code.to_owned() } else { format!("var it = {code};") };
        let output = if code.starts_with("print") { " // expect: 1 2" } else { "" };
        let text = format!("{names}\n{code}{output}\nprint \"ran\"; // expect: ran\n");
        Case::new("docs/other-languages.md", 1, &text)
    };
    let cases: Vec<_> = cells.map(program).collect();
    assert!(cases.len() > 20);
    check(&cases, &[PLAIN]);
}

fn check_page(path: &str) {
    let text = read(path);
    let mut cases = Vec::new();
    let mut lines = text.lines().zip(1..);
    while let Some((_, fence)) = lines.find(|&(line, _)| line == "```lox") {
        let block = lines.by_ref().map(|(line, _)| line).take_while(|&line| line != "```");
        let block: Vec<&str> = block.collect();
        let program = block.join("\n") + "\n";
        if let Some(module) = block[0].strip_prefix("// ").filter(|name| name.ends_with(".lox")) {
            assert_eq!(program, read(&format!("tests/lox/modules/{module}")));
        } else {
            let program = program.replace("// => ", "// expect: ");
            cases.push(Case::new(
                path,
                fence + 1,
                &program.replace("// error ", "// expect error "),
            ));
        }
    }
    check(&cases, &[PLAIN, GC_STRESS]);
}

/// `examples/NAME.lox` reads `tests/lox/examples/NAME.in`, if there is one, and prints `NAME.out`.
/// `NAME.args` has its arguments, which are paths inside `examples`.
#[test]
fn examples() {
    for path in lox_files("examples") {
        let data = |extension| format!("tests/lox/{}", path.replace(".lox", extension));
        let mut case = Case::program(&path, read(&path));
        case.output = read(&data(".out")).lines().map(str::to_owned).collect();
        if Path::new(&data(".in")).exists() {
            case.input = read(&data(".in"));
        }
        if Path::new(&data(".args")).exists() {
            let absolute = |path| format!("{}/examples/{path}", env!("CARGO_MANIFEST_DIR"));
            case.arguments = read(&data(".args")).split_whitespace().map(absolute).collect();
        }
        let is_book_lox = case.source.contains("--strict");
        check(&[case], if is_book_lox { &[PLAIN, GC_STRESS, STRICT] } else { &[PLAIN, GC_STRESS] });
    }
}
