//! `--fix` does no harm.

use crate::slips::{programs, tokens};
use crate::{DEFAULT, STRICT, errors, fixed, only_error};

#[test]
fn what_is_not_sure_is_left_and_not_called_sure() {
    for text in [
        "for (var i in 0..10) print i;",
        "for (var i in 0...10) print i;",
        "print 1 ..5;",
        "print 1;\nend\n",
        "fun f() {\n  if (true) pass\n}",
        "print 1 @ 2\n",
        "print 'a' @ 2;",
        "print\u{200b}a;",
    ] {
        assert_eq!(fixed(text, DEFAULT), text);
        let errors = errors(text, DEFAULT);
        assert!(!errors.is_empty(), "{text}");
        assert!(errors.iter().filter_map(|it| it.fix()).all(|fix| !fix.is_sure), "{text}");
    }
}

#[test]
fn a_range_is_one_mistake() {
    let error = only_error("for (var i in 0..10) {}", DEFAULT);
    assert_eq!(error.help(), Some("write 'for (var i in range(0, 10))'"));
}

#[test]
fn a_sure_edit_is_made_beside_a_line_that_is_left() {
    assert_eq!(fixed("print 1\nend\nf()\na = 1\n", DEFAULT), "print 1;\nend\nf();\na = 1;\n");
}

#[test]
fn an_edit_does_not_run_into_its_neighbours() {
    assert_eq!(fixed("print.5;", DEFAULT), "print 0.5;");
    assert_eq!(fixed("for (var x:xs) {}", DEFAULT), "for (var x in xs) {}");
}

#[test]
fn a_warning_is_fixed_only_along_with_an_error() {
    assert_eq!(fixed("print null;", DEFAULT), "print null;");
    assert_eq!(fixed("print null", DEFAULT), "print nil;");
}

#[test]
fn mutated_programs_get_no_worse_and_need_one_run() {
    let pieces: Vec<_> = "( ) { } [ ] ; , . .. : = + ++ -- && || === ' \" # 'a' .5 5. 0..9 \n \
        \nend\n \u{a0} \u{200b} let const def function elif new of null self var fun if else a 1"
        .split(' ')
        .collect();
    let programs = [programs("book"), programs("extended")].concat();
    let mut random = fastrand::Rng::with_seed(11);
    let (mut valid, mut changed) = (0, 0);
    for round in 0..1500 {
        let mut text = programs[round % programs.len()].clone();
        let options = if round % 5 == 0 { STRICT } else { DEFAULT };
        // The mutations are near each other, since that is where edits interfere.
        let tokens = tokens(&text);
        let start = random.usize(..tokens.len());
        for token in tokens.into_iter().skip(start).take(8).rev() {
            let (piece, gap) = (pieces[random.usize(..pieces.len())], [" ", ""][random.usize(..2)]);
            match random.u8(..12) {
                0 => text.replace_range(token, ""),
                1 => text.replace_range(token, piece),
                2 => text.insert_str(token.start, &format!("{piece}{gap}")),
                _ => {}
            }
        }
        let (found, once) = (errors(&text, options).len(), fixed(&text, options));
        valid += usize::from(found == 0);
        if once != text {
            changed += 1;
            assert!(found > 0, "a valid program was changed:\n{text}");
            assert!(errors(&once, options).len() <= found, "it got worse:\n{text}");
            assert_eq!(fixed(&once, options), once);
        }
    }
    assert!(valid > 100 && changed > 50, "{valid} valid, {changed} changed");
}
