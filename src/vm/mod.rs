//! The virtual machine: a register machine that runs direct-threaded code.
//!
//! clox has one loop, with a `switch` on each opcode. Here an *instruction* of bytecode is first
//! linked to an *op*, a Rust struct with a fast path and a general path. A *handler* is the
//! function that runs one op's fast path and then jumps to the next handler, by a tail call.
//!
//! The VM is in layers, each of which imports only from those before it.
//!
//! 1. [`state`]: registers, the stack, globals, limits and faults.
//! 2. [`values`]: what can be done with any value.
//! 3. [`calls`]: entering functions, and unwinding.
//! 4. [`ops`]: what each instruction does, and the handlers that are made of those.
//! 5. [`link`]: bytecode to threaded code, and fusion.
//! 6. [`run`]: the loop.
//!
//! Only the calls of `run::callback` lead back up, when Rust code runs Lox code.

mod calls;
mod link;
mod ops;
mod run;
mod state;
mod values;

use std::any::{Any, TypeId};
use std::cell::Cell;
use std::io::Write;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use crate::heap::{Class, Heap, Owned, Symbol, Value};
use crate::optimise::Passes;
#[cfg(feature = "checked")]
pub use link::fusion::fused_handlers;
pub(crate) use link::rule::LinkedRule;
pub(crate) use ops::index::look_up;
pub(crate) use ops::shortcut::{FastPath, fast_path};
pub(crate) use ops::source::truncated;
pub(crate) use ops::visit::{Gathered, Start, Visitor};
use state::cpu::Cpu;
use state::debugging::Debugging;
pub(crate) use state::environment::Environment;
pub(crate) use state::fault::{Cause, Fault, Limit, Outcome, Problem};
use state::fiber::Fibers;
pub(crate) use state::fiber::{Pause, Ticket};
use state::globals::Globals;
pub(crate) use state::globals::Module;
pub use state::host::HostType;
pub(crate) use state::host::{Host, HostClass, Loans, Purpose, Refusal, panic_message};
pub(crate) use state::limits::Limits;
pub(crate) use state::native::{Args, Library, LibraryModule, Native};
pub(crate) use state::object::{NativeObject, ObjectType, Typed};
use state::sampling::Sampling;
pub(crate) use state::seen::{Asked, Observed, Seen};
use state::stack::Stack;
use state::unit::Access;
pub(crate) use state::{debugging::Debugger, frames::Activation};
#[cfg(feature = "cli")]
pub(crate) use state::{
    debugging::{Depth, Variable},
    sampling::Activity,
};
pub(crate) use values::display::type_name;
pub(crate) use values::member::MAP_MEMBERS;

pub(crate) struct Vm {
    /// The machine's state, while no handler has it in machine registers.
    cpu: Cpu,
    stack: Stack,
    /// What the last instruction raised, on its way to the loop that unwinds.
    fault: Option<Fault>,
    /// Whether `fault` is being thrown again by the end of a `finally` block.
    is_rethrowing: bool,
    /// Which op's general path is running.
    running_op: TypeId,
    /// How deep the native stack may grow before handlers must return to the loop. In WebAssembly,
    /// how much of it they have taken.
    native_floor: usize,
    /// Before the heap, so that it is dropped first.
    sampling: Option<Box<Sampling>>,
    pub heap: Heap,
    pub limits: Limits,
    globals: Globals,
    library: &'static Library,
    /// Book Lox only: one native, and no members of strings.
    pub is_strict: bool,
    /// The optimiser's passes for the code that is compiled for this VM.
    pub passes: Passes,
    /// Whether each instruction runs as it is written: with no caches, fusion or shortcuts.
    pub is_plain: bool,
    /// Whether the host allows imports, or a script has made one.
    pub may_import: bool,
    /// What natives hold while they call back. It is cut back when each returns.
    pub roots: Vec<Value>,
    /// What the host holds, for as long as it has a clone.
    pins: Vec<Arc<Value>>,
    /// A small number for each kind of access that a site with many shapes makes.
    selectors: HashMap<(Symbol, Access), u32>,
    /// Whether any class has had an `operator ==`, or there has been a bigint.
    overloads_equality: bool,
    has_bigints: bool,
    /// `Error`, once it is needed.
    error_class: Option<Owned<Class>>,
    /// With the type that each is for. The newest of a type's is its class now.
    host_classes: Vec<(TypeId, Typed<HostClass>)>,
    /// How many of the host's functions are under way.
    pub host_calls: usize,
    /// The message of a panic in dropping a host's value, until the collection is over.
    drop_panic: Rc<Cell<Option<String>>>,
    fibers: Fibers,
    pub output: Box<dyn Write>,
    /// Whether there may be anything to flush.
    pub has_printed: bool,
    /// Where each instruction is shown before it runs.
    pub trace: Option<Box<dyn Write>>,
    debugging: Option<Box<Debugging>>,
    /// Kept for its capacity.
    scratch: String,
    /// The state of the standard library, which the VM knows nothing about.
    pub world: Box<dyn Any>,
}

