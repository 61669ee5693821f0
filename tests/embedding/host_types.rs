//! Rust types in scripts.

use std::cell::Cell;
use std::rc::Rc;

use coho::{Context, Engine, ErrorKind, Handle, Operator, Result};

use crate::{collect, failure, on_both_heaps};

#[derive(Debug, PartialEq)]
struct Point {
    x: f64,
    y: f64,
}

coho::host_type!(Point);

fn with_points(test: impl Fn(&mut Engine) -> Result<()>) {
    on_both_heaps(|engine| {
        engine
            .register_type::<Point>()
            .constructor(|x: f64, y: f64| Point { x, y })
            .getter("x", |point: &Point| point.x)
            .setter("x", |point: &mut Point, x: f64| point.x = x)
            .getter("y", |point: &Point| point.y)
            .method("dot", |a: &Point, b: &Point| a.x * b.x + a.y * b.y)
            .method("absorb", |a: &mut Point, b: &Point| a.x += b.x)
            .method("during", |context: &mut Context, _: &mut Point, f: Handle| {
                context.call_handle::<()>(&f, ())
            })
            .method("explode", |_: &mut Point| -> f64 { panic!("boom") })
            .operator(Operator::Add, |a: &Point, b: &Point| Point { x: a.x + b.x, y: a.y + b.y })
            .operator(Operator::Multiply, |a: &Point, k: f64| Point { x: a.x * k, y: a.y * k })
            .operator(Operator::Negate, |a: &Point| Point { x: -a.x, y: -a.y })
            .operator(Operator::Equal, |a: &Point, b: &Point| a == b)
            .operator(Operator::Less, |a: &Point, b: &Point| a.x < b.x)
            .operator(Operator::Index, |a: &Point, at: usize| [a.x, a.y].get(at).copied())
            .operator(Operator::SetIndex, |a: &mut Point, _: usize, y: f64| a.y = y)
            .operator(Operator::Str, |a: &Point| format!("({}, {})", a.x, a.y))
            .operator(Operator::Iter, |a: &Point| [a.x, a.y]);
        test(engine)
    });
}

