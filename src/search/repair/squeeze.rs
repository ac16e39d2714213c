//! Finding room for regions that no gentle move could seat.
//!
//! Two remedies take turns. *Pressure* makes the parents of missing regions swell under annealing,
//! at their neighbours' cost. *Forcing* seats a region whatever it breaks, and leaves the pushed
//! aside to find seats of their own, so that a crowd spreads towards free space.

use toposhrink_encodings::{Cell, RegionId};

use super::Repair;
use super::anneal::Schedule;
use super::canvas::Canvas;

const ROUNDS: u64 = 200;
/// Each round's annealing gets this share of the work.
const SHARE: u64 = 64;

impl Repair<'_, '_> {
    /// How many regions are missing, and how many pixels they have.
    fn shortfall(&self) -> (u32, u64) {
        let subtrees = self.unseated().into_iter().map(|region| self.canvas.rooting.subtree(region));
        subtrees.fold((0, 0), |sum, subtree| (sum.0 + subtree.0, sum.1 + subtree.1))
    }

    /// Tries for `work` to seat every region, and ends in the state that lacked least.
    pub(super) fn squeeze(&mut self, work: u64) {
        let mut pressure = vec![0.0; self.canvas.tree.nodes.len()];
        let (limit, mut least) = (self.work + work, (self.shortfall(), self.canvas.runs.clone()));
        for round in 0..ROUNDS {
            if least.0.0 == 0 || self.work > limit || self.stop.is_due() {
                break;
            }
            if round % 2 == 1 && self.merit.is_unlimited() {
                self.force()
            } else {
                self.swell(&mut pressure, work / SHARE)
            }
            self.seat_all();
            self.canvas.commit();
            self.work += 100 * self.canvas.runs.all().len() as u64;
            if self.shortfall() < least.0 {
                least = (self.shortfall(), self.canvas.runs.clone());
            }
        }
        if self.shortfall() > least.0 {
            self.canvas = Canvas::new(self.canvas.tree, self.canvas.rooting, self.canvas.grid, least.1);
        }
    }

    /// The parents of the missing regions, sorted, and both ends of each of their runs.
    fn starved(&self) -> (Vec<RegionId>, Vec<Cell>) {
        let mut parents: Vec<RegionId> =
            self.unseated().iter().map(|&region| self.canvas.rooting.parent(region)).collect();
        parents.sort_unstable();
        parents.dedup();
        let mut ends = Vec::new();
        for y in 0..self.canvas.runs.height() {
            let spans = self.canvas.runs.spans(y).filter(|(_, region)| parents.binary_search(region).is_ok());
            ends.extend(spans.flat_map(|(span, _)| [Cell::new(span.start, y), Cell::new(span.end - 1, y)]));
        }
        (parents, ends)
    }

    fn swell(&mut self, pressure: &mut [f32], work: u64) {
        let (parents, ends) = self.starved();
        pressure.iter_mut().for_each(|pressure| *pressure *= 0.7);
        parents.iter().for_each(|region| pressure[region.index()] += crate::knob("PRESS", 100) as f32 / 100.0);
        self.anneal(
            &ends,
            &Schedule { heat: crate::knob("SHEAT", 60) as f32 / 100.0, work, most_sweeps: 50, pressure },
        );
    }

    /// Forces one missing child of each starved parent in.
    fn force(&mut self) {
        let (rooting, (_, mut ends)) = (self.canvas.rooting, self.starved());
        self.rng.shuffle(&mut ends);
        ends.sort_by_key(|&cell| self.canvas.get(cell));
        let mut missing = self.unseated();
        missing.sort_by_key(|&region| rooting.parent(region));
        missing.dedup_by_key(|region| rooting.parent(*region));
        let held: Vec<RegionId> = ends.iter().map(|&cell| self.canvas.get(cell)).collect();
        for region in missing {
            let parent = rooting.parent(region);
            let own =
                &ends[held.partition_point(|&other| other < parent)..held.partition_point(|&other| other <= parent)];
            // A parent that hugs the image's edge has no seat on its own cells, only beside them.
            let spots = own.iter().copied().chain(own.iter().flat_map(|cell| cell.around()));
            let fits = |&cell: &Cell| {
                let allowed = |other| self.canvas.get(other) == parent || self.canvas.may_stand(other, parent);
                self.canvas.cradle(cell, region).is_some_and(|mut cradle| cradle.all(allowed))
            };
            let Some(cell) = spots.into_iter().find(fits) else { continue };
            for other in self.canvas.cradle(cell, region).into_iter().flatten() {
                if self.canvas.get(other) != parent {
                    self.push(other, parent);
                }
            }
            self.canvas.set(cell, region);
        }
        self.untangle();
    }
}
