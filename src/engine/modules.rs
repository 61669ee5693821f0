//! Where imports come from, and loading a module from Rust.

use std::io;
use std::path::PathBuf;

use super::compile::{self, Compiled, Request, compile_module};
use super::{Context, Engine, Error, ErrorKind, Fits, Handle};
use crate::optimise::Exposure;
use crate::source::Source;
use crate::stdlib::{Permission, Resolver, World};
use crate::syntax::Dialect;

impl<Threads> Engine<Threads> {
    /// Takes every import from `load`, and none from the file system. It gets a path from the root,
    /// with `/` between its parts and no `..`. This needs no permission.
    pub fn set_import_resolver<Text: Into<Vec<u8>>>(
        &mut self,
        load: impl Fn(&str) -> io::Result<Text> + Fits<Threads> + 'static,
    ) {
        self.resolve_by(Box::new(move |path| load(path).map(Into::into)));
    }

    /// Takes every import from one folder. Neither `..` nor a link leads out of it.
    pub fn set_import_folder(&mut self, folder: impl Into<PathBuf>) {
        let folder = folder.into();
        self.resolve_by(Box::new(move |path| {
            let (root, file) = (folder.canonicalize()?, folder.join(path).canonicalize()?);
            match file.starts_with(root) {
                true => compile::read(&file),
                false => Err(io::Error::other("it is a link to somewhere outside the folder")),
            }
        }));
    }

    fn resolve_by(&mut self, resolver: Box<Resolver>) {
        self.vm.may_import = true;
        World::of(&mut self.vm).resolver = Some(resolver);
    }

    /// A module, as a script's `import` would give it. If its text, or that of one that it imports,
    /// has changed, that one runs again, and all who hold it see its new members. If this fails, the
    /// module that failed stays as it was.
    pub fn import(&mut self, path: &str) -> Result<Handle, Error> {
        self.enter(|context| {
            let world = World::of(context.vm);
            let program = compile_module(
                path,
                world.granted.contains(&Permission::Imports),
                world.resolver.as_deref(),
            );
            let program = program.map_err(|errors| Error::of(ErrorKind::Compile, errors))?;
            context.attempt(|vm| vm.import(&program)).map(|module| context.pin(module))
        })
    }
}

impl Context<'_> {
    /// Without a dialect, it is the engine's own.
    pub(super) fn compile(
        &mut self,
        source: &Source,
        dialect: Option<&Dialect>,
        exposure: Exposure,
    ) -> Result<Compiled, Error> {
        let own = Dialect { strict: self.vm.is_strict, allows_result: true, ..Dialect::default() };
        let passes = self.vm.passes;
        let (world, dialect) = (World::of(self.vm), dialect.unwrap_or(&own));
        let request = Request {
            source,
            dialect,
            exposure,
            passes,
            may_import: world.granted.contains(&Permission::Imports),
        };
        request
            .compile_with(world.resolver.as_deref())
            .map_err(|errors| Error::of(ErrorKind::Compile, errors))
    }
}
