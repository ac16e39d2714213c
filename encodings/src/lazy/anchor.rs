//! The few cells that stand for one side of a cut.
//!
//! Naming a whole piece would tie all its cuts into one cluster; naming too little lets the solver
//! dodge the cut by giving those cells up. So take the most strongly held cells near the separator,
//! until giving them all up would cost well more than crossing it.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Candidates;
use super::gaps::Scene;
use super::rule::Side;
use crate::cell::Cell;

/// How many cells of the piece are weighed.
const CONSIDERED: usize = 24;
/// How many times the price of crossing the anchors should be worth.
const MARGIN: i64 = 3;

/// Anchors in `piece`, close to the cell `near` if that lies beside it.
pub(super) fn anchor(
    scene: Scene,
    piece: usize,
    near: Option<Cell>,
    price: i64,
    candidates: &mut impl Candidates,
) -> Side {
    let diagonal = scene.tree.is_diagonal(scene.region);
    let in_piece =
        |&cell: &Cell| scene.grid.contains(cell) && scene.pieces.at(scene.labels, cell) == piece;
    let mut cells: SmallVec<[Cell; CONSIDERED + 8]> = SmallVec::new();
    if scene.pieces.all[piece].cells > CONSIDERED as u64 {
        cells.extend(
            near.iter()
                .flat_map(|near| near.neighbours(diagonal))
                .filter(in_piece),
        );
        let mut next = 0;
        while next < cells.len() && cells.len() < CONSIDERED {
            for cell in cells[next].neighbours(diagonal) {
                if !cells.contains(&cell) && in_piece(&cell) {
                    cells.push(cell);
                }
            }
            next += 1;
        }
    }
    if cells.is_empty() {
        cells.extend(scene.pieces.cells(scene.labels, piece).take(CONSIDERED));
    }
    if let Some(&cell) = cells.iter().find(|&&cell| candidates.of(cell).len() == 1) {
        return Side::Forced(cell);
    }
    let mut held: SmallVec<[(i64, Cell); CONSIDERED + 8]> = cells
        .iter()
        .map(|&cell| (candidates.hold(cell, scene.region), cell))
        .collect();
    held.sort_by_key(|&(hold, _)| Reverse(hold));
    let mut worth = 0_i64;
    let enough = held.iter().position(|&(hold, _)| {
        worth = worth.saturating_add(hold.max(0));
        worth > price.saturating_mul(MARGIN)
    });
    Side::Any(
        held[..enough.map_or(held.len(), |last| last + 1)]
            .iter()
            .map(|&(_, cell)| cell)
            .collect(),
    )
}
