//! Each way of reading standard input goes on where another left it.

use crate::folder::Folder;

/// What a program prints, which must be the same with a pipe as with a file.
fn output(input: &[u8], code: &str) -> String {
    let folder = Folder::new().with("in", input);
    let printed = folder.shell(r#"cat in | "$0" -e "$1""#, code).output();
    assert_eq!(folder.shell(r#""$0" -e "$1" < in"#, code).output(), printed);
    printed
}

#[test]
fn no_line_is_lost_after_input() {
    let utf16: Vec<_> =
        "\u{FEFF}head\r\na\r\nb\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [&b"head\na\nb\n"[..], b"head\r\na\r\nb", b"head\ra\rb\r", &utf16] {
        for rest in [
            "os.stdin.lines().take(9)",
            "os.stdin.read().lines()",
            r#"fs.lines("/dev/stdin").take(9)"#,
            r#"fs.read("/dev/stdin").lines()"#,
            r#"csv.read("/dev/stdin", {header: false}).map(row => row[0])"#,
        ] {
            assert_eq!(
                output(input, &format!("input(); print {rest};")),
                "[\"a\", \"b\"]\n",
                "{rest} of {input:?}"
            );
        }
    }
}

#[test]
fn a_stream_takes_no_more_than_it_gives() {
    let code =
        r#"print [os.stdin.lines().next(), chr(getc()), fs.lines("/dev/stdin").next(), input()];"#;
    assert_eq!(output(b"a\nbc\nd\n", code), "[\"a\", \"b\", \"c\", \"d\"]\n");
}

#[test]
fn the_bytes_that_are_left_are_exact() {
    let input = b"P5\r\n\xFF\r\n\0\r";
    assert_eq!(output(input, "input(); print os.stdin.readBytes().hex();"), "ff0d0a000d\n");
    assert_eq!(output(input, "getc(); print os.stdin.readBytes().hex();"), "350d0aff0d0a000d\n");
    assert_eq!(output(b"\xEF\xBB\xBFa", "print os.stdin.readBytes().hex();"), "efbbbf61\n");
}

#[test]
fn bytes_go_to_files_and_programs_unchanged() {
    let folder = Folder::new().with("in", b"\xFF\xFE\r\n\0");
    let code = r#"var bytes = fs.readBytes("in");
        fs.writeBytes("copy", bytes);
        fs.writeBytes("listed", [255, 254, 13, 10, 0]);
        print [os.run("cmp", ["copy", "-"], bytes).status, os.run("cmp", ["listed", "-"], {input: bytes}).status, bytes.hex()];"#;
    assert_eq!(folder.output(code), "[0, 0, \"fffe0d0a00\"]\n");
}
