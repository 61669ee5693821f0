//! Inline caches, for the instructions that look a name up.
//!
//! Such an instruction is a [`Site`], which never changes, and a cache of what it found last time.
//! The type of the cache picks the fast path. A site first caches where a field is, or one shape. If
//! it keeps missing, it asks each shape's own table, which takes two more loads however many there are.

use super::Source;
use super::dispatch::Op;
use super::index::look_up;
use crate::heap::{Cell, Instance, Kind, Map, Member, Shape, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Slot;
use crate::vm::state::unit::Access;

pub(in crate::vm) trait Site: Copy + 'static {
    /// The size of the site together with the largest of its caches.
    const BYTES: usize;

    /// Does the instruction by name, and fills the cache.
    fn miss(self, vm: &mut Vm) -> Outcome<()>;
}

/// One kind of inline cache. It has the same three paths as an [`Op`]: fast, slower and general.
pub(in crate::vm) trait Cache<S: Site>: Copy + 'static {
    fn fast(&self, site: &S, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow>;

    const HAS_SLOWER: bool = false;

    #[inline(always)]
    fn slower(&self, _site: &S, _cpu: &mut Cpu, _vm: &mut Vm) -> Option<Flow> {
        None
    }

    #[inline(always)]
    fn general(self, site: S, vm: &mut Vm) -> Outcome<()> {
        site.miss(vm)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Cached<S, C>(pub S, pub C);

impl<S: Site, C: Cache<S>> Op for Cached<S, C> {
    const BYTES: usize = S::BYTES;
    const HAS_SLOWER: bool = C::HAS_SLOWER;

    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        self.1.fast(&self.0, cpu, vm)
    }

    #[inline(always)]
    fn slower(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        self.1.slower(&self.0, cpu, vm)
    }

    #[inline(always)]
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        self.1.general(self.0, vm)
    }
}

