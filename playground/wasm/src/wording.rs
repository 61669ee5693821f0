//! Advice that is written for the command, put as it holds on the page.

use coho::diagnostic::Diagnostic;
use coho::source::Source;

const NOT_GRANTED: &str = "E0320";
/// The codes of errors in a run start with this.
const AT_RUN_TIME: &str = "E03";
const LEFT_OUT: &str = "the playground has no arguments, files or input: install coho to use them";

pub fn for_playground(diagnostic: &Diagnostic, source: &Source) -> Diagnostic {
    let (code, help) =
        (diagnostic.code().unwrap_or_default(), diagnostic.help().unwrap_or_default());
    let diagnostic = diagnostic.clone();
    if code == NOT_GRANTED || help.contains("--sandbox") {
        diagnostic.with_help(LEFT_OUT)
    } else if code.starts_with(AT_RUN_TIME) && source.text().contains("os.args") {
        diagnostic.with_note("os.args is empty, as the playground has no arguments or files")
    } else if help.contains("drop --strict") {
        diagnostic.with_help(help.replace("drop --strict", "untick Book Lox"))
    } else {
        diagnostic
    }
}
