//! `receiver.name(...)`: one instruction that finds and calls, with a variant for each thing that
//! it may find.

use super::arithmetic::put_number;
use super::call::enter_any;
use super::dispatch::Op;
use super::field::Cache;
use super::index::look_up;
use super::source::truncated;
use super::{Access, MOST_MISSES, Source, variant};
use crate::bytecode::{Reg, Window};
use crate::heap::{Closure, Instance, Kind, Member, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::{Module, Slot};
use crate::vm::state::native::{Intrinsic, Native};
use crate::vm::values::problems::Asked;

#[derive(Clone, Copy)]
pub(in crate::vm) struct Invoke<R> {
    cache: Cache,
    /// The method or the native that goes with the cache's key.
    method: Value,
    entry: Ip,
    member: Option<Slot>,
    misses: u8,
    window: Window,
    receiver: R,
}

impl<R: Source> Invoke<R> {
    pub fn new(window: Window, receiver: R, name: Symbol) -> Invoke<R> {
        let (cache, method, entry) = (Cache::empty(name), Value::NIL, Ip::halt());
        Invoke { cache, method, entry, member: None, misses: 0, window, receiver }
    }

    /// The receiver, if it has the cached shape.
    #[inline(always)]
    fn expected(&self, cpu: &Cpu) -> Option<Instance> {
        self.receiver.instance(cpu).filter(|instance| instance.shape().key() == self.cache.key)
    }

    /// Enters the cached method.
    #[inline(always)]
    fn enter(&self, cpu: &mut Cpu, vm: &mut Vm, this: Value) -> Option<Flow> {
        cpu.push_frame(&mut vm.stack, self.window, self.method)?;
        cpu.set_above(Reg::THIS, 0, this);
        Some(Flow::Jump(self.entry))
    }

    fn remember(&mut self, method: Closure) {
        (self.method, self.entry) = (method.into(), Ip::entry_of(method.head()));
    }

    /// An argument of a call on the cached module.
    #[inline(always)]
    fn module_argument(&self, cpu: &Cpu, index: usize) -> Option<f64> {
        let is_same = self.receiver.read(cpu).bits() == self.cache.key;
        is_same.then(|| cpu.argument(self.window, index).as_float())
    }

    fn on_instance(mut self, vm: &mut Vm, instance: Instance) -> Outcome<()> {
        let (shape, name, window) = (instance.shape(), self.cache.name, self.window);
        vm.spend(shape.field_count())?;
        let site = (name, Access::Call { arguments: window.arguments }, &mut self.misses);
        if let Some((member, callee)) = shape.field(name).zip(instance.get(name)) {
            self.cache = vm.learn(site, shape, member, None)?;
            vm.rewrite(&self, InvokeField(self));
            return vm.call_value(window, callee);
        }
        let missing = || vm.no_property(instance.into(), name, Asked::Call);
        let method = shape.class.method(name).ok_or_else(missing)?;
        let is_cached = shape.key() == self.cache.key;
        if method.head().arity == window.arguments && !is_cached {
            let (member, slot) = match vm.getter_field(method).and_then(|field| shape.field(field))
            {
                Some(Member::Slot(slot, _)) => (Member::Getter(slot), slot),
                _ => (Member::Method(method), 0),
            };
            self.cache = vm.learn(site, shape, member, Some(slot))?;
            self.remember(method);
            match (self.cache.key, member) {
                (0, _) => vm.rewrite(&self, InvokeAny(self)),
                (_, Member::Getter(_)) => vm.rewrite(&self, InvokeGetter(self)),
                _ => vm.rewrite(&self, self),
            }
        }
        vm.call_method(window, method.into(), instance.into())
    }

    fn on_other(mut self, vm: &mut Vm, receiver: Value) -> Outcome<()> {
        let (name, window) = (self.cache.name, self.window);
        let missing = |vm: &Vm| vm.no_property(receiver, name, Asked::Call);
        self.cache.key = builtin_key(receiver);
        let native = if let Some(module) = receiver.as_owned::<Module>() {
            self.member = module.members.get(&name).copied();
            let callee = self.member.and_then(Slot::get).ok_or_else(|| missing(vm))?;
            match callee.as_native().filter(|_| module.is_builtin) {
                Some(native) => native,
                None => {
                    self.method = Value::NIL;
                    vm.rewrite(&self, InvokeMember(self));
                    return vm.call_value(window, callee);
                }
            }
        } else {
            let found = vm.property(receiver, name)?.ok_or_else(|| missing(vm))?;
            let native = found.as_bound().and_then(|bound| bound.method().as_native());
            native.ok_or_else(|| vm.length_is_no_method(found))?
        };
        self.specialise(vm, native);
        vm.call_native(window, native, receiver)
    }

    fn specialise(mut self, vm: &mut Vm, native: &'static Native) {
        self.method = native.into();
        match (native.intrinsic, self.window.arguments) {
            (Intrinsic::Push, 1) => vm.rewrite(&self, Push(self)),
            (Intrinsic::Pop, 0) => vm.rewrite(&self, Pop(self)),
            (Intrinsic::Has, 1) => vm.rewrite(&self, Has(self)),
            (Intrinsic::Get, 1 | 2) => vm.rewrite(&self, Get(self)),
            (Intrinsic::Abs, 1) => vm.rewrite(&self, Abs(self)),
            (Intrinsic::Floor, 1) => vm.rewrite(&self, Floor(self)),
            (Intrinsic::Sqrt, 1) => vm.rewrite(&self, Sqrt(self)),
            (Intrinsic::Min, 2) => vm.rewrite(&self, Min(self)),
            (Intrinsic::Max, 2) => vm.rewrite(&self, Max(self)),
            (_, 1) if native.shortcut.is_some() => vm.rewrite(&self, InvokeShortcut(self)),
            _ => vm.rewrite(&self, InvokeNative(self)),
        }
    }
}

/// All that finding a native depends on: which module it is, or else only its type.
#[inline(always)]
fn builtin_key(receiver: Value) -> usize {
    match receiver.kind() {
        Kind::Module => receiver.bits(),
        Kind::ShortText => Kind::LongText as usize,
        kind => kind as usize,
    }
}

impl<R: Source> Op for Invoke<R> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        self.expected(cpu)?;
        self.enter(cpu, vm, self.receiver.read(cpu))
    }

    #[inline(always)]
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let receiver = self.receiver.read(&vm.cpu);
        match (self.method.as_native(), receiver.as_instance()) {
            (_, Some(instance)) => self.on_instance(vm, instance),
            (Some(native), _) if builtin_key(receiver) == self.cache.key => {
                vm.call_native(self.window, native, receiver)
            }
            _ => self.on_other(vm, receiver),
        }
    }
}

