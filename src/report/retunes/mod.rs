//! What retuning a transmitter would do: the channels that it could have, and the order in which to carry out a plan.

mod explanation;
mod local;
mod steps;
mod way_in;
mod work_order;

pub use self::explanation::{ChannelOption, Explanation};
pub use self::work_order::{Retune, WorkOrder};

#[cfg(test)]
mod tests;
