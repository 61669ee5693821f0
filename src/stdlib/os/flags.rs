//! `os.flags`: a script's own command-line flags.

use std::fmt::Write as _;
use std::io::Write as _;

use crate::diagnostic::{code, printable};
use crate::heap::{Map, Value};
use crate::stdlib::argument::{shortened, unusable};
use crate::stdlib::build::{list_of_texts, pair};
use crate::stdlib::number::parse_number;
use crate::stdlib::{Permission, World, require};
use crate::vm::{Args, Cause, Fault, Outcome, Problem, Vm};

/// The exit status for a mistake on the command line.
const USAGE: u8 = 64;

#[derive(Clone, Copy, PartialEq)]
enum Takes {
    Nothing,
    Number,
    Text,
    /// A string each time that it is given.
    Texts,
}

struct Flag {
    key: Value,
    /// `--min-size` for the key `minSize`, and `-n` for `n`.
    name: String,
    default: Value,
    takes: Takes,
}

pub(super) fn flags(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let defaults = args.expect(vm, 0, "a map of flags and their defaults", Value::as_map)?;
    let usage = args.optional_text(vm, 1)?;
    let flags = defaults
        .iter()
        .map(|(key, default)| Flag::of(vm, key, default))
        .collect::<Outcome<Vec<_>>>()?;
    let mut line = CommandLine {
        flags: &flags,
        usage: usage.as_deref(),
        words: World::of(vm).arguments.clone().into_iter(),
        options: defaults.copy(&mut vm.heap)?,
    };
    let mut rest = Vec::new();
    while let Some(word) = line.words.next() {
        vm.spend(word.len() + 16 * flags.len())?;
        match word.strip_prefix('-') {
            Some("-") => rest.extend(&mut line.words),
            Some(name) if name.starts_with('-') => line.long(vm, &word)?,
            Some(letters) if !letters.is_empty() && parse_number(&word).is_none() => {
                line.short(vm, letters)?
            }
            _ => rest.push(word),
        }
    }
    let rest = list_of_texts(vm, rest)?;
    pair(vm, line.options.into(), rest)
}

impl Flag {
    fn of(vm: &mut Vm, key: Value, default: Value) -> Outcome<Flag> {
        let is_name = |text: &str| {
            text.starts_with(char::is_alphabetic)
                && text.chars().all(|it| it.is_alphanumeric() || "-_".contains(it))
        };
        let Some(text) = key.as_text().filter(|text| is_name(text)) else {
            let got = vm.describe(key);
            return Err(unusable(format!(
                "A flag's key must be a name with no dashes before it, such as \"minSize\", but one is {got}."
            )));
        };
        vm.spend(16 * text.byte_len())?;
        let takes = match default {
            _ if default.as_boolean().is_some() => Takes::Nothing,
            _ if default.as_number().is_some() => Takes::Number,
            _ if default.as_text().is_some() || default == Value::NIL => Takes::Text,
            _ if default.as_list().is_some() => Takes::Texts,
            _ => {
                let (key, got) = (shortened(&text, 40), vm.describe(default));
                return Err(unusable(format!(
                    "The default of the flag '{key}' must be a boolean, a number, a string, a list or nil, but got {got}."
                )));
            }
        };
        Ok(Flag { key, name: spelled(&text), default, takes })
    }

    /// As the help shows it.
    fn form(&self) -> String {
        match self.takes {
            Takes::Nothing if self.default.as_boolean() == Some(true) => {
                match self.name.strip_prefix("--") {
                    Some(name) => format!("--[no-]{name}"),
                    None => format!("{}=false", self.name),
                }
            }
            Takes::Nothing => self.name.clone(),
            Takes::Number => format!("{} NUMBER", self.name),
            Takes::Text => format!("{} TEXT", self.name),
            Takes::Texts => format!("{} TEXT ...", self.name),
        }
    }
}

fn spelled(key: &str) -> String {
    if key.chars().count() == 1 {
        return format!("-{key}");
    }
    let (mut name, mut is_in_word) = ("--".to_owned(), false);
    for letter in key.replace('_', "-").chars() {
        if letter.is_uppercase() && is_in_word {
            name.push('-');
        }
        name.extend(letter.to_lowercase());
        is_in_word = letter.is_lowercase() || letter.is_numeric();
    }
    name
}

struct CommandLine<'a> {
    flags: &'a [Flag],
    usage: Option<&'a str>,
    words: std::vec::IntoIter<String>,
    options: Map,
}

impl<'a> CommandLine<'a> {
    /// `--name`, `--name=value` or `--no-name`.
    fn long(&mut self, vm: &mut Vm, word: &str) -> Outcome<()> {
        let (name, value) =
            word.split_once('=').map_or((word, None), |(name, it)| (name, Some(it)));
        let negated = name.strip_prefix("--no-").and_then(|name| self.named(&format!("--{name}")));
        match (self.named(name), negated) {
            (Some(flag), _) => self.set(vm, flag, value),
            (_, Some(flag)) if flag.takes == Takes::Nothing && value.is_none() => {
                self.set(vm, flag, Some("false"))
            }
            _ => Err(self.unknown(vm, name)),
        }
    }

