//! Reports on awkward text.

use coho::diagnostic::{Diagnostic, Format};
use coho::source::{Source, Span};
use insta::assert_snapshot;

use crate::{DEFAULT, errors, only_error};

const FORMATS: [Format; 5] =
    [Format::Rich, Format::Colored, Format::Short, Format::Book, Format::Json];

fn rich(text: &str) -> String {
    only_error(text, DEFAULT).render(Format::Rich)
}

#[test]
fn tabs_and_wide_characters() {
    assert_snapshot!(rich("{\n\tprint\t\"鮭🐟e\u{301}\" + * 2;\n}"));
}

#[test]
fn lines_keep_their_numbers() {
    let text = format!("{}fun f() {{\n  print 1;\n\n  print 2;\n\nprint 3;", "\n".repeat(97));
    assert_snapshot!(rich(&text));
}

#[test]
fn the_end_of_the_input() {
    assert_snapshot!(rich("print 1 +"));
    assert_eq!(rich("print 1 +\n\n"), rich("print 1 +"));
}

#[test]
fn a_long_line_is_cut_around_its_label() {
    assert_snapshot!(rich(&format!("print {0} * {0} 1;", "1 + ".repeat(5000))));
}

#[test]
fn line_ends_make_no_difference() {
    let text = "fun f() {\n  print 1\n  print 2;\n}\n";
    assert_eq!(rich(&text.replace('\n', "\r\n")), rich(text));
    assert_eq!(rich(&text.replace('\n', "\r")), rich(text));
}

#[test]
fn an_empty_file_can_be_pointed_at() {
    let error = Diagnostic::error("Empty.").at(&Source::new("a", ""), Span::new(0, 0), "here");
    assert_snapshot!(error.render(Format::Rich));
}

#[test]
fn colour_adds_nothing_but_colour() {
    let error = only_error("fun f() {\n  print 1;\n\n  print 2;\nprint 3;", DEFAULT);
    let colored = error.render(Format::Colored);
    let mut pieces = colored.split('\x1b');
    let first = pieces.next().unwrap().to_owned();
    let plain = pieces.fold(first, |text, piece| text + piece.split_once('m').unwrap().1);
    assert_ne!(colored, plain);
    assert_eq!(plain, error.render(Format::Rich));
}

#[test]
fn control_characters_never_get_through() {
    let text = "print 1 \"\x1b]0;title\x07\u{9b}\u{202e}\rx\"; // \x1b[2J\nprint \x08;\n";
    for error in errors(text, DEFAULT) {
        for format in FORMATS.into_iter().filter(|&format| format != Format::Colored) {
            let report = error.render(format);
            let is_raw = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
            assert!(!report.contains(is_raw), "{report:?}");
        }
    }
    assert_eq!(errors(text, DEFAULT).len(), 2);
}

#[test]
fn any_text_gets_reports_that_fit_it() {
    let pieces: Vec<_> = "( ) { } [ ] ; , . : ? = + ++ - * < > => ! \" ' ` ${ \\ # /* // \n \n\t \r\n é 🐟 \u{a0} \u{301} \
        var fun class if else for while in try catch return print this super import as infixl 50 <+> \
        let def new elif not of a b 1 1.5"
        .split(' ')
        .collect();
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..4000 {
        let piece =
            |_| pieces[random.usize(..pieces.len())].to_owned() + [" ", ""][random.usize(..2)];
        let text: String = (0..1 + round % 14).map(piece).collect();
        let options = if round % 3 == 0 { crate::STRICT } else { DEFAULT };
        let outcome = std::panic::catch_unwind(|| {
            for error in errors(&text, options) {
                let edits = error.fix().into_iter().flat_map(|fix| &fix.edits);
                let spans = error.labels().iter().map(|label| label.span);
                for span in spans.chain(edits.map(|edit| edit.span)) {
                    assert!(text.get(span.range()).is_some(), "{span:?}");
                }
                FORMATS
                    .into_iter()
                    .for_each(|format| assert!(error.render(format).ends_with('\n')));
            }
            crate::fixed(&text, options);
        });
        assert!(outcome.is_ok(), "{text:?}");
    }
}
