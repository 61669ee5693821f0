//! Values as text. Nothing here recurses, so no nesting is too deep.

use std::fmt::Write;

use foldhash::HashSet;

use crate::bytecode::{Hook, write_number};
use crate::heap::{Class, Kind, NoRoom, Text, Value};
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;
use crate::vm::state::unit::Code;

/// The most of a string that is quoted between two looks at the limits.
const LONGEST_PIECE: usize = 64 << 10;

/// The longest bigint, in bytes, whose digits a message works out.
const LONGEST_PREVIEWED: usize = 4096;

/// What `type` gives.
pub(crate) fn type_name(value: Value) -> &'static str {
    match value.kind() {
        Kind::Number => "number",
        Kind::BigInt => "bigint",
        Kind::ShortText | Kind::LongText => "string",
        Kind::Singleton if value.as_boolean().is_some() => "boolean",
        Kind::Singleton => "nil",
        Kind::List => "list",
        Kind::Map => "map",
        Kind::Range => "range",
        Kind::Tuple => "tuple",
        Kind::Generator => "generator",
        Kind::Closure | Kind::Native | Kind::Bound => "function",
        Kind::Class => "class",
        Kind::Instance => "instance",
        Kind::Cell => "cell",
        Kind::Object => value.as_object().map_or("", |object| object.object_type.name),
    }
}

/// Whether making its text takes work or runs code.
fn has_own_text(value: Value) -> bool {
    let is_long = value.as_bigint().is_some_and(|it| it.byte_len() > LONGEST_PREVIEWED);
    value.hook(Hook::Str).is_some() || value.host_hook(Hook::Str).is_some() || is_long
}

/// What the items of a container are written between.
pub(super) fn brackets(value: Value) -> Option<[&'static str; 2]> {
    match value.kind() {
        Kind::List => Some(["[", "]"]),
        Kind::Map => Some(["{", "}"]),
        Kind::Tuple => Some(["(", if value.as_items()?.len() == 1 { ",)" } else { ")" }]),
        _ => value.as_object()?.object_type.brackets,
    }
}

/// Adds `text` in double quotes, escaped as JSON would have it.
fn quote_into(out: &mut String, text: &str) {
    out.push_str(&serde_json::to_string(text).expect("any string is valid JSON"));
}

/// Writes a value a piece at a time.
struct Writer {
    /// The value to write next.
    next: Option<Value>,
    /// The containers that are open, outermost first, and how far each is.
    open: Vec<Open>,
    /// The same, to find cycles.
    is_open: HashSet<Value>,
}

pub(super) struct Open {
    container: Value,
    closer: &'static str,
    position: usize,
    /// The value of the key that was written last.
    after_key: Option<Value>,
}

impl Writer {
    fn new(value: Value) -> Writer {
        Writer { next: Some(value), open: Vec::new(), is_open: HashSet::default() }
    }

    /// Gives whether there is more. A string is cut at `longest` bytes.
    fn step(&mut self, vm: &Vm, out: &mut String, longest: usize) -> bool {
        if let Some(value) = self.next.take() {
            match brackets(value) {
                Some([opener, closer]) if self.is_open.insert(value) => {
                    out.push_str(opener);
                    self.open.push(Open::new(value, closer));
                }
                Some([opener, closer]) => out.extend([opener, "...", closer]),
                None if let Some(text) = value.as_text() => {
                    quote_into(out, &text[..text.floor_char_boundary(longest)]);
                }
                None => vm.write_simple(out, value),
            }
        } else if let Some(open) = self.open.last_mut() {
            let separator = match open.after_key {
                Some(_) => ": ",
                None if open.position > 0 => ", ",
                None => "",
            };
            self.next = open.advance();
            if self.next.is_some() {
                out.push_str(separator);
            } else {
                out.push_str(open.closer);
                self.is_open.remove(&open.container);
                self.open.pop();
            }
        }
        !self.open.is_empty()
    }
}

impl Open {
    pub fn new(container: Value, closer: &'static str) -> Open {
        Open { container, closer, position: 0, after_key: None }
    }

