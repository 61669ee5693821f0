//! A value laid out for a person to read: on several lines if it is wide, and cut if it is long.

use super::display::{Open, brackets};
use super::member::length;
use crate::heap::{Kind, Value};
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;

const WIDTH: usize = 80;
const MOST_LINES: usize = 30;
/// In bytes, of a string or any other one value.
const LONGEST_ITEM: usize = 2000;

struct Layout {
    text: String,
    lines_left: usize,
    is_cut: bool,
}

impl Vm {
    /// Strings have their quotes. It also says whether anything is left out. It may collect.
    pub fn lay_out(&mut self, value: Value) -> Outcome<(String, bool)> {
        let mut layout = Layout { text: String::new(), lines_left: MOST_LINES, is_cut: false };
        self.releasing_roots(|vm| layout.value(vm, value, &mut Vec::new()))?;
        Ok((layout.text, layout.is_cut))
    }
}

impl Layout {
    fn column(&self) -> usize {
        self.text.rsplit('\n').next().map_or(0, |line| line.chars().count())
    }

    fn new_line(&mut self, depth: usize) {
        self.lines_left = self.lines_left.saturating_sub(1);
        self.text.extend(["\n", &"  ".repeat(depth)]);
    }

    /// The value on one line, unless it is a container that needs more than `room`.
    fn flat(&mut self, vm: &mut Vm, value: Value, room: usize) -> Outcome<Option<String>> {
        let mut text = String::new();
        match brackets(value) {
            Some(_) if vm.preview(value, 4 * WIDTH).chars().count() > room => return Ok(None),
            None if value.as_text().is_some() => text = vm.preview(value, 2 * LONGEST_ITEM),
            _ => vm.write_value(&mut text, value)?,
        }
        if text.len() > LONGEST_ITEM {
            text.truncate(text.floor_char_boundary(LONGEST_ITEM));
            text.push('…');
            self.lines_left = self.lines_left.saturating_sub(LONGEST_ITEM / WIDTH);
            self.is_cut = true;
        }
        Ok(Some(text))
    }

    /// `around` are the containers that it is inside.
    fn value(&mut self, vm: &mut Vm, value: Value, around: &mut Vec<Value>) -> Outcome<()> {
        // An `operator str` may take it out of its container.
        vm.roots.push(value);
        let flat = self.flat(vm, value, WIDTH.saturating_sub(self.column()))?;
        let Some([opener, closer]) = brackets(value).filter(|_| flat.is_none()) else {
            self.text.extend(flat);
            return Ok(());
        };
        if around.contains(&value) {
            self.text.extend([opener, "...", closer]);
            return Ok(());
        }
        self.text.push_str(opener);
        around.push(value);
        self.items(vm, value, around)?;
        around.pop();
        self.new_line(around.len());
        self.text.push_str(closer.trim_start_matches(','));
        Ok(())
    }

    /// Simple items fill their lines. An entry or a container gets a line of its own.
    fn items(&mut self, vm: &mut Vm, container: Value, around: &mut Vec<Value>) -> Outcome<()> {
        let (mut items, mut shown, mut may_share_line) = (Open::new(container, ""), 0, false);
        while let Some(item) = items.advance() {
            let value = container.is(Kind::Map).then(|| items.advance()).flatten();
            let is_simple = value.is_none() && brackets(item).is_none();
            let width = vm.preview(item, 4 * WIDTH).chars().count() + " ,".len();
            if is_simple && may_share_line && self.column() + width <= WIDTH {
                self.text.push(' ');
            } else if self.lines_left > 0 {
                self.new_line(around.len());
            } else {
                let all = container.as_map().map(|map| map.len().into()).or(length(container));
                self.new_line(around.len());
                self.text +=
                    &format!("… {} more", all.map_or(0.0, Value::as_float) - f64::from(shown));
                self.is_cut = true;
                break;
            }
            vm.roots.extend(value);
            self.value(vm, item, around)?;
            if let Some(value) = value {
                self.text.push_str(": ");
                self.value(vm, value, around)?;
            }
            self.text.push(',');
            (shown, may_share_line) = (shown + 1, is_simple);
        }
        Ok(())
    }
}
