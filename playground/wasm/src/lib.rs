//! Coho as a WebAssembly module: a JSON request in, and a JSON answer out. `src/protocol.ts` has
//! their types, and `src/coho.ts` is the other side of these functions.

mod editing;
mod host;
mod library;
mod request;
mod running;
mod stages;
mod wording;

use std::cell::RefCell;

use serde_json::Value;

use request::Request;

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Gives the place where the host is to write a request of that many bytes.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        *request = vec![0; length];
        request.as_mut_ptr()
    })
}

/// Answers that request.
#[unsafe(no_mangle)]
extern "C" fn serve() {
    host::connect();
    let request = Request::parse(&REQUEST.take());
    host::send(host::Channel::Answer, answer(&request).to_string().as_bytes());
}

fn answer(request: &Request) -> Value {
    match request.text("kind") {
        "check" => editing::check(request),
        "format" => editing::format(request),
        "tokens" => stages::tokens(request),
        "tree" => stages::tree(request),
        "bytecode" => stages::bytecode(request),
        "binding" => stages::binding(request),
        "run" | "record" if library::is_missed_by(request) => Value::Null,
        "run" => running::run(request),
        "record" => running::record(request),
        kind => panic!("no request is called '{kind}'"),
    }
}
