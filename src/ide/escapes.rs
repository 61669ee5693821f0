//! The values whose members no class defines, and that get to where the text no longer says what
//! they are. After `f(math)`, any `x.sqrt` may be the library's.

use std::rc::Rc;

use foldhash::HashSet;

use super::index::Role;
use super::meaning::{ERROR_FIELDS, Shape, named_entries};
use super::{File, Name, Workspace};
use crate::resolve::Binding;
use crate::stdlib::catalog;
use crate::syntax::ast::{ExprId, ExprKind, Id, StmtKind};

/// What an object of unknown shape may be, apart from an instance, a string, a list or a map.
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

    /// What, other than an instance, a `member` of an `owner` of this shape could be found on.
    pub fn rival(&self, owner: &Shape, member: &str, is_assigned: bool) -> Option<String> {
        let may_be_error = match owner {
            Shape::Caught => true,
            Shape::Unknown => self.has_error,
            _ => return None,
        };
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

impl Workspace {
    pub(super) fn escapes(&self, files: &[Rc<File>]) -> Escapes {
        let keys = files.iter().flat_map(|file| keys(file)).map(str::to_owned).collect();
        let mut escapes = Escapes { keys, ..Escapes::default() };
        let mut pending: Vec<_> = files.iter().flat_map(|file| self.lost_shapes(file)).collect();
        while let Some(shape) = pending.pop() {
            match shape {
                // What a module holds goes wherever the module does.
                Shape::Module(module) if !escapes.has_module(&module) => {
                    pending.extend(
                        module.globals().map(|it| self.first_shape(&Name::new(&module, it))),
                    );
                    escapes.modules.push(module);
                }
                Shape::Builtin(group) => escapes.library_modules.push(group),
                Shape::Caught => escapes.has_error = true,
                _ => {}
            }
        }
        escapes
    }

    /// The shapes of the values that `file` hands on, or declares a changing variable with.
    fn lost_shapes(&self, file: &Rc<File>) -> Vec<Shape> {
        let (ast, index, kept) = (file.ast(), file.index(), kept_in_sight(file));
        let is_handed_on = |value: &ExprId| match ast[*value].kind {
            // A name that is not bound is one that recovery left behind.
            ExprKind::Variable(name) if file.resolution.binding(name) == Binding::None => false,
            ExprKind::Variable(_) | ExprKind::Get(..) => !kept.contains(value),
            _ => false,
        };
        let handed_on = (0..ast.exprs.len()).map(ExprId::at).filter(is_handed_on);
        let names = index.written.iter().map(|&ident| Name::new(file, ident));
        let changing =
            names.filter(|it| matches!(it.role(), Role::Declaration(_)) && it.is_reassigned());
        let handed_on = handed_on.map(|value| self.shape(file, value));
        handed_on.chain(changing.map(|declared| self.first_shape(&declared))).collect()
    }
}

fn keys(file: &File) -> impl Iterator<Item = &str> {
    let ast = file.ast();
    let in_expressions = ast.exprs.iter().flat_map(|expr| match expr.kind {
        ExprKind::Map(entries) => named_entries(file, entries).map(|(key, _)| key).collect(),
        ExprKind::Index(_, key) => vec![key],
        _ => Vec::new(),
    });
    let quoted = ast.fields.iter().filter(|field| field.name.is_none()).map(|field| field.key);
    in_expressions.chain(quoted).map(|key| file.string(key))
}

/// The expressions whose values are only looked at, or go to a variable that takes on their shape.
fn kept_in_sight(file: &File) -> HashSet<ExprId> {
    let ast = file.ast();
    let operands = ast.exprs.iter().flat_map(|expr| match expr.kind {
        ExprKind::Get(..)
        | ExprKind::Optional(_)
        | ExprKind::Unary(..)
        | ExprKind::Binary(..)
        | ExprKind::Template(_) => ast.operands(expr.kind),
        _ => Default::default(),
    });
    let values = ast.stmts.iter().filter_map(|statement| match statement.kind {
        StmtKind::Expr(value) | StmtKind::Print(value) | StmtKind::Var(_, Some(value)) => {
            Some(value)
        }
        _ => None,
    });
    operands.chain(values).map(|value| ast.ungrouped(value)).collect()
}
