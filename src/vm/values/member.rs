//! What a name after a dot, or in a pattern, means for each sort of value.

use crate::bytecode::FunctionKind;
use crate::heap::{Class, Closure, Kind, Map, Method, Range, Symbol, Text, Value};
use crate::vm::Vm;
use crate::vm::state::environment::Environment;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Module;
use crate::vm::state::host::{Host, HostClass, Purpose};
use crate::vm::state::limits::DEEPEST_QUICK_CLASS;
use crate::vm::state::native::Native;
use crate::vm::state::object::{ObjectType, Typed};
use crate::vm::state::unit::Code;
use crate::vm::values::problems::Asked;

/// After a dot these are a map's own members, unless it is a row. Against any other, a key wins.
pub(crate) const MAP_MEMBERS: [&str; 6] = ["length", "has", "get", "remove", "keys", "values"];

#[derive(Clone, Copy)]
pub(in crate::vm) enum Found {
    /// A field, a static field or a module's member.
    Held(Value),
    /// The value of a map's entry, with its key and its position.
    Entry(Value, Value, usize),
    /// `length` or `done`.
    Measure(Value),
    /// It takes the object as its receiver.
    Method(Value),
    Getter(Closure),
    HostGetter(Typed<Host>),
}

impl From<Method> for Found {
    fn from(method: Method) -> Found {
        match method {
            Method::Getter(getter) => Found::Getter(getter),
            _ => Found::Method(method.closure().into()),
        }
    }
}

impl Found {
    pub fn of_static(value: Value) -> Found {
        let is_method = |it: Closure| Code::of(it).function().kind == FunctionKind::Static;
        if value.as_closure().is_some_and(is_method) {
            Found::Method(value)
        } else {
            Found::Held(value)
        }
    }
}

/// `object.length`, unless that may be a field of a row.
#[inline(never)]
pub(in crate::vm) fn length(object: Value) -> Option<Value> {
    let length = match object.kind() {
        Kind::List | Kind::Tuple => object.as_items()?.len(),
        Kind::Map => object.as_map().filter(|map| !map.is_row())?.len(),
        Kind::Range => {
            return Some(Value::number(Range::count(object.as_range()?.bounds())? as f64));
        }
        Kind::Object => object.as_object()?.length()?,
        _ => object.as_text()?.characters(),
    };
    Some(length.into())
}

impl Value {
    /// Whether a `{...}` pattern can take it apart.
    #[inline(always)]
    pub(in crate::vm) fn is_record(self) -> bool {
        matches!(self.kind(), Kind::Map | Kind::Instance | Kind::Class)
            || self.downcast::<Module>().is_some()
            || self.host_class().is_some()
    }
}

impl Vm {
    /// `object.name`, if there is such a thing. It may collect, since that may be a getter.
    pub fn property(&mut self, object: Value, name: Symbol) -> Outcome<Option<Value>> {
        self.find_member(object, name)?.map(|found| self.value_of(object, found)).transpose()
    }

    /// `object.name = value`, with no cache. It may collect, since that may be a setter.
    pub fn set_property(&mut self, object: Value, name: Symbol, value: Value) -> Outcome<()> {
        if let Some(instance) = object.as_instance() {
            return match instance.shape().class.accessor(name) {
                Some(Method::Setter(setter)) => self.call_on(object, setter, &[value]).map(drop),
                Some(_) => Err(self.no_setter(name)),
                None => Ok(instance.set(&mut self.heap, name, value).map(drop)?),
            };
        } else if let Some(environment) = object.downcast::<Environment>() {
            return environment.slot(self, name).map(|slot| slot.set(value));
        } else if let Some(slot) =
            object.downcast::<Module>().filter(|it| !it.is_builtin).and_then(|it| it.member(name))
        {
            slot.set(value);
            return Ok(());
        }
        match object.host_class().and_then(|class| class.function(Purpose::Setter(name))) {
            Some(setter) => self.releasing_roots(|vm| {
                vm.roots.extend([object, value]);
                vm.run_host(setter, 1, &[object, value]).map(drop)
            }),
            None if object.is(Kind::Map) => {
                self.key_of(name).and_then(|key| self.set_index(object, key, value))
            }
            None => Err(self.no_property(object, name, Asked::Set)),
        }
    }

    pub(in crate::vm) fn value_of(&mut self, object: Value, found: Found) -> Outcome<Value> {
        match found {
            Found::Held(value) | Found::Entry(value, ..) | Found::Measure(value) => Ok(value),
            Found::Method(method) => Ok(self.heap.bound(object, method)?.into()),
            Found::Getter(getter) => self.call_on(object, getter, &[]),
            Found::HostGetter(getter) => self.run_host(getter, 1, &[object]),
        }
    }

