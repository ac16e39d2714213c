//! The objectives, each as a whole-number gain for every choice of a region by a cell.
//!
//! IoU is a ratio, not a sum. At a trial ratio p/q a foreground cell gains q for each foreground
//! pixel and loses p for each background pixel. A labelling's IoU is above p/q exactly when its
//! total gain is above p·F, where F counts the input's foreground, so solving at the best IoU found
//! so far either improves it or proves it (Dinkelbach 1967).

use std::cmp::Ordering;
use std::ops::Range;

use toposhrink_encodings::{RegionTree, Runs};

use crate::base::error::Error;
use crate::image::blocks::Mixed;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::Objective;
use crate::options::settings::Options;
use crate::topology::regions::Regions;

/// A fraction from 0 to 1, compared by value.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Ratio {
    pub p: u64,
    pub q: u64,
}

impl Ratio {
    /// An IoU, which is 1 when both masks are empty.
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

    /// The best IoU of any small mask, for an input with `foreground` pixels and these `mixed`
    /// blocks.
    pub fn unconstrained(mixed: &[Mixed], foreground: u64) -> Self {
        let solid = foreground - mixed.iter().map(|block| u64::from(block.ink)).sum::<u64>();
        let mut ratio = Self { p: 1, q: 2 };
        for round in 0.. {
            let mut hit = solid;
            let mut spilt = 0;
            for &Mixed { ink, area, .. } in mixed {
                let (ink, blank) = (u64::from(ink), u64::from(area - ink));
                let taken = u64::from(ratio.q * ink > ratio.p * blank);
                hit = hit + taken * ink;
                spilt = spilt + taken * blank;
            }
            let reached = Self::iou(hit, foreground + spilt);
            if round > 0 && reached <= ratio {
                break;
            }
            ratio = reached;
        }
        ratio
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

/// What a block holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Content {
    pub ink: u32,
    pub area: u32,
    /// Skeleton pixels, under the centerline objective.
    pub spine: u32,
}

/// The counts from which a labelling's gain follows at any ratio.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Score {
    pub intersection: u64,
    pub union: u64,
    /// Skeleton pixels covered.
    pub spine: u64,
    /// The paper's points for the background, then the foreground.
    pub points: [u64; 2],
}

