//! Deciding what is foreground, once for a whole file and at its own depth.
//!
//! A wrong guess would faithfully keep the topology of the wrong picture, so each rule for more
//! than two values asks for evidence in the picture, and a file that gives none is refused.

mod automatic;
mod bilevel;
mod chosen;
mod decision;
mod fringes;
mod histogram;
mod labels;
mod missing;
pub mod reading;
mod rounding;
pub mod segmentation;
mod strays;
mod view;

use self::bilevel::Bilevel;
use self::decision::Decision;
use self::histogram::Histogram;
use self::missing::Located;
use self::reading::Rule;
use self::segmentation::Segmentation;
use self::view::View;
use super::error::{Fault, Result, refuse};
use super::options::{ReadOptions, Selection};
use super::pixels::layout::{Layout, Pixel};
use super::pixels::orientation;
use super::pixels::raster::Raster;
use super::pixels::tones::{ToneSource, Tones};
use crate::image::mask::Mask;

/// The values of a raster.
struct Census {
    histogram: Histogram,
    /// The masks of its values, if it has at most two.
    bilevel: Option<Bilevel>,
}

impl Census {
    fn of(raster: &mut Raster<'_>) -> Result<Self> {
        let bilevel = bilevel::read(raster)?;
        let histogram = match &bilevel {
            Some(bilevel) => Histogram::of_values(bilevel.pixels()),
            None => Histogram::of_raster(raster)?,
        };
        Ok(Self { histogram, bilevel })
    }
}

/// The masks of an array, whose results have no way to say that data is missing.
pub fn find_in_array(mut raster: Raster<'_>, options: &ReadOptions) -> Result<Segmentation> {
    let census = Census::of(&mut raster)?;
    segment(&mut raster, census, options)
}

/// The masks of a file, and its missing data, which is in none of them.
pub fn find(mut raster: Raster<'_>, options: &ReadOptions) -> Result<Segmentation> {
    let census = Census::of(&mut raster)?;
    let Some(mut located) = missing::locate(&mut raster, &census.histogram, options)? else {
        return segment(&mut raster, census, options);
    };
    let mut segmentation = if located.missing.masks.is_empty() {
        segment(&mut raster, census, options)?
    } else {
        raster.filter.missing = std::mem::take(&mut located.missing.masks);
        segment_round_missing(&mut raster, &located, options)?
    };

    let upright = |mask| orientation::apply(mask, raster.orientation);
    located.missing.masks = raster.filter.missing.into_iter().map(upright).collect();
    for (mask, missing) in segmentation.slices.iter_mut().zip(&located.missing.masks) {
        missing::clear(mask, missing);
    }
    // Where zero is both the background and no data, only --invert could make that a surprise.
    let count: u64 = located.missing.masks.iter().map(Mask::count).sum();
    if count > 0 && (!located.is_zero || options.invert) {
        segmentation.reading.notes.push(format!(
            "missing data is never foreground (pixels: {count})"
        ));
    }
    segmentation.missing = Some(located.missing);
    Ok(segmentation)
}

/// Decides with the missing pixels filled in. They pass for the darkest value, unless they are the
/// background of label ids, and then for zero.
fn segment_round_missing(
    raster: &mut Raster<'_>,
    located: &Located,
    options: &ReadOptions,
) -> Result<Segmentation> {
    let zero = raster.layout.zero();
    let darkest = located.darkest.clone().unwrap_or_else(|| zero.clone());
    let is_automatic = matches!(options.selection, Selection::Automatic);
    if is_automatic && darkest != zero {
        raster.filter.filler = zero.clone();
        // Two values that lie mostly apart are objects both, and neither is the other's background.
        if located.is_zero || Histogram::of_raster(raster)?.has_two_values_apart() {
            return segment_filled(raster, zero, options);
        }
        return match segment_filled(raster, darkest, options) {
            Err(Fault::Refused(cause)) => {
                segment_filled(raster, zero, options).or(Err(Fault::Refused(cause)))
            }
            outcome => outcome,
        };
    }
    segment_filled(raster, darkest, options)
}

fn segment_filled(
    raster: &mut Raster<'_>,
    filler: Vec<u8>,
    options: &ReadOptions,
) -> Result<Segmentation> {
    raster.filter.filler = filler;
    let census = Census::of(raster)?;
    segment(raster, census, options)
}

/// Decides which values are foreground, and makes the masks.
fn segment(
    raster: &mut Raster<'_>,
    mut census: Census,
    options: &ReadOptions,
) -> Result<Segmentation> {
    if rounding::is_noisy(raster, &census.histogram, options)? {
        raster.filter.rounds = true;
        census = Census::of(raster)?;
    }
    let Census { histogram, bilevel } = census;
    let view = View::new(raster.layout.clone(), &histogram);
    for pixel in histogram.pixels() {
        check_nan(pixel, options)?;
    }
    let mut decision = match &options.selection {
        Selection::Automatic => automatic::decide(raster, &histogram, &view, options)?,
        Selection::Values(values) => chosen::values(values, &histogram, &view)?,
        Selection::Above(level) => chosen::threshold(*level, &histogram, &view)?,
    };
    if raster.filter.rounds {
        decision
            .reading
            .notes
            .push("the values are taken as the whole numbers that they round to".to_owned());
    }
    let own_tones = own_tones(&decision, &histogram, &view);

    // The file is scanned once more only if no earlier scan has left masks.
    let stored = if let Some(slices) = decision.slices {
        slices
    } else if let Some(bilevel) = bilevel {
        bilevel.select(&decision.test)
    } else {
        let [slices] = raster.classify(|pixel| {
            // A histogram that stopped early has not seen every value.
            check_nan(pixel, options)?;
            Ok([(decision.test)(pixel)])
        })?;
        slices
    };
    let slices = stored
        .into_iter()
        .map(|mask| orientation::apply(mask, raster.orientation))
        .collect();
    Ok(Segmentation::new(
        slices,
        own_tones,
        decision.reading,
        options,
    ))
}

/// Whether `a` looks darker than `b` in a picture of the two. Nothing if they look the same.
pub fn is_darker(layout: &Layout, a: Pixel, b: Pixel) -> Option<bool> {
    let order = View::new(layout.clone(), &Histogram::of_values([a, b].into_iter())).order(&a, &b);
    order.is_ne().then_some(order.is_lt())
}

/// A NaN is neither above nor below a level, so only a list of values can place it.
fn check_nan(pixel: &Pixel, options: &ReadOptions) -> Result<()> {
    if pixel.is_nan() && !matches!(options.selection, Selection::Values(_)) {
        refuse!(
            "there are NaN pixels; replace them, or name the foreground's values with {}",
            options.spell("foreground")
        );
    }
    Ok(())
}

/// The file's values for background and foreground, if each has at most one.
fn own_tones(decision: &Decision<'_>, histogram: &Histogram, view: &View) -> Option<Tones> {
    let background = histogram.pixels().find(|pixel| !(decision.test)(pixel));
    let foreground = histogram.pixels().find(|pixel| (decision.test)(pixel));
    let dark = match (view.distinct(histogram).len(), background, foreground) {
        (2, Some(background), Some(foreground)) => view.order(foreground, background).is_lt(),
        (1, ..) if decision.reading.rule == Rule::OneValue => false,
        _ => return None,
    };
    Some(Tones {
        layout: view.layout.clone(),
        background: background.copied(),
        foreground: foreground.copied(),
        dark,
        source: ToneSource::Input,
        replaced: None,
    })
}