/// Declares a cache's fast path for a site, and after `else` its slower one.
macro_rules! hit {
    (
        $(#[$doc:meta])*
        $type:ident for $site_type:ident<$($generic:ident),*>,
        |$cache:pat_param, $site:ident, $cpu:ident, $vm:pat_param| $fast:block
        $(else |$slower_vm:pat_param| $slower:block)?
    ) => {
        $(#[$doc])*
        impl<$($generic: Source),*> Cache<$site_type<$($generic),*>> for $type {
            hit!(@paths $site_type<$($generic),*>, |$cache, $site, $cpu, $vm| $fast $(else |$slower_vm| $slower)?);
        }
    };
    (
        @paths $site_type:ty, |$cache:pat_param, $site:ident, $cpu:ident, $vm:pat_param| $fast:block
        $(else |$slower_vm:pat_param| $slower:block)?
    ) => {
        #[inline(always)]
        fn fast(&self, $site: &$site_type, $cpu: &mut Cpu, $vm: &mut Vm) -> Option<Flow> {
            let $cache = self;
            $fast
        }

        $($crate::vm::ops::dispatch::slower!(|this, $cpu, $slower_vm| {
            let $cache = this;
            $slower
        }, for $site: &$site_type);)?
    };
}
pub(super) use hit;

/// How many caches a site has tried. The number is bounded, since each cache may keep an object
/// alive for as long as the code.
#[derive(Clone, Copy, Default)]
pub(in crate::vm) struct Misses(u8);

impl Misses {
    const MOST: u8 = 3;

    /// Whether the site may cache something of `owner`'s.
    pub(super) fn hold(&mut self, vm: &mut Vm, owner: impl Into<Value>) -> bool {
        self.count(vm).then(|| vm.hold(owner)).is_some()
    }

    /// Whether the site may try another cache that could miss in its turn.
    pub(super) fn count(&mut self, vm: &Vm) -> bool {
        let may = self.0 < Misses::MOST && !vm.is_plain;
        self.0 += u8::from(may);
        may
    }

    /// [`Misses::hold`], though a short key needs no keeping.
    pub(super) fn hold_key(&mut self, vm: &mut Vm, key: Value) -> bool {
        self.hold(vm, key) || key.is(Kind::ShortText)
    }

    pub(super) fn is_first(self) -> bool {
        self.0 == 1
    }

    pub(super) fn give_up(&mut self) {
        self.0 = Misses::MOST;
    }
}

impl Vm {
    /// Gives the running instruction a new cache.
    pub(super) fn cache<S: Site>(&mut self, site: S, cache: impl Cache<S>) {
        self.rewrite(&Cached(site, cache), Cached(site, cache));
    }

    /// Records the result of a lookup in the shape's own table. Returns the selector: the index
    /// that this access has in every shape's table.
    pub(super) fn selector(
        &mut self,
        access: (Symbol, Access),
        shape: Shape,
        member: Member,
    ) -> Outcome<u32> {
        let next = self.selectors.len() as u32;
        let selector = *self.selectors.entry(access).or_insert(next);
        shape.remember(&mut self.heap, selector, member)?;
        Ok(selector)
    }
}

/// A field's slot in one shape, whose class the code keeps alive.
#[derive(Clone, Copy)]
pub(in crate::vm) struct InSlot {
    pub shape: u64,
    pub slot: u32,
}

impl InSlot {
    #[inline(always)]
    pub(super) fn instance(&self, object: impl Source, cpu: &Cpu) -> Option<Instance> {
        object.instance(cpu).filter(|instance| instance.shape().key() == self.shape)
    }

    #[inline(always)]
    pub(super) fn read(&self, object: impl Source, cpu: &Cpu) -> Option<Value> {
        // SAFETY: the slot was found in this very shape.
        Some(unsafe { self.instance(object, cpu)?.slot(self.slot) })
    }
}

/// The megamorphic cache: a selector, which is the index of the field or method in any shape's
/// table.
#[derive(Clone, Copy)]
pub(in crate::vm) struct AnyShape(pub u32);

/// A selector, at a site that has also met members which need more work, such as getters.
#[derive(Clone, Copy)]
pub(in crate::vm) struct AnyMember(pub u32);

/// A member of one module. Modules live as long as the VM.
#[derive(Clone, Copy)]
pub(in crate::vm) struct InModule {
    pub module: Value,
    pub member: Slot,
}

impl InModule {
    #[inline(always)]
    pub(super) fn read(&self, object: Value) -> Option<Value> {
        self.member.get().filter(|_| object == self.module)
    }
}

/// A static that a class has itself. The code keeps the class alive.
#[derive(Clone, Copy)]
pub(in crate::vm) struct InClass {
    pub class: Value,
    pub home: Cell,
}

impl InClass {
    #[inline(always)]
    pub(super) fn home(&self, object: Value) -> Option<Cell> {
        (object == self.class).then_some(self.home)
    }
}

/// A map's key, which the code keeps alive. Maps that are built alike have it at the same position.
#[derive(Clone, Copy)]
pub(in crate::vm) struct InMap {
    pub key: Value,
    pub position: usize,
}

impl InMap {
    #[inline(always)]
    pub(super) fn read(&self, map: Map) -> Option<Value> {
        map.value_at(self.position, self.key)
    }

    #[inline(always)]
    pub(super) fn write(&self, map: Map, value: Value) -> Option<Flow> {
        map.set_at(self.position, self.key, value).map(Flow::Wrote)
    }
}

/// The same, at a site that has met maps which differ, and so must be ready to hash the key.
#[derive(Clone, Copy)]
pub(in crate::vm) struct AnyMap(pub InMap);

impl AnyMap {
    /// The key's value, or [`Value::ABSENT`].
    #[inline(always)]
    pub(super) fn read(&self, map: Map) -> Option<Value> {
        self.0.read(map).or_else(|| look_up(map, self.0.key))
    }
}
