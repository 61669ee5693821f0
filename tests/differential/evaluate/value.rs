//! Values, scopes and errors, each held in the plainest way.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::outcome::{ANY_MESSAGE, Failure};
use crate::tree::{Function, Token};

pub type Shared<T> = Rc<RefCell<T>>;

pub fn shared<T>(value: T) -> Shared<T> {
    Rc::new(RefCell::new(value))
}

/// `'p` is the lifetime of the program's tree.
#[derive(Clone)]
pub enum Value<'p> {
    Nil,
    Bool(bool),
    Number(f64),
    Text(Rc<str>),
    List(Shared<Vec<Value<'p>>>),
    Map(Shared<Vec<(Value<'p>, Value<'p>)>>),
    Range(Rc<[f64; 3]>),
    Closure(Rc<Closure<'p>>),
    Class(Rc<Class<'p>>),
    Instance(Rc<Instance<'p>>),
    /// A native's name, and its receiver or nil.
    Native(Rc<(&'p str, Value<'p>)>),
    Math,
    /// A runtime error, as `catch` sees it.
    Error(Rc<Failure>),
}

pub struct Closure<'p> {
    pub function: &'p Function,
    pub scope: Scope<'p>,
}

pub struct Class<'p> {
    pub name: &'p str,
    /// The inherited ones too.
    pub methods: HashMap<&'p str, Rc<Closure<'p>>>,
}

pub struct Instance<'p> {
    pub class: Rc<Class<'p>>,
    pub fields: RefCell<HashMap<&'p str, Value<'p>>>,
}

impl<'p> Class<'p> {
    pub fn bind(&self, name: &str, this: Value<'p>) -> Option<Value<'p>> {
        let Closure { function, scope } = &**self.methods.get(name)?;
        Some(Value::Closure(Rc::new(Closure { function, scope: scope.with("this", this) })))
    }
}

/// The local variables in sight, innermost first. A declaration makes a new, longer chain, so a
/// closure never sees what is declared after it.
#[derive(Clone, Default)]
pub struct Scope<'p>(Option<Rc<(&'p str, RefCell<Value<'p>>, Scope<'p>)>>);

impl<'p> Scope<'p> {
    pub fn with(&self, name: &'p str, value: Value<'p>) -> Scope<'p> {
        Scope(Some(Rc::new((name, RefCell::new(value), self.clone()))))
    }

    pub fn find(&self, wanted: &str) -> Option<&RefCell<Value<'p>>> {
        let (name, cell, outer) = self.0.as_deref()?;
        if *name == wanted { Some(cell) } else { outer.find(wanted) }
    }
}

/// Why a statement or an expression did not run to its end.
pub enum Stop<'p> {
    Break,
    Continue,
    Return(Value<'p>),
    /// What a `catch` gets, and what is reported if there is none.
    Throw(Value<'p>, Rc<Failure>),
    /// The program takes too long, or does something that the evaluator does not model.
    GiveUp,
}

pub type Run<'p, T = Value<'p>> = Result<T, Stop<'p>>;

pub fn failure(code: &str, at: &Token, message: &str) -> Rc<Failure> {
    Rc::new(Failure { code: code.into(), message: message.into(), place: at.place.get() })
}

/// A runtime error with the book's message.
pub fn book_error<'p>(code: &str, at: &Token, message: &str) -> Stop<'p> {
    let failure = failure(code, at, message);
    Stop::Throw(Value::Error(failure.clone()), failure)
}

/// A runtime error that the book does not have.
pub fn error<'p>(code: &str, at: &Token) -> Stop<'p> {
    book_error(code, at, ANY_MESSAGE)
}

impl<'p> Value<'p> {
    pub fn text(text: &str) -> Run<'p> {
        if text.len() > 5_000 { Err(Stop::GiveUp) } else { Ok(Value::Text(text.into())) }
    }

    pub fn list(items: impl IntoIterator<Item = Value<'p>>) -> Value<'p> {
        Value::List(shared(items.into_iter().collect()))
    }

    pub fn is_truthy(&self) -> bool {
        !matches!(self, Value::Nil | Value::Bool(false))
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Value::Nil => "nil",
            Value::Bool(_) => "boolean",
            Value::Number(_) => "number",
            Value::Text(_) => "string",
            Value::List(_) => "list",
            Value::Map(_) => "map",
            Value::Range(_) => "range",
            Value::Closure(_) | Value::Native(_) => "function",
            Value::Class(_) => "class",
            Value::Instance(_) | Value::Error(_) => "instance",
            Value::Math => "module",
        }
    }

    /// What `print` shows.
    pub fn show(&self) -> Run<'p, String> {
        self.show_at(0)
    }

    fn show_at(&self, depth: usize) -> Run<'p, String> {
        let inner = |value: &Value<'p>| value.show_at(depth + 1);
        Ok(match self {
            _ if depth > 4 => return Err(Stop::GiveUp),
            Value::Nil => "nil".into(),
            Value::Bool(value) => value.to_string(),
            Value::Number(value) if value.is_nan() => "nan".into(),
            Value::Number(value) if value.is_infinite() || *value == 0.0 => value.to_string(),
            Value::Number(value) => ryu_js::Buffer::new().format(*value).into(),
            Value::Text(text) if depth == 0 => text.to_string(),
            Value::Text(text) if !text.contains('"') => format!("\"{text}\""),
            Value::List(items) => {
                let items: Run<Vec<_>> = items.borrow().iter().map(inner).collect();
                format!("[{}]", items?.join(", "))
            }
            Value::Map(entries) => {
                let entry = |(key, value): &_| Ok(format!("{}: {}", inner(key)?, inner(value)?));
                let entries: Run<Vec<_>> = entries.borrow().iter().map(entry).collect();
                format!("{{{}}}", entries?.join(", "))
            }
            Value::Closure(closure) if closure.function.name.is_empty() => "<fn anonymous>".into(),
            Value::Closure(closure) => format!("<fn {}>", closure.function.name),
            Value::Native(_) => "<native fn>".into(),
            Value::Class(class) => class.name.into(),
            Value::Instance(instance) => format!("{} instance", instance.class.name),
            _ => return Err(Stop::GiveUp),
        })
    }
}

/// Lox's `==`.
impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        use Value::*;
        match (self, other) {
            (Nil, Nil) | (Math, Math) => true,
            (Bool(a), Bool(b)) => a == b,
            (Number(a), Number(b)) => a == b,
            (Text(a), Text(b)) => a == b,
            (List(a), List(b)) => Rc::ptr_eq(a, b),
            (Map(a), Map(b)) => Rc::ptr_eq(a, b),
            (Range(a), Range(b)) => Rc::ptr_eq(a, b),
            (Closure(a), Closure(b)) => Rc::ptr_eq(a, b),
            (Class(a), Class(b)) => Rc::ptr_eq(a, b),
            (Instance(a), Instance(b)) => Rc::ptr_eq(a, b),
            (Native(a), Native(b)) => Rc::ptr_eq(a, b),
            (Error(a), Error(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}
