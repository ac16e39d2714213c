//! Joining stray pieces to their region's main piece by cheapest paths, where they are worth it.
//!
//! One bridge may break another. So cells grow dearer to cross each time a bridge is laid on them,
//! as in negotiated routing, and late passes leave the small strays to be pruned.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use toposhrink_encodings::lazy::Pieces;
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::Repair;

/// The most that any bridge may cost, and the cells that its search may settle for each unit of
/// that.
const DEAREST: f32 = 2000.0;
const SETTLED: f32 = 100.0;
/// What a bridge pays for each neighbour that it pushes aside, and for crossing a third region.
const PUSH: f32 = 0.7;
const CROSSING: f32 = 3.0;
/// What a cell adds to the cost of a bridge for each that was laid on or beside it before.
const CONTESTED: f32 = 0.5;

impl Repair<'_, '_> {
    /// One pass over the strays of a labelling with no illegal contact, for those worth at least
    /// `least`. Says whether it built anything.
    pub(super) fn bridge(&mut self, pieces: &Pieces, least: f32) -> bool {
        let mut by_size: Vec<usize> = (0..pieces.all.len()).collect();
        by_size.sort_by_key(|&piece| {
            (
                piece != 0 || !self.canvas.tree.has_outer,
                Reverse(pieces.all[piece].cells),
            )
        });
        let mut seen = vec![false; self.canvas.tree.nodes.len()];
        let mut attached = vec![false; pieces.all.len()];
        for &piece in &by_size {
            attached[piece] = !std::mem::replace(&mut seen[pieces.all[piece].region.index()], true);
        }
        let mut built = false;
        for stray in by_size {
            if attached[stray] || self.stop.is_due() {
                continue;
            }
            let region = pieces.all[stray].region;
            let (shore, worth) = self.appraise(pieces, stray, &attached);
            if worth < least {
                continue;
            }
            let Some(path) = self.cheapest_path(pieces, region, shore, worth, &attached) else {
                continue;
            };
            let mark = self.canvas.journal.len();
            for cell in path {
                match self.piece_of(pieces, cell, region) {
                    Some(piece) => attached[piece] = true,
                    None => {
                        self.push(cell, region);
                        for near in Rect::at(cell).grown(1, self.canvas.grid).cells() {
                            *self.contested.entry(near).or_default() += CONTESTED;
                        }
                    }
                }
            }
            self.erode(
                self.canvas.journal[mark..]
                    .iter()
                    .map(|&(cell, _)| cell)
                    .collect(),
            );
            built = true;
        }
        built
    }

    /// The piece of `cell`, if it has held `region` since the pieces were found.
    fn piece_of(&self, pieces: &Pieces, cell: Cell, region: RegionId) -> Option<usize> {
        let piece =
            (self.canvas.get(cell) == region).then(|| pieces.at(&self.canvas.runs, cell))?;
        (pieces.all[piece].region == region).then_some(piece)
    }

    /// The cells along the boundary of `stray`, and what would be lost with it: its own overlap,
    /// and the main pieces of the children that it holds.
    fn appraise(&mut self, pieces: &Pieces, stray: usize, attached: &[bool]) -> (Vec<Cell>, f32) {
        let canvas = &self.canvas;
        let region = pieces.all[stray].region;
        let mut shore = Vec::new();
        let mut worth = 0.0;
        let mut children = FxHashSet::default();
        for cell in pieces
            .cells(&canvas.runs, stray)
            .filter(|&cell| canvas.get(cell) == region)
        {
            let mut others = cell
                .neighbours(false)
                .filter(|&other| canvas.grid.contains(other) && canvas.get(other) != region)
                .peekable();
            let Some(&beside) = others.peek() else {
                worth += 1.0;
                continue;
            };
            shore.push(cell);
            if worth < DEAREST {
                worth += self.merit.of(cell, region) - self.merit.of(cell, canvas.get(beside));
                for piece in others.map(|other| pieces.at(&canvas.runs, other)) {
                    if attached[piece]
                        && canvas.rooting.depth(pieces.all[piece].region)
                            > canvas.rooting.depth(region)
                        && children.insert(piece)
                    {
                        worth += 2.0 + pieces.all[piece].cells as f32;
                    }
                }
            }
        }
        (shore, f32::min(worth, DEAREST))
    }

    /// Dijkstra's search from `shore` to an attached piece of `region`, for at most `worth`.
    fn cheapest_path(
        &mut self,
        pieces: &Pieces,
        region: RegionId,
        shore: Vec<Cell>,
        worth: f32,
        attached: &[bool],
    ) -> Option<Vec<Cell>> {
        let tree = self.canvas.tree;
        let limit = shore.len() + (SETTLED * (worth + 10.0)) as usize;
        // The bits of floats that are not negative sort as the floats do.
        let mut queue: BinaryHeap<_> = shore
            .into_iter()
            .map(|cell| Reverse((0_u32, cell, cell)))
            .collect();
        let mut before: FxHashMap<Cell, Cell> = FxHashMap::default();
        while let Some(Reverse((cost, cell, from))) = queue.pop().filter(|_| before.len() < limit) {
            if before.contains_key(&cell) {
                continue;
            }
            before.insert(cell, from);
            self.work += 400;
            let at_ring = region == tree.ring() && self.canvas.grid.has_on_edge(cell);
            if at_ring
                || self
                    .piece_of(pieces, cell, region)
                    .is_some_and(|piece| attached[piece])
            {
                return Some(
                    std::iter::successors(Some(cell), |cell| {
                        Some(before[cell]).filter(|from| from != cell)
                    })
                    .collect(),
                );
            }
            for next in cell.neighbours(tree.is_diagonal(region)) {
                if !before.contains_key(&next) && self.canvas.may_stand(next, region) {
                    let total = f32::from_bits(cost) + self.step_cost(next, region);
                    queue.extend((total <= worth).then_some(Reverse((
                        total.to_bits(),
                        next,
                        cell,
                    ))));
                }
            }
        }
        None
    }

    fn step_cost(&mut self, cell: Cell, region: RegionId) -> f32 {
        let held = self.canvas.get(cell);
        if held == region {
            return 0.0;
        }
        let pushed = cell
            .around()
            .into_iter()
            .filter(|&other| self.canvas.clashes(cell, region, other))
            .count();
        let crossing = if self.canvas.tree.may_touch(held, region, false) {
            0.0
        } else {
            CROSSING
        };
        (self.merit.of(cell, held) - self.merit.of(cell, region)).max(0.02)
            + PUSH * pushed as f32
            + crossing
            + self.contested.get(&cell).unwrap_or(&0.0)
    }

    /// Paints `cell`, and moves each neighbour that clashes towards it in the tree, in a ripple.
    pub(super) fn push(&mut self, cell: Cell, region: RegionId) {
        const RIPPLE: usize = 100;
        let mut next = self.canvas.journal.len();
        let canvas = &mut self.canvas;
        canvas.set(cell, region);
        for _ in 0..RIPPLE {
            let Some(&(cell, _)) = canvas.journal.get(next) else {
                break;
            };
            let region = canvas.get(cell);
            for other in cell.around() {
                if canvas.clashes(cell, region, other) {
                    let between = canvas.rooting.toward(region, canvas.get(other));
                    if canvas.may_stand(other, between) {
                        canvas.set(other, between);
                    }
                }
            }
            next += 1;
        }
    }
}
