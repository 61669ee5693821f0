//! How long `coho lsp` keeps an editor waiting, on a file of 5,000 lines. Each time is a round trip
//! through the real protocol, from sending a message to having read the answer.

#[path = "../tests/lsp/connection.rs"]
mod connection;

use std::time::{Duration, Instant};

use connection::Connection;
use serde_json::{Value, json};

const LINES: usize = 5000;
const ROUNDS: usize = 100;
const URI: &str = "untitled:editing.lox";

/// Twenty lines, in which `#` stands for a number.
const SECTION: &str = r#"// An account, with its history 🐟.
class Account# {
  init(owner, balance) {
    this.owner = owner;
    this.balance = balance;
    this.history = [];
  }
  deposit(amount) {
    if (amount <= 0) throw `${this.owner} cannot deposit ${amount}`;
    this.history.push({kind: "deposit", amount: amount});
    return this.balance += amount;
  }
}
fun simulate#(years, rate) {
  var account = Account#("owner #", 100 * #);
  for (var year = 0; year < years; year += 1) {
    account.deposit(math.floor(account.balance * rate / 100) + 1);
  }
  return account.balance;
}
"#;

/// Text in a section, and the slip that replaces it.
const SLIPS: [(&str, &str); 5] = [
    ("owner = owner;", "owner = owner"),
    ("/ 100)", "/ 100"),
    ("var account", "let account"),
    ("+= amount;\n  }", "+= amount;\n"),
    ("year < years", "year < * years"),
];

fn main() {
    println!("{:<36} {:>9} {:>9}", "5,000 lines", "median", "worst");
    for slips in [0, 10, 50] {
        let mut server = open(&program(slips));
        let name = format!("edit to diagnostics, {slips} errors");
        measure(&name, |round| edit(&mut server, round, slips));
    }
    let mut server = open(&program(10));
    for method in ["completion", "definition", "hover", "references", "semanticTokens/full"] {
        // On `account.deposit`, half-way down.
        let params = json!({
            "textDocument": { "uri": URI },
            "position": { "line": LINES / 2 + 16, "character": 14 },
            "context": { "includeDeclaration": true },
        });
        measure(&format!("{method}, 10 errors"), |_| {
            let answer = server.request(&format!("textDocument/{method}"), params.clone()).unwrap();
            assert!(answer != Value::Null && answer != json!([]), "{method} found nothing");
        });
    }
}

/// With `slips` mistakes spread evenly through it.
fn program(slips: usize) -> String {
    let count = LINES / SECTION.lines().count();
    let mut sections: Vec<_> = (0..count).map(|n| SECTION.replace('#', &n.to_string())).collect();
    for (n, (right, wrong)) in SLIPS.iter().cycle().take(slips).enumerate() {
        let section = &mut sections[n * count / slips + 1];
        *section = section.replace(right, wrong);
    }
    sections.concat()
}

fn open(text: &str) -> Connection {
    let mut server = Connection::start(&[]);
    let capabilities =
        json!({ "textDocument": { "publishDiagnostics": { "versionSupport": true } } });
    server.request("initialize", json!({ "capabilities": capabilities })).unwrap();
    let item = json!({ "uri": URI, "languageId": "lox", "version": 0, "text": text });
    server.notify("textDocument/didOpen", json!({ "textDocument": item }));
    server.receive();
    server
}

/// Types a digit over the `0` of a `year = 0` half-way down, and waits for the diagnostics.
fn edit(server: &mut Connection, round: usize, slips: usize) {
    let at = |character| json!({ "line": LINES / 2 + 15, "character": character });
    let range = json!({ "start": at(18), "end": at(19) });
    let params = json!({
        "textDocument": { "uri": URI, "version": round + 1 },
        "contentChanges": [{ "range": range, "text": (round % 10).to_string() }],
    });
    server.notify("textDocument/didChange", params);
    let published = &server.receive()["params"];
    assert_eq!(published["version"], round + 1);
    assert_eq!(published["diagnostics"].as_array().map(Vec::len), Some(slips));
}

fn measure(name: &str, mut work: impl FnMut(usize)) {
    let timed = (0..ROUNDS).map(|round| {
        let start = Instant::now();
        work(round);
        start.elapsed()
    });
    let mut times: Vec<_> = timed.collect();
    times.sort();
    let [median, worst] =
        [ROUNDS / 2, ROUNDS - 1].map(|at| times[at].div_duration_f64(Duration::from_millis(1)));
    println!("{name:<36} {median:>6.1} ms {worst:>6.1} ms");
}
