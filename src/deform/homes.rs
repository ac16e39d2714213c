//! Where each region was. Overlap does not care where a speck goes, but a person does.

use toposhrink_encodings::RegionId;

use super::field::Pixel;
use super::patch::Patch;
use super::schedule::Slab;
use crate::image::labels::runs::{PerAxis, RunImage};

/// The box of cells round each region, as it was before any pass.
pub struct Homes(Vec<Patch>);

impl Homes {
    /// For so many `regions`, whose `runs` have these `slabs`.
    pub fn of(runs: &RunImage<RegionId>, regions: usize, slabs: &PerAxis<Vec<Slab>>) -> Self {
        let mut boxes = vec![
            Patch {
                low: [i32::MAX; 3],
                high: [0; 3]
            };
            regions
        ];
        for row in 0..runs.rows() {
            let [y, z] = runs.place_of(row);
            let cell =
                |x: usize| [slabs[0][x], slabs[1][y], slabs[2][z]].map(|slab| slab.block as i32);
            for (columns, region) in runs.spans(row) {
                let Patch { low, high } = &mut boxes[region.index()];
                let first = cell(columns.start);
                let last = cell(columns.end - 1);
                for axis in 0..3 {
                    low[axis] = low[axis].min(first[axis]);
                    high[axis] = high[axis].max(last[axis]);
                }
            }
        }
        Self(boxes)
    }

    /// The steps from `cell` to the box of `region`.
    #[inline]
    pub fn distance(&self, region: RegionId, cell: Pixel) -> i32 {
        let Patch { low, high } = self.0[region.index()];
        (0..3)
            .map(|axis| (low[axis] - cell[axis]).max(cell[axis] - high[axis]).max(0))
            .sum()
    }
}
