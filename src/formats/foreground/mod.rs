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
pub mod reading;
pub mod segmentation;
mod view;

use self::decision::Decision;
use self::histogram::Histogram;
use self::reading::Rule;
use self::segmentation::Segmentation;
use self::view::View;
use super::error::{Result, refuse};
use super::options::{ReadOptions, Selection};
use super::pixels::layout::Pixel;
use super::pixels::orientation;
use super::pixels::raster::Raster;
use super::pixels::tones::Tones;

/// Counts the values of `raster`, decides which are foreground, and makes the masks.
pub fn find(mut raster: Raster<'_>, options: &ReadOptions) -> Result<Segmentation> {
    let bilevel = bilevel::read(&mut raster)?;
    let histogram = match &bilevel {
        Some(bilevel) => Histogram::of_values(bilevel.pixels()),
        None => Histogram::of_raster(&mut raster)?,
    };
    let view = View::new(raster.layout.clone(), &histogram);
    for pixel in histogram.pixels() {
        check_nan(pixel, options)?;
    }

    let decision = match &options.selection {
        Selection::Automatic => automatic::decide(&mut raster, &histogram, &view, options)?,
        Selection::Values(values) => chosen::values(values, &histogram, &view)?,
        Selection::Above(level) => chosen::threshold(*level, &histogram, &view)?,
    };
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
    })
}
