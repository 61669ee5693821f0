//! A name at one place in one file.

use std::rc::Rc;

use super::{File, Place, Sort};
use crate::model::Role;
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
        Place { file: self.file.clone(), span: self.file.ast()[self.ident].span }
    }

    pub fn is(&self, other: &Name) -> bool {
        self.ident == other.ident && self.file.path() == other.file.path()
    }

    pub fn is_global(&self) -> bool {
        self.file.resolution.binding(self.ident) == Binding::Global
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
