//! A plan of codes under search. It never breaks a hard rule: a cell that cannot keep them has no code.

use serde::{Deserialize, Serialize};

use crate::engine::instance::{Code, CodeNetwork, NO_CODE};
use crate::engine::work;

/// What a plan is judged by, or one cell's part in that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    /// The summed priority of the cells without a code.
    pub lost: i64,
    pub cost: i64,
    pub shuffles: i64,
    pub changes: i64,
}

/// How a plan ranks. Lower is better, and each field only decides between plans that are equal in those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Merit {
    /// The changes beyond the limit.
    pub excess: u64,
    /// The price of changes is part of whichever of these two is the objective.
    pub lost: i64,
    pub cost: i64,
    pub shuffles: i64,
    pub changes: i64,
}

/// A cell that has moved, and the code that it had.
pub type Undo = (u32, Code);

#[derive(Clone, Serialize, Deserialize)]
pub struct Coding {
    codes: Vec<Code>,
    /// What each cell would pay for its ties on each residue.
    table: Vec<i64>,
    /// The cells of each crowded site on each residue of the sites' modulus.
    occupancy: Vec<u32>,
    totals: Totals,
    /// The work that has been done since this was last taken.
    pub work: u64,
    /// Scratch space: for each code, the summed eviction weight of one cell's rivals that have it.
    #[serde(skip)]
    pub(super) taken: Vec<f32>,
}

impl Coding {
    /// A plan in which only the pinned cells have codes.
    pub fn new(network: &CodeNetwork) -> Self {
        let count = network.cells.len();
        let mut coding = Self {
            codes: vec![NO_CODE; count],
            table: vec![0; count * network.residues],
            occupancy: vec![0; network.sites.len() * network.site_modulus],
            totals: Totals::default(),
            work: 0,
            taken: Vec::new(),
        };
        (0..count).for_each(|cell| coding.count(network, cell, 1));
        (0..count).for_each(|cell| coding.set(network, cell, network.cells[cell].pin));
        coding
    }

    pub fn codes(&self) -> &[Code] {
        &self.codes
    }

    #[inline]
    pub fn code(&self, cell: usize) -> Code {
        self.codes[cell]
    }

    #[inline]
    pub fn totals(&self) -> Totals {
        self.totals
    }

    pub fn merit(&self, network: &CodeNetwork) -> Merit {
        let Totals { lost, cost, shuffles, changes } = self.totals;
        let excess = network.most_changes.map_or(0, |most| (changes as u64).saturating_sub(most));
        let charge = network.change_cost * changes;
        let (lost, cost) = if network.may_leave_out { (lost + charge, cost) } else { (lost, cost + charge) };
        Merit { excess, lost, cost, shuffles, changes }
    }

    /// What `cell` would pay for its ties on each residue.
    #[inline]
    pub fn row(&self, network: &CodeNetwork, cell: usize) -> &[i64] {
        &self.table[cell * network.residues..][..network.residues]
    }

    /// Whether one more cell on this residue would keep a crowded site from being spread evenly.
    pub fn is_full(&self, network: &CodeNetwork, site: u32, residue: usize) -> bool {
        let (counts, site) = (self.occupancy(network, site), &network.sites[site as usize]);
        let own = counts[residue % network.site_modulus];
        let with_spare = counts.iter().filter(|&&count| count > site.each).count();
        own > site.each || own == site.each && with_spare >= site.spare as usize
    }

    /// The same plan without the cells that keep those on the air from being spread evenly on their site. The search
    /// only leaves room for an even spread of a whole site, as it expects every cell to get a code.
    pub fn evened(&self, network: &CodeNetwork) -> Self {
        let mut coding = self.clone();
        for (number, site) in (0..).zip(&network.sites) {
            loop {
                let counts = coding.occupancy(network, number);
                let most = counts.iter().min().map_or(0, |fewest| fewest + 1);
                let is_surplus = |&cell: &usize| {
                    let residue = network.residue(coding.code(cell)).filter(|_| !network.is_pinned(cell));
                    residue.is_some_and(|residue| counts[residue % network.site_modulus] > most)
                };
                let surplus = site.cells.iter().map(|&cell| cell as usize).filter(is_surplus);
                let Some(cell) = surplus.min_by_key(|&cell| network.cells[cell].priority) else { break };
                coding.set(network, cell, NO_CODE);
            }
        }
        coding
    }

    pub fn occupancy(&self, network: &CodeNetwork, site: u32) -> &[u32] {
        &self.occupancy[site as usize * network.site_modulus..][..network.site_modulus]
    }

    /// What `cell` would pay on `code` for that very code, and not for its residue.
    #[inline]
    pub fn own_cost(&self, network: &CodeNetwork, cell: usize, code: Code) -> i64 {
        let shared = network.sharers[cell]
            .iter()
            .filter(|&&(other, _)| network.share((cell, code), (other as usize, self.codes[other as usize])));
        let moved = network.cells[cell].move_cost * i64::from(code != network.cells[cell].home);
        moved + shared.map(|(_, cost)| cost).sum::<i64>()
    }

    /// Gives `cell` a code or takes it away. It is up to the caller to keep the hard rules.
    pub fn set(&mut self, network: &CodeNetwork, cell: usize, code: Code) {
        let old = self.codes[cell];
        if old == code {
            return;
        }
        self.count(network, cell, -1);
        self.codes[cell] = code;
        self.count(network, cell, 1);
        self.work += work::RECODING + work::code_ties(network.sharers[cell].len());
        let [from, to] = [old, code].map(|code| network.residue(code));
        if from != to {
            from.into_iter().for_each(|residue| self.spread(network, cell, residue, -1));
            to.into_iter().for_each(|residue| self.spread(network, cell, residue, 1));
        }
    }

    /// Gives these cells their codes back.
    pub fn undo(&mut self, network: &CodeNetwork, moved: impl IntoIterator<Item = Undo>) {
        moved.into_iter().for_each(|(cell, code)| self.set(network, cell as usize, code));
    }

    /// Adds the part of `cell` to the totals, or takes it out.
    #[inline]
    fn count(&mut self, network: &CodeNetwork, cell: usize, sign: i64) {
        let (code, facts) = (self.codes[cell], &network.cells[cell]);
        self.totals.changes += sign * i64::from(facts.is_on_air && (code != facts.live || code == NO_CODE));
        match network.residue(code) {
            None => self.totals.lost += sign * facts.priority,
            Some(residue) => {
                self.totals.cost +=
                    sign * (self.row(network, cell)[residue] + self.own_cost(network, cell, code));
                self.totals.shuffles += sign * network.shuffles(cell, code);
            }
        }
    }

    /// Adds `cell` on `residue` to the rows of the others, or takes it out.
    #[inline]
    fn spread(&mut self, network: &CodeNetwork, cell: usize, residue: usize, sign: i32) {
        let (ties, width) = (&network.soft_ties[cell], network.residues);
        for tie in ties {
            let (row, modulus) =
                (&mut self.table[tie.other as usize * width..][..width], tie.modulus as usize);
            let cost = i64::from(sign) * tie.cost;
            if modulus >= width {
                row[residue] += cost;
            } else {
                row[residue % modulus..].iter_mut().step_by(modulus).for_each(|entry| *entry += cost);
                self.work += (width / modulus) as u64;
            }
        }
        if let Some(site) = network.cells[cell].site {
            let count =
                &mut self.occupancy[site as usize * network.site_modulus + residue % network.site_modulus];
            *count = count.wrapping_add_signed(sign);
        }
        self.work += work::code_ties(ties.len());
    }
}
