//! What a label gains in a cell.
//!
//! The IoU is a ratio, so it is no sum over cells. But the intersection less a trial ratio times
//! the union is one, and a result beats that ratio exactly if that sum is positive.

use super::census::{Census, Share};
use super::task::Task;
use crate::image::labels::numbers::{IdIndex, Label};
use crate::image::labels::runs::PerAxis;

/// Gains at one trial ratio, in units of a whole block.
pub(crate) struct LabelGains<'a> {
    pub census: &'a Census,
    /// What the census calls each label.
    values: Vec<IdIndex>,
    backgrounds: u32,
    height: usize,
    /// One over the pixels of the largest block.
    scale: f32,
    pub ratio: f32,
}

impl<'a> LabelGains<'a> {
    pub fn new(task: &Task<'a>) -> Self {
        let widest = task
            .grid
            .axes()
            .map(|axis| axis.pixels().div_ceil(axis.blocks()) as f32);
        Self {
            census: task.census,
            values: task
                .values()
                .into_iter()
                .map(|value| value.unwrap_or(IdIndex(u32::MAX)))
                .collect(),
            backgrounds: task.original.backgrounds,
            height: task.grid.size()[1],
            scale: 1.0 / widest.iter().product::<f32>(),
            ratio: task.bound.value() as f32,
        }
    }

    #[inline]
    pub fn shares(&self, [x, y, z]: PerAxis<u32>) -> &'a [Share] {
        self.census
            .at(x as usize, z as usize * self.height + y as usize)
    }

    /// The pixels of a block that have `label`, and its others.
    #[inline]
    pub fn split(&self, shares: &[Share], label: Label) -> [u32; 2] {
        let value = self.values[label.index()];
        let mut counts = [0; 2];
        for share in shares {
            counts[usize::from(share.value != value)] += share.pixels;
        }
        counts
    }

    /// What a cell with these `shares` gains by taking `label`.
    #[inline]
    pub fn gain(&self, shares: &[Share], label: Label) -> f32 {
        if label == Label::NONE {
            return 0.0;
        }
        self.gain_of(self.split(shares, label))
    }

    #[inline]
    fn gain_of(&self, [own, others]: [u32; 2]) -> f32 {
        (own as f32 - self.ratio * others as f32) * self.scale
    }

    pub fn has_background(&self, shares: &[Share]) -> bool {
        shares.iter().any(|share| share.value.0 < self.backgrounds)
    }

    /// The most that a cell with these `shares` can gain.
    #[inline]
    pub fn best(&self, shares: &[Share]) -> f32 {
        let all: u32 = shares.iter().map(|share| share.pixels).sum();
        let labels = shares
            .iter()
            .filter(|share| share.value.0 >= self.backgrounds);
        let own = labels.map(|share| share.pixels).max().unwrap_or(0);
        let gain = self.gain_of([own, all - own]);
        if self.backgrounds > 0 {
            gain.max(0.0)
        } else {
            gain
        }
    }
}