    pub(in crate::vm) fn find_member(
        &mut self,
        object: Value,
        name: Symbol,
    ) -> Outcome<Option<Found>> {
        self.spend_beyond(DEEPEST_QUICK_CLASS, object.class_depth())?;
        if let Some(instance) = object.as_instance() {
            let method = || instance.shape().class.method(name).map(Found::from);
            return Ok(instance.get(name).map(Found::Held).or_else(method));
        } else if let Some(class) = object.as_owned::<Class>() {
            return Ok(class.find_static(name).map(|home| Found::of_static(home.get())));
        } else if let Some(module) = object.downcast::<Module>() {
            return Ok(module.member(name).and_then(|slot| slot.get()).map(Found::Held));
        } else if let Some(class) = object.host_class() {
            let method = class.function(Purpose::Method(name)).map(|it| Found::Method(it.into()));
            return Ok(
                method.or_else(|| class.function(Purpose::Getter(name)).map(Found::HostGetter))
            );
        } else if let Some(environment) = object.downcast::<Environment>() {
            return Ok(environment.find(name).and_then(|slot| slot.get()).map(Found::Held));
        } else if let Some(class) = object.downcast::<HostClass>() {
            return Ok(class.statics.borrow().get(&name).copied().map(Found::Held));
        } else if let Some(map) = object.as_map()
            && (map.is_row() || !self.is_map_member(name))
            && let Some(entry) = self.find_entry(map, name)?
        {
            return Ok(Some(entry));
        } else if let Some(native) = object.as_native() {
            let mut statics = native.statics.iter();
            return Ok(statics
                .find(|it| it.name == self.heap.name(name))
                .map(|it| Found::Held(it.into())));
        }
        Ok(self.builtin_member(object, name))
    }

    /// [`Vm::find_member`], for a call. A map's entry that can't be called gives way to its method.
    pub(in crate::vm) fn find_callee(
        &mut self,
        object: Value,
        name: Symbol,
    ) -> Outcome<Option<Found>> {
        Ok(match self.find_member(object, name)? {
            Some(Found::Entry(value, ..))
                if (!value.is_callable() || self.is_map_member(name))
                    && let method @ Some(Found::Method(_)) = self.builtin_member(object, name) =>
            {
                method
            }
            found => found,
        })
    }

    fn builtin_member(&self, object: Value, name: Symbol) -> Option<Found> {
        let mut methods = self.builtin_methods(object)?;
        match self.heap.name(name) {
            "length" if let Some(map) = object.as_map() => Some(Found::Measure(map.len().into())),
            "length" => length(object).map(Found::Measure),
            "done" if let Some(generator) = object.as_generator() => {
                Some(Found::Measure(Value::boolean(generator.is_done())))
            }
            name => methods.find(|it| it.name == name).map(|it| Found::Method(it.into())),
        }
    }

    /// The methods of a value of the library's types. Of two with one name, the first counts.
    pub(in crate::vm) fn builtin_methods(
        &self,
        receiver: Value,
    ) -> Option<impl Iterator<Item = &'static Native> + Clone + use<>> {
        let library = self.library;
        let (own, is_sequence) = match receiver.kind() {
            _ if self.is_strict => return None,
            Kind::ShortText | Kind::LongText => (library.text_methods, false),
            Kind::Map => (library.map_methods, false),
            Kind::List => (library.list_methods, true),
            Kind::Tuple => (library.tuple_methods, true),
            Kind::Generator => (library.generator_methods, true),
            Kind::Range => (&[][..], true),
            _ => match receiver.as_object()?.object_type {
                ObjectType { methods: [], is_sequence: false, .. } => return None,
                it => (it.methods, it.is_sequence),
            },
        };
        Some(own.iter().chain(if is_sequence { library.sequence_methods } else { &[] }))
    }

    /// What a pattern finds: a map's entry, or any member but an instance's method.
    pub(in crate::vm) fn find_part(
        &mut self,
        object: Value,
        name: Symbol,
    ) -> Outcome<Option<Found>> {
        if let Some(map) = object.as_map() {
            return self.find_entry(map, name);
        }
        let is_part = |found: &Found| {
            object.is_record() && (object.is(Kind::Class) || !matches!(found, Found::Method(_)))
        };
        Ok(self.find_member(object, name)?.filter(is_part))
    }

    fn find_entry(&mut self, map: Map, name: Symbol) -> Outcome<Option<Found>> {
        let key = self.key_of(name)?;
        let entry = |position| {
            let (key, value, _) = map.entry_from(position)?;
            Some(Found::Entry(value, key, position))
        };
        Ok(map.position(key).and_then(entry))
    }

    pub(in crate::vm) fn is_map_member(&self, name: Symbol) -> bool {
        MAP_MEMBERS.contains(&self.heap.name(name))
    }

    pub(in crate::vm) fn is_map_method(&self, name: Symbol) -> bool {
        self.library.map_methods.iter().any(|method| method.name == self.heap.name(name))
    }

    /// The name as a string.
    pub(in crate::vm) fn key_of(&mut self, name: Symbol) -> Outcome<Value> {
        self.build_text(|vm, out| {
            out.push_str(vm.heap.name(name));
            vm.spend_beyond(Text::LONGEST_QUICK, out.len())
        })
    }
}
