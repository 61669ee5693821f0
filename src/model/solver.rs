//! The worklist that finds the fixed point.
//!
//! Each expression, variable, field name and function result has a *cell*, whose kinds only grow.
//! An expression that reads a cell is evaluated again whenever that grows. A variable's cell joins all
//! that it is ever given, but a use that only one assignment can reach reads that one alone.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::kinds::Home;
use super::regions::Regions;
use super::{Doubt, File, Flow, Kinds, Model, Usage, Which};
use crate::resolve::Binding;
use crate::source::Span;
use crate::stdlib::types::Types;
use crate::syntax::ast::{
    ExprId, ExprKind, FunctionId, Id, IdentId, MemberKind, PatternId, PatternKind, StmtId,
    StmtKind, Symbol,
};

/// How many cells may be read for each expression in the file. After that, nothing is known.
const READS_PER_EXPRESSION: usize = 40;

/// The arguments of calls go to the functions of that name, unless there are more of them than this.
const MOST_NAMESAKES: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Place {
    Expr(ExprId),
    Variable(IdentId),
    /// All the fields of that name, whatever their class.
    Field(Symbol),
    Result(FunctionId),
}

/// Where a statement sends the value of an expression.
#[derive(Clone, Copy)]
pub(super) enum Sink {
    Into(Place),
    /// Its items go to the variable of a loop, which may have one for their keys before it.
    Loop {
        item: IdentId,
        has_key: bool,
    },
}

/// All the uses of one variable, or of one member's name.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub any: Usage,
    /// Whether some use hands the value on.
    pub escapes: bool,
}

pub(super) struct Facts {
    pub file: Rc<File>,
    /// The other files that a [`Which`] speaks of, from 1 on.
    pub homes: RefCell<Vec<Rc<Model>>>,
    pub regions: Regions,
    pub usages: Vec<Usage>,
    /// Whether it does things at its top level. Otherwise it is a library, whose callers are unknown.
    pub is_script: bool,
    /// Whether it is a script that imports nothing, and uses no name that a host may have given it.
    pub is_whole: bool,
    /// The functions whose parameters get the arguments of each call by that name.
    pub callees: HashMap<Symbol, Vec<FunctionId>>,
    /// The functions that nothing in the file calls by name.
    pub uncalled: HashSet<FunctionId>,
    /// The fields that are set on something other than `this`.
    pub outside_fields: HashSet<Symbol>,
    /// By cell.
    uses: Vec<Uses>,
    cells: Vec<Cell<Kinds>>,
    sinks: HashMap<ExprId, Sink>,
    /// Of each variable that changes, by its cell and in source order.
    writes: HashMap<usize, Vec<Assignment>>,
    work: RefCell<Work>,
}

#[derive(Clone, Copy)]
struct Assignment {
    span: Span,
    /// If it is a whole statement: the value, and the statements that always run after it.
    rules: Option<(ExprId, Span)>,
}

#[derive(Default)]
struct Work {
    evaluating: Option<ExprId>,
    /// By cell, its newest entry in `readers`, counted from 1.
    newest_reader: Vec<u32>,
    /// An expression, and the entry before it for the same cell.
    readers: Vec<(ExprId, u32)>,
    queue: VecDeque<ExprId>,
    is_queued: Vec<bool>,
}

impl Model {
    pub(super) fn facts(&self) -> &Facts {
        self.facts.get_or_init(|| crate::syntax::with_stack(|| Facts::of(self)))
    }
}

impl Facts {
    fn of(model: &Model) -> Facts {
        let (file, ast) = (&model.file, model.file.ast());
        let count = ast.exprs.len()
            + ast.functions.len()
            + 2 * ast.symbols.len()
            + file.resolution.locals.len()
            + 1;
        let declares = |it: StmtId| {
            use StmtKind::*;
            matches!(
                ast[it].kind,
                Var(..)
                    | Vars(_)
                    | Destructure(..)
                    | Fun(..)
                    | Class(_)
                    | Import { .. }
                    | Operator { .. }
            )
        };
        let work = Work {
            newest_reader: vec![0; count],
            queue: (0..ast.exprs.len()).map(ExprId::at).collect(),
            is_queued: vec![true; ast.exprs.len()],
            ..Work::default()
        };
        let is_script = !ast.items(ast.top_level).all(declares);
        let is_foreign = |it| file.is_untouched_global(it) && file.builtin(ast.name(it)).is_none();
        let mut facts = Facts {
            file: file.clone(),
            regions: Regions::of(ast),
            usages: Usage::of_all(ast),
            is_script,
            is_whole: is_script
                && file.imports().next().is_none()
                && !(0..ast.idents.len()).map(IdentId::at).any(is_foreign),
            uses: vec![Uses::default(); count],
            cells: vec![Cell::default(); count],
            work: work.into(),
            homes: RefCell::default(),
            callees: HashMap::default(),
            uncalled: HashSet::default(),
            outside_fields: HashSet::default(),
            sinks: HashMap::default(),
            writes: HashMap::default(),
        };
        facts.note_uses();
        let mut known = facts.note_declarations(model);
        known.extend(facts.note_parameters());
        for name in
            ast.patterns.iter().enumerate().filter(|&(at, _)| !known.contains(&PatternId::at(at)))
        {
            match name.1.kind {
                PatternKind::Bind(name) => facts.join(Place::Variable(name), Kinds::UNKNOWN),
                PatternKind::Target(target) => facts.store(target, Kinds::UNKNOWN),
                _ => {}
            }
        }
        facts.solve();
        facts
    }

