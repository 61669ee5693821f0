//! Text to a time.

use jiff::civil::Time;
use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;
use jiff::{Error, Timestamp};

use super::calendar::{instant, pattern, zone};
use super::strptime::by_pattern;
use crate::heap::Value;
use crate::stdlib::argument::{shortened, unusable};
use crate::vm::{Args, Outcome, Vm};

pub(super) fn parse(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, pattern, zone) = (args.scanned_text(vm, 0)?, pattern(vm, args)?, zone(vm, args, 2)?);
    let text = text.trim();
    let time = match pattern.as_deref() {
        Some(pattern) if !pattern.contains('%') && pattern != text => Err(format!(
            "a pattern's fields start with '%', as in '%d/%m/%Y', and '{pattern}' has none"
        )),
        Some(pattern) => by_pattern(text, pattern, &zone)
            .map_err(|error| format!("it does not fit '{pattern}' ({error})")),
        None => iso(text, &zone).map_err(|error| {
            ambiguity(text).unwrap_or_else(|| {
                format!(
                    "without a pattern it must be ISO 8601, such as 2025-04-03T14:30:00 ({error})"
                )
            })
        }),
    };
    let time = time.map_err(|cause| {
        unusable(format!(
            "Can't read '{}' as a time: {}.",
            shortened(text, 60),
            shortened(&cause, 400)
        ))
    })?;
    Ok(Value::number(time.as_microsecond() as f64 / 1e6))
}

fn iso(text: &str, zone: &TimeZone) -> Result<Timestamp, Error> {
    let pieces = Pieces::parse(text)?;
    let clock = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
    instant(clock, pieces.to_numeric_offset(), pieces.to_time_zone()?.as_ref().unwrap_or(zone))
}

/// For a date that starts with its day or its month.
fn ambiguity(text: &str) -> Option<String> {
    let date = text.split([' ', 'T', ',']).next()?;
    let mark = date.chars().find(|mark| "/.-".contains(*mark))?;
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let lengths: Option<Vec<_>> =
        date.splitn(4, mark).map(|it| is_digits(it).then_some(it.len())).collect();
    let year = match lengths?[..] {
        [1 | 2, 1 | 2, 4] => 'Y',
        [1 | 2, 1 | 2, 2] => 'y',
        _ => return None,
    };
    Some(format!(
        "that form is ambiguous, so give a pattern: \"%d{mark}%m{mark}%{year}\" if the day is first, \
         or \"%m{mark}%d{mark}%{year}\" if the month is"
    ))
}
