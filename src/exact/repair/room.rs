//! Making room for a region at a given cell.
//!
//! Inserting and growing take simple flips alone, so the regions present keep their topology. The
//! exception is a leaf of one cell, which a deeper region may evict as it finds room more easily.

use smallvec::SmallVec;
use toposhrink_encodings::{Cell, RegionId};

use super::draft::Draft;
use crate::base::tuning::repair_price;
use crate::base::tuning::room::{DEPTH, PASSES};
use crate::base::tuning::untangle::RIPPLE;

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

/// Starts `region` at `cell` and returns `true`, or changes nothing.
pub(super) fn insert(draft: &mut Draft, cell: Cell, region: RegionId) -> bool {
    let Some(footprint) = draft.footprint(cell, region) else {
        return false;
    };
    let footprint: SmallVec<[Cell; 9]> = footprint.collect();
    let parent = draft.rooting.parent(region);
    let leeway = Leeway {
        evict_above: draft.rooting.depth(region),
        pushes: DEPTH,
    };

    let mark = draft.mark();
    for _ in 0..PASSES {
        for &cell in &footprint {
            turn(draft, cell, parent, leeway);
        }
    }
    let is_clear = footprint.iter().all(|&cell| draft.get(cell) == parent);
    if is_clear {
        draft.set(cell, region);
    } else {
        draft.undo(mark);
    }
    is_clear
}

/// Adds `cell` to `region`, which has some already, and returns `true`, or changes nothing.
pub(super) fn grow(draft: &mut Draft, cell: Cell, region: RegionId, eviction: Eviction) -> bool {
    // A small region gains no more by a speck's cell than the speck would lose.
    let may_evict = eviction == Eviction::Allowed
        && !draft.problem.is_compact(region)
        && draft.count(region) > 1;
    let leeway = Leeway {
        evict_above: if may_evict { u32::MAX } else { 0 },
        pushes: DEPTH,
    };
    turn(draft, cell, region, leeway)
}

/// Turns `cell` into `target`, a step along the tree at a time, or changes nothing.
fn turn(draft: &mut Draft, cell: Cell, target: RegionId, leeway: Leeway) -> bool {
    let mark = draft.mark();
    for _ in 0..=DEPTH {
        let held = draft.get(cell);
        if held == target {
            return true;
        }
        if !draft.may_stand(cell, target)
            || !step(draft, cell, draft.rooting.toward(held, target), leeway)
        {
            break;
        }
    }
    draft.undo(mark);
    false
}

/// Flips `cell` to `next`, a neighbour of its region in the tree, clearing the way if need be.
fn step(draft: &mut Draft, cell: Cell, next: RegionId, leeway: Leeway) -> bool {
    let held = draft.get(cell);
    draft.work += repair_price::FLIP;
    if draft.is_lone_leaf(held) && draft.rooting.depth(held) < leeway.evict_above {
        draft.set(cell, next);
        return true;
    }
    if try_flip(draft, cell, next) {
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
        if draft.clashes(cell, next, other) {
            let between = draft.rooting.toward(next, draft.get(other));
            if !turn(draft, other, between, leeway) {
                return false;
            }
        }
    }
    if try_flip(draft, cell, next) {
        return true;
    }

    // The cell still holds its region together, so let the region go round it.
    for other in cell.around() {
        let mark = draft.mark();
        if draft.get(other) != held
            && turn(draft, other, held, leeway)
            && try_flip(draft, cell, next)
        {
            return true;
        }
        draft.undo(mark);
    }
    false
}

/// Flips `cell` to `region` if that is a simple flip, and says whether it was.
fn try_flip(draft: &mut Draft, cell: Cell, region: RegionId) -> bool {
    let is_simple = draft.simple_flip(cell) == Some(region);
    if is_simple {
        draft.set(cell, region);
    }
    is_simple
}

/// Paints `cell`, and moves each neighbour that clashes towards it in the tree, in a ripple.
/// That may cut regions, and leave some contacts illegal.
pub(super) fn paint(draft: &mut Draft, cell: Cell, region: RegionId) {
    // The journal serves as the queue of cells that have changed.
    let first = draft.mark();
    draft.set(cell, region);
    for next in first..first + RIPPLE {
        let Some(edit) = draft.journal.get(next) else {
            break;
        };
        let cell = edit.cell;
        let region = draft.get(cell);
        for other in cell.around() {
            if !draft.clashes(cell, region, other) {
                continue;
            }
            let between = draft.rooting.toward(region, draft.get(other));
            if draft.may_stand(other, between) {
                draft.set(other, between);
            }
        }
    }
}