    /// Switches in a row, as in `-vx`, and then perhaps a flag with its value, as in `-n3`.
    fn short(&mut self, vm: &mut Vm, letters: &str) -> Outcome<()> {
        for (at, letter) in letters.char_indices() {
            let (name, after) = (format!("-{letter}"), &letters[at + letter.len_utf8()..]);
            let Some(flag) = self.named(&name) else {
                let word = format!("-{letters}");
                return Err(self.unknown(vm, if at == 0 { &word } else { &name }));
            };
            if flag.takes != Takes::Nothing || after.starts_with('=') {
                let value = after.strip_prefix('=').or((!after.is_empty()).then_some(after));
                return self.set(vm, flag, value);
            }
            self.set(vm, flag, None)?;
        }
        Ok(())
    }

    fn named(&self, name: &str) -> Option<&'a Flag> {
        self.flags.iter().find(|flag| flag.name == name)
    }

    fn set(&mut self, vm: &mut Vm, flag: &Flag, attached: Option<&str>) -> Outcome<()> {
        let name = &flag.name;
        let text = match attached {
            Some(text) => text.to_owned(),
            None if flag.takes == Takes::Nothing => "true".to_owned(),
            // A forgotten value must not swallow the next flag.
            None => match self
                .words
                .next()
                .filter(|it| !it.starts_with("--") && self.named(it).is_none())
            {
                Some(text) => text,
                None => {
                    return Err(mistake(
                        vm,
                        format!("The flag {name} needs a value, as in {name}=VALUE."),
                    ));
                }
            },
        };
        let refuse = |vm: &mut Vm, wanted| {
            mistake(
                vm,
                format!("The flag {name} takes {wanted}, but got '{}'.", shortened(&text, 60)),
            )
        };
        let value = match flag.takes {
            Takes::Nothing => {
                Value::boolean(text.parse().map_err(|_| refuse(vm, "true or false"))?)
            }
            Takes::Number => match parse_number(&text) {
                Some(number) if !is_rounded(&text, number) => Value::number(number),
                Some(_) => return Err(refuse(vm, "a number of at most 15 digits")),
                None => return Err(refuse(vm, "a number")),
            },
            Takes::Text => vm.heap.text(&text)?.into(),
            Takes::Texts => {
                let so_far = self.options.get(flag.key).filter(|&it| it != flag.default);
                let list = so_far.and_then(Value::as_list).map_or_else(|| vm.heap.list(1), Ok)?;
                let item = vm.heap.text(&text)?;
                list.push(&mut vm.heap, item.into())?;
                list.into()
            }
        };
        Ok(self.options.insert(&mut vm.heap, flag.key, value)?)
    }

    fn unknown(&self, vm: &mut Vm, name: &str) -> Fault {
        if matches!(name, "--help" | "-h") {
            return self.help(vm).err().unwrap_or(Cause::Exit(0).into());
        }
        let name = shortened(name, 60);
        let likeness = |flag: &Flag| strsim::normalized_damerau_levenshtein(&flag.name, &name);
        let close = self.flags.iter().filter(|it| likeness(it) > 0.7);
        let advice = close.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let advice = advice.map_or(String::new(), |flag| format!(" Did you mean {}?", flag.name));
        mistake(vm, format!("There is no flag {name}.{advice}"))
    }

    fn help(&self, vm: &mut Vm) -> Outcome<()> {
        let mut page =
            self.usage.map_or(String::new(), |usage| format!("{}\n\n", usage.trim_end()));
        let width = self.flags.iter().map(|flag| flag.form().chars().count()).fold(6, usize::max);
        page += "Flags:\n";
        for flag in self.flags {
            let default =
                match flag.default == Value::NIL || flag.default.as_boolean() == Some(false) {
                    true => String::new(),
                    false => format!("default: {}", vm.preview(flag.default, 60)),
                };
            _ = writeln!(page, "  {}", format!("{:width$}  {default}", flag.form()).trim_end());
        }
        _ = write!(page, "  {:width$}  shows this help", "--help");
        let page = vm.heap.text(&page)?;
        vm.print(page.into(), "\n")?;
        require(vm, Permission::Exit)
    }
}

/// Whether `text` is a whole number that has more digits than `number` keeps.
fn is_rounded(text: &str, number: f64) -> bool {
    let digits = text.trim_start_matches(['-', '+', '0']);
    !number.is_finite()
        || digits.len() > 15
            && digits.bytes().all(|it| it.is_ascii_digit())
            && digits != number.abs().to_string()
}

/// Says so and ends the script. One that may not exit gets an error instead.
fn mistake(vm: &mut Vm, message: String) -> Fault {
    if require(vm, Permission::Exit).is_err() {
        return Problem::new(code::BAD_ARGUMENT, message).here("in this call").into();
    }
    let said = vm.output.flush().and_then(|()| {
        writeln!(World::of(vm).errors, "{} --help lists the flags.", printable(&message))
    });
    said.map_or_else(Fault::from, |()| Cause::Exit(USAGE).into())
}
