//! Columns that are not read, and look as if they were meant to be.
//!
//! Such a column could change the answer in silence. So it is refused, until the problem names it or ignores it.

use super::heading::{is_misspelling, without_number};
use super::{Column, Table, letters, plain, words};
use crate::error::{Result, quoted};

/// The signs by which a heading suggests a column.
struct Likeness {
    /// The proper names of what it may be, in one table or another.
    columns: &'static [&'static str],
    /// Any word of the heading.
    words: &'static str,
    /// Any run of its letters.
    runs: &'static str,
}

/// Pins and hard rules. A second column of these matters as much as the first.
const RULES: [Likeness; 5] = [
    Likeness {
        columns: &["fixed"],
        words: "keep kept fix pin pins lock hold stay retain static fest fixe fijo fisso",
        runs: "fixed pinned locked frozen freeze protected preserve unchang nochange notchange dontchange notmove \
               dontmove nottouch donttouch notouch untouch changeable canchange maychange allowchange changeallowed \
               movable moveable immutable noretune notretune noreplan notreplan fixiert behalten 固定 锁定",
    },
    Likeness {
        columns: &["blocked"],
        words: "ban bans deny denied lbc",
        runs: "blocked blocklist barred banned forbid prohibit exclu avoid blacklist disallow restrict reserved \
               notallowed notuse dontuse unavailable unusable illegal gesperrt verboten interdit 禁用",
    },
    Likeness {
        columns: &["allowed"],
        words: "domain pool fmin fmax",
        runs: "allow permit whitelist usable availablech availablefreq availablearfcn availablepci candidate \
               tuningrange freqrange frequencyrange channelrange arfcnrange pcirange minfreq maxfreq freqmin freqmax \
               erlaubt 可用频",
    },
    Likeness {
        columns: &["separation", "co_cell"],
        words: "sep gap guard abstand",
        runs: "separat seperat spacing guardband mindist minimumdist channeldist cosite cocell",
    },
    Likeness { columns: &["separation"], words: "hard distance", runs: "mandatory mustdiffer" },
];

/// What a table needs only one column of.
const OTHERS: [Likeness; 6] = [
    Likeness { columns: &["demand"], words: "trx trxs bedarf", runs: "demand transceivers 载频数" },
    Likeness { columns: &["carrier"], words: "freq frequency", runs: "arfcn 频点" },
    Likeness { columns: &["co"], words: "co cci cir", runs: "interference cochan c2i" },
    Likeness { columns: &["adjacent"], words: "adj aci", runs: "adjacent adjchan" },
    Likeness { columns: &["penalty"], words: "cost weight price soft", runs: "penalt" },
    Likeness { columns: &["handover"], words: "nbr", runs: "neighbo handover handoff" },
];

/// Words that make a heading one of statistics, states or other details.
const DETAILS: &str = "call calls rate ratio % traffic erl drop drops attempts count time date state status admin \
                       power id lac name type km m dbm ip subcarrier";

fn has_word(heading: &str, list: &str) -> bool {
    words(heading).iter().any(|word| list.split(' ').any(|listed| listed == word))
}

impl Likeness {
    fn fits(&self, heading: &str) -> bool {
        let letters = letters(heading);
        // "locked" means nothing within "blocked", nor "usable" within "unusable".
        let is_within_longer = |run: &str| {
            let mut all = RULES.iter().flat_map(|rule| rule.runs.split(' '));
            all.any(|longer| longer != run && longer.contains(run) && letters.contains(longer))
        };
        let has_run = self.runs.split(' ').any(|run| letters.contains(run) && !is_within_longer(run));
        (has_word(heading, self.words) || has_run) && !has_word(heading, DETAILS)
    }
}

/// The proper name of the pin or hard rule that a heading suggests.
pub fn rule_suggested_by(heading: &str) -> Option<&'static str> {
    let rule = RULES.iter().find(|rule| rule.fits(heading)).map(|rule| rule.columns[0]);
    rule.or(is_about_hopping(heading).then_some("hopping"))
}

/// Whether a heading is that of a column which says whether a cell hops.
pub fn is_about_hopping(heading: &str) -> bool {
    words(heading).iter().any(|word| matches!(&**word, "hop" | "fh" | "sfh") || word.contains("跳频"))
        || ["hopping", "hopmode", "hoptype", "fhmode"].iter().any(|run| letters(heading).contains(run))
}

/// Whether a value says no, or none.
pub fn is_no(value: &str) -> bool {
    const WORDS: [&str; 12] = ["", "0", "00", "no", "n", "f", "false", "none", "off", "nein", "non", "否"];
    WORDS.contains(&&*letters(value))
}

/// Whether a value would state something under a column of this proper name.
fn would_count(value: &str, name: &str) -> bool {
    let starts_with_digit =
        value.trim_start_matches(['[', '(', '.']).starts_with(|first: char| first.is_ascii_digit());
    let is_yes = ["1", "yes", "y", "x", "true"].contains(&&*letters(value));
    !is_no(value)
        && match name {
            "fixed" => true,
            "handover" => is_yes,
            "separation" => is_yes || starts_with_digit,
            "allowed" | "blocked" => value.contains(|letter: char| letter.is_ascii_digit()),
            _ => starts_with_digit,
        }
}

impl Table {
    /// Refuses an unread column whose heading is nearly that of one of `columns` which is absent, or suggests one that
    /// is a pin or a hard rule.
    pub fn refuse_misspelt(&self, columns: &[Column]) -> Result<()> {
        self.refuse_unread(columns, &|place, heading, column| {
            let name = self.own_name(column.name).unwrap_or(column.name);
            let is_near = is_misspelling(heading, name) || without_number(heading) == plain(name);
            let is_rule = RULES.iter().any(|rule| rule.columns.contains(&column.name) && rule.fits(heading));
            is_near && !self.has(column) && self.values(place).next().is_some()
                || is_rule && self.values(place).any(|value| would_count(&value, column.name))
        })
    }

    /// Refuses an unread column that suggests one of `columns` which is absent.
    pub fn refuse_stand_ins(&self, columns: &[Column]) -> Result<()> {
        self.refuse_unread(columns, &|place, heading, column| {
            !self.has(column)
                && OTHERS.iter().any(|other| other.columns.contains(&column.name) && other.fits(heading))
                && self.values(place).any(|value| would_count(&value, column.name))
        })
    }

    fn refuse_unread(
        &self,
        columns: &[Column],
        is_meant: &dyn Fn(usize, &str, Column) -> bool,
    ) -> Result<()> {
        for (place, heading) in self.unread() {
            if let Some(&column) = columns.iter().find(|&&column| is_meant(place, heading, column)) {
                let (name, heading) = (column.name, quoted(heading));
                let remedy = match self.place(column) {
                    Some(read) => format!("move its values to {}", quoted(self.heading(read))),
                    None => format!("state {name} = {heading} under [columns]"),
                };
                return Err(self.header_error(format!(
                    "column {} is headed {heading} (did you mean {name:?}?), and ignoring it could change the answer: \
                     {remedy}, or if it is something else, state ignore = [{heading}]",
                    place + 1
                )));
            }
        }
        Ok(())
    }
}
