//! Finds the contestants that differ in one option. A list in a run file names them `ga population=10`, and so their
//! names tell, also in the folders of earlier versions.

use crate::sorting::Sorting;

/// Contestants that differ only in the value of one option.
pub struct Family<'a> {
    pub option: &'a str,
    /// What is left of their names without it.
    pub name: String,
    /// Each value, with the place of its contestant.
    pub members: Vec<(&'a str, usize)>,
}

pub fn families(contestants: &[String]) -> Vec<Family<'_>> {
    let mut families: Vec<Family> = Vec::new();
    for (contestant, whole) in contestants.iter().enumerate() {
        let words: Vec<&str> = whole.split(' ').collect();
        for (place, word) in words.iter().enumerate().skip(1) {
            let Some((option, value)) = word.split_once('=').filter(|(option, _)| !option.is_empty()) else {
                continue;
            };
            let name = [&words[..place], &words[place + 1..]].concat().join(" ");
            match families.iter_mut().find(|family| family.option == option && family.name == name) {
                Some(family) => family.members.push((value, contestant)),
                None => families.push(Family { option, name, members: vec![(value, contestant)] }),
            }
        }
    }
    families.retain(|family| family.members.len() > 1);
    families
}

/// The values that these families have, as they are listed, or in rising order if all are numbers.
pub fn values<'a>(families: &[&Family<'a>]) -> Vec<&'a str> {
    let mut values = Vec::new();
    for &(value, _) in families.iter().flat_map(|family| &family.members) {
        values.extend((!values.contains(&value)).then_some(value));
    }
    let number = |value: &str| value.trim_end_matches('%').parse().unwrap_or(f64::NAN);
    if !values.iter().any(|value| number(value).is_nan()) {
        values.order_by(|a, b| number(a).total_cmp(&number(b)));
    }
    values
}
