//! The values whose members no class defines, and that get to where the text no longer says what
//! they are. After `f(math)`, any `x.sqrt` may be the library's.

use std::rc::Rc;

use foldhash::HashSet;

use super::meaning::{ERROR_FIELDS, owner};
use super::{File, Workspace};
use crate::model::{Doubt, Kinds, Program, Usage, Which};
use crate::resolve::Binding;
use crate::stdlib::catalog;
use crate::syntax::ast::{ExprId, ExprKind, IdentId, StmtKind};

/// What an object of unknown kind may be, apart from an instance, a string, a list or a map.
#[derive(Default)]
pub(super) struct Escapes {
    modules: Vec<Rc<File>>,
    library_modules: Vec<&'static str>,
    has_error: bool,
    /// The strings that are used as keys, in a map, an index or a pattern.
    keys: HashSet<String>,
}

impl Escapes {
    pub fn has_module(&self, module: &File) -> bool {
        self.modules.iter().any(|it| it.path() == module.path())
    }

    /// What, other than an instance, a `member` of such an `owner` could be found on.
    pub fn rival(&self, owner: Kinds, member: &str, is_assigned: bool) -> Option<String> {
        owner.is_unknown().then_some(())?;
        let may_be_error = owner.which == Which::Caught || self.has_error;
        if may_be_error && ERROR_FIELDS.iter().any(|&(field, _)| field == member) {
            return Some("a caught runtime error".to_owned());
        }
        if self.keys.contains(member) {
            return Some("a map with that key".to_owned());
        }
        // The members of all the rest can only be read.
        if is_assigned {
            return None;
        }
        if catalog::members_of_values().any(|item| item.name == member) {
            return Some("a string, a list or a map".to_owned());
        }
        let own = self.modules.iter().filter(|module| module.global(member).is_some());
        let library =
            self.library_modules.iter().filter(|&&it| catalog::find(Some(it), member).is_some());
        let mut names = own.map(|it| it.name().to_string()).chain(library.map(|it| it.to_string()));
        names.next().map(|name| used_as_value(&name))
    }
}

pub(super) fn used_as_value(module: &str) -> String {
    format!("the module {module}, which is used as a value")
}

/// What a member is looked up on, if no other file and no other type can come into it.
pub(super) fn sure_owner(program: &Program, member: IdentId) -> Kinds {
    let owner = owner(program, member);
    let is_sure =
        owner.types.each().count() == 1 && !owner.has(Doubt::Held) && !owner.has(Doubt::Argument);
    if is_sure || owner.which == Which::Caught { owner } else { Kinds::UNKNOWN }
}

impl Workspace {
    pub(super) fn escapes(&self, files: &[Rc<File>]) -> Escapes {
        let keys = files.iter().flat_map(|file| keys(file)).map(str::to_owned).collect();
        let mut escapes = Escapes { keys, ..Escapes::default() };
        let mut pending = Vec::new();
        for model in files.iter().map(|file| self.model(file)) {
            pending.extend(handed_on(&model.program()).map(|which| (model.clone(), which)));
        }
        while let Some((model, which)) = pending.pop() {
            match which {
                // What a module holds goes wherever the module does.
                Which::Module(home)
                    if let module = model.program().home(home)
                        && !escapes.has_module(&module) =>
                {
                    let inner = self.model(&module);
                    pending.extend(
                        module
                            .globals()
                            .map(|it| (inner.clone(), inner.program().kinds_of_variable(it).which)),
                    );
                    escapes.modules.push(module);
                }
                Which::Builtin(group) => escapes.library_modules.push(group.name),
                Which::Caught => escapes.has_error = true,
                _ => {}
            }
        }
        escapes
    }
}

/// The values that go anywhere but into a variable that never changes.
fn handed_on<'a>(program: &Program<'a>) -> impl Iterator<Item = Which> + use<'a> {
    let (program, ast) = (*program, program.ast);
    let (mut kept, mut changing) = (HashSet::<ExprId>::default(), Vec::new());
    for statement in &ast.stmts {
        match statement.kind {
            StmtKind::Var(name, Some(value)) if !program.file.is_reassigned(name) => {
                _ = kept.insert(ast.ungrouped(value))
            }
            StmtKind::Import { name, .. } | StmtKind::Try { catch: Some((name, _)), .. }
                if program.file.is_reassigned(name) =>
            {
                changing.push(program.declared_by(statement.kind).which);
            }
            _ => {}
        }
    }
    let is_handed_on = move |&(value, kind): &(ExprId, ExprKind)| {
        // A name that is not bound is one that recovery left behind.
        let is_name = matches!(kind, ExprKind::Variable(name) if program.resolution.binding(name) != Binding::None);
        let is_owner =
            || program.access_to(value).is_some_and(|it| matches!(ast[it].kind, ExprKind::Get(..)));
        (is_name || matches!(kind, ExprKind::Get(..)))
            && !program.usage(value).is(Usage::SEEN)
            && !kept.contains(&value)
            && !is_owner()
    };
    program
        .exprs()
        .filter(is_handed_on)
        .map(move |(value, _)| program.kinds(value).which)
        .chain(changing)
}

fn keys(file: &File) -> impl Iterator<Item = &str> {
    let ast = file.ast();
    let in_expressions = ast.exprs.iter().flat_map(|expr| match expr.kind {
        ExprKind::Map(entries) => file.named_entries(entries).map(|(key, _)| key).collect(),
        ExprKind::Index(_, key) => vec![key],
        _ => Vec::new(),
    });
    let quoted = ast.fields.iter().filter(|field| field.name.is_none()).map(|field| field.key);
    in_expressions.chain(quoted).map(|key| file.string(key))
}
