//! Formatting keeps the tree and every comment, and a second run changes nothing.
//! `COHO_CORPUS=FOLDER` tries the `.lox` files there, in place of this repository's.

use std::fs;
use std::path::Path;

use coho::internals::{self, CheckOptions, Dialect, TreeFormat};
use coho::source::Source;

use crate::generate::generate;
use crate::print::{Layout, print};
use crate::seeds;

/// Tells whether the program is valid.
fn check(source: &Source, strict: bool, width: u16) -> bool {
    let formatted = |source: &Source| {
        internals::format(source, strict, width).map(|text| Source::new(source.name(), text))
    };
    let tree = |source: &Source| {
        internals::syntax_tree(source, &Dialect::of_file(strict), TreeFormat::Sexp)
    };
    let name = format!("{}, at width {width}", source.name());
    let once = match formatted(source) {
        Ok(once) => once,
        Err(errors) => {
            assert!(errors.iter().all(|error| error.code().is_some()), "{name}: {}", errors[0]);
            return false;
        }
    };
    assert_same(&tree(source).unwrap(), &tree(&once).unwrap(), &name);
    assert_same(&comments(source, strict), &comments(&once, strict), &name);
    let twice = formatted(&once).unwrap_or_else(|errors| panic!("{name}: {}", errors[0]));
    assert_same(once.text(), twice.text(), &name);
    true
}

#[track_caller]
fn assert_same(old: &str, new: &str, name: &str) {
    let same = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count();
    let near =
        |text: &str| text.chars().skip(same.saturating_sub(150)).take(300).collect::<String>();
    assert!(old == new, "{name}:\n{}\n--- became\n{}", near(old), near(new));
}

/// The offsets between tokens: the end of each, and the start of the next.
fn gaps(source: &Source, strict: bool) -> Vec<(usize, usize)> {
    let tokens = internals::token_kinds(source, CheckOptions { strict, ..CheckOptions::default() });
    let ends = [0].into_iter().chain(tokens.iter().map(|(span, _)| span.end()));
    ends.zip(tokens.iter().map(|(span, _)| span.start()).chain([source.text().len()])).collect()
}

/// The words of all of them, in order.
fn comments(source: &Source, strict: bool) -> String {
    let between = gaps(source, strict).into_iter().map(|(start, end)| &source.text()[start..end]);
    between.flat_map(str::split_whitespace).collect()
}

fn with_comments(source: &Source, random: &mut fastrand::Rng) -> Source {
    let forms = [
        "/* c# */",
        " // c#\n",
        "\n// c#\n",
        "\n\n// c#\n\n",
        "/* c#\n   on */",
        "\n/* c# */",
        "\n",
        "\n\n",
    ];
    let (mut text, rarity) = (source.text().to_owned(), random.usize(2..60));
    for (start, _) in gaps(source, false).into_iter().skip(1).rev() {
        if random.usize(..rarity) == 0 {
            text.insert_str(
                start,
                &format!(
                    " {}",
                    forms[random.usize(..forms.len())].replace('#', &start.to_string())
                ),
            );
        }
    }
    Source::new(source.name(), text)
}

fn programs_in(folder: &Path, found: &mut Vec<Source>) {
    for path in fs::read_dir(folder).expect("a folder").flatten().map(|entry| entry.path()) {
        let name = path.file_name().unwrap_or_default();
        if path.is_dir()
            && !["target", "node_modules", "corpus", ".git"].iter().any(|it| name == *it)
        {
            programs_in(&path, found);
        } else if path.extension().is_some_and(|it| it == "lox") {
            found.extend(Source::decode(
                path.display().to_string(),
                fs::read(&path).expect("a file"),
            ));
        }
    }
}

#[test]
fn on_every_file() {
    let (mut programs, mut valid) = (Vec::new(), 0);
    programs_in(Path::new(&std::env::var("COHO_CORPUS").unwrap_or(".".into())), &mut programs);
    for source in &programs {
        valid += usize::from(check(source, false, 100));
        check(source, true, 100);
        check(source, false, 30);
        check(
            &with_comments(source, &mut fastrand::Rng::with_seed(source.text().len() as u64)),
            false,
            60,
        );
    }
    assert!(2 * valid > programs.len(), "only {valid} of {} are valid", programs.len());
}

#[test]
fn on_generated_programs_with_comments_anywhere() {
    let mut valid = 0;
    for seed in seeds() {
        let mut random = fastrand::Rng::with_seed(seed);
        let plain =
            Source::new(format!("seed {seed}"), print(&generate(seed), Layout::Readable).main());
        check(&plain, false, random.u16(1..120));
        valid += u64::from(check(&with_comments(&plain, &mut random), false, random.u16(1..120)));
    }
    assert!(2 * valid > seeds().end - seeds().start, "only {valid} are valid");
}
