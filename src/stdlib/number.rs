//! The number that a text spells.

/// A literal with an optional sign, or a decimal as other programs write them: `.5`, `5.`.
pub(super) fn parse_number(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    // The standard parser also takes `inf` and `nan`.
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    if let Ok(decimal) = text.parse() {
        return Some(decimal);
    }
    let hex = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"));
    let (digits, radix) = hex.map_or((unsigned, 10), |digits| (digits, 16));
    let is_digit = |c: char| c.is_digit(radix);
    let is_between_digits =
        |(at, _)| digits[..at].ends_with(is_digit) && digits[at + 1..].starts_with(is_digit);
    if digits.is_empty() || !digits.match_indices('_').all(is_between_digits) {
        return None;
    }
    let magnitude = match hex {
        Some(_) => digits.chars().all(|c| is_digit(c) || c == '_').then(|| hexadecimal(digits))?,
        None => digits.replace('_', "").parse().ok()?,
    };
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

/// The number nearest to hexadecimal digits, however many they are. It skips underscores.
fn hexadecimal(digits: &str) -> f64 {
    let (mut leading, mut scale) = (0_u64, 1.0);
    for digit in digits.chars().filter_map(|digit| digit.to_digit(16)) {
        if leading >> 60 == 0 {
            leading = leading << 4 | u64::from(digit);
        } else {
            // The last bit is below those that a number keeps, so it serves to break a tie.
            leading |= u64::from(digit != 0);
            scale *= 16.0;
        }
    }
    leading as f64 * scale
}
