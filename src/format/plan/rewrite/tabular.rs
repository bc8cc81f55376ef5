//! New channels in the user's own table.

use super::bsics::NewBsics;
use super::draft::Draft;
use super::lines::{self, Line};
use super::revision::Revision;
use crate::error::joined;
use crate::format::plan::layout::{PlanTable, Shape};
use crate::model::{CellId, Channel, Mark, Plan, Problem};
use crate::sorting::Sorting;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

/// A plan table among the lines of its file.
#[derive(Clone)]
pub struct Template<'a> {
    problem: &'a Problem,
    read: &'a PlanTable,
    pub draft: Draft,
    bsics: Option<NewBsics>,
}

impl<'a> Template<'a> {
    /// `None` if the fields of `text` cannot be matched with those that were `read`.
    pub fn new(problem: &'a Problem, read: &'a PlanTable, text: &str) -> Option<Self> {
        let find = |lines: Vec<Line>| {
            let is_header = |&at: &usize| {
                read.table.header().enumerate().all(|(place, text)| lines[at].says(place, text))
            };
            let headers: Vec<usize> = (0..lines.len()).filter(is_header).collect();
            let body =
                read.lines.iter().map(|&number| lines.binary_search_by_key(&number, |line| line.number).ok());
            let body = body.collect::<Option<_>>().filter(|_| !headers.is_empty())?;
            Some(Draft { lines, headers, body, names: read.layout.cell.clone(), channels: Vec::new() })
        };
        let draft = SEPARATORS.into_iter().find_map(|separator| find(lines::split(text, separator)))?;
        Some(Self { problem, read, draft, bsics: None })
    }

    pub fn with_bsics(self, bsics: Option<NewBsics>) -> Self {
        Self { bsics, ..self }
    }

    pub fn bsic_warning(&self) -> Option<String> {
        self.bsics.as_ref()?.warning.clone()
    }

    /// The table with the new plan, in its own style first and then in plainer ones. `mark` is the decimal mark
    /// where the table shows none.
    pub fn revised(&self, plan: &Plan, mark: Option<Mark>) -> impl Iterator<Item = Draft> {
        let revision = Revision::new(self.problem, &self.read.matching, plan);
        self.style(mark).with_fallbacks().into_iter().map(move |style| {
            let mut copy = self.clone();
            copy.find_first_channel();
            match &self.read.layout.shape {
                Shape::Long { trx } => copy.revise_long(&revision, style, *trx),
                Shape::Wide { traffic } => copy.revise_wide(&revision, style, traffic),
            }
            self.bsics.iter().for_each(|bsics| bsics.write(&mut copy.draft));
            copy.draft
        })
    }

    fn style(&self, mark: Option<Mark>) -> Style {
        let (mut singles, mut lists, layout) = (Vec::new(), Vec::new(), &self.read.layout);
        let traffic = if let Shape::Wide { traffic } = &layout.shape { &traffic[..] } else { &[] };
        for (&at, entries) in self.draft.body.iter().zip(&self.read.rows) {
            let (line, is_list) = (&self.draft.lines[at], entries.len() > traffic.len() + 1);
            singles.extend(layout.channel.map(|place| line.value(place)));
            if is_list { &mut lists } else { &mut singles }
                .extend(traffic.iter().map(|&place| line.value(place)));
        }
        singles.retain(|field| field.starts_with(|letter: char| letter.is_ascii_digit()));
        let usual = if self.draft.header().separator() == ';' { Mark::Comma } else { Mark::Point };
        Style::of(&singles, &lists, mark.unwrap_or(usual))
            .with_digits(self.problem.spectrum.numbering.digits())
    }

    /// Makes a column for the only channel of each row, or its BCCH, if the table has none.
    fn find_first_channel(&mut self) {
        let PlanTable { table, layout, .. } = self.read;
        if layout.is_in_parts {
            return self.draft.channels.extend(layout.parts.places());
        }
        let (name, usual) = match layout.shape {
            Shape::Long { .. } => ("channel", "channel"),
            Shape::Wide { .. } => ("bcch", "BCCH"),
        };
        let place =
            layout.channel.unwrap_or_else(|| self.draft.add_column(table.own_name(name).unwrap_or(usual)));
        self.draft.channels.push(place);
    }

