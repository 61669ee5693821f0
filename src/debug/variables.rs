//! Values as the editor shows them: a line of text, and parts that it can open. No Lox code runs.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::client::Answer;
use crate::bytecode::Verified;
use crate::heap::Value;
use crate::vm::{Variable, Vm, type_name};

const LONGEST_STRING: usize = 10_000;
const LONGEST_SUMMARY: usize = 200;
/// The most items in one response, if the editor names no number.
const MOST_ITEMS: usize = 10_000;

/// Something that has variables. A frame counts from 0 at the innermost.
pub enum Container {
    Locals(usize),
    Captures(usize),
    Globals(Arc<Verified>),
    Value(Arc<Value>),
}

/// All that the editor has been offered since the stop. A reference counts from 1.
#[derive(Default)]
pub struct Containers(Vec<Container>);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Page {
    variables_reference: usize,
    filter: Option<Filter>,
    start: Option<usize>,
    count: Option<usize>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Filter {
    Indexed,
    Named,
}

impl Containers {
    /// Gives its reference.
    pub fn add(&mut self, container: Container) -> usize {
        self.0.push(container);
        self.0.len()
    }

    /// The value's text goes under `key`.
    pub fn describe(&mut self, vm: &mut Vm, value: Value, key: &str) -> Json {
        let longest = if value.as_text().is_some() { LONGEST_STRING } else { LONGEST_SUMMARY };
        let items = vm.item_count(value);
        let has_parts = items.map_or_else(|| !vm.named_parts(value).is_empty(), |items| items > 0);
        let reference = if has_parts { self.add(Container::Value(vm.pin(value))) } else { 0 };
        let mut described = json!({
            key: vm.preview(value, longest),
            "type": type_name(value),
            "variablesReference": reference,
        });
        if let Some(items) = items {
            described["indexedVariables"] = items.into();
        }
        described
    }

    pub fn contents(&mut self, vm: &mut Vm, page: Page) -> Answer {
        let container = self.0.get(page.variables_reference.wrapping_sub(1));
        let container = container.ok_or("That reference is not from this stop.")?;
        let start = page.start.unwrap_or(0);
        let count = page.count.filter(|&count| count > 0).unwrap_or(MOST_ITEMS);
        let (kind, parts) = match container {
            Container::Value(value) if vm.item_count(**value).is_some() => {
                (Filter::Indexed, items(vm, **value, start, count))
            }
            _ => {
                let named = named(vm, container).into_iter().skip(start).take(count);
                (Filter::Named, named.map(|it| (it.name.clone(), it.value())).collect())
            }
        };
        let is_wanted = page.filter.is_none_or(|filter| filter == kind);
        let variables = parts.into_iter().filter(|_| is_wanted).map(|(name, value)| {
            let mut variable = self.describe(vm, value, "value");
            variable["name"] = name.into();
            variable
        });
        Ok(json!({ "variables": variables.collect::<Vec<_>>() }))
    }
}

fn named(vm: &Vm, container: &Container) -> Vec<Variable> {
    let call = |&frame: &usize| vm.activations().nth(frame);
    match container {
        Container::Locals(frame) => call(frame).map(|it| it.locals()).unwrap_or_default(),
        Container::Captures(frame) => call(frame).map(|it| it.captures()).unwrap_or_default(),
        Container::Globals(program) => vm.globals_of(program),
        Container::Value(value) => vm.named_parts(**value),
    }
}

/// A map's are named by their keys, and any others by their places.
fn items(vm: &Vm, value: Value, start: usize, count: usize) -> Vec<(String, Value)> {
    let page = vm.keyed_items(value).skip(start).take(count);
    page.map(|(key, item)| (vm.preview(key, LONGEST_SUMMARY), item)).collect()
}