/// A VM at a fixed address, which may go to another thread if `Threads` may. A borrowed [`Vm`] never
/// may, since it does not say what the host has put in it.
pub(crate) struct Boxed<Threads>(Box<Vm>, PhantomData<Threads>);

// SAFETY: a VM's pointers and `Rc`s lead only to what it owns, and a paused run holds nothing of a
// thread's. That leaves the host's closures, writers and values, which an engine whose `Threads` is
// `Send` takes only if they are `Send` too.
unsafe impl<Threads: Send> Send for Boxed<Threads> {}

impl<Threads> From<Vm> for Boxed<Threads> {
    fn from(vm: Vm) -> Boxed<Threads> {
        Boxed(Box::new(vm), PhantomData)
    }
}

impl<Threads> Deref for Boxed<Threads> {
    type Target = Vm;

    fn deref(&self) -> &Vm {
        &self.0
    }
}

impl<Threads> DerefMut for Boxed<Threads> {
    fn deref_mut(&mut self) -> &mut Vm {
        &mut self.0
    }
}

impl Vm {
    pub fn new(heap: Heap, library: &'static Library, world: Box<dyn Any>) -> Vm {
        let mut stack = Stack::new();
        Vm {
            cpu: Cpu::idle(stack.bottom()),
            stack,
            fault: None,
            running_op: TypeId::of::<()>(),
            is_rethrowing: false,
            native_floor: 0,
            heap,
            limits: Limits::default(),
            globals: Globals::default(),
            library,
            is_strict: false,
            passes: Passes::all_if(true),
            is_plain: false,
            may_import: false,
            roots: Vec::new(),
            pins: Vec::new(),
            selectors: HashMap::default(),
            overloads_equality: false,
            has_bigints: false,
            error_class: None,
            host_classes: Vec::new(),
            host_calls: 0,
            drop_panic: Rc::default(),
            fibers: Fibers::default(),
            has_printed: false,
            output: Box::new(std::io::stdout()),
            trace: None,
            debugging: None,
            sampling: None,
            scratch: String::new(),
            world,
        }
    }

    /// Gets ready for a call from the host, even if the last one failed.
    #[inline]
    pub fn reset(&mut self) {
        self.stack.reset(self.limits.depth);
        self.cpu = Cpu::idle(self.stack.bottom());
        self.roots.clear();
        self.host_calls = 0;
        self.tidy_fibers();
        self.cpu.fuel = self.limits.restart();
        self.heap.forget_bulk();
        // A run that ended at the memory limit leaves garbage that would refuse the next one.
        if self.heap.wants_collection() || self.heap.may_be_over_limit() {
            // If the heap is still too full, the script finds out when it allocates.
            if let Err(fault) = self.collect_at(true)
                && let Cause::Panic(message) = fault.cause()
            {
                self.drop_panic.set(Some(message.clone()));
            }
        }
    }
}
