//! How many bytes of source each stage of the compiler gets through in a second.

#[path = "peers/big_file.rs"]
mod big_file;

use std::sync::LazyLock;

use coho::internals::stages;
use coho::source::Source;
use divan::Bencher;
use divan::counter::BytesCount;

const LINES: usize = 140_000;

static PROGRAM: LazyLock<Source> = LazyLock::new(|| {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let (lox, lua) = (folder.path().join("big.lox"), folder.path().join("big.lua"));
    big_file::write(&lox, &lua, LINES).expect("the program can be written");
    Source::new("big.lox", std::fs::read_to_string(lox).expect("it was just written"))
});

fn main() {
    divan::Divan::default().sample_count(20).config_with_args().main();
}

fn over<T>(bencher: Bencher, source: &Source, stage: impl Fn() -> T) {
    bencher.counter(BytesCount::of_str(source.text())).bench_local(stage);
}

#[divan::bench]
fn lex(bencher: Bencher) {
    over(bencher, &PROGRAM, || stages::lex(&PROGRAM));
}

#[divan::bench]
fn lex_and_parse(bencher: Bencher) {
    over(bencher, &PROGRAM, || stages::parse(&PROGRAM));
}

#[divan::bench]
fn resolve(bencher: Bencher) {
    let tree = stages::parse(&PROGRAM);
    over(bencher, &PROGRAM, || stages::resolve(&tree));
}

#[divan::bench]
fn lower_optimise_and_verify(bencher: Bencher) {
    let names = stages::resolve(&stages::parse(&PROGRAM));
    let bencher = bencher.counter(BytesCount::of_str(PROGRAM.text()));
    bencher
        .with_inputs(|| stages::parse(&PROGRAM))
        .bench_local_values(|tree| stages::lower(tree, &names));
}

#[divan::bench]
fn whole(bencher: Bencher) {
    over(bencher, &PROGRAM, || {
        let tree = stages::parse(&PROGRAM);
        let names = stages::resolve(&tree);
        stages::lower(tree, &names)
    });
}

/// With a `;` lost on one line in a thousand. The rate is the same at each length if recovery
/// takes linear time.
#[divan::bench(args = [LINES / 16, LINES / 4, LINES])]
fn recover(bencher: Bencher, lines: usize) {
    let lines = PROGRAM.text().split_inclusive('\n').take(lines).enumerate();
    let damage = |(index, line): (usize, &str)| {
        line.replacen(';', "", usize::from(index.is_multiple_of(1000)))
    };
    let source = Source::new("damaged.lox", lines.map(damage).collect::<String>());
    over(bencher, &source, || stages::parse(&source));
}
