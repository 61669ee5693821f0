//! The results, for a reader and for a CI server.

use indexmap::IndexMap;

use super::grader::{Failure, Trial};
use crate::diagnostic::{counted, printable};
use crate::testing::{GREEN, Mismatch, RED, Tally, paint};

/// How many lines of a failed program are shown, and how much of each.
const MOST_LINES: usize = 24;
const LONGEST_LINE: usize = 110;

/// The name of each test that was run, with its failure, by topic.
type Topics<'a> = IndexMap<&'a str, Vec<(String, Option<&'a Failure>)>>;

fn by_topic<'a>(trials: &'a [Trial], tally: &'a Tally<Failure>) -> Topics<'a> {
    let failed = tally.failures.iter().map(|(index, failure)| (*index, Some(failure)));
    let mut all: Vec<_> = tally.passed.iter().map(|&index| (index, None)).chain(failed).collect();
    all.sort_by_key(|(index, _)| *index);
    let mut topics = Topics::new();
    for (index, failure) in all {
        let (topic, name) = trials[index].topic_and_name();
        topics.entry(topic).or_default().push((name, failure));
    }
    topics
}

/// The failures at the places `shown` in full, and then a line for each topic.
pub fn summary(
    trials: &[Trial],
    tally: &Tally<Failure>,
    shown: &[usize],
    is_colored: bool,
) -> String {
    let mut text = String::new();
    for (index, failure) in shown.iter().map(|&at| &tally.failures[at]) {
        let (topic, name) = trials[*index].topic_and_name();
        let (mark, title) =
            (paint(RED, "FAIL", is_colored), printable(&format!("{topic}: {name}")));
        text += &format!("{mark} {title}\n{}\n", failure.in_full());
    }
    if let rest @ 1.. = tally.failures.len() - shown.len() {
        let rest = counted(rest, "more failure");
        text += &format!("... and {rest}. '--show N' or '--filter TEXT' shows others.\n\n");
    }
    for (topic, tests) in by_topic(trials, tally) {
        let passed = tests.iter().filter(|(_, failure)| failure.is_none()).count();
        let (color, mark) = if passed == tests.len() { (GREEN, "ok  ") } else { (RED, "FAIL") };
        let (mark, topic) = (paint(color, mark, is_colored), printable(topic));
        text += &format!("{mark} {passed:>4} of {:<4} {topic}\n", tests.len());
    }
    text
}

impl Failure {
    fn in_full(&self) -> String {
        let Mismatch { line: marked, expected, got } = &self.mismatch;
        let count = self.case.source.lines().count();
        // What leads up to the line matters more than what follows it.
        let last = marked.map_or(count, |line| (line + 2).max(MOST_LINES).min(count));
        // With no line to point at, any of them may be the cause.
        let room = if marked.is_some() { MOST_LINES } else { 4 * MOST_LINES };
        let mut text = String::new();
        for (line, number) in self.case.source.lines().zip(1..=last) {
            if number + room > last {
                let kept = &line[..line.floor_char_boundary(LONGEST_LINE)];
                let cut = if kept.len() < line.len() { "…" } else { "" };
                let mark = if Some(number) == *marked { '>' } else { ' ' };
                text += format!("{mark}{number:>4} | {}{cut}", printable(kept)).trim_end();
                text.push('\n');
            }
        }
        let indented = |text: &str| text.replace('\n', "\n            ");
        text += &format!("  expected: {}\n       got: {}\n", indented(expected), indented(got));
        text + &self.case.advice.as_ref().map_or(String::new(), |advice| format!("  {advice}\n"))
    }
}

/// JUnit's XML, with a suite for each topic.
pub fn junit(trials: &[Trial], tally: &Tally<Failure>) -> String {
    let counts =
        |tests: usize, failures: usize| format!(r#"tests="{tests}" failures="{failures}""#);
    let all = counts(tally.passed.len() + tally.failures.len(), tally.failures.len());
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {all}>\n");
    for (topic, tests) in by_topic(trials, tally) {
        let own = counts(tests.len(), tests.iter().filter(|test| test.1.is_some()).count());
        let topic = escaped(topic);
        xml += &format!("  <testsuite name=\"{topic}\" {own}>\n");
        for (name, failure) in tests {
            xml += &format!("    <testcase classname=\"{topic}\" name=\"{}\"", escaped(&name));
            xml += &failure.map_or("/>\n".to_owned(), |failure| {
                let Mismatch { expected, got, .. } = &failure.mismatch;
                let message =
                    escaped(&format!("expected: {expected}; got: {got}").replace('\n', " "));
                let lines: String =
                    failure.in_full().lines().map(|it| escaped(it) + "\n").collect();
                format!(
                    ">\n      <failure message=\"{message}\">{lines}</failure>\n    </testcase>\n"
                )
            });
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

/// XML cannot hold control characters or the last two code points of the first plane at all.
fn escaped(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
