//! Instructions that make something: closures, classes, lists, maps, strings, modules, output.

use super::dispatch::Op;
use crate::bytecode::{Capture, Reg, Run};
use crate::heap::{Class, Closure, ClosureHead, Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewClosure {
    /// The unit does not exist yet when this is linked, so the first run fills it in.
    pub ready: Option<(ClosureHead, *const Capture)>,
    pub function: u32,
    pub dst: Reg,
}

#[inline(always)]
fn captured(cpu: &Cpu, capture: Capture, new: Option<(Reg, Closure)>) -> Value {
    match (capture, new) {
        (Capture::Register(register), Some((dst, itself))) if register == dst => itself.into(),
        (Capture::Register(register), _) => cpu.get(register),
        (Capture::Capture(index), _) => cpu.capture(index),
    }
}

impl Op for NewClosure {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let (head, captures) = self.ready?;
        let closure = vm.heap.quick_closure(head, |itself, index| {
            // SAFETY: the function has that many captures, and the unit keeps its program alive.
            captured(cpu, unsafe { captures.add(index).read() }, Some((self.dst, itself)))
        })?;
        Some(cpu.put(self.dst, closure))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let unit = vm.unit();
        let captures = unit.program.functions[self.function as usize].captures.as_ptr();
        vm.rewrite(&self, NewClosure { ready: Some((unit.head(self.function), captures)), ..self });
        let closure = vm.closure(self.function, Some(self.dst))?;
        vm.cpu.put(self.dst, closure);
        Ok(())
    }
}

impl Vm {
    fn closure(&mut self, function: u32, dst: Option<Reg>) -> Outcome<Closure> {
        let (unit, cpu) = (self.unit(), self.cpu);
        let captures = &unit.program.functions[function as usize].captures;
        let capture = |itself, index: usize| captured(&cpu, captures[index], dst.zip(Some(itself)));
        Ok(self.heap.closure(unit.head(function), capture)?)
    }

    fn new_class(&self, register: Reg) -> crate::heap::Owned<Class> {
        self.cpu.get(register).as_owned().expect("lowering puts the class there first")
    }
}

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
        let methods = superclass.methods.borrow();
        vm.spend(methods.len())?;
        class.add_methods(&mut vm.heap, methods.iter().map(|(&name, &method)| (name, method)))?;
        class.fields.update(|own| own + superclass.fields.get());
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Method {
    pub name: Symbol,
    pub function: u32,
    pub class: Reg,
}

impl Op for Method {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let method = vm.closure(self.function, None)?;
        Ok(vm.new_class(self.class).add_methods(&mut vm.heap, [(self.name, method)].into_iter())?)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewList {
    pub dst: Reg,
    pub items: Run,
}

fn values(cpu: Cpu, run: Run) -> impl ExactSizeIterator<Item = Value> {
    (0..run.count.into()).map(move |index| cpu.above(run.first, index))
}

impl Op for NewList {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        let list =
            vm.heap.quick_list(self.items.count, |index| cpu.above(self.items.first, index))?;
        Some(cpu.put(self.dst, list))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let list = vm.heap.list_of(values(vm.cpu, self.items))?;
        vm.cpu.put(self.dst, list);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Extend {
    pub list: Reg,
    pub items: Run,
}

impl Op for Extend {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let list = vm.cpu.get(self.list).as_list().expect("lowering puts the list there first");
        Ok(values(vm.cpu, self.items).try_for_each(|item| list.push(&mut vm.heap, item))?)
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct NewMap {
    pub entries: u32,
    pub dst: Reg,
}

impl Op for NewMap {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let map = vm.heap.map(self.entries as usize)?;
        vm.cpu.put(self.dst, map);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Join {
    pub dst: Reg,
    pub items: Run,
}

impl Op for Join {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        const SHORTEST_SHARED: usize = 256;
        // s = `${s}more` appends in place, as `+` does.
        let first = values(vm.cpu, self.items).next().and_then(Value::as_text);
        let start = first.filter(|first| first.byte_len() >= SHORTEST_SHARED);
        let mut rest = values(vm.cpu, self.items).skip(start.is_some().into());
        let mut joined =
            vm.build_text(|vm, out| rest.try_for_each(|part| vm.write_value(out, part)))?;
        if let Some((start, rest)) = start.zip(joined.as_text()) {
            joined = vm.heap.concat(start, rest)?.into();
        }
        vm.cpu.put(self.dst, joined);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Print(pub Reg);

impl Op for Print {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        vm.print(vm.cpu.get(self.0), "\n")
    }
}
