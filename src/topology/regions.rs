//! Finding a mask's regions and their tree, by runs.
//!
//! Regions are numbered by their first pixel in reading order, after the outer region if there is
//! one. The region that holds the pixel before a region's first (to its left, or above at the
//! start of a row) is its neighbour towards region 0, so parents come before their children.

use toposhrink_encodings::{Forest, Node, RegionId, RegionTree, Run, Runs};

use crate::base::region::{Region, RegionKind};
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};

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
        let height = mask.height();
        let has_outer = border == Border::Background;
        let foreground_diagonal = connectivity == Connectivity::Eight;

        // Runs hold a provisional number at first, and then their region.
        let mut runs = Runs::with_capacity(height, 8 * height);
        let mut forest = Forest::default();
        let mut starts_foreground = false;
        forest.reset(usize::from(has_outer));
        for y in 0..height {
            let started_foreground =
                std::mem::replace(&mut starts_foreground, mask.row(y)[0] & 1 == 1);
            mask.run_ends(y, |end| runs.push_apart(end, RegionId::VOID));
            runs.end_row();
            let (above, row) = runs.last_rows_mut();
            let rim = y == 0 || y + 1 == height;
            let same_start = starts_foreground == started_foreground;
            if !rim && same_start && Run::rows_align(above, row) {
                for (run, above) in row.iter_mut().zip(above) {
                    run.region = above.region;
                }
                continue;
            }
            let mut next = 0;
            let mut start = 0;
            let last = row.len() - 1;
            for (i, run) in row.iter_mut().enumerate() {
                let foreground = starts_foreground == (i % 2 == 0);
                let slack = u32::from(foreground == foreground_diagonal);
                let mut set =
                    (has_outer && !foreground && (rim || i == 0 || i == last)).then_some(0);
                while next < above.len() && above[next].end < start {
                    next += 1;
                }
                // Colours alternate along a row, so every second run above has this one's.
                let mut j = next + usize::from(((i + next) % 2 == 0) != same_start);
                while j < above.len() && (j == 0 || above[j - 1].end < run.end + slack) {
                    if above[j].end + slack > start {
                        let other = above[j].region.0;
                        set = Some(set.map_or(other, |set| {
                            if set == other {
                                set
                            } else {
                                forest.join(set, other)
                            }
                        }));
                    }
                    j += 2;
                }
                (run.region, start) = (RegionId(set.unwrap_or_else(|| forest.push())), run.end);
            }
        }
        Self::gather(
            mask,
            runs,
            forest.number(),
            RegionTree {
                nodes: Vec::new(),
                foreground_diagonal,
                has_outer,
            },
        )
    }

    /// Gives the runs their final `numbers`, and fills in the `tree` and the extents.
    fn gather(mask: &Mask, mut runs: Runs, numbers: &[u32], mut tree: RegionTree) -> Self {
        let mut extents = Vec::new();
        if tree.has_outer {
            tree.nodes.push(Node {
                parent: RegionId::OUTER,
                foreground: false,
                on_edge: true,
            });
            extents.push(Extent::default());
        }
        // One flat pass, without a loop for each row, gives the processor fewer branches to guess.
        let width = mask.width() as u32;
        let mut y = 0;
        let mut start = 0;
        let mut left = RegionId(0);
        let mut above = RegionId(0);
        for run in runs.all_mut() {
            run.region = RegionId(numbers[run.region.index()]);
            if run.region.index() == extents.len() {
                let parent = if start > 0 {
                    left
                } else if tree.has_outer {
                    RegionId::OUTER
                } else {
                    above
                };
                tree.nodes.push(Node {
                    parent,
                    foreground: mask.get(start as usize, y as usize),
                    on_edge: false,
                });
                extents.push(Extent::default());
            }
            let extent = &mut extents[run.region.index()];
            if extent.area == 0 {
                extent.first = start;
                extent.left = start;
                extent.top = y;
            }
            extent.area += u64::from(run.end - start);
            (extent.left, extent.right, extent.bottom) =
                (extent.left.min(start), extent.right.max(run.end), y + 1);
            left = run.region;
            above = if start == 0 { run.region } else { above };
            (start, y) = if run.end == width {
                (0, y + 1)
            } else {
                (run.end, y)
            };
        }
        for (node, extent) in tree.nodes.iter_mut().zip(&extents) {
            node.on_edge |= extent.left == 0
                || extent.top == 0
                || extent.right as usize == mask.width()
                || extent.bottom as usize == mask.height();
        }
        Self {
            runs,
            tree,
            extents,
        }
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
        if self.tree.has_outer && other.id == 0 {
            RegionId::OUTER
        } else {
            self.runs.get(other.x, other.y)
        }
    }

    pub fn describe(&self, region: RegionId) -> Region {
        let node = self.tree.nodes[region.index()];
        let extent = self.extents[region.index()];
        let kind = match (node.foreground, node.on_edge) {
            (true, _) => RegionKind::Component,
            (false, false) => RegionKind::Hole,
            (false, true) => RegionKind::Background,
        };
        Region {
            id: region.0,
            kind,
            x: extent.first as usize,
            y: extent.top as usize,
            area: extent.area,
        }
    }
}
