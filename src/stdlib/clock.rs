//! The system's clocks. Bare WebAssembly has none, unless its host lends one.

use std::time::{Duration, SystemTime};

use crate::vm::Outcome;

std::cfg_select! {
    all(target_family = "wasm", target_os = "unknown") => {
        use std::sync::OnceLock;

        use crate::diagnostic::code;
        use crate::vm::Problem;

        static LENT: OnceLock<fn() -> SystemTime> = OnceLock::new();

        /// Gives every engine that is made from now on its time, and its random seed.
        pub fn lend_clock(now: fn() -> SystemTime) {
            LENT.get_or_init(|| now);
        }

        pub(super) fn now() -> Outcome<SystemTime> {
            let missing = || Problem::new(code::NOT_GRANTED, "This system has no clock.");
            Ok(LENT.get().ok_or_else(missing)?())
        }

        pub(super) struct Stopwatch(Option<SystemTime>);

        impl Stopwatch {
            pub fn start() -> Stopwatch {
                Stopwatch(LENT.get().map(|now| now()))
            }

            pub fn elapsed(&self) -> Outcome<Duration> {
                let now = now()?;
                Ok(now.duration_since(self.0.unwrap_or(now)).unwrap_or_default())
            }
        }

        /// There is no other thread to give the time to.
        pub(super) fn sleep(time: Duration) -> Outcome<()> {
            let start = Stopwatch::start();
            while start.elapsed()? < time {}
            Ok(())
        }

        pub(super) fn random() -> fastrand::Rng {
            let time = LENT.get().and_then(|now| now().duration_since(SystemTime::UNIX_EPOCH).ok());
            fastrand::Rng::with_seed(fastrand::u64(..) ^ time.unwrap_or_default().as_nanos() as u64)
        }
    }
    _ => {
        use std::time::Instant;

        pub(super) fn now() -> Outcome<SystemTime> {
            Ok(SystemTime::now())
        }

        pub(super) struct Stopwatch(Instant);

        impl Stopwatch {
            pub fn start() -> Stopwatch {
                Stopwatch(Instant::now())
            }

            pub fn elapsed(&self) -> Outcome<Duration> {
                Ok(self.0.elapsed())
            }
        }

        pub(super) fn sleep(time: Duration) -> Outcome<()> {
            std::thread::sleep(time);
            Ok(())
        }

        pub(super) fn random() -> fastrand::Rng {
            fastrand::Rng::new()
        }
    }
}
