//! What `csv.stringify` writes is read back, and `csv.read` agrees with `csv.parse`.

use fastrand::Rng;

use crate::folder::Folder;

/// What guesses go by: separators, spaces, numbers, and what may start a text.
const PIECES: &[&str] = &[
    "", "", "", "a", "b", "Name", "é", "1", "25", "2020", "1,5", ",", ", ", ";", ";", "\t", " ",
    "\"", "\n", "\r", "\r\n", "#", "=", "sep=", "\u{FEFF}", "\0", "```",
];

/// Its cells come from a few pieces, so that rows look alike and a wrong guess can fit.
fn some_table(random: &mut Rng) -> Vec<Vec<String>> {
    let pieces: Vec<_> =
        (0..random.usize(2..6)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
    let (width, height) =
        (random.usize(1..5), if random.u8(..50) == 0 { 70 } else { random.usize(2..7) });
    let mut cell =
        || (0..random.usize(..4)).map(|_| pieces[random.usize(..pieces.len())]).collect();
    let rows = (0..height).map(|_| (0..width).map(|_| cell()).collect::<Vec<String>>());
    rows.filter(|row| !row.concat().is_empty()).collect()
}

#[test]
fn every_table_of_strings_is_read_back() {
    let mut random = Rng::with_seed(1);
    let tables: Vec<_> = (0..30_000).map(|_| some_table(&mut random)).collect();
    let folder = Folder::new().with("tables.json", serde_json::to_string(&tables).unwrap());
    let code = r#"
        var checked = 0;
        fun check(rows, header, width) {
          for (var separator in [",", ";", `\t`]) {
            var text = csv.stringify(rows, {raw: true, separator: separator}), back;
            var options = {header: header};
            if (separator != "," and width == 1) options.separator = separator;
            try { back = csv.parse(text, options); } catch (e) { back = e.message; }
            assert(equals(back, rows), [text, back]);
            checked += 1;
          }
        }
        for (var table in json.parse(fs.read("tables.json")).filter(it => it.length > 0)) {
          check(table, false, table[0].length);
          if (table.length < 2 or Set(table[0]).length < table[0].length) continue;
          check(table.slice(1).map(cells => {
            var row = {};
            for (var column in range(cells.length)) row[table[0][column]] = cells[column];
            return row;
          }), true, table[0].length);
        }
        print checked > 130000;"#;
    assert_eq!(folder.output(code), "true\n");
}

#[test]
fn a_stream_has_the_rows_of_the_whole_text() {
    // Rows fall across the edges of the pieces that are read, and only the last uses its third column.
    let rows: String =
        (0..20_000).map(|n| format!("{n};\"é\r\n{}\"\"\";;\r\n", "x".repeat(n % 9))).collect();
    let text = format!("Title\r\n\r\nid;note;;\r\n{rows}last;;here;");
    let legacy: Vec<_> = text.chars().map(|it| it as u8).collect();
    let folder = Folder::new()
        .with("a.json", serde_json::to_string(&text).unwrap())
        .with("a.csv", &text)
        .with("legacy.csv", legacy);
    let code = r#"var rows = csv.parse(json.parse(fs.read("a.json")));
        print [rows.length, rows[1], rows[-1]];
        print equals(csv.read("a.csv").take(1e6), rows);
        print equals(csv.read("legacy.csv", {encoding: "latin1"}).take(1e6), rows);"#;
    let rows = r#"{"id": "1", "note": "é\r\nx\"", "": ""}, {"id": "last", "note": "", "": "here"}"#;
    assert_eq!(folder.output(code), format!("[20001, {rows}]\ntrue\ntrue\n"));

    let count = |path| format!(r#"print csv.read("{path}").count(row => true);"#);
    assert_eq!(folder.coho(&["--max-memory=1M"], &count("a.csv")).output(), "20001\n");
    folder
        .coho(&[], &count("legacy.csv"))
        .assert_failed(r#"csv.read("legacy.csv", {encoding: "windows-1252"})"#);
    folder
        .shell(r#"cat a.csv | "$0" -e "$1""#, &count("/dev/stdin"))
        .assert_failed("'/dev/stdin' at line 40004: column 3 has a cell but no heading");
}

#[test]
fn a_stream_keeps_its_headings_through_collections() {
    let folder = Folder::new().with("a.csv", "a long heading,b\n1,2\n3\n");
    let ran = folder.coho(&["--gc-stress"], r#"for (var row in csv.read("a.csv")) print row;"#);
    ran.assert_failed("Invalid CSV in 'a.csv' at line 3: the row has 1 cell");
    assert_eq!(ran.out, "{\"a long heading\": \"1\", \"b\": \"2\"}\n");
}
