//! Serde types to and from scripts.

use std::collections::BTreeMap;

use coho::{ErrorKind, Serde};
use serde::{Deserialize, Serialize};

use crate::{failure, on_both_heaps};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    item: String,
    price: f64,
    note: Option<String>,
    state: State,
    by_day: BTreeMap<u8, Vec<i64>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum State {
    Open,
    Sent { parcel: u32 },
}

#[derive(Debug, PartialEq, Deserialize)]
struct Point {
    x: i32,
    y: i32,
}

#[test]
fn a_structure_goes_in_is_changed_and_comes_back() {
    on_both_heaps(|engine| {
        let by_day = BTreeMap::from([(3, vec![-1, 1 << 53])]);
        let order = Order {
            item: "a \"net\" 🐟".into(),
            price: 0.1,
            note: None,
            state: State::Open,
            by_day,
        };
        engine.set("order", Serde(&order))?;
        let code = r#"order["price"] += 0.2; order["state"] = {Sent: {parcel: 7}}; order"#;
        let changed = Order { price: 0.1 + 0.2, state: State::Sent { parcel: 7 }, ..order };
        assert_eq!(engine.eval::<Serde<Order>>(code)?.0, changed);
        Ok(())
    });
}

#[test]
fn a_closure_takes_an_instance_or_a_map_as_a_structure() {
    on_both_heaps(|engine| {
        engine.register("swap", |Serde(point): Serde<Point>| Serde((point.y, point.x)));
        let code = "class P { init() { this.x = 1; this.y = 2; } } [swap(P()), swap({x: 3, y: 4})]";
        assert_eq!(engine.eval::<Vec<Vec<u8>>>(code)?, [[2, 1], [4, 3]]);
        assert_eq!(
            failure(engine, "swap({x: 1});").message(),
            "Argument 1 of 'swap': The value has the wrong form: missing field `y`."
        );
        Ok(())
    });
}

#[test]
fn what_has_no_such_form_is_an_error() {
    on_both_heaps(|engine| {
        for (code, cause) in [
            ("var l = []; l.push(l); l", "it contains itself"),
            ("[clock]", "a function"),
            ("var l; for (var i in range(0, 200)) l = [l]; l", "recursion limit"),
        ] {
            let error = engine.eval::<Serde<serde_json::Value>>(code).unwrap_err();
            assert!(error.message().contains(cause), "{error}");
        }
        engine.set_memory_limit(Some(1 << 16));
        let code = "var l = []; for (var i in range(0, 60)) l = [l, l]; l";
        assert_eq!(engine.eval::<Serde<()>>(code).unwrap_err().kind(), ErrorKind::Limit);
        Ok(())
    });
}
