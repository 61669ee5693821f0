//! Fields, methods and members that a value lacks.

use super::Failure;
use crate::advice::cure::{Cure, DROP_STRICT};
use crate::advice::foreign;
use crate::diagnostic::nearest;
use crate::stdlib::catalog;
use crate::syntax::ast::{ClassId, ExprId, ExprKind, FunctionId};
use crate::vm::{Asked, Observed};

/// From which types, to which, and how.
const CONVERSIONS: [(&str, &str, &str); 6] = [
    // What a regex finds.
    ("map", "string", "IT.text"),
    ("string tuple range set deque generator stream", "list", "[...IT]"),
    ("string", "bytes", "IT.bytes()"),
    ("list tuple range", "set", "Set(IT)"),
    ("bytes", "string", "IT.decode()"),
    ("number bigint", "string", "str(IT)"),
];

/// An `object.name` that failed.
#[derive(Clone, Copy)]
struct Access<'a> {
    whole: ExprId,
    object: ExprId,
    name: &'a str,
}

impl Failure<'_> {
    pub(super) fn no_property(&self, value: &Observed, name: &str, asked: Asked) -> Option<Cure> {
        let program = self.program;
        let class = value.text.as_deref().and_then(|class| program.class_named(class));
        if let Some(cure) = self.no_super_method(class, name) {
            return Some(cure);
        }
        let object = self.left()?;
        let access = Access { whole: program.access_to(object)?, object, name };
        let cure = match value.type_name {
            "nil" => self.nil_object(access),
            "instance" => self.instance_member(access, class),
            "class" => self.class_member(access, class),
            "module" if asked == Asked::Set => {
                Some(Cure::help("only a module's own code can change its members"))
            }
            "function" if program.native(object).is_some() && !self.candidates.is_empty() => {
                return self.misspelled(access, &self.candidates);
            }
            "module" => (self.alike(access))
                .or_else(|| foreign::global(program, object))
                .or_else(|| self.misspelled(access, &self.candidates)),
            _ => self.builtin_member(access, value.type_name, asked),
        };
        let has_right_type = matches!(value.type_name, "instance" | "module")
            || cure.is_some() && !matches!(value.type_name, "nil" | "function");
        if has_right_type { cure } else { Some(self.origin(object, value).or(cure)) }
    }

    fn nil_object(&self, Access { object, name, .. }: Access) -> Option<Cure> {
        let text = self.program.brief(object);
        let help = format!("if it may be nil, test for that first, or write '{text}?.{name}'");
        (!self.program.is_strict).then(|| Cure::help(help))
    }

    fn no_super_method(&self, superclass: Option<ClassId>, name: &str) -> Option<Cure> {
        let (program, span) = (self.program, self.site.right);
        let ExprKind::Super { method, .. } = program.ast[program.expr_around(span)?].kind else {
            return None;
        };
        let methods = program.lineage(superclass?).flat_map(|class| program.methods(class));
        let near = nearest(name, methods.filter_map(|method| program.function_name(method)));
        near.map(|near| Cure::did_you_mean(program.ast[method].span, near)).or_else(|| match name {
            "init" => self.misnamed_initializer(superclass?).or_else(|| {
                Some(Cure::help("the superclass has no 'init' to run: remove this call"))
            }),
            _ => (program.lineage(superclass?))
                .any(|class| program.field_assignments(class, name).next().is_some())
                .then(|| Cure::help(format!("'super' reaches only methods: write 'this.{name}'"))),
        })
    }

    /// A member whose name differs only in capitals and underscores.
    fn alike(&self, access: Access) -> Option<Cure> {
        let found = self.candidates.iter().find(|it| foreign::is_alike(it, access.name))?;
        Some(Cure::did_you_mean(
            self.program.ast[self.program.last_name(access.whole)?].span,
            found,
        ))
    }

    fn misspelled(&self, access: Access, names: &[&str]) -> Option<Cure> {
        let near = nearest(access.name, names.iter().copied())?;
        Some(Cure::did_you_mean(self.program.ast[self.program.last_name(access.whole)?].span, near))
    }

    fn builtin_member(&self, access: Access, type_name: &str, asked: Asked) -> Option<Cure> {
        let (program, Access { whole, object, name }) = (self.program, access);
        let text = program.brief(object);
        if program.is_strict {
            return catalog::find(Some(type_name), name).map(|_| Cure::help(DROP_STRICT));
        }
        let by_key = || Cure::help(format!("for the key of that name, write '{text}[\"{name}\"]'"));
        match (type_name, asked) {
            ("map", Asked::Set) => return Some(by_key()),
            ("list", Asked::Set) if name == "length" => {
                return Some(Cure::help(
                    "shorten a list with 'pop()', 'clear()' or 'slice(from, to)'",
                ));
            }
            (_, Asked::Set) => return None,
            ("map", _) if self.candidates.contains(&name) => return Some(by_key()),
            _ => {}
        }
        let members = catalog::of(Some(type_name)).map(|member| member.name);
        let names: Vec<_> = members.chain(self.candidates.iter().copied()).collect();
        foreign::member(program, whole, type_name)
            .or_else(|| self.misspelled(access, &names))
            .or_else(|| {
                (type_name == "map" && asked == Asked::Get).then(|| {
                    Cure::help(format!(
                        "ask first with '{text}.has(\"{name}\")', or write '{text}?.{name}'"
                    ))
                })
            })
            .or_else(|| of_another_type(text, type_name, name))
    }

    fn class_member(&self, access: Access, class: Option<ClassId>) -> Option<Cure> {
        let (program, Access { object, name, .. }) = (self.program, access);
        let text = program.brief(object);
        if matches!(name, "new" | "init" | "create") {
            let within = program.class_around(self.site.span);
            let is_superclass =
                within.is_some_and(|it| program.lineage(it).skip(1).any(|it| Some(it) == class));
            return Some(Cure::help(match is_superclass {
                true => "write 'super.init(...)' to run the superclass's initialiser".to_owned(),
                false => format!("call the class to make an instance: '{text}(...)'"),
            }));
        }
        let is_of_instances = class.is_some_and(|class| program.has_member(class, name));
        let is_named = program.class_meant_by(object).is_some()
            || matches!(program.ast[object].kind, ExprKind::This(_));
        if !(is_of_instances && is_named) {
            return self.misspelled(access, &self.candidates);
        }
        let help = format!(
            "'{name}' belongs to the instances: call the class to make one, '{}()'",
            program.class_name(class?)
        );
        let cure = Cure::help(help);
        Some(if program.is_strict {
            cure
        } else {
            cure.note("a member of the class itself is marked 'static'")
        })
    }

    fn static_on_instance(
        &self,
        class: ClassId,
        Access { object, name, .. }: Access,
    ) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let (owner, member) = program.member(class, name).filter(|(_, it)| it.kind.is_static())?;
        let owner = program.class_name(owner);
        let cure = Cure::help(format!("reach it through the class: '{owner}.{name}'"));
        Some(cure.at(ast[member.name].span, "it is static").edit(ast[object].span, owner))
    }

    fn instance_member(&self, access: Access, class: Option<ClassId>) -> Option<Cure> {
        let in_source = || {
            let class = class?;
            (self.static_on_instance(class, access))
                .or_else(|| self.field_never_set(class, access.name))
                .or_else(|| self.local_in_init(class, access.name))
        };
        in_source()
            .or_else(|| self.alike(access))
            .or_else(|| self.misspelled(access, &self.candidates))
            .or_else(|| self.accessor_habit(access))
            .or_else(|| self.variable_as_member(access))
            .or_else(|| self.in_other_class(class?, access.name))
            .or_else(|| foreign::member(self.program, access.whole, "instance"))
            .or_else(|| self.updated_before_set(access))
    }

    /// A field that the class sets, in a method that has not run.
    fn field_never_set(&self, class: ClassId, name: &str) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let (owner, place) = program.lineage(class).find_map(|owner| {
            let mut places = program.field_assignments(owner, name);
            Some((owner, places.find(|place| !place.contains(self.site.span))?))
        })?;
        let setter = program.methods(owner).find(|&method| ast[method].span.contains(place))?;
        if program.function_name(setter) != Some("init") {
            let misnamed = self.misnamed_initializer(owner);
            let help = format!("give it a first value in 'init': 'this.{name} = ...;'");
            return Some(misnamed.unwrap_or_else(|| {
                Cure::help(help).at(place, "it is set here, which has not run yet")
            }));
        }
        let below = program.lineage(class).take_while(|&it| it != owner);
        let skipping = below
            .filter_map(|it| program.method(it, "init"))
            .find(|&it| !self.calls_super_init(it));
        let Some(skipping) = skipping else {
            let is_below = ast[setter].span.contains(self.site.span) && self.site.span < place;
            let cure = is_below.then(|| Cure::help("move that assignment up, before this use"));
            return Some(Cure::label(place, "it is set here, which has not run yet").or(cure));
        };
        let parameters: Vec<_> =
            program.parameter_names(setter).into_iter().map(|it| ast.name(it)).collect();
        let cure =
            Cure::help(format!("start this 'init' with 'super.init({});'", parameters.join(", ")));
        let superclass = program.class_name(owner);
        Some(
            cure.at(
                ast[skipping].signature,
                format!("this replaces the 'init' of {superclass}, and does not call it"),
            )
            .at(place, "so this never ran"),
        )
    }

    fn calls_super_init(&self, method: FunctionId) -> bool {
        let ast = self.program.ast;
        ast.exprs.iter().any(|expr| {
            matches!(expr.kind, ExprKind::Super { method: name, .. } if ast.name(name) == "init")
                && ast[method].span.contains(expr.span)
        })
    }

    /// A parameter or a local of `init` that was meant to be kept.
    fn local_in_init(&self, class: ClassId, name: &str) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let init = program.inherited_method(class, "init")?;
        let locals = program.resolution.locals.iter().filter_map(|local| local.name);
        let mut locals = locals.filter(|&it| ast[init].span.contains(ast[it].span));
        let local = locals.find(|&it| ast.name(it) == name)?;
        let is_misspelled = nearest(name, self.candidates.iter().copied()).is_some();
        let value = if program.parameter_names(init).contains(&local) { name } else { "..." };
        let cure =
            Cure::help(format!("keep it in a field: write 'this.{name} = {value};' in 'init'"));
        (!is_misspelled)
            .then(|| cure.at(ast[local].span, "this is a variable of 'init', not a field"))
    }

    /// `point.getX()`, for a field `x`.
    fn accessor_habit(&self, Access { object, name, .. }: Access) -> Option<Cure> {
        let wanted = name.strip_prefix("get").or(name.strip_prefix("set"))?;
        let field = self.candidates.iter().find(|it| foreign::is_alike(it, wanted))?;
        Some(Cure::help(format!(
            "use the property itself: '{}.{field}'",
            self.program.brief(object)
        )))
    }

    /// `this.helper()`, for a function that is outside the class.
    fn variable_as_member(&self, Access { whole, object, name }: Access) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let declared =
            program.declarations_in_sight(ast[whole].span).find(|&it| ast.name(it) == name)?;
        let is_function = ast.functions.iter().any(|it| it.name == Some(declared));
        let help = match ast[object].kind {
            ExprKind::This(_) => format!("drop the 'this.', and write '{name}'"),
            _ if is_function => {
                format!("write '{name}({})', or move it into the class", program.brief(object))
            }
            _ => return None,
        };
        Some(Cure::help(help).at(ast[declared].span, "this is not a member of the class"))
    }

    fn in_other_class(&self, class: ClassId, name: &str) -> Option<Cure> {
        let program = self.program;
        let mut owners =
            program.file.classes().filter_map(|it| Some((it, program.method(it, name)?)));
        let (owner, method) = owners.next().filter(|_| owners.next().is_none())?;
        let (class_name, owner_name) = (program.class_name(class), program.class_name(owner));
        let label = format!("{owner_name} has it, but {class_name} does not inherit from that");
        let is_unrelated =
            program.ast[class].superclass.is_none() && program.lineage(owner).all(|it| it != class);
        let cure = Cure::label(program.ast[method].signature, label);
        let help = format!("if it should, declare it as 'class {class_name} < {owner_name}'");
        Some(cure.or(is_unrelated.then(|| Cure::help(help))))
    }

    /// `this.count += 1`, with no first value.
    fn updated_before_set(&self, Access { whole, object, name }: Access) -> Option<Cure> {
        let program = self.program;
        let is_own = matches!(program.ast[object].kind, ExprKind::This(_))
            && program.call_of(whole).is_none();
        is_own.then(|| Cure::help(format!("give it a first value in 'init': 'this.{name} = ...;'")))
    }
}

/// For a member that the value would have if it were converted.
fn of_another_type(text: &str, type_name: &str, name: &str) -> Option<Cure> {
    let (_, to, converted) = CONVERSIONS.into_iter().find(|&(from, to, _)| {
        from.split(' ').any(|it| it == type_name) && catalog::find(Some(to), name).is_some()
    })?;
    Some(Cure::help(format!(
        "that is a member of the type {to}: write something like '{}.{name}'",
        converted.replace("IT", text)
    )))
}
