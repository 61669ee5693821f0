//! `coho check --fix`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::output::print_bytes;
use crate::console::report::{fail, note};
use crate::diagnostic::Diagnostic;
use crate::driver;
use crate::source::Source;

/// Makes the sure edits and returns the new text. Input that is no file goes to standard output.
pub fn fix(input: &Input, options: &Options) -> Outcome<Source> {
    let original = input.bytes(options)?;
    let source = input.decode(original.clone(), options)?;
    let fixed = driver::fix(&source, input.check_options(options));
    let (bytes, count) = (fixed.encoded_like(original), fixed.count);
    match input {
        Input::File(_) if count == 0 => {}
        Input::File(path) => {
            replace(path, &bytes).map_err(|error| {
                fail(
                    &Diagnostic::file_error("write", source.name(), &error),
                    Exit::INPUT_OUTPUT,
                    options,
                )
            })?;
            let plural = if count == 1 { "" } else { "s" };
            note(&format!("Fixed {count} mistake{plural} in {}.", source.name()), options);
        }
        Input::Stdin | Input::Code(_) => print_bytes(&bytes)?,
    }
    Ok(fixed.source)
}

/// Writes a new file and renames it over the old one, so that a crash leaves one or the other.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // A symbolic link stays, and the file that it names is replaced.
    let path = fs::canonicalize(path)?;
    // A rename would succeed on a file that is meant to be read-only.
    let old = File::options().write(true).open(&path)?.metadata()?;
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    new.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and the fix is worth more than the owner's name.
        let _ = fchown(new.as_file(), Some(old.uid()), Some(old.gid()));
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}
