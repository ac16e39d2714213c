//! The small mask under construction, with each cell's region. It always has the topology of the
//! part of the tree that has been planted.

use toposhrink_encodings::{RegionId, RegionTree};

use crate::baselines::canvas::Canvas;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::ring::{Point, around};

/// How many cells deep other regions are pushed back to make room for a dot.
const PUSH_DEPTH: u32 = 2;

pub(super) struct Layout<'a> {
    tree: &'a RegionTree,
    canvas: Canvas,
    labels: Vec<RegionId>,
    /// The cells flipped while making room for the current dot, and the regions that they held.
    undo: Vec<(Point, RegionId)>,
}

impl<'a> Layout<'a> {
    /// A layout in which the root holds every cell.
    pub fn new(tree: &'a RegionTree, grid: &Grid, options: &Options) -> Self {
        let mut mask = Mask::blank(grid.width(), grid.height());
        if tree.is_foreground(RegionId(0)) {
            mask.invert();
        }
        let labels = vec![RegionId(0); grid.width() * grid.height()];
        Self {
            tree,
            canvas: Canvas::new(mask, options),
            labels,
            undo: Vec::new(),
        }
    }

    pub fn size(&self) -> (usize, usize) {
        (self.canvas.mask.width(), self.canvas.mask.height())
    }

    pub fn into_canvas(self) -> Canvas {
        self.canvas
    }

    /// The cells that any of `regions` holds.
    pub fn cells_of(&self, regions: &[RegionId]) -> Vec<(Point, RegionId)> {
        let mut wanted = vec![false; self.tree.nodes.len()];
        for region in regions.iter() {
            wanted[region.index()] = true;
        }
        let width = self.size().0;
        let held = self
            .labels
            .iter()
            .enumerate()
            .filter(|(_, region)| wanted[region.index()]);
        held.map(|(i, &region)| ((i % width, i / width), region))
            .collect()
    }

    /// Whether `cell` lies in the grid and holds the parent of `region`.
    pub fn is_open_to(&self, cell: Point, region: RegionId) -> bool {
        self.canvas.contains(cell) && self.label(cell) == self.tree.parent(region)
    }

    /// Flips `cell` if it is simple and would then belong to `region`.
    pub fn take(&mut self, cell: Point, region: RegionId) -> bool {
        let joins = self.heir(cell) == Some(region);
        if joins {
            self.flip(cell, region);
        }
        joins
    }

    /// Gives `region` its first cell, if its parent can be made to surround `site`.
    pub fn plant(&mut self, site: Point, region: RegionId) -> bool {
        let parent = self.tree.parent(region);
        if !self.suits(site, region)
            || !around(site)
                .iter()
                .chain([&site])
                .any(|&cell| self.label(cell) == parent)
        {
            return false;
        }
        let mut needed: Vec<Point> = self
            .contacts(site, region)
            .filter(|&cell| self.label(cell) != RegionId::VOID)
            .collect();
        needed.push(site);
        self.undo.clear();
        loop {
            let missing = needed.len();
            needed.retain(|&cell| !self.claim(cell, parent));
            if needed.is_empty() {
                self.flip(site, region);
                return true;
            }
            if needed.len() == missing {
                self.roll_back(0);
                return false;
            }
        }
    }

    /// Whether a dot at `site` is on the edge exactly if `region` must be, and cuts nothing in two.
    fn suits(&self, (x, y): Point, region: RegionId) -> bool {
        let (width, height) = self.size();
        let sides = [x == 0, y == 0, x + 1 == width, y + 1 == height];
        let spans_image = (sides[0] && sides[2]) || (sides[1] && sides[3]);
        let ends_image = sides.iter().filter(|&&side| side).count() == 3;
        self.tree.has_outer
            || (sides.contains(&true) == self.tree.needs_edge(region)
                && (!spans_image || ends_image))
    }

    /// Wins `cell` for `owner` by simple flips that take nothing from `owner`.
    fn claim(&mut self, cell: Point, owner: RegionId) -> bool {
        if self.label(cell) == owner {
            return true;
        }
        let mark = self.undo.len();
        // A cell of a rival of the owner's colour must pass through the other colour.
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
        if !self.canvas.contains(cell) || self.label(cell) == owner {
            return false;
        }
        let mark = self.undo.len();
        if depth > 0
            && self
                .heir(cell)
                .is_none_or(|heir| heir != owner && self.is_rival(heir, owner))
        {
            for other in around(cell) {
                if self.canvas.contains(other)
                    && self.label(other) != self.label(cell)
                    && self.label(other) != owner
                {
                    self.force(other, owner, depth - 1);
                }
            }
        }
        let Some(heir) = self.heir(cell) else {
            self.roll_back(mark);
            return false;
        };
        self.undo.push((cell, self.label(cell)));
        self.flip(cell, heir);
        true
    }

    fn is_rival(&self, region: RegionId, owner: RegionId) -> bool {
        self.tree.is_foreground(region) == self.tree.is_foreground(owner)
    }

    fn roll_back(&mut self, mark: usize) {
        for (cell, region) in self.undo.split_off(mark).into_iter().rev() {
            self.flip(cell, region);
        }
    }

    /// The region that `cell` joins when it is flipped, if it is simple.
    fn heir(&self, cell: Point) -> Option<RegionId> {
        if !self.canvas.is_simple(cell) {
            return None;
        }
        let colour = self.canvas.colour(cell);
        let step = if colour == self.tree.foreground_diagonal {
            2
        } else {
            1
        };
        let others = around(cell)
            .into_iter()
            .step_by(step)
            .filter(|&other| self.canvas.colour(other) != colour);
        others
            .map(|other| self.label(other))
            .find(|&region| region != RegionId::VOID)
    }

    /// The neighbours that a cell of `region` would connect to.
    fn contacts(&self, cell: Point, region: RegionId) -> impl Iterator<Item = Point> + use<> {
        around(cell)
            .into_iter()
            .step_by(if self.tree.is_diagonal(region) { 1 } else { 2 })
    }

    fn label(&self, (x, y): Point) -> RegionId {
        if self.canvas.contains((x, y)) {
            self.labels[y * self.size().0 + x]
        } else {
            self.tree.ring()
        }
    }

    fn flip(&mut self, (x, y): Point, region: RegionId) {
        let width = self.size().0;
        self.canvas.flip((x, y));
        self.labels[y * width + x] = region;
    }
}
