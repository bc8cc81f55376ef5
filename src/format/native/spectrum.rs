//! The keys of a native problem that give its channels.

use std::collections::HashMap;

use super::codes;
use super::entry::either;
use crate::error::{Error, Result};
use crate::format::channels::{self, List, Selector, commas};
use crate::format::keys::{Item, Keys};
use crate::model::{
    Channel, ChannelSet, CodeKind, Cost, Distance, Mark, Numbering, Objective, Problem, Requirement, Spectrum,
};

const ONE: Distance = Distance::whole(1);

/// A spectrum, and what the problem left unsaid about it.
pub struct Stated {
    pub spectrum: Spectrum,
    /// A range that names no step goes by 1, which counts as stated.
    pub has_step: bool,
}

pub fn read(keys: &mut Keys, mark: Option<Mark>, warnings: &mut Vec<String>) -> Result<Option<Stated>> {
    let is_arfcn = keys.read("numbering", either("numbering", ["plain", "arfcn"]))?;
    let step = keys.read("step", |text| match text.parse()? {
        Distance::ZERO => Err(Error::input("it cannot be 0")),
        step => Ok(step),
    })?;
    let Some(item) = keys.take("channels") else { return Ok(None) };
    if item.is_text() && item.read(|text| Ok(text.trim() == "1-"))? {
        if step.is_some_and(|step| step != ONE) {
            return Err(item.error("channels without an upper limit have a step of 1: state their range"));
        }
        return Ok(Some(Stated { spectrum: Spectrum::unlimited(), has_step: true }));
    }

    let numbering = if is_arfcn == Some(true) { Numbering::Arfcn } else { Numbering::Plain };
    let List { channels: listed, step: step_in_list, has_range } =
        read_list(&item, mark, step.unwrap_or(ONE), numbering)?;
    if is_arfcn.is_none() && looks_wrapped(&listed) {
        let cause = "the channels look like GSM 900 numbers, where 1023 is next to 0, but they count as far apart: \
                     state numbering = \"arfcn\", or numbering = \"plain\" if that is meant";
        warnings.push(item.error(cause).to_string());
    }
    let step = step.or(step_in_list);
    let spectrum = Spectrum { listed: Some(listed), step: step.unwrap_or(ONE), numbering }.with_bands_apart();
    Ok(Some(Stated { spectrum, has_step: step.is_some() || has_range }))
}

/// The codes that may be given out. There are only 64 BSICs, so those need not be stated.
pub fn read_codes(keys: &mut Keys, kind: CodeKind, warnings: &mut Vec<String>) -> Result<Option<Stated>> {
    let numbering = codes::numbering(kind);
    let all = Spectrum { numbering, ..Spectrum::of((0..kind.count()).map(Channel::whole).collect()) };
    let Some(item) = keys.take("channels") else {
        return Ok((kind == CodeKind::Bsic).then_some(Stated { spectrum: all, has_step: true }));
    };
    let listed = read_list(&item, Some(Mark::Point), ONE, numbering)?.channels;
    if let Some(&stray) = listed.as_slice().iter().find(|&&code| !all.contains(code)) {
        let (stray, label, last) =
            (numbering.number(stray), kind.label(), numbering.number(Channel::whole(kind.count() - 1)));
        return Err(item.error(format!(
            "channels: {stray} is no {label}, as those are the whole numbers from 0 to {last}"
        )));
    }
    if numbering == Numbering::Octal
        && listed.as_slice().last() == Some(&numbering.position(Channel::whole(63)))
    {
        warnings.push(
            item.error("a BSIC is two octal digits, so 63 is NCC 6 and BCC 3: the last of all is 77")
                .to_string(),
        );
    }
    Ok(Some(Stated { spectrum: Spectrum { listed: Some(listed), ..all }, has_step: true }))
}

/// The channels of one text or of a list of them, and the least step that they state.
fn read_list(item: &Item, mark: Option<Mark>, step: Distance, numbering: Numbering) -> Result<List> {
    let entries = item.clone().into_list();
    let texts =
        entries.iter().map(|entry| entry.read(|text| Ok(text.to_string()))).collect::<Result<Vec<_>>>()?;
    let has_decimal_commas = commas::are_decimal_in_spectrum(&texts.join("; "), mark, step, numbering)
        .map_err(|error| item.error(format!("channels: {error}")))?;
    let (mut all, mut least_step, mut has_range) = (Vec::new(), None, false);
    for entry in entries {
        let list = entry.read(|text| match has_decimal_commas {
            true => channels::parse(&commas::with_points(text), step, numbering),
            false => channels::parse(text, step, numbering),
        })?;
        all.extend(list.channels.as_slice());
        least_step = least_step.into_iter().chain(list.step).min();
        has_range |= list.has_range;
    }
    Ok(List { channels: ChannelSet::from(all), step: least_step, has_range })
}

