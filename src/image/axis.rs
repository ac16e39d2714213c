//! How one side of an image is cut into blocks.

use std::ops::Range;

/// The blocks along one side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Axis {
    /// Block `i` spans `edges[i]..edges[i + 1]`.
    pub(super) edges: Vec<u32>,
    /// The factor, or with a target size the floor of the ratio of the sides.
    pub factor: usize,
}

impl Axis {
    pub fn by_factor(side: usize, factor: usize, from_end: bool) -> Self {
        let blocks = side.div_ceil(factor);
        let whole = |count: usize| count.saturating_mul(factor).min(side);
        let edge = |i| {
            if from_end {
                side - whole(blocks - i)
            } else {
                whole(i)
            }
        };
        Self {
            edges: (0..=blocks).map(|i| edge(i) as u32).collect(),
            factor,
        }
    }

    pub fn by_size(side: usize, blocks: usize, from_end: bool) -> Self {
        let share = |count: usize| (count as u64 * side as u64 / blocks as u64) as u32;
        let edge = |i| {
            if from_end {
                side as u32 - share(blocks - i)
            } else {
                share(i)
            }
        };
        Self {
            edges: (0..=blocks).map(edge).collect(),
            factor: side / blocks,
        }
    }

    /// The axis whose blocks start at `edges`, of which the last is the side's length. There is none
    /// unless they start at 0 and rise.
    pub fn by_edges(edges: Vec<u32>) -> Option<Self> {
        let is_rising = edges.first() == Some(&0) && edges.is_sorted_by(|a, b| a < b);
        let factor = (*edges.last()? as usize).checked_div(edges.len() - 1)?;
        is_rising.then_some(Self { edges, factor })
    }

    /// Some of its `blocks`, as an axis that starts with the first of them.
    pub fn part(&self, blocks: Range<usize>) -> Self {
        let edges = &self.edges[blocks.start..=blocks.end];
        Self {
            edges: edges.iter().map(|edge| edge - edges[0]).collect(),
            factor: self.factor,
        }
    }

    #[inline]
    pub fn blocks(&self) -> usize {
        self.edges.len() - 1
    }

    #[inline]
    pub fn pixels(&self) -> usize {
        self.edges[self.blocks()] as usize
    }

    /// The pixels of the longest block.
    pub fn longest(&self) -> usize {
        let lengths = (0..self.blocks()).map(|block| self.span(block).len());
        lengths.max().unwrap_or(0)
    }

    /// The first pixel of `block`, or the side's length for one block past the last.
    #[inline]
    pub fn edge(&self, block: usize) -> usize {
        self.edges[block] as usize
    }

    #[inline]
    pub fn span(&self, block: usize) -> Range<usize> {
        self.edge(block)..self.edge(block + 1)
    }

    /// The pixels of the image within `margin` of `block`.
    #[inline]
    pub fn grown(&self, block: usize, margin: usize) -> Range<usize> {
        let start = self.edge(block).saturating_sub(margin);
        let end = self.edge(block + 1).saturating_add(margin);
        start..end.min(self.pixels())
    }

    /// Whether `block`, grown by `margin`, takes in pixels beyond the image.
    #[inline]
    pub fn leaves_image(&self, block: usize, margin: usize) -> bool {
        margin > self.edge(block) || margin > self.pixels() - self.edge(block + 1)
    }

    /// The blocks within `margin` of some `pixels`, of which there is at least one.
    #[inline]
    pub fn blocks_near(&self, pixels: Range<usize>, margin: usize) -> Range<usize> {
        let last = pixels.end.saturating_add(margin).min(self.pixels()) - 1;
        self.block_of(pixels.start.saturating_sub(margin))..self.block_of(last) + 1
    }

    /// The block that holds `pixel`, which must lie inside the image.
    #[inline]
    pub fn block_of(&self, pixel: usize) -> usize {
        // Dividing 32-bit numbers is much the quicker, and a larger factor makes one block anyway.
        let factor = u32::try_from(self.factor).unwrap_or(u32::MAX);
        let guess = ((pixel as u32 / factor) as usize).min(self.blocks() - 1);
        if self.span(guess).contains(&pixel) {
            return guess;
        }
        self.edges.partition_point(|&edge| edge as usize <= pixel) - 1
    }
}
