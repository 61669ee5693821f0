//! The pages that show a session at a terminal, replayed. A block after "`NAME`:" is saved as that
//! file, and in a `console` block each command prints what stands under it.
//! `UPDATE_DOCS=1` writes in what they print.

use std::fs;

use crate::Folder;

fn replay(page: &str) {
    let path = format!("{}/{page}", env!("CARGO_MANIFEST_DIR"));
    let (text, folder) = (fs::read_to_string(&path).unwrap(), Folder::new());
    let mut parts: Vec<String> = text.split("```").map(String::from).collect();
    let mut commands = 0;
    for at in (1..parts.len()).step_by(2) {
        let (language, body) = parts[at].split_once('\n').unwrap();
        let name = parts[at - 1].trim_end().strip_suffix("`:").and_then(|it| it.rsplit('`').next());
        if language == "console" {
            let typed = body.lines().filter_map(|line| line.strip_prefix("$ "));
            let run =
                |command| format!("$ {command}\n{}", folder.shell(&format!("{command} 2>&1")).out);
            let transcript: String = typed.inspect(|_| commands += 1).map(run).collect();
            parts[at] = format!("console\n{transcript}");
        } else if let Some(name) = name.filter(|_| ["lox", "csv"].contains(&language)) {
            fs::write(folder.path(name), body).unwrap();
        }
    }
    assert!(commands > 0, "{page} has no session");
    let replayed = parts.join("```");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(path, replayed).unwrap();
    }
    replayed.lines().zip(text.lines()).for_each(|(real, shown)| assert_eq!(real, shown, "{page}"));
    assert_eq!(replayed.len(), text.len(), "{page}");
}

#[test]
fn the_readme() {
    replay("README.md");
}

#[test]
fn the_tutorial() {
    replay("docs/tutorial.md");
}

#[test]
fn the_tools() {
    replay("docs/formatting.md");
    replay("docs/testing.md");
}
