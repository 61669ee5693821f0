//! The `time` module. A time is a number of seconds since 1970.

#[cfg(feature = "time")]
mod calendar;
#[cfg(feature = "time")]
mod parse;
#[cfg(feature = "time")]
mod strptime;

use std::time::{Duration, SystemTime};

use super::clock::{self, Stopwatch};
use super::wait::{LONGEST_PAUSE, count_wait};
use crate::heap::Value;
use crate::vm::{Args, Native, Outcome, Vm};

pub(super) static TIME: &[Native] = &[
    Native::new("now", &[], "The current time, in seconds since 1970.", |_, _| {
        Ok(Value::number(seconds_since_1970(clock::now()?)))
    })
    .with_types("-> number")
    .with_example("time.now() > 1700000000 // => true"),
    Native::new("sleep", &["seconds"], "Waits for that long.", sleep)
        .with_types("number -> nil")
        .with_example("time.sleep(0.01); clock() >= 0.01 // => true"),
    Native::new(
        "format",
        &["t", "pattern?", "zone?"],
        "A time as text, by a strftime pattern or else in ISO 8601. The zone is UTC, unless it is `\"local\"` or an IANA name.",
        if_built_with!("time", calendar::format),
    )
    .with_types("number, layout, string -> string")
    .with_example(r#"time.format(0, "%d %b %H:%M", "Asia/Tokyo") // => "01 Jan 09:00""#),
    Native::new(
        "parse",
        &["text", "pattern?", "zone?"],
        "The time that a text names, by a strftime pattern or else in ISO 8601. The zone counts if the text has no offset.",
        if_built_with!("time", parse::parse),
    )
    .with_types("string, layout, string -> number")
    .with_example(r#"time.parse("1970-01-02") // => 86400"#),
    Native::new(
        "parts",
        &["t", "zone?"],
        "A map of a time's `year`, `month`, `day`, `hour`, `minute`, `second` and `weekday`, which is 1 on Monday.",
        if_built_with!("time", calendar::parts),
    )
    .with_types("number, string -> map<number>")
    .with_example(r#"time.parts(0).weekday // => 4"#),
];

pub(super) fn seconds_since_1970(time: SystemTime) -> f64 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(since) => since.as_secs_f64(),
        Err(before) => -before.duration().as_secs_f64(),
    }
}

fn sleep(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let seconds =
        args.expect(vm, 0, "a number from 0 up", |it| it.as_number().filter(|&it| it >= 0.0))?;
    let (length, start) =
        (Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX), Stopwatch::start());
    // What was printed must be seen during the wait.
    vm.output.flush()?;
    while let Some(left) = length.checked_sub(start.elapsed()?) {
        count_wait(vm, left.min(LONGEST_PAUSE))?;
        clock::sleep(left.min(LONGEST_PAUSE))?;
    }
    Ok(Value::NIL)
}
