//! Writes a very long program of small, varied declarations, and its Lua twin.
//!
//! Every declaration is used once, so none can be skipped. The twin declares globals, because Lua
//! allows a chunk only 200 locals.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

const SHAPES: [fn(usize) -> Unit; 6] =
    [arithmetic, branches, nested_loops, closure, class, subclass];

/// Some declarations in both languages, ending with a statement that adds `value` to `total`.
struct Unit {
    lox: String,
    lua: String,
    value: usize,
}

/// Writes at least `lines` lines of Lox and returns the output that both files must print.
pub fn write(lox_path: &Path, lua_path: &Path, lines: usize) -> io::Result<String> {
    // Streamed, since memory that the harness holds would count towards its children's peaks.
    let mut lox = BufWriter::new(File::create(lox_path)?);
    let mut lua = BufWriter::new(File::create(lua_path)?);
    writeln!(lox, "var total = 0;")?;
    writeln!(lua, "total = 0")?;
    let mut lines_written = 0;
    let mut total = 0;
    for (id, shape) in SHAPES.iter().cycle().enumerate() {
        if lines_written >= lines {
            break;
        }
        let unit = shape(id);
        lox.write_all(unit.lox.as_bytes())?;
        lua.write_all(unit.lua.as_bytes())?;
        lines_written += unit.lox.lines().count();
        total += unit.value;
    }
    writeln!(lox, "print total;")?;
    writeln!(lua, "print(total)")?;
    lox.flush()?;
    lua.flush()?;
    Ok(format!("{total}\n"))
}

fn arithmetic(id: usize) -> Unit {
    let (rate, fee) = (id % 17 + 2, id % 101);
    Unit {
        lox: format!(
            "
// The price of an order under tariff {id}.
fun price{id}(count, weight) {{
  var goods = count * {rate} + {fee};
  var freight = (weight + 1) * (count - 1);
  return goods + freight - weight;
}}
total = total + price{id}(3, 4);
"
        ),
        lua: format!(
            "
-- The price of an order under tariff {id}.
function price{id}(count, weight)
  local goods = count * {rate} + {fee}
  local freight = (weight + 1) * (count - 1)
  return goods + freight - weight
end
total = total + price{id}(3, 4)
"
        ),
        value: 3 * rate + fee + 6,
    }
}

fn branches(id: usize) -> Unit {
    let (score, pass_mark) = (id % 97, id % 41 + 20);
    Unit {
        lox: format!(
            r#"
fun grade{id}(score, course) {{
  if (score < 0 or course == "closed {id}") {{
    return 0;
  }} else if (score >= {pass_mark} and course != nil) {{
    return 2;
  }}
  return 1;
}}
total = total + grade{id}({score}, "course {id}");
"#
        ),
        lua: format!(
            r#"
function grade{id}(score, course)
  if score < 0 or course == "closed {id}" then
    return 0
  elseif score >= {pass_mark} and course ~= nil then
    return 2
  end
  return 1
end
total = total + grade{id}({score}, "course {id}")
"#
        ),
        value: if score >= pass_mark { 2 } else { 1 },
    }
}

fn nested_loops(id: usize) -> Unit {
    let (step, limit) = (id % 23 + 5, id % 13 + 10);
    Unit {
        lox: format!(
            "
fun wind{id}(turns) {{
  var angle = 0;
  for (var turn = 0; turn < turns; turn = turn + 1) {{
    angle = angle + {step};
    while (angle >= {limit}) {{
      angle = angle - {limit};
    }}
  }}
  return angle;
}}
total = total + wind{id}(3);
"
        ),
        lua: format!(
            "
function wind{id}(turns)
  local angle = 0
  for turn = 1, turns do
    angle = angle + {step}
    while angle >= {limit} do
      angle = angle - {limit}
    end
  end
  return angle
end
total = total + wind{id}(3)
"
        ),
        value: 3 * step % limit,
    }
}

fn closure(id: usize) -> Unit {
    let start = id % 59;
    Unit {
        lox: format!(
            "
fun makeMeter{id}(step) {{
  var reading = {start};
  fun advance(times) {{
    reading = reading + step * times;
    return reading;
  }}
  return advance;
}}
total = total + makeMeter{id}(2)(5);
"
        ),
        lua: format!(
            "
function makeMeter{id}(step)
  local reading = {start}
  local function advance(times)
    reading = reading + step * times
    return reading
  end
  return advance
end
total = total + makeMeter{id}(2)(5)
"
        ),
        value: start + 10,
    }
}

fn class(id: usize) -> Unit {
    let (width, field) = (id % 29 + 1, format!("depth{}", id % 211));
    Unit {
        lox: format!(
            "
class Crate{id} {{
  init(width, depth) {{
    this.width = width;
    this.{field} = depth;
  }}
  area() {{
    return this.width * this.{field};
  }}
}}
total = total + Crate{id}({width}, 3).area();
"
        ),
        lua: format!(
            "
Crate{id} = {{}}
Crate{id}.__index = Crate{id}
function Crate{id}.new(width, depth)
  return setmetatable({{ width = width, {field} = depth }}, Crate{id})
end
function Crate{id}:area()
  return self.width * self.{field}
end
total = total + Crate{id}.new({width}, 3):area()
"
        ),
        value: 3 * width,
    }
}

/// Extends the class of the unit before it.
fn subclass(id: usize) -> Unit {
    let (parent, padding) = (id - 1, id % 31);
    Unit {
        lox: format!(
            "
class Padded{id} < Crate{parent} {{
  init(side) {{
    super.init(side, side);
    this.padding = {padding};
  }}
  area() {{
    return super.area() + this.padding;
  }}
}}
total = total + Padded{id}(4).area();
"
        ),
        lua: format!(
            "
Padded{id} = setmetatable({{}}, Crate{parent})
Padded{id}.__index = Padded{id}
function Padded{id}.new(side)
  local self = Crate{parent}.new(side, side)
  self.padding = {padding}
  return setmetatable(self, Padded{id})
end
function Padded{id}:area()
  return Crate{parent}.area(self) + self.padding
end
total = total + Padded{id}.new(4):area()
"
        ),
        value: 16 + padding,
    }
}
