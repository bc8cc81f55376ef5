//! Many short lists, stored end to end.

use std::ops::Index;

/// A list for each of some numbers from 0 up.
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<T> Lists<T> {
    /// No lists yet, and room for so many items in all.
    pub fn with_capacity(items: usize) -> Self {
        Self { starts: vec![0], items: Vec::with_capacity(items) }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        let mut rest = &mut self.items[..];
        self.starts.windows(2).filter_map(move |ends| rest.split_off_mut(..(ends[1] - ends[0]) as usize))
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }
}

impl<T: Clone + Default> Lists<T> {
    /// Sorts `(list, item)` pairs into `count` lists, keeping their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut filler = Filler::new(count, pairs.clone().map(|(list, _)| list));
        pairs.for_each(|(list, item)| filler.add(list, item));
        filler.finish()
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}

/// Lists whose lengths are known, being filled in any order.
pub struct Filler<T> {
    lists: Lists<T>,
    next: Vec<u32>,
}

impl<T: Clone + Default> Filler<T> {
    /// `owners` names the list of each item that is to come.
    pub fn new(count: usize, owners: impl Iterator<Item = usize>) -> Self {
        let mut starts = vec![0_u32; count + 1];
        owners.for_each(|list| starts[list + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let items = vec![T::default(); starts[count] as usize];
        Self { next: starts.clone(), lists: Lists { starts, items } }
    }

    #[inline]
    pub fn add(&mut self, list: usize, item: T) {
        self.lists.items[self.next[list] as usize] = item;
        self.next[list] += 1;
    }

    pub fn finish(self) -> Lists<T> {
        self.lists
    }
}
