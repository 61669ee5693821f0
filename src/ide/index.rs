//! The tree seen from its names: what each one is doing there, and which is at a place.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::resolve::{Binding, LocalId, Resolution};
use crate::source::{Source, Span};
use crate::syntax::ast::{
    Ast, ClassId, ExprId, ExprKind, FunctionId, Id, IdentId, StmtId, StmtKind, Symbol,
};

/// What an occurrence of a name is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// A use of a variable.
    Variable,
    /// The name that a statement declares.
    Declaration(StmtId),
    Parameter(FunctionId),
    Method(ClassId, FunctionId),
    /// `object.name`
    Property {
        object: ExprId,
        is_assigned: bool,
    },
    /// `super.name`, with the `this` that it implies.
    SuperMethod(IdentId),
}

pub(super) struct Index {
    roles: Vec<Role>,
    /// The names that are written out and are part of the tree, in source order.
    pub written: Vec<IdentId>,
    /// Each class's methods, then the first place where it assigns each field of `this`.
    members: Vec<IndexMap<Symbol, IdentId, RandomState>>,
    /// The class of each method's `this`.
    receivers: HashMap<LocalId, ClassId>,
}

impl Index {
    pub fn new(source: &Source, ast: &Ast, resolution: &Resolution) -> Index {
        let mut index = Index {
            roles: vec![Role::Variable; ast.idents.len()],
            written: Vec::new(),
            members: vec![IndexMap::default(); ast.classes.len()],
            receivers: HashMap::default(),
        };
        index.add_declarations(ast);
        index.add_methods(ast, resolution);
        index.add_properties(ast, resolution);

        // Recovery makes names up, and leaves behind those of the statements that it gives up on.
        let is_written = |&ident: &IdentId| {
            let text = source.slice(ast[ident].span);
            let is_spelled = ast.name(ident).rsplit(' ').next() == Some(text) && !text.is_empty();
            let is_bound = resolution.binding(ident) != Binding::None;
            is_spelled && !matches!(text, "this" | "super") && (is_bound || index.is_member(ident))
        };
        let mut written: Vec<_> =
            (0..ast.idents.len()).map(IdentId::at).filter(is_written).collect();
        // Of two tries at the same text, the later is the one that was kept.
        written.sort_by_key(|&ident| (ast[ident].span, std::cmp::Reverse(ident)));
        written.dedup_by_key(|ident| ast[*ident].span);
        Index { written, ..index }
    }

    fn add_declarations(&mut self, ast: &Ast) {
        for (at, statement) in ast.stmts.iter().enumerate() {
            let name = match statement.kind {
                StmtKind::Var(name, _)
                | StmtKind::Fun(name, _)
                | StmtKind::Try { catch: Some((name, _)), .. }
                | StmtKind::Import { name, .. }
                | StmtKind::Operator { name, .. } => name,
                StmtKind::ForIn { item, .. } if let Some(name) = ast.plain_name(item) => name,
                StmtKind::Class(class) => ast[class].name,
                _ => continue,
            };
            self.roles[name.index()] = Role::Declaration(StmtId::at(at));
        }
        for (at, function) in ast.functions.iter().enumerate() {
            for parameter in
                ast.items(function.parameters).flat_map(|it| ast.bound_names(ast[it].pattern))
            {
                self.roles[parameter.index()] = Role::Parameter(FunctionId::at(at));
            }
        }
    }

    fn add_methods(&mut self, ast: &Ast, resolution: &Resolution) {
        for class in (0..ast.classes.len()).map(ClassId::at) {
            for method in ast.methods(&ast[class]) {
                let receiver = resolution.function(method).receiver;
                self.receivers.extend(receiver.map(|this| (this, class)));
                if let Some(name) = ast[method].name {
                    self.roles[name.index()] = Role::Method(class, method);
                    self.members[class.index()].insert(ast[name].symbol, name);
                }
            }
        }
    }

    fn add_properties(&mut self, ast: &Ast, resolution: &Resolution) {
        for expr in &ast.exprs {
            match expr.kind {
                ExprKind::Get(object, name) => {
                    self.roles[name.index()] = Role::Property { object, is_assigned: false };
                }
                ExprKind::Super { this, method, .. } => {
                    self.roles[method.index()] = Role::SuperMethod(this);
                }
                ExprKind::Assign { operator: None, target, .. }
                    if let ExprKind::Get(object, name) = ast[target].kind =>
                {
                    self.roles[name.index()] = Role::Property { object, is_assigned: true };
                    if let ExprKind::This(this) = ast[object].kind
                        && let Some(class) = self.class_of(resolution, this)
                    {
                        self.members[class.index()].entry(ast[name].symbol).or_insert(name);
                    }
                }
                _ => {}
            }
        }
    }

    pub fn role(&self, ident: IdentId) -> Role {
        self.roles[ident.index()]
    }

    pub fn is_member(&self, ident: IdentId) -> bool {
        matches!(self.role(ident), Role::Method(..) | Role::Property { .. } | Role::SuperMethod(_))
    }

    /// Whether this is a method's own name, or a field being set.
    pub fn defines_member(&self, ident: IdentId) -> bool {
        matches!(self.role(ident), Role::Method(..) | Role::Property { is_assigned: true, .. })
    }

    pub fn members(&self, class: ClassId) -> impl Iterator<Item = IdentId> {
        self.members[class.index()].values().copied()
    }

    pub fn member(&self, class: ClassId, name: Symbol) -> Option<IdentId> {
        self.members[class.index()].get(&name).copied()
    }

    /// The class that a `this` is in.
    pub fn class_of(&self, resolution: &Resolution, this: IdentId) -> Option<ClassId> {
        match resolution.binding(this) {
            Binding::Local(id) | Binding::Capture(id, _) => self.receivers.get(&id).copied(),
            Binding::Global | Binding::None => None,
        }
    }

    pub fn ident_at(&self, ast: &Ast, span: Span) -> Option<IdentId> {
        let at = self.written.binary_search_by_key(&span, |&ident| ast[ident].span).ok()?;
        Some(self.written[at])
    }

    /// Every occurrence of `name`, in source order.
    pub fn named<'a>(
        &'a self,
        ast: &'a Ast,
        name: &str,
    ) -> impl Iterator<Item = IdentId> + use<'a> {
        let symbol = ast.symbols.get_index_of(name).map(Symbol::at);
        self.written.iter().copied().filter(move |&ident| Some(ast[ident].symbol) == symbol)
    }
}
