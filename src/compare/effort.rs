//! What a run's progress is measured in.

use crate::island::Budget;

#[derive(Clone, Copy)]
pub enum Effort {
    Seconds,
    Work,
}

impl Effort {
    /// Under a budget of work, nothing that is compared depends on the clock.
    pub fn under(budget: Budget) -> Self {
        match budget {
            Budget::Time(_) => Self::Seconds,
            Budget::Work(_) => Self::Work,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Seconds => "seconds",
            Self::Work => "counted work",
        }
    }
}
