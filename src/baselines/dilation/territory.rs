//! Where each region belongs on the grid. Its *territory* is itself and all its descendants.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use crate::image::grid::Grid;
use crate::topology::regions::Regions;
use crate::topology::ring::Point;

/// The territory and the home of every region.
pub(super) struct Territories<'a> {
    regions: &'a Regions,
    grid: &'a Grid,
    /// Each region's place in a preorder walk of the tree, in which its descendants follow it.
    place: Vec<u32>,
    /// The regions in each territory.
    size: Vec<u32>,
    homes: Vec<Point>,
}

impl<'a> Territories<'a> {
    pub fn new(regions: &'a Regions, grid: &'a Grid) -> Self {
        let tree = &regions.tree;

        // Children come after their parents, so a pass backwards sums each subtree.
        let mut size = vec![1; tree.nodes.len()];
        for region in tree.regions().skip(1).rev() {
            size[tree.parent(region).index()] += size[region.index()];
        }

        // Each child takes the next stretch of its parent's places.
        let mut place = vec![0; size.len()];
        let mut next_child = vec![1; size.len()];
        for region in tree.regions().skip(1) {
            let i = region.index();
            let parent = tree.parent(region).index();
            place[i] = next_child[parent];
            next_child[parent] += size[i];
            next_child[i] = place[i] + 1;
        }

        Self {
            regions,
            grid,
            place,
            size,
            homes: homes(regions, grid),
        }
    }

    /// The regions below the root by depth. Within a level, those with the most to hold come first.
    pub fn levels(&self) -> Vec<Vec<RegionId>> {
        let tree = &self.regions.tree;
        let mut depth = vec![0; tree.nodes.len()];
        let mut levels = Vec::<Vec<RegionId>>::new();
        for region in tree.regions().skip(1) {
            let above = depth[tree.parent(region).index()];
            depth[region.index()] = above + 1;
            levels.resize_with(levels.len().max(above + 1), Vec::new);
            levels[above].push(region);
        }

        for level in &mut levels {
            level.sort_by_key(|region| {
                let size = self.size[region.index()];
                let area = self.regions.extents[region.index()].area;
                Reverse((size, area))
            });
        }
        levels
    }

    /// The cell where `region` is best planted.
    pub fn home(&self, region: RegionId) -> Point {
        self.homes[region.index()]
    }

    /// The pixels of a cell's block that lie in the territory of `region`.
    pub fn cover(&self, (x, y): Point, region: RegionId) -> u64 {
        let first = self.place[region.index()];
        let territory = first..first + self.size[region.index()];
        let runs = &self.regions.runs;
        let rows = self.grid.y.span(y);
        rows.flat_map(|row| runs.spans_in(row, self.grid.x.span(x)))
            .filter(|(_, other)| territory.contains(&self.place[other.index()]))
            .map(|(span, _)| span.len() as u64)
            .sum()
    }
}

/// How well a cell suits a region as its home. The fields are in the order of their priority.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Suitability {
    /// Whether the region must stay on the edge, and the cell lies there.
    keeps_edge: bool,
    /// The region's pixels in the cell's block.
    pixels: usize,
    /// The distance in cells from the middle of the region's bounding box.
    offset: Reverse<usize>,
    cell: Point,
}

impl Suitability {
    fn new(regions: &Regions, grid: &Grid, region: RegionId, (x, y): Point, pixels: usize) -> Self {
        let extent = regions.extents[region.index()];
        let middle_x = grid.x.block_of((extent.left + extent.right) as usize / 2);
        let middle_y = grid.y.block_of((extent.top + extent.bottom) as usize / 2);
        let on_edge = x == 0 || y == 0 || x + 1 == grid.width() || y + 1 == grid.height();
        Self {
            keeps_edge: on_edge && regions.tree.needs_edge(region),
            pixels,
            offset: Reverse(middle_x.abs_diff(x) + middle_y.abs_diff(y)),
            cell: (x, y),
        }
    }
}

/// For each region, the cell that holds most of it, and among those the nearest to its middle. A
/// region that must stay on the edge gets a cell there.
fn homes(regions: &Regions, grid: &Grid) -> Vec<Point> {
    let mut best = vec![None; regions.extents.len()];
    // The pixels of each region in each block of the current row, by column.
    let mut pixels = FxHashMap::<(usize, RegionId), usize>::default();
    for y in 0..grid.height() {
        for (span, region) in grid.y.span(y).flat_map(|row| regions.runs.spans(row)) {
            // The root is never planted.
            if region == RegionId(0) {
                continue;
            }
            for x in grid.x.block_of(span.start)..=grid.x.block_of(span.end - 1) {
                let start = span.start.max(grid.x.edge(x));
                let end = span.end.min(grid.x.edge(x + 1));
                *pixels.entry((x, region)).or_default() += end - start;
            }
        }

        for ((x, region), count) in pixels.drain() {
            let here = Suitability::new(regions, grid, region, (x, y), count);
            best[region.index()] = best[region.index()].max(Some(here));
        }
    }
    best.into_iter()
        .map(|best| best.map_or((0, 0), |home| home.cell))
        .collect()
}
