//! `coho lsp`, driven through its real protocol.

mod capabilities;
mod completion;
mod connection;
mod diagnostics;
mod documents;
mod editor;
mod formatting;
mod hover;
mod members;
mod navigation;
mod outline;
mod patterns;
mod protocol;
mod rename;
mod typing;