    fn row_of(&self, entry: usize) -> usize {
        self.read.rows.partition_point(|entries| entries.end <= entry)
    }

    fn live_channels(&self, row: usize) -> Vec<Option<Channel>> {
        self.read.matching.entries[self.read.rows[row].clone()].iter().map(|entry| entry.channel).collect()
    }

    /// Adds a line that has only the name of `cell`, after a row or else after the last one.
    fn add_line(&mut self, cell: CellId, after: Option<usize>) -> &mut Line {
        let draft = &mut self.draft;
        let mut line = Line::new(draft.header().separator());
        line.widen(draft.header().width());
        let parts = self.problem.cell(cell).name.rsplitn(draft.names.len(), '-');
        draft.names.iter().rev().zip(parts).for_each(|(&place, part)| line.set_text(place, part));
        let at = after.map(|row| draft.body[row]).or(draft.body.last().copied()).unwrap_or(draft.headers[0]);
        draft.lines[at].added.push_mut(line)
    }

    fn revise_long(&mut self, revision: &Revision, style: Style, trx_place: Option<usize>) {
        let (PlanTable { layout, matching, .. }, problem) = (self.read, self.problem);
        let place = Some(self.draft.channels[0]).filter(|_| !layout.is_in_parts);
        let write = |line: &mut Line, old: Option<Channel>, new: Option<Channel>| {
            place
                .filter(|_| old != new)
                .into_iter()
                .for_each(|place| line.set_value(place, &style.write(&[new])));
            if problem.codes.is_some() && old.or(new).is_some() {
                let code = new.map(|number| problem.spectrum.numbering.position(number));
                layout.parts.fields(code, old != new).for_each(|(place, part)| line.set_number(place, part));
            }
        };
        for (row, entry) in
            matching.entries.iter().enumerate().filter(|&(row, _)| matching.cells[row].is_some())
        {
            write(&mut self.draft.lines[self.draft.body[row]], entry.channel, revision.channels[row]);
        }
        let mut additions: Vec<_> = revision.additions.iter().collect();
        additions.order_by_key(|addition| addition.after.is_none());
        for addition in additions {
            for &(trx, channel) in &addition.trxs {
                let line = self.add_line(addition.cell, addition.after);
                write(line, None, channel);
                if let Some(place) = trx_place {
                    line.set_value(place, &(problem.locate(trx).1 + matching.first_trx).to_string());
                }
            }
        }
    }

    fn revise_wide(&mut self, revision: &Revision, style: Style, traffic: &[usize]) {
        let mut rows: Vec<Vec<Option<Channel>>> =
            self.read.rows.iter().map(|entries| revision.channels[entries.clone()].to_vec()).collect();
        let mut new_rows = Vec::new();
        for addition in &revision.additions {
            let channels = addition.trxs.iter().map(|&(_, channel)| channel);
            match addition.after {
                Some(entry) => rows[self.row_of(entry)].extend(channels),
                None => new_rows.push((addition.cell, channels.collect::<Vec<_>>())),
            }
        }
        let most = rows.iter().chain(new_rows.iter().map(|(_, channels)| channels)).map(Vec::len).max();
        self.find_traffic_channels(traffic, most.unwrap_or(0));
        let places = self.draft.channels.clone();
        // The last place takes all that is left, which is more than one channel only in a list.
        let fields = |channels: &[Option<Channel>]| -> Vec<String> {
            let (singles, rest) = channels.split_at(channels.len().min(places.len() - 1));
            let fields = singles.chunks(1).chain([rest]).chain(std::iter::repeat(&[][..]));
            fields.take(places.len()).map(|field| style.write(field)).collect()
        };
        for (row, channels) in rows.iter().enumerate() {
            for ((&place, new), old) in
                places.iter().zip(fields(channels)).zip(fields(&self.live_channels(row)))
            {
                if new != old {
                    self.draft.lines[self.draft.body[row]].set_value(place, &new);
                }
            }
        }
        for (cell, channels) in new_rows {
            let line = self.add_line(cell, None);
            places.iter().zip(fields(&channels)).for_each(|(&place, field)| line.set_value(place, &field));
        }
    }

