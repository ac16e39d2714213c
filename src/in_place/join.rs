//! Making one piece of an object that has several, none of which it shares.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::board::Board;
use super::choices::Offer;
use super::draft::Draft;
use super::lattice::Cell;
use crate::base::tuning::in_place::{COST_OF_STEP, DEAREST_PATH, MOST_PATH_CELLS};

/// Joins each stray piece to another by the cheapest path through the object's own blocks, or gives it
/// away if that is cheaper.
pub fn join(draft: &mut Draft<'_>, object: RegionId) -> Option<()> {
    while draft.board.pieces.count_of(object) > 1 {
        let before = draft.board.pieces.count_of(object);
        mend_strays(draft, object)?;
        if draft.board.pieces.count_of(object) >= before {
            return None;
        }
    }
    Some(())
}

/// Gives each piece one turn, the smallest first. One that has grown meanwhile waits for the next.
fn mend_strays(draft: &mut Draft<'_>, object: RegionId) -> Option<()> {
    let seeds = draft.board.cells_for(object, false);
    let size_at = |board: &Board<'_>, cell| (board.pieces.size(board.piece_at(cell)), board.piece_at(cell));
    let mut strays = Vec::from_iter(seeds.into_iter().map(|cell| (size_at(&draft.board, cell), cell)));
    strays.sort_unstable();
    strays.dedup_by_key(|(piece, _)| *piece);

    // One piece must stay for the others to come to: the largest, unless another cannot but stay.
    let largest = strays.len() - 1;
    let mut has_stayed = false;
    for (place, (piece, seed)) in strays.into_iter().enumerate() {
        let is_due = size_at(&draft.board, seed) == piece && (place < largest || has_stayed);
        if is_due && draft.board.pieces.count_of(object) > 1 && mend_stray(draft, object, seed).is_none() {
            if has_stayed {
                return None;
            }
            has_stayed = true;
        }
    }
    Some(())
}

fn mend_stray(draft: &mut Draft<'_>, object: RegionId, seed: Cell) -> Option<()> {
    let cells = draft.board.flood(seed);
    let is_own = |&cell: &Cell| draft.board.region_at(cell) == object;
    let own = Vec::from_iter(cells.iter().copied().filter(is_own));
    let to_vacate = draft
        .cost_to_vacate(&own)
        .filter(|&cost| cost < DEAREST_PATH);
    match cheapest_path(draft, object, &cells, to_vacate.unwrap_or(DEAREST_PATH)) {
        Some(path) => path
            .into_iter()
            .try_for_each(|offer| draft.take(offer, object)),
        None => to_vacate.and_then(|_| draft.vacate(&own)),
    }
}

/// The changes that lead from the `stray` cells to another piece of `object`, if they cost less than
/// `limit`. This is Dijkstra's search, with the cost on the cells.
fn cheapest_path(
    draft: &mut Draft<'_>,
    object: RegionId,
    stray: &[Cell],
    limit: f32,
) -> Option<Vec<Offer>> {
    let home = draft.board.piece_at(stray[0]);
    // For each cell that has been seen, the one before it and what it would take, if it can.
    let mut steps = FxHashMap::<Cell, Option<(Cell, Offer)>>::default();
    // The bits of a number that is not negative sort as it does.
    let mut queue = BinaryHeap::from_iter(stray.iter().map(|&cell| Reverse((0, cell))));
    let mut around = Vec::new();
    let mut visits = 0;
    while let Some(Reverse((distance, cell))) = queue.pop() {
        visits += 1;
        if visits > stray.len() + MOST_PATH_CELLS {
            break;
        }
        around.clear();
        around.extend(draft.board.lattice.connected(cell));
        draft.board.work += 2 * around.len() as u64;
        for &other in &around {
            let piece = draft.board.piece_at(other);
            if piece == home {
                continue;
            }
            if draft.board.pieces.owner(piece) == Some(object) {
                let back =
                    std::iter::successors(steps.get(&cell).copied().flatten(), |(before, _)| {
                        steps.get(before).copied().flatten()
                    });
                return Some(back.map(|(_, offer)| offer).collect());
            }
            if draft.board.mixed_at(other).is_none() || steps.contains_key(&other) {
                continue;
            }
            let quote = draft.quote_to_take(other, object);
            steps.insert(other, quote.map(|quote| (cell, quote.offer)));
            let further =
                quote.map(|quote| f32::from_bits(distance) + quote.cost.max(0.0) + COST_OF_STEP);
            if let Some(further) = further.filter(|&further| further < limit) {
                queue.push(Reverse((further.to_bits(), other)));
            }
        }
    }
    None
}
