//! The pixels of one box and its rim, as runs that can be replaced a few rows at a time.
//!
//! Every place here is one in the whole image.

use std::ops::Range;

use super::tiling::Extent;
use crate::deform::pairing::Pairing;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::IdIndex;
use crate::image::labels::runs::{PerAxis, RunImage, ValueRun};

/// The id of what lies beyond a border that is kept. No pixel has one so large.
pub(super) const OUTSIDE: i128 = i128::MAX;
/// That of the background, in a box that has none of its own.
const NO_BACKGROUND: i128 = i128::MAX - 1;

pub(super) struct Canvas {
    extent: Extent,
    is_volume: bool,
    /// A value is a place in this: one id for all background, the labels, and the outside.
    ids: Vec<i128>,
    /// Those that have been replaced stay in it.
    runs: Vec<ValueRun>,
    rows: Vec<Range<usize>>,
}

impl Canvas {
    pub fn new(image: &LabelImage, extent: Extent) -> Self {
        // The guarantee takes all background for one. Its ids are given back in the last stage.
        let numbered = image.runs.map(|_, value| IdIndex(image.label_of(value).0));
        let background = image.background().first().unwrap_or(&NO_BACKGROUND);
        let left = extent[0].start as u32;
        let in_place = |run: &ValueRun| ValueRun {
            end: left + run.end,
            ..*run
        };
        Self {
            extent,
            is_volume: image.is_volume(),
            ids: [&[*background], image.labels(), &[OUTSIDE]].concat(),
            runs: numbered.all().iter().map(in_place).collect(),
            rows: (0..numbered.rows())
                .map(|row| numbered.indices(row))
                .collect(),
        }
    }

    pub fn has_background(&self) -> bool {
        self.ids[0] != NO_BACKGROUND
    }

    /// The id that all its background has taken.
    pub fn background(&self) -> i128 {
        self.ids[0]
    }

    /// Whether it has one label or only background, so that there is nothing to move.
    pub fn is_uniform(&self) -> bool {
        self.ids.len() + usize::from(self.has_background()) == 3
    }

    #[inline]
    fn row_number(&self, y: usize, z: usize) -> usize {
        let [_, ys, zs] = &self.extent;
        (z - zs.start) * ys.len() + y - ys.start
    }

    #[inline]
    fn row(&self, y: usize, z: usize) -> &[ValueRun] {
        &self.runs[self.rows[self.row_number(y, z)].clone()]
    }

    /// The runs of a row that have any of some `columns`.
    #[inline]
    fn meeting(&self, columns: &Range<usize>, y: usize, z: usize) -> &[ValueRun] {
        let row = self.row(y, z);
        let first = row.partition_point(|run| run.end as usize <= columns.start);
        let last = row.partition_point(|run| (run.end as usize) < columns.end);
        &row[first..=last]
    }

    fn image_of(&self, runs: RunImage) -> LabelImage {
        LabelImage::new(runs, &self.ids, |id| id == self.ids[0])
    }

    /// Some `pixels` inside a rim one pixel thick. Where the image ends, the rim is the background
    /// or, if the border `is_kept`, the outside. Before a box's first seam the canvas has nothing,
    /// and the rim repeats that seam.
    pub fn framed(&self, pixels: &Extent, is_kept: bool) -> LabelImage {
        let beyond = IdIndex(if is_kept {
            self.ids.len() as u32 - 1
        } else {
            0
        });
        let rims = [1, 1, usize::from(self.is_volume)];
        let sides = [0, 1, 2].map(|axis| pixels[axis].len() + 2 * rims[axis]);
        let place = |axis: usize, at: usize| {
            let place = (pixels[axis].start + at).checked_sub(rims[axis])?;
            (place < self.extent[axis].end).then(|| place.max(self.extent[axis].start))
        };
        let columns = pixels[0].start.saturating_sub(1)..self.extent[0].end.min(pixels[0].end + 1);

        let mut runs = RunImage::new(sides, self.is_volume);
        for row in 0..sides[1] * sides[2] {
            let (Some(y), Some(z)) = (place(1, row % sides[1]), place(2, row / sides[1])) else {
                runs.push(sides[0], beyond);
                continue;
            };
            if pixels[0].start == 0 {
                runs.push(1, beyond);
            }
            for run in self.meeting(&columns, y, z) {
                runs.push(
                    columns.end.min(run.end as usize) + 1 - pixels[0].start,
                    run.value,
                );
            }
            if columns.end == pixels[0].end {
                runs.push(sides[0], beyond);
            }
        }
        self.image_of(runs)
    }

