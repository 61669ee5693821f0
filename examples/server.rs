//! A server with one engine: a thousand requests wait for a database at once, and share the script's
//! globals. One that computes for ever runs out of time, and holds up no other.

use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use coho::{Engine, Error, Result, SharedEngine};
use tokio::sync::Barrier;

const REQUESTS: usize = 1000;

const HANDLERS: &str = r#"
var waiting = 0, mostWaiting = 0;

fun order(number) {
  waiting += 1;
  mostWaiting = math.max(mostWaiting, waiting);
  try { return price(number) * 2; } finally { waiting -= 1; }
}

fun spin() { while (true) {} }
"#;

/// Writes what the requests came to.
#[tokio::main]
pub async fn serve(out: &mut Vec<u8>) -> Result<()> {
    let mut engine = Engine::sendable();
    engine.set_time_limit(Some(Duration::from_secs(1)));
    // This database answers only once every request has asked.
    let everyone = Arc::new(Barrier::new(REQUESTS));
    engine.register_async("price", move |number: u32| {
        let everyone = everyone.clone();
        async move {
            everyone.wait().await;
            number % 10
        }
    });
    engine.eval::<()>(HANDLERS)?;

    let engine = SharedEngine::new(engine);
    let request = |name, arguments: Vec<coho::Value>| {
        let engine = engine.clone();
        tokio::spawn(async move { engine.call_async::<u32>(name, arguments).await })
    };
    let spinning = request("spin", Vec::new());
    let orders = Vec::from_iter(
        (0..REQUESTS).map(|number| request("order", vec![coho::Value::Number(number as f64)])),
    );
    let mut total = 0;
    for order in orders {
        total += order.await.map_err(Error::external)??;
    }
    let most: usize = engine.with(|engine| engine.get("mostWaiting"))?;
    writeln!(out, "{most} requests waited at once, and came to {total}.")?;
    if let Err(error) = spinning.await.map_err(Error::external)? {
        writeln!(out, "spin: {}", error.message())?;
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut out = Vec::new();
    serve(&mut out)?;
    Ok(std::io::stdout().write_all(&out)?)
}
