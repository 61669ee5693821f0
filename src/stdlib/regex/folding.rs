//! What `(?i)` will cost. The crate looks up the other case of every character in a class, and does
//! so again for each class around it, before it checks any limit.

use std::convert::Infallible;

use regex_syntax::ast::{self, Ast, ClassBracketed, ClassSet, ClassSetItem, Flag, Flags, Span};
use regex_syntax::hir::{Class, HirKind};

const ALL_CHARACTERS: usize = char::MAX as usize + 1;

/// At least as many as the crate will look up.
pub(super) fn characters_to_fold(pattern: &str, tree: &Ast) -> usize {
    let Ok(count) = ast::visit(tree, Count { pattern, folded: 0, ignores_case: vec![false] });
    count
}

struct Count<'a> {
    pattern: &'a str,
    folded: usize,
    /// For each group that is open.
    ignores_case: Vec<bool>,
}

impl ast::Visitor for Count<'_> {
    type Output = usize;
    type Err = Infallible;

    fn finish(self) -> Result<usize, Infallible> {
        Ok(self.folded)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        let innermost = self.ignores_case.len() - 1;
        let now = self.ignores_case[innermost];
        let under = |flags: &Flags| flags.flag_state(Flag::CaseInsensitive).unwrap_or(now);
        match tree {
            Ast::Group(group) => self.ignores_case.push(group.flags().map_or(now, under)),
            Ast::Flags(set) => self.ignores_case[innermost] = under(&set.flags),
            Ast::ClassUnicode(class) if now => _ = self.property(class),
            Ast::ClassBracketed(class) if now => _ = self.bracketed(class),
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, tree: &Ast) -> Result<(), Infallible> {
        if matches!(tree, Ast::Group(_)) {
            self.ignores_case.pop();
        }
        Ok(())
    }
}

/// Each method gives the most characters that its class has. The parser bounds their recursion.
impl Count<'_> {
    fn fold(&mut self, characters: usize) -> usize {
        self.folded = self.folded.saturating_add(characters);
        characters
    }

    /// A class is folded before it is negated.
    fn bracketed(&mut self, class: &ClassBracketed) -> usize {
        let characters = self.set(&class.kind);
        self.fold(characters);
        if class.negated { ALL_CHARACTERS } else { characters }
    }

    fn property(&mut self, class: &ast::ClassUnicode) -> usize {
        let characters = self.named(class.span);
        self.fold(if class.is_negated() { ALL_CHARACTERS - characters } else { characters });
        characters
    }

    fn set(&mut self, set: &ClassSet) -> usize {
        match set {
            ClassSet::Item(item) => self.item(item),
            ClassSet::BinaryOp(operation) => {
                let both = self.set(&operation.lhs) + self.set(&operation.rhs);
                self.fold(both).min(ALL_CHARACTERS)
            }
        }
    }

    fn item(&mut self, item: &ClassSetItem) -> usize {
        match item {
            ClassSetItem::Empty(_) | ClassSetItem::Literal(_) => 1,
            ClassSetItem::Range(range) => range.end.c as usize - range.start.c as usize + 1,
            ClassSetItem::Ascii(class) if class.negated => ALL_CHARACTERS,
            ClassSetItem::Ascii(_) => 128,
            ClassSetItem::Perl(class) => self.named(class.span),
            ClassSetItem::Unicode(class) => self.property(class),
            ClassSetItem::Bracketed(class) => self.bracketed(class),
            ClassSetItem::Union(union) => {
                union.items.iter().fold(0, |sum, it| ALL_CHARACTERS.min(sum + self.item(it)))
            }
        }
    }

    /// A class such as `\w` or `\p{Greek}`.
    fn named(&self, span: Span) -> usize {
        let class = regex_syntax::parse(&self.pattern[span.start.offset..span.end.offset]);
        match class.as_ref().map(|it| it.kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => class.iter().map(|it| it.len()).sum(),
            Ok(_) => 1,
            Err(_) => ALL_CHARACTERS / 2,
        }
    }
}
