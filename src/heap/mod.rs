//! Values, the objects that they point to, and the garbage collector.
//!
//! # Values and objects
//!
//! A [`Value`] is 8 bytes, by NaN boxing: it is a number, or a NaN whose top 16 bits give its kind.
//! So addresses must fit in 48 bits. With 32-bit pointers, as in WebAssembly, frames, objects and
//! threaded code keep their 8-byte slots.
//!
//! | Object | Form |
//! | --- | --- |
//! | String | Up to 6 bytes sit in the value. Longer ones are not interned. From 64 bytes, `+` makes views of a shared buffer that grows in place. A long slice is a *part* that points into its whole. |
//! | Bigint | Its digits, and the nearest number. Arithmetic meets it only on the path that a non-number takes. |
//! | Instance | A shape, or hidden class, and then the fields, in as many slots as the class assigns. Any more spill into a list. |
//! | List | A length and a buffer. Removing the first item moves its start. |
//! | Tuple | A list under another tag. Tuples are interned, so `==` and hashing seldom look past the pointer. |
//! | Map | Entries in insertion order, under a hash index with open addressing. Keys that count up by one need no index. A removal leaves a gap, so that a loop can keep its place. |
//! | Generator | A header, and then the registers that it saves at a `yield`. |
//! | Set, regex, module and the like | A Rust value that implements `NativeObject`. It is dropped when collected. |
//!
//! # The collector
//!
//! It is a tracing collector: precise, generational and non-moving. Objects of up to 2 KiB live in
//! 32 KiB pages of one size class, with their mark bits in a bitmap. Those pages are never swept:
//! the allocator bumps a pointer through the runs of unmarked cells.
//!
//! | Collection | When | What it marks |
//! | --- | --- | --- |
//! | Minor | After 512 KiB, or more if the last one had much to look at | Only the unmarked, since marks are *sticky*: an object that has one is old |
//! | Full | When the heap has doubled, or next if most of the young survived | Everything, after clearing the marks |
//!
//! A store gives a [`Written`], which must go through the *write barrier* in `barrier.rs`. That
//! puts an old container in the remembered set, or for a long list or map only the new item.
//! Classes, code and native objects have no barrier, so a minor collection goes through them all.
//! Under `--gc-stress` each collection marks both ways, and panics if the minor one would have lost
//! anything.
//!
//! Printing, comparing and iterating can run Lox code, through an operator method, and so can
//! collect. A collection first clears the registers that no code will read again, in frames and in
//! paused generators.
//!
//! # The one rule
//!
//! Handles such as [`List`] and [`Text`] are plain pointers that use their object unchecked. They
//! are good until the next collection, and after it only if a root led to them. Allocating never
//! collects: it only sets [`Heap::wants_collection`], and the VM collects between instructions.
//! So code may hold any value freely, unless it runs Lox code meanwhile; then it must root it.
//! No handle leaves the crate.

mod barrier;
mod bigint;
mod class;
mod collect;
mod copy;
mod equality;
mod flags;
mod generator;
mod instance;
mod join;
mod keys;
mod large;
mod list;
mod map;
mod object;
mod owned;
mod pages;
mod text;
mod tracer;
mod tuple;
mod value;
mod written;

use std::ptr::NonNull;

use indexmap::IndexSet;

pub(crate) use bigint::BigInt;
pub(crate) use class::{Blueprint, Class, Ingredient, Member, Method, NamedSlot, Shape};
pub(crate) use copy::copy_few;
pub(crate) use generator::{Generator, Progress};
pub(crate) use instance::Instance;
pub(crate) use join::Joining;
pub(crate) use keys::{Giving, Keys};
pub(crate) use list::List;
pub(crate) use map::Map;
pub(crate) use object::{Cell, Closure, ClosureHead, Range};
pub(crate) use owned::{Owned, Tagged};
use pages::SizeClass;
pub(crate) use text::Text;
pub(crate) use tracer::{AnyOwned, Object, Tracer};
pub(crate) use value::{Kind, Value};
pub(crate) use written::Written;

#[cfg(not(target_endian = "little"))]
compile_error!("Coho's short strings need a little-endian machine");

/// The least that is allocated between collections. It fits in a second-level cache.
const SMALLEST_BUDGET: usize = 512 << 10;

/// How many bytes of a large new object are one step of work.
const BULK_PER_STEP: usize = 64;

/// Differs from run to run wherever the system lays a process out at random, so that nobody can
/// write down keys that all collide. The order of a map never depends on it.
#[inline(always)]
fn hash_seed() -> u64 {
    static ANCHOR: u8 = 0;
    (&raw const ANCHOR).addr() as u64
}

/// One step of a hash. Small numbers differ only in their high bits, which the two halves of a product spread.
#[inline(always)]
fn mix(hash: u64, bits: u64) -> u64 {
    let product =
        u128::from(hash ^ bits.swap_bytes() ^ 0x2D35_8DCC_AA6C_78A5) * 0x9E37_79B9_7F4A_7C15;
    (product >> 64) as u64 ^ product as u64
}

pub(crate) struct Heap {
    pages: pages::Pages,
    large: large::LargeObjects,
    owned: Vec<AnyOwned>,
    /// Anything bigger gets an allocation of its own.
    largest_in_page: usize,
    /// What the last collection kept, and all that has been handed out since.
    in_use: usize,
    /// The first of those two.
    old: usize,
    collections: u64,
    collect_at: usize,
    collect_fully_at: usize,
    /// The old objects that have been written to, and what has been written to very long ones.
    remembered: Vec<Value>,
    limit: Option<usize>,
    /// Filling large objects is work that no jump counts. This is that, in steps.
    bulk: usize,
    /// The mark stack, kept for its capacity.
    gray: Vec<Value>,
    symbols: IndexSet<Box<str>, foldhash::fast::RandomState>,
    /// The few long strings that the library gives again and again.
    common: Vec<Text>,
    cursors: text::Cursors,
    tuples: tuple::Tuples,
}

