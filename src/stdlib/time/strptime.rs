//! Reading a time by a pattern. jiff does the matching, and this gives it the meanings of Python's
//! strptime where the two differ.

use std::borrow::Cow;

use jiff::fmt::strtime::{BrokenDownTime, Meridiem};
use jiff::tz::{Offset, TimeZone};
use jiff::{Error, SignedDuration, Timestamp};

use super::calendar::{instant, respelled};

pub(super) fn by_pattern(text: &str, pattern: &str, zone: &TimeZone) -> Result<Timestamp, Error> {
    let pattern = respelled(pattern, 'c', "%a %b %e %T %Y");
    let pattern = respelled(&pattern, 'x', "%D");
    let pattern = respelled(&pattern, 'X', "%T");
    let pattern = respelled(&pattern, 'D', "%m/%d/%y");
    let (mut parts, pattern) = match BrokenDownTime::parse(&*pattern, text) {
        Ok(parts) => (parts, pattern),
        Err(error) => other_spelling(text, &pattern).ok_or(error)?,
    };
    let matched = Matched { text, pattern: &pattern };
    if let Some(second) = parts.timestamp() {
        let fraction = parts.subsec_nanosecond().unwrap_or(0);
        return second.checked_add(SignedDuration::from_nanos(fraction.into()));
    }
    matched.check_year()?;
    complete_date(&mut parts)?;
    complete_clock(&mut parts, &matched)?;
    let named = parts.iana_time_zone().map(TimeZone::get).transpose()?;
    instant(parts.to_datetime()?, parts.offset(), named.as_ref().unwrap_or(zone))
}

/// A text that fits its pattern.
struct Matched<'a> {
    text: &'a str,
    pattern: &'a str,
}

impl Matched<'_> {
    /// Where the first directive with one of these letters is in the pattern.
    fn find(&self, letters: &[u8]) -> Option<usize> {
        let (bytes, mut from) = (self.pattern.as_bytes(), 0);
        loop {
            let start = from + bytes[from..].iter().position(|&byte| byte == b'%')?;
            let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'%';
            from = start + 2 + bytes[start + 1..].iter().position(is_letter)?;
            if letters.contains(&bytes[from - 1]) {
                return Some(start);
            }
        }
    }

    /// The digits at the start of what that directive has matched, and of what follows it.
    fn digits(&self, letters: &[u8]) -> Option<&str> {
        let before = &self.pattern[..self.find(letters)?];
        let (_, start) = BrokenDownTime::parse_prefix(before, self.text).ok()?;
        let rest = self.text.get(start..)?.trim_start().trim_start_matches(['-', '+']);
        Some(&rest[..rest.bytes().take_while(u8::is_ascii_digit).count()])
    }

    /// jiff would take 25 for a year in the first century.
    fn check_year(&self) -> Result<(), Error> {
        let is_short = |letters, least| self.digits(letters).is_some_and(|it| it.len() < least);
        let cause = match (is_short(b"YFG".as_slice(), 4), is_short(b"yg".as_slice(), 2)) {
            (true, _) => "%Y takes a year of four digits, and %y one of two",
            (_, true) => "%y takes a year of two digits",
            _ => return Ok(()),
        };
        Err(Error::from_args(format_args!("{cause}")))
    }
}

/// What the pattern lacks is as at the start of 1900.
fn complete_date(parts: &mut BrokenDownTime) -> Result<(), Error> {
    if parts.iso_week_year().is_some() {
        return Ok(());
    }
    let week = parts.sunday_based_week().or(parts.monday_based_week()).and(parts.weekday());
    let has_day = parts.day_of_year().is_some() || parts.month().and(parts.day()).is_some();
    // A weekday can be checked only against a date that is all in the text.
    if week.is_none() && !(has_day && parts.year().is_some()) {
        parts.set_weekday(None);
    }
    parts.set_year(parts.year().or(Some(1900)))?;
    if parts.day_of_year().is_none() && week.is_none() {
        parts.set_month(parts.month().or(Some(1)))?;
        parts.set_day(parts.day().or(Some(1)))?;
    }
    Ok(())
}

/// `%p` bears only on `%I`, which without it is before noon.
fn complete_clock(parts: &mut BrokenDownTime, matched: &Matched) -> Result<(), Error> {
    if matched.find(b"Ilr").is_some() {
        parts.set_meridiem(parts.meridiem().or(Some(Meridiem::AM)));
    } else if parts.meridiem().is_some() {
        let hour = matched.digits(b"HkTR").and_then(|it| it[..it.len().min(2)].parse().ok());
        parts.set_meridiem(None);
        parts.set_hour(hour)?;
    }
    parts.set_hour(parts.hour().or(Some(0)))?;
    parts.set_minute(parts.minute().or(Some(0)))?;
    parts.set_second(parts.second().or(Some(0)))
}

/// strptime takes more forms for `%z` and `%Z` than jiff does.
fn other_spelling(text: &str, pattern: &str) -> Option<(BrokenDownTime, Cow<'static, str>)> {
    const SPELLINGS: [(char, &str, Option<Offset>); 4] = [
        ('z', "%:z", None),
        ('z', "Z", Some(Offset::UTC)),
        ('Z', "UTC", Some(Offset::UTC)),
        ('Z', "GMT", Some(Offset::UTC)),
    ];
    SPELLINGS.into_iter().find_map(|(letter, new, offset)| {
        let pattern = respelled(pattern, letter, new).into_owned();
        let mut parts = BrokenDownTime::parse(&pattern, text).ok()?;
        parts.set_offset(parts.offset().or(offset));
        Some((parts, pattern.into()))
    })
}
