//! Listing a cell's candidates from the runs round its block.

use std::cmp::Reverse;

use smallvec::SmallVec;
use toposhrink_encodings::{Cell, RegionId};

use super::objective::{pairs_with, pairs_within};
use super::statement::Problem;

/// A region that a cell may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub region: RegionId,
    /// Its pixels in the block, or enough of them to rank it.
    pixels: u32,
    /// The points that its pixels give the cell, under the paper's objective.
    pub points: u64,
}

pub(crate) type Tally = SmallVec<[Candidate; 4]>;

/// How much of a list is searched for a region. Repeats beyond that are merged by sorting.
const SEARCHED: usize = 16;

impl Problem<'_> {
    /// Lists the candidates of `cell` at `reach`, those with more pixels in the block first. An
    /// edge cell's list leaves out the regions that may not lie on the edge.
    pub fn tally(&self, cell: Cell, reach: (usize, usize), tally: &mut Tally) {
        let grid = self.grid;
        let x = cell.x as usize;
        let y = cell.y as usize;
        match self.window {
            None => self.scan::<false>(cell, reach, tally),
            Some(window) if window == reach => self.scan::<true>(cell, window, tally),
            Some(window) => {
                let mut scored = Tally::new();
                self.scan::<true>(cell, window, &mut scored);
                self.scan::<false>(cell, reach, tally);
                for candidate in tally.iter_mut() {
                    candidate.points = scored
                        .iter()
                        .find(|other| other.region == candidate.region)
                        .map_or(0, |other| other.points);
                }
            }
        }
        let beyond = grid.x.leaves_image(x, reach.0) || grid.y.leaves_image(y, reach.1);
        if beyond
            && self.tree().has_outer
            && tally
                .iter()
                .all(|candidate| candidate.region != RegionId::OUTER)
        {
            tally.push(Candidate {
                region: RegionId::OUTER,
                pixels: 0,
                points: 0,
            });
        }
        if self.cells.has_on_edge(cell) {
            tally.retain(|candidate| self.tree().allowed_on_edge(candidate.region));
        }
        tally.sort_unstable_by_key(|candidate| (Reverse(candidate.pixels), candidate.region));
    }

    /// Lists the regions within `margin` of a block, with their points if the margin is the
    /// window's.
    #[inline]
    fn scan<const POINTS: bool>(&self, cell: Cell, margin: (usize, usize), tally: &mut Tally) {
        let grid = self.grid;
        let x = cell.x as usize;
        let y = cell.y as usize;
        let columns = grid.x.span(x);
        let rows = grid.y.span(y);
        let near = grid.x.grown(x, margin.0);
        let near_rows = grid.y.grown(y, margin.1);
        let whole = if POINTS {
            pairs_within(&near, &columns, margin.0)
        } else {
            0
        };
        tally.clear();
        if self.kept.is_plain(near.clone(), near_rows.clone()) {
            let points = if POINTS {
                whole * pairs_within(&near_rows, &rows, margin.1)
            } else {
                0
            };
            return tally.push(Candidate {
                region: self.regions.runs.get(columns.start, rows.start),
                pixels: 1,
                points,
            });
        }
        let mut last = 0;
        for row in near_rows {
            let inside = rows.contains(&row);
            let weight = if POINTS {
                pairs_with(row, &rows, margin.1)
            } else {
                0
            };
            for (span, region) in self.regions.runs.spans_in(row, near.clone()) {
                if tally
                    .get(last)
                    .is_none_or(|candidate| candidate.region != region)
                {
                    last = tally
                        .iter()
                        .take(SEARCHED)
                        .position(|candidate| candidate.region == region)
                        .unwrap_or_else(|| {
                            tally.push(Candidate {
                                region,
                                pixels: 0,
                                points: 0,
                            });
                            tally.len() - 1
                        });
                }
                let candidate = &mut tally[last];
                if inside {
                    candidate.pixels += span
                        .end
                        .min(columns.end)
                        .saturating_sub(span.start.max(columns.start))
                        as u32;
                }
                if POINTS {
                    candidate.points += weight
                        * if span == near {
                            whole
                        } else {
                            pairs_within(&span, &columns, margin.0)
                        };
                }
            }
        }
        if tally.len() > SEARCHED {
            tally.sort_unstable_by_key(|candidate| candidate.region);
            tally.dedup_by(|repeat, first| {
                let same = repeat.region == first.region;
                if same {
                    (first.pixels, first.points) =
                        (first.pixels + repeat.pixels, first.points + repeat.points);
                }
                same
            });
        }
    }
}