/// The name of a property or a global, interned for the life of the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    /// Names a field of the VM's own, which no program can name and no list of fields shows.
    pub const HIDDEN: Symbol = Symbol(u32::MAX - 2);
}

/// Why there is no room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoRoom {
    /// The host's limit would be passed.
    Limit,
    /// The system has no more to give.
    System,
    /// No string, list or map can be that long.
    TooLong,
}

impl Heap {
    /// A stressed heap wants a collection after every allocation. It gives each object an
    /// allocation of its own and poisons it when freed, so that a memory checker sees any misuse.
    /// It also checks each time that a minor collection would have kept all that is alive.
    pub fn new(is_stressed: bool) -> Heap {
        let collect_at = if is_stressed { 0 } else { SMALLEST_BUDGET };
        Heap {
            pages: pages::Pages::default(),
            large: large::LargeObjects::new(is_stressed),
            owned: Vec::new(),
            largest_in_page: if is_stressed { 0 } else { SizeClass::LARGEST },
            in_use: 0,
            old: 0,
            collections: 0,
            collect_at,
            collect_fully_at: collect_at,
            remembered: Vec::new(),
            limit: None,
            bulk: 0,
            gray: Vec::new(),
            symbols: IndexSet::default(),
            common: Vec::new(),
            cursors: text::Cursors::default(),
            tuples: tuple::Tuples::default(),
        }
    }

    #[inline(always)]
    pub fn is_stressed(&self) -> bool {
        self.largest_in_page == 0
    }

    #[inline(always)]
    pub fn wants_collection(&self) -> bool {
        self.in_use > self.collect_at
    }

    /// How many collections there have been. What was allocated since the last one is young.
    #[inline(always)]
    pub fn collections(&self) -> u64 {
        self.collections
    }

    pub fn limit(&self) -> Option<usize> {
        self.limit
    }

    pub fn set_limit(&mut self, limit: Option<usize>) {
        self.limit = limit;
        self.collect_fully_at = self.collect_fully_at.min(limit.unwrap_or(usize::MAX));
        self.collect_at = self.collect_at.min(self.collect_fully_at);
    }

    /// Whether `bytes` more may be allocated. Garbage counts too, so this allows twice the memory
    /// limit. The limit itself applies to what survives a collection.
    pub fn afford(&self, bytes: usize) -> Result<(), NoRoom> {
        match self.limit {
            Some(limit) if bytes > limit || self.in_use.saturating_add(bytes) / 2 > limit => {
                Err(NoRoom::Limit)
            }
            _ => Ok(()),
        }
    }

    /// Counts memory that an object or the VM holds outside the heap.
    pub fn charge(&mut self, bytes: usize) -> Result<(), NoRoom> {
        self.afford(bytes).map(|()| self.count(bytes))
    }

    /// Whether the heap is over the memory limit when its garbage is counted, so that a collection
    /// must decide.
    #[inline]
    pub fn may_be_over_limit(&self) -> bool {
        self.limit.is_some_and(|limit| self.in_use > limit)
    }

    /// The steps that filling large new objects has taken since [`Heap::forget_bulk`].
    #[inline]
    pub fn bulk_work(&self) -> u64 {
        self.bulk as u64
    }

    #[inline]
    pub fn forget_bulk(&mut self) {
        self.bulk = 0;
    }

    /// With the garbage that has not been collected yet.
    pub fn bytes_in_use(&self) -> usize {
        self.in_use
    }

    /// [`Heap::charge`], for what cannot be refused.
    pub fn count(&mut self, bytes: usize) {
        self.in_use += bytes;
    }

    /// Takes back what was counted, when its holder has let it go.
    pub fn discount(&mut self, bytes: usize) {
        self.in_use = self.in_use.saturating_sub(bytes);
    }

    /// Uninitialised room, aligned for values. `bytes` is not 0.
    #[inline(always)]
    fn allocate<T>(&mut self, bytes: usize) -> Result<NonNull<T>, NoRoom> {
        self.bump(bytes).map_or_else(|| self.allocate_slowly(bytes).map(NonNull::cast), Ok)
    }

    /// [`Heap::allocate`], if that takes no more than moving a pointer.
    #[inline(always)]
    fn bump<T>(&mut self, bytes: usize) -> Option<NonNull<T>> {
        self.pages.bump(SizeClass::of(bytes)?).map(NonNull::cast)
    }

    #[cold]
    fn allocate_slowly(&mut self, bytes: usize) -> Result<NonNull<u8>, NoRoom> {
        self.afford(bytes)?;
        match SizeClass::of(bytes).filter(|_| bytes <= self.largest_in_page) {
            Some(size) => {
                self.in_use += self.pages.refill(size)?;
                Ok(self.pages.bump(size).expect("a page that is taken has room for one cell"))
            }
            None => {
                let memory = self.large.allocate(bytes)?;
                self.in_use += bytes;
                self.bulk += if bytes > SizeClass::LARGEST { bytes / BULK_PER_STEP } else { 0 };
                Ok(memory)
            }
        }
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find_symbol(name)
            .unwrap_or_else(|| Symbol(self.symbols.insert_full(name.into()).0 as u32))
    }

    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get_index_of(name).map(|index| Symbol(index as u32))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.0 as usize]
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        // SAFETY: nothing can use an object once its heap is gone.
        self.owned.drain(..).for_each(|object| unsafe { object.free() });
    }
}
