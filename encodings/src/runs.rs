//! A labelled image stored as runs.

#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::cell::Cell;
use crate::regions::RegionId;

/// A stretch of a row that holds one region. It starts where the run before it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    /// One past its last column.
    pub end: u32,
    /// What it holds.
    pub region: RegionId,
}

impl Run {
    /// Whether two rows have as many runs, each of which lies under its counterpart and comes no
    /// nearer than an edge to any run but that one's neighbours. Most rows are like the one above.
    #[inline]
    #[must_use]
    pub fn rows_align(a: &[Self], b: &[Self]) -> bool {
        if a.len() != b.len() {
            return false;
        }
        // Without an early exit, the processor has no branch to guess.
        let mut is_aligned = true;
        for (a, b) in a.windows(2).zip(b.windows(2)) {
            is_aligned &= (a[0].end < b[1].end) & (b[0].end < a[1].end);
        }
        is_aligned
    }
}

/// Rows of runs that each cover the whole width.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Runs {
    runs: Vec<Run>,
    /// Row `y` is `runs[starts[y]..starts[y + 1]]`.
    starts: Vec<u32>,
}

impl Default for Runs {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl Runs {
    /// No rows yet, and room for this many.
    #[must_use]
    pub fn with_capacity(rows: usize, runs: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self {
            runs: Vec::with_capacity(runs),
            starts,
        }
    }

    /// Removes every row.
    pub fn clear(&mut self) {
        self.runs.clear();
        self.starts.truncate(1);
    }

    /// Extends the open row up to `end` with `region`.
    #[inline]
    pub fn push(&mut self, end: u32, region: RegionId) {
        let open = self.runs.len() > self.starts[self.starts.len() - 1] as usize;
        match self.runs.last_mut() {
            Some(last) if open && last.region == region => last.end = end,
            _ => self.runs.push(Run { end, region }),
        }
    }

    /// Closes the open row.
    #[inline]
    pub fn end_row(&mut self) {
        self.starts.push(self.runs.len() as u32);
    }

    /// Adds a run to the open row, even if the one before it holds the same region.
    #[inline]
    pub fn push_apart(&mut self, end: u32, region: RegionId) {
        self.runs.push(Run { end, region });
    }

    /// The runs of the last closed row but one, if any, and those of the last for renumbering.
    #[inline]
    pub fn last_rows_mut(&mut self) -> (&[Run], &mut [Run]) {
        let last = self.height() - 1;
        let above = self.starts[last.saturating_sub(1)] as usize;
        let row = self.starts[last] as usize;
        let (above, row) = self.runs[above..].split_at_mut(row - above);
        (above, row)
    }

    /// Closed rows.
    #[inline]
    #[must_use]
    pub fn height(&self) -> usize {
        self.starts.len() - 1
    }

    /// Columns.
    #[must_use]
    pub fn width(&self) -> usize {
        self.runs.last().map_or(0, |run| run.end as usize)
    }

    /// Where the runs of row `y` lie among [`all`](Self::all).
    #[inline]
    #[must_use]
    pub fn row_range(&self, y: usize) -> Range<usize> {
        self.starts[y] as usize..self.starts[y + 1] as usize
    }

    /// Every run, in reading order.
    #[inline]
    #[must_use]
    pub fn all(&self) -> &[Run] {
        &self.runs
    }

    /// Every run, for renumbering.
    pub fn all_mut(&mut self) -> &mut [Run] {
        &mut self.runs
    }

    /// The runs of row `y`.
    #[inline]
    #[must_use]
    pub fn row(&self, y: usize) -> &[Run] {
        &self.runs[self.row_range(y)]
    }

    /// The runs of row `y` with their columns.
    #[inline]
    pub fn spans(&self, y: usize) -> impl Iterator<Item = (Range<usize>, RegionId)> + '_ {
        let mut start = 0;
        self.row(y).iter().map(move |run| {
            let span = start..run.end as usize;
            start = span.end;
            (span, run.region)
        })
    }

    /// The parts of the runs of row `y` that lie in `columns`.
    #[inline]
    pub fn spans_in(
        &self,
        y: usize,
        columns: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, RegionId)> + '_ {
        let mut start = columns.start;
        self.runs[self.position(columns.start, y)..]
            .iter()
            .map_while(move |run| {
                let span = start..(run.end as usize).min(columns.end);
                start = span.end;
                (span.start < columns.end).then_some((span, run.region))
            })
    }

    /// Where the run that covers `(x, y)` lies among [`all`](Self::all).
    #[inline]
    #[must_use]
    pub fn position(&self, x: usize, y: usize) -> usize {
        self.starts[y] as usize + self.row(y).partition_point(|run| run.end as usize <= x)
    }

    /// The region at `(x, y)`, which must lie inside.
    #[inline]
    #[must_use]
    pub fn get(&self, x: usize, y: usize) -> RegionId {
        self.runs[self.position(x, y)].region
    }

    /// The cells where this image and `other`, of the same size, differ.
    #[must_use]
    pub fn differences(&self, other: &Self) -> Vec<Cell> {
        let mut cells = Vec::new();
        for y in (0..self.height()).filter(|&y| self.row(y) != other.row(y)) {
            for (span, region) in self.spans(y) {
                let differing = other
                    .spans_in(y, span)
                    .filter(|&(_, theirs)| theirs != region);
                cells.extend(
                    differing
                        .flat_map(|(columns, _)| columns)
                        .map(|x| Cell::new(x, y)),
                );
            }
        }
        cells
    }

    /// Writes this image to `out` with `changes` made. They must be in reading order, one to a
    /// cell.
    pub fn patch(&self, changes: &[(Cell, RegionId)], out: &mut Self) {
        out.clear();
        for changes in changes.chunk_by(|(a, _), (b, _)| a.y == b.y) {
            let (first, _) = changes[0];
            out.copy_rows_up_to(first.y as usize, self);
            out.push_patched_row(self.row(first.y as usize), changes);
        }
        out.copy_rows_up_to(self.height(), self);
    }

    /// Adds the rows of `source` from this image's height up to `end`.
    fn copy_rows_up_to(&mut self, end: usize, source: &Self) {
        let first = self.height();
        let from = source.starts[first];
        let to = self.runs.len() as u32;
        self.runs
            .extend_from_slice(&source.runs[from as usize..source.starts[end] as usize]);
        self.starts.extend(
            source.starts[first + 1..=end]
                .iter()
                .map(|start| start - from + to),
        );
    }

    /// Adds `row` with `changes` made, which are in order.
    fn push_patched_row(&mut self, row: &[Run], changes: &[(Cell, RegionId)]) {
        let mut changes = changes.iter().peekable();
        // The columns before this are written.
        let mut x = 0;
        for run in row {
            while let Some(&(cell, region)) = changes.next_if(|(cell, _)| (cell.x as u32) < run.end)
            {
                if x < cell.x as u32 {
                    self.push(cell.x as u32, run.region);
                }
                x = cell.x as u32 + 1;
                self.push(x, region);
            }
            if x < run.end {
                x = run.end;
                self.push(x, run.region);
            }
        }
        self.end_row();
    }

    /// The same image with each region replaced.
    #[must_use]
    pub fn map(&self, rename: impl Fn(RegionId) -> RegionId) -> Self {
        let mut renamed = Self::with_capacity(self.height(), self.runs.len());
        for y in 0..self.height() {
            for run in self.row(y).iter() {
                renamed.push(run.end, rename(run.region));
            }
            renamed.end_row();
        }
        renamed
    }
}
