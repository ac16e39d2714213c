//! Which regions a cell may take, found from the runs round its block.

use std::cmp::Reverse;

use smallvec::SmallVec;
use toposhrink_encodings::{Cell, RegionId};

use super::points::{pairs_with, pairs_within};
use super::statement::Problem;
use crate::base::tuning::listing::SEARCHED;

/// A region that a cell may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub region: RegionId,
    /// Its pixels in the block, or enough of them to rank it.
    pixels: u32,
    /// The points that its pixels give the cell, under the paper's objective.
    pub points: u64,
}

impl Candidate {
    fn new(region: RegionId) -> Self {
        Self {
            region,
            pixels: 0,
            points: 0,
        }
    }
}

pub(crate) type Tally = SmallVec<[Candidate; 4]>;

impl Problem<'_> {
    /// Lists the candidates of `cell` at `reach`, those with more pixels in the block first. An
    /// edge cell's list leaves out the regions that may not lie on the edge.
    pub fn tally(&self, cell: Cell, reach: (usize, usize), tally: &mut Tally) {
        if self.window == Some(reach) {
            self.scan::<true>(cell, reach, tally);
        } else {
            self.scan::<false>(cell, reach, tally);
        }

        let tree = self.tree();
        let lacks_outer = || {
            tally
                .iter()
                .all(|candidate| candidate.region != RegionId::OUTER)
        };
        if self.sees_beyond_image(cell, reach) && tree.has_outer && lacks_outer() {
            tally.push(Candidate::new(RegionId::OUTER));
        }

        // Points come from the window, however far the cell can reach. Even the outer region, where
        // it is a candidate only from beyond the image, may have a pixel there.
        if let Some(window) = self.window.filter(|&window| window != reach) {
            let mut scored = Tally::new();
            self.scan::<true>(cell, window, &mut scored);
            for candidate in tally.iter_mut() {
                let same = scored.iter().find(|other| other.region == candidate.region);
                candidate.points = same.map_or(0, |same| same.points);
            }
        }
        if self.cells.has_on_edge(cell) {
            tally.retain(|candidate| tree.allowed_on_edge(candidate.region));
        }
        tally.sort_unstable_by_key(|candidate| (Reverse(candidate.pixels), candidate.region));
    }

    /// Lists the regions within a margin of a block, with their points if that is the window's.
    #[inline]
    fn scan<const POINTS: bool>(
        &self,
        cell: Cell,
        (across, down): (usize, usize),
        tally: &mut Tally,
    ) {
        let columns = self.grid.x.span(cell.x as usize);
        let rows = self.grid.y.span(cell.y as usize);
        let near_columns = self.grid.x.grown(cell.x as usize, across);
        let near_rows = self.grid.y.grown(cell.y as usize, down);
        let whole_row = if POINTS {
            pairs_within(&near_columns, &columns, across)
        } else {
            0
        };
        tally.clear();
        if self.kept.is_plain(near_columns.clone(), near_rows.clone()) {
            tally.push(Candidate {
                region: self.regions.runs.get(columns.start, rows.start),
                pixels: 1,
                points: if POINTS {
                    whole_row * pairs_within(&near_rows, &rows, down)
                } else {
                    0
                },
            });
            return;
        }

        let mut place = 0;
        for y in near_rows {
            let is_in_block = rows.contains(&y);
            let weight = if POINTS {
                pairs_with(y, &rows, down)
            } else {
                0
            };
            for (span, region) in self.regions.runs.spans_in(y, near_columns.clone()) {
                place = find_or_add(tally, region, place);
                let candidate = &mut tally[place];
                if is_in_block {
                    let inside = span.start.max(columns.start)..span.end.min(columns.end);
                    candidate.pixels += inside.len() as u32;
                }
                if POINTS {
                    let is_whole = span == near_columns;
                    let pairs = if is_whole {
                        whole_row
                    } else {
                        pairs_within(&span, &columns, across)
                    };
                    candidate.points += weight * pairs;
                }
            }
        }
        if tally.len() > SEARCHED {
            merge_repeats(tally);
        }
    }

    fn sees_beyond_image(&self, cell: Cell, (across, down): (usize, usize)) -> bool {
        self.grid.x.leaves_image(cell.x as usize, across)
            || self.grid.y.leaves_image(cell.y as usize, down)
    }

    /// Whether `region` has a pixel within `reach` of the block of `cell`.
    pub fn sees(&self, cell: Cell, region: RegionId, reach: (usize, usize)) -> bool {
        if region == self.tree().ring() && self.sees_beyond_image(cell, reach) {
            return true;
        }
        let extent = self.regions.extents[region.index()];
        let columns = extent.clip_columns(self.grid.x.grown(cell.x as usize, reach.0));
        let mut rows = extent.clip_rows(self.grid.y.grown(cell.y as usize, reach.1));
        let is_in_row = |y| {
            self.regions
                .runs
                .spans_in(y, columns.clone())
                .any(|(_, held)| held == region)
        };
        !columns.is_empty() && rows.any(is_in_row)
    }

    /// Adds to `cells`, in reading order, each cell that has a pixel of `region` within a reach.
    pub fn add_cells_that_see(
        &self,
        region: RegionId,
        (across, down): (usize, usize),
        cells: &mut Vec<Cell>,
    ) {
        let extent = self.regions.extents[region.index()];
        let mut covered = Vec::new();
        for y in self.grid.y.blocks_near(extent.rows(), down) {
            for row in extent.clip_rows(self.grid.y.grown(y, down)) {
                for (span, held) in self.regions.runs.spans_in(row, extent.columns()) {
                    if held == region {
                        covered.push(self.grid.x.blocks_near(span, across));
                    }
                }
            }

            // The ranges overlap, so each adds only what lies beyond those before it.
            covered.sort_unstable_by_key(|columns| columns.start);
            let mut done = 0;
            for columns in covered.drain(..) {
                cells.extend((columns.start.max(done)..columns.end).map(|x| Cell::new(x, y)));
                done = done.max(columns.end);
            }
        }
    }
}

/// A place for `region` in `tally`. It is often the `last` one. A long list is not searched to its
/// end, and so can gain repeats.
#[inline]
fn find_or_add(tally: &mut Tally, region: RegionId, last: usize) -> usize {
    let is_it = |candidate: &Candidate| candidate.region == region;
    if tally.get(last).is_some_and(is_it) {
        return last;
    }
    if let Some(place) = tally.iter().take(SEARCHED).position(is_it) {
        return place;
    }
    tally.push(Candidate::new(region));
    tally.len() - 1
}

fn merge_repeats(tally: &mut Tally) {
    tally.sort_unstable_by_key(|candidate| candidate.region);
    tally.dedup_by(|repeat, first| {
        let is_repeat = repeat.region == first.region;
        if is_repeat {
            first.pixels += repeat.pixels;
            first.points += repeat.points;
        }
        is_repeat
    });
}
