//! The half-edges and corners that one boundary may use.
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

use rustc_hash::{FxHashMap, FxHashSet};

use super::knots::strong_components;
use crate::bit::Bit;
use crate::cell::Cell;
use crate::forest::Forest;
use crate::regions::RegionId;
use crate::whole::cover::Cover;

/// A near cell, and the side of it, clockwise from north, where the far cell lies.
type HalfEdge = (Cell, usize);

/// A corner: it leads from one node to another exactly when all its cells hold what it needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub from: usize,
    pub to: usize,
    pub cells: [Bit; 4],
}

/// A strongly connected set of nodes, each a half-edge or a forced stretch. A loop stays in one.
#[derive(Debug, Default)]
pub(super) struct Knot {
    /// What the two cells beside each node must hold.
    pub nodes: Vec<[Bit; 2]>,
    pub corners: Vec<Turn>,
    /// The most nodes that can be active at once: opposite half-edges exclude each other.
    pub longest: usize,
}

#[derive(Debug)]
pub(super) struct Boundary {
    pub knots: Vec<Knot>,
    /// Whether the last flag is fixed at a forced half-edge, whose corners are left out.
    pub anchored: bool,
}

fn across((cell, side): HalfEdge) -> Cell {
    cell.around()[2 * side]
}

impl Boundary {
    /// The boundary between `region` and its parent.
    pub fn round(cover: &Cover, region: RegionId) -> Self {
        let tree = cover.table.tree;
        let parent = cover.table.tree.parent(region);
        let (near, far) = if tree.is_diagonal(region) {
            (region, parent)
        } else {
            (parent, region)
        };
        let sides = |edge: HalfEdge| [cover.holds(edge.0, near), cover.holds(across(edge), far)];
        let edges: Vec<HalfEdge> = (cover.table.cells_of(region).iter())
            .flat_map(|&cell| (0..4).map(move |side| (cell, side)))
            .map(|edge| {
                if region == near {
                    edge
                } else {
                    (across(edge), (edge.1 + 2) % 4)
                }
            })
            .filter(|&edge| !sides(edge).contains(&Bit::FALSE))
            .collect();
        let number: FxHashMap<HalfEdge, usize> = edges.iter().copied().zip(0..).collect();

        let mut turns = Vec::new();
        let mut stretches = Forest::default();
        stretches.reset(edges.len());
        for (from, &(cell, side)) in edges.iter().enumerate() {
            let diagonal = cell.around()[2 * side + 1];
            let ahead = cell.around()[(2 * side + 2) % 8];
            let ways = [
                (
                    (diagonal, (side + 3) % 4),
                    [cover.holds(diagonal, near), Bit::TRUE],
                ),
                (
                    (ahead, side),
                    [cover.holds(diagonal, far), cover.holds(ahead, near)],
                ),
                (
                    (cell, (side + 1) % 4),
                    [cover.holds(diagonal, far), cover.holds(ahead, far)],
                ),
            ];
            let [own, other] = sides((cell, side));
            for (next, [third, fourth]) in ways
                .into_iter()
                .filter(|(_, cells)| !cells.contains(&Bit::FALSE))
            {
                let turn = Turn {
                    from,
                    to: number[&next],
                    cells: [own, other, third, fourth],
                };
                // The corner that closes a forced loop stays, since that loop needs the flag.
                if turn.cells == [Bit::TRUE; 4]
                    && stretches.find(from as u32) != stretches.find(turn.to as u32)
                {
                    stretches.join(from as u32, turn.to as u32);
                } else {
                    turns.push(turn);
                }
            }
        }
        let mut node = |edge: usize| stretches.find(edge as u32) as usize;
        let anchor = edges
            .iter()
            .position(|&edge| sides(edge) == [Bit::TRUE; 2])
            .map(&mut node);
        for turn in turns.iter_mut() {
            (turn.from, turn.to) = (node(turn.from), node(turn.to));
        }
        turns.retain(|turn| Some(turn.from) != anchor);
        Self {
            knots: knots(&edges, turns, sides),
            anchored: anchor.is_some(),
        }
    }
}

/// Sorts the `turns` that lie on a cycle into knots.
fn knots(
    edges: &[HalfEdge],
    mut turns: Vec<Turn>,
    sides: impl Fn(HalfEdge) -> [Bit; 2],
) -> Vec<Knot> {
    let component = strong_components(edges.len(), turns.iter().map(|turn| (turn.from, turn.to)));
    turns.retain(|turn| component[turn.from] == component[turn.to]);
    turns.sort_by_key(|turn| (component[turn.from], turn.from));
    let knot = |turns: &[Turn]| {
        let mut members: Vec<usize> = turns.iter().map(|turn| turn.from).collect();
        members.dedup();
        let local = |edge| members.partition_point(|&member| member < edge);
        let cells = |&member: &usize| (edges[member].0, across(edges[member]));
        let places: FxHashSet<_> = members
            .iter()
            .map(cells)
            .map(|(a, b)| (a.min(b), a.max(b)))
            .collect();
        Knot {
            nodes: members.iter().map(|&member| sides(edges[member])).collect(),
            corners: turns
                .iter()
                .map(|turn| Turn {
                    from: local(turn.from),
                    to: local(turn.to),
                    ..*turn
                })
                .collect(),
            longest: places.len(),
        }
    };
    turns
        .chunk_by(|a, b| component[a.from] == component[b.from])
        .map(knot)
        .collect()
}
