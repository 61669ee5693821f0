//! An async service: a pool of engines answers requests with a script, which waits for a database as
//! if that were a plain call. A request that takes too long is cancelled, and its engine goes back
//! to the pool.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use coho::{Engine, Error, Result, Script, Sendable};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

const HANDLER: &str = r#"
fun handle(path) {
  return match (path.split("/").slice(1)) {
    ["stock", ...kinds] => kinds.map(kind => `${kind}: ${count(kind)}`).join(", "),
    ["slow"] => database.stock("slow"),
    ["spin"] => { while (true) {} }
    _ => "404",
  };
}

fun count(kind) {
  try { return database.stock(kind); } catch (error) { return error.message; }
}
"#;

const DEADLINE: Duration = Duration::from_secs(2);

/// Stands for a query over the network.
async fn stock(kind: String) -> Result<u32> {
    sleep(if kind == "slow" { 100 * DEADLINE } else { Duration::from_millis(5) }).await;
    match kind.as_str() {
        "coho" => Ok(12),
        "chum" => Ok(7),
        _ => Err(Error::new("not stocked")),
    }
}

struct Pool {
    idle: Mutex<Vec<Engine<Sendable>>>,
    /// One for each idle engine.
    permits: Semaphore,
}

impl Pool {
    fn new(script: &Script, size: usize) -> Result<Pool> {
        let engine = |_| {
            let mut engine = Engine::sendable();
            engine.set_memory_limit(Some(16 << 20));
            engine.register_module("database").async_function("stock", stock);
            engine.run::<()>(script).map(|()| engine)
        };
        let idle = (0..size).map(engine).collect::<Result<_>>()?;
        Ok(Pool { idle: Mutex::new(idle), permits: Semaphore::new(size) })
    }

    async fn answer(&self, path: &str) -> String {
        let _permit = self.permits.acquire().await;
        let mut engine = self.idle.lock().unwrap().pop().expect("there is one for each permit");
        let answer = timeout(DEADLINE, engine.call_async("handle", (path,))).await;
        self.idle.lock().unwrap().push(engine);
        match answer {
            Ok(Ok(body)) => body,
            Ok(Err(error)) => format!("500 {}", error.message()),
            Err(_) => "504".to_owned(),
        }
    }
}

fn main() -> Result<()> {
    serve(&mut std::io::stdout())
}

#[tokio::main]
pub(crate) async fn serve(log: &mut impl Write) -> Result<()> {
    let script = Engine::new().compile("handler.lox", HANDLER)?;
    let pool = Arc::new(Pool::new(&script, 2)?);
    let requests = ["/slow", "/spin", "/stock/coho", "/stock/chum/pike", "/"].map(|path| {
        let pool = pool.clone();
        tokio::spawn(async move { format!("{path} -> {}", pool.answer(path).await) })
    });
    for request in requests {
        writeln!(log, "{}", request.await.map_err(Error::new)?)?;
    }
    Ok(())
}
