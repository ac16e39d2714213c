//! Keeping `within` while deforming.
//!
//! A pixel meets the demands that its final cell would. Dropping a slab leaves its twin in the same
//! block, so a demand that is met stays met through all passes unless a move takes its last pixel.

use std::ops::RangeInclusive;

use super::field::{Site, Stored};
use super::moves::{Deformation, bits};
use super::task::{Start, Task};
use super::worth::Worth;
use crate::image::labels::runs::RunImage;
use crate::problem::demands::{Block, Demands};
use crate::topology::labels::regions::BACKGROUND;

/// The bit of a pixel among its own neighbours.
const CENTRE: u32 = 13;

pub struct Within {
    demands: Demands,
    /// Whether the demands name labels. They do once forcing has made other regions.
    is_by_label: bool,
    /// Whether moves must leave every demand met that is.
    pub is_binding: bool,
    /// Whether some move was made while they need not.
    pub has_given_way: bool,
}

impl Within {
    /// For the regions of `start`, if the task has such a rule.
    pub fn by_region(task: &Task<'_>, start: &Start) -> Option<Self> {
        let radius = task.options.within?;
        Some(Self::of(task, radius, &start.regions.runs, false))
    }

    /// For the labels of the task, if it has such a rule.
    pub fn by_label(task: &Task<'_>) -> Option<Self> {
        let radius = task.options.within?;
        let labels = task.kept.runs.map(|_, value| task.kept.label_of(value));
        Some(Self::of(task, radius, &labels, true))
    }

    fn of(task: &Task<'_>, radius: usize, image: &RunImage, is_by_label: bool) -> Self {
        let grid = task.grid;
        let runs_in = |row| grid.rows_in(row).flat_map(|row| image.spans(row));
        Self {
            demands: Demands::new(radius, grid.size(), &grid.axes[0], runs_in),
            is_by_label,
            is_binding: true,
            has_given_way: is_by_label,
        }
    }
}

impl<T: Stored> Deformation<T> {
    /// Whether the rule forbids `region` to be without the pixel at `site`.
    #[inline]
    pub fn must_stay(&self, site: Site, region: u32) -> bool {
        self.within
            .as_ref()
            .is_some_and(|within| within.is_binding && self.is_sole(within, site, region))
    }

    /// Whether some demand for `region` is met by no pixel but that at `site`.
    fn is_sole(&self, within: &Within, site: Site, region: u32) -> bool {
        let field = &self.field;
        let cell = field.slabs_of(site).map(|slab| slab.block as i32);
        // Along each axis, the step in cells to the slab before, to its own and to the next.
        let steps = [0, 1, 2].map(|axis| {
            [-1, 0, 1].map(
                |step| match field.slabs[axis].get((site[axis] + step) as usize) {
                    Some(slab) => slab.block as i32 - cell[axis],
                    None => step,
                },
            )
        });
        let [members, _] = field.members(field.index(site), [region; 2]);
        let mut neighbours = 0;
        for bit in bits(members & !(1 << CENTRE)).map(|bit| bit as usize) {
            let step = steps[0][bit % 3] + 3 * steps[1][bit / 3 % 3] + 9 * steps[2][bit / 9];
            if step == 0 {
                return false;
            }
            neighbours |= 1 << CENTRE.wrapping_add_signed(step);
        }

        let name = self.name_of(within, region);
        let is_met = |block| self.find_near(within, block, name, Some(site));
        within.demands.count_sole(cell, name, neighbours, is_met) > 0
    }

    /// What the demands call `region`.
    #[inline]
    fn name_of(&self, within: &Within, region: u32) -> u32 {
        if within.is_by_label {
            self.labels[region as usize]
        } else {
            region
        }
    }

    /// The pixels whose cells are near `block`, with those of the rim that are.
    fn window(&self, within: &Within, block: Block) -> [RangeInclusive<i32>; 3] {
        let radius = within.demands.radius;
        [0, 1, 2].map(|axis| {
            let slabs = &self.field.slabs[axis];
            let low = block[axis] - radius;
            let high = block[axis].saturating_add(radius);
            let first = slabs.partition_point(|slab| (slab.block as i32) < low) as i32;
            let last = slabs.partition_point(|slab| slab.block as i32 <= high) as i32 - 1;
            let has_rim = axis < self.field.axes();
            let passes_end = high > slabs[slabs.len() - 1].block as i32;
            first - i32::from(has_rim && low < 0)..=last + i32::from(has_rim && passes_end)
        })
    }

    /// Whether a pixel other than `except` meets the demand of `block` for `name`.
    fn find_near(&self, within: &Within, block: Block, name: u32, except: Option<Site>) -> bool {
        sites(self.window(within, block))
            .any(|site| self.name_of(within, self.field.get(site)) == name && Some(site) != except)
    }

    /// In a field of the final size, grows regions back to the demands that were let go.
    pub fn meet_again(&mut self, worth: &Worth<'_>) {
        let mut unmet = self.unmet();
        // Each sweep runs against the one before, so a straight branch is back after two.
        loop {
            let before = unmet.len();
            unmet.reverse();
            unmet.retain(|&(block, name)| !self.meet(block, name, worth));
            if unmet.len() == before {
                return;
            }
        }
    }

    fn unmet(&self) -> Vec<(Block, u32)> {
        let mut unmet = Vec::new();
        let Some(within) = self.within.as_ref().filter(|within| within.has_given_way) else {
            return unmet;
        };
        let [_, height, depth] = self.field.sides().map(|side| side as i32);
        for [_, y, z] in sites([0..=0, 0..=height - 1, 0..=depth - 1]) {
            for span in within.demands.row(y, z) {
                let is_unmet = |&block: &Block| {
                    self.name_of(within, self.field.get(block)) != span.region
                        && !self.find_near(within, block, span.region, None)
                };
                let blocks = (span.start..span.end).map(|x| [x, y, z]);
                unmet.extend(blocks.filter(is_unmet).map(|block| (block, span.region)));
            }
        }
        unmet
    }

    /// Meets the demand of `block` for `name` by the flip that loses least, if any is allowed.
    fn meet(&mut self, block: Block, name: u32, worth: &Worth<'_>) -> bool {
        let Some(within) = &self.within else {
            return false;
        };
        if self.find_near(within, block, name, None) {
            return true;
        }
        let mut flips = Vec::new();
        for site in sites(self.window(within, block)).filter(|&site| self.field.contains(site)) {
            let index = self.field.index(site);
            let around = bits(self.adjacency.all()).map(|bit| self.field.neighbour(index, bit));
            let found = around
                .chain([BACKGROUND])
                .find(|&region| self.name_of(within, region) == name);
            if let Some(to) = found.filter(|&to| self.can_hold(to)) {
                let shares = worth.shares(site.map(|place| place as u32));
                let gain = |region: u32| worth.gain(shares, self.labels[region as usize]);
                flips.push((gain(self.field.get(site)) - gain(to), site, to));
            }
        }
        flips.sort_by(|a, b| a.0.total_cmp(&b.0));
        flips.into_iter().any(|(_, site, to)| self.flip(site, to))
    }
}

/// Every site of a box, in reading order.
fn sites([xs, ys, zs]: [RangeInclusive<i32>; 3]) -> impl Iterator<Item = Site> {
    let rows = zs.flat_map(move |z| ys.clone().map(move |y| (y, z)));
    rows.flat_map(move |(y, z)| xs.clone().map(move |x| [x, y, z]))
}
