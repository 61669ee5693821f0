//! `receiver.name(...)`: one instruction that finds and calls.

use super::Source;
use super::cache::{
    AnyMap, AnyMember, AnyShape, Cache, Cached, InClass, InMap, InModule, InSlot, Misses, Site, hit,
};
use super::call::enter_any;
use super::dispatch::Op;
use super::hook::Store;
use super::host::HostSite;
use super::read::own_static;
use crate::bytecode::{Reg, Window};
use crate::heap::{Class, Closure, Instance, Kind, Member, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Module;
use crate::vm::state::host::Host;
use crate::vm::state::object::Typed;
use crate::vm::state::unit::Access;
use crate::vm::values::member::Found;
use crate::vm::values::problems::Asked;

pub(in crate::vm) type Invoke<R> = Cached<Invocation<R>, Direct>;

#[derive(Clone, Copy)]
pub(in crate::vm) struct Invocation<R> {
    pub name: Symbol,
    pub misses: Misses,
    pub window: Window,
    pub receiver: R,
}

/// The cache of a method that takes exactly as many arguments as the call has.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Direct {
    /// The key of the shape, or the bits of the superclass, that it was found in. Neither is 0.
    owner: u64,
    method: Value,
    entry: Ip,
}

impl Direct {
    pub fn empty() -> Direct {
        Direct { owner: 0, method: Value::NIL, entry: Ip::halt() }
    }

    fn of(owner: u64, method: Closure) -> Direct {
        Direct { owner, method: method.into(), entry: Ip::entry_of(method.head()) }
    }

    #[inline(always)]
    fn enter(&self, cpu: &mut Cpu, vm: &mut Vm, window: Window, this: Value) -> Option<Flow> {
        cpu.push_frame(&mut vm.stack, window, self.method)?;
        cpu.set_above(Reg::THIS, 0, this);
        Some(Flow::Jump(self.entry))
    }
}

impl<R: Source> Site for Invocation<R> {
    const BYTES: usize = 40;

    fn miss(mut self, vm: &mut Vm) -> Outcome<()> {
        let (receiver, name, window) = (self.receiver.read(&vm.cpu), self.name, self.window);
        let found = vm.find_callee(receiver, name)?;
        let found = found.ok_or_else(|| vm.no_property(receiver, name, Asked::Call))?;
        match found {
            Found::Measure(value) => return Err(vm.length_is_no_method(value)),
            Found::Getter(_) | Found::HostGetter(_) => {}
            Found::Method(method) if let Some(host) = method.downcast() => {
                return vm.cache_and_call(self, host);
            }
            _ if let Some(instance) = receiver.as_instance() => {
                // A cached getter does not count toward the work limit, so this first call must not
                // either.
                if let Member::Getter(slot) = self.learn_shape(vm, instance, found)?
                    && vm.stack.allows_call().is_some()
                {
                    // SAFETY: the slot has just been found in the instance's shape.
                    vm.cpu.put(window.start, unsafe { instance.slot(slot) });
                    return Ok(());
                }
            }
            Found::Entry(_, key, position) => {
                if !vm.is_map_member(name) && self.misses.hold_key(vm, key) {
                    vm.cache(self, AnyMap(InMap { key, position }));
                }
            }
            Found::Held(callee) if let Some(module) = receiver.downcast::<Module>() => {
                match callee.as_native().filter(|_| module.is_builtin) {
                    Some(native) => self.learn_native(vm, receiver, native),
                    None => vm.cache(
                        self,
                        InModule {
                            module: receiver,
                            member: module.member(name).expect("it has been found"),
                        },
                    ),
                }
            }
            Found::Method(method) if let Some(native) = method.as_native() => {
                // A generator is resumed in the running interpreter loop. Calling its native `next`
                // would start a nested loop.
                match (receiver.as_generator(), native.name, window.arguments) {
                    (Some(generator), "next", 0 | 1) => {
                        vm.cache(self, Resume);
                        return vm.enter_generator(
                            (window, vm.cpu.ip),
                            generator,
                            sent(&vm.cpu, window),
                        );
                    }
                    (Some(generator), "close", 0) => return vm.begin_closing(window, generator),
                    // The next map may have a key of that name.
                    _ if receiver.is(Kind::Map) && !vm.is_map_member(name) => {}
                    _ => self.learn_native(vm, receiver, native),
                }
            }
            Found::Held(_) | Found::Method(_) => {
                if let Some(cache) = own_static(vm, &mut self.misses, receiver, name) {
                    vm.cache(self, cache);
                }
            }
        }
        vm.call_found(window, found, receiver)
    }
}

