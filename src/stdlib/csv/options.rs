//! The map of options that `parse` and `stringify` take.

use crate::heap::Value;
use crate::stdlib::argument::unusable;
use crate::vm::{Args, Outcome, Vm};

pub(super) struct Options {
    pub has_header: bool,
    pub separator: Option<u8>,
    pub is_raw: bool,
}

impl Options {
    pub fn of(vm: &Vm, args: &Args) -> Outcome<Options> {
        let mut options = Options { has_header: true, separator: None, is_raw: false };
        if !args.has(1) {
            return Ok(options);
        }
        for (key, value) in args.expect(vm, 1, "a map", Value::as_map)?.iter() {
            let name = vm.preview(key, 40);
            let refuse = |wanted| {
                unusable(format!(
                    "The option {name} must be {wanted}, but got {}.",
                    vm.describe(value)
                ))
            };
            let truth = || value.as_boolean().ok_or_else(|| refuse("true or false"));
            match key.as_text().as_deref() {
                Some("header") => options.has_header = truth()?,
                Some("raw") => options.is_raw = truth()?,
                Some("separator") => {
                    let wanted = "one ASCII character other than a quote or a line end (a tab is `\\t`, in backticks)";
                    let separator = value.as_text().and_then(|text| as_separator(&text));
                    options.separator = Some(separator.ok_or_else(|| refuse(wanted))?);
                }
                _ => {
                    let known = r#"there are "header", "separator" and "raw""#;
                    return Err(unusable(format!("There is no CSV option {name}; {known}.")));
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
