//! The columns of the tables of rules.
//!
//! One list says what each column of the relations table means. The reader, the writer and the messages about unknown
//! headings all follow it, so a new rule on a distance needs only a line there.

use crate::format::table::Column;
use crate::model::{Cost, Distance, Price, Requirement};

const FROM: Column = Column::new(
    "from",
    &[
        "fromcell",
        "source",
        "victim",
        "serving",
        "servingcell",
        "sourcecell",
        "sourcecellname",
        "servingcellname",
        "cell",
    ],
);
pub const TO: Column = Column::new(
    "to",
    &[
        "tocell",
        "target",
        "interferer",
        "neighbour",
        "neighbor",
        "targetcell",
        "neighbourcell",
        "neighborcell",
        "targetcellname",
        "neighbourcellname",
        "neighborcellname",
        "adjacentcell",
    ],
);
pub const ENDS: [Column; 2] = [FROM, TO];
pub const CORNERS: [Column; 3] = [Column::new("a", &[]), Column::new("b", &[]), Column::new("c", &[])];

pub const SEPARATION: Column = Column::new(
    "separation",
    &["sep", "minseparation", "minsep", "minimumseparation", "channelseparation", "requiredseparation"],
);
pub const MAX_SEPARATION: Column = Column::new("max_separation", &["maxsep", "maximumseparation"]);
pub const CO: Column = Column::new("co", &["cochannel", "cochannelinterference"]);
pub const ADJACENT: Column = Column::new(
    "adjacent",
    &["adj", "adjacentchannel", "adjchannel", "adjacentinterference", "adjacentchannelinterference"],
);
pub const HANDOVER: Column = Column::new("handover", &["ho"]);
pub const OVERRIDE: Column = Column::new("override", &[]);
pub const MODULO: Column = Column::new("modulo", &[]);
pub const MOD_3: Column = Column::new("mod3", &[]);
pub const PENALTY: Column = Column::new("penalty", &[]);
pub const SHORTFALL: Column = Column::new("shortfall", &[]);
pub const PRICES: [Column; 2] = [PENALTY, SHORTFALL];

/// The columns that state a rule, in the order in which messages name them.
pub const RULES: [(Column, Meaning); 13] = [
    (SEPARATION, Meaning::Distance(Requirement::Separation)),
    (Column::new("exact", &["duplex"]), Meaning::Distance(Requirement::Exact)),
    (MAX_SEPARATION, Meaning::Distance(Requirement::MaxSeparation)),
    (HANDOVER, Meaning::Handover),
    (OVERRIDE, Meaning::Override),
    (CO, Meaning::Co),
    (ADJACENT, Meaning::Adjacent),
    (MODULO, Meaning::Modulus),
    (MOD_3, Meaning::ModuloCost(3)),
    (Column::new("mod4", &[]), Meaning::ModuloCost(4)),
    (Column::new("mod6", &[]), Meaning::ModuloCost(6)),
    (Column::new("mod8", &[]), Meaning::ModuloCost(8)),
    (Column::new("mod30", &[]), Meaning::ModuloCost(30)),
];

/// What a column of the relations table holds.
#[derive(Clone, Copy)]
pub enum Meaning {
    /// The distance of this kind of requirement, whose price is the row's penalty or shortfall.
    Distance(fn(Distance, Price) -> Requirement),
    /// The modulus of a modulo rule, which has its price in the same way.
    Modulus,
    Handover,
    Override,
    /// What the first cell suffers from the second on the same channel.
    Co,
    Adjacent,
    /// What the first cell suffers when the two codes are equal modulo this number.
    ModuloCost(u32),
}

/// The columns that state a rule in a problem of codes, or in one of channels.
pub fn rule_columns(for_codes: bool) -> Vec<Column> {
    RULES
        .iter()
        .filter(|(_, meaning)| for_codes || !meaning.needs_codes())
        .map(|&(column, _)| column)
        .collect()
}

impl Meaning {
    pub fn needs_codes(self) -> bool {
        matches!(self, Self::ModuloCost(_))
    }

    /// Whether a requirement that goes in such a column takes the row's price, and so needs a row to itself.
    pub fn is_priced(self) -> bool {
        matches!(self, Self::Distance(_) | Self::Modulus)
    }

    /// Whether such a column can hold a requirement, or one of its two costs.
    pub fn holds(self, requirement: Requirement) -> bool {
        match self {
            Self::Distance(kind) => requirement
                .distance()
                .is_some_and(|distance| kind(distance, requirement.price()) == requirement),
            Self::Modulus => requirement.modulus().is_some(),
            Self::Handover => requirement == Requirement::Handover,
            Self::Override => matches!(requirement, Requirement::Override(_)),
            Self::Co | Self::Adjacent => matches!(requirement, Requirement::Interference { .. }),
            Self::ModuloCost(modulus) => requirement.modulus() == Some(modulus) && !requirement.is_hard(),
        }
    }

    /// The field of a row that states these requirements, unless it is blank. Costs add, and the largest distance wins.
    pub fn field(self, requirements: &[Requirement]) -> Option<String> {
        let mut held = requirements.iter().filter(|&&requirement| self.holds(requirement));
        match self {
            Self::Distance(_) | Self::Override => {
                Some(held.filter_map(|rule| rule.distance()).max()?.to_string())
            }
            Self::Modulus => Some(held.next()?.modulus()?.to_string()),
            Self::Handover => held.next().map(|_| "1".into()),
            Self::Co | Self::Adjacent | Self::ModuloCost(_) => {
                let place = usize::from(matches!(self, Self::Adjacent));
                let sum: Cost = held.filter_map(|rule| Some(rule.interference()?[place])).sum();
                (sum > Cost::ZERO).then(|| sum.to_string())
            }
        }
    }
}
