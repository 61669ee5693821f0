//! A shop whose discounts are a script that it does not trust: `cargo run --example embed`.

use std::collections::BTreeMap;

use coho::{Engine, Error, ErrorKind, Result};

const RULES: &str = r#"
fun total(basket) {
  var sum = 0;
  for (var item in basket) {
    var count = basket[item];
    if (count >= dozen) print `a tenth off the ${item}`;
    sum += price(item) * count * (count >= dozen ? 0.9 : 1);
  }
  return sum;
}
"#;

fn price(item: String) -> Result<f64> {
    match item.as_str() {
        "herring" => Ok(2.5),
        "salmon" => Ok(14.0),
        _ => Err(Error::new(format!("We don't sell {item}."))),
    }
}

fn main() -> Result<()> {
    let mut engine = Engine::new();
    engine.set_memory_limit(Some(1 << 20));
    engine.set_work_limit(Some(100_000));
    let remarks = engine.capture_output();
    engine.register("price", price);
    engine.set("dozen", 12)?;
    let rules = engine.compile("rules.lox", RULES)?;
    engine.run::<()>(&rules)?;

    for basket in [[("herring", 20), ("salmon", 1)], [("herring", 1), ("kraken", 1)]] {
        match engine.call::<f64>("total", (BTreeMap::from(basket),)) {
            Ok(total) => println!("{}to pay: {total:.2}\n", remarks.take()),
            Err(error) => println!("{error}\n"),
        }
    }

    let endless = engine.eval::<()>("while (true) {}").unwrap_err();
    assert_eq!(endless.kind(), ErrorKind::Limit);
    println!("{}", endless.message());
    Ok(())
}
