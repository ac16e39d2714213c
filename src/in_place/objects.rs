//! Which regions are objects, and where each can have cells.

use toposhrink_encodings::RegionId;

use super::choices::{Choices, MIXED, Offer};
use super::groups::Groups;
use crate::image::grid::Grid;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};

pub struct Objects {
    /// By region.
    pub is_object: Vec<bool>,
    /// For each region, the mixed cells that can stand for it.
    pub offers: Groups<Offer>,
    /// For each object, the runs of cells that are all its own: the number of the first, and how many.
    pub pure: Groups<[u32; 2]>,
}

impl Objects {
    /// Among the `regions` of so many `labels`.
    pub fn of(regions: &LabelRegions, labels: usize, choices: &Choices, grid: &Grid) -> Self {
        let is_object = find(regions, labels, grid);
        let offers = Groups::new(is_object.len(), |add| {
            for offer in choices.all_offers() {
                let region = choices.candidate(offer).region;
                if region != BACKGROUND {
                    add(region.index(), offer);
                }
            }
        });
        let pure = Groups::new(is_object.len(), |add| {
            for row in 0..choices.pure.rows() {
                for (columns, region) in choices.pure.spans(row) {
                    if region != MIXED && is_object[region.index()] {
                        let first = row * grid.width() + columns.start;
                        add(region.index(), [first as u32, columns.len() as u32]);
                    }
                }
            }
        });
        Self {
            is_object,
            offers,
            pure,
        }
    }

    pub fn all(&self) -> impl Iterator<Item = RegionId> {
        let regions = (0..self.is_object.len() as u32).map(RegionId);
        regions.filter(|region| self.is_object[region.index()])
    }

    /// The cells that can stand for `object`.
    pub fn extent(&self, object: RegionId) -> usize {
        let pure = self.pure.of(object.index()).iter();
        self.offers.of(object.index()).len() + pure.map(|&[_, cells]| cells as usize).sum::<usize>()
    }
}

/// For each region, whether it has as many pixels as a block's longest side, or is its label's largest.
fn find(regions: &LabelRegions, labels: usize, grid: &Grid) -> Vec<bool> {
    let mut areas = vec![0; regions.labels.len()];
    for (columns, region) in (0..regions.runs.rows()).flat_map(|row| regions.runs.spans(row)) {
        areas[region.index()] += columns.len();
    }
    areas[BACKGROUND.index()] = 0;
    let mut largest = vec![BACKGROUND.index(); labels + 1];
    for (region, label) in regions.labels.iter().enumerate() {
        if areas[region] > areas[largest[label.index()]] {
            largest[label.index()] = region;
        }
    }
    let least = grid.axes().map(|axis| axis.longest()).into_iter().max();
    let mut is_object = Vec::from_iter(areas.into_iter().map(|area| Some(area) >= least));
    for &region in &largest[1..] {
        is_object[region] = true;
    }
    is_object
}
