//! Programs run with the optimiser, with each pass off, with each pass alone, and plainly. All must
//! be the same: the output, the error, its labels and its stack trace. Some are the generator's, and
//! some aim at the library's shortcuts, which the evaluator does not know.

use coho::Engine;
use coho::diagnostic::Format;
use coho::internals::{
    Dialect, bytecode_after, choose_passes, engine, passes, run_program, turn_optimiser_off,
};
use coho::source::Source;
use fastrand::Rng;

use crate::print::Files;
use crate::{case, for_each_seed, subject};

const NUMBERS: [&str; 14] =
    ["0", "1", "2", "3", "7", "-1", "-0", "2.5", "-3.5", "0.25", "1e15", "1e300", "0/0", "-1/0"];
const TEXTS: [&str; 8] =
    ["", "a", "7", " ", "coho", "né", "a salmon, a trout", "Über die Brücke, über den Fluss"];

/// In a form, `N` is a number, `B` a boolean, `T` a text, `O` an instance, `S` a sequence and `V` a variable.
const NUMBER_FORMS: &str = "N + N|N * N|N - N|N % N|N % 3|N % 1000003|-N|B ? N : N|V = N|V += N|\
    math.floor(N)|math.abs(N)|math.sqrt(N)|math.min(N, N)|math.max(N, N)|math.max(0, N)|\
    math.min(N, N, N)|math.ceil(N)|math.clamp(N, 0, 5)|math.mod(N, 3)|math.div(N, 2)|\
    xs[math.min(math.abs(math.floor(N)), 2)]|xs[0] = N|O.x|O.x = N|O.twice(N)|O.dot(O)|O.pick(N, N)|\
    {a: N, longer_key: N}.longer_key|{a: N, b: N}.values()[1]|T.length|T.indexOf(T)|\
    T.indexOf(T, 1)|num(T) ?? N|ord((T + \"a\")[0])|xs.slice(1).length|table.get(T, N)|\
    table[T] = N|table.remove(T) ?? N|table.get(tuple(N, T), N)|table[tuple(N, N)] = N|\
    O.size|O.size + (O + O).x|(O * N).size|O.later|S.map(n => n * N).sum()|S.count(n => n < N)|\
    S.filter(n => B).length|S.find(n => n > N) ?? N|S.reduce((n, m) => n - m * N, N)|\
    S.reduce((n, m) => m - n)|S.min(n => n * N)|S.max(n => tuple(n % 2, N))|S.sorted(n => N - n)[0]|\
    S.sorted(n => tuple(N, -n))[0]|S.groupBy(n => n % 2 == 0 ? T : N).length|\
    S.flatMap(n => B ? [n, N] : S).sum()|xs.map(n => (xs.length > 3 ? xs.pop() : xs.push(n), N)).length|\
    match ([N, N, T]) { [0, 0, _] => N, [1, n, \"a\"] => n, [_, 1, ...] => N, [n, m, t] if B => m, [n, ...] => n }";
const BOOLEAN_FORMS: &str = "N < N|N == N|N != N|B and B|B or B|!B|T == T|T < T|O.isAbove(N)|\
    T.startsWith(T)|T.endsWith(T)|T.contains(T)|T.isDigit()|T.isSpace()|T.isAlpha()|T in table|\
    type(N) == T|seen.add(N % 3 == 0)|seen.has(T)|S.any(n => B)|S.all(n => n < N)|O < O|\
    tuple(N, T) == tuple(N, T)|type(O) == \"instance\"|N < N or T == T or B|N < N and N != N and B";
const TEXT_FORMS: &str = "T + T|`${T}${N}`|`<${N}>${T}</${B}>`|str(N)|T.slice(1)|T.slice(1, 9)|\
    T.slice(N == 0 ? 0 : -2)|T.upper()|(T + \"ab\")[1]|(T + \"z\")[-1]|[T, N, T].join(T)|\
    T.split(\",\")[0]|type(T)|B or T";
const OBJECT_FORMS: &str =
    "Point(N, N)|origin|Corner(N)|O.moved(N)|B ? O : O|O + O|S.map(n => Point(n, N))[0]";
const SEQUENCE_FORMS: &str =
    "[N, N, N]|tuple(N, N)|range(3)|range(1, 2, 0.5)|Set([N, 1])|S.take(1)";