impl Score {
    /// Of covering all the foreground and its skeleton, and nothing else.
    pub fn perfect(foreground: u64, spine: u64) -> Self {
        Self {
            intersection: foreground,
            union: foreground,
            spine,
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
    ink: i64,
    blank: i64,
    spine: i64,
    /// For a background point, then a foreground point.
    point: [i64; 2],
    /// The gain that makes one of the objective's own units.
    scale: i64,
}

impl Gains {
    /// Of the IoU objective at a trial ratio.
    pub fn at(ratio: Ratio) -> Self {
        Self {
            ink: ratio.q as i64,
            blank: ratio.p as i64,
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
        let pixels = grid.x.pixels() as f64 * grid.y.pixels() as f64;
        let (gains, total) = match options.objective {
            Objective::Iou => return Ok(Self::at(ratio)),
            Objective::Paper => {
                let thousandths = (options.foreground_weight * 1000.0).round() as i64;
                let common = (1..=1000)
                    .rev()
                    .find(|d| 1000 % d == 0 && thousandths % d == 0)
                    .unwrap_or(1);
                let point = [1000 / common, thousandths / common];
                let (across, down) = window(grid);
                let each =
                    (2 * across + 1) as f64 * (2 * down + 1) as f64 * point[0].max(point[1]) as f64;
                (
                    Self {
                        point,
                        scale: point[0],
                        ..Self::default()
                    },
                    pixels * each,
                )
            }
            Objective::Centerline => {
                let block = grid.x.factor.min(grid.x.pixels()) as f64
                    * grid.y.factor.min(grid.y.pixels()) as f64;
                let bonus = options.skeleton_bonus.unwrap_or(0.6 * block.sqrt());
                // A small denominator would round the bonus coarsely.
                let finer = (1_u64 << 20).div_ceil(ratio.q);
                let gains = Self::at(Ratio {
                    p: ratio.p * finer,
                    q: ratio.q * finer,
                });
                let total = gains.scale as f64 * (pixels + bonus * skeleton_pixels as f64);
                (
                    Self {
                        spine: (bonus * gains.scale as f64).round() as i64,
                        ..gains
                    },
                    total,
                )
            }
        };
        if total >= i64::MAX as f64 / 2.0 {
            let objective = options.objective;
            return Err(Error::TooLarge(format!(
                "the {objective} objective's total would overflow at this size and weight"
            )));
        }
        Ok(gains)
    }

    /// What a cell gains by taking a region of this colour, whose pixels give it `points`.
    #[inline]
    pub fn of(&self, content: Content, foreground: bool, points: u64) -> i64 {
        let Content { ink, area, spine } = content;
        let overlap = self.ink * i64::from(ink) - self.blank * i64::from(area - ink)
            + self.spine * i64::from(spine);
        self.point[usize::from(foreground)] * points as i64 + if foreground { overlap } else { 0 }
    }

    /// The sum of the gains of a labelling, where the input has `foreground` pixels.
    pub fn total(&self, score: &Score, foreground: u64) -> i128 {
        let terms = [
            (self.ink, score.intersection),
            (-self.blank, score.union - foreground),
            (self.spine, score.spine),
            (self.point[0], score.points[0]),
            (self.point[1], score.points[1]),
        ];
        terms
            .iter()
            .map(|&(weight, count)| i128::from(weight) * i128::from(count))
            .sum()
    }

    /// A total in the objective's own units. For IoU it is the most that a labelling with no
    /// greater total can reach.
    pub fn in_units(&self, total: i128, objective: Objective, foreground: u64) -> f64 {
        match objective {
            Objective::Iou if foreground == 0 => 1.0,
            Objective::Iou => {
                // An IoU of x has a union between F and F/x, and differs from p/q by the excess
                // gain over q·union.
                let level = i128::from(self.blank) * i128::from(foreground);
                let whole = i128::from(self.ink) * i128::from(foreground);
                if total >= level {
                    total as f64 / whole as f64
                } else {
                    level as f64 / (whole + level - total) as f64
                }
            }
            _ => total as f64 / self.scale as f64,
        }
    }

    /// About what it costs to give one whole block the wrong colour.
    pub fn unit(&self, grid: &Grid) -> i64 {
        let (across, down) = window(grid);
        let block =
            (grid.x.span(grid.width() / 2).len() * grid.y.span(grid.height() / 2).len()) as i64;
        let point = self.point[0]
            .min(self.point[1])
            .saturating_mul(((2 * across + 1) * (2 * down + 1)) as i64);
        block
            .saturating_mul(point + self.blank.max(self.ink / 4))
            .max(1)
    }
}

/// How far the paper's window extends from its pixel, across and down.
pub(crate) fn window(grid: &Grid) -> (usize, usize) {
    (
        (grid.x.factor / 4).min(grid.x.pixels()),
        (grid.y.factor / 4).min(grid.y.pixels()),
    )
}

/// The pairs of one position from each range that lie at most `window` apart.
#[inline]
pub(crate) fn pairs_within(a: &Range<usize>, b: &Range<usize>, window: usize) -> u64 {
    let triangle = |n: i64| n.max(0) * (n + 1) / 2;
    let up_to = |lead: i64| {
        let from = |edge: usize| {
            triangle(a.end as i64 + lead - edge as i64)
                - triangle(a.start as i64 + lead - edge as i64)
        };
        from(b.start) - from(b.end)
    };
    (up_to(window as i64) - up_to(-1 - window as i64)) as u64
}

/// [`pairs_within`] for one position, which must lie within `window` of `b`.
#[inline]
pub(crate) fn pairs_with(position: usize, b: &Range<usize>, window: usize) -> u64 {
    ((position + window + 1).min(b.end) - position.saturating_sub(window).max(b.start)) as u64
}

/// The foreground of a labelling.
pub(crate) fn paint(labels: &Runs, tree: &RegionTree) -> Mask {
    let mut mask = Mask::blank(labels.width(), labels.height());
    for y in 0..labels.height() {
        for (span, _) in labels
            .spans(y)
            .filter(|&(_, region)| tree.is_foreground(region))
        {
            mask.fill(y, span, true);
        }
    }
    mask
}

/// The paper's points for `labels`: the background's, then the foreground's.
pub(crate) fn points(labels: &Runs, regions: &Regions, grid: &Grid) -> [u64; 2] {
    let mut points = [0; 2];
    let (across, down) = window(grid);
    for y in 0..grid.height() {
        for (cells, region) in labels.spans(y) {
            let columns = grid.x.edge(cells.start)..grid.x.edge(cells.end);
            let near =
                columns.start.saturating_sub(across)..grid.x.pixels().min(columns.end + across);
            let whole = pairs_within(&near, &columns, across);
            for row in grid.y.grown(y, down) {
                let own = regions
                    .runs
                    .spans_in(row, near.clone())
                    .filter(|&(_, held)| held == region);
                let pairs: u64 = own
                    .map(|(span, _)| {
                        if span == near {
                            whole
                        } else {
                            pairs_within(&span, &columns, across)
                        }
                    })
                    .sum();
                points[usize::from(regions.tree.is_foreground(region))] +=
                    pairs_with(row, &grid.y.span(y), down) * pairs;
            }
        }
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_match_a_plain_count() {
        let ranges: Vec<_> = (0..7)
            .flat_map(|start| (start..8).map(move |end| start..end))
            .collect();
        for (a, b, window) in ranges.iter().flat_map(|a| {
            ranges
                .iter()
                .flat_map(move |b| (0..4).map(move |w| (a, b, w)))
        }) {
            let plain = a
                .clone()
                .map(|i: usize| b.clone().filter(|&j| i.abs_diff(j) <= window).count() as u64)
                .sum::<u64>();
            assert_eq!(pairs_within(a, b, window), plain);
        }
    }
}
