//! From a name to its definition, and to its other occurrences.

use std::rc::Rc;

use super::meaning::{self, Meaning};
use super::{File, Name, Place, Workspace};
use crate::model::Role;
use crate::source::Span;

impl Workspace {
    /// Where the name at `offset` is defined. A member of an object of unknown class may have
    /// several definitions. An import's path leads to the start of its file.
    pub fn definitions(&self, file: &Rc<File>, offset: usize) -> Vec<Place> {
        let names = match self.meaning_at(file, offset) {
            Some((span, Meaning::Variable(first))) => vec![latest_declaration(first, file, span)],
            Some((_, Meaning::Member(_, Some(definition)))) => vec![definition],
            Some((_, Meaning::Member(name, None))) => self.member_definitions(file, &name),
            Some((_, Meaning::Key(file, Some((key, _))))) => {
                return vec![Place { span: file.ast()[key].span, file }];
            }
            Some((_, Meaning::Key(..) | Meaning::Builtin(_) | Meaning::Unknown)) => Vec::new(),
            None => {
                let cursor = Span::new(offset, offset);
                let path = file.imports().find(|&path| file.ast()[path].span.contains(cursor));
                let module = path.and_then(|path| self.module(file, path).ok());
                return Vec::from_iter(module.map(|file| Place { file, span: Span::default() }));
            }
        };
        names.iter().map(Name::place).collect()
    }

    /// Every occurrence of the name at `offset`, in every file that can share it.
    pub fn references(
        &self,
        file: &Rc<File>,
        offset: usize,
        with_declarations: bool,
    ) -> Vec<Place> {
        let Some((span, meaning)) = self.meaning_at(file, offset) else { return Vec::new() };
        let files = self.sharers(file, &meaning);
        let names = files.iter().flat_map(|it| self.occurrences(it, &meaning, file, span));
        names
            .filter(|it| with_declarations || !it.role().is_declaration())
            .map(|it| it.place())
            .collect()
    }

    /// The occurrences in `file` alone.
    pub fn references_within(&self, file: &Rc<File>, offset: usize) -> Vec<Span> {
        let Some((span, meaning)) = self.meaning_at(file, offset) else { return Vec::new() };
        self.occurrences(file, &meaning, file, span).iter().map(|name| name.place().span).collect()
    }

    /// The files in which a name of `file` can have the same meaning.
    pub(super) fn sharers(&self, file: &Rc<File>, meaning: &Meaning) -> Vec<Rc<File>> {
        match meaning {
            Meaning::Variable(name) if name.is_global() => {
                self.with_importers(vec![name.file.clone(), file.clone()])
            }
            Meaning::Member(name, _) => self.programs_sharing_member(file, name),
            _ => vec![file.clone()],
        }
    }

    /// An object can be handed to any file of its program, and a file that uses the member ties
    /// together all the programs that import it.
    fn programs_sharing_member(&self, file: &Rc<File>, name: &str) -> Vec<Rc<File>> {
        let is_user = |it: &&Rc<File>| {
            let model = self.model(it);
            let is_member =
                |ident| matches!(meaning::meaning(&model.program(), ident), Meaning::Member(..));
            it.path() == file.path() || it.named(name).any(is_member)
        };
        let mut users = vec![file.clone()];
        loop {
            let known = users.len();
            let programs = self.with_imports(self.with_importers(users));
            users = programs.iter().filter(is_user).cloned().collect();
            if users.len() <= known {
                return programs;
            }
        }
    }

    /// The names in `file` that have `meaning`, which is that of the name at `span` in `origin`.
    pub(super) fn occurrences(
        &self,
        file: &Rc<File>,
        meaning: &Meaning,
        origin: &File,
        span: Span,
    ) -> Vec<Name> {
        let text = match meaning {
            Meaning::Variable(name) => name.text(),
            _ => origin.source().slice(span),
        };
        let model = self.model(file);
        let is_same = |&ident: &_| match (meaning, meaning::meaning(&model.program(), ident)) {
            (Meaning::Variable(wanted), Meaning::Variable(found)) => found.is(wanted),
            // Any object can stand in for any other, so members are told apart by name alone.
            (Meaning::Member(..), Meaning::Member(..)) => true,
            (Meaning::Builtin(wanted), Meaning::Builtin(found)) => std::ptr::eq(*wanted, found),
            (Meaning::Key(..), Meaning::Key(..)) | (Meaning::Unknown, Meaning::Unknown) => true,
            _ => false,
        };
        file.named(text).filter(is_same).map(|ident| Name::new(file, ident)).collect()
    }
}

/// A global can be declared again. The one in force at `span` is most likely the last above it.
pub(super) fn latest_declaration(first: Name, file: &File, span: Span) -> Name {
    if !first.is_global() {
        return first;
    }
    let home = &first.file;
    let is_above = |name: &Name| home.path() != file.path() || name.place().span <= span;
    let names = home.named(first.text()).map(|ident| Name::new(home, ident));
    let declarations =
        names.filter(|it| it.is_global() && matches!(it.role(), Role::Declaration(_)));
    declarations.take_while(is_above).last().unwrap_or_else(|| first.clone())
}
