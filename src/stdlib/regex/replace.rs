//! Replacing matches.

use regex_automata::PatternID;

use super::search::Matches;
use crate::heap::Value;
use crate::stdlib::argument::{shortened, unusable};
use crate::vm::{Args, Outcome, Vm};

/// Plain text, and then perhaps a group.
type Piece<'a> = (&'a str, Option<usize>);

pub(super) fn replace(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (mut matches, with) = (Matches::of(vm, args)?, args.get(1));
    let template = with.as_text();
    let pieces = match &template {
        Some(template) => Some(pieces(vm, template, &matches.regex.compiled)?),
        None if with.is_callable() => None,
        None => return Err(args.refuse(vm, 1, "a string or a function")),
    };
    let (text, mut copied) = (matches.text, 0);
    vm.build_text(|vm, out| {
        while let Some((start, end)) = matches.advance(vm)? {
            vm.append(out, &text[copied..start])?;
            copied = end;
            let Some(pieces) = &pieces else {
                let found = matches.value(vm, (start, end))?;
                append_result(vm, out, with, found)?;
                continue;
            };
            for &(plain, group) in pieces {
                vm.step()?;
                vm.append(out, plain)?;
                vm.append(out, group.and_then(|number| matches.group(number)).unwrap_or(""))?;
            }
        }
        vm.append(out, &text[copied..])
    })
}

fn append_result(vm: &mut Vm, out: &mut String, function: Value, found: Value) -> Outcome<()> {
    let result = vm.call(function, &[found])?;
    if result.as_text().is_none() && result.as_number().is_none() {
        let got = vm.describe(result);
        return Err(unusable(format!(
            "The function of 'replace' must give a string or a number, but gave {got}."
        )));
    }
    vm.heap.afford_text(out.len())?;
    vm.write_value(out, result)
}

/// The crate's own templates take `$1st` for a group called `1st`, and a missing group for empty.
fn pieces<'a>(
    vm: &mut Vm,
    mut rest: &'a str,
    regex: &regex_automata::meta::Regex,
) -> Outcome<Vec<Piece<'a>>> {
    vm.spend(rest.len())?;
    let mut pieces = Vec::new();
    while let Some((plain, after)) = rest.split_once('$') {
        vm.heap.afford(size_of_val(&*pieces))?;
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let (name, after) = match after.strip_prefix('{') {
            Some(inside) => inside
                .split_once('}')
                .ok_or_else(|| unusable("The replacement has '${' with no '}'.".into()))?,
            None if digits > 0 => after.split_at(digits),
            None => {
                pieces.push((&rest[..=plain.len()], None));
                rest = after.strip_prefix('$').unwrap_or(after);
                continue;
            }
        };
        let number = name.parse().ok().filter(|&number| number < regex.captures_len());
        let Some(number) = number.or_else(|| regex.group_info().to_index(PatternID::ZERO, name))
        else {
            let name = shortened(name, 40);
            return Err(unusable(format!(
                "The regex has no group '{name}'; a plain dollar sign is '$$'."
            )));
        };
        pieces.push((plain, Some(number)));
        rest = after;
    }
    pieces.push((rest, None));
    Ok(pieces)
}
