//! Finding room for regions that no gentle move could seat.
//!
//! Three remedies take turns. *Pressure* makes the parents of missing regions swell under
//! annealing, at their neighbours' cost. *Forcing* seats a region whatever it breaks, and leaves
//! the pushed aside to find seats of their own, so that a crowd spreads towards free space.
//! *Moving* takes a small parent that is hemmed in, with all that it holds, to where there is more
//! room.

use toposhrink_encodings::{Cell, RegionId};

use super::Repair;
use super::anneal::Schedule;
use super::canvas::Canvas;

const ROUNDS: u64 = 200;
/// Rounds without a gain after which the work is no longer stretched.
const PATIENCE: u64 = 8;
/// The most cells of a subtree that is moved.
const MOVABLE: usize = 200;
/// Each round's annealing gets this share of the work.
const SHARE: u64 = 64;

impl Repair<'_, '_> {
    /// How many regions are missing, and how many pixels they have.
    fn shortfall(&self) -> (u32, u64) {
        let subtrees = self
            .unseated()
            .into_iter()
            .map(|region| self.canvas.rooting.subtree(region));
        subtrees.fold((0, 0), |sum, subtree| {
            (sum.0 + subtree.0, sum.1 + subtree.1)
        })
    }

    /// Tries to seat every region for `work`, or for three times that while it gains, and ends in
    /// the state that lacked least.
    pub(super) fn squeeze(&mut self, work: u64) {
        let mut pressure = vec![0.0; self.canvas.tree.nodes.len()];
        let limit = self.work + work;
        let mut least = (self.shortfall(), self.canvas.runs.clone());
        let mut last_gain = 0;
        for round in 0..ROUNDS {
            let gaining = round < last_gain + PATIENCE && self.work < limit + 2 * work;
            if least.0.0 == 0 || self.work > limit && !gaining || self.stop.is_due() {
                break;
            }
            match round % 6 {
                1 | 3 if self.merit.is_unlimited() => self.force(),
                5 if self.merit.is_unlimited() => self.move_out(),
                _ => self.swell(&mut pressure, work / SHARE),
            }
            self.seat_all();
            self.canvas.commit();
            self.work += 20 * self.canvas.runs.all().len() as u64;
            if self.shortfall() < least.0 {
                least = (self.shortfall(), self.canvas.runs.clone());
                last_gain = round;
            }
        }
        if self.shortfall() > least.0 {
            self.canvas = Canvas::new(
                self.canvas.tree,
                self.canvas.rooting,
                self.canvas.grid,
                least.1,
            );
        }
    }

    /// The parents of the missing regions, sorted, and both ends of each of their runs.
    fn starved(&self) -> (Vec<RegionId>, Vec<Cell>) {
        let mut parents: Vec<RegionId> = self
            .unseated()
            .iter()
            .map(|&region| self.canvas.rooting.parent(region))
            .collect();
        parents.sort_unstable();
        parents.dedup();
        let mut ends = Vec::new();
        for y in 0..self.canvas.runs.height() {
            let spans = self
                .canvas
                .runs
                .spans(y)
                .filter(|(_, region)| parents.binary_search(region).is_ok());
            ends.extend(
                spans.flat_map(|(span, _)| [Cell::new(span.start, y), Cell::new(span.end - 1, y)]),
            );
        }
        (parents, ends)
    }

    fn swell(&mut self, pressure: &mut [f32], work: u64) {
        let (parents, ends) = self.starved();
        for pressure in pressure.iter_mut() {
            *pressure *= 0.7;
        }
        for region in parents.iter() {
            pressure[region.index()] += 1.0;
        }
        self.anneal(
            &ends,
            &Schedule {
                heat: 0.6,
                work,
                most_sweeps: 50,
                pressure,
            },
        );
    }

    /// Lifts each small starved parent out, to be seated again with a wider clearing round it.
    fn move_out(&mut self) {
        let rooting = self.canvas.rooting;
        let (parents, ends) = self.starved();
        let mut lifted = vec![false; parents.len()];
        for end in ends {
            let region = self.canvas.get(end);
            let Some(at) = parents
                .binary_search(&region)
                .ok()
                .filter(|&at| !lifted[at] && region != rooting.root())
            else {
                continue;
            };
            lifted[at] = true;
            let mark = self.canvas.journal.len();
            let outside = rooting.parent(region);
            self.canvas.set(end, outside);
            let mut next = mark;
            while let Some(&(cell, _)) = self
                .canvas
                .journal
                .get(next)
                .filter(|_| next < mark + MOVABLE)
            {
                for other in cell.around() {
                    let held = self.canvas.get(other);
                    if self.canvas.grid.contains(other)
                        && held != outside
                        && rooting.toward(outside, held) == region
                    {
                        self.canvas.set(other, outside);
                    }
                }
                next += 1;
            }
            if next < self.canvas.journal.len() {
                self.canvas.undo(mark);
            } else {
                *self
                    .clearings
                    .entry(region)
                    .or_insert((rooting.subtree(region).0 as i32).isqrt()) += 1;
            }
        }
    }

    /// Forces one missing child of each starved parent in.
    fn force(&mut self) {
        let rooting = self.canvas.rooting;
        let (_, mut ends) = self.starved();
        self.rng.shuffle(&mut ends);
        ends.sort_by_key(|&cell| self.canvas.get(cell));
        let mut missing = self.unseated();
        missing.sort_by_key(|&region| rooting.parent(region));
        missing.dedup_by_key(|region| rooting.parent(*region));
        let held: Vec<RegionId> = ends.iter().map(|&cell| self.canvas.get(cell)).collect();
        for region in missing {
            let parent = rooting.parent(region);
            let own = &ends[held.partition_point(|&other| other < parent)
                ..held.partition_point(|&other| other <= parent)];
            // A parent that hugs the image's edge has no seat on its own cells, only beside them.
            let spots = own
                .iter()
                .copied()
                .chain(own.iter().flat_map(|cell| cell.around()));
            let fits = |&cell: &Cell| {
                let allowed = |other| {
                    self.canvas.get(other) == parent || self.canvas.may_stand(other, parent)
                };
                self.canvas
                    .cradle(cell, region)
                    .is_some_and(|mut cradle| cradle.all(allowed))
            };
            let Some(cell) = spots.into_iter().find(fits) else {
                continue;
            };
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
