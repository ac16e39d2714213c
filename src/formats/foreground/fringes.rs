//! Recognising a two-valued mask that anti-aliasing or lossy compression has softened.
//!
//! Such a mask has two plateaus. Smoothing puts values between them only beside an edge, and JPEG's
//! ringing stays faint and inside the 8x8 block of one. Anything else is content of its own.

use super::decision::Decision;
use super::histogram::Histogram;
use super::labels;
use super::reading::Rule;
use super::strays::{
    BLOCK_RADIUS, LOBE_RADIUS, MACROBLOCK_RADIUS, SMOOTHING_RADIUS, far_from_edges,
    has_detached_patch, lie_on_edges,
};
use super::view::{Carrier, View};
use crate::formats::error::Result;
use crate::formats::pixels::layout::Pixel;
use crate::formats::pixels::raster::Raster;

/// Pixels further than `depth` from both plateaus must lie within `radius` of an edge.
struct Fringe {
    /// A share of the range between the plateaus.
    depth: f64,
    radius: usize,
}

const SMOOTHING: Fringe = Fringe {
    depth: 1.0 / 4.0,
    radius: SMOOTHING_RADIUS,
};
const RINGING: Fringe = Fringe {
    depth: 1.0 / 12.0,
    radius: BLOCK_RADIUS,
};

/// A peak further than this share of the range from its end is a plateau that ringing overshoots.
const OVERSHOOT: f64 = 1.0 / 16.0;
/// The share of the range by which JPEG may leave a whole block off its plateau.
const BLOCK_ERROR: f64 = 1.0 / 32.0;
/// Whole numbers that span less than this are classes rather than shades.
const NARROWEST_RANGE: f64 = 16.0;

/// The number of pixels at one level.
#[derive(Clone, Copy)]
struct LevelCount {
    level: f64,
    count: u64,
}

fn total(levels: &[LevelCount]) -> u64 {
    levels.iter().map(|level| level.count).sum()
}

/// Each level once, lowest first.
fn count_levels(histogram: &Histogram, view: &View) -> Vec<LevelCount> {
    let mut bins: Vec<_> = histogram
        .bins
        .iter()
        .map(|bin| LevelCount {
            level: view.level(&bin.pixel),
            count: bin.count,
        })
        .collect();
    bins.sort_by(|a, b| a.level.total_cmp(&b.level));
    bins.chunk_by(|a, b| a.level == b.level)
        .map(|equal| LevelCount {
            level: equal[0].level,
            count: total(equal),
        })
        .collect()
}

/// The plateau in the `half` of the levels that ends at `extreme`, with the count of its peak.
fn plateau(half: &[LevelCount], extreme: f64, range: f64) -> Option<LevelCount> {
    let peak = *half.iter().max_by_key(|level| level.count)?;
    // Ringing overshoots a plateau that is not at the limit of the depth.
    let dominates = 4 * peak.count >= total(half);
    if dominates && (peak.level - extreme).abs() > OVERSHOOT * range {
        return Some(peak);
    }
    Some(LevelCount {
        level: extreme,
        ..peak
    })
}

/// The levels of the two plateaus.
#[derive(Clone, Copy)]
struct Plateaus {
    low: f64,
    high: f64,
}

impl Plateaus {
    /// Nothing unless a third of the pixels have one of two exact levels, which no photograph does.
    fn of(histogram: &Histogram, view: &View) -> Option<Self> {
        let levels = count_levels(histogram, view);
        let least = levels.first()?.level;
        let most = levels.last()?.level;
        let middle = levels.partition_point(|each| each.level < least.midpoint(most));
        let low = plateau(&levels[..middle], least, most - least)?;
        let high = plateau(&levels[middle..], most, most - least)?;

        if 3 * (low.count + high.count) < total(&levels) || !(high.level - low.level).is_finite() {
            return None;
        }
        Some(Self {
            low: low.level,
            high: high.level,
        })
    }

    fn halfway(self) -> f64 {
        self.low.midpoint(self.high)
    }

    /// How far `level` lies inside the nearer one, as a share of the range. Overshoot is negative.
    fn depth(self, level: f64) -> f64 {
        (level - self.low).min(self.high - level) / (self.high - self.low)
    }
}

/// What the values between the plateaus are.
pub enum Softening<'a> {
    /// The fringes of a mask, which is the upper half of the levels.
    Fringes(Decision<'a>),
    /// Mostly that, but some lie away from every edge.
    WithObjects,
    /// Something else.
    Absent,
}

