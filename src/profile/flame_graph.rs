//! A profile as a flame graph.

use std::io;

use inferno::flamegraph::{Options, from_lines};

use super::Profile;
use crate::diagnostic::printable;

impl Profile {
    /// An SVG file, under `title`.
    pub fn flame_graph(&self, title: &str) -> io::Result<Vec<u8>> {
        let label = |&index: &usize| {
            let routine = &self.routines[index];
            let place = routine.place.as_deref().unwrap_or("built in");
            // A ';' parts the frames.
            xml_characters(&format!("{} ({place})", routine.name)).replace(';', ",")
        };
        let folded = self.stacks.iter().map(|(stack, time)| {
            let frames: Vec<_> = stack.iter().map(label).collect();
            format!("{} {}", frames.join(";"), time.as_micros())
        });
        // inferno refuses to draw nothing.
        let empty = self.stacks.is_empty().then(|| "(no samples) 1".to_owned());
        let folded: Vec<_> = folded.chain(empty).collect();

        let mut options = Options::default();
        (options.title, options.count_name) = (xml_characters(title), "µs".to_owned());
        options.deterministic = true;
        let mut svg = Vec::new();
        from_lines(&mut options, folded.iter().map(String::as_str), &mut svg)?;
        Ok(svg)
    }
}

/// inferno escapes markup, but XML has no way at all to write some characters.
fn xml_characters(text: &str) -> String {
    printable(text).replace(['\n', '\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
