//! The objectives, each as a whole-number gain for every choice of a region by a cell.
//!
//! IoU is a ratio, not a sum. At a trial ratio p/q a foreground cell gains q for each foreground
//! pixel and loses p for each background pixel. A labelling's IoU is above p/q exactly when its
//! total gain is above p·F, where F counts the input's foreground, so solving at the best IoU found
//! so far either improves it or proves it (Dinkelbach 1967).

use toposhrink_encodings::{Cell, RegionTree, Runs};

use super::points::window;
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::base::tuning::merit::LEAST_UNIT_DIVISOR;
use crate::image::blocks::{self, Mixed};
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::Objective;
use crate::options::settings::Options;

/// The default skeleton bonus, in pixels, for each pixel of a block's side.
const DEFAULT_BONUS_PER_SIDE: f64 = 0.6;
/// The least gain that stands for one pixel under the centerline objective.
const LEAST_BONUS_SCALE: u64 = 1 << 20;

/// The best IoU of any small mask, for an input with `foreground` pixels and these `mixed` blocks.
pub(crate) fn best_iou(mixed: &[Mixed], foreground: u64) -> Ratio {
    let in_mixed: u64 = mixed.iter().map(|block| u64::from(block.foreground)).sum();
    let blocks = mixed.iter().map(|block| (block.split(), 1));
    Ratio::best(foreground, foreground - in_mixed, blocks)
}

/// What a block holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Content {
    /// Foreground pixels.
    pub foreground: u32,
    /// All pixels.
    pub area: u32,
    /// Skeleton pixels, under the centerline objective.
    pub skeleton: u32,
}

/// The counts from which a labelling's gain follows at any ratio.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Score {
    pub intersection: u64,
    pub union: u64,
    /// Skeleton pixels covered.
    pub skeleton: u64,
    /// The paper's points for the background, then the foreground.
    pub points: [u64; 2],
}

impl Score {
    /// Of covering all the foreground and its skeleton, and nothing else.
    pub fn perfect(foreground: u64, skeleton: u64) -> Self {
        Self {
            intersection: foreground,
            union: foreground,
            skeleton,
            points: [0; 2],
        }
    }

    pub fn iou(&self) -> Ratio {
        Ratio::iou(self.intersection, self.union)
    }
}

/// The whole-number weights of an objective.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gains {
    /// What a foreground cell gains for each foreground pixel.
    foreground: i64,
    /// What it loses for each background pixel.
    background: i64,
    /// What it gains besides for each skeleton pixel.
    skeleton: i64,
    /// For a background point, then a foreground point.
    point: [i64; 2],
    /// The gain that makes one of the objective's own units.
    scale: i64,
}

impl Gains {
    /// Of the IoU objective at a trial ratio.
    pub fn at(ratio: Ratio) -> Self {
        Self {
            foreground: ratio.q as i64,
            background: ratio.p as i64,
            scale: ratio.q as i64,
            ..Self::default()
        }
    }

    /// Of the objective in `options`, where `ratio` is the best IoU with no topology to keep.
    pub fn new(
        options: &Options,
        grid: &Grid,
        ratio: Ratio,
        skeleton_pixels: u64,
    ) -> Result<Self, Error> {
        let objective = options.objective;
        let pixels = grid.x.pixels() as f64 * grid.y.pixels() as f64;
        let gains;
        let highest_total;
        match objective {
            // The limit on a mask's size keeps this one in range.
            Objective::Iou => return Ok(Self::at(ratio)),
            Objective::Paper => {
                gains = Self::of_points(options.foreground_weight);
                let (across, down) = window(grid);
                let window_area = (2 * across + 1) as f64 * (2 * down + 1) as f64;
                highest_total = pixels * (window_area * gains.point[0].max(gains.point[1]) as f64);
            }
            Objective::Centerline => {
                let block_area = grid.x.factor.min(grid.x.pixels()) as f64
                    * grid.y.factor.min(grid.y.pixels()) as f64;
                let bonus = options
                    .skeleton_bonus
                    .unwrap_or(DEFAULT_BONUS_PER_SIDE * block_area.sqrt());
                gains = Self::with_bonus(ratio, bonus);
                highest_total = gains.scale as f64 * (pixels + bonus * skeleton_pixels as f64);
            }
        }
        if highest_total >= i64::MAX as f64 / 2.0 {
            return Err(Error::TooLarge(format!(
                "the {objective} objective's total would overflow at this size and weight"
            )));
        }
        Ok(gains)
    }

