//! What the solver starts from: the uses of each name, and where declarations and calls send values.

use foldhash::{HashMap, HashSet};

use super::solver::{Assignment, Facts, Place, Sink, Uses};
use super::{Doubt, Flow, Kinds, Model, Usage, Which};
use crate::source::Span;
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprKind, FunctionId, Id, MemberKind, PatternId, PatternKind, StmtKind};

/// The arguments of calls go to the functions of that name, unless there are more of them than this.
const MOST_NAMESAKES: usize = 8;

impl Facts {
    pub fn note_uses(&mut self) {
        let file = self.file.clone();
        let (ast, mut rulers) = (file.ast(), HashMap::default());
        let blocks = ast
            .stmts
            .iter()
            .filter_map(|it| if let StmtKind::Block(body) = it.kind { Some(body) } else { None });
        for body in blocks.chain(ast.functions.iter().map(|it| it.body)).chain([ast.top_level]) {
            let end = ast.items(body).next_back().map_or(0, |last| ast[last].span.end);
            for statement in ast.items(body).map(|it| ast[it]) {
                let (name, value) = match statement.kind {
                    StmtKind::Var(name, Some(value)) => (name, value),
                    StmtKind::Expr(whole)
                        if let ExprKind::Assign { target, .. } = ast[whole].kind
                            && let ExprKind::Variable(name) = ast[target].kind =>
                    {
                        (name, whole)
                    }
                    _ => continue,
                };
                if file.is_reassigned(name) {
                    let rules = Some((value, Span { start: statement.span.end, end }));
                    rulers.insert(name, Assignment { span: statement.span, rules });
                }
            }
        }
        for (expr, usage) in ast.exprs.iter().zip(self.usages.clone()) {
            let place = match expr.kind {
                ExprKind::Variable(name) => Place::Variable(name),
                ExprKind::Get(_, name) | ExprKind::Super { method: name, .. } => {
                    Place::Field(ast[name].symbol)
                }
                _ => continue,
            };
            let cell = self.cell(place);
            let Uses { any, escapes } = self.uses[cell];
            self.uses[cell] = Uses { any: any | usage, escapes: escapes || !usage.is(Usage::SEEN) };
            if let ExprKind::Get(object, name) = expr.kind
                && usage.is(Usage::WRITTEN)
                && !matches!(ast[object].kind, ExprKind::This(_))
            {
                self.outside_fields.insert(ast[name].symbol);
            }
        }
        for name in ast.fields.iter().filter_map(|field| field.name) {
            let cell = self.cell(Place::Field(ast[name].symbol));
            self.uses[cell].escapes = true;
        }
        for (name, span) in file.assignments().filter(|&(name, _)| file.is_reassigned(name)) {
            let assignment = rulers.get(&name).copied().unwrap_or(Assignment { span, rules: None });
            self.writes.entry(self.cell(Place::Variable(name))).or_default().push(assignment);
        }
        // A call may run an assignment in another function at any time.
        let regions = &self.regions;
        self.writes.retain(|_, all| {
            all.sort_by_cached_key(|it| it.span.after());
            all.iter().all(|it| regions.at(it.span).function == regions.at(all[0].span).function)
        });
    }

    /// The first value of what a statement declares with no initialiser.
    pub fn declared_by(&self, model: &Model, statement: StmtKind) -> Kinds {
        match statement {
            StmtKind::Fun(_, function) => {
                Kinds::being(Types::FUNCTION, Which::Function(0, function))
            }
            StmtKind::Class(class) => Kinds::being(Types::CLASS, Which::Class(0, class)),
            StmtKind::Try { .. } => Kinds::being(Types::ANY, Which::Caught),
            StmtKind::Import { path, .. } => {
                let module = model.imports.iter().find(|it| it.0 == path);
                Kinds::being(
                    Types::MODULE,
                    module.map_or(Which::Several, |it| Which::Module(self.home_of(&it.1))),
                )
            }
            _ => Kinds::of(Types::NIL),
        }
    }

