//! Joining stray pieces to their region's main piece by cheapest paths, where they are worth it.
//!
//! One bridge may break another. So cells grow dearer to cross each time a bridge is laid on them,
//! as in negotiated routing, and late passes leave the small strays to be pruned.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use toposhrink_encodings::lazy::Pieces;
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::draft::Draft;
use super::erode::erode;
use super::merit::Merit;
use super::room::paint;
use crate::base::tuning::repair_price;
use crate::base::tuning::untangle::{
    CHILD, CONGESTION, CROSSING, FREE_SEARCH, LEAST_STEP, MOST_COST, PUSH, VISITED_PER_MERIT,
};
use crate::base::tuning::within::TETHERED_CELL;

/// A piece that is apart from its region's main piece.
struct Stray {
    region: RegionId,
    /// Its cells that share an edge with another region.
    boundary: Vec<Cell>,
    /// The merit that would be lost with it, and so the most that a bridge may cost.
    worth: f32,
    /// Whether it is to be joined to the edge of the image, which counts as its main piece.
    seeks_edge: bool,
}

/// An entry in the frontier of Dijkstra's search, ordered by cost.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Reached {
    /// The bits of a float that is not negative, which sort as the float does.
    cost: u32,
    cell: Cell,
    from: Cell,
}

/// The extra cost of bridging through cells that bridges have been laid on or beside.
pub(super) type Congestion = FxHashMap<Cell, f32>;

/// One pass over the strays.
struct Pass<'a> {
    pieces: &'a Pieces,
    /// For each piece, whether it is a main piece or has been joined to one.
    attached: Vec<bool>,
    congestion: &'a mut Congestion,
}

/// Bridges the strays of a labelling with no illegal contact, for those worth at least
/// `least_worth`. Says whether it built anything.
pub(super) fn bridge(
    draft: &mut Draft,
    merit: &mut Merit,
    pieces: &Pieces,
    congestion: &mut Congestion,
    least_worth: f32,
) -> bool {
    // A region's main piece is its largest, but that with the ring or on a kept edge comes
    // first.
    let is_at_border = |piece: usize| {
        let is_on_edge = draft.tree.needs_edge(pieces.all[piece].region)
            && pieces.touches_edge(piece, draft.grid);
        is_on_edge || (piece == 0 && draft.tree.has_outer)
    };
    let mut by_size: Vec<usize> = (0..pieces.all.len()).collect();
    by_size.sort_by_key(|&piece| Reverse((is_at_border(piece), pieces.all[piece].cells)));

    let mut has_main = vec![false; draft.tree.nodes.len()];
    let mut attached = vec![false; pieces.all.len()];
    for &piece in &by_size {
        let region = pieces.all[piece].region;
        if !has_main[region.index()] && (is_at_border(piece) || !draft.tree.needs_edge(region)) {
            attached[piece] = true;
            has_main[region.index()] = true;
        }
    }

    let mut pass = Pass {
        pieces,
        attached,
        congestion,
    };
    let mut has_built = false;
    for piece in by_size {
        if pass.attached[piece] || draft.stop.is_due() {
            continue;
        }
        let has_main = &mut has_main[pieces.all[piece].region.index()];
        let stray = Stray {
            seeks_edge: !*has_main,
            ..pass.appraise(draft, merit, piece)
        };
        if stray.worth >= least_worth
            && let Some(path) = pass.cheapest_path(draft, merit, &stray)
        {
            pass.build(draft, merit, stray.region, &path);
            *has_main = true;
            has_built = true;
        }
    }
    has_built
}

