//! A game loop: ships are Rust values, each steered by a script's generator, while a slow plan is
//! worked out a few steps a frame. Halfway through, the script is reloaded.

use std::cell::Cell;
use std::io::Write;
use std::rc::Rc;

use coho::{Engine, Handle, Result};

struct Ship {
    name: String,
    x: f64,
    fuel: f64,
}

/// The game's own state, which scripts may use only while it is lent to them.
#[derive(Default)]
struct World {
    score: u32,
}

coho::host_type!(Ship);
coho::host_type!(World);

const SCRIPT: &str = "
fun* patrol(ship, width) {
  while (ship.fuel > 0) {
    while (ship.x < width and ship.move(speed())) yield `out`;
    while (ship.x > 0 and ship.move(-speed())) yield `back`;
  }
}

fun settle(world, ships) { world.award(ships.count(ship => ship.x > 0)); }

fun plan(stops) { return range(stops).map(n => n * 7 % stops).sorted().sum(); }
";

fn offer_types(engine: &mut Engine) {
    engine
        .register_type::<Ship>()
        .getter("x", |ship: &Ship| ship.x)
        .getter("fuel", |ship: &Ship| ship.fuel)
        .method("move", |ship: &mut Ship, by: f64| {
            let can_move = ship.fuel > 0.0;
            if can_move {
                (ship.x, ship.fuel) = (ship.x + by, ship.fuel - 1.0);
            }
            can_move
        });
    engine
        .register_type::<World>()
        .method("award", |world: &mut World, points: u32| world.score += points);
}

fn main() -> Result<()> {
    play(&mut std::io::stdout())
}

pub(crate) fn play(screen: &mut impl Write) -> Result<()> {
    let mut engine = Engine::new();
    engine.set_work_limit(Some(100_000));
    offer_types(&mut engine);

    // A real game would use `set_import_folder`, and a designer would edit the file.
    let speed = Rc::new(Cell::new(1));
    let saved_speed = speed.clone();
    engine.set_import_resolver(move |_| {
        Ok(format!("{SCRIPT} fun speed() {{ return {}; }}", saved_speed.get()))
    });
    let script = engine.import("ships.lox")?;

    let (mut ships, mut pilots) = (Vec::new(), Vec::new());
    for (name, width, fuel) in [("Chinook", 2, 9.0), ("Sockeye", 5, 4.0)] {
        let ship: Handle = engine.convert(Ship { name: name.into(), x: 0.0, fuel })?;
        pilots.push(engine.call_method::<Handle>(&script, "patrol", (&ship, width))?);
        ships.push(ship);
    }
    let plan = engine.property(&script, "plan")?;
    let mut planning = Some(engine.start_call(&plan, (1000,))?);
    let mut world = World::default();

    for frame in 1..=6 {
        if frame == 4 {
            speed.set(2);
            engine.import("ships.lox")?;
        }
        write!(screen, "frame {frame}:")?;
        for (ship, pilot) in ships.iter().zip(&pilots) {
            let heading: Option<String> = engine.next(pilot, ())?;
            let ship = engine.borrow::<Ship>(ship)?;
            write!(
                screen,
                " {} at {} ({})",
                ship.name,
                ship.x,
                heading.as_deref().unwrap_or("adrift")
            )?;
        }
        writeln!(screen)?;
        let settle = engine.property(&script, "settle")?;
        engine.call_lending::<()>(&settle, &mut world, (&ships[..],))?;
        if let Some(run) = &mut planning
            && let Some(length) = engine.resume::<u32>(run, 1000)?
        {
            writeln!(screen, "the plan is ready: {length} miles")?;
            planning = None;
        }
    }
    writeln!(screen, "score: {}", world.score)?;
    Ok(())
}
