//! Which fused handlers have run both their ops on this thread, so that a test can prove that all have.

use std::any::TypeId;
use std::cell::RefCell;

use foldhash::HashSet;

thread_local! {
    static ENTERED: RefCell<HashSet<(TypeId, TypeId)>> = RefCell::default();
}

#[inline(never)]
fn note_pair(pair: (TypeId, TypeId)) {
    ENTERED.with_borrow_mut(|entered| entered.insert(pair));
}

#[inline(always)]
pub(super) fn note<A: 'static, B: 'static>() {
    note_pair((TypeId::of::<A>(), TypeId::of::<B>()));
}

pub(in crate::vm) fn has_entered(pair: (TypeId, TypeId)) -> bool {
    ENTERED.with_borrow(|entered| entered.contains(&pair))
}
