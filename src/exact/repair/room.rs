//! Making room for a region at a given cell.
//!
//! It takes simple flips alone, so the regions already present keep their topology. The exception
//! is a leaf of one cell, which may be evicted by a deeper region since it finds room more easily.

use smallvec::SmallVec;
use toposhrink_encodings::{Cell, RegionId};

use super::repairer::Repairer;
use crate::base::tuning::repair_price;
use crate::base::tuning::room::{DEPTH, PASSES};

/// Whether a region that grows may take the cell of a speck, which must then be placed again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Eviction {
    Allowed,
    Forbidden,
}

/// What may be done to clear a cell.
#[derive(Clone, Copy)]
struct Leeway {
    /// One-cell leaves that are shallower in the tree than this may be evicted.
    evict_above: u32,
    /// How many times over neighbours may still be pushed aside.
    pushes: u32,
}

impl Repairer<'_, '_> {
    /// Starts `region` at `cell` and returns `true`, or changes nothing.
    pub(super) fn insert(&mut self, cell: Cell, region: RegionId) -> bool {
        let Some(footprint) = self.draft.footprint(cell, region) else {
            return false;
        };
        let footprint: SmallVec<[Cell; 9]> = footprint.collect();
        let parent = self.rooting.parent(region);
        let leeway = Leeway {
            evict_above: self.rooting.depth(region),
            pushes: DEPTH,
        };

        let mark = self.draft.mark();
        for _ in 0..PASSES {
            for &cell in &footprint {
                self.turn(cell, parent, leeway);
            }
        }
        let is_clear = footprint.iter().all(|&cell| self.draft.get(cell) == parent);
        if is_clear {
            self.draft.set(cell, region);
        } else {
            self.draft.undo(mark);
        }
        is_clear
    }

    /// Adds `cell` to `region`, which has some already, and returns `true`, or changes nothing.
    pub(super) fn grow(&mut self, cell: Cell, region: RegionId, eviction: Eviction) -> bool {
        let may_evict = eviction == Eviction::Allowed
            && !self.problem.is_compact(region)
            && self.draft.count(region) > 1;
        let leeway = Leeway {
            evict_above: if may_evict { u32::MAX } else { 0 },
            pushes: DEPTH,
        };
        self.turn(cell, region, leeway)
    }

    /// Turns `cell` into `target`, a step along the tree at a time, or changes nothing.
    fn turn(&mut self, cell: Cell, target: RegionId, leeway: Leeway) -> bool {
        let mark = self.draft.mark();
        for _ in 0..=DEPTH {
            let held = self.draft.get(cell);
            if held == target {
                return true;
            }
            if !self.draft.may_stand(cell, target)
                || !self.step(cell, self.rooting.toward(held, target), leeway)
            {
                break;
            }
        }
        self.draft.undo(mark);
        false
    }

    /// Flips `cell` to `next`, a neighbour of its region in the tree, clearing the way if need be.
    fn step(&mut self, cell: Cell, next: RegionId, leeway: Leeway) -> bool {
        let held = self.draft.get(cell);
        self.work += repair_price::FLIP;
        if self.draft.is_lone_leaf(held) && self.rooting.depth(held) < leeway.evict_above {
            self.draft.set(cell, next);
            return true;
        }
        if self.try_flip(cell, next) {
            return true;
        }
        if leeway.pushes == 0 {
            return false;
        }

        // Push aside the neighbours that `next` may not touch.
        let leeway = Leeway {
            pushes: leeway.pushes - 1,
            ..leeway
        };
        for other in cell.around() {
            if self.draft.clashes(cell, next, other) {
                let between = self.rooting.toward(next, self.draft.get(other));
                if !self.turn(other, between, leeway) {
                    return false;
                }
            }
        }
        if self.try_flip(cell, next) {
            return true;
        }

        // The cell still holds its region together, so let the region go round it.
        for other in cell.around() {
            let mark = self.draft.mark();
            if self.draft.get(other) != held
                && self.turn(other, held, leeway)
                && self.try_flip(cell, next)
            {
                return true;
            }
            self.draft.undo(mark);
        }
        false
    }

    /// Flips `cell` to `region` if that is a simple flip, and says whether it was.
    fn try_flip(&mut self, cell: Cell, region: RegionId) -> bool {
        let is_simple = self.draft.simple_flip(cell) == Some(region);
        if is_simple {
            self.draft.set(cell, region);
        }
        is_simple
    }
}
