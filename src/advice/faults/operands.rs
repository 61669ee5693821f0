//! Values that an operator or a loop refuses.

use super::Failure;
use crate::advice::cure::{Cure, DROP_STRICT};
use crate::advice::foreign;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::vm::Observed;

/// What other languages do with an operator: its operands' types, and the Lox for `a` and `b`.
const OVERLOADS: [(&str, &str, &str, &str); 17] = [
    ("string", "*", "number", "{a}.repeat({b})"),
    ("list", "*", "number", "{a}.repeat({b})"),
    ("number", "*", "string", "{b}.repeat({a})"),
    ("number", "*", "list", "{b}.repeat({a})"),
    ("string", "%", "any", "format({a}, {b})"),
    ("string", "-", "string", "ord({a}) - ord({b})"),
    ("list", "+", "any", "{a}.push({b})"),
    ("list", "<<", "any", "{a}.push({b})"),
    ("map", "+", "map", "{...{a}, ...{b}}"),
    ("map", "|", "map", "{...{a}, ...{b}}"),
    ("set", "|", "set", "{a}.union({b})"),
    ("set", "+", "set", "{a}.union({b})"),
    ("set", "&", "set", "{a}.intersection({b})"),
    ("set", "-", "set", "{a}.difference({b})"),
    ("boolean", "&", "boolean", "{a} and {b}"),
    ("boolean", "|", "boolean", "{a} or {b}"),
    ("boolean", "^", "boolean", "{a} != {b}"),
];

/// An operand, and what it was.
type Operand<'a> = (ExprId, &'a Observed);

