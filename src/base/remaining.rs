//! A set of indices for searches that visit each once.

use std::ops::Range;

/// A set of indices that only shrinks, and whose scans skip what has gone.
pub(crate) struct Remaining {
    /// A member points at itself, and a removed index at a later one.
    next: Vec<usize>,
    removed: Vec<usize>,
}

impl Remaining {
    pub fn all(len: usize) -> Self {
        Self {
            next: (0..=len).collect(),
            removed: Vec::new(),
        }
    }

    /// Puts back all that was removed.
    pub fn restore(&mut self) {
        for index in self.removed.drain(..) {
            self.next[index] = index;
        }
    }

    /// The first member from `index` on, or the length.
    pub fn first_from(&mut self, mut index: usize) -> usize {
        while self.next[index] != index {
            // Path halving, as in a union-find forest, keeps later scans short.
            self.next[index] = self.next[self.next[index]];
            index = self.next[index];
        }
        index
    }

    /// Removes the member `index`.
    pub fn remove(&mut self, index: usize) {
        self.next[index] = index + 1;
        self.removed.push(index);
    }

    /// Removes and returns the first member in `range` that passes `test`.
    pub fn remove_first(
        &mut self,
        range: Range<usize>,
        test: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let mut index = self.first_from(range.start);
        while index < range.end {
            if test(index) {
                self.remove(index);
                return Some(index);
            }
            index = self.first_from(index + 1);
        }
        None
    }
}
