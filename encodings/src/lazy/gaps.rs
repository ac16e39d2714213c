//! The graph through which a region's stray pieces could rejoin its main piece.
//!
//! Its nodes are the stray pieces, each contracted to a point, and the *gaps*: cells that have the
//! region as a candidate but hold another. It is explored outwards from the strays and ends at the
//! *landings*, the gaps beside the main piece, so its size does not depend on the main piece's.
//! A gap far from every stray is taken for a landing, which can only leave a separator longer.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::Candidates;
use super::pieces::Pieces;
use crate::cell::{Cell, Rect};
use crate::regions::{RegionId, RegionTree};
use crate::runs::Runs;
use crate::tiles::Tiles;

/// A labelling, and the region in it whose pieces are being joined.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub tree: &'a RegionTree,
    pub grid: Rect,
    pub labels: &'a Runs,
    pub pieces: &'a Pieces,
    pub region: RegionId,
    pub main: usize,
    /// Whether there is still time to explore.
    pub go_on: &'a dyn Fn() -> bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// The gap's cell; unused for a piece.
    pub cell: Cell,
    /// The fewest gaps on a path to the main piece, this one included. A landing has 1.
    pub distance: u32,
}

/// How many gaps deep the graph is explored from the strays.
const DEEPEST: usize = 12;

pub(super) const UNREACHABLE: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Gaps {
    /// The stray pieces in rising order. They are the first nodes.
    pub strays: Vec<usize>,
    pub nodes: Vec<Node>,
    /// The neighbours of node `i` are `links[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    links: Vec<u32>,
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

    pub fn explore(
        &mut self,
        scene: Scene,
        strays: impl Iterator<Item = usize>,
        candidates: &mut impl Candidates,
    ) {
        self.base += self.nodes.len() as u32;
        if self.base > u32::MAX / 4 {
            *self = Self::new(scene.grid);
        }
        self.strays.clear();
        self.strays.extend(strays);
        self.nodes.clear();
        self.nodes.resize(
            self.strays.len(),
            Node {
                cell: Cell::default(),
                distance: UNREACHABLE,
            },
        );
        self.edges.clear();
        for stray in 0..self.strays.len() {
            self.surround(scene, self.strays[stray], candidates);
        }
        let mut next = self.strays.len();
        let mut late = false;
        for depth in 1..=DEEPEST {
            for node in std::mem::replace(&mut next, self.nodes.len())..self.nodes.len() {
                late = late || node % 256 == 255 && !(scene.go_on)();
                self.expand(scene, node as u32, late || depth == DEEPEST, candidates);
            }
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
        self.marks.get(cell).checked_sub(self.base).or_else(|| {
            candidates.of(cell).contains(&region).then(|| {
                self.marks.set(cell, self.base + self.nodes.len() as u32);
                self.nodes.push(Node {
                    cell,
                    distance: UNREACHABLE,
                });
                self.nodes.len() as u32 - 1
            })
        })
    }

    /// Adds the gaps beside `piece`.
    fn surround(&mut self, scene: Scene, piece: usize, candidates: &mut impl Candidates) {
        let width = scene.labels.width();
        let height = scene.labels.height();
        let slack = usize::from(scene.tree.is_diagonal(scene.region));
        for (y, span) in scene.pieces.spans(scene.labels, piece) {
            for x in [span.start.wrapping_sub(1), span.end]
                .into_iter()
                .filter(|&x| x < width)
            {
                self.gap(Cell::new(x, y), scene.region, candidates);
            }
            let beside = span.start.saturating_sub(slack)..width.min(span.end + slack);
            for y in [y.wrapping_sub(1), y + 1]
                .into_iter()
                .filter(|&y| y < height)
            {
                for (columns, _) in scene
                    .labels
                    .spans_in(y, beside.clone())
                    .filter(|&(_, held)| held != scene.region)
                {
                    for x in columns {
                        self.gap(Cell::new(x, y), scene.region, candidates);
                    }
                }
            }
        }
    }

    /// Links a gap to the pieces beside it and, unless it is a landing, to the gaps beside it.
    fn expand(&mut self, scene: Scene, node: u32, far: bool, candidates: &mut impl Candidates) {
        let cell = self.nodes[node as usize].cell;
        let diagonal = scene.tree.is_diagonal(scene.region);
        let mut landing = far || scene.region == scene.tree.ring() && scene.grid.has_on_edge(cell);
        let mut beside: SmallVec<[usize; 8]> = SmallVec::new();
        let mut others: SmallVec<[Cell; 8]> = SmallVec::new();
        let window = Rect::at(cell).grown(1, scene.grid);
        for y in window.min.y..=window.max.y {
            let (left, right) = if diagonal || y == cell.y {
                (window.min.x, window.max.x)
            } else {
                (cell.x, cell.x)
            };
            let mut run = scene.labels.position(left as usize, y as usize);
            for x in left..=right {
                run += usize::from(scene.labels.all()[run].end <= x as u32);
                if scene.labels.all()[run].region != scene.region {
                    others.push(Cell { x, y });
                } else if scene.pieces.of_run(run) == scene.main {
                    landing = true;
                } else if !beside.contains(&scene.pieces.of_run(run)) {
                    beside.push(scene.pieces.of_run(run));
                }
            }
        }
        self.edges.extend(beside.iter().map(|&piece| {
            (
                node,
                self.strays.partition_point(|&stray| stray < piece) as u32,
            )
        }));
        if landing {
            self.nodes[node as usize].distance = 1;
            return;
        }
        for other in others {
            // An earlier gap has made this link already, unless it is a landing.
            if let Some(other) = self.gap(other, scene.region, candidates)
                && (other > node || self.nodes[other as usize].distance == 1)
            {
                self.edges.push((node, other));
            }
        }
    }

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
        self.links.resize(2 * self.edges.len(), 0);
        for (from, to) in self.edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            self.starts[from as usize] -= 1;
            self.links[self.starts[from as usize] as usize] = to;
        }
    }

    /// Breadth-first search from the landings, in which crossing a piece is free.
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
