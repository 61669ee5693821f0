//! What each form of expression gives, from what its operands give.

use super::solver::{Facts, Place};
use super::{Doubt, Kinds, Side, Usage, Which};
use crate::resolve::Binding;
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::stdlib::types::{Slot, Types};
use crate::syntax::ast::{
    BinaryOp, Body, Entry, ExprId, ExprKind, FunctionId, Id, IdentId, List, UnaryOp,
};

/// The types that `a op b` can give, if no operator method has a say. None, if it must fail.
pub(super) fn built_in_result(op: BinaryOp, a: Types, b: Types, is_strict: bool) -> Types {
    use BinaryOp::*;
    let are_numbers = a.meets(Types::NUMERIC) && b.meets(Types::NUMERIC);
    let when = |holds, types| if holds { types } else { Types::NONE };
    let numeric = when(are_numbers, Types::NUMBER | (a | b) & Types::BIGINT);
    match op {
        Equal | NotEqual => Types::BOOLEAN,
        Less | LessEqual | Greater | GreaterEqual => when(
            are_numbers || (a & b).meets(Types::STRING | Types::TUPLE) && !is_strict,
            Types::BOOLEAN,
        ),
        Add => numeric | a & b & (Types::STRING | Types::LIST | Types::BYTES),
        _ => numeric,
    }
}

impl Facts {
    pub fn evaluate(&self, expr: ExprId) -> Kinds {
        use ExprKind::*;
        let (ast, usage) = (self.file.ast(), self.usages[expr.index()]);
        let all = |each: &mut dyn Iterator<Item = Kinds>| {
            each.fold(Kinds::default(), |all, one| all | one)
        };
        let literal = |types, item| Kinds::being(types, Which::Literal(0, expr)).holding(item);
        let kinds = match ast[expr].kind {
            Nil => Kinds::of(Types::NIL),
            Bool(_) | In(..) | Is(..) | Unary(UnaryOp::Not, _) => Kinds::of(Types::BOOLEAN),
            Number(_) => Kinds::of(Types::NUMBER),
            String(_) | Template(_) => Kinds::of(Types::STRING),
            List(items) => {
                literal(Types::LIST, all(&mut ast.items(items).map(|it| self.kinds(it))))
            }
            Map(entries) => literal(
                Types::MAP,
                all(&mut ast.entries(entries).map(|entry| match entry {
                    Entry::Pair(_, value) => self.kinds(value),
                    Entry::Spread(_) => Kinds::UNKNOWN,
                })),
            ),
            Spread(items) => self.items_of(self.kinds(items), false),
            Function(function) => Kinds::being(Types::FUNCTION, Which::Function(0, function)),
            Variable(name) => self.variable(name),
            This(this) => self.this(this),
            Super { class, method, .. } => {
                let superclass = self
                    .file
                    .superclass_meant_by(class)
                    .map_or(Kinds::UNKNOWN, |it| self.kinds(it));
                self.member(Kinds::being(Types::INSTANCE, superclass.which), method, usage)
                    .unwrap_or(Kinds::UNKNOWN)
            }
            Group(inner) | Comma(_, inner) => self.kinds(inner),
            Optional(inner) => self.kinds(inner).without(Types::NIL),
            Chain(inner) => (self.kinds(inner) | Kinds::of(Types::NIL)).doubted(Doubt::Nil),
            Unary(_, operand) => {
                self.operation(BinaryOp::Subtract, self.kinds(operand), Kinds::of(Types::NUMBER))
            }
            Binary(op, a, b) => self.operation(op, self.kinds(a), self.kinds(b)),
            And(a, b) => {
                Kinds::of(self.kinds(a).types & (Types::NIL | Types::BOOLEAN))
                    .doubted_as(self.kinds(a))
                    | self.kinds(b)
            }
            Or(a, b) | Coalesce(a, b) => self.kinds(a).without(Types::NIL) | self.kinds(b),
            Conditional(_, a, b) => self.kinds(a) | self.kinds(b),
            Match(_, arms) => all(&mut ast.items(arms).map(|arm| match ast[arm].body {
                Body::Expr(value) => self.kinds(value),
                Body::Block(_) => Kinds::of(Types::NIL),
            })),
            Assign { operator, target, value } => {
                let value = self.kinds(value);
                let value =
                    operator.map_or(value, |op| self.operation(op, self.kinds(target), value));
                // If the assignment's own value is kept, the target is not its only name.
                let value = if usage.is(Usage::SEEN) { value } else { value.let_loose() };
                self.store(target, value);
                value
            }
            Call(callee, arguments) => self.call(expr, callee, arguments),
            Get(object, name) => self.as_tested(
                self.member(self.kinds(object), name, usage).unwrap_or_default(),
                Place::Field(ast[name].symbol),
            ),
            Index(object, key) => self.item_at(self.kinds(object), key),
            AssignPattern(..) | Yield(_) | YieldFrom(_) | Declared(..) | Error => Kinds::UNKNOWN,
        };
        // Code that some callers never reach may be meant for other callers' types.
        let may_be_for_others =
            || self.regions.is_guarded(ast[expr].span) || self.is_uncalled(ast[expr].span);
        if kinds.has(Doubt::Argument) && may_be_for_others() {
            kinds.doubted(Doubt::Type)
        } else {
            kinds
        }
    }