    /// Unless the TCH are a list, columns are added until there are `needed` with that of the BCCH.
    fn find_traffic_channels(&mut self, traffic: &[usize], needed: usize) {
        let PlanTable { table, rows, .. } = self.read;
        self.draft.channels.extend(traffic);
        let numbered = traffic.last().and_then(|&place| table.header().nth(place)).and_then(around_number);
        let has_lists = rows.iter().any(|entries| entries.len() > self.draft.channels.len());
        if traffic.len() == 1 && (has_lists || numbered.is_none()) {
            return;
        }
        let (before, mut number, after) = numbered.unwrap_or(("TCH", 0, ""));
        while self.draft.channels.len() < needed {
            number += 1;
            let place = self.draft.add_column(&format!("{before}{number}{after}"));
            self.draft.channels.push(place);
        }
    }
}

/// Cuts a heading such as `TCH 2 (MHz)` at its number. One within the brackets does not count.
fn around_number(heading: &str) -> Option<(&str, u64, &str)> {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let end = heading.split(['(', '[']).next()?.rfind(is_digit)? + 1;
    let before = heading[..end].trim_end_matches(is_digit);
    Some((before, heading[before.len()..end].parse::<u32>().ok()?.into(), &heading[end..]))
}

/// What may stand between the channels of a list. Where one is part of another, the longer comes first.
const LIST_SEPARATORS: [&str; 9] = [", ", "; ", " | ", " / ", ";", "|", "/", " ", ","];

/// With this many decimals, a mark could also be taken to separate thousands.
const GROUP: usize = 3;

/// How a table writes its channels.
#[derive(Clone, Copy)]
struct Style {
    mark: Mark,
    /// The least number of decimals.
    places: usize,
    /// The digits to which leading zeros fill the whole part.
    digits: usize,
    between: &'static str,
}

impl Style {
    /// Follows the fields that hold one channel and those that hold several, or else the `usual` mark.
    fn of(singles: &[&str], lists: &[&str], usual: Mark) -> Self {
        let between = LIST_SEPARATORS
            .into_iter()
            .find(|between| lists.iter().any(|list| list.contains(between)))
            .unwrap_or(" ");
        let numbers = || singles.iter().copied().chain(lists.iter().flat_map(|list| list.split(between)));
        let mark = match numbers().find_map(|number| number.rmatches(['.', ',']).next()) {
            Some(",") if between != "," => Mark::Comma,
            None if between != "," => usual,
            _ => Mark::Point,
        };
        let decimals =
            |number: &str| number.rsplit_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
        let wholes = || numbers().filter_map(|number| number.trim().split(['.', ',']).next());
        let is_padded = wholes().any(|whole| whole.len() > 1 && whole.starts_with('0'));
        let digits = wholes().map(str::len).min().filter(|_| is_padded).unwrap_or(0);
        Self { mark, places: numbers().map(decimals).min().unwrap_or(0), digits, between }
    }

    /// With leading zeros up to at least so many digits.
    fn with_digits(self, digits: usize) -> Self {
        Self { digits: self.digits.max(digits), ..self }
    }

    /// This style, and then ever plainer ones for a table in which it would be ambiguous.
    fn with_fallbacks(self) -> [Self; 3] {
        let padded = Self { places: GROUP + 1, ..self };
        [self, padded, Self { mark: Mark::Point, between: " ", ..padded }]
    }

    fn write(self, channels: &[Option<Channel>]) -> String {
        let number = |channel: &Channel| {
            let (text, mark) = (channel.to_string(), if self.mark == Mark::Comma { ',' } else { '.' });
            let Self { places, digits, .. } = self;
            match text.split_once('.').unwrap_or((&text, "")) {
                (whole, "") if places == 0 => format!("{whole:0>digits$}"),
                (whole, decimals) => format!("{whole:0>digits$}{mark}{decimals:0<places$}"),
            }
        };
        joined(channels.iter().flatten().map(number), self.between)
    }
}
