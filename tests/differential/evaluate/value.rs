//! Values, scopes and errors, each held in the plainest way.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use foldhash::HashMap;

use super::Pausable;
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
    Tuple(Rc<[Value<'p>]>),
    Map(Shared<Vec<(Value<'p>, Value<'p>)>>),
    Range(Rc<[f64; 3]>),
    Closure(Rc<Closure<'p>>),
    Class(Rc<Class<'p>>),
    Instance(Rc<Instance<'p>>),
    Generator(Rc<Generator<'p>>),
    /// A native's name, and its receiver or nil.
    Native(Rc<(&'p str, Value<'p>)>),
    Math,
    /// The number of its file.
    Module(usize),
    /// A runtime error, as `catch` sees it.
    Error(Rc<Failure>),
}

pub struct Closure<'p> {
    pub function: &'p Function,
    pub scope: Scope<'p>,
}

pub fn closure<'p>(function: &'p Function, scope: &Scope<'p>) -> Rc<Closure<'p>> {
    Rc::new(Closure { function, scope: scope.clone() })
}

pub fn entry<'p>(
    map: &Shared<Vec<(Value<'p>, Value<'p>)>>,
    wanted: &Value<'p>,
) -> Option<Value<'p>> {
    map.borrow().iter().find(|(key, _)| key == wanted).map(|(_, value)| value.clone())
}

pub struct Generator<'p> {
    /// The rest of its run. It is taken out while it runs.
    pub body: RefCell<Option<Pausable<'p, 'p, ()>>>,
    pub is_done: Cell<bool>,
    /// What it returned.
    pub result: RefCell<Value<'p>>,
}

pub struct Class<'p> {
    pub name: &'p str,
    pub parent: Option<Rc<Class<'p>>>,
    /// Its own static fields.
    pub statics: RefCell<HashMap<&'p str, Value<'p>>>,
    /// The inherited ones too.
    pub methods: HashMap<&'p str, Rc<Closure<'p>>>,
}

pub struct Instance<'p> {
    pub class: Rc<Class<'p>>,
    pub fields: RefCell<HashMap<&'p str, Value<'p>>>,
}

impl<'p> Class<'p> {
    pub fn static_field(&self, name: &str) -> Option<Value<'p>> {
        self.statics
            .borrow()
            .get(name)
            .cloned()
            .or_else(|| self.parent.as_ref()?.static_field(name))
    }

    pub fn bind(&self, name: &str, this: Value<'p>) -> Option<Value<'p>> {
        let Closure { function, scope } = &**self.methods.get(name)?;
        Some(Value::Closure(Rc::new(Closure { function, scope: scope.with("this", this) })))
    }
}

/// The local variables in sight, innermost first. A declaration makes a new, longer chain, so a
/// closure never sees what is declared after it.
#[derive(Clone)]
pub struct Scope<'p> {
    locals: Option<Rc<(&'p str, RefCell<Value<'p>>, Scope<'p>)>>,
    /// Which file's globals lie beyond them.
    pub file: usize,
}

impl<'p> Scope<'p> {
    pub fn of_file(file: usize) -> Scope<'p> {
        Scope { locals: None, file }
    }

    pub fn with(&self, name: &'p str, value: Value<'p>) -> Scope<'p> {
        Scope { locals: Some(Rc::new((name, RefCell::new(value), self.clone()))), file: self.file }
    }

    pub fn find(&self, wanted: &str) -> Option<&RefCell<Value<'p>>> {
        let (name, cell, outer) = self.locals.as_deref()?;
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
    /// A `?.` skips the rest of its chain.
    Skip,
    /// A generator is being closed.
    Close,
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

/// One that may point at any place.
pub fn error_anywhere<'p>(code: &str) -> Stop<'p> {
    error(code, &Token::default())
}

/// Gives the text of an instance that has one of its own.
type OwnText<'a, 'p> = &'a dyn Fn(&Value<'p>) -> Run<'p, Option<String>>;

impl<'p> Value<'p> {
    pub fn text(text: &str) -> Run<'p> {
        if text.len() > 5_000 { Err(Stop::GiveUp) } else { Ok(Value::Text(text.into())) }
    }

    pub fn list(items: impl IntoIterator<Item = Value<'p>>) -> Value<'p> {
        Value::List(shared(items.into_iter().collect()))
    }

    /// The items that a list or a tuple has now.
    pub fn to_items(&self) -> Option<Vec<Value<'p>>> {
        match self {
            Value::List(items) => Some(items.borrow().clone()),
            Value::Tuple(items) => Some(items.to_vec()),
            _ => None,
        }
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
            Value::Tuple(_) => "tuple",
            Value::Map(_) => "map",
            Value::Range(_) => "range",
            Value::Closure(_) | Value::Native(_) => "function",
            Value::Class(_) => "class",
            Value::Instance(_) | Value::Error(_) => "instance",
            Value::Generator(_) => "generator",
            Value::Math | Value::Module(_) => "module",
        }
    }

    pub fn is_instance_of(&self, class: &Value<'p>) -> Run<'p, bool> {
        let Value::Class(class) = class else { return Err(Stop::GiveUp) };
        let Value::Instance(instance) = self else { return Ok(false) };
        let mut lineage = std::iter::successors(Some(&instance.class), |it| it.parent.as_ref());
        Ok(lineage.any(|ancestor| Rc::ptr_eq(ancestor, class)))
    }

    pub fn show_at(&self, depth: usize, own_text: OwnText<'_, 'p>) -> Run<'p, String> {
        let inner = |value: &Value<'p>| value.show_at(depth + 1, own_text);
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
                let items = items.borrow().clone();
                let items: Run<Vec<_>> = items.iter().map(inner).collect();
                format!("[{}]", items?.join(", "))
            }
            Value::Tuple(items) => match &items.iter().map(inner).collect::<Run<Vec<_>>>()?[..] {
                [only] => format!("({only},)"),
                items => format!("({})", items.join(", ")),
            },
            Value::Map(entries) => {
                let entry = |(key, value): &_| Ok(format!("{}: {}", inner(key)?, inner(value)?));
                let entries = entries.borrow().clone();
                let entries: Run<Vec<_>> = entries.iter().map(entry).collect();
                format!("{{{}}}", entries?.join(", "))
            }
            Value::Closure(closure) if closure.function.name.is_empty() => "<fn anonymous>".into(),
            Value::Closure(closure) => format!("<fn {}>", closure.function.name),
            Value::Native(_) => "<native fn>".into(),
            Value::Class(class) => class.name.into(),
            Value::Instance(instance) => {
                own_text(self)?.unwrap_or_else(|| format!("{} instance", instance.class.name))
            }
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
            (Tuple(a), Tuple(b)) => a == b,
            (Module(a), Module(b)) => a == b,
            (Map(a), Map(b)) => Rc::ptr_eq(a, b),
            (Range(a), Range(b)) => Rc::ptr_eq(a, b),
            (Closure(a), Closure(b)) => Rc::ptr_eq(a, b),
            (Class(a), Class(b)) => Rc::ptr_eq(a, b),
            (Instance(a), Instance(b)) => Rc::ptr_eq(a, b),
            (Generator(a), Generator(b)) => Rc::ptr_eq(a, b),
            (Native(a), Native(b)) => Rc::ptr_eq(a, b),
            (Error(a), Error(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}
