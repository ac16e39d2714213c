//! Numbering the regions of a label image.

use toposhrink_encodings::{Forest, RegionId};

use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::Label;
use crate::image::labels::runs::{RunImage, ValueRun};
use crate::options::choices::Connectivity;

/// The region that all background is part of.
pub(crate) const BACKGROUND: RegionId = RegionId(0);

/// The connected pieces of each label, numbered from 1 in the order of their first pixels.
pub(crate) struct LabelRegions {
    pub runs: RunImage<RegionId>,
    /// Of each region.
    pub labels: Vec<Label>,
}

impl LabelRegions {
    pub fn of(image: &LabelImage, connects_at_corners: bool) -> Self {
        Self::of_labels(image.label_runs(), connects_at_corners)
    }

    pub fn of_labels(labelled: RunImage<Label>, connects_at_corners: bool) -> Self {
        let mut forest = connect(&labelled, |label| {
            (label != Label::NONE).then_some(connects_at_corners)
        });

        // Each run of background is a set of its own, and takes no number.
        let mut regions: Vec<RegionId> = Vec::with_capacity(labelled.all().len());
        let mut labels = vec![Label::NONE];
        for (index, run) in (0..).zip(labelled.all()) {
            regions.push(match forest.find(index) {
                _ if run.value == Label::NONE => BACKGROUND,
                first if first < index => regions[first as usize],
                _ => {
                    labels.push(run.value);
                    RegionId(labels.len() as u32 - 1)
                }
            });
        }
        Self {
            runs: labelled.renumbered(|run, _| regions[run]),
            labels,
        }
    }

    /// The number for what lies beyond a border that is kept.
    pub fn outside(&self) -> RegionId {
        RegionId(self.labels.len() as u32)
    }
}

impl LabelImage {
    /// The image in which each connected piece of a label has a number of its own, from 1 in the
    /// order of their first pixels. All background is 0.
    #[must_use]
    pub fn regions(&self, connectivity: Connectivity) -> Self {
        Self::of_regions(LabelRegions::of(self, connectivity == Connectivity::Eight).runs)
    }
}

/// Joins the runs of equal value that are connected. For each value, `connects_at_corners` says
/// how, or that it is to be left alone.
pub(crate) fn connect<V: Copy + Eq>(
    image: &RunImage<V>,
    connects_at_corners: impl Fn(V) -> Option<bool>,
) -> Forest {
    let mut forest = Forest::default();
    forest.reset(image.all().len());
    for row in 0..image.rows() {
        let first = image.indices(row).start;
        let own = image.row(row);
        if matches!(own, [only] if connects_at_corners(only.value).is_none()) {
            continue;
        }
        for (other_row, is_diagonal) in rows_before(image, row) {
            let other_first = image.indices(other_row).start;
            let others = image.row(other_row);
            each_meeting(own, others, |i, j, length| {
                let value = own[i].value;
                if value == others[j].value
                    && connects_at_corners(value)
                        .is_some_and(|corners| corners || (length > 0 && !is_diagonal))
                {
                    forest.join((first + i) as u32, (other_first + j) as u32);
                }
            });
        }
    }
    forest
}

/// The earlier rows that touch `row`, and whether each does so only along an edge.
#[inline]
pub(crate) fn rows_before<V: Copy + Eq>(
    image: &RunImage<V>,
    row: usize,
) -> impl Iterator<Item = (usize, bool)> {
    let place = image.place_of(row);
    let steps = [[-1, 0], [0, -1], [-1, -1], [1, -1]].into_iter();
    steps.filter_map(move |step| {
        Some((image.row_beside(place, step)?, step[0] != 0 && step[1] != 0))
    })
}

/// Calls `meet` with the places of each two runs of two rows that overlap or abut, and the number
/// of columns that both have.
#[inline]
pub(crate) fn each_meeting<V>(
    upper: &[ValueRun<V>],
    lower: &[ValueRun<V>],
    mut meet: impl FnMut(usize, usize, u32),
) {
    let mut i = 0;
    let mut j = 0;
    let mut x = 0;
    while i < upper.len() && j < lower.len() {
        let end = upper[i].end.min(lower[j].end);
        meet(i, j, end - x);
        x = end;
        let next_i = i + usize::from(upper[i].end == end);
        let next_j = j + usize::from(lower[j].end == end);
        if next_i > i && next_j > j && next_i < upper.len() {
            meet(next_i, j, 0);
            meet(i, next_j, 0);
        }
        i = next_i;
        j = next_j;
    }
}
