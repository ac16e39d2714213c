//! A labelling that can be edited a cell at a time, and undone.

use toposhrink_encodings::{Cell, Rect, RegionId, RegionTree, Runs, Tiles, is_simple};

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
    pub tree: &'a RegionTree,
    pub rooting: &'a Rooting,
    pub grid: Rect,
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
    pub fn new(tree: &'a RegionTree, rooting: &'a Rooting, grid: Rect, runs: Runs) -> Self {
        let mut counts = vec![0; tree.nodes.len()];
        counts[RegionId::OUTER.index()] = u64::from(tree.has_outer);
        let tiles = Tiles::from_rows(grid, tree.ring().0, |y, row| {
            for (span, region) in runs.spans(y) {
                counts[region.index()] += span.len() as u64;
                row[span].fill(region.0);
            }
        });
        Self {
            tree,
            rooting,
            grid,
            runs,
            journal: Vec::new(),
            tiles,
            counts,
        }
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
        if !is_simple(diagonal, present) {
            return None;
        }

        // The other colour has one group; a 4-connected colour's must share an edge with the cell.
        let other = if self.tree.is_diagonal(own) {
            !diagonal & present & EDGES
        } else {
            diagonal
        };
        Some(RegionId(around[other.trailing_zeros() as usize]))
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
