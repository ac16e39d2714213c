//! The best pooled IoU that any small image can have, whatever its topology.
//!
//! At a trial ratio r, a cell that takes a label gains that label's pixels in its block, less r for
//! each other pixel, and one that takes the background gains nothing. Each cell's best choice gives
//! an IoU of at least r, which is the next trial. The fixed point is the bound (Dinkelbach's
//! method).

use rustc_hash::FxHashMap;

use super::census::{Census, commonest};
use crate::base::fraction::ratio;
use crate::image::labels::image::LabelImage;

/// An intersection over a union, in input pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio {
    pub intersection: u64,
    pub union: u64,
}

impl Ratio {
    pub fn best(image: &LabelImage, census: &Census) -> Self {
        // Only a block's commonest label can be its best, so blocks fall into a few kinds.
        let mut kinds = FxHashMap::<[u32; 2], u64>::default();
        let mut labelled = 0;
        let mut pure = 0;
        for row in 0..census.rows() {
            for (columns, shares) in census.stretches(row) {
                let cells = columns.len() as u64;
                let labels = shares
                    .iter()
                    .filter(|share| share.value >= image.backgrounds);
                let Some(best) = commonest(labels.clone()) else {
                    continue;
                };
                labelled += cells * labels.map(|share| u64::from(share.pixels)).sum::<u64>();
                match shares.iter().map(|share| share.pixels).sum::<u32>() - best.pixels {
                    0 => pure += cells * u64::from(best.pixels),
                    others => *kinds.entry([best.pixels, others]).or_default() += cells,
                }
            }
        }

        let mut ratio = Self {
            intersection: 0,
            union: labelled,
        };
        loop {
            let mut next = Self {
                intersection: pure,
                union: labelled,
            };
            for (&[own, others], &cells) in &kinds {
                if (Self {
                    intersection: own.into(),
                    union: others.into(),
                })
                .is_above(ratio)
                {
                    next.intersection += cells * u64::from(own);
                    next.union += cells * u64::from(others);
                }
            }
            if !next.is_above(ratio) {
                return ratio;
            }
            ratio = next;
        }
    }

    pub fn is_above(self, other: Self) -> bool {
        u128::from(self.intersection) * u128::from(other.union)
            > u128::from(other.intersection) * u128::from(self.union)
    }

    /// It is 1 where there is nothing to cover.
    pub fn value(self) -> f64 {
        ratio(self.intersection, self.union)
    }
}
