//! Half-edges between a region and its parent, and the corners that lead from one to the next.
//!
//! Of the two regions, call the 8-connected one *near* and the other *far*. A half-edge is a near
//! cell and the side on which a far cell lies; it runs clockwise round the near cell. Four sides
//! and three ways on make the paper's twelve corners:
//!
//! ```text
//!   outward     straight     inward       N  near      the half-edge runs to the right,
//!    F  N         F  F        F  F        F  far       between the two cells on the left
//!    N  ?         N  N        N  F        ?  either
//! ```
//!
//! The outward turn ignores its fourth cell, so the far region may touch itself at a vertex.

use crate::bit::Bit;
use crate::cell::Cell;
use crate::regions::RegionId;
use crate::whole::cover::Cover;

/// The sides of a cell.
const SIDES: usize = 4;

/// One side of a near cell, with a far cell across it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct HalfEdge {
    near: Cell,
    /// Clockwise from north.
    side: usize,
}

impl HalfEdge {
    /// The neighbour of the near cell that lies `eighths` of a turn clockwise from the far cell.
    fn neighbour(self, eighths: usize) -> Cell {
        self.near.around()[(2 * self.side + eighths) % (2 * SIDES)]
    }

    fn far(self) -> Cell {
        self.neighbour(0)
    }

    /// The half-edge of `near` whose side lies `quarters` of a turn clockwise from this one's.
    fn turned(self, near: Cell, quarters: usize) -> Self {
        let side = (self.side + quarters) % SIDES;
        Self { near, side }
    }

    /// The half-edge between the same two cells, with near and far swapped.
    fn opposite(self) -> Self {
        self.turned(self.far(), 2)
    }

    /// The two cells in reading order, which is the same for the opposite half-edge.
    pub fn undirected(self) -> [Cell; 2] {
        let far = self.far();
        [self.near.min(far), self.near.max(far)]
    }
}

/// One way on from a half-edge.
pub(super) struct Continuation {
    pub next: HalfEdge,
    /// What the two cells ahead must hold.
    pub cells: [Bit; 2],
}

/// A region and its parent, as the near and the far side of their boundary.
pub(super) struct Interface<'a> {
    cover: &'a Cover<'a>,
    child: RegionId,
    near: RegionId,
    far: RegionId,
}

impl<'a> Interface<'a> {
    pub fn new(cover: &'a Cover<'a>, child: RegionId) -> Self {
        let tree = cover.table.tree;
        let parent = tree.parent(child);
        let is_near = tree.is_diagonal(child);
        Self {
            cover,
            child,
            near: if is_near { child } else { parent },
            far: if is_near { parent } else { child },
        }
    }

    /// Every half-edge that can be active.
    pub fn half_edges(&self) -> Vec<HalfEdge> {
        let mut edges = Vec::new();
        // The child's cells are listed, since the parent's may lie in the ring.
        for &near in self.cover.table.cells_of(self.child) {
            for side in 0..SIDES {
                let mut edge = HalfEdge { near, side };
                if self.child != self.near {
                    edge = edge.opposite();
                }
                if !self.sides(edge).contains(&Bit::FALSE) {
                    edges.push(edge);
                }
            }
        }
        edges
    }

    /// What the near and the far cell must hold for `edge` to be active.
    pub fn sides(&self, edge: HalfEdge) -> [Bit; 2] {
        [
            self.cover.holds(edge.near, self.near),
            self.cover.holds(edge.far(), self.far),
        ]
    }

    /// Those of the three ways on from `edge` that the candidates allow.
    pub fn continuations(&self, edge: HalfEdge) -> impl Iterator<Item = Continuation> {
        let is_near = |cell| self.cover.holds(cell, self.near);
        let is_far = |cell| self.cover.holds(cell, self.far);
        let diagonal = edge.neighbour(1);
        let ahead = edge.neighbour(2);

        let outward = Continuation {
            next: edge.turned(diagonal, 3),
            cells: [is_near(diagonal), Bit::TRUE],
        };
        let straight = Continuation {
            next: edge.turned(ahead, 0),
            cells: [is_far(diagonal), is_near(ahead)],
        };
        let inward = Continuation {
            next: edge.turned(edge.near, 1),
            cells: [is_far(diagonal), is_far(ahead)],
        };
        [outward, straight, inward]
            .into_iter()
            .filter(|way| !way.cells.contains(&Bit::FALSE))
    }
}
