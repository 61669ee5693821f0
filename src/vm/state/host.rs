//! The host's functions, and its own types.

use std::any::{Any, TypeId};
use std::cell::{Cell, Ref, RefCell, RefMut};
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::fault::Outcome;
use super::object::{NativeObject, ObjectType, Typed};
use crate::bytecode::Hook;
use crate::heap::{Symbol, Tracer, Value};
use crate::vm::Vm;

/// Its arguments are rooted. A method's first is the receiver.
pub(crate) type HostFunction = dyn Fn(&mut Vm, &[Value]) -> Outcome<Value>;

pub(crate) struct Host {
    pub name: String,
    /// With the receiver, if it has one.
    pub arity: RangeInclusive<usize>,
    pub run: Box<HostFunction>,
}

/// A host function has nothing to trace: the values that its closure holds are pinned.
impl NativeObject for Host {
    fn object_type(&self) -> &'static ObjectType {
        const { &ObjectType::named("function") }
    }

    fn label(&self) -> String {
        "<native fn>".to_owned()
    }

    fn is_callable(&self) -> bool {
        true
    }
}

/// What a function of a host's class is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    Method(Symbol),
    Getter(Symbol),
    Setter(Symbol),
    /// [`Hook::Init`] is the constructor, which has no receiver.
    Hook(Hook),
}

/// It lives as long as the VM, and does not change once a script has seen it.
pub(crate) struct HostClass {
    pub name: &'static str,
    pub functions: RefCell<HashMap<Purpose, Typed<Host>>>,
    /// What a value of the type holds beyond its own size.
    pub size: RefCell<Option<Box<Measure>>>,
    /// The members of the class itself.
    pub statics: RefCell<HashMap<Symbol, Value>>,
}

type Measure = dyn Fn(&dyn Any) -> usize;

impl HostClass {
    pub fn function(&self, purpose: Purpose) -> Option<Typed<Host>> {
        self.functions.borrow().get(&purpose).copied()
    }

    pub fn member_names(&self) -> Vec<Symbol> {
        let name = |purpose: &Purpose| match *purpose {
            Purpose::Method(name) | Purpose::Getter(name) | Purpose::Setter(name) => Some(name),
            Purpose::Hook(_) => None,
        };
        self.functions.borrow().keys().filter_map(name).collect()
    }
}

impl NativeObject for HostClass {
    fn object_type(&self) -> &'static ObjectType {
        const { &ObjectType::named("class") }
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.functions.borrow().values().for_each(|&function| tracer.value(function.into()));
        self.statics.borrow().values().for_each(|&value| tracer.value(value));
    }

    fn label(&self) -> String {
        self.name.to_owned()
    }

    fn is_callable(&self) -> bool {
        true
    }
}

/// A Rust type that scripts can hold. [`host_type!`](crate::host_type) implements it.
pub trait HostType: 'static {
    /// What `type` gives for it, and the name of its class.
    const NAME: &'static str;
}

struct HostObject<T: HostType> {
    /// The value, or `None` if the host has only lent it. This cell tracks the borrows in both
    /// cases.
    owned: RefCell<Option<T>>,
    /// The value that the host has lent, or `None` once the loan has ended.
    lent: Cell<Option<NonNull<T>>>,
    /// Whether the loan is of a `&T`.
    is_read_only: Cell<bool>,
    /// The script's values that it holds, by the names of its class's fields.
    fields: RefCell<Vec<(Symbol, Value)>>,
    class: Typed<HostClass>,
    /// What the class's `size` said last.
    size: Cell<usize>,
    drop_panic: Rc<Cell<Option<String>>>,
}

impl<T: HostType> NativeObject for HostObject<T> {
    fn object_type(&self) -> &'static ObjectType {
        const { &ObjectType::named(T::NAME) }
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.fields.borrow().iter().for_each(|&(_, value)| tracer.value(value));
    }

    fn class(&self) -> Value {
        self.class.into()
    }

    fn extra_bytes(&self) -> usize {
        self.size.get()
    }

    fn growth(&self) -> usize {
        let (size, owned) = (self.class.size.borrow(), self.owned.try_borrow());
        let Some((size, value)) = size.as_ref().zip(owned.as_deref().ok().and_then(Option::as_ref))
        else {
            return 0;
        };
        // Sums of these must not overflow.
        let now = size(value).min(1 << (usize::BITS * 3 / 4));
        now.saturating_sub(self.size.replace(now))
    }
}

impl<T: HostType> Drop for HostObject<T> {
    /// A collection must not be cut short, so a panic in the host's destructor is held until it is
    /// over.
    fn drop(&mut self) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| drop(self.owned.get_mut().take()))) {
            self.drop_panic.set(Some(panic_message(&*panic)));
        }
    }
}

pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied();
    text.or_else(|| panic.downcast_ref::<String>().map(String::as_str))
        .unwrap_or("no message")
        .to_owned()
}

/// Why a host's value can't be borrowed.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    OtherType,
    InUse,
    ReadOnly,
    LoanEnded,
}

impl Value {
    #[inline(always)]
    pub(in crate::vm) fn host_class(self) -> Option<Typed<HostClass>> {
        self.as_object()?.class.downcast()
    }

    pub(crate) fn host_hook(self, hook: Hook) -> Option<Typed<Host>> {
        self.host_class()?.function(Purpose::Hook(hook))
    }

    /// The value must be rooted for as long as the reference to it lasts.
    #[inline]
    fn host_object<T: HostType>(&self) -> Result<&HostObject<T>, Refusal> {
        let object = self.downcast::<HostObject<T>>().ok_or(Refusal::OtherType)?;
        // SAFETY: the object does not move, and is alive by the heap's one rule.
        Ok(unsafe { &*std::ptr::from_ref(&*object) })
    }

