//! Seeded property tests: any text compiles or is refused with sound reports, what compiles has
//! passed the verifier, and it then runs within its limits.

mod checks;
mod mutate;

use std::fs;
use std::panic::catch_unwind;
use std::path::Path;

use fastrand::Rng;

const PIECES: &str = "( ) [ ] { } , . ; : ? = == < + - * ** ! ~ <+> √ \" ` ${ \\ /* */ // \n \r \t \0 \
    \u{1b} \u{a0} \u{feff} é 🐟 a f 1 0x 1e 1_ nil this super var fun class if else while for in \
    return print break try catch finally throw import as infixl postfix 120";

/// The language's tests.
fn programs(folder: &Path) -> Vec<String> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    let found = paths.iter().flat_map(|path| match path.extension() {
        None if path.is_dir() => programs(path),
        Some(extension) if extension == "lox" => fs::read_to_string(path).into_iter().collect(),
        _ => Vec::new(),
    });
    found.collect()
}

/// Gives how many of the texts compile.
fn check(
    count: usize,
    holds: fn(&[u8]) -> bool,
    make: impl Fn(&str, &mut Rng) -> Vec<u8>,
) -> usize {
    let programs = programs(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/lox"));
    let mut random = Rng::with_seed(7);
    let compiles = |_: &usize| {
        let text = make(random.choice(&programs).unwrap(), &mut random);
        let failed = |_| panic!("on {:?}", String::from_utf8_lossy(&text));
        catch_unwind(|| holds(&text)).unwrap_or_else(failed)
    };
    (0..count).filter(compiles).count()
}

fn in_both_dialects(bytes: &[u8]) -> bool {
    checks::compiles_or_is_refused(bytes, true) | checks::compiles_or_is_refused(bytes, false)
}

fn piece(random: &mut Rng) -> &'static str {
    random.choice(PIECES.split(' ').collect::<Vec<_>>()).unwrap()
}

#[test]
fn any_run_of_tokens_compiles_or_is_refused() {
    let compiled = check(1000, in_both_dialects, |_, random| {
        let pieces =
            (0..random.usize(..12)).flat_map(|_| [piece(random), &" "[random.usize(..2)..]]);
        pieces.collect::<String>().into()
    });
    assert!((50..500).contains(&compiled), "{compiled}");
}

#[test]
fn any_damaged_program_compiles_or_is_refused() {
    let compiled = check(300, in_both_dialects, |program, random| {
        let mut bytes = program.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..=bytes.len());
            let end = bytes.len().min(at + random.usize(..6));
            match random.u8(..12) {
                0 => bytes.truncate(at),
                1 => bytes.insert(at, random.u8(..)),
                _ => _ = bytes.splice(at..end, piece(random).bytes()),
            }
        }
        bytes
    });
    assert!((15..250).contains(&compiled), "{compiled}");
}

#[test]
fn any_changed_program_runs_within_its_limits() {
    let runs = |bytes: &[u8]| checks::runs_within_limits(str::from_utf8(bytes).unwrap());
    let compiled = check(1000, runs, |program, random| {
        let change = |text: String, _| mutate::keeping_form(&text, random);
        (0..3).fold(program.to_owned(), change).into()
    });
    assert!(compiled > 200, "{compiled}");
}