impl Failure<'_> {
    pub(super) fn operands(&self, left: &Observed, right: &Observed) -> Option<Cure> {
        // A native such as `min` has compared them.
        if left.is("instance") && self.call().is_some() {
            return Some(Cure::help(
                "pass a key, as in 'sorted(x => x.size)', or give the class an 'operator <'",
            ));
        }
        let mut operands = [(self.left()?, left), (self.right()?, right)];
        // A comparison may have been compiled the other way round.
        operands.sort_by_cached_key(|&(expr, _)| self.program.ast[expr].span);
        let [a @ (_, left), b @ (_, right)] = operands;
        let operator = self.program.source.slice(self.site.span);
        let is_comparison = matches!(operator, "<" | "<=" | ">" | ">=");
        let operator = if is_comparison { operator } else { operator.trim_end_matches('=') };
        // Text that is not known may as well spell a number.
        let is_unread = |it: &Observed| it.is("string") && it.text.is_none() && operator == "*";
        if let Some((text, _)) = [a, b].into_iter().find(|it| is_unread(it.1)) {
            return Some(self.read_number(text).note("to repeat a string, call its 'repeat'"));
        }
        let has_numeral = left.is_numeral() || right.is_numeral();
        if let Some(cure) = self.overload(a, operator, b).filter(|_| !has_numeral) {
            return Some(cure);
        }
        // Beside a string, a number is as much to be expected as beside a number.
        let is_text_expected = |other: &Observed| operator == "+" && !other.is("number");
        let is_odd = |(_, value): &Operand, other| {
            !(value.is("number") || value.is("string") && is_text_expected(other))
        };
        let odd = [(a, right), (b, left)].into_iter().filter(|(it, other)| is_odd(it, other));
        let origins = odd.map(|((expr, value), _)| self.origin(expr, value));
        let origin = origins.fold(Cure::default(), |all, one| all.or(Some(one)));
        let cure = match is_comparison {
            true => self.comparison(a, operator, b),
            false => self.arithmetic(a, operator, b),
        };
        Some(origin.or(cure.or_else(|| self.no_operator_method(left, operator, is_comparison))))
    }

    fn comparison(&self, a: Operand, operator: &str, b: Operand) -> Option<Cure> {
        let program = self.program;
        if let (ExprKind::Binary(_, _, middle), true) = (program.ast[a.0].kind, a.1.is("boolean")) {
            let (first, middle, last) =
                (program.brief(a.0), program.brief(middle), program.brief(b.0));
            let help =
                format!("comparisons do not chain: write '{first} and {middle} {operator} {last}'");
            return Some(Cure::help(help));
        }
        if program.is_strict {
            return (a.1.is("string") && b.1.is("string")).then(|| Cure::help(DROP_STRICT));
        }
        self.numeral(a, b).or_else(|| self.size_meant(a, b))
    }

    fn arithmetic(&self, a: Operand, operator: &str, b: Operand) -> Option<Cure> {
        let program = self.program;
        if program.is_strict {
            return None;
        }
        if operator == "+" && (a.1.is("string") || b.1.is("string")) {
            return self.joining(a, b);
        }
        let is_date = |it: &Observed| {
            it.text
                .as_deref()
                .is_some_and(|it| it.starts_with(char::is_numeric) && it.contains(['-', ':']))
        };
        if operator == "-" && is_date(a.1) && is_date(b.1) {
            return Some(Cure::help(
                "for the seconds between two times, subtract what 'time.parse' gives for each",
            ));
        }
        if operator == "^" && a.1.is("number") && b.1.is("number") {
            let help = "'^' is exclusive or: for a power, write '**'";
            return Some(Cure::help(help).edit(self.site.span, "**"));
        }
        self.numeral(a, b)
            .or_else(|| self.overload(a, operator, b))
            .or_else(|| self.size_meant(a, b))
    }

    /// A string plus something else.
    fn joining(&self, a: Operand, b: Operand) -> Option<Cure> {
        let ((text, string), (other, value)) = if a.1.is("string") { (a, b) } else { (b, a) };
        if value.is("list") && other == a.0 {
            return self.overload(a, "+", b);
        }
        let (span, other) = (self.program.ast[other].span, self.program.brief(other));
        if string.is_numeral() && value.is("number") {
            let text = self.program.brief(text);
            let help = format!("to add them, write 'num({text})'; to join them, 'str({other})'");
            return Some(Cure::help(help));
        }
        let help =
            format!("make a string of it with 'str({other})', or use backticks: `${{{other}}}`");
        // The target of `+=` cannot be wrapped.
        let is_target = span == self.site.left && self.program.source.slice(self.site.span) == "+=";
        Some(if is_target { Cure::help(help) } else { Cure::help(help).wrap(span, "str") })
    }

    /// A string such as `"12"` where a number is needed.
    fn numeral(&self, a: Operand, b: Operand) -> Option<Cure> {
        let is_numeric = |value: &Observed| value.number.is_some();
        let (expr, _) = [a, b].into_iter().find(|(_, value)| value.is_numeral())?;
        (is_numeric(a.1) && is_numeric(b.1)).then(|| self.read_number(expr))
    }

    pub(super) fn read_number(&self, text: ExprId) -> Cure {
        let help =
            format!("this is text: make a number of it with 'num({})'", self.program.brief(text));
        match self.program.assignment_to(text) {
            Some(_) => Cure::help(help),
            None => Cure::help(help).wrap(self.program.ast[text].span, "num"),
        }
    }

    fn overload(&self, a: Operand, operator: &str, b: Operand) -> Option<Cure> {
        if self.program.is_strict || b.1.is("nil") || b.1.is("function") {
            return None;
        }
        let (.., lox) = OVERLOADS.into_iter().find(|&(left, sign, right, _)| {
            sign == operator && a.1.is(left) && (right == "any" || b.1.is(right))
        })?;
        let is_character =
            |value: &Observed| value.text.as_ref().is_some_and(|it| it.chars().count() == 1);
        if lox.starts_with("ord") && !(is_character(a.1) && is_character(b.1)) {
            return None;
        }
        let spelled =
            lox.replace("{a}", self.program.brief(a.0)).replace("{b}", self.program.brief(b.0));
        let cure =
            Cure::help(format!("write '{}'", spelled.replace("%s", "{}").replace("%d", "{}")));
        Some(if operator == "%" {
            cure.note("a template has '{}' where a value goes")
        } else {
            cure
        })
    }

    /// A collection beside a number.
    fn size_meant(&self, a: Operand, b: Operand) -> Option<Cure> {
        let ((expr, value), (_, other)) = if a.1.is("number") { (b, a) } else { (a, b) };
        let has_length = matches!(value.type_name, "list" | "map" | "set" | "deque");
        let help = format!("for its size, write '{}.length'", self.program.brief(expr));
        (has_length && other.is("number")).then(|| Cure::help(help))
    }

    fn no_operator_method(
        &self,
        left: &Observed,
        operator: &str,
        is_comparison: bool,
    ) -> Option<Cure> {
        let operator = if is_comparison { "<" } else { operator };
        let can_be_declared = matches!(operator, "+" | "-" | "*" | "/" | "%" | "**" | "<");
        let class = left.text.as_ref().filter(|_| left.is("instance") && can_be_declared)?;
        let help =
            format!("use one of its fields, or give {class} a method 'operator {operator}(other)'");
        (!self.program.is_strict).then(|| Cure::help(help))
    }

    pub(super) fn operand(&self, value: &Observed) -> Option<Cure> {
        let expr = self.left()?;
        let is_superclass = self.program.ast.classes.iter().any(|it| it.superclass == Some(expr));
        let cure = match self.program.source.slice(self.site.span) {
            "-" if value.is_numeral() && !self.program.is_strict => Some(self.read_number(expr)),
            "in" if value.is("number") => Some(Cure::help(format!(
                "make a string of it: 'str({})'",
                self.program.brief(expr)
            ))),
            _ if is_superclass && value.is("instance") => value
                .text
                .as_ref()
                .map(|class| Cure::help(format!("inherit from the class itself: '< {class}'"))),
            "~" if value.is("boolean") => Some(Cure::help("Lox writes \"not\" as '!'")),
            _ => None,
        };
        Some(self.origin(expr, value).or(cure))
    }

    /// What stands after an `in` or an `is`.
    pub(super) fn tested_against(&self, value: &Observed) -> Option<Cure> {
        let (program, right) = (self.program, self.right()?);
        let (left, text) = (program.brief(self.left()?), program.brief(right));
        let is_class_test = program.source.slice(self.site.span) == "is";
        let type_name = foreign::type_name(value.text.as_deref().unwrap_or(text));
        let help = match (is_class_test, value.type_name) {
            (true, _) if let Some(name) = type_name => {
                format!("write 'type({left}) == \"{name}\"'")
            }
            (true, "instance" | "function") => return None,
            (true, _) => format!("'is' tests for a class: to compare, write '{left} == {text}'"),
            (false, "class") => format!("to test for a class, write '{left} is {text}'"),
            (false, "instance") => "look in one of its fields".to_owned(),
            (false, _) => return Some(self.origin(right, value)),
        };
        Some(Cure::help(help))
    }

    pub(super) fn not_iterable(&self, value: &Observed) -> Option<Cure> {
        let expr = self.left()?;
        let (span, text) = (self.program.ast[expr].span, self.program.brief(expr));
        let cure = match (value.type_name, &value.text) {
            ("number", _) => {
                let cure = Cure::help(format!("to count, write 'range(0, {text})'"));
                return Some(cure.edit(span.before(), "range(0, ").edit(span.after(), ")"));
            }
            ("instance", Some(class)) => Some(Cure::help(format!(
                "loop over one of its fields, or give {class} a method 'operator iter()'"
            ))),
            _ => None,
        };
        Some(self.origin(expr, value).or(cure))
    }
}
