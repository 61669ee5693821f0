//! The tree seen from its names: what each one is doing there, and which is at a place.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use crate::resolve::{Binding, LocalId, Resolution};
use crate::source::{Source, Span};
use crate::syntax::ast::{
    ArmId, Ast, ClassId, Entry, ExprId, ExprKind, FunctionId, Id, IdentId, MemberId, MemberKind,
    PatternId, PatternKind, StmtId, StmtKind, Symbol,
};

/// What an occurrence of a name is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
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
pub(super) enum Side {
    Instance,
    Static,
}

pub(super) struct Index {
    roles: Vec<Role>,
    /// The names that are written out and are part of the tree, in source order. Of the two in
    /// `{name}`, this has the variable.
    pub written: Vec<IdentId>,
    /// The key of each `{name}`, by its place.
    shorthands: HashMap<Span, IdentId>,
    /// The places of the same in map literals.
    map_shorthands: HashSet<Span>,
    /// The variables of `...rest`.
    rests: HashSet<IdentId>,
    /// The words that are keywords only where they stand, and each `_` of a pattern.
    keywords: HashSet<Span>,
    /// For each class and [`Side`], the members that it declares, and then the first place where it
    /// assigns each field of `this`.
    members: Vec<[IndexMap<Symbol, IdentId, RandomState>; 2]>,
    /// What each method's `this` is.
    receivers: HashMap<LocalId, (ClassId, Side)>,
}

impl Index {
    pub fn new(source: &Source, ast: &Ast, resolution: &Resolution) -> Index {
        let mut index = Index {
            roles: vec![Role::Variable; ast.idents.len()],
            written: Vec::new(),
            shorthands: HashMap::default(),
            map_shorthands: map_shorthands(ast).collect(),
            rests: HashSet::default(),
            keywords: ast.keywords.iter().copied().collect(),
            members: vec![Default::default(); ast.classes.len()],
            receivers: HashMap::default(),
        };
        index.add_members(ast, resolution);
        index.add_properties(ast, resolution);
        index.add_patterns(ast, resolution);
        index.add_declarations(ast);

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
                self.rests.extend(ast.plain_name(parameter.pattern).filter(|_| parameter.is_rest));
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
            for id in ast.items(ast[class].members) {
                let (kind, name) = (ast[id].kind, ast[id].name);
                let side = if kind.is_static() { Side::Static } else { Side::Instance };
                let receiver = kind.function().and_then(|it| resolution.function(it).receiver);
                self.receivers.extend(receiver.map(|this| (this, (class, side))));
                self.roles[name.index()] = Role::Member(class, id);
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
                PatternKind::Rest(inner) => self.rests.extend(ast.plain_name(inner)),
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

    pub fn is_rest(&self, ident: IdentId) -> bool {
        self.rests.contains(&ident)
    }

    pub fn is_keyword(&self, word: Span) -> bool {
        self.keywords.contains(&word)
    }

    /// The key of the `{name}` at `span`, if one is there.
    pub fn is_map_shorthand(&self, span: Span) -> bool {
        self.map_shorthands.contains(&span)
    }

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
        let written = self.written.iter().filter(move |&&ident| Some(ast[ident].symbol) == symbol);
        written.flat_map(|&ident| {
            self.shorthand_at(ast[ident].span)
                .filter(|&key| key != ident)
                .into_iter()
                .chain([ident])
        })
    }
}

fn map_shorthands(ast: &Ast) -> impl Iterator<Item = Span> {
    let maps = ast
        .exprs
        .iter()
        .filter_map(|it| if let ExprKind::Map(map) = it.kind { Some(map) } else { None });
    maps.flat_map(|map| ast.entries(map)).filter_map(|entry| match entry {
        Entry::Pair(key, value) if ast[key].span == ast[value].span => Some(ast[key].span),
        _ => None,
    })
}