    /// Gives the patterns whose variables it has provided for.
    pub fn note_declarations(&mut self, model: &Model) -> HashSet<PatternId> {
        let (ast, mut known) = (model.file.ast(), HashSet::default());
        let nil = Kinds::of(Types::NIL);
        for statement in &ast.stmts {
            let name = match statement.kind {
                StmtKind::Var(name, Some(value)) | StmtKind::Operator { name, value } => {
                    self.sinks.insert(value, Sink::Into(Place::Variable(name)));
                    continue;
                }
                StmtKind::ForIn { key, item: pattern, items, .. }
                    if let Some(item) = ast.plain_name(pattern) =>
                {
                    self.sinks.insert(items, Sink::Loop { item, has_key: key.is_some() });
                    known.insert(pattern);
                    continue;
                }
                StmtKind::Return(value)
                    if let Some(function) = self.regions.at(statement.span).function =>
                {
                    match value {
                        Some(value) => {
                            _ = self.sinks.insert(value, Sink::Into(Place::Result(function)))
                        }
                        None => self.join(Place::Result(function), nil),
                    }
                    continue;
                }
                StmtKind::Var(name, None)
                | StmtKind::Fun(name, _)
                | StmtKind::Import { name, .. }
                | StmtKind::Try { catch: Some((name, _)), .. } => name,
                StmtKind::Class(class) => ast[class].name,
                _ => continue,
            };
            self.join(Place::Variable(name), self.declared_by(model, statement.kind));
        }
        for member in &ast.members {
            match member.kind {
                MemberKind::StaticField(Some(value)) => {
                    _ = self.sinks.insert(value, Sink::Into(Place::Field(ast[member.name].symbol)))
                }
                MemberKind::StaticField(None) => {
                    self.join(Place::Field(ast[member.name].symbol), nil)
                }
                _ => {}
            }
        }
        let rests = ast.patterns.iter().filter_map(|it| {
            if let PatternKind::Rest(inner) = it.kind { Some(inner) } else { None }
        });
        for rest in rests.chain(ast.parameters.iter().filter(|it| it.is_rest).map(|it| it.pattern))
        {
            if let Some(name) = ast.plain_name(rest) {
                self.join(Place::Variable(name), Kinds::of(Types::LIST));
                known.insert(rest);
            }
        }
        let flow = Flow::of(ast);
        for (at, function) in ast.functions.iter().enumerate() {
            if ast.items(function.body).all(|it| flow.falls_through(it)) {
                self.join(Place::Result(FunctionId::at(at)), nil);
            }
        }
        known
    }

    /// A parameter is known only if every call of its function is in sight. Gives those that are.
    pub fn note_parameters(&mut self) -> Vec<PatternId> {
        let file = self.file.clone();
        let (ast, mut named) = (file.ast(), Vec::new());
        // These classes' initialisers are also run by calls that do not name them.
        let heirs = ast
            .classes
            .iter()
            .filter(|&class| !ast.methods(class).any(|it| file.is_initializer(it)));
        let inherited: HashSet<_> =
            heirs.filter_map(|class| file.called_name(class.superclass?)).collect();
        for statement in &ast.stmts {
            match statement.kind {
                StmtKind::Fun(name, function) => {
                    named.push((name, Place::Variable(name), function))
                }
                StmtKind::Var(name, Some(value))
                    if let ExprKind::Function(function) = ast[value].kind =>
                {
                    named.push((name, Place::Variable(name), function));
                }
                _ => {}
            }
        }
        for class in &ast.classes {
            let members = ast.items(class.members).map(|it| ast[it]);
            let is_hidden = inherited.contains(&ast[class.name].symbol)
                || members.clone().any(|it| matches!(it.kind, MemberKind::StaticMethod(_)));
            for member in members {
                match member.kind {
                    MemberKind::Method(init) if file.is_initializer(init) => {
                        named.extend((!is_hidden).then_some((
                            class.name,
                            Place::Variable(class.name),
                            init,
                        )));
                    }
                    MemberKind::Method(method) | MemberKind::StaticMethod(method) => {
                        named.push((member.name, Place::Field(ast[member.name].symbol), method));
                    }
                    _ => {}
                }
            }
        }
        for (name, place, function) in named {
            let Uses { any, escapes } = self.uses(place);
            if !any.is(Usage::CALLED) {
                self.uncalled.insert(function);
            } else if self.is_script && !escapes {
                self.callees.entry(ast[name].symbol).or_default().push(function);
            }
        }
        self.callees.retain(|_, namesakes| namesakes.len() <= MOST_NAMESAKES);
        let callbacks = ast.exprs.iter().filter_map(|it| self.callback_in(it.kind));
        let functions = Vec::from_iter(self.callees.values().flatten().copied().chain(callbacks));
        let mut known = Vec::new();
        for parameter in
            functions.into_iter().flat_map(|it| ast.items(ast[it].parameters)).map(|it| ast[it])
        {
            let Some(name) = ast.plain_name(parameter.pattern) else { continue };
            self.sinks.extend(parameter.default.map(|it| (it, Sink::Into(Place::Variable(name)))));
            self.join(Place::Variable(name), Kinds::default().doubted(Doubt::Argument));
            known.push(parameter.pattern);
        }
        known
    }
}
