//! The first module leaves out the parts of the library that need a crate of their own. It answers
//! `null` when asked to run a program that may use them, and the page then loads the second.

use coho::internals;

use crate::request::Request;

/// The only ways to those parts. `json` is one, since it reads a long integer as a bigint.
const NAMES: &[&str] = &["bigint", "csv", "decode", "hash", "json", "powMod", "regex", "time"];

/// This is asked before the run, since a program could catch the error of a missing part.
pub fn is_missed_by(request: &Request) -> bool {
    if cfg!(feature = "library") || request.is_strict {
        return false;
    }
    let tokens = internals::token_kinds(&request.source, request.check_options());
    tokens.iter().any(|(span, _)| NAMES.contains(&&request.source.text()[span.start()..span.end()]))
}
