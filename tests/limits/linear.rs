//! Jobs that look quadratic take linear work, as the engine counts it.

use coho::Engine;

#[track_caller]
fn assert_linear(program: &str) {
    let [small, large] = [2_000, 20_000].map(|size| {
        let mut engine = Engine::new();
        engine.set("size", size).unwrap();
        engine.eval::<()>(program).unwrap();
        engine.work_used()
    });
    assert!(large < 15 * small, "{small} steps, and then {large}");
}

#[test]
fn a_chain_of_generators_that_a_native_drains() {
    assert_linear(
        "fun* down(n) { yield n; if (n > 0) yield* down(n - 1); }
         assert(down(size).sum() == down(size).map(n => n).sum());",
    );
}

#[test]
fn the_first_item_of_a_set() {
    assert_linear(
        "var set = Set(range(2 * size));
         while (set.length > 0) {
           for (var first in set) { set.remove(first); break; }
           assert(set.take(1)[0] == set.pop());
         }",
    );
}

#[test]
fn a_map_as_a_cache_that_drops_its_oldest_key() {
    assert_linear(
        "var cache = {};
         for (var i in range(2 * size)) {
           cache[i] = i;
           if (cache.length > size) for (var key in cache) { cache.remove(key); break; }
         }
         assert(cache.keys()[0] == size);",
    );
}

#[test]
fn a_string_taken_apart_from_its_front() {
    assert_linear(
        r#"var text = "wörd ".repeat(size);
           while (text != "") text = text.slice(4).trimStart();"#,
    );
}

#[test]
fn a_list_as_a_queue() {
    assert_linear(
        "var queue = [...range(size)];
         for (var i in range(3 * size)) { assert(queue.removeAt(0) == i); queue.push(size + i); }",
    );
}
