//! The `coho` command. Its code is the library's `cli` folder.

fn main() -> std::process::ExitCode {
    coho::internals::main()
}
