//! What breaking a rule (`a1` to `a4`) and moving a link (`b1` to `b4`) cost at each level.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::format::Source;
use crate::model::{Cost, Objective};
use crate::sorting::Sorting;

/// For levels 1 to 4, as most published problems have them.
const USUAL: [u64; 4] = [1000, 100, 10, 1];

pub struct Prices {
    stated: HashMap<String, Cost>,
    /// Whether the objective adds costs up. The others only ask whether a rule is broken.
    matter: bool,
    /// Each as a line of a cst file.
    guessed: Vec<String>,
    pub any_soft: bool,
}

impl Prices {
    pub fn read(notes: Option<&Source>, objective: Option<Objective>) -> Result<Self> {
        let stated = notes.map(read_prices).transpose()?.unwrap_or_default();
        let matter = objective.is_none_or(|objective| objective == Objective::Interference);
        Ok(Self { stated, matter, guessed: Vec::new(), any_soft: false })
    }

    /// Level 0 is hard, and has no cost.
    pub fn of(&mut self, kind: char, level: u32) -> Result<Option<Cost>> {
        if level == 0 {
            return Ok(None);
        }
        self.any_soft = true;
        let name = format!("{kind}{level}");
        match (self.stated.get(&name), USUAL.get(level as usize - 1)) {
            (Some(&cost), _) => Ok(Some(cost)),
            (None, _) if !self.matter => Ok(Some(Cost::whole(1))),
            // Beside stated costs, the usual ones could be on quite another scale.
            (None, Some(&usual)) if self.stated.is_empty() => {
                let line = format!("{name} = {usual}");
                if !self.guessed.contains(&line) {
                    self.guessed.push(line);
                    self.guessed.order();
                }
                Ok(Some(Cost::whole(usual)))
            }
            (None, _) => Err(Error::input(format!(
                "the cst file gives no cost {name}: add a line such as `{name} = 1` to it"
            ))),
        }
    }

    /// What to warn of, if any cost was made up.
    pub fn guess(&self) -> Option<String> {
        let lines = &self.guessed;
        (!lines.is_empty()).then(|| {
            format!("no costs are stated, so {} are assumed: put such lines in a cst file", lines.join(", "))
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