impl<R: Source> HostSite for Invocation<R> {
    #[inline(always)]
    fn object(&self, cpu: &Cpu) -> Value {
        self.receiver.read(cpu)
    }

    #[inline(always)]
    fn call(self, vm: &mut Vm, method: Typed<Host>, object: Value) -> Outcome<()> {
        vm.cpu.set_receiver(self.window, object);
        vm.call_host(self.window, method, true)
    }
}

impl<R: Source> Invocation<R> {
    fn learn_shape(mut self, vm: &mut Vm, instance: Instance, found: Found) -> Outcome<Member> {
        let (shape, arguments) = (instance.shape(), self.window.arguments);
        let member = match found {
            Found::Method(method) if let Some(method) = method.as_closure() => {
                match vm.getter_field(method).and_then(|field| shape.field(field)) {
                    _ if method.head().arity != arguments => Member::Flexible(method),
                    Some(Member::Slot(slot, _)) => Member::Getter(slot),
                    _ => Member::Method(method),
                }
            }
            _ => shape.field(self.name).unwrap_or(Member::Unknown),
        };
        let access = (self.name, Access::Call { arguments });
        match member {
            Member::Method(method) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, Direct::of(shape.key(), method));
            }
            Member::Getter(slot) if self.misses.hold(vm, shape.class) => {
                vm.cache(self, InSlot { shape: shape.key(), slot });
            }
            Member::Method(_) | Member::Getter(_) => {
                vm.selector(access, shape, member).map(|it| vm.cache(self, AnyShape(it)))?;
            }
            _ => {
                self.misses.give_up();
                vm.selector(access, shape, member).map(|it| vm.cache(self, AnyMember(it)))?;
            }
        }
        Ok(member)
    }
}

impl Vm {
    fn call_found(&mut self, window: Window, found: Found, this: Value) -> Outcome<()> {
        match found {
            Found::Method(method) => self.call_method(window, method, this),
            Found::Getter(getter) => self.call_hook(getter, [this], window),
            Found::HostGetter(_) => {
                self.value_of(this, found).and_then(|it| self.call_value(window, it))
            }
            Found::Held(callee) | Found::Entry(callee, ..) | Found::Measure(callee) => {
                self.call_value(window, callee)
            }
        }
    }
}

impl<R: Source> Cache<Invocation<R>> for Direct {
    #[inline(always)]
    fn fast(&self, site: &Invocation<R>, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        site.receiver.instance(cpu).filter(|instance| instance.shape().key() == self.owner)?;
        self.enter(cpu, vm, site.window, site.receiver.read(cpu))
    }

    fn general(self, site: Invocation<R>, vm: &mut Vm) -> Outcome<()> {
        match site.receiver.instance(&vm.cpu).filter(|it| it.shape().key() == self.owner) {
            // Growing the stack does not count as a cache miss.
            Some(this) => vm.call_method(site.window, self.method, this.into()),
            None => site.miss(vm),
        }
    }
}

hit! {
    /// A method that only returns a field needs no frame.
    InSlot for Invocation<R>,
    |cache, site, cpu, vm| {
        vm.stack.allows_call()?;
        Some(cpu.put(site.window.start, cache.read(site.receiver, cpu)?))
    }
}

hit! {
    AnyShape for Invocation<R>,
    |&AnyShape(selector), site, cpu, vm| {
        let instance = site.receiver.instance(cpu)?;
        match instance.shape().recall(selector) {
            Member::Method(method) => Direct::of(0, method).enter(cpu, vm, site.window, instance.into()),
            Member::Getter(slot) => {
                vm.stack.allows_call()?;
                // SAFETY: the shape's own table has only its own slots.
                Some(cpu.put(site.window.start, unsafe { instance.slot(slot) }))
            }
            _ => None,
        }
    }
}

