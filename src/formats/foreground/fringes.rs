//! Recognising a two-valued mask that anti-aliasing or lossy compression has softened.
//!
//! Such a mask has two plateaus. Smoothing puts values between them only beside an edge, and JPEG's
//! ringing stays faint and inside the 8x8 block of one. Anything else is content of its own.

use super::census::Census;
use super::view::{Carrier, View};
use super::{Decision, Rule, labels};
use crate::formats::error::Result;
use crate::formats::layout::Pixel;
use crate::formats::raster::Raster;
use crate::image::mask::Mask;

/// Pixels that are further than a share of the range from both ends must lie this near to an edge.
const BANDS: [(f64, usize); 2] = [(1.0 / 4.0, 2), (1.0 / 12.0, 8)];

/// The levels of the two plateaus.
#[derive(Clone, Copy)]
struct Ends {
    low: f64,
    high: f64,
}

impl Ends {
    /// Nothing unless a third of the pixels have one of two exact levels, which no photograph does.
    fn of(census: &Census, view: &View) -> Option<Self> {
        let mut tallies: Vec<_> = census
            .tallies
            .iter()
            .map(|tally| (view.level(&tally.pixel), tally.count))
            .collect();
        tallies.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total = |levels: &[(f64, u64)]| levels.iter().map(|level| level.1).sum::<u64>();
        let levels: Vec<_> = tallies
            .chunk_by(|a, b| a.0 == b.0)
            .map(|equal| (equal[0].0, total(equal)))
            .collect();
        let least = levels.first()?.0;
        let most = levels.last()?.0;
        // Ringing overshoots a plateau that is not at the limit of the depth.
        let end = |half: &[(f64, u64)], extreme: f64| {
            let &(mode, count) = half.iter().max_by_key(|level| level.1)?;
            let overshot =
                4 * count >= total(half) && (mode - extreme).abs() > (most - least) / 16.0;
            Some((if overshot { mode } else { extreme }, count))
        };
        let (lower, upper) =
            levels.split_at(levels.partition_point(|level| level.0 < least.midpoint(most)));
        let (low, on_low) = end(lower, least)?;
        let (high, on_high) = end(upper, most)?;
        (3 * (on_low + on_high) >= total(&levels) && (high - low).is_finite())
            .then_some(Self { low, high })
    }

    /// How far `level` lies inside the nearer end, as a share of the range. Overshoot is negative.
    fn depth(self, level: f64) -> f64 {
        (level - self.low).min(self.high - level) / (self.high - self.low)
    }
}

pub fn decide<'a>(
    raster: &mut Raster<'_>,
    census: &Census,
    view: &'a View,
) -> Result<Option<Decision<'a>>> {
    let Some(ends) =
        Ends::of(census, view).filter(|&ends| values_fit(ends, raster.lossy, census, view))
    else {
        return Ok(None);
    };
    let half = ends.low.midpoint(ends.high);
    let test = move |pixel: &Pixel| view.level(pixel) > half;
    let [upper, strong, faint] = raster.cut(|pixel| {
        let depth = ends.depth(view.level(pixel));
        Ok([test(pixel), depth > BANDS[0].0, depth > BANDS[1].0])
    })?;
    if !(lie_on_edges(&strong, &upper, BANDS[0].1) && lie_on_edges(&faint, &upper, BANDS[1].1)) {
        return Ok(None);
    }
    let (rule, what) = if view.carrier == Carrier::Alpha {
        (Rule::Alpha, "alpha")
    } else {
        (Rule::UpperHalf, "values")
    };
    let phrase = format!(
        "{what} above {}, the upper half of a lossy or anti-aliased mask",
        view.number(half)
    );
    Ok(Some(Decision {
        slices: Some(upper),
        ..Decision::new(rule, phrase, test)
    }))
}

/// What the counts alone can tell.
fn values_fit(ends: Ends, lossy: bool, census: &Census, view: &View) -> bool {
    let depth = |pixel: &Pixel| ends.depth(view.level(pixel));
    let whole = census
        .pixels()
        .all(|pixel| pixel.colour.iter().all(|channel| channel.fract() == 0.0));
    let full_scale = ends.high == view.layout.white && ends.high > 1.0;
    let too_narrow =
        whole && view.carrier != Carrier::Alpha && ends.high - ends.low < 16.0 && !full_scale;

    // JPEG leaves whole blocks a few levels off, even in a file that was then saved without loss.
    let slack = if lossy || census.tallies.len() > labels::FEW {
        1.0 / 32.0
    } else {
        0.0
    };
    let has_third_class = census
        .tallies
        .iter()
        .any(|tally| tally.is_solid() && depth(&tally.pixel).abs() > slack);

    let between = census.count(|tally| depth(&tally.pixel) > BANDS[0].0);
    let at_end = |upper: bool| {
        census.count(|tally| {
            depth(&tally.pixel) <= BANDS[0].0
                && (view.level(&tally.pixel) > ends.low.midpoint(ends.high)) == upper
        })
    };
    let low = at_end(false);
    let high = at_end(true);
    !too_narrow && !has_third_class && 4 * between <= low + high && between <= 3 * low.min(high)
}

/// Whether nine in ten of the `marked` pixels have both sides of `upper` within `radius`.
fn lie_on_edges(marked: &[Mask], upper: &[Mask], radius: usize) -> bool {
    let mut allowed = marked.iter().map(Mask::count).sum::<u64>() / 10;
    for (marked, upper) in marked.iter().zip(upper) {
        let around = |at: usize, side: usize| at.saturating_sub(radius)..side.min(at + radius + 1);
        for (x, y) in
            (0..marked.height()).flat_map(|y| marked.runs(y).flatten().map(move |x| (x, y)))
        {
            let columns = around(x, upper.width());
            let rows = around(y, upper.height());
            if [0, (columns.len() * rows.len()) as u64].contains(&upper.count_in(columns, rows)) {
                let Some(left) = allowed.checked_sub(1) else {
                    return false;
                };
                allowed = left;
            }
        }
    }
    true
}
