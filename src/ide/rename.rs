//! Renaming, which is refused unless the program is sure to mean the same afterwards.

use std::rc::Rc;

use super::escapes::{sure_owner, used_as_value};
use super::meaning::{Meaning, is_skipped_name, meaning};
use super::shadowed_builtins::may_be_the_librarys;
use super::workspace::with_text;
use super::{File, Name, Place, Sort, Workspace};
use crate::diagnostic::quote;
use crate::model::Role;
use crate::resolve::Binding;
use crate::source::{Source, Span};
use crate::syntax::Dialect;
use crate::syntax::ast::{Id, IdentId};
use crate::syntax::lexer::lex;
use crate::syntax::token::Kind;

impl Workspace {
    /// The name at `offset` if it can be renamed, or the reason why not.
    pub fn renamable(&self, file: &Rc<File>, offset: usize) -> Result<Span, String> {
        self.rename_target(file, offset).map(|(span, _)| span)
    }

    /// The places to change, each with its new text, or the reason why that would change the program.
    pub fn rename(
        &self,
        file: &Rc<File>,
        offset: usize,
        new: &str,
    ) -> Result<Vec<(Place, String)>, String> {
        let (span, meaning) = self.rename_target(file, offset)?;
        let old = file.source().slice(span);
        if new == old {
            return Ok(Vec::new());
        }
        check_spelling(new, file.is_strict())?;
        let (sharers, mut names) = (self.sharers(file, &meaning), Vec::new());
        self.check_all_are_read(&meaning, &sharers)?;
        for other in &sharers {
            let here = self.occurrences(other, &meaning, file, span);
            check_nothing_is_missed(other, old)?;
            match &meaning {
                Meaning::Variable(declared) if declared.file.path() == other.path() => {
                    check_none_is_the_librarys(&here)?;
                    check_variable(declared, &here, new)?;
                }
                Meaning::Member(..) => self.check_member_is_free(other, new)?,
                _ => {}
            }
            names.extend(here);
        }
        match &meaning {
            Meaning::Variable(declared) if declared.is_global() => {
                self.check_export(declared, sharers)?;
            }
            Meaning::Member(..) => self.check_owners(old, &sharers)?,
            _ => {}
        }
        Ok(names.iter().map(|name| (name.place(), respelled(name, new))).collect())
    }

    fn rename_target(&self, file: &Rc<File>, offset: usize) -> Result<(Span, Meaning), String> {
        let (span, meaning) = self.meaning_at(file, offset).ok_or("There is no name here.")?;
        let why_not = match &meaning {
            Meaning::Variable(name) | Meaning::Member(_, Some(name))
                if name.sort() == Sort::Operator =>
            {
                "is an operator, not a name"
            }
            Meaning::Variable(name) | Meaning::Member(_, Some(name))
                if name.file.declares_host() =>
            {
                "belongs to the host"
            }
            Meaning::Member(name, _) if name == "init" => "is what makes a method the initialiser",
            Meaning::Member(name, None) if self.member_definitions(file, name).is_empty() => {
                "is not defined in this file or its imports"
            }
            Meaning::Key(..) => "is a map's key, which any string may spell",
            Meaning::Builtin(_) => "belongs to the standard library",
            Meaning::Unknown => "is not defined anywhere",
            Meaning::Variable(_) | Meaning::Member(..) => return Ok((span, meaning)),
        };
        Err(format!("{} {why_not}.", quote(file.source().slice(span))))
    }

    fn check_all_are_read(&self, meaning: &Meaning, sharers: &[Rc<File>]) -> Result<(), String> {
        let unread = match meaning {
            Meaning::Variable(name) if name.is_global() => self.unreadable_importer(sharers),
            Meaning::Member(..) => {
                self.unreadable_importer(sharers).or_else(|| self.unreadable_import(sharers))
            }
            _ => None,
        };
        unread.map_or(Ok(()), |(path, why)| {
            Err(format!("{} may use this name. {}", path.display(), why.message()))
        })
    }

    fn check_member_is_free(&self, file: &Rc<File>, new: &str) -> Result<(), String> {
        let model = self.model(file);
        if new == "init" {
            return Err("A method named 'init' would be the initialiser.".to_owned());
        }
        let is_member =
            |&ident: &_| matches!(meaning(&model.program(), ident), Meaning::Member(..));
        if let Some(taken) = file.named(new).find(is_member) {
            let place = at(file, file.ast()[taken].span);
            return Err(format!("{} is already a member's name, at {place}.", quote(new)));
        }
        Ok(())
    }