hit! {
    AnyMember for Invocation<R>,
    |&AnyMember(selector), site, cpu, vm| {
        let instance = site.receiver.instance(cpu)?;
        let callee = match instance.shape().recall(selector) {
            // SAFETY: the shape's own table has only its own slots.
            Member::Slot(slot, _) => unsafe { instance.slot(slot) },
            Member::Spilled(index) => instance.spill()?.get(index as usize)?,
            Member::Flexible(method) => {
                cpu.set_receiver(site.window, instance);
                return cpu.enter_flexibly(vm, site.window, method);
            }
            _ => return AnyShape(selector).fast(site, cpu, vm),
        };
        enter_any(cpu, vm, site.window, callee)
    }
}

/// A generator's `next`.
#[derive(Clone, Copy)]
struct Resume;

#[inline(always)]
fn sent(cpu: &Cpu, window: Window) -> Value {
    if window.arguments == 0 { Value::NIL } else { cpu.argument(window, 0) }
}

hit! {
    Resume for Invocation<R>,
    |_, site, cpu, vm| {
        let generator = site.receiver.read(cpu).as_generator()?;
        cpu.resume(&mut vm.stack, (site.window, cpu.ip), generator, sent(cpu, site.window))
    }
}

impl<R: Source> Cache<Invocation<R>> for InModule {
    #[inline(always)]
    fn fast(&self, site: &Invocation<R>, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        enter_any(cpu, vm, site.window, self.read(site.receiver.read(cpu))?)
    }

    fn general(self, site: Invocation<R>, vm: &mut Vm) -> Outcome<()> {
        match self.read(site.receiver.read(&vm.cpu)) {
            Some(callee) => vm.call_value(site.window, callee),
            None => site.miss(vm),
        }
    }
}

hit! {
    AnyMap for Invocation<R>,
    |cache, site, cpu, vm| { enter_any(cpu, vm, site.window, cache.read(site.receiver.read(cpu).as_map()?)?) }
}

hit! {
    InClass for Invocation<R>,
    |cache, site, cpu, vm| {
        let callee = cache.home(site.receiver.read(cpu))?.get();
        cpu.set_receiver(site.window, cache.class);
        enter_any(cpu, vm, site.window, callee)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct InvokeSuper<R> {
    pub site: Invocation<R>,
    pub cache: Direct,
    pub class: Reg,
}

impl<R: Source> Op for InvokeSuper<R> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let InvokeSuper { site, cache, class } = self;
        site.receiver.instance(cpu).filter(|_| cpu.get(*class).bits() == cache.owner)?;
        cache.enter(cpu, vm, site.window, site.receiver.read(cpu))
    }

    fn general(mut self, vm: &mut Vm) -> Outcome<()> {
        let (class, this) = (vm.cpu.get(self.class), self.site.receiver.read(&vm.cpu));
        let found = vm.find_super(class, this, self.site.name)?;
        if let Found::Method(method) = found
            && let Some(method) = method.as_closure().filter(|_| this.is(Kind::Instance))
            && method.head().arity == self.site.window.arguments
            && self.cache.owner != class.bits()
            && self.site.misses.hold(vm, class)
        {
            vm.rewrite(&self, InvokeSuper { cache: Direct::of(class.bits(), method), ..self });
        }
        vm.call_found(self.site.window, found, this)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct GetSuper {
    pub name: Symbol,
    pub dst: Reg,
    pub receiver: Reg,
    pub class: Reg,
}

impl Op for GetSuper {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let this = vm.cpu.get(self.receiver);
        match vm.find_super(vm.cpu.get(self.class), this, self.name)? {
            Found::Getter(getter) => vm.call_hook(getter, [this], Store(self.dst)),
            found => vm.value_of(this, found).map(|value| _ = vm.cpu.put(self.dst, value)),
        }
    }
}

impl Vm {
    /// In a static method, `super` has the superclass's statics.
    fn find_super(&self, class: Value, this: Value, name: Symbol) -> Outcome<Found> {
        let class = class.as_owned::<Class>().expect("`Inherit` has checked it");
        let found = match this.is(Kind::Instance) {
            true => class.method(name).map(Found::from).or_else(|| self.error_init(class, name)),
            false => class.find_static(name).map(|home| Found::of_static(home.get())),
        };
        found.ok_or_else(|| self.no_super_method(class, name))
    }
}
