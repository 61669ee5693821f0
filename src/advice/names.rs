//! What a name that is not defined was meant to be.

use super::cure::{Cure, DROP_STRICT};
use super::foreign;
use crate::diagnostic::nearest;
use crate::model::Program;
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{ExprId, ExprKind, IdentId, StmtKind};

/// The cure for the variable `expr`, and the declaration that it takes the name to mean.
/// `globals` are those that a run has besides the file's own.
pub(super) fn search(
    program: &Program,
    expr: ExprId,
    name: IdentId,
    globals: &[&str],
) -> Option<(Cure, Option<IdentId>)> {
    let search = Search { program, expr, name, text: program.ast.name(name) };
    let alone = |cure| (cure, None);
    (keyword(program, name).map(alone))
        .or_else(|| search.left_out_of_book().map(alone))
        .or_else(|| search.yield_in_plain_function().map(alone))
        .or_else(|| search.type_after_is().map(alone))
        .or_else(|| search.named_argument().map(alone))
        .or_else(|| search.member().map(alone))
        .or_else(|| search.out_of_sight())
        .or_else(|| search.method_as_function().map(alone))
        .or_else(|| foreign::global(program, expr).map(alone))
        .or_else(|| search.misspelled(globals))
        .or_else(|| search.undeclared().map(alone))
        .or_else(|| search.unquoted_key().map(alone))
}

/// `null`, `True` or `self`. This takes no search.
pub(super) fn keyword(program: &Program, name: IdentId) -> Option<Cure> {
    let span = program.ast[name].span;
    let word = foreign::keyword(program.ast.name(name))?;
    let is_assigned = program.resolution.global(program.ast[name].symbol).is_reassigned;
    if is_assigned || word == "this" && !has_this(program, span) {
        return None;
    }
    let cure = Cure::help(format!("Lox writes this as '{word}'")).edit(span, word).sure_if(true);
    let is_static = word == "this" && program.member_around(span)?.kind.is_static();
    Some(if is_static { cure.note("in a static method, 'this' is the class") } else { cure })
}

fn has_this(program: &Program, span: Span) -> bool {
    program.member_around(span).is_some_and(|member| member.kind.function().is_some())
}

/// For a global that is used before its declaration has run.
pub(super) fn too_early(program: &Program, name: IdentId) -> Option<Cure> {
    let ast = program.ast;
    let (declared, statement) = program.resolution.global(ast[name].symbol).declaration?;
    let is_own = ast[statement].span.contains(ast[name].span);
    Some(match ast[statement].kind {
        StmtKind::Var(..) if is_own => Cure::help("give it a first value that does not use it")
            .at(ast[declared].span, "it is defined only once its initialiser has run"),
        _ => Cure::help("move the declaration up, so that it runs before this does")
            .at(ast[declared].span, "it is declared later, here, and that has not run yet"),
    })
}

struct Search<'a> {
    program: &'a Program<'a>,
    expr: ExprId,
    name: IdentId,
    text: &'a str,
}