    /// The next item, or a map's keys and values by turns.
    pub fn advance(&mut self) -> Option<Value> {
        if let Some(items) = self.container.as_items() {
            self.position += 1;
            return items.get(self.position - 1);
        } else if let Some(object) = self.container.as_object() {
            return object.item(&mut self.position);
        }
        self.after_key.take().or_else(|| {
            let (key, value, position) = self.container.as_map()?.entry_from(self.position)?;
            (self.after_key, self.position) = (Some(value), position);
            Some(key)
        })
    }
}

impl Vm {
    /// Adds what `print` shows of `value`, within the limits. An `operator str` may collect.
    pub fn write_value(&mut self, out: &mut String, value: Value) -> Outcome<()> {
        if let Some(text) = value.as_text() {
            return self.append(out, &text);
        }
        if brackets(value).is_none() && !has_own_text(value) {
            self.write_simple(out, value);
            return Ok(());
        }
        let (mut writer, mut piece) = (Writer::new(value), String::new());
        loop {
            let text = writer.next.and_then(Value::as_text);
            if let Some(long) = text.filter(|text| text.byte_len() > LONGEST_PIECE) {
                self.append_quoted(out, &long)?;
                writer.next = None;
            } else if let Some(this) = writer.next.filter(|&it| has_own_text(it)) {
                let text = self.own_text(this, &writer.open)?;
                self.append(out, &text)?;
                writer.next = None;
            }
            piece.clear();
            let has_more = writer.step(self, &mut piece, usize::MAX);
            self.step()?;
            self.append(out, &piece)?;
            if !has_more {
                return Ok(());
            }
        }
    }

    fn own_text(&mut self, this: Value, open: &[Open]) -> Outcome<Text> {
        if let Some(bigint) = this.as_bigint() {
            let digits = self.digits_of(bigint, 10)?;
            return Ok(self.heap.text(&digits)?);
        }
        self.spend(open.len())?;
        // The open containers are rooted, since an `operator str` may remove any of them from its
        // parent.
        let rooted = self.roots.len();
        self.roots
            .extend(open.iter().flat_map(|it| [it.container].into_iter().chain(it.after_key)));
        let result = match this.hook(Hook::Str) {
            Some(method) => self.call_on(this, method, &[]),
            None => self.host_operator(Hook::Str, &[this]).map(|text| text.unwrap_or(Value::NIL)),
        };
        self.roots.truncate(rooted);
        result.and_then(|result| result.as_text().ok_or_else(|| self.not_text(result)))
    }

    /// A piece at a time, since escapes can make a string six times as long.
    fn append_quoted(&mut self, out: &mut String, mut text: &str) -> Outcome<()> {
        self.append(out, "\"")?;
        while !text.is_empty() {
            let (end, mut quoted) = (text.floor_char_boundary(LONGEST_PIECE), String::new());
            quote_into(&mut quoted, &text[..end]);
            text = &text[end..];
            self.append(out, &quoted[1..quoted.len() - 1])?;
        }
        self.append(out, "\"")
    }

    /// Adds to a text that is being built, within the limits.
    #[inline]
    pub fn append(&mut self, out: &mut String, text: &str) -> Outcome<()> {
        self.spend(text.len())?;
        if out.capacity() - out.len() < text.len() {
            self.heap.afford_text(out.len() + text.len())?;
            out.try_reserve(text.len()).map_err(|_| NoRoom::System)?;
        }
        out.push_str(text);
        Ok(())
    }

    /// A string of what `write` adds to an empty text.
    #[inline]
    pub fn build_text(
        &mut self,
        write: impl FnOnce(&mut Vm, &mut String) -> Outcome<()>,
    ) -> Outcome<Value> {
        self.with_scratch(|vm, text| {
            write(vm, text)?;
            Ok(vm.heap.text(text)?.into())
        })
    }

