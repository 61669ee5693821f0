//! How long a game's frames take, with many objects alive and steady garbage. The collector's share
//! of a frame is less than the whole.

use std::time::Instant;

const GAME: &str = "
class Vector {
  init(x, y) { this.x = x; this.y = y; }
  plus(other) { return Vector(this.x + other.x, this.y + other.y); }
}
class Entity {
  init(n) { this.place = Vector(n, n); this.health = 100; }
}

var entities = range(100000).map(Entity);
var turn = 0;

fun frame() {
  var wind = Vector(1, 0);
  for (var i in range(5000)) {
    var events = [{kind: `gust`, force: wind.plus(wind)}];
  }
  for (var i in range(100)) {
    turn = (turn + 7919) % entities.length;
    if (i % 2 == 0) entities[turn] = Entity(i); else entities[turn].place = entities[turn].place.plus(wind);
  }
}";

const FRAMES: usize = 5000;

fn main() -> coho::Result<()> {
    let mut engine = coho::Engine::new();
    engine.eval::<()>(GAME)?;
    let mut milliseconds = Vec::new();
    for _ in 0..FRAMES {
        let start = Instant::now();
        engine.call::<()>("frame", ())?;
        milliseconds.push(start.elapsed().as_secs_f64() * 1000.0);
    }
    milliseconds.sort_by(f64::total_cmp);
    for (name, share) in [("median", 0.5), ("99%", 0.99), ("99.9%", 0.999), ("longest", 1.0)] {
        println!("{name}: {:.2} ms", milliseconds[((FRAMES - 1) as f64 * share) as usize]);
    }
    Ok(())
}
