//! The `tree` encoding: each cell of a region has a parent nearer the region's root.
//!
//! `within(v, k)` says that `v` holds the region at a depth of at most `k`: an order-encoded depth
//! that is infinite where the region is absent. It needs a source beside `v`, or a parent `u` with
//! `within(u, k - 1)`. Depths fall towards a source, so every cell is joined to the one root; and a
//! connected region has a model, by breadth-first depths. The choice of parent is a clause and has
//! no variables of its own, so unit propagation alone refutes a piece that is cut off.
//!
//! Cells that are forced and adjacent are one vertex, and the largest such vertex is the root. Its
//! neighbours need no depth: they are the sources. The other vertices fall into *patches* that meet
//! only at sources, and a patch's size bounds its depths. A region with no forced cell is rooted at
//! its first cell in reading order.

mod graph;

use rustsat::OutOfMemory;

use self::graph::{RegionGraph, Vertex};
use super::cover::Cover;
use super::encoder::Encoder;
use crate::bit::Bit;
use crate::formula::Formula;

/// One clause asks for a parent, and one orders the depths.
const CLAUSES_PER_DEPTH: u64 = 2;

/// Connectivity by a spanning tree of each region.
#[derive(Debug)]
pub struct Tree {
    graphs: Vec<RegionGraph>,
}

impl Tree {
    /// An encoder for `cover`.
    #[must_use]
    pub fn new(cover: &Cover) -> Self {
        let regions = cover.table.tree.regions();
        let graphs = regions
            .map(|region| RegionGraph::new(cover, region))
            .collect();
        Self { graphs }
    }
}

impl Encoder for Tree {
    fn size(&self) -> u64 {
        self.graphs
            .iter()
            .flat_map(|graph| &graph.vertices)
            .map(|vertex| CLAUSES_PER_DEPTH * vertex.depths.len() as u64)
            .sum()
    }

    fn write(&mut self, _cover: &Cover, formula: &mut Formula) -> Result<(), OutOfMemory> {
        for graph in &self.graphs {
            write_spanning_tree(graph, formula);
        }
        Ok(())
    }
}

/// The order-encoded depth of one vertex.
struct DepthLadder {
    least: usize,
    /// `within` for each depth from the least up.
    rungs: Vec<Bit>,
}

impl DepthLadder {
    fn new(vertex: &Vertex, formula: &mut Formula) -> Self {
        // To be within the greatest depth is to hold the region, so that rung is no new variable.
        let least = vertex.depths.start;
        let greatest = vertex.depths.end - 1;
        let rungs = (least..greatest)
            .map(|_| Bit::Open(formula.fresh()))
            .chain([vertex.held])
            .collect();
        Self { least, rungs }
    }

    fn within(&self, depth: usize) -> Bit {
        if depth < self.least {
            return Bit::FALSE;
        }
        self.rungs[depth - self.least]
    }
}

fn write_spanning_tree(graph: &RegionGraph, formula: &mut Formula) {
    let ladders: Vec<DepthLadder> = graph
        .vertices
        .iter()
        .map(|vertex| DepthLadder::new(vertex, formula))
        .collect();

    // With no forced root, a vertex may be the root if none before it holds the region.
    let mut may_be_root = Bit::Fixed(!graph.has_forced_root);
    for (vertex, ladder) in graph.vertices.iter().zip(&ladders) {
        // A vertex that no path reaches cannot hold the region.
        if vertex.depths.is_empty() {
            formula.require([!vertex.held]);
        }

        // Each depth needs a parent that is less deep, or a source, or to be the root.
        for depth in vertex.depths.clone() {
            let parents = if depth > 0 { &vertex.parents[..] } else { &[] };
            let clause = parents
                .iter()
                .map(|&parent| ladders[parent].within(depth - 1))
                .chain(vertex.sources.iter().copied())
                .chain([may_be_root, !ladder.within(depth)]);
            formula.require(clause);
        }

        for pair in ladder.rungs.windows(2) {
            formula.require([!pair[0], pair[1]]);
        }
        may_be_root = formula.all(&[may_be_root, !vertex.held]);
    }
}
