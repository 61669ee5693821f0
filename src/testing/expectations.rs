//! What the comments of a program expect of it, in the format of the book's test suite.

use std::sync::LazyLock;

use clap::ValueEnum;
use regex::Regex;

/// One of the book's two interpreters, which recover from a syntax error in different ways.
#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
pub enum Flavor {
    /// clox
    C,
    /// jlox
    Java,
}

static COMMENT: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = concat!(
        r"// (?:expect: ?(?<output>.*)",
        r"|expect runtime error: (?<runtime>.+)",
        r"|(?:\[(?:(?<flavor>c|java) )?line (?<line>[0-9]+)\] )?(?<error>Error(?::| at ['e]).*))",
    );
    Regex::new(pattern).expect("the pattern is valid")
});

/// Zero divided by zero, which is how book Lox makes a NaN.
static NAN: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"[=(] *0 */ *0 *[;)]").expect("the pattern is valid"));

/// The errors that come from the sizes of clox's tables. jlox has no such limits.
const LIMITS_OF_CLOX: [&str; 4] =
    ["Too many ", "Too much code to jump over.", "Loop body too large.", "Stack overflow."];

/// A line that a program must print.
#[derive(Clone)]
pub struct Expected {
    pub text: String,
    /// The line of the program that it comes from, if that is known.
    pub line: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Expectations {
    pub output: Vec<Expected>,
    /// Each as the book prints it, with the only interpreter that does.
    pub compile_errors: Vec<(Expected, Option<Flavor>)>,
    /// Its message and its line.
    pub runtime_error: Option<(String, usize)>,
    /// Whether the program tests NaN for equality, which jlox leaves to Java's `Double.equals`.
    pub compares_nan: bool,
}

impl Expectations {
    /// Nothing, if the text is not such a test.
    pub fn of(text: &str) -> Option<Expectations> {
        let mut found: Option<Expectations> = None;
        for (line, number) in text.lines().zip(1..) {
            if line.trim() == "// nontest" {
                return None;
            }
            let Some(comment) = COMMENT.captures(line) else { continue };
            let part = |name| comment.name(name).map(|it| it.as_str());
            let found = found.get_or_insert_default();
            let printed = part("output").map(String::from);
            found.output.extend(printed.map(|text| Expected { text, line: Some(number) }));
            if let Some(message) = part("runtime") {
                found.runtime_error = Some((message.to_owned(), number));
            }
            if let Some(error) = part("error") {
                let number = part("line").map_or(number.to_string(), String::from);
                let flavor = part("flavor").and_then(|name| Flavor::from_str(name, false).ok());
                let (text, line) = (format!("[line {number}] {error}"), number.parse().ok());
                found.compile_errors.push((Expected { text, line }, flavor));
            }
        }
        let compares_nan = NAN.is_match(text) && (text.contains("==") || text.contains("!="));
        found.map(|found| Expectations { compares_nan, ..found })
    }

    /// Whether the book's jlox cannot pass it, and is not meant to.
    pub fn is_for_clox_only(&self) -> bool {
        self.compares_nan || self.has_error_among(&LIMITS_OF_CLOX)
    }

    /// Whether it expects an error that has one of these texts in it.
    pub fn has_error_among(&self, texts: &[&str]) -> bool {
        let compile_errors = self.compile_errors.iter().map(|(error, _)| &error.text);
        let mut errors = compile_errors.chain(self.runtime_error.iter().map(|error| &error.0));
        errors.any(|error| texts.iter().any(|text| error.contains(text)))
    }
}
