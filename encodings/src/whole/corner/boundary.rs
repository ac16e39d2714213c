//! The graph of the corners that one boundary may use, reduced to the parts that can hold a loop.

use rustc_hash::{FxHashMap, FxHashSet};

use super::half_edge::{HalfEdge, Interface};
use super::scc::strong_components;
use crate::bit::Bit;
use crate::forest::Forest;
use crate::regions::RegionId;
use crate::whole::cover::Cover;

/// A corner: it leads from one node to another exactly when all its cells hold what it needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub from: usize,
    pub to: usize,
    pub cells: [Bit; 4],
}

/// A strongly connected set of nodes, each a half-edge or a forced stretch. A loop stays in one.
#[derive(Debug)]
pub(super) struct StrongComponent {
    /// What the near and the far cell of each node must hold.
    pub nodes: Vec<[Bit; 2]>,
    pub corners: Vec<Turn>,
    /// The most nodes that can be active at once: opposite half-edges exclude each other.
    pub longest: usize,
}

/// Where the boundary between a region and its parent can close a loop.
#[derive(Debug)]
pub(super) struct Boundary {
    pub components: Vec<StrongComponent>,
    /// Whether the last flag is fixed at a forced half-edge, whose corners are left out.
    pub anchored: bool,
}

impl Boundary {
    /// The boundary between `region` and its parent.
    pub fn round(cover: &Cover, region: RegionId) -> Self {
        let interface = Interface::new(cover, region);
        let edges = interface.half_edges();
        let mut stretches = Forest::default();
        let mut turns = contracted_turns(&interface, &edges, &mut stretches);

        // The one loop passes every forced half-edge, so the flag may as well lie on the first.
        // Its corners then ask nothing of the distances.
        let anchor = edges
            .iter()
            .position(|&edge| interface.sides(edge) == [Bit::TRUE; 2])
            .map(|edge| stretches.find(edge as u32) as usize);
        turns.retain(|turn| Some(turn.from) != anchor);

        // A corner between two components lies on no cycle.
        let arcs = turns.iter().map(|turn| (turn.from, turn.to));
        let component_of = strong_components(edges.len(), arcs);
        turns.retain(|turn| component_of[turn.from] == component_of[turn.to]);
        turns.sort_by_key(|turn| (component_of[turn.from], turn.from));

        let components = turns
            .chunk_by(|a, b| component_of[a.from] == component_of[b.from])
            .map(|turns| StrongComponent::new(&interface, &edges, turns))
            .collect();
        Self {
            components,
            anchored: anchor.is_some(),
        }
    }
}

/// The corners between `edges`, once forced corners have joined them into `stretches`. A stretch
/// has the number of its first half-edge.
fn contracted_turns(
    interface: &Interface,
    edges: &[HalfEdge],
    stretches: &mut Forest,
) -> Vec<Turn> {
    let number: FxHashMap<HalfEdge, usize> = edges.iter().copied().zip(0..).collect();
    stretches.reset(edges.len());

    let mut turns = Vec::new();
    for (from, &edge) in edges.iter().enumerate() {
        let [near, far] = interface.sides(edge);
        for way in interface.continuations(edge) {
            let to = number[&way.next];
            let cells = [near, far, way.cells[0], way.cells[1]];
            let is_forced = cells == [Bit::TRUE; 4];
            // The corner that closes a forced loop stays, since that loop needs the flag.
            if is_forced && stretches.find(from as u32) != stretches.find(to as u32) {
                stretches.join(from as u32, to as u32);
            } else {
                turns.push(Turn { from, to, cells });
            }
        }
    }

    for turn in &mut turns {
        turn.from = stretches.find(turn.from as u32) as usize;
        turn.to = stretches.find(turn.to as u32) as usize;
    }
    turns
}

impl StrongComponent {
    /// The component of `turns`, which are sorted by their start, with its nodes numbered anew.
    fn new(interface: &Interface, edges: &[HalfEdge], turns: &[Turn]) -> Self {
        // On a cycle, every node starts a corner.
        let mut members: Vec<usize> = turns.iter().map(|turn| turn.from).collect();
        members.dedup();

        let node_of = |edge| members.partition_point(|&member| member < edge);
        let corners = turns.iter().map(|turn| Turn {
            from: node_of(turn.from),
            to: node_of(turn.to),
            cells: turn.cells,
        });
        let half_edges = members.iter().map(|&member| edges[member]);
        let undirected: FxHashSet<_> = half_edges.clone().map(HalfEdge::undirected).collect();
        Self {
            nodes: half_edges.map(|edge| interface.sides(edge)).collect(),
            corners: corners.collect(),
            longest: undirected.len(),
        }
    }
}
