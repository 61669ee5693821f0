//! Text to a time.

use jiff::civil::{DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZone};
use jiff::{Error, Timestamp};

use super::calendar::{pattern, respelled, zone};
use crate::heap::Value;
use crate::stdlib::argument::{shortened, unusable};
use crate::vm::{Args, Outcome, Vm};

pub(super) fn parse(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, pattern, zone) = (args.scanned_text(vm, 0)?, pattern(vm, args)?, zone(vm, args, 2)?);
    let text = text.trim();
    let time = match pattern.as_deref() {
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

fn by_pattern(text: &str, pattern: &str, zone: &TimeZone) -> Result<Timestamp, Error> {
    let pattern = respelled(pattern, 'c', "%a %b %e %T %Y");
    let pattern = respelled(&pattern, 'x', "%D");
    let pattern = &*respelled(&pattern, 'X', "%T");
    let mut parts = BrokenDownTime::parse(pattern, text)
        .or_else(|error| other_spelling(text, pattern).ok_or(error))?;
    if let Some(time) = parts.timestamp() {
        return Ok(time);
    }
    // What the pattern lacks is as at the start of 1900.
    if parts.iso_week_year().is_none() {
        parts.set_year(parts.year().or(Some(1900)))?;
        let week = parts.sunday_based_week().or(parts.monday_based_week()).and(parts.weekday());
        if parts.day_of_year().is_none() && week.is_none() {
            parts.set_month(parts.month().or(Some(1)))?;
            parts.set_day(parts.day().or(Some(1)))?;
        }
    }
    parts.set_hour(parts.hour().or(Some(0)))?;
    parts.set_minute(parts.minute().or(Some(0)))?;
    parts.set_second(parts.second().or(Some(0)))?;
    let named = parts.iana_time_zone().map(TimeZone::get).transpose()?;
    instant(parts.to_datetime()?, parts.offset(), named.as_ref().unwrap_or(zone))
}

/// strptime takes more forms for `%z` and `%Z` than jiff does.
fn other_spelling(text: &str, pattern: &str) -> Option<BrokenDownTime> {
    const SPELLINGS: [(char, &str, Option<Offset>); 4] = [
        ('z', "%:z", None),
        ('z', "Z", Some(Offset::UTC)),
        ('Z', "UTC", Some(Offset::UTC)),
        ('Z', "GMT", Some(Offset::UTC)),
    ];
    SPELLINGS.into_iter().find_map(|(letter, new, offset)| {
        let mut parts = BrokenDownTime::parse(&*respelled(pattern, letter, new), text).ok()?;
        parts.set_offset(parts.offset().or(offset));
        Some(parts)
    })
}

/// Where clocks change, a skipped or repeated clock time has the offset from before the change.
fn instant(clock: DateTime, offset: Option<Offset>, zone: &TimeZone) -> Result<Timestamp, Error> {
    offset.map_or_else(|| zone.to_timestamp(clock), |offset| offset.to_timestamp(clock))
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
