//! A plugin host. Each plugin is checked against the host's names before it runs, has globals of its
//! own, and gives its memory back when it is unloaded.

use std::io::Write;
use std::time::Duration;

use coho::{Engine, Result};

const PLUGINS: [(&str, &str); 4] = [
    ("shout.lox", "var uses = 0; fun edit(page) { uses += 1; page.text = page.text.upper(); }"),
    ("typo.lox", "fun edit(page) { page.text = repaet(page.text); }"),
    ("hoard.lox", "var uses = []; fun edit(page) { while (true) uses.push([page]); }"),
    ("echo.lox", "var uses = 0; fun edit(page) { uses += 1; page.text = repeat(page.text); }"),
];

struct Page {
    text: String,
}
coho::host_type!(Page);

fn host() -> Engine {
    let mut engine = Engine::new();
    engine.set_memory_limit(Some(4 << 20));
    engine.set_time_limit(Some(Duration::from_secs(60)));
    engine
        .register_type::<Page>()
        .getter("text", |page: &Page| page.text.clone())
        .setter("text", |page: &mut Page, text: String| page.text = text);
    engine.register("repeat", |text: &str, times: Option<u8>| {
        vec![text; times.unwrap_or(2).into()].join(" ")
    });
    engine.describe("Page", "What the reader sees.");
    engine.describe("repeat(text, times)", "The text so many times over, or else twice.");
    engine
}

/// Writes the host's declarations, and what each plugin does to a page.
pub fn run(out: &mut Vec<u8>) -> Result<()> {
    let (mut engine, mut page) = (host(), Page { text: "hello".into() });
    // Saved as `host.d.lox` beside the plugins, this gives their authors completion and warnings.
    writeln!(out, "{}", engine.declarations())?;
    for (name, code) in PLUGINS {
        if let Some(warning) = engine.warnings(name, code)?.first() {
            writeln!(
                out,
                "{name} is refused: {} ({})",
                warning.message(),
                warning.help().unwrap_or("no help")
            )?;
            continue;
        }
        let (script, plugin) = (engine.compile(name, code)?, engine.environment()?);
        engine.run_in::<()>(&plugin, &script)?;
        let edited = engine.scope(|scope| {
            let lent = scope.lend_mut(&mut page)?;
            scope.call_method::<()>(&plugin, "edit", (lent,))
        });
        match edited {
            Ok(()) => writeln!(
                out,
                "{name} has {:?}, and gives {:?}",
                engine.names_in(&plugin)?,
                page.text
            )?,
            Err(error) => writeln!(out, "{name} is stopped: {}", error.message())?,
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut out = Vec::new();
    run(&mut out)?;
    Ok(std::io::stdout().write_all(&out)?)
}
