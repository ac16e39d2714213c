//! The few cells that stand for one side of a cut.
//!
//! Naming a whole piece would tie all its cuts into one cluster; naming too little lets the solver
//! dodge the cut by giving those cells up. So take the most strongly held cells near the separator,
//! until giving them all up would cost well more than crossing it.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::candidates::Candidates;
use super::gaps::SplitRegion;
use super::rule::Side;
use super::tuning::{ANCHOR_MARGIN, ANCHORS};
use crate::cell::Cell;

/// Room for the cells that are weighed, which overshoot by one cell's neighbours at most.
type Few<T> = SmallVec<[T; ANCHORS + 8]>;

/// Anchors in `piece` for a cut that costs `price` to cross, close to the cell `near` if that lies
/// beside the piece.
pub(super) fn anchor(
    split: SplitRegion,
    piece: usize,
    near: Option<Cell>,
    price: i64,
    candidates: &mut impl Candidates,
) -> Side {
    let cells = cells_near(split, piece, near);
    if let Some(&cell) = cells.iter().find(|&&cell| candidates.of(cell).len() == 1) {
        return Side::Forced(cell);
    }

    let mut by_hold: Few<(i64, Cell)> = cells
        .iter()
        .map(|&cell| (candidates.hold(cell, split.region), cell))
        .collect();
    by_hold.sort_by_key(|&(hold, _)| Reverse(hold));
    let mut anchors = SmallVec::new();
    let mut worth = 0_i64;
    for (hold, cell) in by_hold {
        anchors.push(cell);
        worth = worth.saturating_add(hold.max(0));
        if worth > price.saturating_mul(ANCHOR_MARGIN) {
            break;
        }
    }
    Side::Any(anchors)
}

/// Some cells of `piece`: the nearest to `near` if the piece is large and that lies beside it.
fn cells_near(split: SplitRegion, piece: usize, near: Option<Cell>) -> Few<Cell> {
    let diagonal = split.tree.is_diagonal(split.region);
    let is_in_piece =
        |&cell: &Cell| split.grid.contains(cell) && split.pieces.at(split.labels, cell) == piece;
    let mut cells = Few::new();
    if let Some(near) = near
        && split.pieces.all[piece].cells > ANCHORS as u64
    {
        // Breadth first, with the list as its own queue.
        cells.extend(near.neighbours(diagonal).filter(is_in_piece));
        let mut next = 0;
        while next < cells.len() && cells.len() < ANCHORS {
            for cell in cells[next].neighbours(diagonal) {
                if !cells.contains(&cell) && is_in_piece(&cell) {
                    cells.push(cell);
                }
            }
            next += 1;
        }
    }
    if cells.is_empty() {
        cells.extend(split.pieces.cells(split.labels, piece).take(ANCHORS));
    }
    cells
}
