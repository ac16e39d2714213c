//! Keeping `within` while deforming.
//!
//! A pixel meets the demands that its final cell would. Dropping a slab leaves its twin in the same
//! block, so a demand that is met stays met through all passes unless a move takes its last pixel.

use std::ops::{Range, RangeInclusive};

use toposhrink_encodings::RegionId;

use super::field::{Field, Pixel, Stored, pixels_in};
use crate::image::labels::numbers::Label;
use crate::problem::demands::{Block, Demands};
use crate::problem::labels::task::Task;
use crate::topology::labels::graph::RegionGraph;
use crate::topology::labels::simple::bits;

/// The bit of a pixel among its own neighbours.
const CENTRE: u32 = 13;

pub struct Within {
    demands: Demands,
    /// The label of each region, once forcing has made other regions and the demands name labels.
    labels: Option<Vec<Label>>,
    /// Whether moves must leave every demand met that is.
    pub is_binding: bool,
    /// Whether some move was made while they need not.
    pub has_given_way: bool,
}

impl Within {
    /// For the regions of `graph`, if the task has such a rule.
    pub fn by_region(task: &Task<'_>, graph: &RegionGraph) -> Option<Self> {
        let spans = |row| graph.regions.runs.spans(row);
        let names = |row| spans(row).map(|(columns, region)| (columns, region.0));
        Self::of(task, names, None)
    }

    /// For the labels of the task, if it has such a rule, when the regions are those of `graph`.
    pub fn by_label(task: &Task<'_>, graph: &RegionGraph) -> Option<Self> {
        let spans = |row| task.kept.runs.spans(row);
        let names = |row| spans(row).map(|(columns, value)| (columns, task.kept.label_of(value).0));
        let of_regions = graph.regions.labels.iter().copied().chain([Label::OUTSIDE]);
        Self::of(task, names, Some(of_regions.collect()))
    }

    /// Given the `names` that the demands have for the runs of each row.
    fn of<Runs: Iterator<Item = (Range<usize>, u32)>>(
        task: &Task<'_>,
        names: impl Fn(usize) -> Runs,
        labels: Option<Vec<Label>>,
    ) -> Option<Self> {
        let grid = task.grid;
        let runs_in = |row| grid.rows_in(row).flat_map(&names);
        Some(Self {
            demands: Demands::new(task.settings.within?, grid.size(), &grid.x, runs_in),
            is_binding: true,
            has_given_way: labels.is_some(),
            labels,
        })
    }

    /// Whether the rule forbids `region` to be without `pixel`, since no other meets
    /// some demand for it.
    pub fn forbids<T: Stored>(&self, field: &Field<T>, pixel: Pixel, region: RegionId) -> bool {
        if !self.is_binding {
            return false;
        }
        let cell = field.slabs_of(pixel).map(|slab| slab.block as i32);
        // Along each axis, the step in cells to the slab before, to its own and to the next.
        let steps = [0, 1, 2].map(|axis| {
            [-1, 0, 1].map(
                |step| match field.slabs[axis].get((pixel[axis] + step) as usize) {
                    Some(slab) => slab.block as i32 - cell[axis],
                    None => step,
                },
            )
        });
        let [members, _] = field.members(field.index(pixel), [region; 2]);
        let mut neighbours = 0;
        for bit in bits(members & !(1 << CENTRE)).map(|bit| bit as usize) {
            let step = steps[0][bit % 3] + 3 * steps[1][bit / 3 % 3] + 9 * steps[2][bit / 9];
            if step == 0 {
                return false;
            }
            neighbours |= 1 << CENTRE.wrapping_add_signed(step);
        }

        let name = self.name_of(region);
        let is_met = |block| self.is_met(field, block, name, Some(pixel));
        self.demands.count_sole(cell, name, neighbours, is_met) > 0
    }

    /// What the demands call `region`.
    #[inline]
    pub fn name_of(&self, region: RegionId) -> u32 {
        self.labels
            .as_ref()
            .map_or(region.0, |labels| labels[region.index()].0)
    }

    /// The pixels whose cells are near `block`, with those of the rim that are.
    pub fn window<T: Stored>(&self, field: &Field<T>, block: Block) -> [RangeInclusive<i32>; 3] {
        let radius = self.demands.radius;
        [0, 1, 2].map(|axis| {
            let slabs = &field.slabs[axis];
            let low = block[axis] - radius;
            let high = block[axis].saturating_add(radius);
            let first = slabs.partition_point(|slab| (slab.block as i32) < low) as i32;
            let last = slabs.partition_point(|slab| slab.block as i32 <= high) as i32 - 1;
            let has_rim = axis < field.axes();
            let passes_end = high > slabs[slabs.len() - 1].block as i32;
            first - i32::from(has_rim && low < 0)..=last + i32::from(has_rim && passes_end)
        })
    }

    /// Whether a pixel other than `except` meets the demand of `block` for `name`.
    pub fn is_met<T: Stored>(
        &self,
        field: &Field<T>,
        block: Block,
        name: u32,
        except: Option<Pixel>,
    ) -> bool {
        pixels_in(self.window(field, block))
            .any(|pixel| self.name_of(field.get(pixel)) == name && Some(pixel) != except)
    }

    /// In a field of the final size, the demands that were let go.
    pub fn unmet<T: Stored>(&self, field: &Field<T>) -> Vec<(Block, u32)> {
        let mut unmet = Vec::new();
        if !self.has_given_way {
            return unmet;
        }
        let [_, height, depth] = field.sides().map(|side| side as i32);
        for [_, y, z] in pixels_in([0..=0, 0..=height - 1, 0..=depth - 1]) {
            for span in self.demands.row(y, z) {
                let is_unmet = |&block: &Block| {
                    self.name_of(field.get(block)) != span.region
                        && !self.is_met(field, block, span.region, None)
                };
                let blocks = (span.start..span.end).map(|x| [x, y, z]);
                unmet.extend(blocks.filter(is_unmet).map(|block| (block, span.region)));
            }
        }
        unmet
    }
}