    /// Of the paper's objective: 1 and the `foreground_weight`, as the least whole numbers.
    fn of_points(foreground_weight: f64) -> Self {
        let thousandths = (foreground_weight * 1000.0).round() as i64;
        let divides_both = |divisor: &i64| 1000 % divisor == 0 && thousandths % divisor == 0;
        let common = (1..=1000).rev().find(divides_both).unwrap_or(1);
        Self {
            point: [1000 / common, thousandths / common],
            scale: 1000 / common,
            ..Self::default()
        }
    }

    /// Of the centerline objective, with a `bonus` in pixels for each skeleton pixel.
    fn with_bonus(ratio: Ratio, bonus: f64) -> Self {
        // A small denominator would round the bonus coarsely.
        let finer = LEAST_BONUS_SCALE.div_ceil(ratio.q);
        let gains = Self::at(Ratio {
            p: ratio.p * finer,
            q: ratio.q * finer,
        });
        Self {
            skeleton: (bonus * gains.scale as f64).round() as i64,
            ..gains
        }
    }

    /// What a cell gains by taking a region of this colour, whose pixels give it `points`.
    #[inline]
    pub fn of(&self, content: Content, is_foreground: bool, points: u64) -> i64 {
        let for_points = self.point[usize::from(is_foreground)] * points as i64;
        if !is_foreground {
            return for_points;
        }
        let overlap = self.foreground * i64::from(content.foreground)
            - self.background * i64::from(content.area - content.foreground);
        for_points + overlap + self.skeleton * i64::from(content.skeleton)
    }

    /// The sum of the gains of a labelling, where the input has `foreground` pixels.
    pub fn total(&self, score: &Score, foreground: u64) -> i128 {
        let times = |weight: i64, count: u64| i128::from(weight) * i128::from(count);
        times(self.foreground, score.intersection)
            - times(self.background, score.union - foreground)
            + times(self.skeleton, score.skeleton)
            + times(self.point[0], score.points[0])
            + times(self.point[1], score.points[1])
    }

    /// A total in the objective's own units. For IoU it is the most that a labelling with no
    /// greater total can reach.
    pub fn in_units(&self, total: i128, objective: Objective, foreground: u64) -> f64 {
        if objective != Objective::Iou {
            return total as f64 / self.scale as f64;
        }
        if foreground == 0 {
            return 1.0;
        }

        // An IoU of x has a union between F and F/x, and differs from p/q by the excess gain over
        // q·union. The total is p·F at an IoU of p/q, and q·F at an IoU of 1.
        let at_ratio = i128::from(self.background) * i128::from(foreground);
        let perfect = i128::from(self.foreground) * i128::from(foreground);
        if total >= at_ratio {
            total as f64 / perfect as f64
        } else {
            at_ratio as f64 / (perfect + at_ratio - total) as f64
        }
    }

    /// About what it costs to give one whole block the wrong colour.
    pub fn unit(&self, grid: &Grid) -> i64 {
        let (across, down) = window(grid);
        let window_area = (2 * across + 1) * (2 * down + 1);
        let in_points = self.point[0]
            .min(self.point[1])
            .saturating_mul(window_area as i64);
        let in_overlap = self.background.max(self.foreground / LEAST_UNIT_DIVISOR);
        let middle = Cell::new(grid.width() / 2, grid.height() / 2);
        i64::from(blocks::area(grid, middle))
            .saturating_mul(in_points + in_overlap)
            .max(1)
    }
}

/// The foreground of a labelling.
pub(crate) fn paint(labels: &Runs, tree: &RegionTree) -> Mask {
    let mut mask = Mask::blank(labels.width(), labels.height());
    for y in 0..labels.height() {
        for (span, region) in labels.spans(y) {
            if tree.is_foreground(region) {
                mask.fill(y, span, true);
            }
        }
    }
    mask
}
