//! Writing a file so that a crash or a full disk leaves its old contents.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::source::Encoding;

/// The most of a file that is kept in memory while it is written over.
const MOST_UNDONE: u64 = 256 << 20;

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
    replace(path, &mut Cursor::new(bytes), None)
}

/// [`replace_file`], with the contents and the permissions of `source`.
pub(super) fn replace_with_copy(path: &Path, source: &mut File) -> io::Result<()> {
    let permissions = source.metadata()?.permissions();
    replace(path, source, Some(permissions))
}

fn replace(
    path: &Path,
    contents: &mut (impl Read + Seek),
    permissions: Option<Permissions>,
) -> io::Result<()> {
    let path = match target(path) {
        Target::File(path) => path,
        Target::Stream => return pour(contents, File::create(path)?),
        Target::StandardOutput => return pour(contents, io::stdout()),
        Target::StandardError => return pour(contents, io::stderr()),
    };
    // A rename alone would succeed on a file that is meant to be read-only.
    let mut old = match File::options().write(true).open(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return rename_over(&path, contents, None, permissions);
        }
        old => old?,
    };
    let metadata = old.metadata()?;
    if !has_other_names(&metadata) {
        let permissions = permissions.clone().unwrap_or(metadata.permissions());
        match rename_over(&path, contents, Some(&metadata), Some(permissions)) {
            Err(error) if forbids_new_file(&error) => {}
            done => return done,
        }
    }
    overwrite(&path, &mut old, metadata.len(), contents)?;
    // Only its owner may change them.
    _ = permissions.map(|it| old.set_permissions(it));
    Ok(())
}

fn pour(contents: &mut impl Read, mut to: impl Write) -> io::Result<()> {
    io::copy(contents, &mut to).and_then(|_| to.flush())
}

/// Adds text in the encoding that the file's byte-order mark names.
pub(super) fn append_text(path: &Path, text: &str) -> io::Result<()> {
    let mut start = Vec::new();
    match target(path) {
        Target::StandardOutput => return pour(&mut text.as_bytes(), io::stdout()),
        Target::StandardError => return pour(&mut text.as_bytes(), io::stderr()),
        Target::Stream => {}
        // There may be no file yet, or one that can only be written.
        Target::File(path) => {
            _ = File::open(path).and_then(|it| it.take(2).read_to_end(&mut start))
        }
    }
    let bytes = Encoding::of(&start).encode(text);
    File::options().append(true).create(true).open(path)?.write_all(&bytes)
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

pub(super) fn temporary_beside(path: &Path) -> PathBuf {
    path.with_file_name(format!(".coho-{:016x}.tmp", fastrand::u64(..)))
}

fn rename_over(
    path: &Path,
    contents: &mut impl Read,
    old: Option<&Metadata>,
    permissions: Option<Permissions>,
) -> io::Result<()> {
    let (temporary, mut options) = (temporary_beside(path), File::options());
    #[cfg(unix)]
    if permissions.is_some() {
        // Nobody may open it before it has them.
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let mut new = options.write(true).create_new(true).open(&temporary)?;
    let finish = || {
        io::copy(contents, &mut new)?;
        old.map_or(Ok(()), |old| keep_owner(&new, old))?;
        permissions.map_or(Ok(()), |it| new.set_permissions(it))?;
        if old.is_some() {
            new.sync_all()?;
        }
        drop(new);
        fs::rename(&temporary, path)
    };
    finish().inspect_err(|_| _ = fs::remove_file(&temporary))
}

/// Writes in place, and first what is likeliest to fail: the last byte, which a limit on the size
/// of files refuses, and then the part that needs new room. After a failure the old bytes go back.
fn overwrite(
    path: &Path,
    file: &mut File,
    old_length: u64,
    contents: &mut (impl Read + Seek),
) -> io::Result<()> {
    let length = contents.seek(SeekFrom::End(0))?;
    let (over, mut old) = (length.min(old_length), Vec::new());
    // The file may be one that can only be written.
    _ = File::open(path).and_then(|it| it.take(over.min(MOST_UNDONE)).read_to_end(&mut old));
    let mut write = |part: std::ops::Range<u64>| {
        contents.seek(SeekFrom::Start(part.start))?;
        file.seek(SeekFrom::Start(part.start))?;
        pour(&mut contents.by_ref().take(part.end - part.start), &mut *file)
    };
    write(length.saturating_sub(1)..length)?;
    let written = write(over..length).and_then(|()| write(0..over));
    written.and_then(|()| file.set_len(length)).inspect_err(|_| {
        _ = file.set_len(old_length);
        _ = file.rewind().and_then(|()| file.write_all(&old));
    })
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(unix)]
pub(super) fn keep_owner(new: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    fchown(new, Some(old.uid()), Some(old.gid()))
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

#[cfg(not(unix))]
pub(super) fn keep_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}
