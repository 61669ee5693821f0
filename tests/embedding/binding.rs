//! What a host's functions and types can take, give and hold.

use std::cell::Cell;
use std::error::Error as _;
use std::num::ParseIntError;
use std::rc::Rc;

use coho::{Bytes, Engine, Error, Handle, Operator, Rest};

use crate::{collect, failure, on_both_heaps};

#[derive(Clone, Debug, PartialEq)]
struct Weight(f64);
coho::host_type!(Weight: Clone);

#[derive(Debug, PartialEq)]
enum Suit {
    Hearts,
    Spades,
}
coho::host_enum!(Suit { Hearts, Spades });

fn with_weights(engine: &mut Engine) -> coho::Result<()> {
    engine
        .register_type::<Weight>()
        .constructor(Weight)
        .getter("kilos", |weight: &Weight| weight.0)
        .setter("kilos", |weight: &mut Weight, kilos: f64| weight.0 = kilos)
        .operator(Operator::Less, |a: &Weight, b: &Weight| a.0 < b.0)
        .function("total", |all: Vec<Weight>| Weight(all.iter().map(|it| it.0).sum()))
        .value("TON", Weight(1000.0))
        .map(drop)
}

#[test]
fn options_at_the_end_may_be_left_out() {
    on_both_heaps(|engine| {
        engine.register("f", |a: Option<u8>, b: u8, c: Option<u8>, Rest(rest): Rest<u8>| {
            format!("{a:?}{b}{c:?}{rest:?}")
        });
        assert_eq!(
            engine.eval::<String>("f(nil, 2) + f(1, 2, 3, 4)")?,
            "None2None[]Some(1)2Some(3)[4]"
        );
        assert!(failure(engine, "f(1);").message().contains("at least 2"));
        Ok(())
    });
}

#[test]
fn a_type_has_statics_and_crosses_by_value() {
    on_both_heaps(|engine| {
        with_weights(engine)?;
        collect(engine)?;
        assert_eq!(engine.eval::<Weight>("Weight.total([Weight.TON, Weight(2)])")?, Weight(1002.0));
        assert!(failure(engine, "Weight.total([1]);").message().contains("Expected a Weight"));
        assert_eq!(failure(engine, "Weight.totl;").message(), "Undefined property 'totl'.");
        Ok(())
    });
}

#[test]
fn the_library_orders_by_a_hosts_less() {
    on_both_heaps(|engine| {
        with_weights(engine)?;
        let code = "var all = [2, 3, 1].map(Weight), heap = Heap(); all.map(heap.push);
            var found = [all.min(), all.max(), heap.pop(), ...all.sorted(), all.map(it => [it]).min()[0]];
            all.sort(); (found + all).map(it => it.kilos)";
        assert_eq!(engine.eval::<Vec<u8>>(code)?, [1, 3, 1, 1, 2, 3, 1, 1, 2, 3]);
        Ok(())
    });
}

#[test]
fn an_enum_works_in_match_and_as_a_key() {
    on_both_heaps(|engine| {
        engine.eval::<()>(r#"var other = suit => match (suit) { "Hearts" => ({Hearts: "Spades"})[suit], _ => "Clubs" };"#)?;
        assert_eq!(engine.call::<Suit>("other", (Suit::Hearts,))?, Suit::Spades);
        let error = engine.call::<Suit>("other", (Suit::Spades,)).unwrap_err();
        assert!(error.message().contains(r#"one of ["Hearts", "Spades"]"#), "{error}");
        Ok(())
    });
}

#[test]
fn a_callback_in_a_field_may_refer_to_its_own_object() {
    struct Button(Rc<Cell<u32>>);
    coho::host_type!(Button);

    impl Drop for Button {
        fn drop(&mut self) {
            self.0.set(self.0.get() + 1);
        }
    }

    on_both_heaps(|engine| {
        let dropped = Rc::new(Cell::new(0));
        let counter = dropped.clone();
        engine
            .register_type::<Button>()
            .constructor(move || Button(counter.clone()))
            .field("onClick");
        let kept: Handle = engine.eval(
            "fun make(n) { var button = Button(); button.onClick = () => [button, n][1]; return button; }
            assert(Button().onClick == nil); for (var n in range(99)) make(n); make(7)",
        )?;
        collect(engine)?;
        engine.collect_garbage()?;
        assert_eq!((dropped.get(), engine.call_method::<u8>(&kept, "onClick", ())?), (100, 7));
        let closure = engine.function("eight", || 8);
        engine.set_property(&kept, "onClick", closure)?;
        collect(engine)?;
        assert_eq!(engine.call_method::<u8>(&kept, "onClick", ())?, 8);
        Ok(())
    });
}

#[test]
fn set_property_does_what_a_script_would() {
    on_both_heaps(|engine| {
        with_weights(engine)?;
        let all = "class A { get kilos() { return this.half * 2; } set kilos(n) { this.half = n / 2; } } class B {}
            var all = [A(), B(), {}, Weight(0)]; all";
        for object in engine.eval::<Vec<Handle>>(all)? {
            engine.set_property(&object, "kilos", 6)?;
        }
        assert_eq!(
            engine.eval::<Vec<u8>>("all.map(it => it.kilos) + [all[0].half]")?,
            [6, 6, 6, 6, 3]
        );
        let list = engine.get("all")?;
        assert!(engine.set_property(&list, "kilos", 6).is_err());
        Ok(())
    });
}

#[test]
fn bytes_cross_as_bytes_and_a_long_list_fits_the_limit() {
    let mut engine = Engine::new();
    engine.set_memory_limit(Some(16 << 20));
    engine.set("data", Bytes(vec![7; 4 << 20])).unwrap();
    assert_eq!(engine.eval::<Bytes>("data.slice(0, 2) + Bytes([1])").unwrap().0, [7, 7, 1]);
    assert_eq!(engine.get::<Vec<u8>>("data").unwrap().len(), 4 << 20);
    assert_eq!(engine.eval::<Vec<u8>>("data = nil; [1].repeat(1e6)").unwrap().len(), 1_000_000);
    assert!(engine.set("data", Bytes(vec![7; 40 << 20])).is_err());
}

#[test]
fn the_hosts_own_error_comes_back() {
    on_both_heaps(|engine| {
        engine.register("port", |text: &str| text.parse::<u16>().map_err(Error::external));
        let error = failure(engine, r#"try { ["http"].map(port); } finally { [1]; }"#);
        assert!(error.source().unwrap().is::<ParseIntError>(), "{error}");
        assert!(failure(engine, "-nil;").source().is_none());
        Ok(())
    });
}
