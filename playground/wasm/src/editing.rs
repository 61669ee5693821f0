//! What the editor asks: colours, problems and formatting.

use std::path::Path;

use coho::diagnostic::Format;
use coho::internals::{self, Category, DEFAULT_WIDTH, Workspace};
use serde_json::{Value, json};

use crate::request::{Request, place};
use crate::wording::for_playground;

const MOST_PROBLEMS: usize = 100;

pub fn check(request: &Request) -> Value {
    let diagnostics = internals::check(&request.source, request.check_options());
    let problems = diagnostics.iter().take(MOST_PROBLEMS).map(|diagnostic| {
        let text = for_playground(diagnostic, &request.source).render(Format::Json);
        serde_json::from_str::<Value>(&text).expect("it is JSON")
    });
    json!({ "problems": problems.collect::<Value>(), "colours": colours(request) })
}

fn colours(request: &Request) -> Value {
    let (mut workspace, path) = (Workspace::new(&[], request.is_strict), Path::new("main.lox"));
    workspace.open(path, request.source.text().to_owned());
    let file = workspace.file(path).expect("it is open");
    let colour = |piece: &internals::Highlight| {
        let name = match piece.category {
            Category::Word(sort) => format!("{sort:?}"),
            other => format!("{other:?}"),
        };
        json!({ "span": place(piece.span), "name": name.to_lowercase() })
    };
    workspace.highlights(&file).iter().map(colour).collect()
}

pub fn format(request: &Request) -> Value {
    let text = internals::format(&request.source, request.is_strict, DEFAULT_WIDTH);
    request.outcome(text.map(Value::from))
}
