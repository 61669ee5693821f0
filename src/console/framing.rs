//! The headers that the language server's and the debugger's messages come under.

use std::io::{self, BufRead, Read};

const LONGEST_HEADER: u64 = 4096;

/// The next message, or nothing at the end of the input. After an error, no more can be found.
pub fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut header = String::new();
        if input.take(LONGEST_HEADER).read_line(&mut header)? == 0 {
            return Ok(None);
        }
        match header.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = value.trim().parse().ok();
            }
            Some(_) => {}
            None if header.trim().is_empty() => break,
            None => return Err(io::Error::other("a header is not of the form 'Name: value'")),
        }
    }
    let length = length.ok_or_else(|| io::Error::other("a message has no valid Content-Length"))?;
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Err(io::Error::other("the input ends inside a message"));
    }
    Ok(Some(body))
}
