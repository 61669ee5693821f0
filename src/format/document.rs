//! Text with places where it may break, and the choice among them. This is Oppen's algorithm: a
//! group is measured once, as it is built, and stays on one line if it fits there.
//!
//! The `pretty` crate has no way to measure only the start of a group, which a last argument needs,
//! or to leave a comment out of the measure.

use unicode_width::UnicodeWidthStr;

const INDENT: &str = "  ";

/// Past this many levels nothing moves further right, or deep nesting would take quadratic space.
const DEEPEST_INDENT: usize = 60;

/// What a line break that must be made adds to a measure. No group with one in it fits.
const ENDLESS: u64 = 1 << 32;

enum Piece<'s> {
    Text(&'s str),
    Space,
    /// A line break if its group is broken, and otherwise a space or nothing.
    Break {
        is_space: bool,
    },
    /// A line break in any case. A hanging line is indented by one more level.
    Newline {
        is_hanging: bool,
    },
    BlankLine,
    CommaIfBroken,
    /// Starts a group, which is broken unless there is room for `size` columns.
    Open {
        size: u64,
    },
    Close,
    /// Moves the group's lines to the right or back, if the group is broken.
    Indent(bool),
}

/// A place in the text as it would be with no line breaks.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark(u64);

pub(super) struct Group {
    piece: usize,
    start: Mark,
}

#[derive(Default)]
pub(super) struct Document<'s> {
    pieces: Vec<Piece<'s>>,
    length: u64,
    /// Closed groups, which must also have room for what follows them up to the next break.
    unmeasured: Vec<Group>,
    /// The last text, unless a break has come since.
    text_before: Option<&'s str>,
    follows_opener: bool,
}

impl<'s> Document<'s> {
    /// Adds text, and tells where its first line ends.
    pub fn text(&mut self, text: &'s str) -> Mark {
        let first_line = text.split_once('\n').map(|(first, _)| first.trim_end_matches('\r'));
        self.length += columns(first_line.unwrap_or(text));
        let end = Mark(self.length);
        if first_line.is_some() {
            self.measure(0);
            self.length += ENDLESS;
        }
        self.unmeasured_text(text);
        end
    }

    /// Adds text that may pass the margin, and so breaks no code.
    pub fn unmeasured_text(&mut self, text: &'s str) {
        self.pieces.push(Piece::Text(text));
        self.text_before = Some(text);
        self.follows_opener = matches!(text, "(" | "[" | "{");
    }

    pub fn space(&mut self) {
        use Piece::*;
        if !matches!(self.pieces.last(), Some(Space | Break { is_space: true } | Newline { .. })) {
            self.length += 1;
            self.pieces.push(Space);
        }
    }

    pub fn unmeasured_space(&mut self) {
        self.pieces.push(Piece::Space);
    }

    pub fn may_break(&mut self, is_space: bool) {
        self.measure(0);
        self.length += u64::from(is_space);
        self.add_break(Piece::Break { is_space });
    }

    /// A break that the groups before it cannot count on, since its own may be closed early.
    pub fn may_break_late(&mut self) {
        self.add_break(Piece::Break { is_space: false });
    }

    pub fn newline(&mut self, is_hanging: bool) {
        self.measure(0);
        self.length += ENDLESS;
        self.add_break(Piece::Newline { is_hanging });
    }

    /// Makes the line break that has just been added a double one.
    pub fn blank_line(&mut self) {
        self.length += ENDLESS;
        self.add_break(Piece::BlankLine);
    }

    pub fn comma_if_broken(&mut self) {
        self.measure(1);
        self.pieces.push(Piece::CommaIfBroken);
    }

    pub fn indent(&mut self, is_inward: bool) {
        self.pieces.push(Piece::Indent(is_inward));
    }

    pub fn open(&mut self) -> Group {
        self.pieces.push(Piece::Open { size: 0 });
        Group { piece: self.pieces.len() - 1, start: Mark(self.length) }
    }