    pub fn is_uncalled(&self, span: Span) -> bool {
        self.regions.at(span).function.is_some_and(|it| self.uncalled.contains(&it))
    }

    fn as_tested(&self, mut kinds: Kinds, place: Place) -> Kinds {
        for (test, doubt) in
            [(Usage::TESTED_FOR_NIL, Doubt::Nil), (Usage::TESTED_FOR_TYPE, Doubt::Type)]
        {
            if self.uses(place).any.is(test) {
                kinds = kinds.doubted(doubt);
            }
        }
        kinds
    }

    fn variable(&self, name: IdentId) -> Kinds {
        let (file, place) = (&self.file, Place::Variable(name));
        let binding = file.resolution.binding(name);
        if binding == Binding::Global && !file.is_declared_at(name) {
            let text = file.ast().name(name);
            let given = || self.of_host(text).or_else(|| file.builtin(text).map(of_builtin));
            return file.is_untouched_global(name).then(given).flatten().unwrap_or(Kinds::UNKNOWN);
        } else if binding == Binding::None {
            return Kinds::UNKNOWN;
        }
        let (joined, uses) = (self.read(place), self.uses(place));
        let kinds = self
            .only_reaching(name)
            .map_or(joined, |value| self.kinds(value).holding(joined.item()));
        let may_be_resized = uses.any.is(Usage::WRITTEN_INTO)
            || uses.any.is(Usage::RECEIVER) && kinds.types.meets(Types::LIST);
        self.as_tested(
            match () {
                () if uses.escapes || binding == Binding::Global && !self.is_script => {
                    kinds.let_loose()
                }
                () if may_be_resized => kinds.doubted(Doubt::Contents),
                () => kinds,
            },
            place,
        )
    }

    fn of_host(&self, name: &str) -> Option<Kinds> {
        let host = self.host.as_ref()?;
        let declared = host.file.global(name)?;
        Some(self.from(self.home_of(host), |facts| facts.read(Place::Variable(declared))))
    }

    fn this(&self, this: IdentId) -> Kinds {
        let Some((class, side)) = self.file.index().receiver(&self.file.resolution, this) else {
            return Kinds::UNKNOWN;
        };
        let kinds = Kinds::being(
            if side == Side::Static { Types::CLASS } else { Types::INSTANCE },
            Which::Class(0, class),
        );
        let name = self.file.ast()[class].name;
        let is_made_here = self.uses(Place::Variable(name)).any.is(Usage::CALLED);
        let is_exact =
            is_made_here && !self.file.index().is_superclass(self.file.ast()[name].symbol);
        self.as_tested(
            if is_exact { kinds } else { kinds.doubted(Doubt::Type) },
            Place::Variable(this),
        )
    }

