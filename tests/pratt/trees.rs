//! What `coho ast` prints.

use coho::internals::TreeFormat::{Dot, Json, Sexp, Tree};
use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::{MANUAL, long_sum, lox_tree};

const EVERY_FORM: &str = r#"
import "shapes.lox" as shapes;
postfix /* 1 */ 155 ! = factorial;
var a = nil, b;
class B < A { init(x, y) { this.x = super.make(true); return; } }
fun f() { return fun (n) { throw -n!; }; }
if (a) print 0xff; else if (b) {} else a += 1;
while (a and b) break;
for (;;) continue;
for (var i = 0; i < 2; i = i + 1) a[i] = (a ? 1 : 2, 3);
for (var x in [1, {k: "v"}]) print `x is ${x}\n`;
try {} catch (e) {} finally {}
var [c, ...d] = e, P {f, g: _ = 1} = h;
class C { static n = 0; static m() {} get x() {} set x(to) {} operator +(o) {} *each() { yield; } }
fun* g(a = 1, ...b) { yield* a?.b(...b); }
print match (a) { 1, 2 if b => c => 3, _ => {} };
"#;

fn parsed(code: &str) -> Value {
    serde_json::from_str(&lox_tree(code, Json).unwrap()).unwrap()
}

#[test]
fn every_form_as_an_s_expression() {
    assert_snapshot!(lox_tree(EVERY_FORM, Sexp).unwrap());
}

#[test]
fn drawn() {
    assert_snapshot!(lox_tree("print (1 + 2) * f(); var a;", Tree).unwrap());
}

#[test]
fn drawn_deeper_than_the_page() {
    assert_snapshot!(lox_tree(&long_sum(24), Tree).unwrap());
}

#[test]
fn graph() {
    assert_snapshot!(lox_tree(r#"a & "&lt;\"; f();"#, Dot).unwrap());
}

#[test]
fn json_nodes() {
    let number =
        json!({"kind": "number", "label": "0x10", "line": 2, "start": 8, "end": 12, "value": 16});
    let string = json!({"kind": "string", "label": "\"é[\"", "line": 1, "start": 0, "end": 5, "value": "é["});
    let sum = json!({
        "kind": "infix", "label": "+", "line": 1, "start": 0, "end": 12,
        "children": [string, number],
    });
    assert_eq!(parsed("\"é[\" +\n0x10"), json!([sum]));
    assert_eq!(parsed(""), json!([]));
    assert_eq!(parsed("[]")[0]["children"], json!([]));
    assert_eq!(parsed("1e999")[0].get("value"), None);
}

#[test]
fn the_manual_has_every_kind_of_json_node() {
    let (_, reference) = MANUAL.split_once("### The JSON tree").unwrap();
    let text = lox_tree(EVERY_FORM, Json).unwrap();
    let kinds = text.split(r#""kind":""#).skip(1).map(|rest| rest.split('"').next().unwrap());
    let kinds: std::collections::BTreeSet<_> = kinds.collect();
    let rows = reference.split_once("| Kind |").unwrap().1.lines().skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    let documented = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert_eq!(kinds, documented);
    assert!(reference.contains(&lox_tree("-1", Json).unwrap()));
}

#[test]
fn deep_trees_print_in_linear_space() {
    let terms = 100_000;
    let sum = long_sum(terms);
    let expected = "(+ ".repeat(terms - 1) + "1" + &" 1)".repeat(terms - 1) + "\n";
    assert!(lox_tree(&sum, Sexp).unwrap() == expected);
    for format in [Tree, Json, Dot] {
        let size = lox_tree(&sum, format).unwrap().len();
        assert!((2 * terms..300 * terms).contains(&size), "{format:?} takes {size} bytes");
    }
}
