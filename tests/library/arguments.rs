//! Whatever its arguments, a native gives a result or an error that a script can catch.

use crate::folder::Folder;
use crate::reference::natives;

const SETUP: &str = r#"
    fun* two() { yield "a longer " + "text"; yield [1]; }
    class Odd { operator <(other) { return [other]; } operator str() { return "an odd " + "one"; } }
    fun values() {
      var cycle = [1];
      cycle.push(cycle);
      return [nil, true, 0, -1, 2, 0.5, 1e18, 0 / 0, -math.inf, "", "é", `{:é^3}%,"$1(`, [], cycle,
        [Odd(), Odd()], [{a: [Odd()]}], {separator: "é"}, tuple(2, "a"), Set("ab"), two(), x => [x], (a, b) => [a, b]];
    }
    var receivers = {
      string: () => "é-süß text", list: () => [Odd(), Odd()], map: () => ({a: 1}), tuple: () => tuple(1, "a"),
      set: () => Set([1]), deque: () => Deque([1]), heap: Heap, generator: two, regex: () => regex("(é)|"),
      stdin: () => os.stdin,
    };
    var calls = 0;
    fun attempt(function, arguments, least, most) {
      if (arguments.length >= least) {
        try { str(function()(...arguments)); } catch (error) {}
        calls += 1;
      }
      if (arguments.length == most) return;
      for (var value in values()) attempt(function, [...arguments, value], least, most);
    }
"#;

#[test]
fn no_native_panics() {
    let mut program = SETUP.to_owned();
    for item in natives() {
        let Some(arity) = &item.arity else { continue };
        let function = match (item.group, item.name) {
            (Some("stream"), _) | (_, "sleep" | "write" | "print_error") => continue,
            (None, name) => name.to_owned(),
            (Some(group), name) if item.is_member_of_value() => {
                format!("receivers.{group}().{name}")
            }
            (Some(module), name) => format!("{module}.{name}"),
        };
        let (least, most) = (arity.start(), arity.end().min(&3));
        program += &format!("attempt(() => {function}, [], {least}, {most});\n");
    }
    program += "print calls > 50000;";
    for options in [&["--sandbox"][..], &["--sandbox", "--gc-stress"]] {
        assert_eq!(Folder::new().coho(options, &program).output(), "true\n");
    }
}