impl Search<'_> {
    fn left_out_of_book(&self) -> Option<Cure> {
        let is_added =
            catalog::find(None, self.text).is_some() || matches!(self.text, "break" | "continue");
        (self.program.is_strict && is_added).then(|| Cure::help(DROP_STRICT))
    }

    fn yield_in_plain_function(&self) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        if self.text != "yield" || program.is_strict {
            return None;
        }
        let cure = Cure::help(
            "'yield' works only in a generator: write 'fun* name()', or '*name()' for a method",
        );
        Some(match program.function_around(ast[self.name].span) {
            Some(function) => cure.at(ast[function].signature, "this is a plain function"),
            None => cure,
        })
    }

    /// `value is String`
    fn type_after_is(&self) -> Option<Cure> {
        let program = self.program;
        let ExprKind::Is(value, class) = program.ast[program.parent(self.expr)?].kind else {
            return None;
        };
        let type_name = foreign::type_name(self.text).filter(|_| class == self.expr)?;
        let help = format!("write 'type({}) == \"{type_name}\"'", program.brief(value));
        Some(Cure::help(help).note("'is' tests only for a class that the program declares"))
    }

    /// `box(width = 8)` or `print(a, end = "")`
    fn named_argument(&self) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let assignment = program.assignment_to(self.expr)?;
        let help = match ast[program.parent(assignment)?].kind {
            ExprKind::Comma(..) if self.text == "end" => {
                "'write(value)' prints with no newline after it"
            }
            ExprKind::Comma(..) if self.text == "sep" => {
                "join the values first: '[a, b].join(separator)'"
            }
            ExprKind::Call(..) if self.text == "key" => {
                "pass the function by position, as in 'sorted(x => ...)'"
            }
            ExprKind::Call(..) if self.text == "reverse" => "call 'reversed()' on the result",
            ExprKind::Call(..) => "arguments go by position, in order: remove the name and the '='",
            _ => return None,
        };
        Some(Cure::help(help).note("Lox has no named arguments, so this is an assignment"))
    }

    /// A field or a method without its `this.`.
    fn member(&self) -> Option<Cure> {
        let (program, span) = (self.program, self.program.ast[self.name].span);
        let class = program.class_around(span)?;
        let in_init = |name: IdentId| {
            let init = program.inherited_method(class, "init");
            init.is_some_and(|init| program.ast[init].span.contains(program.ast[name].span))
        };
        if let Some((owner, _)) =
            program.member(class, self.text).filter(|(_, it)| it.kind.is_static())
        {
            return Some(Cure::did_you_mean(
                span,
                &format!("{}.{}", program.class_name(owner), self.text),
            ));
        }
        let is_set_in_init = in_init(self.name) && program.assignment_to(self.expr).is_some();
        if is_set_in_init || program.has_member(class, self.text) {
            let cure = Cure::did_you_mean(span, &format!("this.{}", self.text));
            return Some(
                cure.note("a method reaches fields and other methods only through 'this'"),
            );
        }
        let local = self.namesakes().find(|&local| in_init(local) && !in_init(self.name))?;
        let help = format!("keep it in a field: set and use 'this.{}'", self.text);
        Some(Cure::help(help).at(program.ast[local].span, "this lasts only for 'init'"))
    }

    /// The locals that are spelled as the name is.
    fn namesakes(&self) -> impl Iterator<Item = IdentId> {
        let names = self.program.resolution.locals.iter().filter_map(|local| local.name);
        names.filter(|&name| self.program.ast.name(name) == self.text)
    }

    /// A local that is declared later, or in a scope that has ended.
    fn out_of_sight(&self) -> Option<(Cure, Option<IdentId>)> {
        let (program, ast) = (self.program, self.program.ast);
        let span = ast[self.name].span;
        let locals = program.resolution.locals.iter().filter_map(|it| Some((it.name?, it)));
        let namesakes = locals.filter(|&(name, _)| ast.name(name) == self.text);
        let is_near = |name: IdentId| {
            let home = program.function_around(ast[name].span.after());
            home.is_none_or(|function| ast[function].span.contains(span))
        };
        let (name, local) = namesakes.min_by_key(|&(name, local)| {
            let distance = ast[name].span.start().abs_diff(span.start());
            (!local.scope.contains(span), !is_near(name), distance)
        })?;
        let declared = ast[name].span;
        let is_called = program.call_of(self.expr).is_some();
        let is_function =
            local.declaration.is_some_and(|it| matches!(ast[it].kind, StmtKind::Fun(..)));
        let cure = if local.scope.contains(span) {
            Cure::help("move the declaration up: a local can be used only after it")
                .at(declared, "it is declared later, here")
        } else if is_called && !is_function {
            return None;
        } else if is_near(name) && declared < span {
            Cure::help("declare it outside that block, before it, and only assign to it inside")
                .at(declared, "this is local to its block, and out of scope after it")
        } else if !is_near(name) && program.assignment_to(self.expr).is_none() {
            Cure::help("return it, pass it as an argument, or declare it outside the function")
                .at(declared, "this is local to its function, and out of scope elsewhere")
        } else {
            return None;
        };
        Some((cure, Some(name)))
    }

    /// `area(shape)`, for a method `area`.
    fn method_as_function(&self) -> Option<Cure> {
        let program = self.program;
        let (_, arguments) = program.call_of(self.expr)?;
        let method = program.file.classes().find_map(|class| program.method(class, self.text))?;
        let takes_receiver = arguments.len() == program.parameter_names(method).len() + 1;
        let receiver = if takes_receiver { program.brief(arguments[0]) } else { "object" };
        let rest = arguments[usize::from(takes_receiver)..].iter().map(|&it| program.brief(it));
        let rest = rest.collect::<Vec<_>>().join(", ");
        let help = format!("call it on an instance: '{receiver}.{}({rest})'", self.text);
        Some(Cure::help(help).at(program.ast[method].signature, "it is a method"))
    }

    fn misspelled(&self, globals: &[&str]) -> Option<(Cure, Option<IdentId>)> {
        let (program, ast) = (self.program, self.program.ast);
        let span = ast[self.name].span;
        let declared = program.declarations_in_sight(span);
        let own = declared.clone().map(|name| ast.name(name));
        let is_called = program.call_of(self.expr).is_some();
        let member = program.parent(self.expr).and_then(|it| program.last_name(it));
        let has_member =
            |module| member.is_some_and(|it| catalog::find(Some(module), ast.name(it)).is_some());
        let fits = |item: &&Builtin| has_member(item.name) || is_called && !item.is_module();
        let library = program.available().filter(|item| item.group.is_none()).filter(fits);
        let given = globals.iter().copied().filter(|name| !name.contains(' '));
        let hosts = given.filter(|name| catalog::find(None, name).is_none());
        // Nobody means to assign to a keyword or to the library.
        let is_read = program.assignment_to(self.expr).is_none();
        let fixed = library
            .map(|item| item.name)
            .chain(["true", "false", "nil", "print"])
            .filter(|_| is_read);
        let meant = nearest(self.text, own.chain(hosts).chain(fixed))?;
        let declaration = declared.clone().find(|&name| ast.name(name) == meant);
        Some((Cure::did_you_mean(span, meant), declaration))
    }

    fn undeclared(&self) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let assignment = program.assignment_to(self.expr)?;
        let is_plain = matches!(ast[assignment].kind, ExprKind::Assign { operator: None, .. });
        if !is_plain {
            return Some(Cure::help(format!("declare it first, as in 'var {} = 0;'", self.text)));
        }
        let help = format!("an assignment declares nothing: declare it with 'var {}'", self.text);
        let stands_alone = |it: &&_| matches!(**it, StmtKind::Expr(expr) if expr == assignment);
        Some(match ast.stmts.iter().map(|statement| &statement.kind).find(stands_alone) {
            Some(_) => Cure::help(help).edit(ast[self.name].span.before(), "var "),
            None => Cure::help(help),
        })
    }

    /// `ages[bob]`, where some map has the key `bob`.
    fn unquoted_key(&self) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let ExprKind::Index(_, key) = ast[program.parent(self.expr)?].kind else { return None };
        let is_key = |(_, kind)| matches!(kind, ExprKind::String(text) if ast[text] == *self.text);
        let quoted = format!("\"{}\"", self.text);
        (key == self.expr && program.exprs().any(is_key)).then(|| {
            Cure::help(format!("a key is a string, in quotes: write {quoted}"))
                .edit(ast[key].span, quoted)
        })
    }
}
