//! What follows the colon of a field: `[[fill]align][sign][#][0][width][,][.precision][type]`.

/// Anything wider is a mistake, and would take long to fill.
const WIDEST: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// The fill goes between the sign and the digits.
    AfterSign,
}

#[derive(Default)]
pub(super) struct Spec {
    pub fill: Option<char>,
    pub align: Option<Align>,
    /// What stands before a number that is not negative.
    pub plus: Option<&'static str>,
    /// `#`: a prefix such as `0x`.
    pub has_prefix: bool,
    pub pads_with_zeros: bool,
    pub width: usize,
    /// What stands between groups of digits.
    pub grouping: Option<char>,
    pub precision: Option<usize>,
    pub kind: Option<char>,
}

impl Spec {
    pub fn parse(mut rest: &str) -> Result<Spec, String> {
        let mut spec = Spec::default();
        let mut first = rest.chars();
        match (first.next(), first.next().and_then(align)) {
            (fill, Some(align)) => {
                (spec.fill, spec.align, rest) = (fill, Some(align), first.as_str())
            }
            _ => spec.align = take(&mut rest, align),
        }
        spec.plus = take(&mut rest, |sign| match sign {
            '+' => Some("+"),
            ' ' => Some(" "),
            '-' => Some(""),
            _ => None,
        });
        spec.has_prefix = take_one_of(&mut rest, "#").is_some();
        spec.pads_with_zeros = take_one_of(&mut rest, "0").is_some();
        spec.width = size(&mut rest, "width")?.unwrap_or(0);
        spec.grouping = take_one_of(&mut rest, ",_");
        if take_one_of(&mut rest, ".").is_some() {
            spec.precision =
                Some(size(&mut rest, "precision")?.ok_or("digits must follow the '.'")?);
        }
        spec.kind = take_one_of(&mut rest, "dfFeEgGxXob%s");
        match rest.chars().next() {
            None => Ok(spec),
            Some(odd) => Err(format!(
                "'{odd}' has no meaning there; the order is \
                 [[fill]<^>][+][0][width][,][.precision][d f e g x o b % s]"
            )),
        }
    }

    pub fn fill(&self) -> char {
        self.fill.unwrap_or(if self.pads_with_zeros { '0' } else { ' ' })
    }
}

fn align(symbol: char) -> Option<Align> {
    match symbol {
        '<' => Some(Align::Left),
        '^' => Some(Align::Centre),
        '>' => Some(Align::Right),
        '=' => Some(Align::AfterSign),
        _ => None,
    }
}

/// Takes the next character if it has a meaning.
fn take<T>(rest: &mut &str, meaning: impl Fn(char) -> Option<T>) -> Option<T> {
    let mut characters = rest.chars();
    meaning(characters.next()?).inspect(|_| *rest = characters.as_str())
}

fn take_one_of(rest: &mut &str, these: &str) -> Option<char> {
    take(rest, |next| these.chars().find(|&it| it == next))
}

fn size(rest: &mut &str, what: &str) -> Result<Option<usize>, String> {
    let mut size = None;
    while let Some(digit) = take(rest, |digit| digit.to_digit(10)) {
        if *size.insert(size.unwrap_or(0) * 10 + digit as usize) > WIDEST {
            return Err(format!("the {what} is too large; the most is {WIDEST}"));
        }
    }
    Ok(size)
}
