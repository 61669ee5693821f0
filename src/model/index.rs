//! The tree seen from its names: what each one is doing there, and which is at a place.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use crate::resolve::{Binding, LocalId, Resolution};
use crate::source::Span;
use crate::syntax::ast::{
    ArmId, Ast, ClassId, Entry, ExprId, ExprKind, FunctionId, Id, IdentId, MemberId, MemberKind,
    PatternId, PatternKind, StmtId, StmtKind, Symbol,
};

/// What an occurrence of a name is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// A use of a variable.
    Variable,
    /// The name that a statement declares.
    Declaration(StmtId),
    Parameter(FunctionId),
    /// A name that an arm of a `match` binds.
    Bound(ArmId),
    /// The name that a class gives a method, an accessor, an operator or a static.
    Member(ClassId, MemberId),
    /// `name` in `Class {name: _}` or in `var {name: _} = value`.
    Key {
        class: Option<ExprId>,
        value: Option<ExprId>,
    },
    /// `object.name`
    Property {
        object: ExprId,
        is_assigned: bool,
    },
    /// `super.name`, with the `this` that it implies.
    SuperMethod(IdentId),
}

impl Role {
    pub fn is_declaration(self) -> bool {
        matches!(
            self,
            Role::Declaration(_) | Role::Parameter(_) | Role::Bound(_) | Role::Member(..)
        )
    }
}

/// Whether a member is an instance's or the class's own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Instance,
    Static,
}

#[derive(Default)]
pub(crate) struct Index {
    roles: Vec<Role>,
    /// The key of each `{name}`, by its place.
    shorthands: HashMap<Span, IdentId>,
    /// The places of the same in map literals.
    map_shorthands: HashSet<Span>,
    /// The words that are keywords only where they stand, and each `_` of a pattern.
    keywords: HashSet<Span>,
    /// For each class and [`Side`], the members that it declares, and then the first place where it
    /// assigns each field of `this`.
    members: Vec<[IndexMap<Symbol, IdentId, RandomState>; 2]>,
    /// The class of each method's `this`, and of each `super`.
    receivers: HashMap<LocalId, (ClassId, Side)>,
    /// The names of all methods and accessors.
    methods: HashSet<Symbol>,
    /// By symbol, whether it is one of those, a field that is set, or any string.
    members_and_keys: Vec<bool>,
    /// The names that follow the `<` of a class.
    superclasses: HashSet<Symbol>,
    pub has_operators: bool,
}

impl Index {
    pub fn new(ast: &Ast, resolution: &Resolution) -> Index {
        let mut index = Index {
            roles: vec![Role::Variable; ast.idents.len()],
            keywords: ast.keywords.iter().copied().collect(),
            members: vec![Default::default(); ast.classes.len()],
            members_and_keys: vec![false; ast.symbols.len()],
            ..Index::default()
        };
        index.add_members(ast, resolution);
        index.add_properties(ast, resolution);
        index.add_patterns(ast, resolution);
        index.add_declarations(ast);
        index
    }

    fn add_declarations(&mut self, ast: &Ast) {
        for (at, statement) in ast.stmts.iter().enumerate() {
            let role = Role::Declaration(StmtId::at(at));
            match statement.kind {
                StmtKind::Var(name, _)
                | StmtKind::Fun(name, _)
                | StmtKind::Try { catch: Some((name, _)), .. }
                | StmtKind::Import { name, .. }
                | StmtKind::Operator { name, .. } => self.roles[name.index()] = role,
                StmtKind::Class(class) => self.roles[ast[class].name.index()] = role,
                StmtKind::ForIn { key, item, .. } => {
                    key.into_iter().chain([item]).for_each(|it| self.bind(ast, it, role));
                }
                StmtKind::Destructure(pattern, value) => {
                    self.bind(ast, pattern, role);
                    self.add_keys(ast, pattern, Some(value));
                }
                _ => {}
            }
        }
        for (at, function) in ast.functions.iter().enumerate() {
            for parameter in ast.items(function.parameters).map(|parameter| ast[parameter]) {
                self.bind(ast, parameter.pattern, Role::Parameter(FunctionId::at(at)));
            }
        }
        for (at, arm) in ast.arms.iter().enumerate() {
            ast.items(arm.patterns).for_each(|it| self.bind(ast, it, Role::Bound(ArmId::at(at))));
        }
    }

    fn bind(&mut self, ast: &Ast, pattern: PatternId, role: Role) {
        ast.bound_names(pattern).for_each(|name| self.roles[name.index()] = role);
    }

