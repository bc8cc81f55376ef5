//! New channels in the user's own table.

use super::lines::{self, Line};
use super::original::Original;
use super::style::Style;
use super::{Revision, cannot_rewrite};
use crate::error::Result;
use crate::format::Source;
use crate::format::plan::Strangers;
use crate::format::plan::tabular::{self, PlanTable, Shape};
use crate::model::{CellId, Channel, Mark, Plan, Problem};

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

/// The table's text with the new plan, in its own style first and then in plainer ones.
pub fn revise(source: Source, original: &Original, problem: &Problem, plan: &Plan) -> Result<Vec<String>> {
    let name = source.name.clone();
    let read = tabular::read(source, problem, Strangers::Warn)?;
    let sheet = SEPARATORS
        .into_iter()
        .find_map(|separator| Sheet::new(&read, lines::split(&original.text, separator)));
    let sheet = sheet.ok_or_else(|| cannot_rewrite("its fields cannot be told apart").at(name))?;
    let revision = Revision::new(problem, &read.seating, plan);
    let draft = |style| {
        let mut sheet = sheet.clone();
        match &read.layout.shape {
            Shape::Long { trx } => sheet.revise_long(problem, &revision, style, *trx),
            Shape::Wide { traffic } => sheet.revise_wide(problem, &revision, style, traffic),
        }
        lines::join(&sheet.lines, original.line_end())
    };
    Ok(sheet.style(problem).with_fallbacks().map(draft).into())
}

/// A plan table, and where its parts stand among the lines of its file.
#[derive(Clone)]
struct Sheet<'a> {
    read: &'a PlanTable,
    lines: Vec<Line>,
    /// The header, and its repetitions on later pages.
    headers: Vec<usize>,
    /// The line of each row.
    body: Vec<usize>,
}

impl<'a> Sheet<'a> {
    fn new(read: &'a PlanTable, lines: Vec<Line>) -> Option<Self> {
        let is_header =
            |&at: &usize| read.table.header().enumerate().all(|(place, text)| lines[at].says(place, text));
        let headers: Vec<usize> = (0..lines.len()).filter(is_header).collect();
        let body =
            read.lines.iter().map(|&number| lines.binary_search_by_key(&number, |line| line.number).ok());
        let body = body.collect::<Option<_>>().filter(|_| !headers.is_empty())?;
        Some(Self { read, lines, headers, body })
    }

    fn header(&self) -> &Line {
        &self.lines[self.headers[0]]
    }

    fn style(&self, problem: &Problem) -> Style {
        let (mut singles, mut lists, layout) = (Vec::new(), Vec::new(), &self.read.layout);
        let traffic = if let Shape::Wide { traffic } = &layout.shape { &traffic[..] } else { &[] };
        for (&at, entries) in self.body.iter().zip(&self.read.rows) {
            let is_list = entries.len() > traffic.len() + 1;
            singles.push(self.lines[at].value(layout.channel));
            let fields = traffic.iter().map(|&place| self.lines[at].value(place));
            if is_list { &mut lists } else { &mut singles }.extend(fields);
        }
        singles.retain(|field| field.starts_with(|letter: char| letter.is_ascii_digit()));
        let usual = if self.header().separator() == ';' { Mark::Comma } else { Mark::Point };
        Style::of(&singles, &lists, problem.dialect.mark.unwrap_or(usual))
    }

    fn row_of(&self, entry: usize) -> usize {
        self.read.rows.partition_point(|entries| entries.end <= entry)
    }

    fn live_channels(&self, row: usize) -> Vec<Option<Channel>> {
        self.read.seating.entries[self.read.rows[row].clone()].iter().map(|entry| entry.channel).collect()
    }

    /// Adds a line that has only the name of `cell`, after a row or else after the last one.
    fn add_line(&mut self, problem: &Problem, cell: CellId, after: Option<usize>) -> &mut Line {
        let mut line = Line::new(self.header().separator());
        line.widen(self.header().width());
        line.set_text(self.read.layout.cell, &problem.cell(cell).name);
        let at = after.map(|row| self.body[row]).or(self.body.last().copied()).unwrap_or(self.headers[0]);
        self.lines[at].added.push_mut(line)
    }

    fn revise_long(
        &mut self,
        problem: &Problem,
        revision: &Revision,
        style: Style,
        trx_place: Option<usize>,
    ) {
        let (place, seating) = (self.read.layout.channel, &self.read.seating);
        for ((&at, entry), &channel) in self.body.iter().zip(&seating.entries).zip(&revision.channels) {
            if entry.channel != channel {
                self.lines[at].set_value(place, &style.write(&[channel]));
            }
        }
        let mut additions: Vec<_> = revision.additions.iter().collect();
        additions.sort_by_key(|(_, addition)| addition.after.is_none());
        for (&cell, addition) in additions {
            for &(trx, channel) in &addition.trxs {
                let line = self.add_line(problem, cell, addition.after);
                line.set_value(place, &style.write(&[channel]));
                if let Some(place) = trx_place {
                    line.set_value(place, &(problem.locate(trx).1 + seating.first_trx).to_string());
                }
            }
        }
    }

    fn revise_wide(&mut self, problem: &Problem, revision: &Revision, style: Style, traffic: &[usize]) {
        let mut rows: Vec<Vec<Option<Channel>>> =
            self.read.rows.iter().map(|entries| revision.channels[entries.clone()].to_vec()).collect();
        let mut new_rows = Vec::new();
        for (&cell, addition) in &revision.additions {
            let channels = addition.trxs.iter().map(|&(_, channel)| channel);
            match addition.after {
                Some(entry) => rows[self.row_of(entry)].extend(channels),
                None => new_rows.push((cell, channels.collect::<Vec<_>>())),
            }
        }
        let most = rows.iter().chain(new_rows.iter().map(|(_, channels)| channels)).map(Vec::len).max();
        let places = self.channel_places(traffic, most.unwrap_or(0));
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
                    self.lines[self.body[row]].set_value(place, &new);
                }
            }
        }
        for (cell, channels) in new_rows {
            let line = self.add_line(problem, cell, None);
            places.iter().zip(fields(&channels)).for_each(|(&place, field)| line.set_value(place, &field));
        }
    }

    /// The places of the BCCH and the TCH. Unless the TCH are a list, columns are added until there are `needed`.
    fn channel_places(&mut self, traffic: &[usize], needed: usize) -> Vec<usize> {
        let mut places = [&[self.read.layout.channel], traffic].concat();
        let last = traffic.last().and_then(|&place| self.read.table.header().nth(place));
        let numbered = last.and_then(around_number);
        let has_lists = self.read.rows.iter().any(|entries| entries.len() > places.len());
        if traffic.len() == 1 && (has_lists || numbered.is_none()) {
            return places;
        }
        let (before, mut number, after) = numbered.unwrap_or(("TCH", 0, ""));
        while places.len() < needed {
            let place = self.header().width();
            number += 1;
            self.headers
                .iter()
                .for_each(|&at| self.lines[at].set_text(place, &format!("{before}{number}{after}")));
            self.body.iter().for_each(|&at| self.lines[at].widen(place + 1));
            places.push(place);
        }
        places
    }
}

/// Cuts a heading such as `TCH 2 (MHz)` at its number. One within the brackets does not count.
fn around_number(heading: &str) -> Option<(&str, u64, &str)> {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let end = heading.split(['(', '[']).next()?.rfind(is_digit)? + 1;
    let before = heading[..end].trim_end_matches(is_digit);
    Some((before, heading[before.len()..end].parse::<u32>().ok()?.into(), &heading[end..]))
}
