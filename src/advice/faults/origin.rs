//! Where a nil, or a value of the wrong type, came from.
//!
//! The trail leads back through variables, fields, arguments and results. It ends where more than
//! one place could have made the value.

use crate::advice::cure::Cure;
use crate::model::{Flow, Program, Write};
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::stdlib::types::Types;
use crate::syntax::ast::{Body, ExprId, ExprKind, FunctionId, IdentId, StmtKind};
use crate::vm::Observed;

/// Each step takes a pass over the program.
const MOST_STEPS: usize = 16;

pub(super) fn trace(program: &Program, callers: &[Span], expr: ExprId, value: &Observed) -> Cure {
    let start = program.ast[program.ast.ungrouped(expr)].span;
    Trail { program, callers, value, start, steps: 0 }.follow(expr).unwrap_or_default()
}

/// For the call at `span`, of a native that gives only nil.
pub(in crate::advice) fn without_result(native: &Builtin, span: Span) -> Cure {
    let name = native.name;
    let Some(owner) = native.group.filter(|_| native.is_member_of_value()) else {
        return Cure::help(format!("call '{name}' as its own statement"))
            .at(span, format!("'{name}' returns nil"));
    };
    let alone = format!("call '{name}' as its own statement, and go on using the {owner}");
    let copying =
        ["ed", "d"].iter().find_map(|ending| catalog::find(native.group, &[name, ending].concat()));
    let help =
        copying.map(|copying| format!("for a new list, use '{}()'; or {alone}", copying.name));
    Cure::help(help.unwrap_or(alone))
        .at(span, format!("'{name}' changes the {owner} in place, and returns nil"))
}

struct Trail<'a> {
    program: &'a Program<'a>,
    callers: &'a [Span],
    value: &'a Observed,
    /// Where the value was refused.
    start: Span,
    steps: usize,
}

