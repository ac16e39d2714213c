//! A labelling that can be edited a cell at a time, and undone, and the work that goes into it.

use std::cmp::Reverse;
use std::ops::Range;

use toposhrink_encodings::{Cell, Rect, RegionId, RegionTree, Runs, Tiles, is_simple};

use crate::base::stop::Stop;
use crate::problem::statement::Problem;
use crate::topology::ring::EDGES;
use crate::topology::rooting::Rooting;

/// One entry of the journal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edit {
    pub cell: Cell,
    /// What it held before.
    pub old: RegionId,
}

pub(super) struct Draft<'a> {
    pub problem: &'a Problem<'a>,
    pub tree: &'a RegionTree,
    pub rooting: &'a Rooting,
    pub grid: Rect,
    /// It comes a moment after the search's own.
    pub stop: Stop,
    /// All the work so far, on edits that were undone too.
    pub work: u64,
    /// The labelling as of the last [`commit`](Self::commit).
    pub runs: Runs,
    /// Every change since then.
    pub journal: Vec<Edit>,
    /// The labelling as it stands.
    tiles: Tiles,
    /// How many cells each region has. The ring counts as one.
    counts: Vec<u64>,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a Problem<'a>, rooting: &'a Rooting, runs: Runs) -> Self {
        let tree = problem.tree();
        let mut counts = vec![0; tree.nodes.len()];
        counts[RegionId::OUTER.index()] = u64::from(tree.has_outer);
        let tiles = Tiles::from_rows(problem.cells, tree.ring().0, |y, row| {
            for (span, region) in runs.spans(y) {
                counts[region.index()] += span.len() as u64;
                row[span].fill(region.0);
            }
        });
        Self {
            problem,
            tree,
            rooting,
            grid: problem.cells,
            stop: problem.stop.with_grace(),
            work: 0,
            runs,
            journal: Vec::new(),
            tiles,
            counts,
        }
    }

    /// Goes back to `runs`, from before the last commit. The work since then stays spent.
    pub fn reset(&mut self, runs: Runs) {
        let work = self.work;
        *self = Self::new(self.problem, self.rooting, runs);
        self.work = work;
    }

    /// The region at `cell`, which may lie in the ring.
    #[inline]
    pub fn get(&self, cell: Cell) -> RegionId {
        RegionId(self.tiles.get(cell))
    }

    /// The numbers of the regions round `cell`, in the order of [`Cell::around`].
    #[inline]
    pub fn around(&self, cell: Cell) -> [u32; 8] {
        self.tiles.around(cell)
    }

    #[inline]
    pub fn count(&self, region: RegionId) -> u64 {
        self.counts[region.index()]
    }

    /// The regions without a cell whose parents have one, those that need most room first.
    pub fn missing(&self) -> Vec<RegionId> {
        let rooting = self.rooting;
        let is_missing =
            |&region: &RegionId| self.count(region) == 0 && self.count(rooting.parent(region)) > 0;
        let mut regions: Vec<_> = rooting.order.iter().copied().filter(is_missing).collect();
        regions.sort_by_key(|&region| Reverse((rooting.subtree(region), rooting.depth(region))));
        regions
    }

    /// The rows and columns of the committed runs whose regions are `wanted`.
    pub fn spans_of(
        &self,
        wanted: impl Fn(RegionId) -> bool,
    ) -> impl Iterator<Item = (usize, Range<usize>)> {
        let row = |y| self.runs.spans(y).map(move |(span, held)| (y, span, held));
        let spans = (0..self.runs.height()).flat_map(row);
        spans.filter_map(move |(y, span, held)| wanted(held).then_some((y, span)))
    }

    /// Writes a cell past the journal. The caller must [`note`](Self::note) it before a commit.
    #[inline]
    pub fn write(&mut self, cell: Cell, region: RegionId) {
        let old = self.get(cell);
        self.counts[old.index()] -= 1;
        self.counts[region.index()] += 1;
        self.tiles.set(cell, region.0);
    }

    /// Journals that `cell` held `old` before it was written.
    pub fn note(&mut self, cell: Cell, old: RegionId) {
        self.journal.push(Edit { cell, old });
    }

    pub fn set(&mut self, cell: Cell, region: RegionId) {
        self.note(cell, self.get(cell));
        self.write(cell, region);
    }

    /// A point to which [`undo`](Self::undo) can return, until the next commit.
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    pub fn undo(&mut self, mark: usize) {
        while self.journal.len() > mark
            && let Some(Edit { cell, old }) = self.journal.pop()
        {
            self.write(cell, old);
        }
    }

    /// The labelling as it stands, as runs.
    pub fn current_runs(&self) -> Runs {
        let cells = self.journal.iter().map(|edit| edit.cell);
        let mut changes: Vec<_> = cells.map(|cell| (cell, self.get(cell))).collect();
        changes.sort_unstable();
        changes.dedup();
        let mut patched = Runs::default();
        self.runs.patch(&changes, &mut patched);
        patched
    }

    /// Brings `runs` up to date and empties the journal.
    pub fn commit(&mut self) {
        self.runs = self.current_runs();
        self.journal.clear();
    }

    /// Whether `region` may stand at `cell` as far as the image's edge is concerned.
    #[inline]
    pub fn may_stand(&self, cell: Cell, region: RegionId) -> bool {
        self.grid.contains(cell)
            && (!self.grid.has_on_edge(cell) || self.tree.allowed_on_edge(region))
    }

    /// Whether `region` at `cell` would break a rule against its `neighbour`.
    #[inline]
    pub fn clashes(&self, cell: Cell, region: RegionId, neighbour: Cell) -> bool {
        self.grid.contains(neighbour)
            && !self
                .tree
                .may_touch(region, self.get(neighbour), cell.is_diagonal_to(neighbour))
    }

    /// The region that `cell` can flip to without changing the topology, if there is one.
    #[inline]
    pub fn simple_flip(&self, cell: Cell) -> Option<RegionId> {
        let own = self.get(cell);
        let around = self.tiles.around(cell);
        if around == [own.0; 8] {
            return None;
        }

        let mut diagonal = 0_u8;
        let mut present = 0_u8;
        for (bit, &region) in around.iter().enumerate() {
            // The void round a kept border is no region.
            let node = self.tree.nodes.get(region as usize);
            let is_diagonal =
                node.is_some_and(|node| node.foreground == self.tree.foreground_diagonal);
            present |= u8::from(node.is_some()) << bit;
            diagonal |= u8::from(is_diagonal) << bit;
        }
        let taker = simple_taker(diagonal, present, self.tree.is_diagonal(own))?;
        Some(RegionId(around[taker]))
    }

    /// Whether `region` is a leaf of the tree with just one cell, which can go without a trace.
    #[inline]
    pub fn is_lone_leaf(&self, region: RegionId) -> bool {
        self.count(region) == 1
            && self.rooting.subtree(region).regions == 1
            && region != self.rooting.root()
    }

    /// The cells that must hold the parent of `region` for it to start as the one cell `cell`.
    /// `None` if it cannot start there at all.
    pub fn footprint(
        &self,
        cell: Cell,
        region: RegionId,
    ) -> Option<impl Iterator<Item = Cell> + use<>> {
        let grid = self.grid;
        let has_outer = self.tree.has_outer;
        if !self.may_stand(cell, region)
            || (self.tree.needs_edge(region) && !grid.has_on_edge(cell))
        {
            return None;
        }

        let exists = move |other: &Cell| has_outer || grid.contains(*other);
        // In a grid one cell thick, only an end leaves the parent in one piece.
        let is_thin = !has_outer && (grid.max.x == 0 || grid.max.y == 0);
        if is_thin && cell.neighbours(false).filter(exists).count() != 1 {
            return None;
        }
        Some(
            cell.neighbours(self.tree.is_diagonal(region))
                .filter(exists)
                .chain([cell]),
        )
    }
}

/// If a cell's flip is simple, a neighbour whose region it takes. The bits are those of
/// [`is_simple`], and `is_diagonal` says whether the cell now has the 8-connected colour.
#[inline]
pub(super) fn simple_taker(diagonal: u8, present: u8, is_diagonal: bool) -> Option<usize> {
    if !is_simple(diagonal, present) {
        return None;
    }
    // The other colour has one group; a 4-connected colour's must share an edge with the cell.
    let four = !diagonal & present & EDGES;
    let others = if is_diagonal { four } else { diagonal };
    Some(others.trailing_zeros() as usize % 8)
}
