//! The instructions of a class's declaration.

use super::dispatch::Op;
use crate::bytecode::{Duty, Hook, Reg};
use crate::heap::{self, Class, Owned, Symbol};
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewClass {
    pub name: Symbol,
    pub fields: u32,
    pub dst: Reg,
}

impl Op for NewClass {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let class = vm.heap.own(Class::new(self.name, self.fields as usize))?;
        vm.cpu.put(self.dst, class);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Inherit {
    pub class: Reg,
    pub superclass: Reg,
}

impl Op for Inherit {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (class, value) = (vm.new_class(self.class), vm.cpu.get(self.superclass));
        let superclass = value.as_owned::<Class>().ok_or_else(|| vm.bad_superclass(value))?;
        class.inherit(superclass);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Method {
    pub name: Symbol,
    pub function: u32,
    pub class: Reg,
    pub duty: Duty,
}

impl Op for Method {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let (class, closure) = (vm.new_class(self.class), vm.closure(self.function, None)?);
        if let Duty::Hook(hook) = self.duty {
            class.set_hook(hook, closure);
        }
        let method = match self.duty {
            Duty::Method | Duty::Hook(Hook::Init) => heap::Method::Plain(closure),
            Duty::Getter => heap::Method::Getter(closure),
            Duty::Setter => heap::Method::Setter(closure),
            Duty::Static => {
                return Ok(class.set_static(&mut vm.heap, self.name, closure.into())?);
            }
            Duty::Hook(hook) => {
                if hook == Hook::Equal && !vm.overloads_equality {
                    vm.begin_overloading_equality();
                }
                return Ok(());
            }
        };
        Ok(class.add_method(&mut vm.heap, self.name, method)?)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Static {
    pub name: Symbol,
    pub class: Reg,
    pub src: Reg,
}

impl Op for Static {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        Ok(vm.new_class(self.class).set_static(&mut vm.heap, self.name, vm.cpu.get(self.src))?)
    }
}

impl Vm {
    fn new_class(&self, register: Reg) -> Owned<Class> {
        self.cpu.get(register).as_owned().expect("lowering puts the class there first")
    }
}
