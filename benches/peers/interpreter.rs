//! The interpreters under comparison, and how each is started.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use crate::Result;
use crate::options::{Options, Peer};
use crate::program::{Dialect, Program};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Coho,
    Baseline,
    Clox,
    LuajitInterpreter,
    Lua,
    Luau,
    LuajitCompiler,
}

impl Kind {
    pub fn label(self) -> &'static str {
        match self {
            Kind::Coho => "coho",
            Kind::Baseline => "baseline",
            Kind::Clox => "clox",
            Kind::LuajitInterpreter => "luajit -joff",
            Kind::Lua => "lua5.4",
            Kind::Luau => "luau",
            Kind::LuajitCompiler => "luajit -jon",
        }
    }
}

#[derive(Clone)]
pub struct Interpreter {
    pub kind: Kind,
    executable: PathBuf,
}

impl Interpreter {
    /// Coho, then everything that it is to be compared with, in column order.
    pub fn line_up(options: &Options) -> Result<Vec<Self>> {
        let coho = Self { kind: Kind::Coho, executable: env!("CARGO_BIN_EXE_coho").into() };
        let mut interpreters = vec![coho];
        if let Some(path) = &options.baseline {
            let executable = path
                .canonicalize()
                .map_err(|error| format!("cannot use the baseline {}: {error}", path.display()))?;
            interpreters.push(Self { kind: Kind::Baseline, executable });
        }
        for (peer, kind, command) in [
            (Peer::Clox, Kind::Clox, "clox"),
            (Peer::Luajit, Kind::LuajitInterpreter, "luajit"),
            (Peer::Lua, Kind::Lua, "lua5.4"),
            (Peer::Luau, Kind::Luau, "luau"),
        ] {
            match &options.peers {
                None => interpreters.extend(Self::on_path(kind, command).ok()),
                Some(peers) if peers.contains(&peer) => {
                    interpreters.push(Self::on_path(kind, command)?);
                }
                Some(_) => {}
            }
        }
        if options.jit {
            interpreters.push(Self::on_path(Kind::LuajitCompiler, "luajit")?);
        }
        Ok(interpreters)
    }

    fn on_path(kind: Kind, command: &str) -> Result<Self> {
        let executable = env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .map(|directory| directory.join(command))
            .find(|candidate| candidate.is_file())
            .ok_or_else(|| format!("{command} is not on PATH"))?;
        Ok(Self { kind, executable })
    }

    pub fn can_run(&self, program: &Program) -> bool {
        self.kind != Kind::Clox || program.dialect == Dialect::Book
    }

    pub fn command(&self, program: &Program) -> Command {
        let mut command = Command::new(&self.executable);
        match self.kind {
            Kind::Coho | Kind::Baseline | Kind::Clox => command.arg(&program.lox_path),
            Kind::Lua => command.arg(program.lua_path()),
            Kind::Luau => command.arg("-O2").arg(program.lua_path()),
            Kind::LuajitInterpreter => command.arg("-joff").arg(program.lua_path()),
            Kind::LuajitCompiler => command.arg("-jon").arg(program.lua_path()),
        };
        // Cargo adds its own directories, and searching them would count as start-up time.
        command.env_remove("LD_LIBRARY_PATH");
        command
    }
}
