//! The standard library. `docs/library.md` is generated from these declarations.

pub(crate) mod catalog;
mod generator;
mod global;
mod input;
pub(crate) mod json;
mod list;
mod map;
mod math;
mod number;
mod sort;
mod system;
mod text;

use std::time::Instant;

use crate::diagnostic::code;
use crate::vm::{Args, Library, LibraryModule, Outcome, Problem, Vm};
pub(crate) use input::Input;

pub(crate) static LIBRARY: Library = Library {
    globals: &global::GLOBALS,
    modules: &[
        LibraryModule { name: "math", summary: "Numbers, and random ones.", members: &math::MATH },
        LibraryModule { name: "json", summary: "Values to and from JSON.", members: json::JSON },
        LibraryModule { name: "fs", summary: "Text files.", members: &system::FS },
        LibraryModule { name: "os", summary: "The program's surroundings.", members: &system::OS },
    ],
    text_methods: &text::METHODS,
    list_methods: &list::METHODS,
    tuple_methods: &[],
    generator_methods: &generator::METHODS,
    sequence_methods: &[],
    map_methods: &map::METHODS,
};

/// Something beyond its own memory that a script may be allowed to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Permission {
    /// `fs.read`, `fs.write` and `fs.exists`, on any path that the process may use.
    Files,
    /// `os.env`.
    Environment,
    /// The process's standard input, through `input` and `getc`.
    Input,
    /// `import`, of any file that the process may read.
    Imports,
    /// `exit`, which ends the script and not the process.
    Exit,
}

impl Permission {
    pub(crate) fn refusal(self) -> Problem {
        let what = match self {
            Permission::Files => "use files",
            Permission::Environment => "read the environment",
            Permission::Input => "read standard input",
            Permission::Imports => "import files",
            Permission::Exit => "exit",
        };
        Problem::new(code::NOT_GRANTED, format!("This script is not allowed to {what}."))
            .here("refused")
            .with_help(format!("drop --sandbox, or as a Rust host grant 'Permission::{self:?}'"))
    }
}

/// What the natives of one VM share.
pub(crate) struct World {
    pub granted: Vec<Permission>,
    pub arguments: Vec<String>,
    pub input: Input,
    /// Where `print_error` writes.
    pub errors: Box<dyn std::io::Write>,
    /// Seeded on first use.
    random: Option<fastrand::Rng>,
    started: Instant,
}

impl World {
    pub fn new() -> World {
        World {
            granted: Vec::new(),
            arguments: Vec::new(),
            input: Input::default(),
            errors: Box::new(std::io::stderr()),
            random: None,
            started: Instant::now(),
        }
    }

    pub fn of(vm: &mut Vm) -> &mut World {
        vm.world.downcast_mut().expect("every VM is made with a world")
    }
}

fn require(vm: &mut Vm, permission: Permission) -> Outcome<()> {
    if World::of(vm).granted.contains(&permission) {
        Ok(())
    } else {
        Err(permission.refusal().into())
    }
}

/// The range that `slice(from, to?)` means. A negative bound counts from the end, and a bound
/// beyond an end is that end.
fn slice_bounds(vm: &Vm, args: &Args, length: usize) -> Outcome<std::ops::Range<usize>> {
    let bound = |index| {
        let at = args.whole(vm, index)?;
        let at = if at < 0 { at.saturating_add(length as i64) } else { at };
        Outcome::Ok(at.clamp(0, length as i64) as usize)
    };
    let (from, to) = (bound(0)?, if args.is_given(1) { bound(1)? } else { length });
    Ok(from..to.max(from))
}
