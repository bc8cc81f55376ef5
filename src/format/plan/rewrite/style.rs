//! How a table writes its channels.

use crate::model::{Channel, Mark};

/// What may stand between the channels of a list. Where one is part of another, the longer comes first.
const GLUES: [&str; 9] = [", ", "; ", " | ", " / ", ";", "|", "/", " ", ","];
/// With this many decimals, a mark could also be taken to separate thousands.
const GROUP: usize = 3;

#[derive(Clone, Copy)]
pub struct Style {
    mark: Mark,
    /// The least number of decimals.
    places: usize,
    /// The digits to which leading zeros fill the whole part.
    digits: usize,
    glue: &'static str,
}

impl Style {
    /// Follows the fields that hold one channel and those that hold several, or else the `usual` mark.
    pub fn of(singles: &[&str], lists: &[&str], usual: Mark) -> Self {
        let glue = GLUES.into_iter().find(|glue| lists.iter().any(|list| list.contains(glue))).unwrap_or(" ");
        let numbers = || singles.iter().copied().chain(lists.iter().flat_map(|list| list.split(glue)));
        let mark = match numbers().find_map(|number| number.rmatches(['.', ',']).next()) {
            Some(",") if glue != "," => Mark::Comma,
            None if glue != "," => usual,
            _ => Mark::Point,
        };
        let decimals =
            |number: &str| number.rsplit_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
        let wholes = || numbers().filter_map(|number| number.trim().split(['.', ',']).next());
        let is_padded = wholes().any(|whole| whole.len() > 1 && whole.starts_with('0'));
        let digits = wholes().map(str::len).min().filter(|_| is_padded).unwrap_or(0);
        Self { mark, places: numbers().map(decimals).min().unwrap_or(0), digits, glue }
    }

    /// With leading zeros up to at least so many digits.
    pub fn with_digits(self, digits: usize) -> Self {
        Self { digits: self.digits.max(digits), ..self }
    }

    /// This style, and then ever plainer ones for a table in which it would be ambiguous.
    pub fn with_fallbacks(self) -> [Self; 3] {
        let padded = Self { places: GROUP + 1, ..self };
        [self, padded, Self { mark: Mark::Point, glue: " ", ..padded }]
    }

    pub fn write(self, channels: &[Option<Channel>]) -> String {
        let number = |channel: &Channel| {
            let (text, mark) = (channel.to_string(), if self.mark == Mark::Comma { ',' } else { '.' });
            let Self { places, digits, .. } = self;
            match text.split_once('.').unwrap_or((&text, "")) {
                (whole, "") if places == 0 => format!("{whole:0>digits$}"),
                (whole, decimals) => format!("{whole:0>digits$}{mark}{decimals:0<places$}"),
            }
        };
        channels.iter().flatten().map(number).collect::<Vec<String>>().join(self.glue)
    }
}
