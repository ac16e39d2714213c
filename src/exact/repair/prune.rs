//! Keeping one piece of each region, and filling in the rest.
//!
//! With no illegal contact, the pieces form a tree that maps onto the region tree. Keep the largest
//! part of it that maps one to one, and melt every other branch into the piece that it hangs from.
//! What remains is valid, but for the regions that are missing, which are whole subtrees.

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::Pieces;
use toposhrink_encodings::{Cell, RegionId};

use super::Repair;

/// What keeping a region is worth, in cells, besides its own.
const REGION_WORTH: u64 = 4;

impl Repair<'_, '_> {
    pub(super) fn prune(&mut self, pieces: &Pieces) {
        let canvas = &self.canvas;
        let count = pieces.all.len();
        let tree = canvas.tree;
        let rooting = canvas.rooting;
        let region = |piece: usize| pieces.all[piece].region;
        let placed = |piece: usize| {
            !tree.needs_edge(region(piece)) || pieces.touches_edge(piece, canvas.grid)
        };
        let roots = (0..count).filter(|&piece| region(piece) == rooting.root() && placed(piece));
        let Some(root) = (if tree.has_outer {
            Some(0)
        } else {
            roots.max_by_key(|&piece| pieces.all[piece].cells)
        }) else {
            let root = rooting.root();
            return canvas
                .grid
                .cells()
                .for_each(|cell| self.canvas.set(cell, root));
        };

        // As among regions, the cell before a piece's first lies in its neighbour towards piece 0.
        let mut above: Vec<usize> = (0..count)
            .map(|piece| match pieces.spans(&canvas.runs, piece).last() {
                Some((y, span)) if piece > 0 && span.start > 0 => {
                    pieces.at(&canvas.runs, Cell::new(span.start - 1, y))
                }
                Some((y, _)) if piece > 0 && !tree.has_outer => {
                    pieces.at(&canvas.runs, Cell::new(0, y - 1))
                }
                _ => 0,
            })
            .collect();
        let mut order: Vec<usize> =
            std::iter::successors(Some(root), |&piece| (piece > 0).then(|| above[piece])).collect();
        let mut turned = vec![false; count];
        for (i, &piece) in order.iter().enumerate() {
            (above[piece], turned[piece]) = (order[i.saturating_sub(1)], true);
        }
        order.extend((0..count).filter(|&piece| !turned[piece]));

        let mut worth: Vec<u64> = pieces
            .all
            .iter()
            .map(|piece| piece.cells + REGION_WORTH)
            .collect();
        let mut chosen: FxHashMap<(usize, RegionId), usize> = FxHashMap::default();
        for &piece in order[1..].iter().rev() {
            let rival = chosen
                .get(&(above[piece], region(piece)))
                .map_or(0, |&rival| worth[rival]);
            if rooting.parent(region(piece)) == region(above[piece])
                && placed(piece)
                && worth[piece] > rival
            {
                chosen.insert((above[piece], region(piece)), piece);
                worth[above[piece]] += worth[piece] - rival;
            }
        }

        let mut keeper = vec![root; count];
        let mut fills = Vec::new();
        for &piece in &order[1..] {
            let kept = keeper[above[piece]] == above[piece]
                && chosen.get(&(above[piece], region(piece))) == Some(&piece);
            keeper[piece] = if kept { piece } else { keeper[above[piece]] };
            if region(keeper[piece]) != region(piece) {
                fills.extend(
                    pieces
                        .cells(&canvas.runs, piece)
                        .map(|cell| (cell, region(keeper[piece]))),
                );
            }
        }
        for (cell, region) in fills {
            self.canvas.set(cell, region);
        }
    }
}
