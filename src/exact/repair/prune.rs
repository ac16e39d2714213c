//! Keeping one piece of each region, and filling in the rest.
//!
//! With no illegal contact, the pieces form a tree that maps onto the region tree. Keep the most
//! valuable part of it that maps one to one, and merge every other branch into the piece that it
//! hangs from. What remains is valid, but for the regions that are missing, which are whole
//! subtrees.

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::Pieces;
use toposhrink_encodings::{Cell, RegionId};

use super::draft::Draft;
use crate::base::tuning::untangle::REGION_CELLS;
use crate::topology::rooting::RootedTree;

/// Prunes the committed labelling, whose `pieces` have no illegal contact.
pub(super) fn prune(draft: &mut Draft, pieces: &Pieces) {
    let Some(root) = root_piece(draft, pieces) else {
        // Everything else hangs from the root, so without it nothing can be kept.
        for cell in draft.grid.cells() {
            draft.set(cell, draft.rooting.root());
        }
        return;
    };
    let parents = (0..pieces.all.len()).map(|piece| piece_before(draft, pieces, piece));
    let tree = RootedTree::new(parents.collect(), root);
    let is_best = best_of_siblings(draft, pieces, &tree);

    // From the root down, a piece stays if it is the best and its parent stays. Any other joins
    // the nearest piece above it that stays.
    let mut merged_into = vec![root; pieces.all.len()];
    for &piece in &tree.order[1..] {
        let parent = tree.parents[piece];
        let stays = is_best[piece] && merged_into[parent] == parent;
        merged_into[piece] = if stays { piece } else { merged_into[parent] };

        let region = pieces.all[merged_into[piece]].region;
        if region != pieces.all[piece].region {
            let cells: Vec<Cell> = pieces.cells(&draft.runs, piece).collect();
            for cell in cells {
                draft.set(cell, region);
            }
        }
    }
}

/// Whether `piece` could be the whole of its region, as far as the image's edge is concerned.
fn suits_edge(draft: &Draft, pieces: &Pieces, piece: usize) -> bool {
    !draft.tree.needs_edge(pieces.all[piece].region) || pieces.touches_edge(piece, draft.grid)
}

/// The piece that stands for the root region: the one with the ring, or else the largest.
fn root_piece(draft: &Draft, pieces: &Pieces) -> Option<usize> {
    if draft.tree.has_outer {
        return Some(0);
    }
    (0..pieces.all.len())
        .filter(|&piece| pieces.all[piece].region == draft.rooting.root())
        .filter(|&piece| suits_edge(draft, pieces, piece))
        .max_by_key(|&piece| pieces.all[piece].cells)
}

/// The neighbour of `piece` on the way to piece 0. As among regions, it holds the cell before
/// the piece's first: to its left, or else in the ring, or else above.
fn piece_before(draft: &Draft, pieces: &Pieces, piece: usize) -> usize {
    let runs = &draft.runs;
    if piece == 0 {
        return 0;
    }
    // Spans come last first.
    match pieces.spans(runs, piece).last() {
        Some((y, first)) if first.start > 0 => pieces.at(runs, Cell::new(first.start - 1, y)),
        Some((y, _)) if !draft.tree.has_outer => pieces.at(runs, Cell::new(0, y - 1)),
        _ => 0,
    }
}

/// For each piece, whether it is the one to keep of those of its region that share its parent.
///
/// From the leaves up, a piece is worth its own cells and the best piece of each child region.
fn best_of_siblings(draft: &Draft, pieces: &Pieces, tree: &RootedTree) -> Vec<bool> {
    let mut worth: Vec<u64> = pieces
        .all
        .iter()
        .map(|piece| piece.cells + REGION_CELLS)
        .collect();
    // By parent piece and region.
    let mut best: FxHashMap<(usize, RegionId), usize> = FxHashMap::default();
    for &piece in tree.order[1..].iter().rev() {
        let parent = tree.parents[piece];
        let region = pieces.all[piece].region;
        let is_nested_right = draft.rooting.parent(region) == pieces.all[parent].region;
        if !is_nested_right || !suits_edge(draft, pieces, piece) {
            continue;
        }
        let rival = best.get(&(parent, region)).map_or(0, |&rival| worth[rival]);
        if worth[piece] > rival {
            best.insert((parent, region), piece);
            worth[parent] += worth[piece] - rival;
        }
    }

    let mut is_best = vec![false; pieces.all.len()];
    for piece in best.into_values() {
        is_best[piece] = true;
    }
    is_best
}