impl Trail<'_> {
    fn follow(&mut self, expr: ExprId) -> Option<Cure> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return None;
        }
        let (program, ast) = (self.program, self.program.ast);
        let expr = ast.ungrouped(expr);
        let span = ast[expr].span;
        if let Some(type_name) = program.evident_type(expr) {
            let is_elsewhere = self.value.is(type_name) && span != self.start;
            return is_elsewhere
                .then(|| Cure::label(span, format!("the {type_name} comes from here")));
        }
        // A chain has the span of its last link, so a fault's place does not tell the two apart.
        let chain = program.parent(expr).filter(|&it| matches!(ast[it].kind, ExprKind::Chain(_)));
        match ast[chain.filter(|_| self.value.is("nil")).unwrap_or(expr)].kind {
            ExprKind::Variable(name) => self.uncalled(expr).or_else(|| self.variable(name)),
            ExprKind::Get(object, name) => {
                (self.uncalled(expr)).or_else(|| self.field(name)).or_else(|| self.text_in(object))
            }
            ExprKind::Index(object, _) => self.mapped(object).or_else(|| self.text_in(object)),
            ExprKind::Call(callee, _) => match program.function_meant_by(callee) {
                Some(function) => self.result(function),
                None => self.native_result(expr, callee),
            },
            ExprKind::Or(left, _) | ExprKind::Coalesce(left, _) if !self.value.is("nil") => {
                self.follow(left)
            }
            ExprKind::Optional(inner) => self.follow(inner),
            ExprKind::Chain(_) if self.value.is("nil") => Some(
                Cure::help("give a default with '??'")
                    .at(span, "'?.' gives nil when there is nothing to reach"),
            ),
            ExprKind::Match(_, arms) if self.value.is("nil") => {
                let arm = ast.items(arms).find(|&arm| matches!(ast[arm].body, Body::Block(_)))?;
                Some(Cure::label(ast[arm].span, "an arm that is a block gives nil"))
            }
            _ => None,
        }
    }

    /// Whether `expr` can have made a value of the type that was seen.
    fn may_make(&self, expr: ExprId) -> bool {
        self.program.kinds(expr).types.meets(Types::named(self.value.type_name))
    }

    /// A function, a method or a class whose parentheses were left out.
    fn uncalled(&self, expr: ExprId) -> Option<Cure> {
        let (program, span) = (self.program, self.program.ast[expr].span);
        let name = program.brief(expr);
        let is_declared = match program.ast[expr].kind {
            ExprKind::Get(_, name) => program.field_writes(program.ast.name(name)).next().is_none(),
            // What such a variable was given is the place to add them.
            _ if matches!(program.ast[program.constant_value(expr)].kind, ExprKind::Get(..)) => {
                false
            }
            _ => program.function_meant_by(expr).is_some() || program.native(expr).is_some(),
        };
        let cure = if self.value.is("class") && program.class_meant_by(expr).is_some() {
            Cure::help(format!("call the class to make an instance: '{name}()'"))
                .at(span, "the class itself, not an instance")
        } else if self.value.is("function") && is_declared {
            Cure::help(format!("to call it, add parentheses: '{name}()'"))
                .at(span, "it is not called")
        } else {
            return None;
        };
        let own = program.function_meant_by(expr).map(|it| program.ast.arity(it));
        let arity = own.or_else(|| program.native(expr)?.arity.clone());
        Some(if arity.is_none_or(|it| it.contains(&0)) {
            cure.edit(span.after(), "()")
        } else {
            cure
        })
    }

    fn variable(&mut self, name: IdentId) -> Option<Cure> {
        let (program, used) = (self.program, self.program.ast[name].span);
        let mut writes = program.writes(name);
        let is_only = writes.len() == 1;
        writes.retain(|&(_, write)| match write {
            Write::Value(value) => self.may_make(value) && !program.ast[value].span.contains(used),
            Write::Unset => self.value.is("nil"),
            _ => true,
        });
        // Of several, the last one above is the likeliest.
        let above = writes.iter().rfind(|&&(place, _)| place < used);
        let &(place, write) = above.or(writes.first().filter(|_| writes.len() == 1))?;
        let name = program.ast.name(name);
        match write {
            Write::Value(value) => self.follow(value).or_else(|| match writes[0] {
                (first, Write::Unset) => Some(Cure::label(first, "it is nil until it is assigned")),
                _ => None,
            }),
            Write::Unset if is_only && let Some(cure) = self.one_of_several(place) => Some(cure),
            Write::Unset => {
                let fate = if is_only { "never assigned" } else { "not assigned before this use" };
                let help = format!("give it an initial value: 'var {name} = ...;'");
                Some(Cure::help(help).at(place, format!("declared with no value, and {fate}")))
            }
            Write::ItemOf(items) => self.item(place, name, items),
            Write::Parameter(function, position) => self.follow(self.argument(function, position)?),
            Write::Declaration | Write::Part => None,
        }
    }

    /// `var a, b = f();`, where `place` is the `a`.
    fn one_of_several(&self, place: Span) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        ast.stmts.iter().filter(|statement| statement.span.contains(place)).find_map(|statement| {
            let StmtKind::Vars(each) = statement.kind else { return None };
            let StmtKind::Var(last, Some(value)) = ast[ast.items(each).next_back()?].kind else {
                return None;
            };
            let names = program.source.slice(place.to(ast[last].span));
            let help =
                format!("to take a list apart, write 'var [{names}] = {};'", program.brief(value));
            let label = format!("this gets no value: the '=' is for '{}' alone", ast.name(last));
            (!names.contains(['=', '\n'])).then(|| Cure::help(help).at(place, label))
        })
    }

    /// The variable of a loop over `items`.
    fn item(&mut self, place: Span, name: &str, items: ExprId) -> Option<Cure> {
        let program = self.program;
        let text = program.brief(items);
        match program.kinds(items).types {
            Types::MAP => Some(
                Cure::help(format!(
                    "for the values too, write 'for (var {name}, value in {text})'"
                ))
                .at(place, "a loop over a map gives its keys"),
            ),
            _ => self.mapped(items).or_else(|| self.text_in(items)),
        }
    }

    /// For an item of a list that `map` made.
    fn mapped(&mut self, list: ExprId) -> Option<Cure> {
        let program = self.program;
        let (callee, arguments) = program.as_call(program.constant_value(list))?;
        let function = program.function_meant_by(*arguments.first()?)?;
        (self.native(callee)?.types.items.word == "mapped").then(|| self.result(function))?
    }

    fn field(&mut self, name: IdentId) -> Option<Cure> {
        let writes = self.program.field_writes(self.program.ast.name(name));
        let values: Vec<_> =
            writes.map(|(_, value)| value).filter(|&it| self.may_make(it)).collect();
        let [only] = values[..] else { return None };
        self.follow(only)
    }

    /// What the call that is under way passed, or else the program's only call of the function.
    fn argument(&self, function: FunctionId, position: usize) -> Option<ExprId> {
        let (program, ast) = (self.program, self.program.ast);
        let name = program.function_name(function)?;
        let calls = program.exprs().filter_map(|(call, _)| {
            let (callee, arguments) = program.as_call(call)?;
            let is_it = match program.class_meant_by(callee) {
                Some(class) => program.inherited_method(class, "init") == Some(function),
                None => ast.name(program.last_name(callee)?) == name,
            };
            is_it.then_some((ast[call].span.end(), *arguments.get(position)?))
        });
        let calls: Vec<_> = calls.collect();
        let under_way = |caller: &Span| calls.iter().find(|&&(end, _)| end == caller.end());
        let only = calls.first().filter(|_| calls.len() == 1);
        self.callers.iter().take(MOST_STEPS).find_map(under_way).or(only).map(|&(_, it)| it)
    }

    fn result(&mut self, function: FunctionId) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        if ast[function].is_generator {
            let help = "loop over it with 'for', call 'next()', or make a list: '[...generator]'";
            return Some(Cure::help(help).at(ast[function].signature, "this gives a generator"));
        }
        let inside =
            ast.stmts.iter().filter(|statement| ast[function].span.contains(statement.span));
        let returns = inside.filter_map(|statement| match statement.kind {
            StmtKind::Return(value)
                if program.function_around(statement.span) == Some(function) =>
            {
                Some((statement.span, value))
            }
            _ => None,
        });
        let mut returns: Vec<_> = returns.take(100).collect();
        let flow = Flow::of(ast);
        if self.value.is("nil") && ast.items(ast[function].body).all(|it| flow.falls_through(it)) {
            return Some(
                self.no_return(function, returns.iter().any(|(_, value)| value.is_some())),
            );
        }
        returns.retain(|&(_, value)| value.map_or(self.value.is("nil"), |it| self.may_make(it)));
        match returns[..] {
            [(span, Some(value))]
                if matches!(ast[ast.ungrouped(value)].kind, ExprKind::Comma(..)) =>
            {
                Some(
                    Cure::help("to return several values, put them in a list: 'return [a, b];'")
                        .at(span, "a comma gives only the value on its right"),
                )
            }
            [(_, Some(value))] => self.follow(value),
            [(span, None)] => Some(Cure::label(span, "this returns no value, which gives nil")),
            _ => None,
        }
    }

    fn no_return(&self, function: FunctionId, returns_elsewhere: bool) -> Cure {
        let (program, ast) = (self.program, self.program.ast);
        let name =
            program.function_name(function).map_or("this".to_owned(), |it| format!("'{it}'"));
        let label = match returns_elsewhere {
            true => format!("{name} can reach its end without 'return', and then gives nil"),
            false => format!("{name} ends without 'return', so it gives nil"),
        };
        let last = ast.items(ast[function].body).next_back().map(|last| ast[last]);
        let cure = match last.map(|last| (last.span, last.kind)) {
            Some((span, StmtKind::Expr(value))) if !ast[value].assigns => {
                Cure::help(format!("write 'return {};'", program.brief(value)))
                    .at(span, "this value is dropped")
                    .edit(span.before(), "return ")
            }
            Some((span, StmtKind::Print(value))) if program.evident_type(value).is_none() => {
                Cure::help(format!("write 'return {};'", program.brief(value)))
                    .at(span, "this shows the value, but does not return it")
            }
            _ if returns_elsewhere => Cure::help("add a 'return' on every path, or test for nil"),
            _ => Cure::help("add a 'return' with the result"),
        };
        cure.at(ast[function].signature, label)
    }

    /// The library's function that is called. If the model can't tell, a method goes by its name.
    fn native(&self, callee: ExprId) -> Option<&'static Builtin> {
        let program = self.program;
        let name = program.ast.name(program.last_name(callee)?);
        let fits = |it: &&Builtin| {
            it.is_member_of_value()
                && it.arity.is_some()
                && program.file.receiver_of(callee).is_some()
        };
        let on_list = || catalog::find(Some("list"), name).filter(fits);
        program.native(callee).or_else(on_list).or_else(|| catalog::named(name).find(fits))
    }

    fn native_result(&self, call: ExprId, callee: ExprId) -> Option<Cure> {
        let (span, native) = (self.program.ast[call].span, self.native(callee)?);
        match native.nil_case {
            _ if !self.value.is("nil") => self.text_from(span, native),
            Some((when, help)) => {
                Some(Cure::help(help).at(span, format!("'{}' gives nil {when}", native.name)))
            }
            None => (native.types.result.types == Types::NIL).then(|| without_result(native, span)),
        }
    }

    fn text_from(&self, span: Span, native: &Builtin) -> Option<Cure> {
        let is_text = |types: Types| types - Types::NIL == Types::STRING;
        let label = match native.group {
            _ if !self.value.is("string") => return None,
            Some("csv") => "every cell of a CSV file is text".to_owned(),
            _ if is_text(native.types.result.types) => format!("'{}' gives text", native.name),
            _ if is_text(native.types.items.types) => {
                format!("all that '{}' gives is text", native.name)
            }
            _ => return None,
        };
        Some(Cure::label(span, label))
    }

    /// For a string that was taken out of `container`, at any depth.
    fn text_in(&mut self, mut container: ExprId) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        while self.steps < MOST_STEPS && self.value.is("string") {
            self.steps += 1;
            let span = ast[container].span;
            container = match ast[container].kind {
                ExprKind::Call(callee, _) => {
                    return self.text_from(span, self.native(callee)?);
                }
                ExprKind::Get(module, name) if let Some(module) = program.native(module) => {
                    return self.text_from(span, catalog::find(Some(module.name), ast.name(name))?);
                }
                ExprKind::Index(outer, _) | ExprKind::Get(outer, _) => outer,
                ExprKind::Variable(name) => match program.writes(name)[..] {
                    [(_, Write::Value(value) | Write::ItemOf(value))] => value,
                    [(_, Write::Parameter(function, position))] => {
                        self.argument(function, position)?
                    }
                    _ => return None,
                },
                _ => return None,
            };
        }
        None
    }
}
