//! Finding a mask's regions and their tree, by runs.
//!
//! Regions are numbered by their first pixel in reading order, after the outer region if there is
//! one. The region that holds the pixel before a region's first (to its left, or above at the
//! start of a row) is its neighbour towards region 0, so parents come before their children.

use toposhrink_encodings::{Forest, Node, RegionId, RegionTree, Runs};

use crate::{Border, Connectivity, Mask, Region, RegionKind};

/// A region number for every pixel or cell, stored as runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegionMap(pub(crate) Runs);

impl RegionMap {
    /// The regions of `mask`, numbered by their first pixels in reading order. Under
    /// [`Border::Background`] the background round the image comes first, as region 0.
    #[must_use]
    pub fn of(mask: &Mask, border: Border, connectivity: Connectivity) -> Self {
        Self(Regions::label(mask, border, connectivity).runs)
    }

    /// Columns.
    #[must_use]
    pub fn width(&self) -> usize {
        self.0.width()
    }

    /// Rows.
    #[must_use]
    pub fn height(&self) -> usize {
        self.0.height()
    }

    /// The region at `(x, y)`, if that lies inside.
    #[must_use]
    pub fn get(&self, x: usize, y: usize) -> Option<u32> {
        (x < self.width() && y < self.height()).then(|| self.0.get(x, y).0)
    }

    /// Every number, in reading order.
    #[must_use]
    pub fn to_vec(&self) -> Vec<u32> {
        let mut ids = Vec::with_capacity(self.width() * self.height());
        for (span, region) in (0..self.height()).flat_map(|y| self.0.spans(y)) {
            ids.resize(ids.len() + span.len(), region.0);
        }
        ids
    }
}

/// Where a region lies, in pixels.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub area: u64,
    /// The column of its first pixel, which lies in row `top`.
    pub first: u32,
    pub left: u32,
    pub top: u32,
    /// One past its last column.
    pub right: u32,
    /// One past its last row.
    pub bottom: u32,
}

/// The regions of a mask.
#[derive(Clone, Debug)]
pub(crate) struct Regions {
    pub runs: Runs,
    pub tree: RegionTree,
    pub extents: Vec<Extent>,
}

impl Regions {
    pub fn label(mask: &Mask, border: Border, connectivity: Connectivity) -> Self {
        let (width, height) = (mask.width(), mask.height());
        let has_outer = border == Border::Background;
        let foreground_diagonal = connectivity == Connectivity::Eight;

        // Runs hold their colour at first, then a provisional number, then their region.
        let mut runs = Runs::with_capacity(height, 8 * height);
        for y in 0..height {
            let mut end = 0;
            for run in mask.runs(y) {
                if run.start > 0 {
                    runs.push(run.start as u32, RegionId(0));
                }
                runs.push(run.end as u32, RegionId(1));
                end = run.end;
            }
            if end < width {
                runs.push(width as u32, RegionId(0));
            }
            runs.end_row();
        }

        let mut forest = Forest::default();
        forest.reset(usize::from(has_outer));
        for y in 0..height {
            let row = runs.row_range(y);
            let above = if y > 0 { runs.row_range(y - 1) } else { 0..0 };
            let above_starts_foreground = y > 0 && mask.get(0, y - 1);
            let (all, mut next, mut start) = (runs.all_mut(), above.start, 0);
            for i in row.clone() {
                let (foreground, end) = (all[i].region.0 == 1, all[i].end);
                let slack = u32::from(foreground == foreground_diagonal);
                let on_edge = y == 0 || y + 1 == height || i == row.start || i + 1 == row.end;
                let mut set = (has_outer && on_edge && !foreground).then_some(0);
                while next < above.end && all[next].end < start {
                    next += 1;
                }
                // Colours alternate along a row, so every second run above has this one's.
                let next_foreground = above_starts_foreground == ((next - above.start) % 2 == 0);
                let mut j = next + usize::from(next_foreground != foreground);
                while j < above.end && (j == above.start || all[j - 1].end < end + slack) {
                    if all[j].end + slack > start {
                        let other = all[j].region.0;
                        set = Some(set.map_or(other, |set| if set == other { set } else { forest.join(set, other) }));
                    }
                    j += 2;
                }
                all[i].region = RegionId(set.unwrap_or_else(|| forest.push()));
                start = end;
            }
        }
        let numbers = forest.number();
        runs.all_mut().iter_mut().for_each(|run| run.region = RegionId(numbers[run.region.index()]));

        let outer = Node { parent: RegionId::OUTER, foreground: false, on_edge: true };
        let mut nodes = if has_outer { vec![outer] } else { Vec::new() };
        for y in 0..height {
            let mut before = if has_outer || y == 0 { RegionId(0) } else { runs.row(y - 1)[0].region };
            for (span, region) in runs.spans(y) {
                if region.index() == nodes.len() {
                    nodes.push(Node { parent: before, foreground: mask.get(span.start, y), on_edge: false });
                }
                nodes[region.index()].on_edge |= y == 0 || y + 1 == height || span.start == 0 || span.end == width;
                before = region;
            }
        }
        Self::measure(runs, RegionTree { nodes, foreground_diagonal, has_outer })
    }

    fn measure(runs: Runs, tree: RegionTree) -> Self {
        let mut extents = vec![Extent::default(); tree.nodes.len()];
        for y in 0..runs.height() {
            for (span, region) in runs.spans(y) {
                let (extent, start) = (&mut extents[region.index()], span.start as u32);
                if extent.area == 0 {
                    (extent.first, extent.left, extent.top) = (start, start, y as u32);
                }
                extent.area += span.len() as u64;
                extent.left = extent.left.min(start);
                extent.right = extent.right.max(span.end as u32);
                extent.bottom = y as u32 + 1;
            }
        }
        Self { runs, tree, extents }
    }

    /// Describes `regions`, smallest first.
    pub fn describe_all(&self, regions: impl Iterator<Item = RegionId>) -> Vec<Region> {
        let mut described: Vec<Region> = regions.map(|region| self.describe(region)).collect();
        described.sort_unstable_by_key(|region| (region.area, region.id));
        described.dedup();
        described
    }

    /// The region that holds the first pixel of `other`, a region of a mask of the same size.
    pub fn holding(&self, other: &Region) -> RegionId {
        if self.tree.has_outer && other.id == 0 { RegionId::OUTER } else { self.runs.get(other.x, other.y) }
    }

    pub fn describe(&self, region: RegionId) -> Region {
        let (node, extent) = (self.tree.nodes[region.index()], self.extents[region.index()]);
        let kind = match (node.foreground, node.on_edge) {
            (true, _) => RegionKind::Component,
            (false, false) => RegionKind::Hole,
            (false, true) => RegionKind::Background,
        };
        Region { id: region.0, kind, x: extent.first as usize, y: extent.top as usize, area: extent.area }
    }
}
