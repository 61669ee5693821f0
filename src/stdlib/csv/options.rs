//! The map of options that the functions of `csv` take.

use crate::heap::{Text, Value};
use crate::stdlib::options::settings;
use crate::vm::{Args, Outcome, Vm};

#[derive(Clone, Default)]
pub(super) struct Options {
    pub has_header: bool,
    pub separator: Option<u8>,
    pub skip: Option<usize>,
    pub is_ragged: bool,
    pub is_raw: bool,
    pub encoding: Option<Text>,
}

impl Options {
    /// All three functions take the same names, so that one map serves to read and to write.
    pub fn of(vm: &Vm, args: &Args) -> Outcome<Options> {
        let mut options = Options { has_header: true, ..Options::default() };
        for setting in settings(vm, args, 1)? {
            let truth = || setting.expect(vm, "true or false", Value::as_boolean);
            match setting.name().as_deref() {
                Some("header") => options.has_header = truth()?,
                Some("ragged") => options.is_ragged = truth()?,
                Some("raw") => options.is_raw = truth()?,
                Some("separator") => {
                    let wanted = "one ASCII character other than a quote or a line end (a tab is `\\t`, in backticks)";
                    let separator =
                        setting.expect(vm, wanted, |it| as_separator(&it.as_text()?))?;
                    options.separator = Some(separator);
                }
                Some("skip") => {
                    let count =
                        |it: Value| it.as_number().filter(|&n| n >= 0.0 && n.fract() == 0.0);
                    options.skip = Some(setting.expect(vm, "a number of lines", count)? as usize);
                }
                Some("encoding") => {
                    options.encoding = Some(setting.expect(vm, "a string", Value::as_text)?);
                }
                _ => {
                    let known = r#""header", "separator", "skip", "ragged", "encoding" and "raw""#;
                    return Err(setting.unknown(vm, "CSV", known));
                }
            }
        }
        Ok(options)
    }
}

pub(super) fn as_separator(text: &str) -> Option<u8> {
    let &[byte] = text.as_bytes() else { return None };
    (!b"\"\r\n".contains(&byte)).then_some(byte)
}
