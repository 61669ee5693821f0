//! Classes. All answer to the same names, but differ in layout and in how their methods are
//! written, so that one site meets many shapes and many kinds of callee.

use super::{BINARY, Feature, Generator, Role, THUNK, Type, UNARY, Variable};
use crate::tree::{
    Block, Expr, Function, Pattern, Stmt, assign, binary, for_in, number, token, variable,
};

/// Every initialiser sets these, to numbers.
pub const FIELDS: [&str; 3] = ["a", "b", "c"];
/// Only some instances get these.
pub const RARE_FIELDS: [&str; 10] = ["p", "q", "r", "s", "t", "u", "v", "w", "x", "y"];
pub const METHODS: [(&str, Type); 4] =
    [("first", THUNK), ("second", UNARY), ("third", THUNK), ("fourth", BINARY)];

const CONSTRUCTORS: [Type; 3] = [
    Type::Function(&[], &Type::Object),
    Type::Function(&[Type::Number], &Type::Object),
    Type::Function(&[Type::Number; 3], &Type::Object),
];

impl Generator {
    pub(super) fn declare_class(&mut self, block: &mut Block) {
        let (name, constructor) = self.class(block);
        self.try_out(&name, constructor, block);
    }

    /// Declares a class, and gives its name and its signature.
    pub(super) fn class(&mut self, block: &mut Block) -> (String, Type) {
        let is_class = |variable: &Variable| variable.role == Role::Class;
        let replaced = self.redefinable(is_class);
        let name = replaced.as_ref().map_or_else(|| self.new_name("C"), |old| old.name.clone());
        let (superclass, constructor, mut methods) = self.hiding(&name, |this| {
            let superclass = this.find(is_class).filter(|_| !this.one_in(3));
            let inherited = superclass.as_ref().map(|superclass| superclass.holds);
            let constructor = replaced.map_or_else(|| this.pick(&CONSTRUCTORS), |old| old.holds);
            (superclass, constructor, this.methods(constructor, inherited))
        });
        let (statics, method) =
            self.hiding(&name, |this| this.statics(&name, superclass.is_some()));
        methods.extend(method);
        let superclass = superclass.map(|superclass| match self.slips() {
            true => token("str"),
            false => token(&superclass.name),
        });
        self.declare(&name, constructor, Role::Class);
        block.push(Stmt::Class { name: name.clone(), superclass, methods, statics });
        (name, constructor)
    }

    /// `inherited` is the signature of the superclass, if there is one.
    fn methods(&mut self, constructor: Type, inherited: Option<Type>) -> Vec<Function> {
        let mut methods = Vec::new();
        if inherited != Some(constructor) || self.one_in(2) {
            methods.push(self.initializer(constructor, inherited));
        }
        self.scopes.push(Vec::new());
        self.declare("this", Type::Object, Role::Fixed);
        let overrides_one_in = self.pick(&[2, 2, 8]);
        for (rank, (name, signature)) in METHODS.into_iter().enumerate() {
            if inherited.is_some() && !self.one_in(overrides_one_in) || self.slips() {
                continue;
            }
            methods.push(self.inside(
                |within| (within.callable_methods, within.has_super) = (rank, inherited.is_some()),
                |this| this.method(name, signature),
            ));
        }
        methods.extend(self.inside(
            |within| (within.callable_methods, within.has_super) = (0, false),
            |this| this.hooks(inherited.is_some()),
        ));
        self.scopes.pop();
        methods
    }

    fn method(&mut self, name: &str, signature: Type) -> Function {
        let field = variable("this").get(self.pick(&FIELDS));
        match self.random.usize(..8) {
            0 | 1 if signature == THUNK => {
                self.function_with(name, signature, |_, _, body| body.push(Stmt::Return(field)))
            }
            0 | 1 => self.function_with(name, signature, |this, parameters, body| {
                let operator = this.pick(&["=", "+="]);
                body.push(Stmt::Expr(assign(field.clone(), operator, variable(&parameters[0]))));
                body.push(Stmt::Return(field));
            }),
            2 if self.within.has_super => self.function_with(name, signature, |this, _, body| {
                body.push(Stmt::Return(this.call(Expr::Super(token(name)), signature)));
            }),
            3 => {
                let other = variable("this").get(self.pick(&FIELDS));
                let result = binary(field, self.pick(&["+", "-", "*"]), other);
                self.function_with(name, signature, |_, _, body| body.push(Stmt::Return(result)))
            }
            4 if self.statements_left > 0 => {
                self.function_with(name, signature, |this, _, body| {
                    this.loop_over_field(field, body);
                })
            }
            _ => self.function(name, signature),
        }
    }

