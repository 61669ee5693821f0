//! `coho bytecode` and `--trace`, which also pin what lowering makes of each construct.

use crate::Folder;

fn listing_with(options: &[&str], program: &str) -> String {
    let folder = Folder::new().with("a.lox", program).with("shapes.lox", "var sides = 4;");
    let ran = folder.coho(&[&["bytecode"], options, &["a.lox"]].concat());
    assert_eq!((ran.code, &*ran.err), (0, ""));
    ran.out
}

fn listing(program: &str) -> String {
    listing_with(&[], program)
}

#[test]
fn plain_code_is_the_program_as_it_is_written() {
    insta::assert_snapshot!(listing_with(
        &["--no-optimize"],
        "var n = 1 + 2 * 3;
while (0 < n) n -= math.floor(n / 2 + 1);
for (var i in range(n)) print {at: i};"
    ));
}

#[test]
fn constants_fold_through_variables_that_never_change() {
    insta::assert_snapshot!(listing(
        "var width = 2 * 3;
fun area(height) {
  var margin = width - 1;
  if (margin > 9) print \"never\";
  return height * margin + (1 + nil);
}"
    ));
}

#[test]
fn conditions_are_jumps_and_loops_test_at_the_bottom() {
    insta::assert_snapshot!(listing(
        "var total = 0;
for (var i = 0; i < 10; i += 1) {
  if (!(i == 3 or 7 <= i)) total += i;
}
for (var n in range(0, total)) print n;"
    ));
}

#[test]
fn only_a_reassigned_capture_gets_a_cell() {
    insta::assert_snapshot!(listing(
        "fun counter(step) {
  var count = 0;
  return fun () { return count += step; };
}"
    ));
}

#[test]
fn an_operand_is_copied_only_if_a_later_one_assigns() {
    insta::assert_snapshot!(listing_with(
        &["--no-optimize"],
        "fun f(p, q) {
  print p + q;
  print p + (p = 5);
}"
    ));
}

#[test]
fn classes_and_modules() {
    insta::assert_snapshot!(listing(
        "import \"shapes.lox\" as shapes;
class Square < Shape {
  init(side) { this.side = side; }
  describe() { return `${super.describe()} of ${shapes.sides}`; }
}
print Square(2).describe();"
    ));
}

#[test]
fn try_is_a_table_and_finally_is_lowered_once() {
    insta::assert_snapshot!(listing(
        "fun first(items) {
  try {
    return items[0];
  } catch (e) {
    throw [e];
  } finally {
    print {done: true};
  }
}"
    ));
}

#[test]
fn a_trace_has_each_instruction_in_order_with_the_output() {
    let program = "fun twice(n) { return n + n; }\nprint twice(\"ab\");\nprint twice(4);";
    let ran = Folder::new().with("a.lox", program).shell("coho --trace a.lox 2>&1");
    insta::assert_snapshot!(ran.out);
}

#[test]
fn a_swap_builds_no_list_and_a_full_call_passes_the_defaults_by() {
    insta::assert_snapshot!(listing(
        "fun f(a, b = a + 1) {
  [a, b] = [b, a];
  return a - b;
}"
    ));
}

#[test]
fn a_loop_over_a_map_looks_no_key_up_and_many_literals_are_a_table() {
    insta::assert_snapshot!(listing(
        "fun* f(map) {
  for (var key, [x, y] in map) yield match (key) { 1, 2, 3, 4 => x, 5, 6, 7, 8 => y };
}"
    ));
}
