//! Writing a file so that a crash or a full disk leaves its old contents.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// What a path leads to.
enum Target {
    /// Opening these two anew would write over what has been printed, if they go to a file.
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open descriptor, which a new file must not take the place of.
    Stream,
    /// The path after all symbolic links. There may be no file yet.
    File(PathBuf),
}

fn target(path: &Path) -> Target {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match path.to_str() {
            Some("/dev/stdout" | "/dev/fd/1" | "/proc/self/fd/1") => return Target::StandardOutput,
            Some("/dev/stderr" | "/dev/fd/2" | "/proc/self/fd/2") => return Target::StandardError,
            _ if path.starts_with("/dev/fd") || path.starts_with("/proc") => break,
            _ => {}
        }
        match fs::symlink_metadata(&path) {
            Ok(it)
                if it.is_symlink()
                    && let Ok(next) = fs::read_link(&path) =>
            {
                path.pop();
                path.push(next);
            }
            Ok(it) if !it.is_file() => break,
            _ => return Target::File(path),
        }
    }
    Target::Stream
}

/// Makes or replaces a file. Its permissions, its owner and the links to it stay.
pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = match target(path) {
        Target::File(path) => path,
        Target::Stream => return fs::write(path, bytes),
        Target::StandardOutput | Target::StandardError => return append_to_file(path, bytes),
    };
    // A rename alone would succeed on a file that is meant to be read-only.
    let old = match File::options().write(true).open(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return rename_over(&path, bytes, None);
        }
        old => old?,
    };
    let metadata = old.metadata()?;
    if !has_other_names(&metadata) {
        match rename_over(&path, bytes, Some(&metadata)) {
            Err(error) if forbids_new_file(&error) => {}
            done => return done,
        }
    }
    overwrite(old, metadata.len(), bytes)
}

pub(super) fn append_to_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match target(path) {
        Target::StandardOutput => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        Target::StandardError => io::stderr().write_all(bytes),
        _ => File::options().append(true).create(true).open(path)?.write_all(bytes),
    }
}

/// The folder can't be written, the owner can't be kept, or the file is a mount point.
fn forbids_new_file(error: &io::Error) -> bool {
    use ErrorKind::*;
    matches!(
        error.kind(),
        PermissionDenied
            | ReadOnlyFilesystem
            | ResourceBusy
            | CrossesDevices
            | Unsupported
            | InvalidInput
            | NotFound
    )
}

fn rename_over(path: &Path, bytes: &[u8], old: Option<&Metadata>) -> io::Result<()> {
    let temporary = path.with_file_name(format!(".coho-{:016x}.tmp", fastrand::u64(..)));
    let mut options = File::options();
    #[cfg(unix)]
    if old.is_some() {
        // Nobody may open it before it has the old file's permissions.
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let mut new = options.write(true).create_new(true).open(&temporary)?;
    let finish = || {
        new.write_all(bytes)?;
        if let Some(old) = old {
            keep_owner(&new, old)?;
            new.set_permissions(old.permissions())?;
            new.sync_all()?;
        }
        drop(new);
        fs::rename(&temporary, path)
    };
    finish().inspect_err(|_| _ = fs::remove_file(&temporary))
}

/// Writes the part that needs new room first, so that a full disk still leaves the old contents.
fn overwrite(mut file: File, old_length: u64, bytes: &[u8]) -> io::Result<()> {
    let (over, beyond) = bytes.split_at(bytes.len().min(old_length as usize));
    if !beyond.is_empty() {
        file.seek(SeekFrom::Start(old_length))?;
        file.write_all(beyond).inspect_err(|_| _ = file.set_len(old_length))?;
        file.rewind()?;
    }
    file.write_all(over)?;
    file.set_len(bytes.len() as u64)
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(unix)]
fn keep_owner(new: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    fchown(new, Some(old.uid()), Some(old.gid()))
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}