impl Pass<'_> {
    /// Paints `region` along `path`, which attaches every piece of it on the way.
    fn build(&mut self, draft: &mut Draft, merit: &mut Merit, region: RegionId, path: &[Cell]) {
        let mark = draft.mark();
        for &cell in path {
            if let Some(piece) = self.piece_of(draft, cell, region) {
                self.attached[piece] = true;
                continue;
            }
            paint(draft, cell, region);
            for near in Rect::at(cell).grown(1, draft.grid).cells() {
                *self.congestion.entry(near).or_default() += CONGESTION;
            }
        }
        let changed = draft.journal[mark..].iter().map(|edit| edit.cell).collect();
        erode(draft, merit, changed);
    }

    /// The piece of `cell`, if it has held `region` since the pieces were found.
    fn piece_of(&self, draft: &Draft, cell: Cell, region: RegionId) -> Option<usize> {
        if draft.get(cell) != region {
            return None;
        }
        let piece = self.pieces.at(&draft.runs, cell);
        (self.pieces.all[piece].region == region).then_some(piece)
    }

    /// Weighs what would be lost with `piece`: its own overlap, and the main pieces of the children
    /// that it holds.
    fn appraise(&self, draft: &Draft, merit: &mut Merit, piece: usize) -> Stray {
        let pieces = self.pieces;
        let region = pieces.all[piece].region;
        let is_foreign = |&other: &Cell| draft.grid.contains(other) && draft.get(other) != region;
        let for_demands = if draft.problem.is_tethered(region) {
            TETHERED_CELL
        } else {
            0.0
        };
        let mut boundary = Vec::new();
        let mut worth = 0.0;
        let mut children = FxHashSet::default();
        // Earlier bridges of this pass may have taken some of its cells.
        let cells = pieces.cells(&draft.runs, piece);
        for cell in cells.filter(|&cell| draft.get(cell) == region) {
            let mut foreign = cell.neighbours(false).filter(is_foreign).peekable();
            let Some(&beside) = foreign.peek() else {
                // An inner cell is taken to be wholly right.
                worth += 1.0;
                continue;
            };
            boundary.push(cell);
            // The worth is capped anyway, but the search needs the whole boundary.
            if worth >= MOST_COST {
                continue;
            }
            worth += merit.loss(cell, region, draft.get(beside)) + for_demands;
            for other in foreign.map(|other| pieces.at(&draft.runs, other)) {
                let is_child =
                    draft.rooting.depth(pieces.all[other].region) > draft.rooting.depth(region);
                if self.attached[other] && is_child && children.insert(other) {
                    worth += CHILD + pieces.all[other].cells as f32;
                }
            }
        }
        Stray {
            region,
            boundary,
            worth: worth.min(MOST_COST),
            seeks_edge: false,
        }
    }

    /// Dijkstra's search from `stray` to an attached piece of its region. The path is given from
    /// that piece backwards.
    fn cheapest_path(
        &self,
        draft: &mut Draft,
        merit: &mut Merit,
        stray: &Stray,
    ) -> Option<Vec<Cell>> {
        let region = stray.region;
        let most_visited =
            stray.boundary.len() + (VISITED_PER_MERIT * (stray.worth + FREE_SEARCH)) as usize;
        let source = |&cell: &Cell| {
            Reverse(Reached {
                cost: 0,
                cell,
                from: cell,
            })
        };
        let mut frontier: BinaryHeap<_> = stray.boundary.iter().map(source).collect();
        // The cell from which each visited cell was reached. A source is its own.
        let mut visited: FxHashMap<Cell, Cell> = FxHashMap::default();

        while visited.len() < most_visited {
            let Reverse(Reached { cost, cell, from }) = frontier.pop()?;
            if visited.contains_key(&cell) {
                continue;
            }
            visited.insert(cell, from);
            draft.work += repair_price::VISITED;

            let is_at_ring =
                (region == draft.tree.ring() || stray.seeks_edge) && draft.grid.has_on_edge(cell);
            let piece = || self.piece_of(draft, cell, region);
            if is_at_ring || piece().is_some_and(|piece| self.attached[piece]) {
                let back = |cell: &Cell| Some(visited[cell]).filter(|from| from != cell);
                return Some(std::iter::successors(Some(cell), back).collect());
            }
            for next in cell.neighbours(draft.tree.is_diagonal(region)) {
                if visited.contains_key(&next) || !draft.may_stand(next, region) {
                    continue;
                }
                let total = f32::from_bits(cost) + self.step_cost(draft, merit, next, region);
                // A bridge that costs more than the stray is worse than pruning it.
                if total <= stray.worth {
                    frontier.push(Reverse(Reached {
                        cost: total.to_bits(),
                        cell: next,
                        from: cell,
                    }));
                }
            }
        }
        None
    }

    /// The merit that it costs to lay a bridge of `region` on `cell`.
    fn step_cost(&self, draft: &Draft, merit: &mut Merit, cell: Cell, region: RegionId) -> f32 {
        let held = draft.get(cell);
        if held == region {
            return 0.0;
        }
        let overlap = merit.loss(cell, held, region).max(LEAST_STEP);
        let clashes = |&other: &Cell| draft.clashes(cell, region, other);
        let pushed = cell.around().into_iter().filter(clashes).count();
        let crossing = if draft.tree.may_touch(held, region, false) {
            0.0
        } else {
            CROSSING
        };
        let congestion = self.congestion.get(&cell).unwrap_or(&0.0);
        overlap + PUSH * pushed as f32 + crossing + congestion
    }
}
