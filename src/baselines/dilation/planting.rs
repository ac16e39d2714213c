//! The small mask under construction, with each cell's region. It always has the topology of the
//! part of the tree that has been planted.

use toposhrink_encodings::{RegionId, RegionTree};

use crate::baselines::editable::EditableMask;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::ring::{Point, around};

/// How many cells deep other regions are pushed back to make room for a dot.
const PUSH_DEPTH: u32 = 2;

/// A flip that can be undone.
struct UndoEntry {
    cell: Point,
    /// The region that the cell held before.
    region: RegionId,
}

/// The small mask, and the region of each of its cells.
pub(super) struct Planting<'a> {
    tree: &'a RegionTree,
    small: EditableMask,
    labels: Vec<RegionId>,
    /// The flips made while making room for the current dot.
    undo: Vec<UndoEntry>,
}

impl<'a> Planting<'a> {
    /// A planting in which the root holds every cell.
    pub fn new(tree: &'a RegionTree, grid: &Grid, options: &Options) -> Self {
        let root = RegionId(0);
        let mut mask = Mask::blank(grid.width(), grid.height());
        if tree.is_foreground(root) {
            mask.invert();
        }
        let labels = vec![root; grid.width() * grid.height()];
        Self {
            tree,
            small: EditableMask::new(mask, options),
            labels,
            undo: Vec::new(),
        }
    }

    pub fn width(&self) -> usize {
        self.small.mask.width()
    }

    pub fn height(&self) -> usize {
        self.small.mask.height()
    }

    pub fn into_mask(self) -> EditableMask {
        self.small
    }

    /// The cells that any of `regions` holds.
    pub fn cells_of(&self, regions: &[RegionId]) -> Vec<(Point, RegionId)> {
        let mut wanted = vec![false; self.tree.nodes.len()];
        for region in regions {
            wanted[region.index()] = true;
        }

        let width = self.width();
        self.labels
            .iter()
            .enumerate()
            .filter(|(_, region)| wanted[region.index()])
            .map(|(i, &region)| ((i % width, i / width), region))
            .collect()
    }

    /// Whether `cell` lies in the grid and holds the parent of `region`.
    pub fn is_open_to(&self, cell: Point, region: RegionId) -> bool {
        self.small.contains(cell) && self.label(cell) == self.tree.parent(region)
    }

    /// Flips `cell` if it is simple and would then belong to `region`.
    pub fn take(&mut self, cell: Point, region: RegionId) -> bool {
        let joins = self.region_after_flip(cell) == Some(region);
        if joins {
            self.flip(cell, region);
        }
        joins
    }

    /// Gives `region` its first cell, if its parent can be made to surround `dot`.
    pub fn plant(&mut self, dot: Point, region: RegionId) -> bool {
        let parent = self.tree.parent(region);
        if !self.suits(dot, region) || !self.is_at_or_beside(dot, parent) {
            return false;
        }

        // The parent must hold the dot's cell and all that it would connect to.
        let mut needed: Vec<Point> = neighbours(dot, self.tree.is_diagonal(region))
            .filter(|&cell| self.label(cell) != RegionId::VOID)
            .collect();
        needed.push(dot);
        self.undo.clear();
        if !self.claim_all(needed, parent) {
            self.roll_back(0);
            return false;
        }

        self.flip(dot, region);
        true
    }

    /// Whether a dot there is on the edge exactly if `region` must be, and cuts nothing in two.
    fn suits(&self, (x, y): Point, region: RegionId) -> bool {
        if self.tree.has_outer {
            return true;
        }
        let left = x == 0;
        let top = y == 0;
        let right = x + 1 == self.width();
        let bottom = y + 1 == self.height();
        let sides = [left, top, right, bottom]
            .into_iter()
            .filter(|&side| side)
            .count();

        // In an image one cell thick, a dot leaves the rest in one piece only at an end.
        let spans_image = (left && right) || (top && bottom);
        let is_at_end = sides == 3;
        (sides > 0) == self.tree.needs_edge(region) && (!spans_image || is_at_end)
    }

