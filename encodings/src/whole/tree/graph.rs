//! The graph in which one region's spanning tree is sought, with bounds on its depths.

use std::collections::VecDeque;
use std::ops::Range;

use crate::bit::Bit;
use crate::cell::Cell;
use crate::forest::Forest;
use crate::regions::RegionId;
use crate::whole::cover::Cover;
use crate::whole::table::Table;

/// The least depth of a vertex that no path reaches.
const UNREACHED: usize = usize::MAX;

/// A cell that may hold the region, or a forced piece of it.
#[derive(Clone, Debug)]
pub(super) struct Vertex {
    pub held: Bit,
    /// The neighbours that touch the root, by whether they hold the region.
    pub sources: Vec<Bit>,
    /// The other neighbours.
    pub parents: Vec<usize>,
    /// The depths that it can have.
    pub depths: Range<usize>,
}

/// The vertices of one region that need a depth: all but the root and the sources.
#[derive(Debug)]
pub(super) struct RegionGraph {
    pub vertices: Vec<Vertex>,
    pub has_forced_root: bool,
}

impl RegionGraph {
    pub fn new(cover: &Cover, region: RegionId) -> Self {
        let places = Places::new(cover, region);
        let piece_of = places.contract_forced();
        let root = places.largest_forced(&piece_of);
        let arcs = places.arcs(&piece_of);

        let mut is_source = vec![false; places.len()];
        for &(from, to) in &arcs {
            is_source[to] |= Some(from) == root;
        }

        let mut vertices = Vec::new();
        let mut vertex_of = vec![None; places.len()];
        for (place, &held) in places.held.iter().enumerate() {
            let is_piece = piece_of[place] == place && held != Bit::FALSE;
            if is_piece && Some(place) != root && !is_source[place] {
                vertex_of[place] = Some(vertices.len());
                vertices.push(Vertex {
                    held,
                    sources: Vec::new(),
                    parents: Vec::new(),
                    depths: UNREACHED..UNREACHED,
                });
            }
        }

        for (from, to) in arcs {
            let Some(vertex) = vertex_of[from] else {
                continue;
            };
            // Only sources touch the root, so a neighbour that is no vertex is a source.
            match vertex_of[to] {
                Some(parent) => vertices[vertex].parents.push(parent),
                None => vertices[vertex].sources.push(places.held[to]),
            }
        }

        let mut graph = Self {
            vertices,
            has_forced_root: root.is_some(),
        };
        graph.bound_depths_below();
        graph.bound_depths_above();
        graph
    }

    /// No vertex is less deep than a breadth-first search finds it.
    fn bound_depths_below(&mut self) {
        let mut queue = VecDeque::new();
        for (index, vertex) in self.vertices.iter_mut().enumerate() {
            // With no forced root, any vertex may be the root.
            if !self.has_forced_root || !vertex.sources.is_empty() {
                vertex.depths.start = 0;
                queue.push_back(index);
            }
        }

        while let Some(index) = queue.pop_front() {
            let next_depth = self.vertices[index].depths.start + 1;
            for other in self.vertices[index].parents.clone() {
                let depths = &mut self.vertices[other].depths;
                if depths.start == UNREACHED {
                    depths.start = next_depth;
                    queue.push_back(other);
                }
            }
        }
    }

    /// A path of parents stays in one patch, so it is shorter than the patch is large.
    fn bound_depths_above(&mut self) {
        let mut patches = Forest::default();
        patches.reset(self.vertices.len());
        for (index, vertex) in self.vertices.iter().enumerate() {
            for &parent in &vertex.parents {
                patches.join(index as u32, parent as u32);
            }
        }

        let patch_of = patches.number();
        let mut sizes = vec![0; self.vertices.len()];
        for &patch in patch_of {
            sizes[patch as usize] += 1;
        }
        for (vertex, &patch) in self.vertices.iter_mut().zip(patch_of) {
            vertex.depths.end = sizes[patch as usize];
        }
    }
}

/// Where a region may lie: the cells that list it, in reading order, and then the ring.
struct Places<'a> {
    table: &'a Table<'a>,
    region: RegionId,
    cells: &'a [Cell],
    /// Whether each place holds the region.
    held: Vec<Bit>,
}

impl<'a> Places<'a> {
    fn new(cover: &'a Cover<'a>, region: RegionId) -> Self {
        let table = &cover.table;
        let cells = table.cells_of(region);
        let held = cells
            .iter()
            .map(|&cell| cover.holds(cell, region))
            .chain([Bit::Fixed(region == table.tree.ring())])
            .collect();
        Self {
            table,
            region,
            cells,
            held,
        }
    }

    fn len(&self) -> usize {
        self.held.len()
    }

    fn is_forced(&self, place: usize) -> bool {
        self.held[place] == Bit::TRUE
    }

    /// The places that `cell` connects to, in the region's connectivity.
    fn beside(&self, cell: Cell) -> impl Iterator<Item = usize> {
        let ring = self.cells.len();
        let touches_ring = self.is_forced(ring) && self.table.grid.has_on_edge(cell);
        cell.neighbours(self.table.tree.is_diagonal(self.region))
            .filter_map(|other| self.table.place(other, self.region))
            .chain(touches_ring.then_some(ring))
    }

    /// For each place, the first place of its piece. A place that is not forced is a piece alone.
    fn contract_forced(&self) -> Vec<usize> {
        let mut pieces = Forest::default();
        pieces.reset(self.len());
        for (place, &cell) in self.cells.iter().enumerate() {
            if !self.is_forced(place) {
                continue;
            }
            for other in self.beside(cell).filter(|&other| self.is_forced(other)) {
                pieces.join(place as u32, other as u32);
            }
        }
        (0..self.len() as u32)
            .map(|place| pieces.find(place) as usize)
            .collect()
    }

    /// The forced piece with the most places; among equals, the last.
    fn largest_forced(&self, piece_of: &[usize]) -> Option<usize> {
        let forced = (0..self.len()).filter(|&place| self.is_forced(place));
        let mut area = vec![0_usize; self.len()];
        for place in forced.clone() {
            area[piece_of[place]] += 1;
        }
        forced.max_by_key(|&place| area[place])
    }

    /// Each pair of adjacent pieces, in both directions and in order.
    fn arcs(&self, piece_of: &[usize]) -> Vec<(usize, usize)> {
        let mut arcs = Vec::new();
        for (place, &cell) in self.cells.iter().enumerate() {
            // Two forced pieces never touch, so every arc has an open cell at one end.
            if self.is_forced(place) {
                continue;
            }
            for other in self.beside(cell) {
                arcs.push((place, piece_of[other]));
                arcs.push((piece_of[other], place));
            }
        }
        arcs.sort_unstable();
        arcs.dedup();
        arcs
    }
}
