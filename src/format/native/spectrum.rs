//! The keys of a native problem that give its channels.

use std::collections::HashMap;

use super::codes;
use super::entry::either;
use crate::error::{Error, Result, quoted};
use crate::format::channels::{self, List, Selection, Selector, commas};
use crate::format::keys::{Item, Keys};
use crate::model::{
    Channel, ChannelSet, CodeKind, Cost, Dialect, Distance, Mark, Nccs, Numbering, Objective, Problem,
    Requirement, Spectrum,
};

const ONE: Distance = Distance::whole(1);

/// A spectrum, and what the problem left unsaid about it.
pub struct Stated {
    pub spectrum: Spectrum,
    /// A range that names no step goes by 1, which counts as stated.
    pub has_step: bool,
    /// The file and line of channels whose numbering is not stated.
    unnumbered: Option<String>,
}

impl Stated {
    fn whole(spectrum: Spectrum) -> Self {
        Self { spectrum, has_step: true, unnumbered: None }
    }

    /// An error if the problem's rules depend on a numbering that it does not state.
    pub fn open_numbering(&self, problem: &Problem) -> Option<Error> {
        let place = self.unnumbered.as_ref().filter(|_| may_wrap(problem))?;
        Some(Error::input(format!(
            "{place}: the channels look like GSM 900 numbers, where 1023 is next to 0: state numbering = \"arfcn\", \
             or numbering = \"plain\" if they are far apart"
        )))
    }
}

/// Whether the channels could be ARFCNs that come within a separation of each other across the seam from 1023 to 0.
pub fn may_wrap(problem: &Problem) -> bool {
    const COUNT: i32 = 1024;
    /// No band of GSM in use has these channels.
    const UNUSED: [i32; 2] = [252, 511];
    /// A relation may ask for more than the problem's own separations do.
    const USUAL_REACH: u32 = 4;
    let Some(listed) = problem.spectrum.listed.as_ref().filter(|_| !problem.spectrum.has_decimals()) else {
        return false;
    };
    let &[first, .., last] = listed.as_slice() else { return false };
    let [low, high] = UNUSED.map(Channel::whole);
    let separations = problem.handover.into_iter().chain([problem.co_cell, problem.co_site]);
    let reach = separations.fold(Distance::whole(USUAL_REACH), Distance::max);
    let end = Channel::whole(COUNT);
    first.0 >= 0 && last < end && first.0 + end.0 - last.0 < reach.0 && listed.between(low, high).is_empty()
}

pub fn read(keys: &mut Keys, mark: Option<Mark>) -> Result<Option<Stated>> {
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
        return Ok(Some(Stated::whole(Spectrum::unlimited())));
    }

    let numbering = if is_arfcn == Some(true) { Numbering::Arfcn } else { Numbering::Plain };
    let List { channels: listed, step: step_in_list, has_range } =
        read_list(&item, mark, step.unwrap_or(ONE), numbering)?;
    let step = step.or(step_in_list);
    let spectrum = Spectrum { listed: Some(listed), step: step.unwrap_or(ONE), numbering }.with_bands_apart();
    Ok(Some(Stated {
        spectrum,
        has_step: step.is_some() || has_range,
        unnumbered: is_arfcn.is_none().then(|| item.place()),
    }))
}

