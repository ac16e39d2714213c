//! Shares of a count of pixels, and the best IoU that blocks allow.

use std::cmp::Ordering;

/// `part` over `whole`, or 1 if there is no whole.
pub(crate) fn ratio(part: u64, whole: u64) -> f64 {
    Ratio::iou(part, whole).value()
}

/// A fraction from 0 to 1, compared by value.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Ratio {
    pub p: u64,
    pub q: u64,
}

impl Ratio {
    /// An IoU, which is 1 when both images are empty.
    pub fn iou(intersection: u64, union: u64) -> Self {
        if union == 0 {
            Self { p: 1, q: 1 }
        } else {
            Self {
                p: intersection,
                q: union,
            }
        }
    }

    pub fn value(self) -> f64 {
        self.p as f64 / self.q as f64
    }

    /// The best IoU of any small image, whatever its topology. The input has so many `labelled`
    /// pixels, of which those in blocks of one label are `pure`. For each kind of `mixed` block, it
    /// takes the pixels of its commonest label and its others, and how many such blocks there are.
    ///
    /// At a trial ratio r, a cell that takes a label gains that label's pixels in its block, less r
    /// for each other pixel, and one that takes the background gains nothing. Each cell's best
    /// choice gives the next trial, and the fixed point is the bound (Dinkelbach 1967).
    pub fn best(
        labelled: u64,
        pure: u64,
        mixed: impl Iterator<Item = ([u32; 2], u64)> + Clone,
    ) -> Self {
        let step = |trial: Self| {
            let mut intersection = pure;
            let mut union = labelled;
            for ([own, others], blocks) in mixed.clone() {
                let taken = blocks * u64::from(trial.favours([own, others]).is_gt());
                intersection += taken * u64::from(own);
                union += taken * u64::from(others);
            }
            Self::iou(intersection, union)
        };

        // Any start will do, since each step gives the IoU of a real image.
        let mut best = step(Self { p: 1, q: 2 });
        loop {
            let next = step(best);
            if next <= best {
                return best;
            }
            best = next;
        }
    }

    /// How the gain of a label that has its `own` pixels in a block, beside some `others`, compares
    /// at this trial ratio with that of the background.
    #[inline]
    pub fn favours(self, [own, others]: [u32; 2]) -> Ordering {
        (self.q * u64::from(own)).cmp(&(self.p * u64::from(others)))
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        (u128::from(self.p) * u128::from(other.q)).cmp(&(u128::from(other.p) * u128::from(self.q)))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ratio {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}
