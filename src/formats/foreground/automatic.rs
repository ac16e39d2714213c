//! The procedure for a file that comes with no options.

use super::decision::Decision;
use super::fringes;
use super::fringes::Softening;
use super::histogram::{Bin, Histogram};
use super::labels::{self, LabelIds};
use super::reading::Rule;
use super::view::{Carrier, View};
use crate::formats::error::{Result, refuse};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::layout::Pixel;
use crate::formats::pixels::raster::Raster;

/// Takes the first rule that applies, and refuses a file that could be read in two ways.
pub fn decide<'a>(
    raster: &mut Raster<'_>,
    histogram: &Histogram,
    view: &'a View,
    options: &ReadOptions,
) -> Result<Decision<'a>> {
    let ambiguous = |why: &str| {
        let values = view.list(histogram);
        let advice = advice(options);
        refuse!("the foreground is ambiguous: {why}. It has {values}; {advice}")
    };
    if hides_indices(histogram, view) {
        return ambiguous("the palette shows other indices in the colour of index 0");
    }

    let decision = match view.distinct(histogram)[..] {
        [only] => one_value(only, view),
        [_, brighter] => two_values(*brighter, view),
        _ if is_occupancy_grid(histogram, view) => {
            // A caller with an array has no yaml to give.
            if options.keywords {
                return ambiguous(
                    "this looks like a ROS map, in which whatever is not above 250 is not free",
                );
            }
            refuse!(
                "this looks like a ROS map without its yaml: it has {}. Give the map's yaml \
                 instead, or use --threshold 250 --invert for whatever is not free",
                view.list(histogram)
            );
        }
        _ if view.carrier == Carrier::Both && has_black_on_transparent(histogram) => {
            return ambiguous(
                "there are both black and transparent pixels (--foreground opaque goes by alpha)",
            );
        }
        _ => match many_values(raster, histogram, view)? {
            Some(decision) => decision,
            None => return ambiguous(why_no_rule_applies(histogram, view)),
        },
    };

    Ok(decision)
}

/// How the caller can decide an ambiguous foreground.
fn advice(options: &ReadOptions) -> &'static str {
    if options.keywords {
        "say which with `foreground` or `threshold`, and `invert` if it is the rest"
    } else {
        "say which with --foreground VALUE,... or --threshold LEVEL, and --invert if it is the rest"
    }
}

fn why_no_rule_applies(histogram: &Histogram, view: &View) -> &'static str {
    let has_zero = histogram.pixels().any(|pixel| view.level(pixel) == 0.0);
    if has_zero || histogram.bins.len() > labels::FEW {
        "the image is neither a mask with thin fringes nor flat labels on zero"
    } else {
        "there are several classes and none is zero"
    }
}

fn one_value<'a>(only: &Pixel, view: &View) -> Decision<'a> {
    let transparent = only.alpha == 0.0;
    let full = !transparent && !only.is_black();
    let phrase = if full {
        format!("everything, as every pixel is {}", view.name(only))
    } else if transparent {
        "nothing, as every pixel is transparent".to_owned()
    } else {
        "nothing, as every pixel is zero".to_owned()
    };
    Decision::new(Rule::OneValue, phrase, move |_| full)
}

fn two_values(brighter: Pixel, view: &View) -> Decision<'_> {
    let test = move |pixel: &Pixel| view.order(pixel, &brighter).is_eq();
    if view.carrier == Carrier::Alpha {
        return Decision::new(Rule::Alpha, "the opaque pixels, as only alpha varies", test);
    }
    let name = if view.layout.bits() == 1 {
        "white".to_owned()
    } else {
        view.name(&brighter)
    };
    let phrase = format!("{name}, the brighter of two values");
    Decision::new(Rule::Brighter, phrase, test)
}

/// Reads three or more values as label ids or as a softened mask, if they look like either.
fn many_values<'a>(
    raster: &mut Raster<'_>,
    histogram: &Histogram,
    view: &'a View,
) -> Result<Option<Decision<'a>>> {
    if !histogram.complete {
        return Ok(None);
    }
    // Ids do not survive lossy compression.
    let ids = if raster.lossy {
        None
    } else {
        LabelIds::of(histogram, view)
    };

    // Clear labels come first, because ids such as 0, 1 and 255 also lie at the two ends of their
    // range.
    if let Some(ids) = &ids
        && ids.are_flat()
    {
        return Ok(Some(ids.decision(view)));
    }
    match fringes::decide(raster, histogram, view)? {
        Softening::Fringes(upper_half) => return Ok(Some(upper_half)),
        // Taking all but zero deletes nothing.
        Softening::WithObjects => {
            return Ok(ids.filter(LabelIds::are_few).map(|ids| ids.decision(view)));
        }
        Softening::Absent => {}
    }
    if let Some(ids) = &ids
        && ids.are_few_classes()
    {
        return Ok(Some(ids.decision(view)));
    }
    Ok(None)
}

/// A palette that is too short for its ids shows the rest as it shows the background.
fn hides_indices(histogram: &Histogram, view: &View) -> bool {
    if view.layout.palette.is_none() {
        return false;
    }
    let is_visible_zero = |pixel: &&Pixel| pixel.integer == Some(0) && pixel.alpha != 0.0;
    let Some(zero) = histogram.pixels().find(is_visible_zero) else {
        return false;
    };
    histogram
        .pixels()
        .any(|pixel| pixel != zero && view.order(pixel, zero).is_eq())
}

fn has_black_on_transparent(histogram: &Histogram) -> bool {
    let is_transparent = |bin: &Bin| bin.pixel.alpha == 0.0;
    let is_opaque_black = |bin: &Bin| bin.is_zero && !is_transparent(bin);
    histogram.bins.iter().any(is_transparent) && histogram.bins.iter().any(is_opaque_black)
}

/// Whether three quarters of what is not black have the greys of a ROS map.
fn is_occupancy_grid(histogram: &Histogram, view: &View) -> bool {
    const UNKNOWN: [f64; 3] = [205.0; 3];
    /// ROS saves free cells as 254, and editors add 255.
    const FREE: [[f64; 3]; 2] = [[254.0; 3], [255.0; 3]];

    // Unknown cells lie in areas, unlike a fringe that happens to have their grey.
    let unknown = histogram.count(|bin| bin.pixel.colour == UNKNOWN && bin.inner >= bin.on_others);
    let free = histogram.count(|bin| FREE.contains(&bin.pixel.colour));
    let not_zero = histogram.count(|bin| !bin.is_zero);
    view.layout.white == 255.0 && unknown > 0 && free > 0 && 4 * (unknown + free) >= 3 * not_zero
}
