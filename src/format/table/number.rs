//! Numbers with decimal commas and thousands separators.

use std::borrow::Cow;

use crate::error::Result;
use crate::model::Mark;

impl Mark {
    fn of(letter: char) -> Self {
        if letter == ',' { Self::Comma } else { Self::Point }
    }

    /// The mark of a number that can be read in one way only.
    pub(super) fn evident(text: &str) -> Option<Self> {
        let text = without_percent(text).unwrap_or(text);
        let (whole, fraction) = text.rsplit_once(['.', ','])?;
        let digits = |part: &str| !part.is_empty() && part.bytes().all(|digit| digit.is_ascii_digit());
        (digits(whole.trim_start_matches('-')) && digits(fraction) && !is_grouped(text, &['.', ',']))
            .then(|| Self::of(char::from(text.as_bytes()[whole.len()])))
    }
}

/// Whether a known column holds single numbers, as opposed to names or lists.
pub fn is_numeric(column: &str) -> bool {
    !matches!(
        column,
        "cell" | "site" | "from" | "to" | "a" | "b" | "c" | "allowed" | "blocked" | "tch" | "band" | "indoor"
    )
}

/// What exports write where there is no value.
pub fn is_blank(text: &str) -> bool {
    ["", "-", "n/a", "na", "null"].iter().any(|blank| text.eq_ignore_ascii_case(blank))
}

/// What a look-up that found nothing leaves, in a spreadsheet of any language or in a script's table.
pub fn is_not_available(text: &str) -> bool {
    const SPELLINGS: [&str; 17] = [
        "#N/A",
        "#NA",
        "#NV",
        "#N/D",
        "#N/B",
        "#I/T",
        "#Н/Д",
        "#YOK",
        "#SAKNAS!",
        "#PUUTTUU!",
        "NaN",
        "<NA>",
        "None",
        "nil",
        "n.a.",
        "--",
        "\\N",
    ];
    SPELLINGS.iter().any(|spelling| text.eq_ignore_ascii_case(spelling))
}

/// A number with either decimal mark, where it cannot have a thousands separator.
pub fn decimal(text: &str) -> Option<f64> {
    text.replace(',', ".").replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
}

/// The size of any number or percentage, where its exact value does not matter.
pub fn roughly(text: &str) -> Option<f64> {
    decimal(without_percent(text).unwrap_or(text))
}

/// Whether a field is a number, or a list that starts with one.
pub fn starts_like_one(text: &str) -> bool {
    text.split_whitespace().next().and_then(roughly).is_some()
}

/// The number in a percentage.
pub fn without_percent(text: &str) -> Option<&str> {
    text.strip_suffix('%').map(str::trim_end)
}

/// Whether this could be a whole number in groups of three digits.
fn is_grouped(text: &str, separators: &[char]) -> bool {
    let mut groups = text.trim_start_matches(['-', '+']).split(separators);
    let digits = |group: &str| group.bytes().all(|digit| digit.is_ascii_digit());
    groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0') && digits(first))
        && groups.all(|group| group.len() == 3 && digits(group))
}

/// Rewrites a number with a decimal point and no grouping. `is_decimal` settles cases like `1,234`.
pub fn normalise(text: &str, is_decimal: impl FnOnce(Mark) -> Result<bool>) -> Result<Cow<'_, str>> {
    const GROUPING: [char; 7] = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\'', '’'];
    if let Some(magnitude) = text.strip_prefix('−') {
        return Ok(format!("-{}", normalise(magnitude, is_decimal)?).into());
    }
    let ungrouped = |text: &str| text.replace(GROUPING, "");
    let Some(last) = text.rfind(['.', ',']) else {
        return Ok(if is_grouped(text, &GROUPING) && text.len() > 4 {
            ungrouped(text).into()
        } else {
            text.into()
        });
    };
    let (whole, mark, fraction) = (&text[..last], char::from(text.as_bytes()[last]), &text[last + 1..]);
    if whole.contains(mark) {
        return Ok(if is_grouped(text, &[mark]) { ungrouped(text).into() } else { text.into() });
    }
    if is_grouped(text, &[mark]) && !is_decimal(Mark::of(mark))? {
        return Ok(ungrouped(text).into());
    }
    Ok(match whole.contains(GROUPING) {
        true if is_grouped(whole, &GROUPING) => format!("{}.{fraction}", ungrouped(whole)).into(),
        false if mark == ',' => format!("{whole}.{fraction}").into(),
        _ => text.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_can_be_read_in_one_way() {
        let cases = [("0,125", "0.125"), ("12,5", "12.5"), ("1.234,5", "1234.5"), ("1,234.5", "1234.5")];
        let more = [("1,234,567", "1234567"), ("1 234", "1234"), ("1,5E-3", "1.5E-3"), ("−2", "-2")];
        for (text, number) in cases.into_iter().chain(more) {
            assert_eq!(normalise(text, |_| panic!("{text} is not ambiguous")).unwrap(), number);
        }
    }

    #[test]
    fn asks_about_the_rest() {
        assert_eq!(normalise("470,125", |mark| Ok(mark == Mark::Comma)).unwrap(), "470.125");
        assert_eq!(normalise("1,234", |_| Ok(false)).unwrap(), "1234");
    }
}