    fn cell(&self, place: Place) -> usize {
        let ast = self.file.ast();
        let (results, fields) = (ast.exprs.len(), ast.exprs.len() + ast.functions.len());
        let (globals, locals) = (fields + ast.symbols.len(), fields + 2 * ast.symbols.len());
        match place {
            Place::Expr(expr) => expr.index(),
            Place::Result(function) => results + function.index(),
            Place::Field(name) => fields + name.index(),
            Place::Variable(name) => match self.file.resolution.binding(name) {
                Binding::Global => globals + ast[name].symbol.index(),
                Binding::Local(local) | Binding::Capture(local, _) => locals + local.index(),
                Binding::None => self.cells.len() - 1,
            },
        }
    }

    pub fn uses(&self, place: Place) -> Uses {
        self.uses[self.cell(place)]
    }

    pub fn read(&self, place: Place) -> Kinds {
        let (cell, work) = (self.cell(place), &mut *self.work.borrow_mut());
        if let Some(reader) = work.evaluating {
            work.readers.push((reader, work.newest_reader[cell]));
            work.newest_reader[cell] = work.readers.len() as u32;
        }
        self.cells[cell].get()
    }

    pub fn kinds(&self, expr: ExprId) -> Kinds {
        self.read(Place::Expr(expr))
    }

    pub fn join(&self, place: Place, more: Kinds) {
        let (cell, work) = (self.cell(place), &mut *self.work.borrow_mut());
        let old = self.cells[cell].get();
        if old | more == old {
            return;
        }
        self.cells[cell].set(old | more);
        // Each will ask again, if it still needs this cell.
        let mut entry = std::mem::take(&mut work.newest_reader[cell]);
        while let Some(&(reader, earlier)) = work.readers.get((entry as usize).wrapping_sub(1)) {
            if !std::mem::replace(&mut work.is_queued[reader.index()], true) {
                work.queue.push_back(reader);
            }
            entry = earlier;
        }
    }

    fn solve(&self) {
        let most = READS_PER_EXPRESSION * self.usages.len();
        let next = || {
            let work = &mut *self.work.borrow_mut();
            work.evaluating = work.queue.pop_front().filter(|_| work.readers.len() <= most);
            work.evaluating.inspect(|expr| work.is_queued[expr.index()] = false)
        };
        while let Some(expr) = next() {
            let kinds = self.evaluate(expr);
            self.join(Place::Expr(expr), kinds);
            match self.sinks.get(&expr) {
                Some(&Sink::Into(place)) => self.join(place, kinds),
                Some(&Sink::Loop { item, has_key }) => {
                    self.join(Place::Variable(item), self.items_of(kinds, has_key))
                }
                None => {}
            }
        }
        if self.work.take().readers.len() > most {
            self.cells.iter().for_each(|cell| cell.set(Kinds::UNKNOWN));
        }
    }

    /// The number that this model has for another.
    pub fn home_of(&self, model: &Rc<Model>) -> Home {
        let homes = &mut *self.homes.borrow_mut();
        let at = homes.iter().position(|it| Rc::ptr_eq(it, model));
        let at = at.unwrap_or_else(|| {
            homes.push(model.clone());
            homes.len() - 1
        });
        at as Home + 1
    }

    /// The value of the one assignment that can reach this use of a variable, if there is just one.
    pub fn only_reaching(&self, name: IdentId) -> Option<ExprId> {
        let (writes, used) =
            (self.writes.get(&self.cell(Place::Variable(name)))?, self.file.ast()[name].span);
        let before = writes.partition_point(|it| it.span.end <= used.start);
        let Assignment { span, rules } = *writes[..before].last()?;
        let ((value, ruled), here) = (rules?, self.regions.at(used));
        let may_come_round =
            here.repeated.is_some_and(|it| !it.contains(span)) && before < writes.len();
        (ruled.contains(used) && !may_come_round && here.function == self.regions.at(span).function)
            .then_some(value)
    }

    fn note_uses(&mut self) {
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
    fn note_declarations(&mut self, model: &Model) -> HashSet<PatternId> {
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
    fn note_parameters(&mut self) -> Vec<PatternId> {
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
