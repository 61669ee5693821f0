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
    for page in ["language", "classes", "patterns", "generators"] {
        check_page(&format!("docs/{page}.md"));
    }
}

#[test]
fn library_guide() {
    check_page("docs/library-guide.md");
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