/// Whether the spectrum starts and ends within a usual separation of the seam between ARFCN 1023 and 0.
fn looks_wrapped(listed: &ChannelSet) -> bool {
    let is_among = |end: Option<&Channel>, low, high| {
        end.and_then(|end| end.as_whole()).is_some_and(|end| (low..=high).contains(&end))
    };
    is_among(listed.as_slice().first(), 0, 2) && is_among(listed.as_slice().last(), 1021, 1023)
}

/// Reads the keys that pick some channels from the spectrum.
pub struct Picker<'a> {
    pub spectrum: &'a Spectrum,
    pub mark: Option<Mark>,
    pub warnings: &'a mut Vec<String>,
}

impl Picker<'_> {
    /// The channels that the text under a key, or a list of them, picks.
    pub fn take(&mut self, keys: &mut Keys, key: &'static str) -> Result<Option<ChannelSet>> {
        keys.take(key).map(|item| self.pick(item)).transpose()
    }

    fn pick(&mut self, item: Item) -> Result<ChannelSet> {
        let (selector, mut all) = (Selector::new(self.spectrum), Vec::new());
        for entry in item.into_list() {
            let selection = entry.read(|text| selector.select(text, || self.mark))?;
            if selection.misses {
                let cause = format!("{} names channels that the spectrum does not have", entry.key);
                self.warnings.push(entry.error(cause).to_string());
            }
            all.extend(selection.channels.as_slice());
        }
        Ok(all.into())
    }

    pub fn bands(&mut self, keys: &mut Keys) -> Result<Vec<(String, ChannelSet)>> {
        let items = keys.table("bands")?.into_iter().flat_map(|bands| bands.rest().0);
        items.map(|item| Ok((item.key.clone(), self.pick(item)?))).collect()
    }

    /// The channels that no cell may use.
    pub fn blocked(&mut self, keys: &mut Keys) -> Result<Option<ChannelSet>> {
        let Some(item) = keys.take("blocked") else { return Ok(None) };
        let (too_many, blocked) = (item.error("blocked leaves no channel"), self.pick(item)?);
        let listed = self.spectrum.channels();
        let leaves_none = !listed.is_empty() && listed.iter().all(|&channel| blocked.contains(channel));
        if leaves_none { Err(too_many) } else { Ok(Some(blocked)) }
    }
}

/// Takes channels out of the spectrum, or if that has no end, from every cell.
pub fn block(problem: &mut Problem, blocked: &ChannelSet) {
    match &mut problem.spectrum.listed {
        Some(listed) => *listed = listed.filtered(|channel| !blocked.contains(channel)),
        None => {
            let mut unions = HashMap::new();
            for cell in &mut problem.cells {
                let union = unions.entry(cell.blocked.clone()).or_insert_with(|| cell.blocked.union(blocked));
                cell.blocked = union.clone();
            }
        }
    }
}

/// The step of a problem that states none. It stays 1 unless a score depends on it, since stored comparisons
/// know a problem by its content.
pub fn inferred_step(problem: &Problem, objective: Objective) -> Distance {
    let step = problem.spectrum.listed.as_ref().map_or(ONE, channels::default_step);
    // Where every rule is hard, a co-channel cost asks for one step of distance.
    let separates = step < ONE && objective.saves_spectrum();
    let matters = step != ONE
        && has_costs(problem, |co, adjacent| adjacent > Cost::ZERO || separates && co > Cost::ZERO);
    if matters { step } else { ONE }
}

/// Gives its step to a problem that states none. Returns a warning if its adjacent costs depend on that.
pub fn settle_step(problem: &mut Problem, objective: Objective) -> Option<String> {
    problem.spectrum.step = inferred_step(problem, objective);
    let (step, closest) = (problem.spectrum.step, problem.spectrum.listed.as_ref()?.least_gap()?);
    (closest != ONE && has_costs(problem, |_, adjacent| adjacent > Cost::ZERO)).then(|| match step == closest {
        true => format!("no step is stated, so channels count as adjacent when they are {step} apart, as the closest two are"),
        false => format!("no two channels are 1 apart, so no adjacent cost is ever paid: state step = {closest} if those are adjacent"),
    })
}

/// Whether the co-channel and adjacent costs of some relation pass a test.
fn has_costs(problem: &Problem, test: impl Fn(Cost, Cost) -> bool) -> bool {
    let mut requirements = problem.relations.iter().map(|relation| relation.requirement);
    requirements.any(|rule| matches!(rule, Requirement::Interference { co, adjacent } if test(co, adjacent)))
}
