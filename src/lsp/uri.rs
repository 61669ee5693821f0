//! Between the protocol's URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::spelling;
use crate::ide::identity;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Only Windows has paths for the files of other hosts. Elsewhere they go under this, which is on
/// no disk: they are known while they are open, and import each other.
const OTHER_HOSTS: &str = "file:/";

/// What the workspace knows a document by. One that is no file, such as `untitled:1`, goes by its
/// URI.
pub fn to_path(uri: &Uri) -> PathBuf {
    identity(Path::new(&location(uri.as_str(), cfg!(windows))))
}

pub fn from_path(path: &Path) -> Option<Uri> {
    uri_of(path.to_str()?, cfg!(windows)).parse().ok()
}

/// Whether two URIs differ only in spelling, as `%c3%a9`, `%C3%A9` and `é` do.
pub fn is_same(a: &Uri, b: &Uri) -> bool {
    let [a, b] = [a, b].map(|uri| location(uri.as_str(), cfg!(windows)));
    // Different bytes that are not UTF-8 would look alike.
    a == b && !a.contains(char::REPLACEMENT_CHARACTER)
}

/// The path that a URI spells, with no link followed.
fn location(uri: &str, is_windows: bool) -> String {
    let uri = spelling::unwrapped(uri);
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let Some((_, rest)) = uri.split_once(':').filter(|(it, _)| it.eq_ignore_ascii_case("file"))
    else {
        return decoded(&uri);
    };
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("", rest),
    };
    let (host, path) = (decoded(host).to_ascii_lowercase(), decoded(path));
    match path.as_bytes() {
        _ if !is_this_machine(&host) => {
            format!("{}{host}{path}", if is_windows { "//" } else { OTHER_HOSTS })
        }
        // `file:///c:/a` is `C:/a`.
        [b'/', drive, b':', ..] if is_windows => {
            format!("{}{}", char::from(drive.to_ascii_uppercase()), &path[2..])
        }
        _ => path,
    }
}

fn is_this_machine(host: &str) -> bool {
    #[cfg(unix)]
    if rustix::system::uname().nodename().to_bytes().eq_ignore_ascii_case(host.as_bytes()) {
        return true;
    }
    matches!(host, "" | "localhost")
}

fn uri_of(path: &str, is_windows: bool) -> String {
    let with_host = if is_windows {
        let path = path.replace('\\', "/");
        match path.strip_prefix("//?/UNC/") {
            Some(remote) => remote.to_owned(),
            None => {
                let path = path.trim_start_matches("//?/");
                path.strip_prefix("//").map_or_else(|| format!("/{path}"), String::from)
            }
        }
    } else {
        path.strip_prefix(OTHER_HOSTS).unwrap_or(path).to_owned()
    };
    format!("file://{}", percent_encode(with_host.as_bytes(), ESCAPED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_uris_become_drive_and_unc_paths() {
        for (uri, path) in [
            ("file:///c%3A/a%20b.lox", "C:/a b.lox"),
            ("file://localhost/C:/a.lox", "C:/a.lox"),
            ("file://Files.Example/share/a.lox", "//files.example/share/a.lox"),
            ("file:////files.example/share/a.lox", "//files.example/share/a.lox"),
            ("file://wsl%24/Ubuntu/a.lox", "//wsl$/Ubuntu/a.lox"),
        ] {
            assert_eq!(location(uri, true), path);
        }
    }

    #[test]
    fn windows_paths_become_uris_with_their_hosts() {
        for (path, uri) in [
            (r"\\?\C:\a b.lox", "file:///C:/a%20b.lox"),
            (r"C:\a.lox", "file:///C:/a.lox"),
            (r"\\?\UNC\wsl.localhost\Ubuntu\a.lox", "file://wsl.localhost/Ubuntu/a.lox"),
            (r"\\wsl$\Ubuntu\a.lox", "file://wsl%24/Ubuntu/a.lox"),
        ] {
            assert_eq!(uri_of(path, true), uri);
        }
    }
}
