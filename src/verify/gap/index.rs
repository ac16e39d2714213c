//! Regions of the small image, found by where their cells are.

use super::cover::{Cover, Strip, Window};
use crate::base::remaining::Remaining;

/// The runs of cells of some regions, in reading order, each with its region's place among those.
pub struct CellIndex(Vec<(Strip, usize)>);

impl CellIndex {
    /// For those of `regions` at these `places`.
    pub fn new(
        regions: &[u32],
        places: impl IntoIterator<Item = usize>,
        cover: &Cover<'_>,
    ) -> Self {
        let mut runs = Vec::new();
        for place in places {
            runs.extend(
                cover.cells[regions[place] as usize]
                    .iter()
                    .map(|strip| (strip.clone(), place)),
            );
        }
        runs.sort_unstable_by_key(|(strip, _)| (strip.row, strip.columns.start));
        Self(runs)
    }

    /// The set of all its runs.
    pub fn all(&self) -> Remaining {
        Remaining::all(self.0.len())
    }

    /// Takes out of `runs` those in `window` whose regions' places pass `test`, one by one, and
    /// gives those places.
    pub fn take<'a>(
        &'a self,
        runs: &'a mut Remaining,
        window: impl Iterator<Item = Window> + 'a,
        test: impl Fn(usize) -> bool + 'a,
    ) -> impl Iterator<Item = usize> + 'a {
        let mut window = window.peekable();
        let mut next = 0;
        std::iter::from_fn(move || {
            loop {
                let Window { rows, columns } = window.peek()?;
                next = runs.first_from(next);
                let (strip, place) = self.0.get(next)?;
                if strip.row >= rows.end {
                    window.next();
                } else if strip.row < rows.start || strip.columns.end <= columns.start {
                    next = self.skip_to(next, strip.row.max(rows.start), columns.start);
                } else if strip.columns.start >= columns.end {
                    next = self.skip_to(next, strip.row + 1, columns.start);
                } else if test(*place) {
                    runs.remove(next);
                    return Some(*place);
                } else {
                    next += 1;
                }
            }
        })
    }

    /// The first run from `first` on that has or comes after the cell at `row` and `column`.
    fn skip_to(&self, first: usize, row: usize, column: usize) -> usize {
        let is_before =
            |(strip, _): &(Strip, usize)| (strip.row, strip.columns.end) <= (row, column);
        // It is seldom far, so the search starts with a range that doubles.
        let rest = &self.0[first..];
        let mut length = 1;
        while rest.get(length).is_some_and(is_before) {
            length *= 2;
        }
        first + rest[..length.min(rest.len())].partition_point(is_before)
    }
}
