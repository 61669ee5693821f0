//! The cache of a site that has found a function of a host's class.

use super::cache::{Cache, Site};
use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::state::host::Host;
use crate::vm::state::object::Typed;

/// A site that can use a method, a getter or a setter of the host's.
pub(in crate::vm) trait HostSite: Site {
    fn object(&self, cpu: &Cpu) -> Value;

    fn call(self, vm: &mut Vm, function: Typed<Host>, object: Value) -> Outcome<()>;
}

/// The class lives as long as the VM. Its function may fail or call back, so there is no fast path.
#[derive(Clone, Copy)]
pub(in crate::vm) struct InHostClass {
    class: Value,
    function: Typed<Host>,
}

impl<S: HostSite> Cache<S> for InHostClass {
    #[inline(always)]
    fn fast(&self, _: &S, _: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        None
    }

    #[inline(always)]
    fn general(self, site: S, vm: &mut Vm) -> Outcome<()> {
        let object = site.object(&vm.cpu);
        match object.as_object().is_some_and(|object| object.class == self.class) {
            true => site.call(vm, self.function, object),
            false => site.miss(vm),
        }
    }
}

impl Vm {
    pub(super) fn cache_and_call(
        &mut self,
        site: impl HostSite,
        function: Typed<Host>,
    ) -> Outcome<()> {
        let object = site.object(&self.cpu);
        let class = object.as_object().map_or(Value::ABSENT, |object| object.class);
        self.cache(site, InHostClass { class, function });
        site.call(self, function, object)
    }
}
