//! Keeping the protocol's streams from the program.

use std::io::{self, Read, Write};

/// Gives standard input and output. After this, a program that opens `/dev/stdin` finds it empty,
/// and one that opens `/dev/stdout` writes to standard error.
#[cfg(unix)]
pub fn take_over() -> io::Result<(impl Read, impl Write + Send + 'static)> {
    use std::fs::File;
    use std::os::fd::AsFd;

    let input = io::stdin().as_fd().try_clone_to_owned()?;
    let output = io::stdout().as_fd().try_clone_to_owned()?;
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok((File::from(input), File::from(output)))
}

#[cfg(not(unix))]
pub fn take_over() -> io::Result<(impl Read, impl Write + Send + 'static)> {
    Ok((io::stdin(), io::stdout()))
}
