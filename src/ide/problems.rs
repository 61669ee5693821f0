//! A file's errors and warnings, with the troubles of its imports shown at the import.

use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::HashSet;

use super::{File, Workspace};
use crate::advice::warnings;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::syntax::ast::ExprId;

impl Workspace {
    /// The errors, then the warnings.
    pub fn diagnostics(&self, file: &Rc<File>) -> Vec<Diagnostic> {
        // The path of an import that is being typed may be one that recovery made up.
        let is_written = |&path: &ExprId| file.source().slice(file.ast()[path].span).ends_with('"');
        let imports = file.imports().filter(is_written).filter_map(|path| self.trouble(file, path));
        let model = self.model(file);
        file.errors()
            .cloned()
            .chain(imports)
            .chain(model.warnings.get_or_init(|| warnings(&model.program())).clone())
            .collect()
    }

    /// What would keep one import from loading.
    fn trouble(&self, file: &File, path: ExprId) -> Option<Diagnostic> {
        let at_import = |message: String, code: Option<&'static str>| {
            let error = Diagnostic::error(message).at(file.source(), file.ast()[path].span, "");
            code.into_iter().fold(error, Diagnostic::with_code)
        };
        let inside = |cause: &Diagnostic| {
            let name = quote(file.string(path));
            let message = format!("{name} cannot be imported: {}", cause.message());
            let labels = cause.labels().iter().take(1);
            labels.fold(at_import(message, cause.code()), |error, label| {
                error.at(&label.source, label.span, cause.message())
            })
        };
        let first = match self.module(file, path) {
            Ok(module) => module,
            Err(cause) if cause.labels().is_empty() => {
                return Some(at_import(cause.message().to_owned(), cause.code()));
            }
            Err(cause) => return Some(inside(&cause)),
        };

        let mut seen = HashSet::from_iter([first.path().to_owned()]);
        let mut pending: VecDeque<(Rc<File>, String)> = [(first, file.name().to_string())].into();
        while let Some((module, importers)) = pending.pop_front() {
            let chain = format!("{importers} -> {}", module.name());
            if module.path() == file.path() {
                let message = format!("Imports form a cycle: {chain}.");
                return Some(at_import(message, Some(code::IMPORT_CYCLE)));
            }
            if let Some(cause) = module.errors().next() {
                return Some(inside(cause));
            }
            for path in module.imports() {
                match self.module(&module, path) {
                    Ok(next) if !seen.insert(next.path().to_owned()) => {}
                    Ok(next) => pending.push_back((next, chain.clone())),
                    Err(cause) => {
                        return Some(inside(&cause.at(
                            module.source(),
                            module.ast()[path].span,
                            "",
                        )));
                    }
                }
            }
        }
        None
    }
}
