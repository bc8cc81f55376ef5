//! Options of algorithms. Each is declared once, with its key, range, default and help.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::json;

use crate::error::{Error, Result, unknown};

/// The value of an option.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// For a flag.
    Flag(bool),
    /// For a number or a count.
    Number(f64),
    /// For a choice.
    Text(String),
}

/// A [`Value`] as JSON and TOML have it.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Value", untagged)]
enum Bare {
    Flag(bool),
    Number(f64),
    Text(String),
}

/// A [`Value`] in a format that cannot tell a kind from the look of it, as that of an algorithm's saved state.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Value")]
enum Tagged {
    Flag(bool),
    Number(f64),
    Text(String),
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, format: S) -> Result<S::Ok, S::Error> {
        if format.is_human_readable() {
            Bare::serialize(self, format)
        } else {
            Tagged::serialize(self, format)
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(format: D) -> Result<Self, D::Error> {
        if format.is_human_readable() { Bare::deserialize(format) } else { Tagged::deserialize(format) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Accepts {
    Number {
        least: f64,
        most: f64,
        whole: bool,
        default: Option<f64>,
    },
    Flag {
        default: bool,
    },
    /// The first is the default.
    Choice(&'static [&'static str]),
}

/// One option of an algorithm.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub(crate) key: &'static str,
    pub(crate) help: &'static str,
    accepts: Accepts,
    /// The option that this one may not exceed.
    ceiling: Option<&'static Setting>,
}

impl Setting {
    /// A number within `range`. Without a default, the algorithm works one out.
    pub const fn number(
        key: &'static str,
        range: [f64; 2],
        default: Option<f64>,
        help: &'static str,
    ) -> Self {
        Self {
            key,
            help,
            ceiling: None,
            accepts: Accepts::Number { least: range[0], most: range[1], whole: false, default },
        }
    }

    /// A whole number within `range`. Without a default, the algorithm works one out.
    pub const fn count(key: &'static str, range: [u32; 2], default: Option<u32>, help: &'static str) -> Self {
        let default = match default {
            Some(default) => Some(default as f64),
            None => None,
        };
        Self {
            key,
            help,
            ceiling: None,
            accepts: Accepts::Number { least: range[0] as f64, most: range[1] as f64, whole: true, default },
        }
    }

    /// On or off.
    pub const fn flag(key: &'static str, default: bool, help: &'static str) -> Self {
        Self { key, help, ceiling: None, accepts: Accepts::Flag { default } }
    }

    /// One of some names. The first is the default.
    pub const fn choice(key: &'static str, names: &'static [&'static str], help: &'static str) -> Self {
        Self { key, help, ceiling: None, accepts: Accepts::Choice(names) }
    }

    /// Refuses a number above that of `other`, where both are given: as for the last value of a falling schedule.
    pub const fn at_most(self, other: &'static Self) -> Self {
        Self { ceiling: Some(other), ..self }
    }

    pub(crate) fn default(&self) -> Option<Value> {
        match self.accepts {
            Accepts::Number { default, .. } => default.map(Value::Number),
            Accepts::Flag { default } => Some(Value::Flag(default)),
            Accepts::Choice(names) => names.first().map(|&name| Value::Text(name.into())),
        }
    }

    /// The values that it takes, in words.
    pub(crate) fn range(&self) -> String {
        match self.accepts {
            Accepts::Number { least, most, whole: true, .. } => {
                format!("a whole number from {least} to {most}")
            }
            Accepts::Number { least, most, .. } if most >= 1e9 => {
                format!("a number from {least} to {most:e}")
            }
            Accepts::Number { least, most, .. } => format!("a number from {least} to {most}"),
            Accepts::Flag { .. } => "true or false".into(),
            Accepts::Choice(names) => format!("one of {}", names.join(", ")),
        }
    }

    /// As `algorithms --json` lists it, for programs that tune options.
    pub(crate) fn json(&self) -> serde_json::Value {
        let mut json =
            json!({ "key": self.key, "default": self.default(), "range": self.range(), "help": self.help });
        let more = match self.accepts {
            Accepts::Number { least, most, whole: true, .. } => {
                vec![
                    ("type", json!("integer")),
                    ("minimum", json!(least as u64)),
                    ("maximum", json!(most as u64)),
                ]
            }
            Accepts::Number { least, most, .. } => {
                vec![("type", json!("number")), ("minimum", json!(least)), ("maximum", json!(most))]
            }
            Accepts::Flag { .. } => vec![("type", json!("boolean"))],
            Accepts::Choice(names) => vec![("type", json!("choice")), ("choices", json!(names))],
        };
        for (field, value) in more.into_iter().chain(self.ceiling.map(|other| ("at_most", json!(other.key))))
        {
            json[field] = value;
        }
        json
    }

    pub(crate) fn check(&self, value: &Value) -> Result<()> {
        match (self.accepts, value) {
            (Accepts::Number { least, most, whole, .. }, Value::Number(number))
                if (least..=most).contains(number) && (!whole || number.fract() == 0.0) =>
            {
                Ok(())
            }
            (Accepts::Flag { .. }, Value::Flag(_)) => Ok(()),
            (Accepts::Choice(names), Value::Text(name)) if names.contains(&name.as_str()) => Ok(()),
            (Accepts::Choice(names), Value::Text(name)) => {
                Err(unknown(self.key, name, names.iter().copied()))
            }
            _ => Err(Error::input(format!("{} has to be {}, not {value}", self.key, self.range()))),
        }
    }
}

/// The options that one island was given. Each has been checked against its [`Setting`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Options(pub(crate) BTreeMap<String, Value>);

impl Options {
    pub(crate) fn get(&self, setting: &Setting) -> Option<Value> {
        self.0.get(setting.key).cloned().or_else(|| setting.default())
    }

    /// Refuses a number that exceeds its setting's ceiling.
    pub(crate) fn check_ceiling(&self, setting: &Setting) -> Result<()> {
        let Some(ceiling) = setting.ceiling else { return Ok(()) };
        match self.number(setting).zip(self.number(ceiling)) {
            Some((last, first)) if last > first => Err(Error::input(format!(
                "{} is {last}, which is above {} at {first}: the schedule has to fall",
                setting.key, ceiling.key
            ))),
            _ => Ok(()),
        }
    }

    /// A number, unless it was left to the algorithm.
    pub fn number(&self, setting: &Setting) -> Option<f64> {
        if let Value::Number(number) = self.get(setting)? { Some(number) } else { None }
    }

    /// A count, unless it was left to the algorithm.
    pub fn count(&self, setting: &Setting) -> Option<usize> {
        self.number(setting).map(|number| number as usize)
    }

    /// A flag.
    pub fn flag(&self, setting: &Setting) -> bool {
        self.get(setting) == Some(Value::Flag(true))
    }

    /// The name that was chosen.
    pub fn choice(&self, setting: &Setting) -> String {
        self.get(setting).map(|value| value.to_string()).unwrap_or_default()
    }
}
