//! Finding a mask's regions and their tree, by runs.
//!
//! Regions are numbered by their first pixel in reading order, after the outer region if there is
//! one. The region that holds the pixel before a region's first (to its left, or above at the
//! start of a row) is its neighbour towards region 0, so parents come before their children.

use std::ops::Range;

use toposhrink_encodings::{Node, RegionId, RegionTree, Runs};

use super::connect::connect;
use crate::base::region::{Region, RegionKind};
#[cfg(feature = "formats")]
use crate::image::labels::{image::LabelImage, runs::RunImage};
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

    /// The image whose ids are its numbers.
    #[cfg(feature = "formats")]
    pub(crate) fn to_labels(&self) -> LabelImage {
        let mut runs = RunImage::new([self.width(), self.height(), 1], false);
        for (span, region) in (0..self.height()).flat_map(|y| self.0.spans(y)) {
            runs.push(span.end, region);
        }
        LabelImage::of_regions(runs)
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

impl Extent {
    #[inline]
    pub fn columns(&self) -> Range<usize> {
        self.left as usize..self.right as usize
    }

    #[inline]
    pub fn rows(&self) -> Range<usize> {
        self.top as usize..self.bottom as usize
    }

    /// Those of `columns` that it spans.
    #[inline]
    pub fn clip_columns(&self, columns: Range<usize>) -> Range<usize> {
        columns.start.max(self.left as usize)..columns.end.min(self.right as usize)
    }

    /// Those of `rows` that it spans.
    #[inline]
    pub fn clip_rows(&self, rows: Range<usize>) -> Range<usize> {
        rows.start.max(self.top as usize)..rows.end.min(self.bottom as usize)
    }

    /// Takes in a run that comes after all its others in reading order.
    #[inline]
    fn add_run(&mut self, columns: Range<u32>, y: u32) {
        if self.area == 0 {
            self.first = columns.start;
            self.left = columns.start;
            self.top = y;
        }
        self.area += u64::from(columns.end - columns.start);
        self.left = self.left.min(columns.start);
        self.right = self.right.max(columns.end);
        self.bottom = y + 1;
    }

    fn touches_edge_of(&self, mask: &Mask) -> bool {
        self.left == 0
            || self.top == 0
            || self.right as usize == mask.width()
            || self.bottom as usize == mask.height()
    }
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
        let tree = RegionTree {
            nodes: Vec::new(),
            foreground_diagonal: connectivity == Connectivity::Eight,
            has_outer: border == Border::Background,
        };
        let (runs, mut forest) = connect(mask, &tree);
        Self::gather(mask, runs, forest.number(), tree)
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
        let mut x = 0;
        let mut y = 0;
        let mut left = RegionId::OUTER;
        // What comes before the first pixel of a row: the outer region, or the pixel above.
        let mut before_row = RegionId::OUTER;
        for run in runs.all_mut() {
            run.region = RegionId(numbers[run.region.index()]);
            if run.region.index() == extents.len() {
                tree.nodes.push(Node {
                    parent: if x > 0 { left } else { before_row },
                    foreground: mask.get(x as usize, y as usize),
                    on_edge: false,
                });
                extents.push(Extent::default());
            }
            extents[run.region.index()].add_run(x..run.end, y);

            left = run.region;
            if x == 0 && !tree.has_outer {
                before_row = run.region;
            }
            let ends_row = run.end == width;
            x = if ends_row { 0 } else { run.end };
            y += u32::from(ends_row);
        }

        for (node, extent) in tree.nodes.iter_mut().zip(&extents) {
            node.on_edge |= extent.touches_edge_of(mask);
        }
        Self {
            runs,
            tree,
            extents,
        }
    }

    /// The pixels of all the foreground regions.
    pub fn foreground_area(&self) -> u64 {
        let foreground = self
            .tree
            .regions()
            .filter(|&region| self.tree.is_foreground(region));
        foreground
            .map(|region| self.extents[region.index()].area)
            .sum()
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
