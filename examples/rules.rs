//! A rules engine: expressions that someone else wrote are checked once, and then screen payments
//! on several threads.

use std::io::Write;
use std::thread;

use coho::{Engine, Error, Result, Rule};

#[derive(Clone, Copy)]
struct Payment {
    amount: f64,
    country: &'static str,
    attempts: u32,
}

coho::host_type!(Payment);

const RULES: [(&str, &str); 6] = [
    ("large", "amount > 900"),
    ("risky", r#"risk(country) > 0.5 and amount > 100"#),
    ("persistent", r#"match (country) { "NZ", "IS" => attempts > 5, _ => attempts > 3 }"#),
    ("assigns", "attempts = 0"),
    ("misspelt", "ammount > 5"),
    ("endless", "range(1e15).any(n => n < 0)"),
];

/// All that a rule may mention.
const KNOWN: [&str; 6] = ["amount", "country", "attempts", "risk", "math", "range"];

fn new_engine() -> Engine {
    let mut engine = Engine::new();
    engine.set_work_limit(Some(10_000));
    engine.set_memory_limit(Some(8 << 20));
    engine.register("risk", |country: &str| if country == "XX" { 0.9 } else { 0.1 });
    engine
        .register_type::<Payment>()
        .getter("amount", |payment: &Payment| payment.amount)
        .getter("country", |payment: &Payment| payment.country)
        .getter("attempts", |payment: &Payment| payment.attempts);
    engine
}

/// Compiles a rule, and tries it on one payment.
fn admit(engine: &mut Engine, name: &str, text: &str, sample: Payment) -> Result<Rule> {
    let rule = engine.compile_rule(name, text)?;
    if let Some(unknown) = rule.reads().iter().find(|name| !KNOWN.contains(&name.as_str())) {
        return Err(Error::new(format!("A payment has no '{unknown}'.")));
    }
    engine.evaluate::<bool>(&rule, sample).map(|_| rule)
}

/// How many of the payments each rule flags.
fn screen(rules: &[(&str, Rule)], payments: &[Payment]) -> Result<Vec<u32>> {
    let (mut engine, mut counts) = (new_engine(), vec![0; rules.len()]);
    for &payment in payments {
        for ((_, rule), count) in rules.iter().zip(&mut counts) {
            *count += u32::from(engine.evaluate::<bool>(rule, payment)?);
        }
    }
    Ok(counts)
}

fn main() -> Result<()> {
    report(&mut std::io::stdout())
}

pub(crate) fn report(out: &mut impl Write) -> Result<()> {
    let payment = |n: u32| Payment {
        amount: (n * 37 % 1000).into(),
        country: ["NZ", "CA", "XX", "IS"][n as usize % 4],
        attempts: n % 7,
    };
    let payments: Vec<_> = (0..10_000).map(payment).collect();

    let (mut engine, mut rules) = (new_engine(), Vec::new());
    for (name, text) in RULES {
        match admit(&mut engine, name, text, payments[0]) {
            Ok(rule) => rules.push((name, rule)),
            Err(error) => writeln!(out, "refused {name}: {}", error.message())?,
        }
    }

    let counts = thread::scope(|scope| {
        let workers: Vec<_> =
            payments.chunks(2500).map(|part| scope.spawn(|| screen(&rules, part))).collect();
        workers
            .into_iter()
            .map(|worker| worker.join().expect("no panic"))
            .collect::<Result<Vec<_>>>()
    })?;
    for (index, (name, _)) in rules.iter().enumerate() {
        let flagged: u32 = counts.iter().map(|part| part[index]).sum();
        writeln!(out, "{name} flags {flagged} of {}", payments.len())?;
    }
    Ok(())
}
