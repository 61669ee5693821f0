//! `coho lsp`, driven through its real protocol.

mod capabilities;
mod completion;
mod connection;
mod diagnostics;
mod documents;
mod editor;
mod hover;
mod navigation;
mod outline;
mod protocol;
mod rename;
mod typing;
