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
use super::{File, Kinds, Model, Usage};
use crate::resolve::Binding;
use crate::source::Span;
use crate::syntax::ast::{
    ExprId, FunctionId, Id, IdentId, PatternId, PatternKind, StmtId, StmtKind, Symbol,
};

/// How many cells may be read for each expression in the file. After that, nothing is known.
const READS_PER_EXPRESSION: usize = 40;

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
    pub host: Option<Rc<Model>>,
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
    pub uses: Vec<Uses>,
    cells: Vec<Cell<Kinds>>,
    pub sinks: HashMap<ExprId, Sink>,
    /// Of each variable that changes, by its cell and in source order.
    pub writes: HashMap<usize, Vec<Assignment>>,
    work: RefCell<Work>,
}

#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub span: Span,
    /// If it is a whole statement: the value, and the statements that always run after it.
    pub rules: Option<(ExprId, Span)>,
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
            host: model.host.clone(),
            regions: Regions::of(ast),
            usages: Usage::of_all(ast),
            is_script,
            is_whole: is_script
                && model.host.is_none()
                && file.imports().next().is_none()
                && !(0..ast.idents.len()).map(IdentId::at).any(is_foreign),
            uses: vec![Uses::default(); count],
            cells: vec![Cell::default(); count],
            work: work.into(),
            homes: RefCell::new(model.host.iter().cloned().collect()),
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

    pub fn cell(&self, place: Place) -> usize {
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
}
