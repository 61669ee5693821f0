//! Any serde type to and from a script.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Context, Error, FromValue, IntoValue, Value};
use crate::diagnostic::code;
use crate::stdlib::json;

/// Passes a serde type as the lists and maps that its JSON would parse to. Coming back, an
/// instance counts as a map of its fields.
///
/// ```
/// # use coho::{Engine, Serde};
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Order { item: String, count: u32 }
///
/// let mut engine = Engine::new();
/// engine.set("order", Serde(Order { item: "net".into(), count: 2 }))?;
/// let Serde::<Order>(order) = engine.eval(r#"order["count"] += 1; order"#)?;
/// assert_eq!(order.count, 3);
/// # Ok::<(), coho::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T: Serialize> IntoValue for Serde<T> {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        let text = serde_json::to_string(&self.0)
            .map_err(|error| Error::new(format!("Can't pass this to a script: {error}.")))?;
        let value = json::parse(context.vm, &text).map_err(|fault| context.error(fault))?;
        Ok(context.export(value))
    }
}

impl<T: DeserializeOwned> FromValue for Serde<T> {
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<Serde<T>, Error> {
        let value = context.import(&value)?;
        let text = json::stringify(context.vm, value, 0).map_err(|fault| context.error(fault))?;
        serde_json::from_str(&text).map(Serde).map_err(|error| {
            // The place is in a text that nobody has seen.
            let error = error.to_string();
            let cause = error.rsplit_once(" at line ").map_or(&*error, |(cause, _)| cause);
            Error::coded(code::BAD_ARGUMENT, format!("The value has the wrong form: {cause}."))
        })
    }
}
