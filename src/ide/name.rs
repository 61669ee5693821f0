//! A name at one place in one file.

use std::rc::Rc;

use super::index::Role;
use super::{File, Place, Sort};
use crate::resolve::Binding;
use crate::syntax::ast::{ExprKind, IdentId, MemberKind, StmtKind};

/// An occurrence of a name.
#[derive(Clone)]
pub(super) struct Name {
    pub file: Rc<File>,
    pub ident: IdentId,
}

impl Name {
    pub fn new(file: &Rc<File>, ident: IdentId) -> Name {
        Name { file: file.clone(), ident }
    }

    pub fn text(&self) -> &str {
        self.file.ast().name(self.ident)
    }

    pub fn role(&self) -> Role {
        self.file.index().role(self.ident)
    }

    pub fn place(&self) -> Place {
        self.file.place(self.ident)
    }

    pub fn is(&self, other: &Name) -> bool {
        self.ident == other.ident && self.file.path() == other.file.path()
    }

    pub fn is_global(&self) -> bool {
        self.file.resolution.binding(self.ident) == Binding::Global
    }

    /// Whether a variable is assigned to, or declared a second time.
    pub fn is_reassigned(&self) -> bool {
        match self.file.local(self.ident) {
            Some(local) => local.is_reassigned,
            None => self.file.resolution.global(self.file.ast()[self.ident].symbol).is_reassigned,
        }
    }

    /// What a declaration declares.
    pub fn sort(&self) -> Sort {
        let ast = self.file.ast();
        match self.role() {
            Role::Declaration(statement) => match ast[statement].kind {
                StmtKind::Fun(..) => Sort::Function,
                StmtKind::Var(_, Some(value)) if let ExprKind::Function(_) = ast[value].kind => {
                    Sort::Function
                }
                StmtKind::Class(_) => Sort::Class,
                StmtKind::Import { .. } => Sort::Module,
                StmtKind::Operator { .. } => Sort::Operator,
                _ => Sort::Variable,
            },
            Role::Variable | Role::Bound(_) => Sort::Variable,
            Role::Parameter(_) => Sort::Parameter,
            Role::Member(_, member) => match ast[member].kind {
                MemberKind::Method(_) | MemberKind::StaticMethod(_) => Sort::Method,
                MemberKind::Operator(..) => Sort::Operator,
                _ => Sort::Field,
            },
            Role::SuperMethod(_) => Sort::Method,
            Role::Property { .. } | Role::Key { .. } => Sort::Field,
        }
    }
}
