//! Deciding what is foreground, once for a whole file and at its own depth.
//!
//! A wrong guess would faithfully keep the topology of the wrong picture, so each rule for more
//! than two values asks for evidence in the picture, and a file that gives none is refused.

mod automatic;
mod census;
mod chosen;
mod fringes;
mod labels;
mod pair;
mod view;

use std::fmt;

use self::census::Census;
use self::view::View;
use super::error::{Result, refuse};
use super::layout::Pixel;
use super::options::{Choice, ReadOptions};
use super::orientation;
use super::raster::Raster;
use super::tones::Tones;
use crate::image::mask::Mask;

/// The step that decided the foreground. Without options, the first that applies is taken, from
/// [`Rule::Alpha`] to [`Rule::Labels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Only alpha varies: the more opaque pixels.
    Alpha,
    /// There is one value: nothing if it is zero, or else everything.
    OneValue,
    /// There are two values or colours: the brighter.
    Brighter,
    /// A lossy or anti-aliased mask, with nearly all pixels at two ends and the rest in thin
    /// fringes: the upper half.
    UpperHalf,
    /// Label ids, in flat patches on zero: all but zero.
    Labels,
    /// The values of [`ReadOptions::foreground`].
    Values,
    /// The pixels above [`ReadOptions::threshold`].
    Threshold,
    /// A map: whatever is not free.
    Obstacles,
}

/// How the foreground was decided. It displays as a phrase, such as
/// `255, the brighter of two values`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The step that decided.
    pub rule: Rule,
    /// Whether the outcome was then inverted.
    pub inverted: bool,
    /// What else a person should be told.
    pub notes: Vec<String>,
    phrase: String,
}

impl Reading {
    pub(super) fn new(rule: Rule, phrase: impl Into<String>) -> Self {
        Self {
            rule,
            inverted: false,
            notes: Vec::new(),
            phrase: phrase.into(),
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.inverted {
            write!(f, "the inverse of {}", self.phrase)
        } else {
            f.write_str(&self.phrase)
        }
    }
}

/// The masks of a file, and how to write results in its values.
pub(super) struct Found {
    pub slices: Vec<Mask>,
    pub tones: Tones,
    /// Whether `tones` come from the file.
    pub own_values: bool,
    pub reading: Reading,
}

impl Found {
    /// The masks of a map, whose format says what the foreground is.
    pub fn obstacles(mask: Mask, phrase: &str, options: &ReadOptions) -> Result<Self> {
        if !matches!(options.choice, Choice::Automatic) {
            refuse!("a map says itself what is free, so --foreground and --threshold do not apply");
        }
        let reading = Reading::new(Rule::Obstacles, phrase);
        Ok(Self {
            slices: vec![mask],
            tones: Tones::plain(255, false),
            own_values: false,
            reading,
        }
        .inverted_by(options))
    }

    fn inverted_by(mut self, options: &ReadOptions) -> Self {
        if options.invert {
            self.slices.iter_mut().for_each(Mask::invert);
            self.tones.invert();
            self.reading.inverted = true;
        }
        self
    }
}

/// A test for foreground pixels, and the account of it.
struct Decision<'a> {
    test: Box<dyn Fn(&Pixel) -> bool + 'a>,
    reading: Reading,
    /// The masks, if they were made along the way.
    slices: Option<Vec<Mask>>,
}

impl<'a> Decision<'a> {
    fn new(rule: Rule, phrase: impl Into<String>, test: impl Fn(&Pixel) -> bool + 'a) -> Self {
        Self {
            test: Box::new(test),
            reading: Reading::new(rule, phrase),
            slices: None,
        }
    }
}

pub(super) fn find(mut raster: Raster<'_>, options: &ReadOptions) -> Result<Found> {
    let pair = pair::split(&mut raster)?;
    let census = match &pair {
        Some(pair) => Census::of_pair(pair.pixels),
        None => Census::take(&mut raster)?,
    };
    let view = View::new(raster.layout.clone(), &census);
    let no_nan =
        |pixel: &Pixel| match pixel.is_nan() && !matches!(options.choice, Choice::Values(_)) {
            true => refuse!(
                "there are NaN pixels; replace them, or name the foreground's values with {}",
                options.spell("foreground")
            ),
            false => Ok(()),
        };
    census.pixels().try_for_each(no_nan)?;

    let Decision {
        test,
        reading,
        slices,
    } = match &options.choice {
        Choice::Automatic => automatic::decide(&mut raster, &census, &view, options)?,
        Choice::Values(values) => chosen::values(values, &census, &view)?,
        Choice::Above(level) => chosen::threshold(*level, &census, &view)?,
    };
    let slices = match (slices, pair) {
        (Some(slices), _) => slices,
        (None, Some(pair)) => pair.select(&test),
        (None, None) => {
            let [slices] = raster.cut(|pixel| no_nan(pixel).map(|()| [test(pixel)]))?;
            slices
        }
    };
    let slices = slices
        .into_iter()
        .map(|mask| orientation::apply(mask, raster.orientation))
        .collect();

    let pixels =
        [false, true].map(|side| census.pixels().find(|pixel| test(pixel) == side).copied());
    let (own_values, dark) = match (view.distinct(&census).len(), &pixels) {
        (2, [Some(background), Some(foreground)]) => {
            (true, view.order(foreground, background).is_lt())
        }
        (count, _) => (count == 1 && reading.rule == Rule::OneValue, false),
    };
    let tones = if own_values {
        Tones {
            layout: raster.layout,
            pixels,
            dark,
        }
    } else {
        Tones::plain(255, false)
    };
    Ok(Found {
        slices,
        tones,
        own_values,
        reading,
    }
    .inverted_by(options))
}
