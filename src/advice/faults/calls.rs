//! Calls of what cannot be called, or with the wrong arguments.

use super::Failure;
use crate::advice::cure::Cure;
use crate::advice::foreign;
use crate::diagnostic::counted;
use crate::model::Write;
use crate::stdlib::catalog;
use crate::stdlib::types::Types;
use crate::syntax::ast::{ClassId, ExprId, ExprKind, FunctionId, MemberKind};
use crate::vm::Observed;

/// What other languages call `init`, besides the class's own name.
const INITIALIZERS: [&str; 9] = [
    "constructor",
    "construct",
    "init",
    "initialize",
    "initialise",
    "initializer",
    "new",
    "ctor",
    "create",
];

impl Failure<'_> {
    /// The call that failed: itself, its callee and its arguments.
    pub(super) fn call(&self) -> Option<(ExprId, ExprId, Vec<ExprId>)> {
        let call = self.program.expr_around(self.site.span)?;
        let (callee, arguments) = self.program.as_call(call)?;
        Some((call, callee, arguments))
    }

    pub(super) fn not_callable(&self, value: &Observed) -> Option<Cure> {
        let (program, ast, (call, callee, arguments)) =
            (self.program, self.program.ast, self.call()?);
        let text = program.brief(callee);
        if let Some(cure) = self.hidden_function(callee) {
            return Some(cure);
        }
        let help = match (value.type_name, ast[callee].kind, &arguments[..]) {
            _ if arguments.is_empty()
                && let Some(cure) = self.called_too_soon(callee) =>
            {
                return Some(cure);
            }
            ("nil", ..) => return Some(self.origin(callee, value)),
            ("list" | "map" | "string", _, &[index]) => {
                format!("to index it, use square brackets: '{text}[{}]'", program.brief(index))
            }
            ("number", _, &[factor]) => {
                format!("to multiply, write '{text} * ({})'", program.brief(factor))
            }
            (_, ExprKind::Get(_, name), []) => {
                let help =
                    format!("'{}' is a property, not a method: drop the '()'", ast.name(name));
                return Some(
                    Cure::help(help).edit(ast[callee].span.after().to(ast[call].span.after()), ""),
                );
            }
            ("module", ..) => format!("call one of its members, as in '{text}.name()'"),
            _ => return Some(self.origin(callee, value)),
        };
        Some(Cure::help(help))
    }

    /// A variable or a field with the name of the function that was meant.
    fn hidden_function(&self, callee: ExprId) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let ident = program.last_name(callee)?;
        let name = ast.name(ident);
        let (place, kind, hidden) = if let ExprKind::Get(..) = ast[callee].kind {
            program.function_meant_by(callee)?;
            (ast[program.field_writes(name).next()?.0].span, "field", "method")
        } else {
            let writes = program.writes(ident);
            let is_function = |&(_, write): &(_, Write)| matches!(write, Write::Declaration);
            let is_global =
                ast.functions.iter().any(|it| it.name.is_some_and(|it| ast.name(it) == name));
            let is_native = program.file.builtin(name).is_some_and(|it| !it.is_module());
            let (place, _) = writes.into_iter().find(|write| !is_function(write))?;
            (is_global || is_native).then_some((place, "variable", "function"))?
        };
        let label = format!("this {kind} hides the {hidden} '{name}'");
        Some(Cure::help(format!("rename the {kind}")).at(place, label))
    }

    /// `run(task())`, where `run` calls its parameter.
    fn called_too_soon(&self, callee: ExprId) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let ExprKind::Variable(name) = ast[callee].kind else { return None };
        let passed = match program.writes(name)[..] {
            [(_, Write::Parameter(_, position))] => {
                let (_, arguments) =
                    program.as_call(program.expr_around(*self.callers.first()?)?)?;
                *arguments.get(position)?
            }
            [(_, Write::Value(value))] if !self.may_make_function(value) => value,
            _ => return None,
        };
        self.result_for_function(passed)
    }

    /// Whether `call` is of a function with another one inside, which it may have meant to return.
    fn may_make_function(&self, call: ExprId) -> bool {
        let (program, ast) = (self.program, self.program.ast);
        let maker = program.as_call(call).and_then(|(callee, _)| program.function_meant_by(callee));
        let has_inner = |maker: FunctionId| {
            ast.functions.iter().filter(|it| ast[maker].span.contains(it.span)).count() > 1
        };
        maker.is_none_or(has_inner)
    }

    pub(super) fn result_for_function(&self, passed: ExprId) -> Option<Cure> {
        let (function, _) = self.program.as_call(passed).filter(|(_, given)| given.is_empty())?;
        let help = format!(
            "pass the function itself, without parentheses: '{}'",
            self.program.brief(function)
        );
        Some(
            Cure::help(help)
                .at(self.program.ast[passed].span, "this calls it at once, and gives its result"),
        )
    }

    pub(super) fn wrong_count(&self, value: &Observed, given: usize, most: usize) -> Option<Cure> {
        let (program, ast, (call, callee, arguments)) =
            (self.program, self.program.ast, self.call()?);
        let passed = || {
            let (taker, _) = program.as_call(program.parent(call)?)?;
            let mut natives = catalog::named(ast.name(program.last_name(taker)?));
            natives
                .any(|it| it.types.parameter(0).callback().is_some())
                .then(|| self.result_for_function(call))?
        };
        if let Some(cure) = self
            .callback(callee, &arguments, given)
            .or_else(|| self.overloaded(callee))
            .or_else(passed)
        {
            return Some(cure);
        }
        let class = value.text.as_deref().and_then(|name| program.class_named(name));
        let class = class.or_else(|| program.class_meant_by(callee));
        let function = match class {
            Some(class) => program.inherited_method(class, "init"),
            None => program.function_meant_by(callee),
        };
        let Some(function) = function else {
            return match class {
                Some(class) => self.misnamed_initializer(class),
                None => foreign::arguments(program, callee).or_else(|| {
                    let takes_items =
                        program.native(callee)?.types.parameter(0).types == Types::iterable();
                    let help = format!("pass one list: '{}([...])'", program.brief(callee));
                    (takes_items && given > most).then(|| Cure::help(help))
                }),
            };
        };
        let parameters = program.parameter_names(function);
        if let Some(cure) = self.receiver_as_parameter(function) {
            return Some(cure);
        }
        match (arguments.first(), parameters.get(given)) {
            (Some(&first), _)
                if given.checked_sub(1) == Some(most) && program.text(first) == "this" =>
            {
                Some(Cure::help("'this' is passed by itself: remove it from the arguments"))
            }
            (Some(&only), Some(_))
                if given == 1 && program.kinds(only).sure() == Some(Types::LIST) =>
            {
                Some(Cure::help(format!(
                    "to pass its items as the arguments, spread it: '...{}'",
                    program.brief(only)
                )))
            }
            (_, Some(&missing)) if !program.is_strict => Some(Cure::help(format!(
                "pass a value for '{0}', or give it a default: '{0} = ...'",
                ast.name(missing)
            ))),
            _ => None,
        }
    }

    /// `area(self) { ... }`
    fn receiver_as_parameter(&self, method: FunctionId) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let first = *program.parameter_names(method).first()?;
        let is_receiver =
            ast.name(first) == "self" && program.class_around(ast[first].span).is_some();
        is_receiver.then(|| {
            Cure::help("remove the parameter 'self', and use 'this' in the method")
                .at(ast[first].span, "a method's object is not passed as an argument")
        })
    }

    /// Two functions, or two methods of a class, with one name.
    fn overloaded(&self, callee: ExprId) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let name = program.last_name(callee)?;
        let twice = |class, name| {
            let mut methods =
                program.methods(class).filter(|&it| program.function_name(it) == Some(name));
            Some(ast[methods.next().filter(|_| methods.next().is_some())?].signature)
        };
        let first = match (program.class_meant_by(callee), &program.writes(name)[..]) {
            (Some(class), _) => twice(class, "init"),
            (_, &[(first, Write::Declaration), (_, Write::Declaration), ..]) => Some(first),
            _ => program.file.classes().find_map(|class| twice(class, ast.name(name))),
        }?;
        let help = "Lox has no overloading: rename one, or keep one and give a parameter a default";
        Some(Cure::help(help).at(first, "a later one of the same name replaces this"))
    }

    /// A function that the library calls with other arguments than it takes.
    fn callback(&self, callee: ExprId, arguments: &[ExprId], given: usize) -> Option<Cure> {
        let program = self.program;
        let name = program.ast.name(program.last_name(callee)?);
        let native = catalog::named(name).find(|it| it.is_member_of_value());
        native?.arity.as_ref().filter(|it| it.contains(&arguments.len()))?;
        let function = arguments.iter().find_map(|&it| program.function_meant_by(it))?;
        let arity = program.ast.arity(function);
        if arity.contains(&given) {
            return None;
        }
        let help = match (name, *arity.start()) {
            ("sort", 1) => "to sort by a key, use 'sorted(key)'; 'sort' passes two items".to_owned(),
            ("sorted" | "min" | "max", 2) => "this takes a key of one item; 'sort' compares two".to_owned(),
            (_, 2) if given == 1 => {
                "it gets the item alone: take a pair apart with '([a, b]) => ...', after 'enumerate()' for an index"
                    .to_owned()
            }
            (name, _) => format!("'{name}' calls it with {}", counted(given, "argument")),
        };
        Some(Cure::help(help))
    }

    /// A class with `constructor` or the like, and no `init`.
    pub(super) fn misnamed_initializer(&self, class: ClassId) -> Option<Cure> {
        let program = self.program;
        let name = program
            .lineage(class)
            .take_while(|&it| program.method(it, "init").is_none())
            .find_map(|class| {
                let mut names =
                    program.methods(class).filter_map(|method| program.ast[method].name);
                names.find(|&name| {
                    let name = program.ast.name(name);
                    name == program.class_name(class)
                        || INITIALIZERS.iter().any(|it| foreign::is_alike(it, name))
                })
            })?;
        let span = program.ast[name].span;
        let cure = Cure::help(format!("rename '{}' to 'init'", program.ast.name(name)));
        let cure = cure.at(span, "only a method called 'init' runs when the class is called");
        Some(match program.function_around(span).and_then(|it| self.receiver_as_parameter(it)) {
            Some(_) => cure.note("a method has no parameter 'self': it uses 'this'"),
            None => cure.edit(span, "init"),
        })
    }

    pub(super) fn overflow(&self) -> Option<Cure> {
        self.accessor_uses_itself().or_else(|| self.calls_itself_for_super())
    }

    /// `set size(to) { this.size = to; }`
    fn accessor_uses_itself(&self) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let member = program.member_around(self.site.span)?;
        let name = ast.name(member.name);
        let is_accessor = matches!(member.kind, MemberKind::Getter(_) | MemberKind::Setter(_));
        let help = format!("keep the value in a field with another name, such as 'this._{name}'");
        (is_accessor && program.source.slice(self.site.span) == name)
            .then(|| Cure::help(help).at(ast[member.name].span, "it runs this again"))
    }

    /// A method that calls itself where it means the one that it overrides.
    fn calls_itself_for_super(&self) -> Option<Cure> {
        let (program, ast, (_, callee, _)) = (self.program, self.program.ast, self.call()?);
        let ExprKind::Get(receiver, name) = ast[callee].kind else { return None };
        let (class, name) = (program.class_around(self.site.span)?, ast.name(name));
        let is_own = program.function_around(self.site.span) == program.method(class, name);
        let overrides = program.lineage(class).skip(1).any(|it| program.method(it, name).is_some());
        (is_own && overrides && program.text(receiver) == "this").then(|| {
            Cure::help(format!(
                "this calls itself: for the superclass's method, write 'super.{name}'"
            ))
            .edit(ast[receiver].span, "super")
        })
    }
}
