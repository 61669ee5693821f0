//! A time as a date and a clock time in some zone.

use std::borrow::Cow;

use jiff::civil::DateTime;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::{Offset, TimeZone};
use jiff::{Error, Timestamp, Zoned};

use crate::heap::{Text, Value};
use crate::stdlib::argument::{shortened, unusable};
use crate::stdlib::build::record;
use crate::stdlib::{Permission, require};
use crate::vm::{Args, Outcome, Vm};

/// A directive can be 255 characters wide, so this bounds the result too.
const LONGEST_PATTERN: usize = 1000;

pub(super) fn format(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let time = zoned(vm, args, 2)?;
    let given = pattern(vm, args)?;
    let pattern =
        match (given.as_deref(), time.subsec_nanosecond(), *time.time_zone() == TimeZone::UTC) {
            (Some(pattern), ..) => as_in_python(pattern, &time),
            (None, 0, true) => "%FT%TZ".into(),
            (None, _, true) => "%FT%T%.6fZ".into(),
            (None, 0, false) => "%FT%T%:z".into(),
            (None, _, false) => "%FT%T%.6f%:z".into(),
        };
    let config = Config::new().custom(PosixCustom::new());
    vm.build_text(|_, out| {
        BrokenDownTime::from(&time).format_with_config(&config, &*pattern, out).map_err(|error| {
            unusable(format!("Can't use the time pattern '{}': {error}.", shortened(&pattern, 60)))
        })
    })
}

/// `%f` has six digits, and `%s` rounds down as `%S` does, where jiff rounds towards zero.
fn as_in_python<'a>(pattern: &'a str, time: &Zoned) -> Cow<'a, str> {
    let (pattern, instant) = (respelled(pattern, 'f', "%6f"), time.timestamp());
    match instant.subsec_nanosecond() < 0 {
        true => {
            respelled(&pattern, 's', &(instant.as_second() - 1).to_string()).into_owned().into()
        }
        false => pattern,
    }
}

pub(super) fn parts(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let time = zoned(vm, args, 1)?;
    let parts: [(_, i16); _] = [
        ("year", time.year()),
        ("month", time.month().into()),
        ("day", time.day().into()),
        ("hour", time.hour().into()),
        ("minute", time.minute().into()),
        ("second", time.second().into()),
        ("weekday", time.weekday().to_monday_one_offset().into()),
    ];
    record(vm, parts.map(|(name, part)| (name, Value::number(part.into())))).map(Value::from)
}

/// The first argument, to the nearest microsecond, which is about all that a number holds.
fn zoned(vm: &mut Vm, args: &Args, zone_at: usize) -> Outcome<Zoned> {
    let seconds = args.number(vm, 0)?;
    let fraction = (seconds.fract() * 1e6).round_ties_even();
    let micros = (seconds as i64).saturating_mul(1_000_000).saturating_add(fraction as i64);
    match Timestamp::from_microsecond(micros) {
        Ok(time) if seconds.is_finite() => Ok(time.to_zoned(zone(vm, args, zone_at)?)),
        _ => Err(args.refuse(vm, 0, "seconds since 1970, and before 30 December 9999")),
    }
}

pub(super) fn zone(vm: &mut Vm, args: &Args, index: usize) -> Outcome<TimeZone> {
    match args.optional_text(vm, index)?.as_deref() {
        None | Some("UTC") => Ok(TimeZone::UTC),
        Some("local") => require(vm, Permission::Environment).map(|()| TimeZone::system()),
        Some(name) => TimeZone::get(name).map_err(|_| {
            let wanted = match jiff::tz::db().is_definitively_empty() {
                true => "\"UTC\", as this system has no time zone database (tzdata)",
                false => "\"UTC\", \"local\" or an IANA name such as \"Europe/Paris\"",
            };
            args.refuse(vm, index, wanted)
        }),
    }
}

/// Where clocks change, a skipped or repeated clock time has the offset from before the change.
pub(super) fn instant(
    clock: DateTime,
    offset: Option<Offset>,
    zone: &TimeZone,
) -> Result<Timestamp, Error> {
    offset.map_or_else(|| zone.to_timestamp(clock), |offset| offset.to_timestamp(clock))
}

pub(super) fn pattern(vm: &mut Vm, args: &Args) -> Outcome<Option<Text>> {
    match args.optional_text(vm, 1)? {
        Some(long) if long.byte_len() > LONGEST_PATTERN => {
            Err(args.refuse(vm, 1, "at most 1,000 bytes long"))
        }
        pattern => Ok(pattern),
    }
}

/// The pattern with `new` for each directive with that letter.
pub(super) fn respelled<'a>(pattern: &'a str, letter: char, new: &str) -> Cow<'a, str> {
    if !pattern.contains(letter) {
        return pattern.into();
    }
    let parts = pattern.split("%%").map(|part| part.replace(&format!("%{letter}"), new));
    parts.collect::<Vec<_>>().join("%%").into()
}
