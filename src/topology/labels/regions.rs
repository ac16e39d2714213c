//! Numbering the regions of a label image.

use toposhrink_encodings::Forest;

use crate::image::labels::image::{LabelImage, NO_LABEL};
use crate::image::labels::runs::{RunImage, ValueRun};
use crate::options::choices::Connectivity;

/// The number of the region that all background is part of.
pub(crate) const BACKGROUND: u32 = 0;

/// The connected pieces of each label, numbered from 1 in the order of their first pixels.
pub(crate) struct LabelRegions {
    /// Its values are regions.
    pub runs: RunImage,
    /// The number of each region's label.
    pub labels: Vec<u32>,
}

impl LabelRegions {
    pub fn of(image: &LabelImage, connects_at_corners: bool) -> Self {
        Self::of_labels(
            image.runs.map(|_, value| image.label_of(value)),
            connects_at_corners,
        )
    }

    /// For runs whose values are the numbers of labels.
    pub fn of_labels(labelled: RunImage, connects_at_corners: bool) -> Self {
        let mut forest = connect(&labelled, |label| {
            (label != NO_LABEL).then_some(connects_at_corners)
        });

        // Each run of background is a set of its own, and takes no number.
        let mut regions: Vec<u32> = Vec::with_capacity(labelled.all().len());
        let mut labels = vec![NO_LABEL];
        for (index, run) in (0..).zip(labelled.all()) {
            regions.push(match forest.find(index) {
                _ if run.value == NO_LABEL => BACKGROUND,
                first if first < index => regions[first as usize],
                _ => {
                    labels.push(run.value);
                    labels.len() as u32 - 1
                }
            });
        }
        Self {
            runs: labelled.with_values(regions),
            labels,
        }
    }

    /// The number for what lies beyond a border that is kept.
    pub fn outside(&self) -> u32 {
        self.labels.len() as u32
    }
}

impl LabelImage {
    /// The image in which each connected piece of a label has a number of its own, from 1 in the
    /// order of their first pixels. All background is 0.
    #[must_use]
    pub fn regions(&self, connectivity: Connectivity) -> Self {
        Self::of_numbers(LabelRegions::of(self, connectivity == Connectivity::Eight).runs)
    }
}

/// Joins the runs of equal value that are connected. For each value, `connects_at_corners` says
/// how, or that it is to be left alone.
pub(crate) fn connect(
    image: &RunImage,
    connects_at_corners: impl Fn(u32) -> Option<bool>,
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
pub(crate) fn rows_before(image: &RunImage, row: usize) -> impl Iterator<Item = (usize, bool)> {
    let place = image.place_of(row);
    let steps = [[-1, 0], [0, -1], [-1, -1], [1, -1]].into_iter();
    steps.filter_map(move |step| {
        Some((image.row_beside(place, step)?, step[0] != 0 && step[1] != 0))
    })
}

/// Calls `meet` with the places of each two runs of two rows that overlap or abut, and the number
/// of columns that both have.
#[inline]
pub(crate) fn each_meeting(
    upper: &[ValueRun],
    lower: &[ValueRun],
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
