//! Rules: single expressions, which are evaluated against a record.

use std::fmt;
use std::sync::{Arc, Weak};

use foldhash::HashMap;
use indexmap::IndexSet;

use super::compile::Request;
use super::{Engine, Error, ErrorKind, FromValue, IntoValue};
use crate::bytecode::Verified;
use crate::diagnostic::{Diagnostic, code};
use crate::optimise::Exposure;
use crate::resolve::{Binding, Resolution};
use crate::source::{Source, Span};
use crate::syntax::Dialect;
use crate::syntax::ast::{Ast, ExprKind, Id, IdentId, StmtKind};
use crate::vm::LinkedRule;

/// A compiled expression with no statement or assignment in it. Like a
/// [`Script`](super::Script), it is cheap to clone and any engine on any thread can evaluate it.
#[derive(Clone)]
pub struct Rule(Arc<Compiled>);

struct Compiled {
    program: Arc<Verified>,
    reads: Vec<String>,
}

/// The rules that an engine has linked, by their addresses, which the `Weak`s keep from reuse.
#[derive(Default)]
pub(super) struct LinkedRules(HashMap<usize, (Weak<Compiled>, LinkedRule)>);

impl Rule {
    /// The names that it takes from the record or the engine, in the order in which they first
    /// appear. The standard library's are among them.
    pub fn reads(&self) -> &[String] {
        &self.0.reads
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rule").field(&self.0.program.source.text()).finish()
    }
}

impl<Threads> Engine<Threads> {
    /// Compiles one expression. `name` is what reports call it.
    pub fn compile_rule(&mut self, name: &str, expression: &str) -> Result<Rule, Error> {
        let source = &Source::new(name, expression);
        let dialect =
            &Dialect { strict: self.vm.is_strict, allows_result: true, ..Dialect::default() };
        let (mut refusal, mut reads) = (None, Vec::new());
        let request = Request {
            source,
            dialect,
            exposure: Exposure::Open,
            may_import: false,
            passes: self.vm.passes,
        };
        let compiled = request.compile_and_inspect(|parsed, resolution| {
            refusal = first_refusal(source, &parsed.ast).filter(|_| parsed.errors.is_empty());
            reads = globals(&parsed.ast, resolution);
        });
        let compiled = refusal.map_or(compiled, |refusal| Err(vec![refusal]));
        let program = compiled.map_err(|errors| Error::of(ErrorKind::Compile, errors))?.program;
        Ok(Rule(Arc::new(Compiled { program, reads })))
    }

    /// The rule's value, where a name means the record's key, field or getter, or else the engine's
    /// global. Nothing is defined, and nothing of the record is kept.
    pub fn evaluate<T: FromValue>(
        &mut self,
        rule: &Rule,
        record: impl IntoValue,
    ) -> Result<T, Error> {
        let (mut linked, address) =
            (std::mem::take(&mut self.rules.0), Arc::as_ptr(&rule.0).addr());
        let result = self.enter(|context| {
            if !linked.contains_key(&address) {
                if linked.len() == linked.capacity() {
                    linked.retain(|_, (rule, _)| rule.strong_count() > 0);
                }
                let fresh = context.attempt(|vm| vm.link_rule(&rule.0.program, &rule.0.reads))?;
                linked.insert(address, (Arc::downgrade(&rule.0), fresh));
            }
            let record = context.bare(record)?;
            let value = context.attempt(|vm| vm.run_rule(&linked[&address].1, record))?;
            context.take(value)
        });
        self.rules.0 = linked;
        result
    }
}

fn first_refusal(source: &Source, ast: &Ast) -> Option<Diagnostic> {
    let assignments = ast.exprs.iter().filter_map(|expr| {
        let is_one = matches!(expr.kind, ExprKind::Assign { .. } | ExprKind::AssignPattern(..));
        is_one.then_some((expr.operator, "an assignment", "to compare, write '=='"))
    });
    let statements = ast.stmts.iter().filter_map(|statement| {
        let is_expression = match statement.kind {
            StmtKind::Expr(value) => ast.result == Some(value),
            // The body of an arrow function.
            StmtKind::Return(Some(value)) => ast[value].span == statement.span,
            _ => false,
        };
        (!is_expression).then_some((
            statement.span,
            "a statement",
            "write one expression, with no ';'",
        ))
    });
    let nothing = ast.stmts.is_empty().then_some((
        source.end(),
        "no expression",
        "write one, such as 'true'",
    ));
    let first = assignments
        .chain(statements)
        .chain(nothing)
        .min_by_key(|(span, ..): &(Span, _, _)| span.start());
    first.map(|(span, what, help)| {
        let error =
            Diagnostic::error(format!("A rule must be one expression, but this has {what}."));
        error.with_code(code::NOT_A_RULE).at(source, span, "not allowed in a rule").with_help(help)
    })
}

fn globals(ast: &Ast, resolution: &Resolution) -> Vec<String> {
    let is_global = |&name: &IdentId| resolution.binding(name) == Binding::Global;
    let mut uses: Vec<_> = (0..ast.idents.len()).map(IdentId::at).filter(is_global).collect();
    uses.sort_by_cached_key(|&name| ast[name].span.start());
    let names: IndexSet<_> = uses.into_iter().map(|name| ast.name(name)).collect();
    names.into_iter().map(String::from).collect()
}