    /// Notes that `target` is given a value.
    pub fn store(&self, target: ExprId, value: Kinds) {
        let ast = self.file.ast();
        match ast[target].kind {
            ExprKind::Variable(name) => self.join(Place::Variable(name), value),
            ExprKind::Get(object, name) => {
                self.join(Place::Field(ast[name].symbol), value);
                self.add_item(object, value);
            }
            ExprKind::Index(object, _) => self.add_item(object, value),
            _ => {}
        }
    }

    /// Only a variable's items are followed: whatever else holds a collection has let it loose.
    fn add_item(&self, collection: ExprId, item: Kinds) {
        if let ExprKind::Variable(name) = self.file.ast()[self.file.bare(collection)].kind {
            self.join(Place::Variable(name), Kinds::default().holding(item));
        }
    }

    /// Whether an instance that is of no known class may have an operator method.
    pub fn may_have_operators(&self) -> bool {
        !self.is_whole || self.file.index().has_operators
    }

    fn operation(&self, op: BinaryOp, a: Kinds, b: Kinds) -> Kinds {
        if !a.types.meets(Types::INSTANCE)
            && built_in_result(op, a.types, Types::ANY, false) == Types::NONE
        {
            return Kinds::default().doubted_as(a);
        }
        let types = built_in_result(op, a.types, b.types, self.file.is_strict());
        let is_overloaded =
            a.types.meets(Types::INSTANCE) && self.may_have_operators() && types != Types::BOOLEAN;
        let kinds = if is_overloaded { Kinds::UNKNOWN } else { Kinds::of(types) };
        // What is left of an unknown operand is known, whatever was in doubt about that.
        [a, b]
            .into_iter()
            .filter(|it| !it.is_unknown() || types.each().count() > 2)
            .fold(kinds, Kinds::doubted_as)
    }

    /// What a loop's variable gets. Of a map, that is a key unless there are two variables.
    pub fn items_of(&self, of: Kinds, has_key: bool) -> Kinds {
        let each = (of.types & (Types::iterable() | Types::HEAP)).each().map(|one| match one {
            Types::STRING => Kinds::of(Types::STRING),
            Types::RANGE | Types::BYTES => Kinds::of(Types::NUMBER),
            Types::MAP if !has_key && self.named_entries(of).is_some() => Kinds::of(Types::STRING),
            Types::MAP if !has_key => Kinds::UNKNOWN,
            _ => of.item(),
        });
        each.fold(Kinds::default(), |all, one| all | one).doubted_as(of)
    }

    fn item_at(&self, of: Kinds, key: ExprId) -> Kinds {
        let ast = self.file.ast();
        match (ast[key].kind, self.named_entries(of)) {
            (ExprKind::String(name), Some(entries)) => {
                self.entry(of, entries, name).unwrap_or_default()
            }
            _ => self.items_of(of, true),
        }
    }

    /// The function literal that a call passes first, if the call may be of one of the library's visitors.
    pub fn callback_in(&self, call: ExprKind) -> Option<FunctionId> {
        let ast = self.file.ast();
        let ExprKind::Call(callee, arguments) = call else { return None };
        let ExprKind::Function(function) = ast[ast.items(arguments).next()?].kind else {
            return None;
        };
        let ExprKind::Get(_, name) = ast[callee].kind else { return None };
        let visitor = catalog::find(Some("list"), ast.name(name))?;
        (visitor.types.parameter(0).callback() == Some(1)).then_some(function)
    }

