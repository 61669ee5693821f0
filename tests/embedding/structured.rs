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
        assert_eq!(
            engine.eval::<Serde<serde_json::Value>>(code).unwrap_err().kind(),
            ErrorKind::Limit
        );
        Ok(())
    });
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Shape {
    Dot,
    Circle(u8),
    Line(i8, i8),
    Square { side: u8 },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Either {
    Count(i32),
    Name(String),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Everything {
    shapes: Vec<Shape>,
    by_shape: BTreeMap<Shape, Option<()>>,
    by_id: BTreeMap<u64, BTreeMap<bool, char>>,
    numbers: (f32, f64, i128, u64),
    either: [Either; 2],
    json: serde_json::Value,
    #[serde(flatten)]
    others: BTreeMap<String, f64>,
}

#[test]
fn every_form_is_what_its_json_would_parse_to() {
    let everything = Everything {
        shapes: vec![Shape::Dot, Shape::Circle(1), Shape::Line(-1, 2), Shape::Square { side: 3 }],
        by_shape: [(Shape::Dot, None)].into(),
        by_id: [(u64::MAX, [(true, '🐟')].into())].into(),
        numbers: (0.1, 1e300, -5, 1 << 53),
        either: [Either::Count(-1), Either::Name("a longer name".into())],
        json: serde_json::json!({"a": [1, 2.5, null]}),
        others: [("extra".into(), 2.0)].into(),
    };
    on_both_heaps(|engine| {
        engine.set("direct", Serde((&everything, f32::NAN, u64::MAX)))?;
        engine.set("text", serde_json::to_string(&(&everything, f32::NAN, u64::MAX)).unwrap())?;
        assert_eq!(
            engine.eval::<String>("str(direct)")?,
            engine.eval::<String>("str(json.parse(text))")?
        );
        assert_eq!(engine.eval::<Serde<Everything>>("direct[0]")?.0, everything);
        let Serde::<Vec<BTreeMap<u8, Vec<u8>>>>(maps) =
            engine.eval("tuple({1: Set([2]), 3: Deque([4])})")?;
        assert_eq!(maps, [[(1, vec![2]), (3, vec![4])].into()]);
        Ok(())
    });
}

#[test]
fn an_error_has_the_path_of_the_bad_part() {
    on_both_heaps(|engine| {
        for (code, message) in [
            (
                r#"{a: ["Dot", {Square: {side: 0.5}}]}"#,
                "'a[1].Square.side': invalid type: floating point `0.5`, expected u8",
            ),
            (r#"{"a b": [{Line: [1, 2, 3]}]}"#, r#"'["a b"][0].Line': it has more than 2 items"#),
            ("{a: [{Circle: clock}]}", "'a[0].Circle': a function can't be converted"),
        ] {
            let error = engine
                .eval::<Serde<BTreeMap<String, Vec<Shape>>>>(&format!("({code})"))
                .unwrap_err();
            assert_eq!(error.message(), format!("The value has the wrong form at {message}."));
        }
        Ok(())
    });
}

#[test]
fn an_integer_that_would_be_rounded_can_be_refused() {
    on_both_heaps(|engine| {
        let ids = |last: i64| Serde(BTreeMap::from([("ids", [0, i64::MIN, 1 << 60, last])]));
        engine.set("ids", ids(-(1 << 53)).exact())?;
        engine.set("ids", ids(-(1 << 53) - 1))?;
        assert_eq!(
            engine.set("ids", ids(-(1 << 53) - 1).exact()).unwrap_err().message(),
            "Can't pass this to a script at 'ids[3]': a number can't hold -9007199254740993 exactly."
        );
        Ok(())
    });
}

#[test]
fn a_struct_keeps_a_long_id_and_a_field_called_length() {
    #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
    struct Order {
        id: u64,
        length: u8,
    }
    let (mut engine, order) = (coho::Engine::new(), Order { id: 1234567890123456789, length: 9 });
    engine.set("order", Serde(order.clone())).unwrap();
    assert_eq!(
        engine.eval::<String>("`${order.id} ${order.length}`").unwrap(),
        "1234567890123456789 9"
    );
    assert_eq!(engine.eval::<Serde<Order>>("order").unwrap().0, order);
}
