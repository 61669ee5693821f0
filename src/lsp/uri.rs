//! Between the protocol's URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::spelling;
use crate::ide::identity;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// What the workspace knows a document by. One that is no file, such as `untitled:1`, goes by its
/// URI.
pub fn to_path(uri: &Uri) -> PathBuf {
    let uri = spelling::unwrapped(uri.as_str());
    let Some((_, rest)) = uri.split_once(':').filter(|(it, _)| it.eq_ignore_ascii_case("file"))
    else {
        return uri.as_ref().into();
    };
    let is_in_host = |character| character != '/';
    let path = rest.strip_prefix("//").map_or(rest, |it| it.trim_start_matches(is_in_host));
    let path = percent_decode_str(path).decode_utf8_lossy();
    // `file:///C:/a` is `C:/a`.
    identity(Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let mut path = path.to_str()?.to_owned();
    if cfg!(windows) {
        path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    format!("file://{}", percent_encode(path.as_bytes(), ESCAPED)).parse().ok()
}
