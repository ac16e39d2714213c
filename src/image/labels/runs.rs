//! An image of two or three axes as the runs of its rows.

use std::ops::Range;

use super::numbers::IdIndex;

/// Something for each of x, y and z.
pub(crate) type PerAxis<T> = [T; 3];

/// Equal pixels side by side. It starts where the one before it in its row ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ValueRun<V = IdIndex> {
    pub end: u32,
    pub value: V,
}

/// Rows are numbered through all slices. Neighbouring runs in a row differ in value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RunImage<V = IdIndex> {
    pub sides: PerAxis<usize>,
    /// A volume of one slice has the outside above and below it, which a flat image has not.
    pub is_volume: bool,
    runs: Vec<ValueRun<V>>,
    /// Row `i` is `runs[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
}

impl<V: Copy + Eq> RunImage<V> {
    /// An image with no rows yet.
    pub fn new(sides: PerAxis<usize>, is_volume: bool) -> Self {
        Self {
            sides,
            is_volume,
            runs: Vec::new(),
            starts: vec![0],
        }
    }

    /// Gives `value` to the next pixels up to column `end`. The last column ends the row.
    #[inline]
    pub fn push(&mut self, end: usize, value: V) {
        let is_row_begun = self.runs.len() > self.starts[self.starts.len() - 1];
        match self.runs.last_mut() {
            Some(last) if is_row_begun && last.value == value => last.end = end as u32,
            _ => self.runs.push(ValueRun {
                end: end as u32,
                value,
            }),
        }
        if end == self.sides[0] {
            self.starts.push(self.runs.len());
        }
    }

    /// The rows that are complete.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn pixels(&self) -> u64 {
        self.sides.iter().map(|&side| side as u64).product()
    }

    pub fn all(&self) -> &[ValueRun<V>] {
        &self.runs
    }

    /// Where the runs of `row` lie among [`all`](Self::all).
    #[inline]
    pub fn indices(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[ValueRun<V>] {
        &self.runs[self.indices(row)]
    }

    /// The columns and the value of each run of `row`.
    #[inline]
    pub fn spans(&self, row: usize) -> impl Iterator<Item = (Range<usize>, V)> {
        let mut start = 0;
        self.row(row).iter().map(move |run| {
            let columns = start..run.end as usize;
            start = columns.end;
            (columns, run.value)
        })
    }

    /// The same for the runs that have any of some `columns`, cut to those.
    pub fn spans_in(
        &self,
        row: usize,
        columns: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, V)> {
        let runs = self.row(row);
        let first = runs.partition_point(|run| run.end as usize <= columns.start);
        let mut start = columns.start;
        runs[first..].iter().map_while(move |run| {
            let span = start..columns.end.min(run.end as usize);
            start = span.end;
            (!span.is_empty()).then_some((span, run.value))
        })
    }

    /// The y and the z of `row`.
    #[inline]
    pub fn place_of(&self, row: usize) -> [usize; 2] {
        [row % self.sides[1], row / self.sides[1]]
    }

    /// Whether all of `row` lies on the edge of the image.
    #[inline]
    pub fn is_on_edge(&self, row: usize) -> bool {
        let [y, z] = self.place_of(row);
        let is_end = |place: usize, side: usize| place == 0 || place + 1 == side;
        is_end(y, self.sides[1]) || (self.is_volume && is_end(z, self.sides[2]))
    }

    /// The row that lies a `step` in y and z from `place`, if the image has one there.
    #[inline]
    pub fn row_beside(&self, place: [usize; 2], step: [isize; 2]) -> Option<usize> {
        let y = place[0].wrapping_add_signed(step[0]);
        let z = place[1].wrapping_add_signed(step[1]);
        (y < self.sides[1] && z < self.sides[2]).then(|| z * self.sides[1] + y)
    }

    pub fn get(&self, [x, y, z]: PerAxis<usize>) -> V {
        let row = self.row(z * self.sides[1] + y);
        row[row.partition_point(|run| run.end as usize <= x)].value
    }

    /// The image in which each run has the value that `change` gives for its index and its value.
    pub fn map<W: Copy + Eq>(&self, mut change: impl FnMut(usize, V) -> W) -> RunImage<W> {
        let mut changed = RunImage::new(self.sides, self.is_volume);
        changed.runs.reserve_exact(self.runs.len());
        changed.starts.reserve_exact(self.rows());
        for (index, run) in self.runs.iter().enumerate() {
            changed.push(run.end as usize, change(index, run.value));
        }
        changed
    }

    /// As [`map`](Self::map), in place, where neighbours in a row are sure to differ still.
    pub fn renumbered<W>(self, mut change: impl FnMut(usize, V) -> W) -> RunImage<W> {
        let renumber = |(index, run): (usize, ValueRun<V>)| ValueRun {
            end: run.end,
            value: change(index, run.value),
        };
        RunImage {
            sides: self.sides,
            is_volume: self.is_volume,
            runs: self.runs.into_iter().enumerate().map(renumber).collect(),
            starts: self.starts,
        }
    }
}