    fn add_members(&mut self, ast: &Ast, resolution: &Resolution) {
        for class in (0..ast.classes.len()).map(ClassId::at) {
            self.receivers
                .extend(resolution.superclass(class).map(|it| (it, (class, Side::Instance))));
            if let Some(ExprKind::Variable(name)) = ast[class].superclass.map(|it| ast[it].kind) {
                self.superclasses.insert(ast[name].symbol);
            }
            for id in ast.items(ast[class].members) {
                let (kind, name) = (ast[id].kind, ast[id].name);
                let side = if kind.is_static() { Side::Static } else { Side::Instance };
                let receiver = kind.function().and_then(|it| resolution.function(it).receiver);
                self.receivers.extend(receiver.map(|this| (this, (class, side))));
                self.roles[name.index()] = Role::Member(class, id);
                self.methods.extend(kind.function().map(|_| ast[name].symbol));
                self.members_and_keys[ast[name].symbol.index()] = true;
                self.has_operators |= matches!(kind, MemberKind::Operator(..));
                // A later method replaces an earlier one, but a setter leaves its getter.
                let known = self.members[class.index()][side as usize].entry(ast[name].symbol);
                let known = known.or_insert(name);
                if !matches!(kind, MemberKind::Setter(_)) {
                    *known = name;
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
                ExprKind::String(text) => self.members_and_keys[text.index()] = true,
                ExprKind::Map(entries) => self.map_shorthands.extend(
                    ast.entries(entries).filter_map(|entry| match entry {
                        Entry::Pair(key, value) => {
                            Some(ast[key].span).filter(|&it| it == ast[value].span)
                        }
                        Entry::Spread(_) => None,
                    }),
                ),
                ExprKind::Assign { operator: None, target, .. } => {
                    self.add_target(ast, resolution, target);
                }
                _ => {}
            }
        }
    }

    fn add_target(&mut self, ast: &Ast, resolution: &Resolution, target: ExprId) {
        let ExprKind::Get(object, name) = ast[target].kind else { return };
        self.roles[name.index()] = Role::Property { object, is_assigned: true };
        self.members_and_keys[ast[name].symbol.index()] = true;
        if let ExprKind::This(this) = ast[object].kind
            && let Some((class, side)) = self.receiver(resolution, this)
        {
            self.members[class.index()][side as usize].entry(ast[name].symbol).or_insert(name);
        }
    }

    fn add_patterns(&mut self, ast: &Ast, resolution: &Resolution) {
        for (at, pattern) in ast.patterns.iter().enumerate() {
            match pattern.kind {
                PatternKind::Wildcard => _ = self.keywords.insert(pattern.span),
                PatternKind::Target(target) => self.add_target(ast, resolution, target),
                _ => self.add_keys(ast, PatternId::at(at), None),
            }
        }
    }

    /// `value` is what the pattern takes apart, if that is known.
    fn add_keys(&mut self, ast: &Ast, pattern: PatternId, value: Option<ExprId>) {
        let PatternKind::Record { class, fields } = ast[pattern].kind else { return };
        for field in ast.items(fields).map(|field| ast[field]) {
            let Some(name) = field.name else { continue };
            self.roles[name.index()] = Role::Key { class, value };
            if ast[name].span == ast[field.pattern].span {
                self.shorthands.insert(ast[name].span, name);
            }
        }
    }

    pub fn role(&self, ident: IdentId) -> Role {
        self.roles[ident.index()]
    }

    pub fn is_member(&self, ident: IdentId) -> bool {
        matches!(
            self.role(ident),
            Role::Member(..) | Role::Key { .. } | Role::Property { .. } | Role::SuperMethod(_)
        )
    }

    /// Whether this is a member's own name, or a field being set.
    pub fn defines_member(&self, ident: IdentId) -> bool {
        matches!(self.role(ident), Role::Member(..) | Role::Property { is_assigned: true, .. })
    }

    pub fn is_method(&self, name: Symbol) -> bool {
        self.methods.contains(&name)
    }

    pub fn is_member_or_key(&self, name: Symbol) -> bool {
        self.members_and_keys[name.index()]
    }

    pub fn is_superclass(&self, name: Symbol) -> bool {
        self.superclasses.contains(&name)
    }

    pub fn is_keyword(&self, word: Span) -> bool {
        self.keywords.contains(&word)
    }

    pub fn is_map_shorthand(&self, span: Span) -> bool {
        self.map_shorthands.contains(&span)
    }

    /// The key of the `{name}` at `span` in a pattern, if one is there.
    pub fn shorthand_at(&self, span: Span) -> Option<IdentId> {
        self.shorthands.get(&span).copied()
    }

    pub fn members(&self, class: ClassId, side: Side) -> impl Iterator<Item = IdentId> {
        self.members[class.index()][side as usize].values().copied()
    }

    pub fn member(&self, class: ClassId, side: Side, name: Symbol) -> Option<IdentId> {
        self.members[class.index()][side as usize].get(&name).copied()
    }

    /// The class that a `this` is in, and whether it is an instance of that or the class itself.
    pub fn receiver(&self, resolution: &Resolution, this: IdentId) -> Option<(ClassId, Side)> {
        match resolution.binding(this) {
            Binding::Local(id) | Binding::Capture(id, _) => self.receivers.get(&id).copied(),
            Binding::Global | Binding::None => None,
        }
    }
}