variant! {
    /// A method that only returns a field needs no frame.
    InvokeGetter<R: Source>(Invoke<R>),
    |op, cpu, vm| {
        vm.stack.allows_call()?;
        // SAFETY: the slot was found in this very shape, whose class the code keeps alive.
        let field = unsafe { op.expected(cpu)?.slot(op.cache.index) };
        Some(cpu.put(op.window.start, field))
    }
}

variant! {
    /// A site that has seen many shapes.
    InvokeAny<R: Source>(Invoke<R>),
    |op, cpu, vm| {
        let instance = op.receiver.instance(cpu)?;
        match instance.shape().recall(op.cache.index) {
            Member::Method(method) => {
                cpu.push_frame(&mut vm.stack, op.window, method.into())?;
                cpu.set_above(Reg::THIS, 0, instance.into());
                Some(Flow::Jump(Ip::entry_of(method.head())))
            }
            Member::Getter(slot) => {
                vm.stack.allows_call()?;
                // SAFETY: the shape's own table has only its own slots.
                Some(cpu.put(op.window.start, unsafe { instance.slot(slot) }))
            }
            _ => None,
        }
    }
}

variant! {
    /// A site that has found something to call in a field.
    InvokeField<R: Source>(Invoke<R>),
    |op, cpu, vm| {
        let instance = op.receiver.instance(cpu)?;
        let callee = match instance.shape().recall(op.cache.index) {
            // SAFETY: the shape's own table has only its own slots.
            Member::Slot(slot, _) => unsafe { instance.slot(slot) },
            Member::Spilled(index) => instance.spill()?.get(index as usize)?,
            _ => return InvokeAny(*op).fast(cpu, vm),
        };
        enter_any(cpu, vm, op.window, callee)
    }
}

variant! {
    /// A function or a class in an imported module.
    InvokeMember<R: Source>(Invoke<R>),
    |op, cpu, vm| {
        let member = op.member.filter(|_| op.receiver.read(cpu).bits() == op.cache.key)?;
        enter_any(cpu, vm, op.window, member.raw())
    }
}

