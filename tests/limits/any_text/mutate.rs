//! Changes to a program that mostly leave it valid, so that they reach the VM. The fuzz targets
//! use this file too.

use fastrand::Rng;

const KEYWORDS: &str = "and as break catch class continue else finally for fun if import in infix \
    infixl infixr or postfix prefix print return super throw try var while";
const VALUES: &str = "nil true false 0 1 (-1) 0.5 255 1e9 1e300 (0/0) [] [1,[2]] ({a:1}) \"\" \"é🐟\" \
    \"longer_than_a_short_one\" `${[nil]}` range(0,3) clock str type json math (fun(a){return[a];})";
const MEMBERS: &str = "length push pop insert removeAt slice indexOf contains join reverse sort map \
    filter reduce has get remove keys values split replace trim upper repeat parse stringify init";
const OPERATORS: &str = "+ - * / % ** < <= == != & | ^ << >> , = +=";

pub fn keeping_form(text: &str, random: &mut Rng) -> String {
    match random.u8(..3) {
        0 => change_line(text, random),
        _ => change_word(text, random),
    }
    .unwrap_or_else(|| text.to_owned())
}

/// Drops, copies or wraps a statement that has a line to itself.
fn change_line(text: &str, random: &mut Rng) -> Option<String> {
    let mut lines: Vec<_> = text.lines().map(|line| code_of(line).to_owned()).collect();
    let is_whole = |line: &str| {
        line.ends_with([';', '}']) && line.matches('{').count() == line.matches('}').count()
    };
    let whole: Vec<_> = (0..lines.len()).filter(|&at| is_whole(&lines[at])).collect();
    let (at, other) = (*random.choice(&whole)?, lines[*random.choice(&whole)?].clone());
    let line = &lines[at];
    lines[at] = match random.u8(..7) {
        0 => String::new(),
        1 => format!("try {{ {line} }} catch (e) {{ {other} }}"),
        2 => format!("try {{ {line} }} finally {{ {other} }}"),
        3 => format!("for (var i in range(0, 5)) {{ {line} }}"),
        4 => format!("[1, 2].map(fun (i) {{ {line} }});"),
        _ => format!("{line}\n{other}"),
    };
    Some(lines.join("\n"))
}

/// Puts another of its sort in the place of a name, a number, a member or an operator.
fn change_word(text: &str, random: &mut Rng) -> Option<String> {
    let text = text.lines().map(code_of).collect::<Vec<_>>().join("\n");
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let has = |list: &str, word: &str| list.split(' ').any(|known| known == word);
    let words = text.split(|c| !is_in_word(c)).filter(|word| !word.is_empty());
    let words: Vec<_> = words.filter(|word| !has(KEYWORDS, word)).collect();
    let operators = text.split(' ').filter(|word| has(OPERATORS, word) && *word != "=");
    let old = random.choice(words.iter().copied().chain(operators).collect::<Vec<_>>())?;
    let start = old.as_ptr().addr() - text.as_ptr().addr();
    let (before, after) = (&text[..start], &text[start + old.len()..]);
    let choices = match random.bool() {
        _ if !old.starts_with(is_in_word) => OPERATORS.split(' ').collect(),
        true if before.ends_with('.') => MEMBERS.split(' ').collect(),
        true => VALUES.split(' ').collect(),
        false => words,
    };
    Some([before, random.choice(choices)?, after].concat())
}

fn code_of(line: &str) -> &str {
    line.split("//").next().unwrap_or(line).trim_end()
}
