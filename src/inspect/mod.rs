//! What each stage of the compiler makes of a program: the tokens, the Pratt parser's steps, the
//! tree, the bytecode and the VM's steps. The command prints them, and the playground draws them.

mod binding;
mod bytecode;
mod machine;
pub mod stages;
mod tokens;
mod tree;

pub use binding::{Binding, BindingStep, binding_at, explain_binding, operator_table};
pub use bytecode::{ListedInstruction, Listing, bytecode, bytecode_after, listings, notation};
pub use machine::{Board, Card, MachineStep, Recording, Slot, record};
pub use tokens::{token_kinds, tokens};
pub use tree::{TreeFormat, syntax_tree};