variant! {
    /// A native may fail or call back, so it runs from the general path.
    InvokeNative<R: Source>(Invoke<R>),
    |_op, _cpu, _| { None }
}

variant! {
    /// A module's native that has a shortcut.
    InvokeShortcut<R: Source>(Invoke<R>),
    |op, cpu, _| {
        let argument = Value::from_float(op.module_argument(cpu, 0)?);
        Some(cpu.put(op.window.start, op.method.as_native()?.shortcut?(argument)?))
    }
}

variant! {
    Push<R: Source>(Invoke<R>),
    |op, cpu, _| {
        op.receiver.read(cpu).as_list()?.quick_push(cpu.argument(op.window, 0))?;
        Some(cpu.put(op.window.start, Value::NIL))
    }
}

variant! {
    Pop<R: Source>(Invoke<R>),
    |op, cpu, _| { Some(cpu.put(op.window.start, op.receiver.read(cpu).as_list()?.pop()?)) }
}

variant! {
    Has<R: Source>(Invoke<R>),
    |op, cpu, _| {
        let found = look_up(op.receiver.read(cpu).as_map()?, cpu.argument(op.window, 0))?;
        Some(cpu.put(op.window.start, Value::boolean(found != Value::ABSENT)))
    }
}

variant! {
    Get<R: Source>(Invoke<R>),
    |op, cpu, _| {
        let found = match look_up(op.receiver.read(cpu).as_map()?, cpu.argument(op.window, 0))? {
            Value::ABSENT if op.window.arguments == 2 => cpu.argument(op.window, 1),
            Value::ABSENT => Value::NIL,
            found => found,
        };
        Some(cpu.put(op.window.start, found))
    }
}

variant! {
    Abs<R: Source>(Invoke<R>),
    |op, cpu, _| { put_number(cpu, op.window.start, op.module_argument(cpu, 0)?.abs()) }
}

variant! {
    Sqrt<R: Source>(Invoke<R>),
    |op, cpu, _| { put_number(cpu, op.window.start, op.module_argument(cpu, 0)?.sqrt()) }
}

variant! {
    /// By way of an integer, since the oldest x86-64 has no instruction for it.
    Floor<R: Source>(Invoke<R>),
    |op, cpu, _| {
        let number = op.module_argument(cpu, 0)?;
        let toward_zero = truncated(number)? as f64;
        let floor = if toward_zero > number { toward_zero - 1.0 } else { toward_zero };
        Some(cpu.put(op.window.start, Value::from_float(floor.copysign(number))))
    }
}

variant! {
    Min<R: Source>(Invoke<R>),
    |op, cpu, _| {
        let (a, b) = (op.module_argument(cpu, 0)?, op.module_argument(cpu, 1)?);
        a.partial_cmp(&b)?;
        Some(cpu.put(op.window.start, Value::from_float(if b < a { b } else { a })))
    }
}

variant! {
    Max<R: Source>(Invoke<R>),
    |op, cpu, _| {
        let (a, b) = (op.module_argument(cpu, 0)?, op.module_argument(cpu, 1)?);
        a.partial_cmp(&b)?;
        Some(cpu.put(op.window.start, Value::from_float(if b > a { b } else { a })))
    }
}

/// Its cache's key is the superclass.
#[derive(Clone, Copy)]
pub(in crate::vm) struct InvokeSuper<R> {
    pub call: Invoke<R>,
    pub class: Reg,
}

impl<R: Source> Op for InvokeSuper<R> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        self.call
            .receiver
            .instance(cpu)
            .filter(|_| cpu.get(self.class).bits() == self.call.cache.key)?;
        self.call.enter(cpu, vm, self.call.receiver.read(cpu))
    }

    fn general(mut self, vm: &mut Vm) -> Outcome<()> {
        let (class, this) = (vm.cpu.get(self.class), self.call.receiver.read(&vm.cpu));
        let method = vm.super_method(class, this, self.call.cache.name)?;
        let call = &mut self.call;
        let is_news = call.cache.key != class.bits() && call.misses < MOST_MISSES;
        if is_news && method.head().arity == call.window.arguments {
            (call.cache.key, call.misses) = (class.bits(), call.misses + 1);
            call.remember(method);
            vm.hold(class);
            vm.rewrite(&self, self);
        }
        vm.call_method(self.call.window, method.into(), this)
    }
}
