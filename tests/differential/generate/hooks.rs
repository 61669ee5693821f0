//! Statics, accessors and operator methods. In a program that has them, every class does.

use super::class::FIELDS;
use super::control::COMPARISONS;
use super::{BINARY, Feature, Generator, Role, THUNK, Type, UNARY};
use crate::tree::{Expr, Function, Stmt, assign, binary, text, token, unary, variable};

const ARITHMETIC: [&str; 5] = ["+", "*", "/", "%", "**"];
/// Its parameter is given as anything, so that it is not taken apart.
const TEST: Type = Type::Function(&[Type::Bool], &Type::Bool);
const EACH: Type = Type::Function(&[], &Type::Generator);

impl Generator {
    /// Not inside a class's own code, so that calls end.
    pub(super) fn can_use_hooks(&self) -> bool {
        self.has(Feature::Hooks)
            && self.can_make(Type::Object)
            && self.within.callable_methods == super::class::METHODS.len()
    }

    /// What an instance has. A subclass replaces some of it.
    pub(super) fn hooks(&mut self, is_subclass: bool) -> Vec<Function> {
        let mut hooks = Vec::new();
        for kind in 0..9 {
            if self.has(Feature::Hooks) && (!is_subclass || self.one_in(3)) {
                hooks.extend(self.hooks_of(kind));
            }
        }
        hooks
    }

    fn hooks_of(&mut self, kind: usize) -> Vec<Function> {
        let name = self.pick(&FIELDS);
        let field = || variable("this").get(name);
        match kind {
            0 => vec![
                self.hook("get size", THUNK, |_| field()),
                self.hook("set size", UNARY, |it| assign(field(), "=", it)),
            ],
            1 => ARITHMETIC
                .map(|symbol| {
                    self.hook(&format!("operator {symbol}"), UNARY, |it| binary(field(), "-", it))
                })
                .into(),
            2 => vec![self.hook("operator -", THUNK, |_| unary("-", field()))],
            3 => vec![self.hook("operator <", TEST, |it| binary(field(), "<", it.get(name)))],
            4 => vec![self.hook("operator ==", TEST, |it| {
                let is_instance =
                    binary(variable("type").call([it.clone()]), "==", text("instance"));
                binary(is_instance, "and", binary(field(), "==", it.get(name)))
            })],
            5 => vec![
                self.hook("operator []", UNARY, |it| binary(field(), "+", it)),
                self.hook("operator []=", BINARY, |it| assign(field(), "+=", it)),
            ],
            6 => {
                vec![self.hook("operator str", THUNK, |_| Expr::Template(vec![text("#"), field()]))]
            }
            7 if self.can_make(Type::Generator) && self.one_in(2) => {
                vec![self.generator_function("operator iter", EACH)]
            }
            7 => vec![self.hook("operator iter", THUNK, |_| Expr::List(vec![field(), field()]))],
            _ => Vec::from_iter(
                self.can_make(Type::Generator).then(|| self.generator_function("each", EACH)),
            ),
        }
    }

    /// A method that may have an effect first. `result` is given its last parameter.
    fn hook(&mut self, name: &str, signature: Type, result: impl FnOnce(Expr) -> Expr) -> Function {
        let mut hook = self.function_with(name, signature, |_, parameters, body| {
            body.push(Stmt::Return(result(parameters.last().map_or(Expr::Nil, |it| variable(it)))));
        });
        // A template may evaluate its later parts before it asks an earlier one for its text.
        if name != "operator str" && self.one_in(3) {
            hook.body.insert(0, Stmt::Expr(self.without_jumps(Self::effect)));
        }
        hook
    }

    /// The static fields of the class called `name`, and its static method.
    pub(super) fn statics(
        &mut self,
        name: &str,
        is_subclass: bool,
    ) -> (Vec<(String, Expr)>, Option<Function>) {
        if !self.has(Feature::Hooks) || (is_subclass && self.one_in(2)) {
            return (Vec::new(), None);
        }
        self.hiding("this", |this| {
            let count = match this.within.is_movable {
                true => this.constant(),
                false => this.inside(|it| it.has_super = false, |this| this.expr(Type::Number)),
            };
            let twice = binary(variable(name).get("count"), "+", variable(name).get("count"));
            let method = this.function_with("static bump", UNARY, |_, parameters, body| {
                let by = variable(&parameters[0]);
                let by = if is_subclass { Expr::Super(token("bump")).call([by]) } else { by };
                body.push(Stmt::Return(assign(variable("this").get("count"), "+=", by)));
            });
            (vec![("count".to_owned(), count), ("twice".to_owned(), twice)], Some(method))
        })
    }

    /// A number that is kept behind an accessor, an index operator or a static field.
    pub(super) fn hooked_place(&mut self) -> Option<Expr> {
        self.can_use_hooks().then_some(())?;
        Some(match self.random.usize(..4) {
            0 => self.class_name()?.get(self.pick(&["count", "twice"])),
            1 => self.object()?.index(self.expr(Type::Number)),
            _ => self.object()?.get("size"),
        })
    }

    pub(super) fn hooked(&mut self, wanted: Type) -> Option<Expr> {
        let object = self.can_use_hooks().then(|| self.object())??;
        Some(match (wanted, self.random.usize(..5)) {
            (Type::Number, 0) => unary("-", object),
            (Type::Number, 1) => self.class_name()?.get("bump").call([self.expr(wanted)]),
            (Type::Number, _) => binary(object, self.pick(&ARITHMETIC), self.expr(wanted)),
            (Type::Bool, _) => binary(object, self.pick(&COMPARISONS), self.object()?),
            (Type::Text, 0) => variable("str").call([Expr::List(vec![object])]),
            (Type::Text, _) => {
                Expr::Template(vec![self.expr(Type::Number), object, self.expr(Type::Number)])
            }
            _ => return None,
        })
    }

    fn class_name(&mut self) -> Option<Expr> {
        self.find(|variable| variable.role == Role::Class).map(|class| variable(&class.name))
    }
}
