//! What stands for `bigint.rs` in a build without that feature, in which no bigint can be made.

use crate::bytecode::Arithmetic;
use crate::heap::{BigInt, Value};
use crate::vm::Vm;
use crate::vm::state::fault::{Fault, Outcome};

impl BigInt {
    pub(super) fn digits(self, _radix: u8) -> String {
        String::new()
    }

    pub fn as_wide<T>(self) -> Option<T> {
        None
    }
}

impl Vm {
    pub fn bigint<T>(&mut self, _integer: T) -> Outcome<Value> {
        Err(Fault::needs_feature("bigint"))
    }

    pub fn widen(&mut self, value: Value) -> Outcome<Option<Value>> {
        self.bigint(value).map(Some)
    }

    pub fn parse_bigint(&mut self, digits: &str, _radix: u32) -> Outcome<Option<Value>> {
        self.bigint(digits).map(Some)
    }

    pub fn digits_of(&mut self, bigint: BigInt, radix: u8) -> Outcome<String> {
        Ok(bigint.digits(radix))
    }

    pub fn calculate_exactly(
        &mut self,
        _: Arithmetic,
        _: Value,
        _: Value,
    ) -> Outcome<Option<Value>> {
        Ok(None)
    }

    pub fn modular_power(&mut self, operands: [Value; 3]) -> Outcome<Option<Value>> {
        self.bigint(operands).map(Some)
    }

    pub fn divide_exactly(&mut self, _: Value, _: Value) -> Outcome<Option<[Value; 2]>> {
        Ok(None)
    }
}
