//! A file's table of contents.

use std::rc::Rc;

use super::hover::parameters;
use super::{File, Name, Sort};
use crate::model::{Role, Side};
use crate::source::Span;
use crate::syntax::ast::{ExprKind, IdentId, StmtKind};

/// A top-level declaration, or a member of a top-level class.
pub struct Symbol {
    /// As it is written.
    pub name: String,
    /// What it stands for.
    pub sort: Sort,
    /// A function's parameters.
    pub detail: Option<String>,
    /// The whole declaration.
    pub span: Span,
    /// The name in it.
    pub name_span: Span,
    /// What a class declares, and the fields that it sets.
    pub members: Vec<Symbol>,
}

impl File {
    /// In source order.
    pub fn symbols(self: &Rc<File>) -> Vec<Symbol> {
        let is_listed =
            |name: &Name| name.is_global() && matches!(name.role(), Role::Declaration(_));
        let names = self.written().iter().map(|&ident| Name::new(self, ident));
        names.filter(is_listed).map(|name| symbol(self, name.ident)).collect()
    }
}

fn symbol(file: &Rc<File>, ident: IdentId) -> Symbol {
    let (ast, index) = (file.ast(), file.index());
    let name_span = ast[ident].span;
    let (mut span, mut function, mut members) = (name_span, None, Vec::new());
    match index.role(ident) {
        Role::Member(_, it) => (span, function) = (ast[it].span, ast[it].kind.function()),
        Role::Declaration(statement) => {
            span = ast[statement].span;
            match ast[statement].kind {
                StmtKind::Fun(_, it) => function = Some(it),
                StmtKind::Var(_, Some(value)) if let ExprKind::Function(it) = ast[value].kind => {
                    function = Some(it);
                }
                StmtKind::Class(class) => {
                    let declared = ast.items(ast[class].members).map(|member| ast[member].name);
                    let fields = index.members(class, Side::Instance);
                    let fields = fields.filter(|&it| !index.role(it).is_declaration());
                    let written = declared.chain(fields).filter(|&it| !ast[it].span.is_empty());
                    members.extend(written.map(|member| symbol(file, member)));
                    members.sort_by_key(|member| member.span);
                }
                _ => {}
            }
        }
        _ => {}
    }
    Symbol {
        name: match index.role(ident) {
            Role::Member(..) => ast.name(ident).to_owned(),
            _ => file.source().slice(name_span).to_owned(),
        },
        sort: Name::new(file, ident).sort(),
        detail: function.map(|function| parameters(file, function)),
        span: span.to(name_span),
        name_span,
        members,
    }
}
