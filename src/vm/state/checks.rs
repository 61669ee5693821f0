//! What the checked build asserts each time that a register is used. In any other it costs nothing.

use super::code::CHECKED;
use super::cpu::Cpu;
use super::unit::Code;
use crate::bytecode::{Instr, Reg};
use crate::heap::Value;

impl Value {
    /// What a collection leaves in a register that will not be read again. In the checked build it
    /// is a NaN that no program can make.
    pub(in crate::vm) const WIPED: Value =
        if CHECKED { Value::from_float(f64::from_bits(0x7FFA << 48)) } else { Value::NIL };
}

impl Cpu {
    /// The group of registers is inside the frame.
    #[inline(always)]
    pub(super) fn check_bounds(&self, first: Reg, offset: usize, count: usize) {
        if CHECKED {
            let end = first.index() + offset + count;
            assert!(
                end <= self.frame_size() || self.may_pass_frame(),
                "r{} is out of bounds",
                end - 1
            );
        }
    }

    /// Asserts that no collection has cleared these registers as dead.
    #[inline(always)]
    pub(super) fn check_alive(values: &[Value]) {
        assert!(!CHECKED || !values.contains(&Value::WIPED), "a wiped register is read");
    }

    /// These two make room on the stack for a window above their frame.
    #[cold]
    fn may_pass_frame(&self) -> bool {
        self.header().closure.as_closure().map(Code::of).is_some_and(|code| {
            let running = code.function().code[code.label_before(self.ip).index()];
            matches!(running, Instr::CallSpread { .. } | Instr::ForClose { .. })
        })
    }
}