/// The upper half of the levels, if the file is a softened mask.
pub fn decide<'a>(
    raster: &mut Raster<'_>,
    histogram: &Histogram,
    view: &'a View,
) -> Result<Softening<'a>> {
    // What the counts alone can tell comes first, since it needs no scan.
    let Some(plateaus) = Plateaus::of(histogram, view) else {
        return Ok(Softening::Absent);
    };
    if is_too_narrow(plateaus, histogram, view)
        || has_third_class(plateaus, raster.lossy, histogram, view)
        || !has_few_between(plateaus, histogram, view)
    {
        return Ok(Softening::Absent);
    }

    let halfway = plateaus.halfway();
    let least_depth = if raster.lossy { BLOCK_ERROR } else { 0.0 };
    let test = move |pixel: &Pixel| view.level(pixel) > halfway;
    let [upper, smoothed, ringing, faint] = raster.classify(|pixel| {
        let depth = plateaus.depth(view.level(pixel));
        Ok([
            test(pixel),
            depth > SMOOTHING.depth,
            depth > RINGING.depth,
            depth > least_depth,
        ])
    })?;
    if !lie_on_edges(&smoothed, &upper, SMOOTHING.radius)
        || !lie_on_edges(&ringing, &upper, RINGING.radius)
    {
        return Ok(Softening::Absent);
    }

    let may_ring = raster.lossy
        || (histogram.bins.len() > labels::FEW
            && !lie_on_edges(&faint, &upper, SMOOTHING.radius + 1));
    // A filter with many levels may have a faint lobe apart from the edge, as Lanczos's has.
    let reach = match histogram.bins.len() {
        _ if may_ring => MACROBLOCK_RADIUS,
        ..=labels::FEW => SMOOTHING_RADIUS,
        _ => LOBE_RADIUS,
    };
    let rings_too_far = || {
        far_from_edges(&smoothed, &upper, BLOCK_RADIUS, 1) > 0
            || far_from_edges(&ringing, &upper, MACROBLOCK_RADIUS, 1) > 0
    };
    let has_objects = (may_ring && rings_too_far())
        || faint
            .iter()
            .zip(&upper)
            .any(|(faint, upper)| has_detached_patch(faint, upper, reach));
    if has_objects {
        return Ok(Softening::WithObjects);
    }

    let rule = match view.carrier {
        Carrier::Alpha => Rule::Alpha,
        _ => Rule::UpperHalf,
    };
    let phrase = format!(
        "{} above {}, the upper half of a lossy or anti-aliased mask",
        view.carrier.noun(),
        view.number(halfway)
    );
    let mut decision = Decision::new(rule, phrase, test);
    decision.slices = Some(upper);
    Ok(Softening::Fringes(decision))
}

/// Whether the values are a few whole numbers that use little of their depth.
fn is_too_narrow(plateaus: Plateaus, histogram: &Histogram, view: &View) -> bool {
    let Plateaus { low, high } = plateaus;
    let whole = histogram
        .pixels()
        .all(|pixel| pixel.colour.iter().all(|channel| channel.fract() == 0.0));
    let full_scale = high == view.layout.white && high > 1.0;
    whole && view.carrier != Carrier::Alpha && high - low < NARROWEST_RANGE && !full_scale
}

/// Whether a value off both plateaus fills areas of its own.
fn has_third_class(plateaus: Plateaus, lossy: bool, histogram: &Histogram, view: &View) -> bool {
    // JPEG leaves whole blocks a few levels off, even in a file that was then saved without loss.
    let may_have_been_jpeg = lossy || histogram.bins.len() > labels::FEW;
    let slack = if may_have_been_jpeg { BLOCK_ERROR } else { 0.0 };
    histogram
        .bins
        .iter()
        .any(|bin| bin.is_solid() && plateaus.depth(view.level(&bin.pixel)).abs() > slack)
}

/// Whether the pixels between the plateaus are at most a quarter of those on both, and three times
/// those on the smaller.
fn has_few_between(plateaus: Plateaus, histogram: &Histogram, view: &View) -> bool {
    let count = |test: &dyn Fn(f64) -> bool| histogram.count(|bin| test(view.level(&bin.pixel)));
    let on_plateau = |level| plateaus.depth(level) <= SMOOTHING.depth;
    let is_upper = |level| level > plateaus.halfway();

    let between = count(&|level| plateaus.depth(level) > SMOOTHING.depth);
    let low = count(&|level| on_plateau(level) && !is_upper(level));
    let high = count(&|level| on_plateau(level) && is_upper(level));
    4 * between <= low + high && between <= 3 * low.min(high)
}