    fn call(&self, call: ExprId, callee: ExprId, arguments: List<ExprId>) -> Kinds {
        let (ast, called) = (self.file.ast(), self.kinds(callee));
        let is_spread = |it: ExprId| matches!(ast[it].kind, ExprKind::Spread(_));
        let namesakes = self.file.called_name(callee).and_then(|name| self.callees.get(&name));
        for &function in namesakes.into_iter().flatten() {
            let mut given = ast.items(arguments).map(|it| self.kinds(it));
            let has_spread = ast.items(arguments).any(is_spread);
            self.pass(function, || if has_spread { Some(Kinds::UNKNOWN) } else { given.next() });
        }
        let object = self.file.receiver_of(callee);
        let receiver = object.map_or(Kinds::UNKNOWN, |it| self.kinds(it));
        let builtin = if let Which::Builtin(it) = called.which { Some(it) } else { None };
        // A method that was read earlier has left its receiver behind.
        let item = if builtin.is_some_and(Builtin::is_member_of_value) {
            self.items_of(receiver, true)
        } else {
            Kinds::UNKNOWN
        };
        if let Some(function) =
            self.callback_in(ast[call].kind).filter(|_| called.types != Types::NONE)
        {
            self.pass(function, || Some(item));
        }
        for (position, argument) in
            ast.items(arguments).enumerate().filter(|_| called.types != Types::NONE)
        {
            let stored = match builtin.map(|it| it.types.parameter(position).word) {
                Some("item") => self.kinds(argument),
                Some("items") => self.items_of(self.kinds(argument), false),
                None if called.which == Which::Several => Kinds::UNKNOWN,
                _ if is_spread(argument) => Kinds::UNKNOWN,
                _ => continue,
            };
            object.into_iter().for_each(|object| self.add_item(object, stored));
        }
        let fill = |slot: Slot| {
            Kinds::of(slot.types)
                | match (slot.word, ast.items(arguments).next()) {
                    ("item", _) => item,
                    ("mapped", Some(function)) => self.result_of(self.kinds(function)),
                    _ => Kinds::default(),
                }
        };
        match builtin.map(|it| &it.types) {
            Some(types) if types.items.word == "any" => fill(types.result).doubted_as(called),
            Some(types) => fill(types.result).holding(fill(types.items)).doubted_as(called),
            None => self.result_of(called),
        }
    }

    fn pass(&self, function: FunctionId, mut next_argument: impl FnMut() -> Option<Kinds>) {
        let ast = self.file.ast();
        for parameter in
            ast.items(ast[function].parameters).map(|it| ast[it]).filter(|it| !it.is_rest)
        {
            if let Some((kinds, name)) = next_argument().zip(ast.plain_name(parameter.pattern)) {
                self.join(Place::Variable(name), kinds);
            }
        }
    }

    /// What a call of it gives, whatever the arguments.
    pub fn result_of(&self, called: Kinds) -> Kinds {
        match called.which {
            _ if !called.types.meets(Types::CALLABLE) => Kinds::default(),
            Which::Class(..) => Kinds::being(Types::INSTANCE, called.which),
            Which::Builtin(builtin) if builtin.types.result.word.is_empty() => {
                Kinds::of(builtin.types.result.types)
            }
            Which::Function(home, function) => {
                self.from(home, |facts| match facts.file.ast()[function] {
                    _ if facts.file.is_initializer(function) => Kinds::of(Types::INSTANCE),
                    it if it.is_generator => Kinds::of(Types::GENERATOR),
                    _ => facts.read(Place::Result(function)),
                })
            }
            _ => Kinds::UNKNOWN,
        }
        .doubted_as(called)
    }
}

pub(super) fn of_builtin(builtin: &'static Builtin) -> Kinds {
    let types = &builtin.types;
    match builtin.arity {
        Some(_) if builtin.is_class => Kinds::being(Types::CLASS, Which::Builtin(builtin)),
        Some(_) => Kinds::being(Types::FUNCTION, Which::Builtin(builtin)),
        None if types.result.types == Types::MODULE => {
            Kinds::being(Types::MODULE, Which::Builtin(builtin))
        }
        None => Kinds::of(types.result.types).holding(Kinds::of(types.items.types)),
    }
}
