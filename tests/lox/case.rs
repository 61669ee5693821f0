//! A test program, and what its comments expect of it.
//!
//! | Comment | Meaning |
//! | --- | --- |
//! | `// expect: TEXT` | The next line of output. |
//! | `// expect error E0102` | An error with this code that points at this line. |
//! | `// expect error E0301: MESSAGE` | The same, with exactly this message. |
//! | `// expect error E0301 at FILE:LINE` | The same, pointing elsewhere. |
//! | `// expect error E01xx` | Any grammar error: which one depends on the repair that is chosen. |
//! | `// expect stderr: TEXT` | A line of standard error that is not a report. |
//! | `// expect exit: N` | The exit code, if the errors do not imply it. |
//! | `// input: TEXT` | The next line of standard input. |
//! | `// options: WORDS`, `// arguments: WORDS` | What goes before and after the file's name. |
//! | `// --- TITLE` | Starts another program in the same file. |

/// The first code of a runtime error. Those below it are compile errors.
const FIRST_RUNTIME_CODE: &str = "E0301";

#[derive(Default)]
pub struct Case {
    /// Where the program comes from, for the test's report.
    pub title: String,
    /// The name that it runs under.
    pub file_name: String,
    pub source: String,
    pub options: Vec<String>,
    pub arguments: Vec<String>,
    pub input: String,
    pub output: Vec<String>,
    pub stderr: Vec<String>,
    pub errors: Vec<ExpectedError>,
    exit: Option<i32>,
}

pub struct ExpectedError {
    pub code: String,
    /// `FILE:LINE`.
    pub place: String,
    pub message: Option<String>,
}

impl Case {
    /// The programs in the text of a test file.
    pub fn all_in(path: &str, text: &str) -> Vec<Case> {
        let lines: Vec<&str> = text.lines().collect();
        let mut first_line = 1;
        let mut cases = Vec::new();
        for part in lines.chunk_by(|_, next| !next.starts_with("// ---")) {
            cases.push(Case::new(path, first_line, &part.join("\n")));
            first_line += part.len();
        }
        cases
    }

    /// The program that starts at `first_line` of `path`. It keeps its line numbers.
    pub fn new(path: &str, first_line: usize, text: &str) -> Case {
        let mut case = Case::program(path, "\n".repeat(first_line - 1) + text + "\n");
        case.title += &format!(":{first_line}");
        for (line, number) in text.lines().zip(first_line..) {
            for (start, _) in line.match_indices("// ") {
                case.read_comment(&line[start + 3..], number);
            }
        }
        let expects_nothing = case.output.is_empty() && case.errors.is_empty();
        assert!(!expects_nothing || case.exit.is_some(), "{} expects nothing", case.title);
        case
    }

    /// A program whose comments are not read.
    pub fn program(path: &str, source: String) -> Case {
        let file_name = path.rsplit('/').next().unwrap_or(path).replace(".md", ".lox");
        Case { title: path.to_owned(), file_name, source, ..Case::default() }
    }

    fn read_comment(&mut self, comment: &str, line: usize) {
        let (key, value) = comment.split_once(':').unwrap_or((comment, ""));
        let value = value.strip_prefix(' ').unwrap_or(value);
        let words = value.split_whitespace().map(str::to_owned);
        match key {
            "expect" => self.output.push(value.to_owned()),
            "expect stderr" => self.stderr.push(value.to_owned()),
            "expect exit" => self.exit = Some(value.parse().expect("an exit code")),
            "input" => self.input += &format!("{value}\n"),
            "options" => self.options.extend(words),
            "arguments" => self.arguments.extend(words),
            _ if key.starts_with("expect error ") => self.read_error(comment, line),
            _ => assert!(!key.starts_with("expect"), "{}: cannot read {comment:?}", self.title),
        }
    }

    fn read_error(&mut self, comment: &str, line: usize) {
        let (head, message) = match comment.split_once(": ") {
            Some((head, message)) => (head, Some(message.to_owned())),
            None => (comment, None),
        };
        let (code, place) = match head.split_whitespace().collect::<Vec<_>>()[..] {
            [_, _, code] => (code, format!("{}:{line}", self.file_name)),
            [_, _, code, "at", place] => (code, place.to_owned()),
            _ => panic!("{}: cannot read {comment:?}", self.title),
        };
        self.errors.push(ExpectedError { code: code.to_owned(), place, message });
    }

    pub fn exit_code(&self) -> i32 {
        self.exit.unwrap_or(match self.errors.first() {
            None => 0,
            Some(error) if error.code.as_str() < FIRST_RUNTIME_CODE => 65,
            Some(_) => 70,
        })
    }
}