    /// The value must be rooted for as long as the reference to it lasts.
    #[inline]
    pub(crate) fn borrow_host<T: HostType>(&self) -> Result<Ref<'_, T>, Refusal> {
        let object = self.host_object::<T>()?;
        let owned = object.owned.try_borrow().map_err(|_| Refusal::InUse)?;
        // SAFETY: a loan outlasts the calls that can borrow, and `owned` rules out a `&mut`.
        let lent = object.lent.get().map(|lent| unsafe { lent.as_ref() });
        Ref::filter_map(owned, |owned| owned.as_ref().or(lent)).map_err(|_| Refusal::LoanEnded)
    }

    /// A field of a host's object, which is nil until it is given `new`.
    pub(crate) fn host_field<T: HostType>(
        self,
        name: Symbol,
        new: Option<Value>,
    ) -> Result<Value, Refusal> {
        let fields = &mut *self.host_object::<T>()?.fields.borrow_mut();
        if let Some(new) = new {
            fields.retain(|field| field.0 != name);
            fields.push((name, new));
        }
        Ok(fields.iter().find(|field| field.0 == name).map_or(Value::NIL, |field| field.1))
    }

    /// As [`Value::borrow_host`].
    #[inline]
    pub(crate) fn borrow_host_mut<T: HostType>(&self) -> Result<RefMut<'_, T>, Refusal> {
        let object = self.host_object::<T>()?;
        if object.is_read_only.get() && object.lent.get().is_some() {
            return Err(Refusal::ReadOnly);
        }
        let owned = object.owned.try_borrow_mut().map_err(|_| Refusal::InUse)?;
        // SAFETY: a loan outlasts the calls that can borrow, and `owned` rules out any other borrow.
        let lent = object.lent.get().map(|mut lent| unsafe { lent.as_mut() });
        RefMut::filter_map(owned, |owned| owned.as_mut().or(lent)).map_err(|_| Refusal::LoanEnded)
    }
}

impl Vm {
    /// From now on, new values of the type are of this class.
    pub fn new_host_class<T: HostType>(&mut self) -> Outcome<Typed<HostClass>> {
        let (functions, size, statics) = Default::default();
        let class = self.new_object(HostClass { name: T::NAME, functions, size, statics })?;
        self.host_classes.push((TypeId::of::<T>(), class));
        Ok(class)
    }

    #[inline]
    pub fn host_class<T: HostType>(&self) -> Option<Typed<HostClass>> {
        self.host_classes.iter().rfind(|it| it.0 == TypeId::of::<T>()).map(|it| it.1)
    }

    pub fn new_host_object<T: HostType>(
        &mut self,
        class: Typed<HostClass>,
        owned: Option<T>,
    ) -> Outcome<Value> {
        let (owned, drop_panic) = (owned.into(), self.drop_panic.clone());
        let (lent, is_read_only, fields, size) = Default::default();
        let object = HostObject { owned, lent, is_read_only, fields, class, size, drop_panic };
        object.growth();
        Ok(self.new_object(object)?.into())
    }

    /// An object that stands for `value` until the loan is dropped.
    ///
    /// # Safety
    /// Until then the VM lives, and `value` stays borrowed: mutably, unless it is read-only.
    unsafe fn lend<T: HostType>(
        &mut self,
        class: Typed<HostClass>,
        value: NonNull<T>,
        is_read_only: bool,
    ) -> Outcome<Loan> {
        let object = self.new_host_object::<T>(class, None)?;
        if let Ok(object) = object.host_object::<T>() {
            object.lent.set(Some(value));
            object.is_read_only.set(is_read_only);
        }
        let end =
            |object: &Value| object.host_object::<T>().iter().for_each(|it| it.lent.set(None));
        Ok(Loan { object: self.pin(object), end })
    }

    /// Runs `task` with an object that stands for `value` until that returns or panics.
    pub fn lending<T: HostType, R>(
        &mut self,
        class: Typed<HostClass>,
        value: &mut T,
        task: impl FnOnce(&mut Vm, Value) -> R,
    ) -> Outcome<R> {
        // SAFETY: the loan is dropped here.
        let loan = unsafe { self.lend(class, value.into(), false) }?;
        Ok(task(self, *loan.object))
    }
}

struct Loan {
    object: Arc<Value>,
    end: fn(&Value),
}

impl Drop for Loan {
    fn drop(&mut self) {
        (self.end)(&self.object);
    }
}

/// Loans of values that outlive `'env`. They end when [`Loans::scope`] does, which is why nothing else makes one.
pub(crate) struct Loans<'env>(Vec<Loan>, PhantomData<*mut &'env ()>);

impl<'env> Loans<'env> {
    /// The VM that they are made in must stay borrowed until this returns.
    pub fn scope<R>(task: impl FnOnce(&mut Loans<'env>) -> R) -> R {
        task(&mut Loans(Vec::new(), PhantomData))
    }

    pub fn shared<T: HostType>(
        &mut self,
        vm: &mut Vm,
        class: Typed<HostClass>,
        value: &'env T,
    ) -> Outcome<Value> {
        // SAFETY: the borrow outlasts the scope, as the VM does.
        Ok(*self.0.push_mut(unsafe { vm.lend(class, value.into(), true) }?).object)
    }

    pub fn mutable<T: HostType>(
        &mut self,
        vm: &mut Vm,
        class: Typed<HostClass>,
        value: &'env mut T,
    ) -> Outcome<Value> {
        // SAFETY: likewise.
        Ok(*self.0.push_mut(unsafe { vm.lend(class, value.into(), false) }?).object)
    }
}
