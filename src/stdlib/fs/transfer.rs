//! Copying and moving. Either the whole arrives, or what was there stays.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::path::{failed_to, failure, granted_path, parent};
use super::replace::{keep_owner, replace_with_copy, temporary_beside};
use crate::heap::Value;
use crate::vm::{Args, Outcome, Vm};

/// `run` gives the bytes that it went through.
pub(super) fn transfer(
    vm: &mut Vm,
    args: &Args,
    action: &str,
    run: fn(&Path, &Path) -> io::Result<u64>,
) -> Outcome<Value> {
    let (from, to) = (granted_path(vm, args, 0)?, granted_path(vm, args, 1)?);
    fs::symlink_metadata(&*from).map_err(failed_to(action, &from))?;
    // The target may be where the output goes.
    vm.output.flush()?;
    let action = format!("{action} '{}' to", &*from);
    let bytes = run(Path::new(&*from), Path::new(&*to)).map_err(|error| match error.kind() {
        ErrorKind::NotFound => failure(&action, &to, &super::path::NO_FOLDER),
        _ => failed_to(&action, &to)(error),
    })?;
    vm.spend(bytes as usize).map(|()| Value::NIL)
}

pub(super) fn copy(from: &Path, to: &Path) -> io::Result<u64> {
    let to: PathBuf =
        from.file_name().filter(|_| to.is_dir()).map_or(to.into(), |name| to.join(name));
    if !from.is_file() {
        return Err(io::Error::other("only a regular file can be copied"));
    }
    if identity(from).ok() == identity(&to).ok() {
        return Err(io::Error::other("they are the same file"));
    }
    let mut source = File::open(from)?;
    replace_with_copy(&to, &mut source)?;
    Ok(source.metadata()?.len())
}

/// Between file systems it copies, and removes the original only once the copy is in place.
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<u64> {
    match fs::rename(from, to) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices => {}
        done => return done.map(|()| 0),
    }
    if fs::symlink_metadata(from)?.is_dir() {
        let folder = fs::canonicalize(parent(to).unwrap_or_default())?;
        if folder.starts_with(fs::canonicalize(from)?) {
            return Err(io::Error::other("a folder can't be moved into itself"));
        }
    }
    let temporary = temporary_beside(to);
    let bytes = duplicate(from, &temporary)
        .and_then(|bytes| fs::rename(&temporary, to).map(|()| bytes))
        .inspect_err(|_| _ = remove_all(&temporary))?;
    remove_all(from).map(|()| bytes).map_err(|error| {
        io::Error::other(format!("it was copied, but the original can't be removed ({error})"))
    })
}

/// Copies a file, a link or a whole folder, with its permissions and its time.
fn duplicate(from: &Path, to: &Path) -> io::Result<u64> {
    let (original, mut bytes) = (fs::symlink_metadata(from)?, 0);
    if original.is_dir() {
        create_private_folder(to)?;
        for entry in fs::read_dir(from)?.collect::<io::Result<Vec<_>>>()? {
            bytes += duplicate(&entry.path(), &to.join(entry.file_name()))?;
        }
    } else if original.is_file() {
        bytes = fs::copy(from, to)?;
    } else {
        #[cfg(unix)]
        if original.is_symlink() {
            return std::os::unix::fs::symlink(fs::read_link(from)?, to).map(|()| 0);
        }
        let cause = format!("'{}' is neither a file nor a folder", from.display());
        return Err(io::Error::other(cause));
    }
    // Not every user may give a file away, and not every file system has owners and permissions.
    if let Ok(copy) = File::open(to) {
        _ = keep_owner(&copy, &original);
        _ = original.modified().and_then(|time| copy.set_modified(time));
        _ = copy.set_permissions(original.permissions());
        if cfg!(unix) && original.is_file() {
            copy.sync_all()?;
        }
    }
    Ok(bytes)
}

/// Nobody else may look into it before it has the original's permissions.
fn create_private_folder(path: &Path) -> io::Result<()> {
    let builder = &mut fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
    builder.create(path)
}

fn remove_all(path: &Path) -> io::Result<()> {
    if fs::symlink_metadata(path)?.is_dir() {
        fs::remove_dir_all(path)
    } else {
        fs::remove_file(path)
    }
}

#[cfg(unix)]
fn identity(path: &Path) -> io::Result<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}
