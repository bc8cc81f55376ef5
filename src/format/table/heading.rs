//! What a heading says, however it is spelt.

/// A column by its proper name, and by what else it gets called.
#[derive(Clone, Copy, PartialEq)]
pub struct Column {
    pub name: &'static str,
    pub(super) aliases: &'static [&'static str],
    /// Whether most problems can do without it, so that a fault in it is for its reader to judge.
    pub(super) is_detail: bool,
}

impl Column {
    pub const fn new(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { name, aliases, is_detail: false }
    }

    /// A column that describes a cell, and states no rule.
    pub const fn detail(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { name, aliases, is_detail: true }
    }

    /// Whether a heading is one of its names.
    pub fn is_called(self, heading: &str) -> bool {
        let heading = plain(heading);
        heading == plain(self.name) || self.aliases.contains(&heading.as_str())
    }

    /// The same, with or without a number after it.
    pub fn is_named_by(self, heading: &str) -> bool {
        self.is_called(&without_number(heading))
    }
}

/// Words that only say that a column holds channels. Where one starts another, the longer comes first.
const CHANNEL_WORDS: [&str; 12] = [
    "arfcn",
    "channel",
    "chan",
    "ch",
    "frequencies",
    "frequency",
    "freq",
    "carrier",
    "mhz",
    "trx",
    "list",
    "s",
];
/// What exports call the traffic channels, besides TCH.
const TCH_NAMES: [&str; 4] = ["trafficchannel", "nonbcch", "dchno", "tchno"];

/// A heading without case, spaces, punctuation or a unit in brackets.
pub fn plain(heading: &str) -> String {
    letters(heading.split(['(', '[', '（', '【']).next().unwrap_or(heading))
}

/// A [`plain`] heading without the number at its end.
pub fn without_number(heading: &str) -> String {
    plain(heading).trim_end_matches(|letter: char| letter.is_ascii_digit()).into()
}

/// The letters and digits of a name, in lower case.
pub fn letters(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of a heading in lower case, without numbers. `minSep_2 (%)` has `min`, `sep` and `%`.
pub fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in heading.chars() {
        match letter {
            '%' | '‰' => spaced.extend([' ', letter, ' ']),
            _ if letter.is_uppercase() && last.is_lowercase() => spaced.extend([' ', letter]),
            _ => spaced.push(if letter.is_alphabetic() { letter } else { ' ' }),
        }
        last = letter;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// Whether `heading` is a slip of the pen for `name`. Exports are full of short headings that are one letter from
/// a column and mean something else, such as LAC, BCC and Alt, and a hint to rename those would do harm.
pub fn is_misspelling(heading: &str, name: &str) -> bool {
    let (heading, name) = (plain(heading), plain(name));
    let is_spelt_from = |word: &str, other: &str| word.chars().all(|letter| other.contains(letter));
    let has_same_letters = is_spelt_from(&heading, &name) && is_spelt_from(&name, &heading);
    let slips = match name.len() {
        ..5 => usize::from(has_same_letters || heading.strip_suffix('s') == Some(&name)),
        5..8 => 1,
        _ => 2,
    };
    heading.chars().next() == name.chars().next()
        && !heading.contains(|letter: char| letter.is_ascii_digit())
        && heading.len().abs_diff(name.len()) <= slips
        && strsim::osa_distance(&heading, &name) <= slips
}

/// The number of a column of `stem` channels, such as 2 for `TCH_ARFCN_2`, or 0 if it has none.
/// Statistics such as `TCH drops` or `Number of TCHs` are no such columns.
pub fn channel_column(heading: &str, stem: &str) -> Option<u32> {
    let (digits, words): (String, String) = plain(heading).chars().partition(char::is_ascii_digit);
    let is_filler = |mut rest: &str| {
        while let Some(shorter) = CHANNEL_WORDS.iter().find_map(|word| rest.strip_prefix(word)) {
            rest = shorter;
        }
        rest.is_empty()
    };
    let is_named = |name: &str| {
        words.split_once(name).is_some_and(|(before, after)| is_filler(before) && is_filler(after))
    };
    // Without a number of its own, "TCH no." is as likely to be a count.
    let is_count = words == "tchno" && digits.is_empty();
    let has_other_name = stem == "tch" && !is_count && TCH_NAMES.into_iter().any(is_named);
    (is_named(stem) || has_other_name).then(|| digits.parse().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hint_needs_a_slip_of_the_pen() {
        for (heading, name) in
            [("Seperaton", "separation"), ("form", "from"), ("cel", "cell"), ("demnd", "demand")]
        {
            assert!(is_misspelling(heading, name), "{heading}");
        }
        for (heading, name) in
            [("Alt", "lat"), ("BCC", "bcch"), ("size", "site"), ("CI", "co"), ("site2", "site")]
        {
            assert!(!is_misspelling(heading, name), "{heading}");
        }
    }

    #[test]
    fn tells_columns_of_traffic_channels_from_statistics_about_them() {
        let channels = [
            ("TCH", 0),
            ("TCHs", 0),
            ("TCH list", 0),
            ("TCH Frequencies (MHz)", 0),
            ("Non-BCCH ARFCNs", 0),
            ("tch12", 12),
            ("TCH_ARFCN_2", 2),
            ("TCH 3 freq", 3),
            ("ARFCN TCH4", 4),
            ("dchno_5", 5),
        ];
        for (heading, number) in channels {
            assert_eq!(channel_column(heading, "tch"), Some(number), "{heading}");
        }
        for heading in ["TCH drops", "Number of TCHs", "TCH no.", "TCH traffic", "Batch", "Switch 1", "BCCH"]
        {
            assert_eq!(channel_column(heading, "tch"), None, "{heading}");
        }
    }
}
