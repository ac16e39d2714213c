//! The graph through which a region's stray pieces could rejoin its main piece.
//!
//! Its nodes are the stray pieces, each contracted to a point, and the *gaps*: cells that have the
//! region as a candidate but hold another. It is explored outwards from the strays and ends at the
//! *sinks*, the gaps beside the main piece, so its size does not depend on the main piece's.
//! A gap far from every stray is taken for a sink, which can only leave a separator longer.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::candidates::Candidates;
use super::pieces::Pieces;
use super::tuning::DEEPEST;
use crate::cell::{Cell, Rect};
use crate::regions::{RegionId, RegionTree};
use crate::runs::Runs;
use crate::tiles::Tiles;

/// A labelling, and the region in it whose pieces are being joined.
#[derive(Clone, Copy)]
pub(super) struct SplitRegion<'a> {
    pub tree: &'a RegionTree,
    pub grid: Rect,
    pub labels: &'a Runs,
    pub pieces: &'a Pieces,
    pub region: RegionId,
    /// The piece that the others are to join.
    pub main: usize,
    /// Whether there is still time to explore.
    pub go_on: &'a dyn Fn() -> bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GapNode {
    /// The gap's cell; unused for a piece.
    pub cell: Cell,
    /// The fewest gaps on a path to the main piece, this one included. A sink has 1.
    pub distance: u32,
}

/// Nodes between two looks at the clock.
const CLOCK_INTERVAL: usize = 256;

pub(super) const UNREACHABLE: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Gaps {
    /// The stray pieces in rising order. They are the first nodes.
    pub strays: Vec<usize>,
    pub nodes: Vec<GapNode>,
    /// The neighbours of node `i` are `links[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    links: Vec<u32>,
    /// The links as they are found, each once.
    edges: Vec<(u32, u32)>,
    /// `base` plus the node of each gap. Lower numbers are left from earlier graphs.
    marks: Tiles,
    base: u32,
}

impl Gaps {
    pub fn new(grid: Rect) -> Self {
        let marks = Tiles::new(grid, 0);
        Self {
            strays: Vec::new(),
            nodes: Vec::new(),
            starts: Vec::new(),
            links: Vec::new(),
            edges: Vec::new(),
            marks,
            base: 1,
        }
    }

    #[inline]
    pub fn is_piece(&self, node: u32) -> bool {
        (node as usize) < self.strays.len()
    }

