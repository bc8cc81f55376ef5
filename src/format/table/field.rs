//! The text of one field: what wraps it, and what it is if it is no value.

use std::borrow::Cow;

use super::number::is_not_available;

/// What stands around a table that was copied from Markdown.
const FENCE: &str = "```";

/// What a row of units is made of, besides anything in brackets.
const UNITS: [&str; 29] = [
    "-", "%", "#", "°", "hz", "khz", "mhz", "ghz", "db", "dbm", "m", "km", "ft", "deg", "degree", "degrees",
    "erl", "erlang", "arfcn", "ch", "channel", "channels", "count", "number", "text", "unit", "units", "trx",
    "trxs",
];

/// A field without padding, or the marks that keep it text in a spreadsheet.
pub fn clean(field: &str) -> &str {
    // Nearly every field of a large table is blank or plain.
    if [field.as_bytes().first(), field.as_bytes().last()]
        .into_iter()
        .flatten()
        .all(u8::is_ascii_alphanumeric)
    {
        return field;
    }
    let trimmed = field
        .trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'));
    // A space before the opening quote hides it from the CSV reader.
    let padded = field.starts_with(' ').then_some(trimmed).or(trimmed.strip_prefix('='));
    let unquoted =
        padded.and_then(|text| text.strip_prefix('"')?.strip_suffix('"')).filter(|text| !text.contains('"'));
    unquoted.unwrap_or_else(|| unguard(trimmed))
}

/// Whether a spreadsheet would take this for a formula, or our own reader would change it.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['=', '+', '-', '@']) || text.starts_with(char::is_whitespace) || is_prose(text)
}

/// Puts an apostrophe in front of text that a spreadsheet would run.
pub fn guard(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`guard`].
fn unguard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(text)
}

/// Whether a line that starts with this is a comment whatever follows. `#1` and `#A` may be names.
pub fn is_prose(start: &str) -> bool {
    let start = start.trim_start();
    start.strip_prefix('#').is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        || start.starts_with(FENCE)
}

/// Whether this is what a spreadsheet shows for a formula that failed, such as `#N/A` or `#REF!`.
pub fn is_error_value(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| {
        is_not_available(text)
            || rest.ends_with(['!', '?'])
                && !rest.contains(|letter: char| letter.is_lowercase() || letter == ' ')
    })
}

/// Whether a field could stand in a row of units.
pub fn is_unit(field: &str) -> bool {
    let field = clean(field).to_lowercase();
    let is_bracketed = field.starts_with(['(', '[']) && field.ends_with([')', ']']);
    // Markdown and database shells draw a line under the header.
    let is_underline = field.contains("--") && field.chars().all(|letter| "-:+".contains(letter));
    is_underline
        || UNITS.contains(&field.as_str())
        || is_bracketed && !field.contains(|letter: char| letter.is_ascii_digit())
}
