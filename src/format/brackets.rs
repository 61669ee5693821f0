//! What stands between brackets: items with commas, and lines between braces.

use super::writer::Writer;
use crate::syntax::token::Kind;

/// How items are laid out when they do not fit on one line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Items {
    /// One on each line, with no comma after the last, since book Lox allows none. The brackets stay
    /// unbroken if all fits up to this token, where the last item can break by itself.
    Arguments(Option<usize>),
    /// One on each line, and so too if the author broke the line after the bracket.
    Literal,
    /// Likewise, but with as many on each line as fit.
    Packed,
}

impl Writer<'_> {
    /// The items between the bracket that comes next and its partner.
    pub(super) fn items<T>(
        &mut self,
        layout: Items,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        let mut items = items.into_iter();
        let Some(first) = items.next() else { return self.empty_brackets() };
        self.group_up_to(|writer| {
            writer.token();
            let was_broken = writer.was_broken_here();
            writer.document.indent(true);
            writer.soft_break();
            let (is_literal, limit) = match layout {
                Items::Arguments(limit) => (false, limit),
                Items::Literal | Items::Packed => (true, None),
            };
            if is_literal && was_broken {
                writer.document.force_break();
            }
            write(writer, first);
            for item in items {
                writer.punctuation();
                let own_group = (layout == Items::Packed).then(|| writer.document.open());
                writer.space_or_break();
                writer.keep_blank_line();
                write(writer, item);
                own_group.into_iter().for_each(|group| writer.document.close(group, None));
            }
            writer.next += usize::from(writer.is_at(Kind::Comma));
            let limit = limit.filter(|_| !writer.has_comment());
            if is_literal {
                writer.skip_comma();
                writer.document.comma_if_broken();
            }
            writer.last_comments();
            writer.document.indent(false);
            match limit {
                Some(_) => writer.document.may_break_late(),
                None => writer.soft_break(),
            }
            writer.token();
            limit
        });
    }

    /// One thing between brackets. See [`Items::Arguments`] for `limit`.
    pub(super) fn enclosed(&mut self, limit: Option<usize>, mut write: impl FnMut(&mut Self)) {
        self.items(Items::Arguments(limit), [()], |writer, ()| write(writer));
    }

    /// Lines between braces. If `may_join`, a single one stays beside the `{` if it is there and fits.
    pub(super) fn braces<T>(
        &mut self,
        may_join: bool,
        lines: impl ExactSizeIterator<Item = T>,
        write: impl FnMut(&mut Self, T),
    ) {
        if lines.len() == 0 {
            return self.empty_brackets();
        }
        self.group(|writer| {
            writer.token();
            let is_joined = may_join && lines.len() == 1 && !writer.was_broken_here();
            writer.indented(|writer| {
                if is_joined {
                    writer.space_or_break()
                } else {
                    writer.newline()
                }
                writer.lines(lines, write);
            });
            writer.space_or_break();
            writer.token();
        });
    }

    /// Each on a line of its own, and then the comments after them.
    pub(super) fn lines<T>(
        &mut self,
        lines: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (number, line) in lines.enumerate() {
            if number > 0 {
                self.newline();
                self.keep_blank_line();
            }
            write(self, line);
        }
        self.last_comments();
    }

    fn empty_brackets(&mut self) {
        self.group(|writer| {
            writer.token();
            writer.indented(Writer::last_comments);
            writer.token();
        });
    }
}
