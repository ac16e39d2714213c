//! Making one piece of an object that has several, none of which it shares.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::choices::Offer;
use super::draft::Draft;
use super::lattice::Cell;
use crate::base::tuning::in_place::{COST_OF_STEP, DEAREST_PATH, MOST_PATH_CELLS, PATH_PER_CELL};

/// Joins each stray piece to a larger one by the cheapest path through the object's own blocks, or gives
/// it away if that is cheaper. The large ones go first, so that small ones are still there to step on.
pub fn join(draft: &mut Draft<'_>, object: RegionId) -> Option<()> {
    while draft.board.pieces.count_of(object) > 1 {
        let before = draft.board.pieces.count_of(object);
        let seeds = draft.board.cells_for(object, false);
        let piece_at = |draft: &Draft<'_>, cell| {
            let piece = draft.board.piece_at(cell);
            Reverse((draft.board.pieces.size(piece), piece))
        };
        let mut pieces =
            Vec::from_iter(seeds.into_iter().map(|cell| (piece_at(draft, cell), cell)));
        pieces.sort_unstable();
        pieces.dedup_by_key(|(piece, _)| *piece);

        for &(piece, seed) in &pieces[1..] {
            // One that has been stepped on is part of a larger by now.
            if piece_at(draft, seed) == piece && mend_stray(draft, object, seed).is_none() {
                // It cannot but stay where it is, so the largest must go.
                let (_, own) = own_cells(draft, object, pieces[0].1);
                draft.cost_to_vacate(&own)?;
                draft.vacate(&own)?;
                break;
            }
        }
        if draft.board.pieces.count_of(object) >= before {
            return None;
        }
    }
    Some(())
}

/// The cells of the piece of `seed`, and those of them that stand for `object`.
fn own_cells(draft: &mut Draft<'_>, object: RegionId, seed: Cell) -> (Vec<Cell>, Vec<Cell>) {
    let cells = draft.board.flood(seed);
    let is_own = |&cell: &Cell| draft.board.region_at(cell) == object;
    let own = cells.iter().copied().filter(is_own).collect();
    (cells, own)
}

fn mend_stray(draft: &mut Draft<'_>, object: RegionId, seed: Cell) -> Option<()> {
    let (cells, own) = own_cells(draft, object, seed);
    let dearest = DEAREST_PATH + PATH_PER_CELL * cells.len() as f32;
    let to_vacate = draft.cost_to_vacate(&own).filter(|&cost| cost < dearest);
    match cheapest_path(draft, object, &cells, to_vacate.unwrap_or(dearest)) {
        Some(path) => {
            for offer in path {
                draft.take(offer, object)?;
            }
            Some(())
        }
        None => to_vacate.and_then(|_| draft.vacate(&own)),
    }
}

/// How a search has come to a cell, and what that must take unless it is the object's already.
#[derive(Clone, Copy)]
struct Step {
    from: Cell,
    offer: Option<Offer>,
}

/// The changes that lead from the `stray` cells to a piece of `object` that is no smaller, if they cost
/// less than `limit`. This is Dijkstra's search, with the cost on the cells.
fn cheapest_path(
    draft: &mut Draft<'_>,
    object: RegionId,
    stray: &[Cell],
    limit: f32,
) -> Option<Vec<Offer>> {
    let home = draft.board.piece_at(stray[0]);
    let mut steps = FxHashMap::<Cell, Step>::default();
    // The bits of a number that is not negative sort as it does.
    let mut queue = BinaryHeap::from_iter(stray.iter().map(|&cell| Reverse((0, cell))));
    let mut around = Vec::new();
    for _ in 0..2 * stray.len() + MOST_PATH_CELLS {
        let Reverse((distance, from)) = queue.pop()?;
        around.clear();
        around.extend(draft.board.lattice.connected(from));
        draft.board.work += 2 * around.len() as u64;
        for &cell in &around {
            let piece = draft.board.piece_at(cell);
            let is_own = draft.board.pieces.owner(piece) == Some(object);
            if piece == home
                || (!is_own && draft.board.mixed_at(cell).is_none())
                || steps.contains_key(&cell)
            {
                continue;
            }
            if is_own && draft.board.pieces.size(piece) as usize >= stray.len() {
                let back = std::iter::successors(steps.get(&from), |step| steps.get(&step.from));
                return Some(back.filter_map(|step| step.offer).collect());
            }
            let quote = if is_own {
                None
            } else {
                draft.quote_to_take(cell, object)
            };
            let offer = quote.map(|quote| quote.offer);
            steps.insert(cell, Step { from, offer });
            let cost = quote
                .map(|quote| quote.cost.max(0.0) + COST_OF_STEP)
                .or(is_own.then_some(0.0));
            let further = cost.map(|cost| f32::from_bits(distance) + cost);
            if let Some(further) = further.filter(|&further| further < limit) {
                queue.push(Reverse((further.to_bits(), cell)));
            }
        }
    }
    None
}