const STATEMENT_FORMS: &str = "V = N;|if (B) return N;|if (B) V += 1; else return N;|\
    { var t = N; V = t * t; }|[xs[0], xs[1]] = [xs[1], N];|N;|if (B and B and B) throw T;|\
    if (B) return;|\
    { var t = N < N; if (t) { t = false; try { N; t = true; } catch (e) {} } V += t ? 1 : 2; }";

struct Writer {
    random: Rng,
    /// How many of the helpers, each a number of two numbers, have been declared.
    helpers: usize,
    /// One value in so many has the wrong type.
    rarity: u32,
}

impl Writer {
    fn choose<'a>(&mut self, all: &[&'a str]) -> &'a str {
        all[self.random.usize(..all.len())]
    }

    fn fill(&mut self, form: &str, depth: u32) -> String {
        let mut text = String::new();
        for (at, character) in form.char_indices() {
            let is_word = |it: char| it.is_alphabetic();
            let is_hole = !form[..at].ends_with(is_word) && !form[at + 1..].starts_with(is_word);
            match character {
                'V' if is_hole => text += self.choose(&["a", "b", "shared"]),
                'N' | 'B' | 'T' | 'O' | 'S' if is_hole => text += &self.value(character, depth),
                _ => text.push(character),
            }
        }
        text
    }

    fn value(&mut self, kind: char, depth: u32) -> String {
        let kind = if self.random.u32(..self.rarity) == 0 {
            self.random.choice(['N', 'B', 'T', 'O']).unwrap()
        } else {
            kind
        };
        if depth == 0 || self.random.u8(..5) == 0 {
            return match kind {
                'N' if self.random.bool() => self.choose(&["a", "b", "shared"]).to_owned(),
                'N' => format!("({})", self.choose(&NUMBERS)),
                'B' => self.choose(&["(a < b)", "(b == 1)", "true", "false"]).to_owned(),
                'T' => format!("\"{}\"", self.choose(&TEXTS)),
                'S' => self.choose(&["[2, 1]", "range(4)", "tuple(a, b)"]).to_owned(),
                _ => self.choose(&["origin", "corner", "disguised"]).to_owned(),
            };
        }
        if matches!(kind, 'N' | 'B') && self.helpers > 0 && self.random.u8(..3) == 0 {
            let name = if kind == 'N' { "helper" } else { "holds" };
            let call = format!("{name}{}(N, N)", self.random.usize(..self.helpers));
            return self.fill(&call, depth - 1);
        }
        let forms = match kind {
            'N' => NUMBER_FORMS,
            'B' => BOOLEAN_FORMS,
            'T' => TEXT_FORMS,
            'S' => SEQUENCE_FORMS,
            _ => OBJECT_FORMS,
        };
        let forms: Vec<_> = forms.split('|').collect();
        let form = self.choose(&forms);
        format!("({})", self.fill(form, depth - 1))
    }

    fn body(&mut self, result: &str) -> String {
        let forms: Vec<_> = STATEMENT_FORMS.split('|').collect();
        let statements = (0..self.random.u8(..3)).map(|_| self.choose(&forms)).collect::<Vec<_>>();
        let body = self.fill(&statements.join("\n"), 1);
        format!("{{\n{body}\nreturn {};\n}}", self.fill(result, 2))
    }

    fn program(&mut self) -> String {
        let mut text = String::from(
            "var shared = 1, xs = [1, 2, 3], table = {}, seen = Set(), origin, corner, disguised;
            class Point {
              init(x, y) { this.x = x; this.y = y; }
              twice(n) { n = n * 2; return this.x + n; }
              dot(other) { return this.x * other.x + this.y * other.y; }
              isAbove(n) { return this.y > n or this.x > n; }
              get size() { return this.x + this.y; }
              get later() { return [this].map(it => it.size)[0]; }
              operator +(other) { return Point(this.x + other.x, this.y); }
              operator *(n) { return Point(this.x * n, shared); }
              operator <(other) { return this.size < other.size; }
              moved(n) { return Point(this.x + n, this.y); }
              pick(a, b) { if (a < b) return a; this.y = b; return this.y; }
            }
            class Corner < Point { init(x) { super.init(x, x); } }\n",
        );
        for number in 0..self.random.usize(1..5) {
            text += &format!("fun helper{number}(a, b) {}\n", self.body("N"));
            text += &format!("fun holds{number}(a, b) {}\n", self.body("B"));
            self.helpers += 1;
        }
        text += "origin = Point(0, 0); corner = Corner(2); disguised = Point(1, 5); disguised.twice = n => -n;
            fun main(a, b, depth) {\n";
        for _ in 0..6 {
            let form = self.choose(&[
                "print N;",
                "a = N;",
                "print T;",
                "print B;",
                "if (B) print 1;",
                "N;",
            ]);
            let statement = self.fill(form, 3);
            text += &match self.random.u8(..5) {
                0 => statement,
                _ => format!(
                    "try {{ {statement} }} catch (e) {{ print [type(e) == \"instance\" ? e.line : 0, e, a, b]; }}"
                ),
            };
            text.push('\n');
        }
        text + "if (depth > 0) main(b, a, depth - 1);\n}\nmain(1, 2, 4);\nprint [shared, xs, table, origin.x, origin.y];\n"
    }
}

