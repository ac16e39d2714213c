//! Finding room for regions that simple flips could not place.
//!
//! Three remedies take turns on the *crowded* parents, those with a missing child. Swelling makes
//! them grow under annealing, at their neighbours' cost. Forcing places a child whatever it breaks,
//! and leaves the pushed aside to find places of their own, so that a crowd spreads towards free
//! space. Moving takes a small parent that is hemmed in, with all that it holds, to more room.

use toposhrink_encodings::{Cell, RegionId};

use super::anneal::Schedule;
use super::draft::Draft;
use super::repairer::Repairer;
use crate::base::tuning::repair_price;
use crate::base::tuning::room::{
    MOVABLE, PATIENCE, PRESSURE, PRESSURE_DECAY, ROUNDS, STRETCH, SWELL_DIVISOR, SWELL_HEAT,
    SWELL_MARGIN, SWELL_SWEEPS,
};
use crate::topology::rooting::Subtree;

#[derive(Clone, Copy)]
enum Remedy {
    Swell,
    Force,
    Move,
}

/// The order in which the remedies take turns. Swelling does least harm, so it comes most often.
const TURNS: [Remedy; 6] = [
    Remedy::Swell,
    Remedy::Force,
    Remedy::Swell,
    Remedy::Force,
    Remedy::Swell,
    Remedy::Move,
];

impl Repairer<'_, '_> {
    /// Tries to place every region for `work`, or for longer while it gains, and ends in the state
    /// that lacked least.
    pub(super) fn squeeze(&mut self, work: u64) {
        let limit = self.work + work;
        let stretched_limit = self.work + STRETCH * work;
        let mut pressure = vec![0.0; self.tree.nodes.len()];
        let mut least_lack = self.lack();
        let mut best = self.draft.runs.clone();
        let mut last_gain = 0;

        for (round, &remedy) in (0..ROUNDS).zip(TURNS.iter().cycle()) {
            let is_gaining = round < last_gain + PATIENCE && self.work < stretched_limit;
            if least_lack.regions == 0 || (self.work > limit && !is_gaining) || self.stop.is_due() {
                break;
            }
            // Forcing and moving take no heed of the reach.
            match remedy {
                Remedy::Force if self.merit.is_unlimited() => self.force(),
                Remedy::Move if self.merit.is_unlimited() => {
                    self.move_out(round >= last_gain + PATIENCE / 2)
                }
                _ => self.swell(&mut pressure, work / SWELL_DIVISOR),
            }
            self.place_all();
            self.draft.commit();
            self.work += repair_price::RUN * self.draft.runs.all().len() as u64;

            let lack = self.lack();
            if lack < least_lack {
                least_lack = lack;
                best = self.draft.runs.clone();
                last_gain = round;
            }
        }

        if self.lack() > least_lack {
            self.draft = Draft::new(self.tree, self.rooting, self.grid, best);
        }
        self.debug_assert_invariant("squeezing");
    }

    /// All that is missing.
    fn lack(&self) -> Subtree {
        let mut lack = Subtree::default();
        for region in self.missing() {
            lack += self.rooting.subtree(region);
        }
        lack
    }

    /// The parents of the missing regions, sorted.
    fn crowded_parents(&self) -> Vec<RegionId> {
        let missing = self.missing();
        let mut parents: Vec<_> = missing
            .iter()
            .map(|&region| self.rooting.parent(region))
            .collect();
        parents.sort_unstable();
        parents.dedup();
        parents
    }

    /// Both ends of each run of the sorted `regions`: a cheap sample of their boundaries.
    fn run_ends(&self, regions: &[RegionId]) -> Vec<Cell> {
        let mut ends = Vec::new();
        for y in 0..self.draft.runs.height() {
            for (span, region) in self.draft.runs.spans(y) {
                if regions.binary_search(&region).is_ok() {
                    ends.extend([Cell::new(span.start, y), Cell::new(span.end - 1, y)]);
                }
            }
        }
        ends
    }