    fn is_at_or_beside(&self, dot: Point, region: RegionId) -> bool {
        let holds = |cell| self.label(cell) == region;
        around(dot).into_iter().any(holds) || holds(dot)
    }

    /// Wins all of `cells` for `owner`. One win can allow another, so it retries while any come.
    fn claim_all(&mut self, mut cells: Vec<Point>, owner: RegionId) -> bool {
        while !cells.is_empty() {
            let missing = cells.len();
            cells.retain(|&cell| !self.claim(cell, owner));
            if cells.len() == missing {
                return false;
            }
        }
        true
    }

    /// Wins `cell` for `owner` by simple flips that take nothing from `owner`.
    fn claim(&mut self, cell: Point, owner: RegionId) -> bool {
        if self.label(cell) == owner {
            return true;
        }
        let mark = self.undo.len();
        // A rival's cell takes two flips, since it must pass through the other colour.
        for _ in 0..2 {
            if self.force(cell, owner, PUSH_DEPTH) && self.label(cell) == owner {
                return true;
            }
        }
        self.roll_back(mark);
        false
    }

    /// Flips `cell`, after moving rivals of `owner` out of the way if that is what it takes.
    fn force(&mut self, cell: Point, owner: RegionId, depth: u32) -> bool {
        if !self.small.contains(cell) || self.label(cell) == owner {
            return false;
        }
        let mark = self.undo.len();
        if depth > 0 && self.is_obstructed(cell, owner) {
            for other in around(cell) {
                if self.label(other) != self.label(cell) {
                    self.force(other, owner, depth - 1);
                }
            }
        }

        let Some(joined) = self.region_after_flip(cell) else {
            self.roll_back(mark);
            return false;
        };
        let region = self.label(cell);
        self.undo.push(UndoEntry { cell, region });
        self.flip(cell, joined);
        true
    }

    /// Whether `cell` cannot be flipped, or would go to a rival of `owner`.
    fn is_obstructed(&self, cell: Point, owner: RegionId) -> bool {
        self.region_after_flip(cell)
            .is_none_or(|region| self.is_rival(region, owner))
    }

    /// Whether `region` is another region of the colour of `owner`.
    fn is_rival(&self, region: RegionId, owner: RegionId) -> bool {
        region != owner && self.tree.is_foreground(region) == self.tree.is_foreground(owner)
    }

    /// Undoes all but the first `mark` flips.
    fn roll_back(&mut self, mark: usize) {
        for UndoEntry { cell, region } in self.undo.split_off(mark).into_iter().rev() {
            self.flip(cell, region);
        }
    }

    /// The region that `cell` joins when it is flipped, if it is simple.
    fn region_after_flip(&self, cell: Point) -> Option<RegionId> {
        if !self.small.is_simple(cell) {
            return None;
        }
        let colour = self.small.colour(cell);
        let connects_diagonally = colour != self.tree.foreground_diagonal;
        neighbours(cell, connects_diagonally)
            .filter(|&other| self.small.colour(other) != colour)
            .map(|other| self.label(other))
            .find(|&region| region != RegionId::VOID)
    }

    /// The region of a cell. Beyond the grid lies the ring.
    fn label(&self, (x, y): Point) -> RegionId {
        if self.small.contains((x, y)) {
            self.labels[y * self.width() + x]
        } else {
            self.tree.ring()
        }
    }

    fn flip(&mut self, (x, y): Point, region: RegionId) {
        let width = self.width();
        self.small.flip((x, y));
        self.labels[y * width + x] = region;
    }
}

/// The neighbours that share an edge and, if `diagonal`, those that share a vertex.
fn neighbours(cell: Point, diagonal: bool) -> impl Iterator<Item = Point> {
    around(cell)
        .into_iter()
        .step_by(if diagonal { 1 } else { 2 })
}
