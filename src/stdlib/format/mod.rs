//! `format`, which follows Python's `str.format`.

mod digits;
mod spec;

use super::argument::{shortened, unusable};
use super::build::append_repeated;
use crate::diagnostic::counted;
use crate::heap::Value;
use crate::vm::{Args, Fault, Outcome, Vm};
use spec::{Align, Spec};

pub(super) fn format(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (template, values) = (args.scanned_text(vm, 0)?, args.all(vm));
    let mut fields = Fields { values: &values[1..], next: 0, is_numbered: false, current: "" };
    vm.build_text(|vm, out| fields.fill(vm, out, &template, false))
}

struct Fields<'a> {
    values: &'a [Value],
    /// Which value the next `{}` stands for.
    next: usize,
    is_numbered: bool,
    /// The field that is being filled, for errors.
    current: &'a str,
}

impl<'a> Fields<'a> {
    fn fill(
        &mut self,
        vm: &mut Vm,
        out: &mut String,
        mut rest: &'a str,
        is_nested: bool,
    ) -> Outcome<()> {
        while let Some(at) = rest.bytes().position(|byte| byte == b'{' || byte == b'}') {
            vm.step()?;
            vm.append(out, &rest[..at])?;
            rest = &rest[at..];
            if rest.starts_with("{{") || rest.starts_with("}}") {
                out.push_str(&rest[..1]);
                rest = &rest[2..];
                continue;
            }
            (self.current, rest) = rest.split_at(field_length(rest)?);
            self.field(vm, out, is_nested)?;
        }
        vm.append(out, rest)
    }

    fn field(&mut self, vm: &mut Vm, out: &mut String, is_nested: bool) -> Outcome<()> {
        let field = self.current;
        let inside = &field[1..field.len() - 1];
        let colon = inside.bytes().position(|byte| byte == b':');
        let (name, spec) = colon.map_or((inside, ""), |at| (&inside[..at], &inside[at + 1..]));
        let value = self.value(name)?;
        let spec = match spec.bytes().any(|byte| byte == b'{') {
            _ if spec.is_empty() => return vm.write_value(out, value),
            false => Spec::parse(spec),
            true if is_nested => return Err(self.refuse("fields nest only one deep")),
            true => {
                let mut filled = String::new();
                self.fill(vm, &mut filled, spec, true)?;
                self.current = field;
                Spec::parse(&filled)
            }
        };
        self.write(vm, out, value, &spec.map_err(|cause| self.refuse(&cause))?)
    }

    fn value(&mut self, name: &str) -> Outcome<Value> {
        let index = match name {
            "" => self.next,
            _ if name.bytes().all(|byte| byte.is_ascii_digit()) => {
                name.parse().unwrap_or(usize::MAX)
            }
            _ if Spec::parse(name).is_ok_and(|_| !name.chars().all(char::is_alphabetic)) => {
                return Err(self.refuse(&format!("a colon goes before the format: '{{:{name}}}'")));
            }
            _ => return Err(self.refuse("a field is '{}' or '{0}', and a plain brace is '{{'; to put in a variable by name, use backticks: `${name}`")),
        };
        self.next += usize::from(name.is_empty());
        self.is_numbered |= !name.is_empty();
        if self.is_numbered && self.next > 0 {
            return Err(self.refuse("either all fields have a number or none has"));
        }
        let too_few =
            || format!("the template is followed by {}", counted(self.values.len(), "value"));
        self.values.get(index).copied().ok_or_else(|| self.refuse(&too_few()))
    }

    fn write(&self, vm: &mut Vm, out: &mut String, value: Value, spec: &Spec) -> Outcome<()> {
        let unfit =
            |vm: &Vm, cause: &str| self.refuse(&format!("{cause}, but got {}", vm.describe(value)));
        let start = out.len();
        vm.heap.afford_text(start + spec.width + spec.precision.unwrap_or(0))?;
        let (align, sign) = if let Some(number) = value.as_nearest_number() {
            let exact = value.as_bigint().zip(spec.radix_of_integer());
            let exact = exact.map(|(bigint, radix)| vm.digits_of(bigint, radix)).transpose()?;
            let sign = digits::write(out, number, exact.as_deref(), spec)
                .map_err(|cause| unfit(vm, cause))?;
            vm.spend(out.len() - start)?;
            (spec.number_align(), sign)
        } else if spec.kind.is_some_and(|kind| kind != 's')
            || spec.plus.is_some()
            || spec.has_prefix
            || spec.grouping.is_some()
            || spec.align == Some(Align::AfterSign)
        {
            let cure = if value.as_text().is_some() { ", as 'num(text)' gives" } else { "" };
            return Err(unfit(vm, &format!("it needs a number{cure}")));
        } else {
            vm.write_value(out, value)?;
            if let Some((end, _)) =
                spec.precision.and_then(|most| out[start..].char_indices().nth(most))
            {
                out.truncate(start + end);
            }
            (spec.align.unwrap_or(Align::Left), 0)
        };
        let missing = spec.width.saturating_sub(out[start..].chars().count());
        let (at, before) = match align {
            Align::Left => (start, 0),
            Align::Centre => (start, missing / 2),
            Align::Right => (start, missing),
            Align::AfterSign => (start + sign, missing),
        };
        let (buffer, end) = (&mut [0; 4], out.len());
        let fill = &*spec.fill().encode_utf8(buffer);
        if before > 0 {
            append_repeated(vm, out, fill, before)?;
            out.extend_from_within(at..end);
            out.drain(at..end);
        }
        append_repeated(vm, out, fill, missing - before)
    }

    #[cold]
    fn refuse(&self, cause: &str) -> Fault {
        unusable(format!("Can't format '{}': {cause}.", shortened(self.current, 40)))
    }
}

/// Of the field at the start of `text`, with its braces.
fn field_length(text: &str) -> Outcome<usize> {
    let mut depth = 0_isize;
    let end = text.bytes().position(|byte| {
        depth += isize::from(byte == b'{') - isize::from(byte == b'}');
        depth <= 0
    });
    end.filter(|&end| end > 0).map(|end| end + 1).ok_or_else(|| {
        let brace = &text[..1];
        unusable(format!("The template has a lone '{brace}'; a plain brace is '{brace}{brace}'."))
    })
}
