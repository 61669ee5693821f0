use mlua::{Function, Lua, LuaSerdeExt, UserData, UserDataMethods};

use crate::{Counter, Task, payment};

impl UserData for Counter {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method_mut("add", |_, counter, by: f64| {
            counter.0 += by;
            Ok(counter.0)
        });
    }
}

pub const TASKS: [Task; 5] = [
    |count| {
        let lua = Lua::new();
        (0..count).map(|_| lua.load("1+1").eval::<f64>().unwrap() - 1.0).sum()
    },
    |count| {
        let lua = Lua::new();
        let add: Function = lua.load("function(a, b) return a + b end").eval().unwrap();
        (0..count).fold(0.0, |sum, _| add.call((sum, 1.0)).unwrap())
    },
    |count| {
        let lua = Lua::new();
        let add = lua.create_function(|_, (a, b): (f64, f64)| Ok(a + b)).unwrap();
        lua.globals().set("add", add).unwrap();
        let code = format!("local sum = 0 for i = 1, {count} do sum = add(sum, 1) end return sum");
        lua.load(code).eval().unwrap()
    },
    |count| {
        let lua = Lua::new();
        lua.globals().set("counter", Counter::default()).unwrap();
        let code = format!("for i = 1, {count} do counter:add(1) end return counter:add(0)");
        lua.load(code).eval().unwrap()
    },
    |count| {
        let lua = Lua::new();
        let text = r#"function(_ENV) return amount > 100 and country == "CA" and attempts < 3 end"#;
        let rule: Function = lua.load(text).eval().unwrap();
        (0..count).filter(|&n| rule.call(lua.to_value(&payment(n)).unwrap()).unwrap()).count()
            as f64
    },
];
