//! Demšar's critical-difference diagram: mean ranks on an axis, with a bar across those that cannot be told apart.

use maud::html;

use super::drawing::{Drawing, FRAME, LINE, WIDTH, lines, tenths, text_width, wrapped};
use crate::sorting::Sorting;

const WIDEST_NAME: f64 = 240.0;
const SHORTEST_AXIS: f64 = 190.0;
/// From an end of the axis to the names, with room for a rank.
const ARM: f64 = 36.0;
const BETWEEN_BARS: f64 = 6.0;
const MOST_LABELS: usize = 12;

pub struct RankDiagram<'a> {
    pub heading: &'a str,
    /// Each name with its mean rank, from 1 for the best.
    pub ranks: Vec<(&'a str, f64)>,
    pub critical_difference: f64,
    /// Otherwise one bar joins all, however far apart they lie.
    pub any_differ: bool,
}

impl RankDiagram<'_> {
    /// The lowest and the highest rank of each group that lies within the critical difference, and in no larger group.
    fn groups(&self) -> Vec<[f64; 2]> {
        let (mut groups, mut covered) = (Vec::new(), 0);
        for (first, &(_, low)) in self.ranks.iter().enumerate() {
            let is_near = |(_, rank): &(&str, f64)| !self.any_differ || rank - low < self.critical_difference;
            let end = self.ranks.partition_point(is_near);
            if end > covered.max(first + 1) {
                groups.push([low, self.ranks[end - 1].1]);
                covered = end;
            }
        }
        groups
    }

    /// It takes at least two ranks.
    pub fn draw(mut self) -> Drawing {
        self.ranks.order_by(|a, b| a.1.total_cmp(&b.1));
        let (count, groups) = (self.ranks.len(), self.groups());
        let mut better: Vec<_> =
            self.ranks.iter().map(|&(name, rank)| (wrapped(name, WIDEST_NAME), rank)).collect();
        let mut worse = better.split_off(count.div_ceil(2));
        worse.reverse();
        let [left, beyond] = [&better, &worse].map(|side| {
            let widths = side.iter().flat_map(|(name, _)| name).map(|line| text_width(line));
            (widths.fold(0.0, f64::max) + ARM + 8.0).ceil()
        });
        let length = (WIDTH - left - beyond).max(SHORTEST_AXIS);
        let width = left + length + beyond;
        // With few problems the critical difference is longer than the whole range of ranks.
        let per_rank = length / (count as f64 - 1.0).max(self.critical_difference);
        let at = |rank: f64| tenths(left + (rank - 1.0) * per_rank);

        let heading = wrapped(self.heading, width - 16.0);
        let ruler = LINE * (heading.len() as f64 + 1.5);
        let (ruler_end, axis) = (at(1.0 + self.critical_difference), ruler + 2.0 * LINE);
        // The lines of one name have to stand closer together than two names do.
        let between_names =
            if better.iter().chain(&worse).any(|(name, _)| name.len() > 1) { 8.0 } else { 2.0 };
        let (mut arms, mut height) = (Vec::new(), 0.0_f64);
        for (side, end, outwards) in [(&better, left - ARM, -1.0), (&worse, at(count as f64) + ARM, 1.0)] {
            let [anchor, inwards] = if outwards < 0.0 { ["end", "start"] } else { ["start", "end"] };
            let mut y = axis + BETWEEN_BARS * groups.len() as f64 + LINE + 3.0;
            for (name, rank) in side {
                arms.push(html! {
                    path.frame d={ "M" (at(*rank)) " " (axis) "V" (y) "H" (tenths(end)) } fill="none" stroke=(FRAME) stroke-width="0.7" {}
                    text x=(tenths(end)) y=(y - 2.5) text-anchor=(inwards) style="font-size: 10px" { (format!("{rank:.2}")) }
                    g text-anchor=(anchor) { (lines([end + 5.0 * outwards, y + 3.0], name)) }
                });
                y += LINE * name.len().max(1) as f64 + between_names;
            }
            height = height.max(y - 6.0);
        }
        let body = html! {
            g text-anchor="middle" {
                (lines([width / 2.0, LINE - 2.0], &heading))
                text x=(tenths((left + ruler_end) / 2.0)) y=(ruler - 5.0) { (format!("CD = {:.2}", self.critical_difference)) }
                @for rank in (1..=count).step_by(count.div_ceil(MOST_LABELS)) { text x=(at(rank as f64)) y=(axis - 8.0) { (rank) } }
            }
            g.frame fill="none" stroke=(FRAME) {
                path d={
                    "M" (left) " " (ruler - 3.0) "v6m0-3H" (ruler_end) "m0-3v6M" (left) " " (axis) "H" (at(count as f64))
                    @for rank in 1..=count { "M" (at(rank as f64)) " " (axis) "v-5" }
                } {}
                @for (row, &[low, high]) in groups.iter().enumerate() {
                    @let y = axis + BETWEEN_BARS * (row as f64 + 1.0);
                    line x1=(tenths(at(low) - 3.0)) x2=(tenths(at(high) + 3.0)) y1=(y) y2=(y) stroke-width="3" {}
                }
            }
            @for arm in arms { (arm) }
        };
        Drawing { size: [width, height], body }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_joins_each_largest_group_within_the_critical_difference() {
        let ranks = [1.0, 1.5, 2.4, 3.2, 6.0].map(|rank| ("", rank)).into();
        let diagram = RankDiagram { heading: "", ranks, critical_difference: 1.5, any_differ: true };
        assert_eq!(diagram.groups(), [[1.0, 2.4], [2.4, 3.2]]);
        assert_eq!(RankDiagram { any_differ: false, ..diagram }.groups(), [[1.0, 6.0]]);
    }
}
