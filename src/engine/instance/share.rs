//! A stretch of the classes, as one worker of a team owns it.

use std::ops::Range;

/// Consecutive classes, which may wrap round from the last to the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    first: usize,
    count: usize,
    /// The classes of the whole instance.
    total: usize,
}

impl Share {
    pub fn all(total: usize) -> Self {
        Self { first: 0, count: total, total }
    }

    /// From `first` up to `end`, which differ.
    pub fn between(first: usize, end: usize, total: usize) -> Self {
        Self { first, count: (end + total - first) % total, total }
    }

    #[inline(always)]
    pub fn contains(self, class: usize) -> bool {
        let offset = class.wrapping_sub(self.first);
        offset.min(offset.wrapping_add(self.total)) < self.count
    }

    /// Its one or two unbroken ranges, in ascending order.
    pub fn ranges(self) -> impl Iterator<Item = Range<usize>> + Clone {
        let end = self.first + self.count;
        [0..end.saturating_sub(self.total), self.first..end.min(self.total)]
            .into_iter()
            .filter(|range| !range.is_empty())
    }

    pub fn classes(self) -> impl Iterator<Item = usize> + Clone {
        self.ranges().flatten()
    }
}
