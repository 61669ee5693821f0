//! The standard library. `docs/library.md` is generated from these declarations.

/// A native's function, or where the crate is built without the feature, one that says so.
macro_rules! if_built_with {
    ($feature:literal, $run:path) => {{
        #[cfg(feature = $feature)]
        let run = $run;
        #[cfg(not(feature = $feature))]
        let run: fn(&mut _, &_) -> _ = |_, _| Err($crate::vm::Fault::needs_feature($feature));
        run
    }};
}

mod argument;
mod assertion;
mod build;
pub(crate) mod bytes;
pub(crate) mod catalog;
pub(crate) mod clock;
mod collections;
mod csv;
mod format;
mod fs;
mod generator;
mod global;
mod hash;
mod input;
pub(crate) mod json;
mod list;
mod map;
mod math;
pub(crate) mod number;
mod options;
mod os;
mod regex;
mod sequence;
mod text;
mod time;
pub(crate) mod trial;
pub(crate) mod types;
mod wait;

use crate::diagnostic::code;
use crate::vm::{Library, LibraryModule, Outcome, Problem, Vm};
#[cfg(feature = "cli")]
pub(crate) use fs::replace_file;
pub(crate) use input::Input;

pub(crate) static LIBRARY: Library = Library {
    globals: global::GLOBALS,
    modules: &[
        LibraryModule {
            name: "math",
            summary: "Mathematical functions and random numbers.",
            members: math::MATH,
        },
        LibraryModule { name: "json", summary: "Values to and from JSON.", members: json::JSON },
        LibraryModule { name: "csv", summary: "Tables to and from CSV.", members: csv::CSV },
        LibraryModule {
            name: "time",
            summary: "Dates, times and time zones.",
            members: time::TIME,
        },
        LibraryModule {
            name: "hash",
            summary: "Checksums and cryptographic hashes.",
            members: hash::HASH,
        },
        LibraryModule { name: "fs", summary: "Files, folders and paths.", members: fs::FS },
        LibraryModule {
            name: "os",
            summary: "Command-line arguments, environment variables and other programs.",
            members: os::OS,
        },
    ],
    text_methods: text::METHODS,
    list_methods: list::METHODS,
    tuple_methods: list::TUPLE_METHODS,
    generator_methods: generator::METHODS,
    sequence_methods: sequence::METHODS,
    map_methods: map::METHODS,
};

/// Whether the library has a global function or a module of that name.
pub(crate) fn is_builtin(name: &str) -> bool {
    LIBRARY.globals.iter().any(|it| it.name == name)
        || LIBRARY.modules.iter().any(|it| it.name == name)
}

/// Something beyond its own memory that a script may be allowed to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Permission {
    /// All of `fs`: reading, writing, listing and deleting any path that the process may use.
    Files,
    /// `os.env`, and the time zone `"local"`.
    Environment,
    /// The process's standard input, through `input` and `getc`.
    Input,
    /// `import`, of any file that the process may read.
    Imports,
    /// `exit`, which ends the script and not the process.
    Exit,
    /// `os.run`. The program can do all that the process can, whatever else is denied.
    Programs,
}

impl Permission {
    pub(crate) fn refusal(self) -> Problem {
        let what = match self {
            Permission::Files => "use files",
            Permission::Environment => "read the environment",
            Permission::Input => "read standard input",
            Permission::Imports => "import files",
            Permission::Exit => "exit",
            Permission::Programs => "run programs",
        };
        Problem::new(code::NOT_GRANTED, format!("This script is not allowed to {what}."))
            .here("refused")
            .with_help(format!("drop --sandbox, or as a Rust host grant 'Permission::{self:?}'"))
    }
}

/// From a module's path, which stays below the root, to its bytes.
pub(crate) type Resolver = dyn Fn(&str) -> std::io::Result<Vec<u8>>;

/// What the natives of one VM share.
pub(crate) struct World {
    pub granted: Vec<Permission>,
    pub arguments: Vec<String>,
    pub input: Input,
    /// Where imports come from in place of the file system.
    pub resolver: Option<Box<Resolver>>,
    /// Where `print_error` writes.
    pub errors: Box<dyn std::io::Write>,
    /// Where the `equals` inside an `assert` has just found its arguments to differ.
    difference: Option<assertion::Difference>,
    /// Seeded on first use.
    random: Option<fastrand::Rng>,
    /// When the engine was made.
    started: clock::Stopwatch,
    /// The latest, to be used again.
    #[cfg(feature = "regex")]
    regexes: Vec<std::sync::Arc<crate::heap::Value>>,
}

impl World {
    pub fn new() -> World {
        World {
            granted: Vec::new(),
            arguments: Vec::new(),
            input: Input::default(),
            resolver: None,
            errors: Box::new(std::io::stderr()),
            difference: None,
            random: None,
            started: clock::Stopwatch::start(),
            #[cfg(feature = "regex")]
            regexes: Vec::new(),
        }
    }

    pub fn of(vm: &mut Vm) -> &mut World {
        vm.world.downcast_mut().expect("every VM is made with a world")
    }

    fn random(&mut self) -> &mut fastrand::Rng {
        self.random.get_or_insert_with(clock::random)
    }
}

fn require(vm: &mut Vm, permission: Permission) -> Outcome<()> {
    if World::of(vm).granted.contains(&permission) {
        Ok(())
    } else {
        Err(permission.refusal().into())
    }
}
