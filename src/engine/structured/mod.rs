//! Any serde type to and from a script.

mod deserialize;
mod failure;
mod serialize;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Context, Error, FromValue, IntoValue, Value};
use deserialize::Reader;
use serialize::Builder;

/// How the names start under which serde_json passes a `RawValue`, or under `arbitrary_precision`
/// a `Number`, as a JSON text.
const SERDE_JSON_PRIVATE: &str = "$serde_json::private::";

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

impl<T: Serialize> Serde<T> {
    /// The same, but an integer that a number would round is an error, and not a bigint.
    ///
    /// ```
    /// # use coho::{Engine, Serde};
    /// let error = Engine::new().set("ids", Serde([1, u64::MAX]).exact()).unwrap_err();
    /// assert!(error.message().contains("at '[1]'"));
    /// ```
    pub fn exact(self) -> impl IntoValue {
        Exact(self.0)
    }
}

struct Exact<T>(T);

impl<T: Serialize> IntoValue for Serde<T> {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        build(&self.0, context, false)
    }
}

impl<T: Serialize> IntoValue for Exact<T> {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        build(&self.0, context, true)
    }
}

fn build(value: &impl Serialize, context: &mut Context, is_exact: bool) -> Result<Value, Error> {
    match value.serialize(&mut Builder { vm: context.vm, is_exact }) {
        Ok(value) => Ok(context.export(value)),
        Err(failure) => Err(failure
            .report(context, |_, why| Error::new(format!("Can't pass this to a script{why}")))),
    }
}

impl<T: DeserializeOwned> FromValue for Serde<T> {
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<Serde<T>, Error> {
        let value = context.import(&value)?;
        let converted = Reader::new(context.vm).of(value).and_then(T::deserialize);
        converted.map(Serde).map_err(|failure| {
            failure.report(context, |code, why| {
                Error::coded(code, format!("The value has the wrong form{why}"))
            })
        })
    }
}