    /// A method's body that reads `field` again and again, while stores and calls change it.
    fn loop_over_field(&mut self, field: Expr, body: &mut Block) {
        let (total, mut turn) = (self.new_name("total"), Vec::new());
        self.loads_between_changes(&total, &field, &mut turn, |this| match this.method_call() {
            Some(call) if this.one_in(2) => call,
            _ => assign(variable("this").get(this.pick(&FIELDS)), "+=", this.constant()),
        });
        let items = variable("range").call([number(2)]);
        body.extend([
            Stmt::Var(total.clone(), number(0)),
            for_in(Pattern::Wildcard, items, turn),
            Stmt::Return(variable(&total)),
        ]);
    }

    /// Most only copy parameters and constants into fields, which needs no frame.
    fn initializer(&mut self, constructor: Type, inherited: Option<Type>) -> Function {
        let mut fields = FIELDS.to_vec();
        let extra_count = self.pick(&[0, 0, 1, 2, 9]);
        fields.extend((0..extra_count).map(|_| self.pick(&RARE_FIELDS)));
        self.random.shuffle(&mut fields);
        let is_plain = !self.one_in(3);
        let fill = |this: &mut Self, parameters: &[String], body: &mut Block| {
            this.within.returns = None;
            if let Some(inherited) = inherited.filter(|_| !this.one_in(3)) {
                body.push(Stmt::Expr(this.call(Expr::Super(token("init")), inherited)));
                fields.truncate(2);
            }
            for field in fields {
                let value = match parameters.get(this.random.usize(..=parameters.len())) {
                    _ if !is_plain && this.one_in(2) => this.expr(Type::Number),
                    Some(parameter) => variable(parameter),
                    None => this.constant(),
                };
                body.push(Stmt::Expr(assign(variable("this").get(field), "=", value)));
            }
            if !is_plain {
                body.push(Stmt::If(this.condition(), vec![Stmt::Return(Expr::Nil)], Vec::new()));
                let field = variable("this").get(this.pick(&RARE_FIELDS));
                body.push(Stmt::Expr(assign(field, "=", this.expr(Type::Number))));
            }
            body.push(Stmt::Return(Expr::Nil));
        };
        let mut initializer = self.inside(
            |within| (within.callable_methods, within.has_super) = (0, false),
            |this| this.function_with("init", constructor, fill),
        );
        // The last `return` has kept the parameters from being printed.
        initializer.body.pop();
        initializer
    }

    pub(super) fn object(&mut self) -> Option<Expr> {
        match self.find(|variable| variable.name == "this") {
            Some(_) if !self.one_in(4) => Some(variable("this")),
            _ => self.can_make(Type::Object).then(|| self.operand(Type::Object)),
        }
    }

    pub(super) fn callable_method(&mut self) -> Option<(&'static str, Type)> {
        self.random.choice(&METHODS[..self.within.callable_methods]).copied()
    }

    fn member(&mut self, name: &str) -> Option<Expr> {
        if self.within.has_super && self.one_in(3) {
            return Some(Expr::Super(token(name)));
        }
        Some(self.object()?.get(name))
    }

    pub(super) fn method_call(&mut self) -> Option<Expr> {
        let (name, signature) = self.callable_method()?;
        let method = self.member(name)?;
        Some(self.call(method, signature))
    }

    pub(super) fn bound_method(&mut self, wanted: Type) -> Option<Expr> {
        let (name, _) = self.callable_method().filter(|&(_, signature)| signature == wanted)?;
        self.member(name)
    }

    /// Gives an instance a field that others lack, perhaps one that shadows a method.
    pub(super) fn reshape(&mut self, object: Expr) -> Expr {
        if !self.has(Feature::Functions) || !self.one_in(3) {
            return assign(object.get(self.pick(&RARE_FIELDS)), "=", self.expr(Type::Number));
        }
        let rank = self.random.usize(..METHODS.len());
        let (name, signature) = METHODS[rank];
        let function = self.inside(
            |within| within.callable_methods = within.callable_methods.min(rank),
            |this| this.literal(signature),
        );
        assign(object.get(name), "=", function)
    }
}