#[test]
fn scripts_use_members_and_operators() {
    with_points(|engine| {
        engine.eval::<()>(
            "var p = Point(1, 2), q = Point(3, 4); class A { init() { this.x = 7; } }",
        )?;
        for (code, text) in [
            ("[p.x, p.dot(q), -p + q * 2, type(p), Point]", r#"[1, 11, (5, 6), "Point", Point]"#),
            (
                "[p == Point(1, 2), p != q, p == nil, p in [q, Point(1, 2)]]",
                "[true, true, false, true]",
            ),
            ("[p < q, p <= q, p > q, p >= p]", "[true, true, false, true]"),
            ("[p is Point, A() is Point, p is A, [...q], q[1]]", "[true, false, false, [3, 4], 4]"),
            ("[p, A(), {x: 8}, q].map(it => it.x += 1)", "[2, 8, 9, 4]"),
            ("[p, q].map(p.dot)", "[8, 16]"),
            ("match (q) { Point {x, dot = nil} => [x, dot, q[0] = 9, q.y] }", "[4, nil, 9, 9]"),
        ] {
            assert_eq!(engine.eval::<String>(&format!("str({code})"))?, text);
        }
        Ok(())
    });
}

#[test]
fn the_host_borrows_the_very_object_back() {
    with_points(|engine| {
        let point: Handle = engine.convert(Point { x: 1.0, y: 2.0 })?;
        engine.set("p", &point)?;
        engine.borrow_mut::<Point>(&point)?.y = 5.0;
        engine.eval::<()>("p.x = p.y + 1;")?;
        collect(engine)?;
        assert_eq!(*engine.borrow::<Point>(&point)?, Point { x: 6.0, y: 5.0 });

        let list: Handle = engine.eval("[]")?;
        assert_eq!(
            engine.borrow::<Point>(&list).unwrap_err().message(),
            "Expected a Point, but got a list."
        );
        assert!(Engine::new().borrow::<Point>(&point).is_err());
        let _reading = engine.borrow::<Point>(&point)?;
        assert!(engine.borrow_mut::<Point>(&point).is_err());
        Ok(())
    });
}

#[test]
fn each_misuse_names_its_cause() {
    with_points(|engine| {
        engine.eval::<()>("var p = Point(1, 2);")?;
        let in_use = "This Point is already in use, and one of the two uses would change it.";
        for (code, message) in [
            ("p.absorb(p);", format!("Argument 1 of 'absorb': {in_use}")),
            ("p.during(() => p.x);", format!("The object of 'x': {in_use}")),
            ("p.dot(1);", "Argument 1 of 'dot': Expected a Point, but got a number (1).".into()),
            ("p.dot(p, p);", "Expected 1 argument but got 2.".into()),
            ("p.y = 1;", "Property 'y' of a Point can't be set.".into()),
            ("p - p;", "Operands must be numbers.".into()),
        ] {
            assert_eq!(failure(engine, code).message(), message);
        }
        assert!(failure(engine, "p.absorp(p);").to_string().contains("did you mean 'absorb'?"));
        assert_eq!(failure(engine, "p.explode();").kind(), ErrorKind::Panic);
        assert_eq!(engine.eval::<f64>("p.x = 3")?, 3.0, "no borrow is left over");
        Ok(())
    });
    let unregistered = Engine::new().set("p", Point { x: 0.0, y: 0.0 }).unwrap_err();
    assert_eq!(unregistered.message(), "The type Point needs 'register_type' first.");
}

#[test]
fn a_lent_value_is_of_no_use_once_the_call_has_ended() {
    with_points(|engine| {
        let mut point = Point { x: 1.0, y: 2.0 };
        let keep = engine
            .eval("var kept; (p, by) => { kept = p; p.x += by; if (by == 0) p.explode(); }")?;
        for by in [4, 0] {
            assert_eq!(engine.call_lending::<()>(&keep, &mut point, (by,)).is_ok(), by != 0);
            assert_eq!(point.x, 5.0);
            let message = "The object of 'x': This Point was only lent, for a call that has ended.";
            assert_eq!(failure(engine, "kept.x = 1;").message(), message);
        }
        Ok(())
    });
}

struct Resource {
    bytes: Vec<u8>,
    drops: Rc<Cell<u32>>,
}

coho::host_type!(Resource as "Buffer");

impl Drop for Resource {
    fn drop(&mut self) {
        self.drops.update(|drops| drops + 1);
        assert!(self.bytes.len() != 13, "unlucky");
    }
}

fn offer_resources(engine: &mut Engine) -> Rc<Cell<u32>> {
    let drops = Rc::new(Cell::new(0));
    let counter = drops.clone();
    engine
        .register_type::<Resource>()
        .constructor(move |size: usize| Resource { bytes: vec![0; size], drops: counter.clone() })
        .method("grow", |it: &mut Resource| it.bytes.extend([0; 100_000]))
        .size(|it| it.bytes.len());
    drops
}

#[test]
fn a_value_is_dropped_when_it_is_collected_or_with_its_engine() {
    let mut engine = Engine::new();
    let drops = offer_resources(&mut engine);
    engine.eval::<()>("var kept = Buffer(13); Buffer(1); Buffer(2);").unwrap();
    engine.collect_garbage().unwrap();
    assert_eq!(drops.get(), 2);
    drop(engine);
    assert_eq!(drops.get(), 3);
}

#[test]
fn a_panic_in_drop_ends_the_run_and_nothing_more() {
    on_both_heaps(|engine| {
        let drops = offer_resources(engine);
        let error =
            failure(engine, r#"Buffer(13); Buffer(1); for (var _ in range(9)) "x".repeat(1e6);"#);
        assert_eq!(
            (error.kind(), error.message()),
            (ErrorKind::Panic, "A host function panicked: unlucky")
        );
        assert!(drops.get() >= 1);
        Ok(())
    });
}

#[test]
fn its_size_counts_toward_the_memory_limit() {
    on_both_heaps(|engine| {
        offer_resources(engine);
        engine.set_memory_limit(Some(4 << 20));
        engine.eval::<()>("for (var _ in range(100)) Buffer(1e6);")?;
        for code in [
            "{ var all = []; for (var _ in range(100)) all.push(Buffer(1e6)); }",
            "{ var one = Buffer(0); for (var _ in range(1000)) one.grow(); }",
        ] {
            assert_eq!(failure(engine, code).kind(), ErrorKind::Limit);
        }
        Ok(())
    });
}
