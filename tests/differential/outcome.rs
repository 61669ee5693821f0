//! What can be seen of a run, and when two runs agree.

use crate::tree::Place;

/// Stands for a message whose wording the book does not fix, and matches any.
pub const ANY_MESSAGE: &str = "<some message>";

#[derive(Debug)]
pub struct Outcome {
    pub output: String,
    pub error: Option<Failure>,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub code: String,
    pub message: String,
    pub place: Place,
}

impl Outcome {
    /// The first way in which `actual` departs from this outcome.
    pub fn difference(&self, actual: &Outcome) -> Option<String> {
        let matches = |expected: &str, actual: &str| expected == actual || expected == ANY_MESSAGE;
        let (mut expected_lines, mut actual_lines) = (self.output.lines(), actual.output.lines());
        for line in 1.. {
            match (expected_lines.next(), actual_lines.next()) {
                (None, None) => break,
                (Some(expected), Some(found)) if matches(expected, found) => {}
                (expected, found) => {
                    let error = &actual.error;
                    return Some(format!(
                        "line {line} of the output should be {expected:?} but is {found:?}; \
                         the run's error is {error:?}"
                    ));
                }
            }
        }
        match (&self.error, &actual.error) {
            (None, None) => None,
            (Some(a), Some(b))
                if a.code == b.code
                    && [b.place, Place::default()].contains(&a.place)
                    && matches(&a.message, &b.message) =>
            {
                None
            }
            (expected, found) => Some(format!("the error should be {expected:?} but is {found:?}")),
        }
    }

    /// Whether the program did not compile.
    pub fn is_refusal(&self) -> bool {
        self.error.as_ref().is_some_and(|error| ("E0001".."E0300").contains(&error.code.as_str()))
    }
}