    /// Ends a group. With a `limit`, only the part before that has to fit.
    pub fn close(&mut self, group: Group, limit: Option<Mark>) {
        self.pieces.push(Piece::Close);
        match limit {
            Some(Mark(end)) => self.pieces[group.piece] = Piece::Open { size: end - group.start.0 },
            None => self.unmeasured.push(group),
        }
    }

    /// Breaks every group that is open.
    pub fn force_break(&mut self) {
        self.length += ENDLESS;
    }

    /// The last text, unless a line may start here.
    pub fn text_before(&self) -> Option<&'s str> {
        self.text_before
    }

    pub fn follows_opener(&self) -> bool {
        self.follows_opener
    }

    fn add_break(&mut self, piece: Piece<'s>) {
        self.pieces.push(piece);
        self.text_before = None;
    }

    fn measure(&mut self, more: u64) {
        for Group { piece, start } in self.unmeasured.drain(..) {
            self.pieces[piece] = Piece::Open { size: self.length + more - start.0 };
        }
    }

    /// The text in lines of `width` columns, each of which ends in `line_end`.
    pub fn print(mut self, width: u16, line_end: &str) -> String {
        self.measure(0);
        let mut page = Page { line_end, ..Page::default() };
        let (mut is_broken, mut outer_groups) = (true, Vec::new());
        for piece in self.pieces {
            match piece {
                Piece::Text(text) => page.write(text),
                Piece::Space => page.owes_space = true,
                Piece::Break { .. } if is_broken => page.end_line(false),
                Piece::Break { is_space } => page.owes_space |= is_space,
                Piece::Newline { is_hanging } => page.end_line(is_hanging),
                Piece::BlankLine => page.owed_line_ends = 2,
                Piece::CommaIfBroken if is_broken => page.write(","),
                Piece::Indent(true) if is_broken => page.level += 1,
                Piece::Indent(false) if is_broken => page.level -= 1,
                Piece::CommaIfBroken | Piece::Indent(_) => {}
                Piece::Open { size } => {
                    outer_groups.push(is_broken);
                    is_broken = page.next_column() + size > u64::from(width);
                }
                Piece::Close => is_broken = outer_groups.pop().unwrap_or(true),
            }
        }
        if page.text.is_empty() { page.text } else { page.text + line_end }
    }
}

/// White space is owed until text follows, so no line ends in a space and breaks in a row are one.
#[derive(Default)]
struct Page<'a> {
    text: String,
    line_end: &'a str,
    column: u64,
    level: usize,
    owed_line_ends: usize,
    owes_space: bool,
    is_hanging: bool,
}

impl Page<'_> {
    fn end_line(&mut self, is_hanging: bool) {
        self.owed_line_ends = self.owed_line_ends.max(1);
        self.is_hanging = is_hanging;
    }

    fn indents(&self) -> usize {
        (self.level + usize::from(self.is_hanging)).min(DEEPEST_INDENT)
    }

    fn next_column(&self) -> u64 {
        match self.owed_line_ends {
            0 => self.column + u64::from(self.owes_space),
            _ => (self.indents() * INDENT.len()) as u64,
        }
    }

    fn write(&mut self, text: &str) {
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => columns(last_line),
            None => self.next_column() + columns(text),
        };
        if !self.text.is_empty() && self.owed_line_ends > 0 {
            self.text.extend(std::iter::repeat_n(self.line_end, self.owed_line_ends));
            self.text.extend(std::iter::repeat_n(INDENT, self.indents()));
        } else if !self.text.is_empty() && self.owes_space {
            self.text.push(' ');
        }
        self.text += text;
        (self.owed_line_ends, self.owes_space) = (0, false);
    }
}

fn columns(text: &str) -> u64 {
    (if text.is_ascii() { text.len() } else { text.width() }) as u64
}
