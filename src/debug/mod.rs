//! `coho dap`: a Debug Adapter Protocol server.
//!
//! The main thread reads requests, so it answers whatever the program is doing. The program has a
//! thread of its own, and while it is stopped, is passed the requests that need its values.

mod breakpoints;
mod client;
mod controls;
mod evaluate;
mod files;
mod launch;
mod server;
mod stepping;
mod stopped;
mod streams;
mod variables;

use std::io::BufReader;

use crate::console::exit::{Exit, Outcome};
use crate::console::framing::read_body;
use crate::console::options::Options;
use crate::console::output::print_error;
use client::Client;
use server::Server;

/// Serves one session, which ends at `disconnect` or at the end of the input.
pub fn serve(options: &Options) -> Outcome {
    let broken = |error| {
        print_error(&format!("error: Cannot read the editor's next request: {error}.\n"));
        Exit::INPUT_OUTPUT
    };
    let (input, output) = streams::take_over().map_err(broken)?;
    let (mut input, client) = (BufReader::new(input), Client::new(output));
    let mut server = Server::new(client.clone(), options.clone());
    while let Some(body) = read_body(&mut input).map_err(broken)? {
        match client.decode(&body) {
            Some(request) if request.command == "disconnect" => {
                client.say_farewell(&request);
                break;
            }
            Some(request) => server.handle(request),
            None => {}
        }
    }
    Ok(())
}
