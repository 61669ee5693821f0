//! The compiler's stages, with the place in the source of each part.

use coho::internals::{self, BindingStep, ListedInstruction, Listing, TreeFormat};
use serde_json::{Value, json};

use crate::request::{Request, place};

pub fn tokens(request: &Request) -> Value {
    let tokens = internals::token_kinds(&request.source, request.check_options());
    tokens.into_iter().map(|(span, kind)| json!({ "span": place(span), "kind": kind })).collect()
}

/// The tree stays text, since it may be deeper than `serde_json` can go.
pub fn tree(request: &Request) -> Value {
    let text =
        internals::syntax_tree(&request.source, &request.lenient_dialect(), TreeFormat::Json);
    request.outcome(text.map(Value::from))
}

pub fn bytecode(request: &Request) -> Value {
    let listings = |optimises| {
        let all = internals::listings(&request.source, &request.dialect(), optimises)?;
        Ok(all.iter().map(listing).collect::<Value>())
    };
    let notation: Value =
        internals::notation().map(|(example, meaning)| json!([example, meaning])).collect();
    request.outcome(listings(false).and_then(|plain| {
        Ok(json!({ "plain": plain, "optimised": listings(true)?, "notation": notation }))
    }))
}

pub fn listing(Listing { index, title, line, notes, signature, instructions }: &Listing) -> Value {
    let instruction = |ListedInstruction { text, sentence, span }: &_| json!({ "text": text, "sentence": sentence, "span": place(*span) });
    json!({
        "index": index,
        "title": title,
        "line": line,
        "notes": notes,
        "signature": place(*signature),
        "instructions": instructions.iter().map(instruction).collect::<Value>(),
    })
}

pub fn binding(request: &Request) -> Value {
    let offset = request.number("offset").unwrap_or(0);
    let binding = internals::binding_at(&request.source, &request.lenient_dialect(), offset);
    request.outcome(binding.map(|binding| {
        let token =
            |&(span, (left, right))| json!({ "span": place(span), "left": left, "right": right });
        json!({
            "tokens": binding.tokens.iter().map(token).collect::<Value>(),
            "steps": binding.steps.iter().map(step).collect::<Value>(),
        })
    }))
}

fn step(BindingStep { text, span, calls, depth, contest }: &BindingStep) -> Value {
    let calls =
        calls.iter().map(|&(minimum, by)| json!({ "minimum": minimum, "setBy": by.map(place) }));
    json!({
        "text": text,
        "span": place(*span),
        "calls": calls.collect::<Value>(),
        "depth": depth,
        "contest": contest.map(|(left, is_taken)| json!({ "left": left, "isTaken": is_taken })),
    })
}
