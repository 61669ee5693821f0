//! Statics, accessors and operator methods.

use crate::completion::offered;
use crate::editor::{Editor, items};
use crate::hover::hover;
use crate::navigation::expect;
use crate::outline::tokens;
use crate::rename::{assert_refused, renamed};

const VEC: &str = "class Vec {
  // So far.
  static made = 0;
  static zero() {}
  init(x) { this.x = x; }
  get size() {}
  set size(to) {}
  operator +(other) {}
  *each() {}
}
class Sub < Vec {}
";

#[test]
fn a_class_offers_its_statics_and_an_instance_the_rest() {
    assert_eq!(offered(&format!("{VEC} Sub.‸")), ["made", "zero"]);
    assert_eq!(offered(&format!("{VEC} Sub(1).‸")), ["init", "size", "each", "x"]);
    assert_eq!(offered("class A { static n; static m() { this.‸ } other() {} }"), ["n", "m"]);
    expect(
        "definition",
        "class A { m() {} static «m»() {} } class B < A { static f() { super.‸m(); } }",
    );
}

#[test]
fn hover_says_what_kind_of_member_it_is() {
    for (text, expected) in [
        ("Sub.‸made;", "static Vec.made = 0\n\nSo far."),
        ("Vec.‸zero();", "static Vec.zero()"),
        ("Vec(1).‸size;", "get Vec.size"),
        ("Vec(1).‸each();", "*Vec.each()"),
        ("class A { operator ‸+(b) {} }", "A.operator +(b)"),
    ] {
        assert_eq!(hover(&format!("{VEC}{text}")), expected);
    }
}

#[test]
fn every_member_is_a_symbol() {
    let symbols = Editor::showing(VEC).ask("documentSymbol");
    let names: Vec<_> = items(&symbols[0]["children"]).iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["made", "zero", "init", "x", "size", "size", "operator +", "each"]);
}

#[test]
fn accessors_are_renamed_together_and_operators_not_at_all() {
    assert_eq!(
        renamed("class A { get ‸a() {} set a(to) {} } A().a += 1;", "b"),
        "class A { get b() {} set b(to) {} } A().b += 1;"
    );
    assert_refused(&mut Editor::showing("class A { operator ‸str() {} }"), "is an operator");
}

#[test]
fn colours() {
    assert_eq!(
        tokens("class A { static get() {} get static() {} operator str() {} }"),
        "class:keyword A:class+declaration static:keyword get:method+declaration get:keyword \
         static:property+declaration operator:keyword str:operator+declaration"
    );
}