    /// Raises the `pressure` of the crowded parents, and anneals round them.
    fn swell(&mut self, pressure: &mut [f32], work: u64) {
        let parents = self.crowded_parents();
        for pressure in pressure.iter_mut() {
            *pressure *= PRESSURE_DECAY;
        }
        for parent in &parents {
            pressure[parent.index()] += PRESSURE;
        }
        let schedule = Schedule {
            margin: SWELL_MARGIN,
            heat: SWELL_HEAT,
            work,
            most_sweeps: SWELL_SWEEPS,
            pressure,
        };
        self.anneal(&self.run_ends(&parents), &schedule);
    }

    /// Erases each small crowded parent, to be placed again with a wider clearing round it. One
    /// that `within` keeps as a wall goes only if squeezing `has_stalled`.
    fn move_out(&mut self, has_stalled: bool) {
        let parents = self.crowded_parents();
        let mut is_tried = vec![false; parents.len()];
        for cell in self.run_ends(&parents) {
            let region = self.draft.get(cell);
            // The cell may have gone with another parent already.
            let Ok(index) = parents.binary_search(&region) else {
                continue;
            };
            let is_wall = self.problem.is_wall(region);
            if is_tried[index] || (is_wall && !has_stalled) || region == self.rooting.root() {
                continue;
            }
            is_tried[index] = true;
            if self.erase_if_small(cell) {
                let side = (self.rooting.subtree(region).regions as i32).isqrt();
                *self.clearances.entry(region).or_insert(side) += 1;
            }
        }
        self.debug_assert_invariant("moving out");
    }

    /// Floods the subtree of the region at `start` with its parent. Changes nothing, and returns
    /// `false`, if that has too many cells.
    fn erase_if_small(&mut self, start: Cell) -> bool {
        let region = self.draft.get(start);
        let parent = self.rooting.parent(region);
        // The journal serves as the flood's queue.
        let mark = self.draft.mark();
        self.draft.set(start, parent);
        let mut next = mark;
        while let Some(&edit) = self.draft.journal.get(next) {
            if next == mark + MOVABLE {
                self.draft.undo(mark);
                return false;
            }
            for other in edit.cell.around() {
                if self.grid.contains(other)
                    && self.rooting.is_within(self.draft.get(other), region)
                {
                    self.draft.set(other, parent);
                }
            }
            next += 1;
        }
        true
    }

    /// Forces one missing child of each crowded parent in, at a random place on its boundary.
    fn force(&mut self) {
        let mut ends = self.run_ends(&self.crowded_parents());
        self.rng.shuffle(&mut ends);
        ends.sort_by_key(|&cell| self.draft.get(cell));
        let holders: Vec<RegionId> = ends.iter().map(|&cell| self.draft.get(cell)).collect();

        let mut children = self.missing();
        children.sort_by_key(|&region| self.rooting.parent(region));
        children.dedup_by_key(|region| self.rooting.parent(*region));
        for region in children {
            let parent = self.rooting.parent(region);
            let first = holders.partition_point(|&holder| holder < parent);
            let end = holders.partition_point(|&holder| holder <= parent);
            self.force_at_one_of(&ends[first..end], region);
        }
        self.untangle();
    }

    /// Starts `region` at or beside the first of `cells` where the image's edge allows it.
    fn force_at_one_of(&mut self, cells: &[Cell], region: RegionId) {
        let parent = self.rooting.parent(region);
        let can_hold_parent =
            |cell| self.draft.get(cell) == parent || self.draft.may_stand(cell, parent);
        let fits = |&cell: &Cell| {
            self.draft
                .footprint(cell, region)
                .is_some_and(|mut cells| cells.all(can_hold_parent))
        };
        // A parent that hugs the image's edge has no place on its own cells, only beside them.
        let beside = cells.iter().flat_map(|cell| cell.around());
        let Some(cell) = cells.iter().copied().chain(beside).find(fits) else {
            return;
        };

        for other in self.draft.footprint(cell, region).into_iter().flatten() {
            if self.draft.get(other) != parent {
                self.push(other, parent);
            }
        }
        self.draft.set(cell, region);
    }
}