    #[inline]
    pub fn neighbours(&self, node: u32) -> &[u32] {
        &self.links[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// Builds the graph round `strays`, in place of the last one.
    pub fn explore(
        &mut self,
        split: SplitRegion,
        strays: impl Iterator<Item = usize>,
        candidates: &mut impl Candidates,
    ) {
        // Raising the base clears the marks for nothing, until the numbers grow too large.
        self.base += self.nodes.len() as u32;
        if self.base > u32::MAX / 4 {
            *self = Self::new(split.grid);
        }
        self.strays.clear();
        self.strays.extend(strays);
        self.nodes.clear();
        self.nodes.resize(
            self.strays.len(),
            GapNode {
                cell: Cell::default(),
                distance: UNREACHABLE,
            },
        );
        self.edges.clear();

        for stray in 0..self.strays.len() {
            self.surround(split, self.strays[stray], candidates);
        }
        let mut layer = self.strays.len()..self.nodes.len();
        let mut is_late = false;
        for depth in 1..=DEEPEST {
            for node in layer.clone() {
                if !is_late && (node + 1) % CLOCK_INTERVAL == 0 {
                    is_late = !(split.go_on)();
                }
                self.expand(split, node as u32, is_late || depth == DEEPEST, candidates);
            }
            layer = layer.end..self.nodes.len();
        }
        self.link();
        self.measure();
    }

    /// The node of `cell`, which holds another region, if it is a gap.
    #[inline]
    fn gap(
        &mut self,
        cell: Cell,
        region: RegionId,
        candidates: &mut impl Candidates,
    ) -> Option<u32> {
        if let Some(node) = self.marks.get(cell).checked_sub(self.base) {
            return Some(node);
        }
        if !candidates.of(cell).contains(&region) {
            return None;
        }
        let node = self.nodes.len() as u32;
        self.marks.set(cell, self.base + node);
        self.nodes.push(GapNode {
            cell,
            distance: UNREACHABLE,
        });
        Some(node)
    }

    /// Whether `node` is a gap beside the main piece, or is taken for one.
    #[inline]
    pub fn is_sink(&self, node: u32) -> bool {
        !self.is_piece(node) && self.distance(node) == 1
    }

    #[inline]
    pub fn distance(&self, node: u32) -> u32 {
        self.nodes[node as usize].distance
    }

    #[inline]
    pub fn cell(&self, node: u32) -> Cell {
        self.nodes[node as usize].cell
    }

    /// Adds the gaps beside `piece`.
    fn surround(&mut self, split: SplitRegion, piece: usize, candidates: &mut impl Candidates) {
        let width = split.labels.width();
        let height = split.labels.height();
        // A region that connects at vertices reaches one column further above and below.
        let slack = usize::from(split.tree.is_diagonal(split.region));
        for (y, span) in split.pieces.spans(split.labels, piece) {
            for x in [span.start.wrapping_sub(1), span.end]
                .into_iter()
                .filter(|&x| x < width)
            {
                self.gap(Cell::new(x, y), split.region, candidates);
            }
            let beside = span.start.saturating_sub(slack)..width.min(span.end + slack);
            for y in [y.wrapping_sub(1), y + 1]
                .into_iter()
                .filter(|&y| y < height)
            {
                for (columns, _) in split
                    .labels
                    .spans_in(y, beside.clone())
                    .filter(|&(_, held)| held != split.region)
                {
                    for x in columns {
                        self.gap(Cell::new(x, y), split.region, candidates);
                    }
                }
            }
        }
    }

    /// Links a gap to the pieces beside it and, unless it is a sink, to the gaps beside it.
    fn expand(
        &mut self,
        split: SplitRegion,
        node: u32,
        is_far: bool,
        candidates: &mut impl Candidates,
    ) {
        let cell = self.cell(node);
        let is_at_ring = split.region == split.tree.ring() && split.grid.has_on_edge(cell);
        let mut is_sink = is_far || is_at_ring;
        let mut strays: SmallVec<[usize; 8]> = SmallVec::new();
        let mut others: SmallVec<[Cell; 8]> = SmallVec::new();

        // Sort the neighbours into the main piece, strays, and cells of other regions.
        let runs = split.labels.all();
        let window = Rect::at(cell).grown(1, split.grid);
        for y in window.min.y..=window.max.y {
            let is_whole_row = y == cell.y || split.tree.is_diagonal(split.region);
            let columns = if is_whole_row {
                window.min.x..=window.max.x
            } else {
                cell.x..=cell.x
            };
            // One search finds the first cell's run. Each further cell is in that or the next.
            let mut run = split.labels.position(*columns.start() as usize, y as usize);
            for x in columns {
                run += usize::from(runs[run].end <= x as u32);
                if runs[run].region != split.region {
                    others.push(Cell { x, y });
                    continue;
                }
                let piece = split.pieces.of_run(run);
                if piece == split.main {
                    is_sink = true;
                } else if !strays.contains(&piece) {
                    strays.push(piece);
                }
            }
        }

        for piece in strays {
            let stray = self.strays.partition_point(|&stray| stray < piece);
            self.edges.push((node, stray as u32));
        }
        if is_sink {
            self.nodes[node as usize].distance = 1;
            return;
        }
        for other in others {
            // An earlier gap has made this link already, unless it is a sink.
            if let Some(other) = self.gap(other, split.region, candidates)
                && (other > node || self.is_sink(other))
            {
                self.edges.push((node, other));
            }
        }
    }

    /// Sorts the edges into lists of neighbours, by counting.
    fn link(&mut self) {
        self.starts.clear();
        self.starts.resize(self.nodes.len() + 1, 0);
        for &(a, b) in &self.edges {
            self.starts[a as usize] += 1;
            self.starts[b as usize] += 1;
        }
        for node in 1..self.starts.len() {
            self.starts[node] += self.starts[node - 1];
        }
        // Each start is now its list's end, and comes down to the start as the list fills.
        self.links.resize(2 * self.edges.len(), 0);
        for (from, to) in self.edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            self.starts[from as usize] -= 1;
            self.links[self.starts[from as usize] as usize] = to;
        }
    }

    /// Breadth-first search from the sinks, in which crossing a piece is free.
    fn measure(&mut self) {
        let mut queue: VecDeque<u32> = (0..self.nodes.len() as u32)
            .filter(|&node| self.nodes[node as usize].distance == 1)
            .collect();
        while let Some(node) = queue.pop_front() {
            let distance = self.nodes[node as usize].distance;
            for link in self.starts[node as usize]..self.starts[node as usize + 1] {
                let other = self.links[link as usize];
                if self.nodes[other as usize].distance != UNREACHABLE {
                    continue;
                }
                let free = self.is_piece(other);
                self.nodes[other as usize].distance = distance + u32::from(!free);
                if free {
                    queue.push_front(other)
                } else {
                    queue.push_back(other)
                }
            }
        }
    }
}
