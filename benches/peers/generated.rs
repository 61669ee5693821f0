//! Cases that are written afresh for each run. They measure start-up, compile speed and scaling,
//! not the speed of ordinary code, so they stay out of the means.

use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::interpreter::{Interpreter, Kind};
use crate::measure::{self, Row};
use crate::program::{Dialect, Program};
use crate::{Result, big_file};

const STARTUP_RUNS: NonZeroUsize = NonZeroUsize::new(301).unwrap();
const BIG_FILE_LINES: usize = 140_000;
const SMALL_HEAP_OBJECTS: usize = 500_000;
const FEW_APPENDS: usize = 200_000;

pub const CASES: [Case; 4] = [
    Case { name: "startup", measure: startup },
    Case { name: "big_file", measure: big_file },
    Case { name: "heap_scaling", measure: heap_scaling },
    Case { name: "append_scaling", measure: append_scaling },
];

/// Labelled times in seconds. The first is the subject, and the rest are its yardsticks.
type Timings = Vec<(String, f64)>;

pub struct Case {
    pub name: &'static str,
    measure: fn(&Setting) -> Result<Timings>,
}

pub struct Comparison {
    pub name: &'static str,
    pub timings: Timings,
}

struct Setting<'a> {
    name: &'static str,
    lox_path: PathBuf,
    interpreters: &'a [Interpreter],
    runs: NonZeroUsize,
}

impl Case {
    pub fn run(&self, interpreters: &[Interpreter], runs: NonZeroUsize) -> Result<Comparison> {
        let directory = tempfile::tempdir()?;
        let lox_path = directory.path().join(self.name).with_extension("lox");
        let timings = (self.measure)(&Setting { name: self.name, lox_path, interpreters, runs })?;
        Ok(Comparison { name: self.name, timings })
    }
}

impl Comparison {
    /// The subject's time over each yardstick's.
    pub fn ratios(&self) -> impl Iterator<Item = (String, f64)> {
        let (subject, subject_seconds) = &self.timings[0];
        self.timings[1..].iter().map(move |(label, seconds)| {
            (format!("{subject} / {label}"), subject_seconds / seconds)
        })
    }
}

impl Setting<'_> {
    fn program(&self, expected_output: String) -> Program {
        Program {
            name: self.name.to_owned(),
            dialect: Dialect::Extended,
            lox_path: self.lox_path.clone(),
            expected_output,
        }
    }

    fn only(&self, kinds: &[Kind]) -> Vec<Interpreter> {
        self.interpreters.iter().filter(|each| kinds.contains(&each.kind)).cloned().collect()
    }
}

fn startup(setting: &Setting) -> Result<Timings> {
    let program = setting.program("1\n".to_owned());
    fs::write(&program.lox_path, "print 1;\n")?;
    fs::write(program.lua_path(), "print(1)\n")?;
    let interpreters = setting.only(&[Kind::Coho, Kind::Baseline, Kind::Lua]);
    Ok(timings_of(&measure::median_of(STARTUP_RUNS, &program, &interpreters)?))
}

fn big_file(setting: &Setting) -> Result<Timings> {
    let mut program = setting.program(String::new());
    program.expected_output =
        big_file::write(&program.lox_path, &program.lua_path(), BIG_FILE_LINES)?;
    let interpreters = setting.only(&[Kind::Coho, Kind::Baseline, Kind::Lua]);
    Ok(timings_of(&measure::best_of(setting.runs, &program, &interpreters)?))
}

fn heap_scaling(setting: &Setting) -> Result<Timings> {
    // Garbage is made along the way, so that the collector runs while the live heap grows.
    scaling(setting, SMALL_HEAP_OBJECTS, "objects", |count| {
        format!(
            "\
class Link {{
  init(value, next) {{
    this.value = value;
    this.next = next;
  }}
}}

var held = nil;
for (var i = 0; i < {count}; i = i + 1) {{
  var garbage = Link(1, Link(i, nil));
  held = Link(garbage.value, held);
}}

var total = 0;
for (var link = held; link != nil; link = link.next) {{
  total = total + link.value;
}}
print total == {count};
"
        )
    })
}

fn append_scaling(setting: &Setting) -> Result<Timings> {
    scaling(setting, FEW_APPENDS, "appends", |count| {
        format!(
            "\
var s = \"\";
for (var i = 0; i < {count}; i = i + 1) {{
  s = s + \"ab\";
}}
print s.length == 2 * {count};
"
        )
    })
}

/// Times Coho alone at ten times `size` and at `size`. The source must print `true`.
fn scaling(
    setting: &Setting,
    size: usize,
    unit: &str,
    source: fn(usize) -> String,
) -> Result<Timings> {
    let program = setting.program("true\n".to_owned());
    let coho = setting.only(&[Kind::Coho]);
    let mut timings = Vec::new();
    for count in [10 * size, size] {
        fs::write(&program.lox_path, source(count))?;
        let row = measure::best_of(setting.runs, &program, &coho)?;
        timings
            .extend(row.usage(Kind::Coho).map(|usage| (format!("{count} {unit}"), usage.seconds)));
    }
    Ok(timings)
}

fn timings_of(row: &Row) -> Timings {
    row.usages.iter().map(|(kind, usage)| (kind.label().to_owned(), usage.seconds)).collect()
}