    /// Takes `pixels` from an image that is [`framed`](Self::framed) round them.
    pub fn paste(&mut self, pixels: &Extent, framed: &LabelImage) {
        let value_of = |id| IdIndex(1 + self.ids[1..].partition_point(|other| other < id) as u32);
        let mut values = vec![IdIndex(0); framed.background().len()];
        values.extend(framed.labels().iter().map(value_of));

        let [columns, ys, zs] = pixels;
        for (layer, z) in (usize::from(self.is_volume)..).zip(zs.clone()) {
            for (line, y) in (1..).zip(ys.clone()) {
                let row = framed.runs.row(layer * framed.height() + line);
                let in_place = row.iter().map(|run| ValueRun {
                    end: columns.start as u32 + run.end - 1,
                    value: values[run.value.index()],
                });
                self.replace(columns, y, z, in_place);
            }
        }
    }

    /// Gives `columns` of a row what some `new` runs have there.
    fn replace(
        &mut self,
        columns: &Range<usize>,
        y: usize,
        z: usize,
        new: impl IntoIterator<Item = ValueRun>,
    ) {
        let number = self.row_number(y, z);
        let old = self.rows[number].clone();
        // The new row goes at the end, so that no other row has to move.
        let first = self.runs.len();
        let mut x = self.extent[0].start as u32;
        let mut push = |runs: &mut Vec<ValueRun>, run: ValueRun, limit: usize| {
            let end = run.end.min(limit as u32);
            if end <= x {
                return;
            }
            x = end;
            match runs[first..].last_mut() {
                Some(last) if last.value == run.value => last.end = end,
                _ => runs.push(ValueRun { end, ..run }),
            }
        };
        for index in old.clone() {
            let run = self.runs[index];
            push(&mut self.runs, run, columns.start);
        }
        for run in new {
            push(&mut self.runs, run, columns.end);
        }
        for index in old {
            let run = self.runs[index];
            push(&mut self.runs, run, self.extent[0].end);
        }
        self.rows[number] = first..self.runs.len();
    }

    /// The lower pixel of each pair that lies among `pixels` and is unequal.
    pub fn unequal_pairs(&self, pixels: &Extent, pairing: &Pairing) -> Vec<PerAxis<usize>> {
        let axis = pairing.axis;
        let [columns, ys, zs] = pixels;
        let mut pairs = Vec::new();
        for (y, z) in zs.clone().flat_map(|z| ys.clone().map(move |y| (y, z))) {
            // Along x, a pair is unequal only where a run ends inside it.
            if axis == 0 {
                let ends = self
                    .meeting(columns, y, z)
                    .iter()
                    .map(|run| run.end as usize);
                let splitting = ends.filter(|&end| end < columns.end && pairing.is_second(end));
                pairs.extend(splitting.map(|end| [end - 1, y, z]));
                continue;
            }
            let mut partner = [0, y, z];
            partner[axis] += 1;
            if pairing.is_second(partner[axis]) {
                let lower = self.meeting(columns, y, z);
                let upper = self.meeting(columns, partner[1], partner[2]);
                each_difference(lower, upper, columns, |x| pairs.push([x, y, z]));
            }
        }
        pairs
    }

    /// The image of those of `pixels` whose slab along every axis `is_kept`.
    pub fn select(&self, pixels: &Extent, is_kept: impl Fn(usize, usize) -> bool) -> LabelImage {
        let kept = [0, 1, 2].map(|axis| {
            let slabs = pixels[axis].clone();
            Vec::from_iter(slabs.filter(|&slab| is_kept(axis, slab)))
        });
        let columns = &pixels[0];
        let kept_before: Vec<_> = (columns.start..=columns.end)
            .map(|end| kept[0].partition_point(|&x| x < end))
            .collect();

        let mut runs = RunImage::new(kept.each_ref().map(Vec::len), self.is_volume);
        for &z in &kept[2] {
            for &y in &kept[1] {
                let mut x = 0;
                for run in self.meeting(columns, y, z) {
                    let end = kept_before[columns.end.min(run.end as usize) - columns.start];
                    if end > x {
                        runs.push(end, run.value);
                        x = end;
                    }
                }
            }
        }
        self.image_of(runs)
    }
}

/// Calls `visit` with each of `columns` at which two rows, from their runs there, differ.
fn each_difference(
    mut a: &[ValueRun],
    mut b: &[ValueRun],
    columns: &Range<usize>,
    mut visit: impl FnMut(usize),
) {
    let mut x = columns.start;
    while x < columns.end {
        let end = a[0].end.min(b[0].end);
        if a[0].value != b[0].value {
            for column in x..columns.end.min(end as usize) {
                visit(column);
            }
        }
        x = end as usize;
        a = &a[usize::from(a[0].end == end)..];
        b = &b[usize::from(b[0].end == end)..];
    }
}
