//! A foreground that the caller names.

use super::decision::Decision;
use super::histogram::Histogram;
use super::reading::Rule;
use super::view::{Carrier, View};
use crate::formats::error::{Result, refuse};
use crate::formats::options::Value;
use crate::formats::pixels::layout::Pixel;

/// The pixels that have one of `values`.
pub fn values<'a>(
    values: &'a [Value],
    histogram: &Histogram,
    view: &'a View,
) -> Result<Decision<'a>> {
    let names: Vec<_> = values.iter().map(Value::to_string).collect();
    let names = names.join(", ");
    let test = move |pixel: &Pixel| values.iter().any(|&value| has_value(pixel, value, view));
    let mut decision = Decision::new(Rule::Values, format!("{names}, as asked"), test);

    if histogram.complete && !histogram.pixels().any(test) {
        let present = view.list(histogram);
        let is_number = |value: &Value| matches!(value, Value::Integer(_) | Value::Real(_));
        if values.iter().all(is_number) && view.layout.channels.has_colour() && !view.is_grey {
            refuse!("this is a colour image with {present}; give --foreground as #RRGGBB");
        }
        // A class may well be absent from one image of a set, so this is no error.
        let note = format!("no pixel is {names}: the image has {present}");
        decision.reading.notes.push(note);
    }
    Ok(decision)
}

/// The pixels above `level`.
pub fn threshold<'a>(level: f64, histogram: &Histogram, view: &'a View) -> Result<Decision<'a>> {
    if level.is_nan() {
        refuse!("the threshold is not a number");
    }
    let stored = view.layout.depth.rounded(level);
    let test = move |pixel: &Pixel| view.level(pixel) > stored;
    let phrase = format!("{} above {}", view.carrier.noun(), Value::Real(level));
    let mut decision = Decision::new(Rule::Threshold, phrase, test);

    // A threshold that separates nothing is likely meant for another depth.
    let values = histogram.bins.len();
    let above = histogram.pixels().filter(|pixel| test(pixel)).count();
    if histogram.complete && values > 1 && (above == 0 || above == values) {
        let which = if above == 0 { "no" } else { "every" };
        let present = view.list(histogram);
        let note = format!("{which} pixel is above the threshold: the image has {present}");
        decision.reading.notes.push(note);
    }
    Ok(decision)
}

fn has_value(pixel: &Pixel, value: Value, view: &View) -> bool {
    match value {
        Value::Opaque => 2.0 * pixel.alpha > view.layout.white,
        Value::Colour(colour) => is_visible(pixel, view) && view.colour(pixel) == colour,
        Value::Integer(integer) => has_number(pixel, integer as f64, Some(integer), view),
        Value::Real(real) => {
            let exact = (real.fract() == 0.0).then_some(real as i128);
            has_number(pixel, view.layout.depth.rounded(real), exact, view)
        }
    }
}

/// A number stands for an index, an alpha or a grey level, whichever the file varies. `exact` is
/// the same number, if it is whole.
fn has_number(pixel: &Pixel, number: f64, exact: Option<i128>, view: &View) -> bool {
    let is_grey_level =
        pixel.is_grey() && (pixel.colour[0] == number || (pixel.is_nan() && number.is_nan()));

    if let Some(palette) = &view.layout.palette {
        // Optimisers turn grey images into short palettes. A number beyond one can only mean the
        // grey.
        let is_no_index = number >= palette.len() as f64 && number > 0.0;
        pixel.integer == exact || (is_no_index && is_grey_level)
    } else if view.carrier == Carrier::Alpha && view.layout.key.is_none() {
        pixel.alpha == number
    } else if pixel.integer.is_some() {
        pixel.integer == exact
    } else {
        is_visible(pixel, view) && is_grey_level
    }
}

/// An alpha that is the same everywhere hides nothing, even if it is zero.
fn is_visible(pixel: &Pixel, view: &View) -> bool {
    pixel.alpha != 0.0 || view.carrier == Carrier::Colour
}
