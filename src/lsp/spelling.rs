//! URIs as the editor spells them.
//!
//! Editors leave brackets, spaces and more unescaped, which lsp-types refuses, and may not know a
//! document by any other spelling. So such a URI is wrapped in a valid one on its way in, and
//! unwrapped on its way out.

use std::borrow::Cow;

use lsp_types::Uri;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

const WRAPPER: &str = "as-spelled:";

pub fn wrap_all(json: &mut Value) {
    respell(json, wrapped);
}

pub fn unwrap_all(json: &mut Value) {
    respell(json, unwrapped);
}

fn wrapped(uri: &str) -> Cow<'_, str> {
    match uri.parse::<Uri>() {
        Ok(_) => uri.into(),
        Err(_) => format!("{WRAPPER}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC)).into(),
    }
}

pub fn unwrapped(uri: &str) -> Cow<'_, str> {
    uri.strip_prefix(WRAPPER).map_or(uri.into(), |it| percent_decode_str(it).decode_utf8_lossy())
}

fn respell(json: &mut Value, new: fn(&str) -> Cow<'_, str>) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(|item| respell(item, new)),
        Value::Object(fields) => {
            for (key, value) in fields {
                match (key.as_str(), value) {
                    ("uri" | "rootUri", Value::String(uri)) => *uri = new(uri).into_owned(),
                    ("changes", Value::Object(edits)) => {
                        let by_uri = std::mem::take(edits).into_iter();
                        edits.extend(by_uri.map(|(uri, edits)| (new(&uri).into_owned(), edits)));
                    }
                    (_, value) => respell(value, new),
                }
            }
        }
        _ => {}
    }
}