fn aimed(seed: u64) -> Files {
    let rarity = [15, 150, 1500][seed as usize % 3];
    let text = Writer { random: Rng::with_seed(seed), helpers: 0, rarity }.program();
    Files { statements: vec![text], modules: Vec::new() }
}

fn run(files: &Files, seed: u64, set_up: impl FnOnce(&mut Engine)) -> String {
    let mut engine = engine(false, seed.is_multiple_of(16));
    subject::serve_modules(&mut engine, files);
    // Some run into the limit, which a call without a frame must meet at the same depth.
    engine.set_depth_limit(4 + (seed % 23) as usize);
    set_up(&mut engine);
    let output = engine.capture_output();
    let source = Source::new("main.lox", files.main());
    let error = run_program(&mut engine, &source, &Dialect::of_file(false)).err();
    let report = error.map(|it| (it.diagnostics()[0].render(Format::Json), it.to_string()));
    format!("{}{report:?}", output.take())
}

type IsWanted<'a> = &'a dyn Fn(&str) -> bool;

/// The seeds take turns at the passes, so that a run with many of them tries each on many programs.
fn find_fault(files: &Files, seed: u64) -> Option<String> {
    let (plain, chosen) =
        (run(files, seed, turn_optimiser_off), passes()[seed as usize % passes().len()]);
    let settings: [(&str, IsWanted); 3] = [
        ("all passes and", &|_| true),
        ("all but", &|it| it != chosen),
        ("only", &|it| it == chosen),
    ];
    settings.into_iter().find_map(|(setting, is_wanted)| {
        let optimised = run(files, seed, |engine| choose_passes(engine, is_wanted));
        let (expected, found) = plain.lines().zip(optimised.lines()).find(|(a, b)| a != b)?;
        Some(format!("{files}\nwith {setting} {chosen}:\n{found}\nbut plainly:\n{expected}"))
    })
}

#[test]
fn no_pass_changes_a_generated_program() {
    for_each_seed(|seed| find_fault(&case(seed)?.0, seed));
}

#[test]
fn no_pass_or_shortcut_changes_an_aimed_program() {
    for_each_seed(|seed| find_fault(&aimed(seed), seed));
}

#[test]
fn the_aimed_programs_end_in_several_ways() {
    let outcomes: Vec<_> = (0..300).map(|seed| run(&aimed(seed), seed, |_| {})).collect();
    for sign in ["None", "Stack overflow", "helper0()"] {
        assert!(outcomes.iter().filter(|outcome| outcome.contains(sign)).count() >= 5, "{sign}");
    }
}

#[test]
fn each_pass_changes_many_generated_programs() {
    let programs: Vec<_> = (0..100).filter_map(case).filter(|it| it.0.modules.is_empty()).collect();
    for pass in passes() {
        let listing = |files: &Files, is_wanted: IsWanted| {
            bytecode_after(&Source::new("main.lox", files.main()), is_wanted)
        };
        let is_changed =
            |files: &&Files| listing(files, &|_| true) != listing(files, &|it| it != pass);
        let count = programs.iter().map(|it| &it.0).filter(is_changed).take(10).count();
        assert_eq!(count, 10, "{pass} has too little to do");
    }
}
