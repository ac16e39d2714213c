//! The procedure for a file that comes with no options.

use super::census::{Census, Tally};
use super::view::{Carrier, View};
use super::{Decision, Rule, fringes, labels};
use crate::formats::error::{Result, refuse};
use crate::formats::layout::Pixel;
use crate::formats::options::ReadOptions;
use crate::formats::raster::Raster;

pub fn decide<'a>(
    raster: &mut Raster<'_>,
    census: &Census,
    view: &'a View,
    options: &ReadOptions,
) -> Result<Decision<'a>> {
    let settle = match options.keywords {
        true => "say which with `foreground` or `threshold`, and `invert` if it is the rest",
        false => {
            "say which with --foreground VALUE,... or --threshold LEVEL, and --invert if it is the rest"
        }
    };
    let ambiguous = |why: &str| {
        refuse!(
            "the foreground is ambiguous: {why}. It has {}; {settle}",
            view.list(census)
        )
    };
    if hides_indices(census, view) {
        return ambiguous("the palette shows other indices in the colour of index 0");
    }
    let decision = match view.distinct(census)[..] {
        [only] => one_value(only, view),
        [_, brighter] => two_values(*brighter, view),
        _ if is_occupancy_grid(census, view) && options.keywords => {
            return ambiguous(
                "this looks like a ROS map, in which whatever is not above 250 is not free",
            );
        }
        _ if is_occupancy_grid(census, view) => refuse!(
            "this looks like a ROS map without its yaml: it has {}. Give the map's yaml instead, or use \
             --threshold 250 --invert for whatever is not free",
            view.list(census)
        ),
        _ if view.carrier == Carrier::Both && has_black_on_transparent(census) => {
            return ambiguous(
                "there are both black and transparent pixels (--foreground opaque goes by alpha)",
            );
        }
        _ => match many_values(raster, census, view)? {
            Some(decision) => decision,
            None if census.pixels().any(|pixel| view.level(pixel) == 0.0)
                || census.tallies.len() > labels::FEW =>
            {
                return ambiguous(
                    "the image is neither a mask with thin fringes nor flat labels on zero",
                );
            }
            None => return ambiguous("there are several classes and none is zero"),
        },
    };
    if census
        .pixels()
        .any(|pixel| Some(pixel.colour) == raster.no_data.map(|v| [v; 3]) && (decision.test)(pixel))
    {
        return ambiguous(
            "the value that the file gives for missing data would count as foreground",
        );
    }
    Ok(decision)
}

fn one_value<'a>(only: &Pixel, view: &View) -> Decision<'a> {
    let full = !only.is_black() && only.alpha != 0.0;
    let phrase = match full {
        true => format!("everything, as every pixel is {}", view.name(only)),
        false => format!(
            "nothing, as every pixel is {}",
            if only.alpha == 0.0 {
                "transparent"
            } else {
                "zero"
            }
        ),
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
    Decision::new(
        Rule::Brighter,
        format!("{name}, the brighter of two values"),
        test,
    )
}

/// Clear labels come first because ids such as 0, 1 and 255 also lie at the two ends of their
/// range.
fn many_values<'a>(
    raster: &mut Raster<'_>,
    census: &Census,
    view: &'a View,
) -> Result<Option<Decision<'a>>> {
    if !census.complete {
        return Ok(None);
    }
    let ids = if raster.lossy {
        None
    } else {
        labels::Ids::of(census, view)
    };
    if let Some(ids) = ids.as_ref().filter(|ids| ids.are_flat()) {
        return Ok(Some(ids.decision(view)));
    }
    let upper_half = fringes::decide(raster, census, view)?;
    Ok(upper_half.or_else(|| {
        ids.filter(labels::Ids::are_few_classes)
            .map(|ids| ids.decision(view))
    }))
}

/// A palette that is too short for its ids shows the rest as it shows the background.
fn hides_indices(census: &Census, view: &View) -> bool {
    let is_zero = |pixel: &&Pixel| pixel.integer == Some(0) && pixel.alpha != 0.0;
    let zero = census
        .pixels()
        .find(is_zero)
        .filter(|_| view.layout.palette.is_some());
    zero.is_some_and(|zero| {
        census
            .pixels()
            .any(|pixel| pixel != zero && view.order(pixel, zero).is_eq())
    })
}

fn has_black_on_transparent(census: &Census) -> bool {
    let transparent = |tally: &Tally| tally.pixel.alpha == 0.0;
    census.tallies.iter().any(transparent)
        && census
            .tallies
            .iter()
            .any(|tally| tally.is_zero && !transparent(tally))
}

/// ROS saves occupied cells as 0, unknown ones as 205 and free ones as 254, and editors add 255.
fn is_occupancy_grid(census: &Census, view: &View) -> bool {
    let is = |tally: &Tally, grey: f64| tally.pixel.colour == [grey; 3];
    let unknown = census.count(|tally| is(tally, 205.0) && tally.inner >= tally.on_others);
    let free = census.count(|tally| is(tally, 254.0) || is(tally, 255.0));
    view.layout.white == 255.0
        && unknown > 0
        && free > 0
        && 4 * (unknown + free) >= 3 * census.count(|t| !t.is_zero)
}