/// The codes that may be given out. Only PCIs have to be stated, as LTE and 5G differ in them. A list of BSICs that leaves
/// out some NCC states the others, as `ncc` does.
pub fn read_codes(
    keys: &mut Keys,
    kind: CodeKind,
    dialect: &mut Dialect,
    faults: &mut Vec<Error>,
) -> Result<Option<Stated>> {
    let (numbering, nccs) = (codes::numbering(kind, dialect), dialect.nccs);
    let permitted = |codes: &ChannelSet| codes.filtered(|code| nccs.is_none_or(|nccs| nccs.permit(code)));
    let all = Spectrum { numbering, ..Spectrum::of((0..kind.count()).map(Channel::whole).collect()) };
    let Some(item) = keys.take("channels") else {
        let listed = all.listed.as_ref().map(permitted);
        return Ok((kind != CodeKind::Pci).then_some(Stated::whole(Spectrum { listed, ..all })));
    };
    let listed = read_list(&item, Some(Mark::Point), ONE, numbering)?.channels;
    if let Some(&stray) = listed.as_slice().iter().find(|&&code| !all.contains(code)) {
        let (stray, label, last) =
            (numbering.number(stray), kind.label(), numbering.number(Channel::whole(kind.count() - 1)));
        return Err(item.error(format!(
            "channels: {stray} is no {label}, as those are the whole numbers from 0 to {last}"
        )));
    }
    // All 64 BSICs, for someone who counts them in decimal.
    let in_decimal = all.channels().iter().filter(|&&code| numbering.number(code) <= Channel::whole(63));
    if numbering == Numbering::Octal && listed.as_slice().iter().eq(in_decimal) {
        faults.push(
            item.error("a BSIC is two octal digits, so 63 is NCC 6 and BCC 3: for all 64, state \"0-77\", or notation = \"decimal\" under [codes]"),
        );
    }
    let listed = permitted(&listed);
    if kind == CodeKind::Bsic {
        let stated = Nccs::of(listed.as_slice().iter().copied());
        let stated = stated.ok_or_else(|| item.error("channels has no BSIC of the NCCs that ncc states"))?;
        dialect.nccs = Some(stated).filter(|&stated| nccs.is_some() || stated != Nccs::ALL);
    }
    Ok(Some(Stated::whole(Spectrum { listed: Some(listed), ..all })))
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

/// Reads the keys that pick some channels from the spectrum.
pub struct Picker<'a> {
    pub spectrum: &'a Spectrum,
    pub mark: Option<Mark>,
    pub faults: &'a mut Vec<Error>,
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
            let stray = entry
                .read(|text| Ok(stray_channels(&entry.key, text, &selection, self.spectrum, self.mark)))?;
            self.faults.extend(stray.map(|cause| entry.error(cause)));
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

/// What is wrong with the list under `key`, if it names channels that the spectrum does not have. Some of those
/// that are allowed may lie outside it, as a tuning range does, but all that is blocked has to block something.
pub fn stray_channels(
    key: &str,
    text: &str,
    all: &Selection,
    spectrum: &Spectrum,
    mark: Option<Mark>,
) -> Option<String> {
    let stray = match all.misses {
        true => text.to_string(),
        false if key == "blocked" && text.contains([',', ';']) => {
            Selector::new(spectrum).stray_entry(text, || mark)?
        }
        false => return None,
    };
    Some(format!(
        "{key} has {}, which names channels that the spectrum does not have: write it in the unit and steps of channels, or remove it",
        quoted(&stray)
    ))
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

/// Gives its step to a problem that states none. Returns an error if its adjacent costs would rest on a guess.
pub fn settle_step(problem: &mut Problem, objective: Objective) -> Option<Error> {
    problem.spectrum.step = inferred_step(problem, objective);
    let closest = problem.spectrum.listed.as_ref()?.least_gap()?;
    is_step_open(problem).then(|| {
        Error::input(format!(
            "there are adjacent costs, but channels does not show which are adjacent: state their distance, as in step = {closest}"
        ))
    })
}

/// Whether it has adjacent costs, and channels that are not plainly a raster of its step.
pub fn is_step_open(problem: &Problem) -> bool {
    let gaps = || problem.spectrum.channels().windows(2).map(|pair| pair[1].0 - pair[0].0);
    let step = problem.spectrum.step.0;
    let is_raster = gaps().min().is_none_or(|least| least == step) && gaps().all(|gap| gap % step == 0);
    !is_raster && has_costs(problem, |_, adjacent| adjacent > Cost::ZERO)
}

/// Whether the co-channel and adjacent costs of some relation pass a test.
fn has_costs(problem: &Problem, test: impl Fn(Cost, Cost) -> bool) -> bool {
    let mut requirements = problem.relations.iter().map(|relation| relation.requirement);
    requirements.any(|rule| matches!(rule, Requirement::Interference { co, adjacent } if test(co, adjacent)))
}
