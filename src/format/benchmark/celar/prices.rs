//! What breaking a rule (`a1` to `a4`) and moving a link (`b1` to `b4`) cost at each level.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::format::Source;
use crate::model::{Cost, Objective};

pub struct Prices {
    stated: HashMap<String, Cost>,
    /// Whether the objective adds costs up. The others only ask whether a rule is broken.
    matter: bool,
    pub any_soft: bool,
}

impl Prices {
    pub fn read(notes: Option<&Source>, objective: Option<Objective>) -> Result<Self> {
        let stated = notes.map(read_prices).transpose()?.unwrap_or_default();
        let matter = objective.is_none_or(|objective| objective == Objective::Interference);
        Ok(Self { stated, matter, any_soft: false })
    }

    /// Level 0 is hard, and has no cost.
    pub fn of(&mut self, kind: char, level: u32) -> Result<Option<Cost>> {
        if level == 0 {
            return Ok(None);
        }
        self.any_soft = true;
        let name = format!("{kind}{level}");
        let cost = self.stated.get(&name).copied().or((!self.matter).then_some(Cost::whole(1)));
        cost.map(Some).ok_or_else(|| {
            Error::input(format!(
                "no cst file gives the cost {name}: add a line such as `{name} = 1` to cst.txt"
            ))
        })
    }
}

/// Picks `a1 = 1000` and its like out of the prose.
fn read_prices(source: &Source) -> Result<HashMap<String, Cost>> {
    let mut prices = HashMap::new();
    for (offset, _) in source.text.match_indices('=') {
        let (before, after) = source.text.split_at(offset);
        let name =
            before.trim_end().rsplit(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
        if let [b'a' | b'b', b'1'..=b'9'] = name.to_lowercase().as_bytes() {
            let value = after[1..].split_whitespace().next().unwrap_or_default().trim_end_matches([',', ';']);
            prices
                .insert(name.to_lowercase(), value.parse().map_err(|error| source.error_at(offset, error))?);
        }
    }
    Ok(prices)
}
