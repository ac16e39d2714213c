//! A foreground that the caller names.

use super::census::Census;
use super::view::{Carrier, View};
use super::{Decision, Rule};
use crate::formats::error::{Result, refuse};
use crate::formats::layout::Pixel;
use crate::formats::options::Value;

pub fn values<'a>(values: &'a [Value], census: &Census, view: &'a View) -> Result<Decision<'a>> {
    let names = values
        .iter()
        .map(Value::to_string)
        .collect::<Vec<_>>()
        .join(", ");
    let test = move |pixel: &Pixel| values.iter().any(|&value| matches(value, pixel, view));
    let mut decision = Decision::new(Rule::Values, format!("{names}, as asked"), test);
    if census.complete && !census.pixels().any(test) {
        let numbers_only = values
            .iter()
            .all(|value| matches!(value, Value::Integer(_) | Value::Real(_)));
        if numbers_only && view.layout.channels.has_colour() && !view.is_grey {
            refuse!(
                "this is a colour image with {}; give --foreground as #RRGGBB",
                view.list(census)
            );
        }
        // A class may well be absent from one image of a set, so this is no error.
        decision.reading.notes.push(format!(
            "no pixel is {names}: the image has {}",
            view.list(census)
        ));
    }
    Ok(decision)
}

fn matches(value: Value, pixel: &Pixel, view: &View) -> bool {
    let visible = pixel.alpha != 0.0 || view.carrier == Carrier::Colour;
    let (number, exact) = match value {
        Value::Opaque => return 2.0 * pixel.alpha > view.layout.white,
        Value::Colour(colour) => return visible && view.colour(pixel) == colour,
        Value::Integer(integer) => (integer as f64, Some(integer)),
        Value::Real(real) => (
            view.layout.depth.rounded(real),
            (real.fract() == 0.0).then_some(real as i128),
        ),
    };
    let is_grey_level =
        pixel.is_grey() && (pixel.colour[0] == number || (pixel.is_nan() && number.is_nan()));
    match &view.layout.palette {
        // Optimisers turn grey images into short palettes. A number beyond one can only mean the
        // grey.
        Some(palette) => {
            pixel.integer == exact
                || (number >= palette.len() as f64 && number > 0.0 && is_grey_level)
        }
        None if view.carrier == Carrier::Alpha && view.layout.key.is_none() => {
            pixel.alpha == number
        }
        None if pixel.integer.is_some() => pixel.integer == exact,
        None => visible && is_grey_level,
    }
}

pub fn threshold<'a>(level: f64, census: &Census, view: &'a View) -> Result<Decision<'a>> {
    if level.is_nan() {
        refuse!("the threshold is not a number");
    }
    let stored = view.layout.depth.rounded(level);
    let test = move |pixel: &Pixel| view.level(pixel) > stored;
    let what = if view.carrier == Carrier::Alpha {
        "alpha"
    } else {
        "values"
    };
    let mut decision = Decision::new(
        Rule::Threshold,
        format!("{what} above {}", Value::Real(level)),
        test,
    );
    let above = census.pixels().filter(|pixel| test(pixel)).count();
    if census.complete && census.tallies.len() > 1 && (above == 0 || above == census.tallies.len())
    {
        let side = if above == 0 { "no" } else { "every" };
        decision.reading.notes.push(format!(
            "{side} pixel is above the threshold: the image has {}",
            view.list(census)
        ));
    }
    Ok(decision)
}
