//! Makes the library's text fit for a terminal.

use std::borrow::Cow;
use std::fmt::Write;

use crate::error::reword_options;

/// A message with flags where it names options.
pub fn with_flags(message: &str) -> String {
    reword_options(message, |key, value| {
        let flag = format!("--{}", key.replace('_', "-"));
        value.map_or(flag.clone(), |value| format!("{flag} {value}"))
    })
}

/// Spells out control characters, with which a name in a file could command the terminal. The spelling is
/// JSON's, so that JSON keeps its meaning.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |letter: char| letter.is_control() && !matches!(letter, '\n' | '\t');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        let _ = if is_unsafe(letter) {
            write!(safe, "\\u{:04x}", u32::from(letter))
        } else {
            safe.write_char(letter)
        };
    }
    safe.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::{option, option_as};

    #[test]
    fn options_become_flags_and_nothing_else_does() {
        let message = format!("{} needs `from`: give {}", option("max_changes"), option_as("from", "PLAN"));
        assert_eq!(message, "option `max_changes` needs `from`: give option `from = PLAN`");
        assert_eq!(with_flags(&message), "--max-changes needs `from`: give --from PLAN");
        assert_eq!(with_flags("cell \"option `A b`\", option `"), "cell \"option `A b`\", option `");
    }
}