    /// `items.push(x)` may be a list's, whatever classes have a `push` too.
    fn check_owners(&self, name: &str, programs: &[Rc<File>]) -> Result<(), String> {
        let escapes = self.escapes(programs);
        for file in programs {
            let model = self.model(file);
            for member in file.named(name).map(|ident| Name::new(file, ident)) {
                let is_assigned = match member.role() {
                    Role::Property { is_assigned, .. } => is_assigned,
                    Role::Key { .. } => false,
                    _ => continue,
                };
                if let Some(rival) =
                    escapes.rival(sure_owner(&model.program(), member.ident), name, is_assigned)
                {
                    return Err(may_be(&member, &format!("that of {rival}")));
                }
            }
        }
        Ok(())
    }

    /// A global is a member of its module, which may be reached in ways that cannot be followed.
    fn check_export(&self, global: &Name, importers: Vec<Rc<File>>) -> Result<(), String> {
        let programs = self.with_imports(importers);
        if !self.escapes(&programs).has_module(&global.file) {
            return Ok(());
        }
        for file in &programs {
            check_nothing_is_missed(file, global.text())?;
            let model = self.model(file);
            for ident in file.named(global.text()) {
                if let Role::Property { is_assigned: false, .. } | Role::Key { .. } =
                    file.index().role(ident)
                    && sure_owner(&model.program(), ident).is_unknown()
                {
                    let module = used_as_value(&global.file.name().to_string());
                    return Err(may_be(&Name::new(file, ident), &format!("that of {module}")));
                }
            }
        }
        Ok(())
    }
}

/// The `name` of `{name}` is both a key and a variable, and only one of them changes.
fn respelled(name: &Name, new: &str) -> String {
    match name.file.index().shorthand_at(name.place().span) {
        Some(key) if key == name.ident => format!("{new}: {}", name.text()),
        Some(_) => format!("{}: {new}", name.text()),
        None if name.file.index().is_map_shorthand(name.place().span) => {
            format!("{}: {new}", name.text())
        }
        None => new.to_owned(),
    }
}

fn check_spelling(name: &str, strict: bool) -> Result<(), String> {
    let lexed = lex(&Source::new("", name), &Dialect { strict, ..Dialect::default() });
    match lexed.tokens[..] {
        [only] if only.span.range().len() == name.len() && lexed.errors.is_empty() => {
            match only.kind {
                Kind::Name => return Ok(()),
                kind if kind.is_keyword() => return Err(format!("{} is a keyword.", quote(name))),
                _ => {}
            }
        }
        _ => {}
    }
    Err(format!("{} is not a name: use letters, '_' and, after the first, digits.", quote(name)))
}

fn check_nothing_is_missed(file: &File, old: &str) -> Result<(), String> {
    let tokens = file.tokens();
    let is_missed =
        |&at: &usize| file.source().slice(tokens[at].span) == old && is_skipped_name(file, at);
    (0..tokens.len()).find(is_missed).map_or(Ok(()), |missed| {
        let place = at(file, tokens[missed].span);
        Err(format!(
            "A syntax error hides what the {} at {place} means. Mend it first.",
            quote(old)
        ))
    })
}

fn check_none_is_the_librarys(names: &[Name]) -> Result<(), String> {
    let is_in_doubt =
        |it: &&Name| it.is_global() && may_be_the_librarys(&it.file, it.text(), it.place().span);
    names.iter().find(is_in_doubt).map_or(Ok(()), |name| {
        Err(may_be(name, "the standard library's, if it runs before the declaration"))
    })
}

/// Makes the change on a copy, and has the resolver say whether each name means what it did.
fn check_variable(declared: &Name, names: &[Name], new: &str) -> Result<(), String> {
    let file = &declared.file;
    let (mut text, mut copied) = (String::new(), 0);
    for name in names {
        let span = name.place().span;
        text.extend([&file.source().text()[copied..span.start()], &respelled(name, new)]);
        copied = span.end();
    }
    let renamed = with_text(file, text + &file.source().text()[copied..]);
    let count = file.ast().idents.len();
    if renamed.ast().idents.len() != count {
        return Err(format!("{} would not be a name everywhere that this one is.", quote(new)));
    }
    if renamed.errors().count() > file.errors().count() {
        return Err(format!("{} is already declared in this scope.", quote(new)));
    }
    let local = |file: &File, ident| file.local(ident).map(|local| local.name);
    let changes = |&ident: &IdentId| {
        let joins_the_global = declared.is_global()
            && file.resolution.binding(ident) == Binding::Global
            && file.ast().name(ident) == new;
        joins_the_global || local(file, ident) != local(&renamed, ident)
    };
    (0..count).map(IdentId::at).find(changes).map_or(Ok(()), |ident| {
        let (name, place) = (quote(file.ast().name(ident)), at(file, file.ast()[ident].span));
        Err(format!("That would change what the {name} at {place} means."))
    })
}

fn may_be(name: &Name, what: &str) -> String {
    format!("The {} at {} may be {what}.", quote(name.text()), at(&name.file, name.place().span))
}

fn at(file: &File, span: Span) -> String {
    format!("{}:{}", file.name(), file.source().line_of(span.start()))
}
