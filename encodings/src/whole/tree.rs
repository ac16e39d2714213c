//! The `tree` encoding: each cell of a region has a parent nearer the region's root.
//!
//! `within(v, k)` says that `v` holds the region at a depth of at most `k`: an order-encoded depth
//! that is infinite where the region is absent. It needs a source beside `v`, or a parent `u` with
//! `within(u, k - 1)`. Depths fall towards a source, so every cell is joined to the one root; and a
//! connected region has a model, by breadth-first depths. The choice of parent is a clause and has
//! no variables of its own, so unit propagation alone refutes a piece that is cut off.
//!
//! Cells that are forced and adjacent are one node, and the largest such node is the root. Its
//! neighbours need no depth: they are the sources. The other nodes fall into *patches* that meet
//! only at sources, and a patch's size bounds its depths. A region with no forced cell is rooted at
//! its first cell in reading order.

use std::collections::VecDeque;

use rustsat::OutOfMemory;

use super::Encoder;
use super::cover::Cover;
use crate::bit::Bit;
use crate::forest::Forest;
use crate::formula::Formula;
use crate::regions::RegionId;

/// A cell that may hold the region, or a forced piece of it.
#[derive(Clone, Debug)]
struct Node {
    held: Bit,
    /// The neighbours that touch the root, by whether they hold the region.
    sources: Vec<Bit>,
    /// The other neighbours.
    parents: Vec<usize>,
    /// The least depth that it can have, and one more than the greatest.
    depths: (usize, usize),
}

/// The nodes of one region that need a depth.
#[derive(Debug)]
struct Graph {
    nodes: Vec<Node>,
    rooted: bool,
}

/// Connectivity by a spanning tree of each region.
#[derive(Debug)]
pub struct Tree(Vec<Graph>);

impl Tree {
    /// An encoder for `cover`.
    #[must_use]
    pub fn new(cover: &Cover) -> Self {
        Self(
            cover
                .table
                .tree
                .regions()
                .map(|region| Graph::new(cover, region))
                .collect(),
        )
    }
}

impl Encoder for Tree {
    fn size(&self) -> u64 {
        let nodes = self.0.iter().flat_map(|graph| &graph.nodes);
        nodes
            .map(|node| 2 * node.depths.1.saturating_sub(node.depths.0) as u64)
            .sum()
    }

    fn write(&mut self, _cover: &Cover, formula: &mut Formula) -> Result<(), OutOfMemory> {
        for graph in self.0.iter() {
            graph.write(formula);
        }
        Ok(())
    }
}

impl Graph {
    fn new(cover: &Cover, region: RegionId) -> Self {
        let table = &cover.table;
        let cells = cover.table.cells_of(region);
        // The ring comes after the cells.
        let ring = cells.len();
        let has_ring = region == table.tree.ring();
        let held: Vec<Bit> = cells
            .iter()
            .map(|&cell| cover.holds(cell, region))
            .chain([Bit::Fixed(has_ring)])
            .collect();
        let beside = |place: usize| {
            let to_ring = (has_ring && table.grid.has_on_edge(cells[place])).then_some(ring);
            let neighbours = cells[place].neighbours(table.tree.is_diagonal(region));
            neighbours
                .filter_map(move |other| table.place(other, region))
                .chain(to_ring)
        };
        let forced = |place: &usize| held[*place] == Bit::TRUE;

        let mut forest = Forest::default();
        forest.reset(held.len());
        for place in (0..ring).filter(forced) {
            for other in beside(place).filter(forced) {
                forest.join(place as u32, other as u32);
            }
        }
        let piece: Vec<usize> = (0..=ring as u32)
            .map(|place| forest.find(place) as usize)
            .collect();
        let mut area = vec![0_usize; held.len()];
        for place in (0..=ring).filter(forced) {
            area[piece[place]] += 1;
        }
        let root = (0..=ring).filter(forced).max_by_key(|&place| area[place]);

        let mut links = Vec::new();
        for place in (0..ring).filter(|place| !forced(place)) {
            links.extend(
                beside(place).flat_map(|other| [(place, piece[other]), (piece[other], place)]),
            );
        }
        links.sort_unstable();
        links.dedup();
        let mut is_source = vec![false; held.len()];
        for link in links.iter().filter(|link| Some(link.0) == root) {
            is_source[link.1] = true;
        }

        let mut nodes = Vec::new();
        let mut number = vec![None; held.len()];
        for place in 0..=ring {
            if piece[place] == place
                && Some(place) != root
                && !is_source[place]
                && held[place] != Bit::FALSE
            {
                number[place] = Some(nodes.len());
                nodes.push(Node {
                    held: held[place],
                    sources: Vec::new(),
                    parents: Vec::new(),
                    depths: (0, 0),
                });
            }
        }
        for (place, other) in links {
            match (number[place], number[other]) {
                (Some(node), Some(parent)) => nodes[node].parents.push(parent),
                (Some(node), None) => nodes[node].sources.push(held[other]),
                (None, _) => {}
            }
        }
        let mut graph = Self {
            nodes,
            rooted: root.is_some(),
        };
        graph.bound_depths();
        graph
    }

    /// Bounds each depth below by a breadth-first search, and above by the size of its patch.
    fn bound_depths(&mut self) {
        let mut patches = Forest::default();
        patches.reset(self.nodes.len());
        let mut queue = VecDeque::new();
        for (index, node) in self.nodes.iter_mut().enumerate() {
            for &parent in node.parents.iter() {
                patches.join(index as u32, parent as u32);
            }
            let may_start = !self.rooted || !node.sources.is_empty();
            node.depths.0 = if may_start { 0 } else { usize::MAX };
            queue.extend(may_start.then_some(index));
        }
        while let Some(index) = queue.pop_front() {
            for other in self.nodes[index].parents.clone() {
                if self.nodes[other].depths.0 == usize::MAX {
                    self.nodes[other].depths.0 = self.nodes[index].depths.0 + 1;
                    queue.push_back(other);
                }
            }
        }
        let patch = patches.number();
        let mut sizes = vec![0; self.nodes.len()];
        for &patch in patch.iter() {
            sizes[patch as usize] += 1;
        }
        for (node, &patch) in self.nodes.iter_mut().zip(patch) {
            node.depths.1 = sizes[patch as usize];
        }
    }

    fn write(&self, formula: &mut Formula) {
        let levels = |node: &Node| {
            let open = node.depths.0..node.depths.1 - 1;
            open.map(|_| Bit::Open(formula.fresh()))
                .chain([node.held])
                .collect()
        };
        let levels: Vec<Vec<Bit>> = self.nodes.iter().map(levels).collect();
        let within = |index: usize, depth: usize| {
            depth
                .checked_sub(self.nodes[index].depths.0)
                .map_or(Bit::FALSE, |level| levels[index][level])
        };
        let mut none_before = Bit::TRUE;
        for (index, node) in self.nodes.iter().enumerate() {
            let is_root = if self.rooted { Bit::FALSE } else { none_before };
            if node.depths.0 >= node.depths.1 {
                formula.require([!node.held]);
            }
            for depth in node.depths.0..node.depths.1 {
                let parents = node
                    .parents
                    .iter()
                    .filter(|_| depth > 0)
                    .map(|&parent| within(parent, depth - 1));
                formula.require(
                    parents
                        .chain(node.sources.iter().copied())
                        .chain([is_root, !within(index, depth)]),
                );
            }
            for pair in levels[index].windows(2) {
                formula.require([!pair[0], pair[1]]);
            }
            if !self.rooted {
                none_before = formula.all(&[none_before, !node.held]);
            }
        }
    }
}
