//! The cells that annealing may change, laid out for its inner loop.
//!
//! Invariant: a node's `held` is what the draft has at its cell, and a member's `ring` has the
//! colours of its neighbours. So a move is weighed without a look at the draft.

use toposhrink_encodings::{Cell, Rect, RegionId, Tiles};

use super::draft::{Draft, simple_taker};
use crate::topology::ring::EDGES;

/// A region's merit at a node, kept from sweep to sweep.
#[derive(Clone, Copy)]
pub(super) struct CachedMerit {
    pub region: RegionId,
    pub merit: f32,
}

/// A *member* of the zone, or a cell beside one.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub cell: Cell,
    pub held: RegionId,
    pub is_member: bool,
    /// Whether `held` has the 8-connected colour.
    pub is_diagonal: bool,
    /// A bit for each neighbour that has that colour, clockwise from north.
    pub ring: u8,
    /// A bit for each neighbour that exists.
    present: u8,
    pub neighbours: [u32; 8],
    /// By `is_diagonal`, since the two regions of a flip differ in colour.
    pub merits: [CachedMerit; 2],
    /// The same for the part of any region's merit that its colour gives.
    pub overlaps: [f32; 2],
    /// What it held before the heat, and goes back to if its part of the zone ends worse.
    pub start: RegionId,
    /// The merit that its moves have gained since.
    pub gain: f32,
}

pub(super) struct Zone {
    pub nodes: Vec<Node>,
    pub members: Vec<u32>,
    /// One more than each cell's place in `nodes`, or zero.
    places: Tiles,
}

impl Zone {
    pub fn new(grid: Rect) -> Self {
        Self {
            nodes: Vec::new(),
            members: Vec::new(),
            places: Tiles::new(grid, 0),
        }
    }

    /// The node of `cell`, if it is a member.
    pub fn member_at(&self, cell: Cell) -> Option<u32> {
        let place = self.places.get(cell).checked_sub(1)?;
        self.nodes[place as usize].is_member.then_some(place)
    }

    /// Makes `cell` a member. `overlaps` are those of [`Node`].
    pub fn admit(&mut self, cell: Cell, overlaps: [f32; 2], draft: &Draft) {
        let place = self.node(cell, draft);
        let neighbours = cell.around().map(|other| self.node(other, draft));
        let mut ring = 0;
        let mut present = 0;
        for (bit, &other) in neighbours.iter().enumerate() {
            let other = &self.nodes[other as usize];
            ring |= u8::from(other.is_diagonal) << bit;
            present |= u8::from(other.held != RegionId::VOID) << bit;
        }
        let node = &mut self.nodes[place as usize];
        *node = Node {
            is_member: true,
            ring,
            present,
            neighbours,
            overlaps,
            ..*node
        };
        self.members.push(place);
    }

    fn node(&mut self, cell: Cell, draft: &Draft) -> u32 {
        if let Some(place) = self.places.get(cell).checked_sub(1) {
            return place;
        }
        let held = draft.get(cell);
        self.nodes.push(Node {
            cell,
            held,
            is_member: false,
            is_diagonal: held != RegionId::VOID && draft.tree.is_diagonal(held),
            ring: 0,
            present: 0,
            neighbours: [0; 8],
            merits: [CachedMerit {
                region: RegionId::VOID,
                merit: 0.0,
            }; 2],
            overlaps: [0.0; 2],
            start: held,
            gain: 0.0,
        });
        self.places.set(cell, self.nodes.len() as u32);
        self.nodes.len() as u32 - 1
    }

    /// Journals the moves so far, which went past the journal, and counts afresh from here.
    pub fn journal(&mut self, draft: &mut Draft) {
        for node in self.nodes.iter_mut().filter(|node| node.is_member) {
            draft.note(node.cell, node.start);
            node.start = node.held;
            node.gain = 0.0;
        }
    }

    /// As [`Draft::simple_flip`], for a member.
    #[inline]
    pub fn simple_flip(&self, place: u32) -> Option<RegionId> {
        let node = &self.nodes[place as usize];
        let taker = simple_taker(node.ring, node.present, node.is_diagonal)?;
        Some(self.nodes[node.neighbours[taker] as usize].held)
    }

    /// Gives a member a `region` of the other colour.
    #[inline]
    pub fn flip(&mut self, place: u32, region: RegionId, draft: &mut Draft) {
        let node = &mut self.nodes[place as usize];
        draft.write(node.cell, region);
        node.held = region;
        node.is_diagonal = !node.is_diagonal;
        // Each neighbour sees this cell from the opposite side.
        for (bit, other) in node.neighbours.into_iter().enumerate() {
            self.nodes[other as usize].ring ^= 1 << ((bit + 4) % 8);
        }
    }
}

impl Node {
    /// Whether none of the neighbours that it would connect to has the colour `is_diagonal`.
    #[inline]
    pub fn is_apart_from(&self, is_diagonal: bool) -> bool {
        if is_diagonal {
            self.ring == 0
        } else {
            !self.ring & self.present & EDGES == 0
        }
    }
}