    /// What `str` gives. An `operator str` may collect.
    pub fn text_of(&mut self, value: Value) -> Outcome<Text> {
        self.with_scratch(|vm, text| {
            vm.write_value(text, value)?;
            Ok(vm.heap.text(text)?)
        })
    }

    /// Writes `value` and then `end` to the output.
    pub fn print(&mut self, value: Value, end: &str) -> Outcome<()> {
        self.with_scratch(|vm, text| {
            vm.write_value(text, value)?;
            text.push_str(end);
            vm.has_printed = true;
            Ok(vm.output.write_all(text.as_bytes())?)
        })
    }

    #[inline]
    fn with_scratch<T>(&mut self, task: impl FnOnce(&mut Vm, &mut String) -> T) -> T {
        const LARGEST_KEPT: usize = 64 << 10;
        let mut text = std::mem::take(&mut self.scratch);
        let result = task(self, &mut text);
        if text.capacity() <= LARGEST_KEPT {
            text.clear();
            self.scratch = text;
        }
        result
    }

    /// The start of a value's text, with a string in quotes.
    pub fn preview(&self, value: Value, longest: usize) -> String {
        let (mut writer, mut out) = (Writer::new(value), String::new());
        while writer.step(self, &mut out, longest) && out.len() <= longest {}
        if out.len() > longest {
            out.truncate(out.floor_char_boundary(longest));
            out.push('…');
        }
        out
    }

    /// A value's type for a message, and the value too where that is short.
    pub fn describe(&self, value: Value) -> String {
        let shown = || self.preview(value, 24);
        match value.kind() {
            Kind::Singleton if value == Value::NIL => "nil".to_owned(),
            Kind::Singleton
            | Kind::Number
            | Kind::BigInt
            | Kind::ShortText
            | Kind::LongText
            | Kind::Class => {
                format!("a {} ({})", type_name(value), shown())
            }
            _ if let Some(instance) = value.as_instance() => {
                format!("an instance of {}", self.heap.name(instance.shape().class.name))
            }
            _ if type_name(value) == "bytes" => "bytes".to_owned(),
            _ => format!("a {}", type_name(value)),
        }
    }

    /// Anything but a string or a container.
    fn write_simple(&self, out: &mut String, value: Value) {
        let value = value.as_bound().map_or(value, |bound| bound.method());
        if let Some(number) = value.as_number() {
            write_number(out, number);
        } else if let Some(truth) = value.as_boolean() {
            out.push_str(if truth { "true" } else { "false" });
        } else if let Some(closure) = value.as_closure() {
            let _ = write!(out, "<fn {}>", Code::of(closure).name());
        } else if let Some(class) = value.as_owned::<Class>() {
            out.push_str(self.heap.name(class.name));
        } else if let Some(instance) = value.as_instance() {
            let class = self.heap.name(instance.shape().class.name);
            let _ = match self.error_message(value) {
                Some(message) => {
                    write!(out, "{class}: {}", &message[..message.floor_char_boundary(1000)])
                }
                None => write!(out, "{class} instance"),
            };
        } else if let Some(bigint) = value.as_bigint() {
            // `write_value` does a long one in full, and counts the work.
            match bigint.byte_len() > LONGEST_PREVIEWED {
                true => _ = write!(out, "<bigint of {} bytes>", bigint.byte_len()),
                false => out.push_str(&bigint.digits(10)),
            }
        } else if let Some(generator) = value.as_generator() {
            let _ = write!(out, "<generator {}>", Code::of(generator.closure).name());
        } else if let Some(object) = value.as_object() {
            out.push_str(&object.label());
        } else if let Some(bounds) = value.as_range().map(|range| range.bounds()) {
            let shown = if bounds[2] == 1.0 { 2 } else { 3 };
            for (&bound, before) in bounds[..shown].iter().zip(["range(", ", ", ", "]) {
                out.push_str(before);
                write_number(out, bound);
            }
            out.push(')');
        } else {
            out.push_str(match value.kind() {
                Kind::Native => "<native fn>",
                Kind::Cell => "<cell>",
                _ => "nil",
            });
        }
    }
}
