//! Which part of a pixel carries the picture, and how to speak of its values.

use std::cmp::{Ordering, Reverse};

use super::histogram::Histogram;
use crate::formats::options::Value;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Layout, Pixel};

/// The part of a pixel in which the picture lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Carrier {
    /// Alpha is the same everywhere.
    Colour,
    /// All that can be seen has one colour.
    Alpha,
    /// Both vary, and the picture is seen on black.
    Both,
    /// The palette shows every index alike.
    Index,
}

impl Carrier {
    fn of(layout: &Layout, histogram: &Histogram) -> Self {
        let pixels = || histogram.pixels();
        if varies(pixels().map(|pixel| pixel.alpha)) {
            let visible = pixels().filter(|pixel| pixel.alpha != 0.0);
            if varies(visible.map(|pixel| pixel.colour)) {
                return Self::Both;
            }
            return Self::Alpha;
        }

        let has_several_indices = layout.palette.is_some() && histogram.bins.len() > 1;
        if has_several_indices && !varies(pixels().map(|pixel| pixel.colour)) {
            return Self::Index;
        }
        Self::Colour
    }

    /// What a message calls the levels.
    pub fn noun(self) -> &'static str {
        if self == Self::Alpha {
            "alpha"
        } else {
            "values"
        }
    }
}

fn varies<T: PartialEq>(mut values: impl Iterator<Item = T>) -> bool {
    let Some(first) = values.next() else {
        return false;
    };
    values.any(|value| value != first)
}

/// How the pixels of one file look.
pub struct View {
    pub layout: Layout,
    pub carrier: Carrier,
    /// Whether every pixel is grey.
    pub is_grey: bool,
}

impl View {
    pub fn new(layout: Layout, histogram: &Histogram) -> Self {
        Self {
            carrier: Carrier::of(&layout, histogram),
            is_grey: histogram.pixels().all(Pixel::is_grey),
            layout,
        }
    }

    /// The number that thresholds are compared with.
    pub fn level(&self, pixel: &Pixel) -> f64 {
        match self.carrier {
            Carrier::Colour => pixel.brightness(),
            Carrier::Alpha => pixel.alpha,
            Carrier::Both => pixel.brightness() * pixel.alpha / self.layout.white,
            Carrier::Index => pixel.integer.unwrap_or(0) as f64,
        }
    }

    /// Darker before brighter. Pixels are equal only if they look the same.
    pub fn order(&self, a: &Pixel, b: &Pixel) -> Ordering {
        let key = |pixel: &Pixel| {
            // Different colours can have one level, and so can integers too long for an `f64`.
            let exact = pixel.integer.filter(|_| self.layout.palette.is_none());
            let tie_break = (pixel.colour, pixel.alpha, exact);
            (
                self.level(pixel),
                self.shows_colour(pixel).then_some(tie_break),
            )
        };
        let nan_first = || b.is_nan().cmp(&a.is_nan());
        key(a).partial_cmp(&key(b)).unwrap_or_else(nan_first)
    }

    fn shows_colour(&self, pixel: &Pixel) -> bool {
        match self.carrier {
            Carrier::Colour => true,
            Carrier::Both => pixel.alpha != 0.0,
            Carrier::Alpha | Carrier::Index => false,
        }
    }

    /// Pixels that all look different, darkest first: all of them, or else three.
    pub fn distinct<'a>(&self, histogram: &'a Histogram) -> Vec<&'a Pixel> {
        /// The rules tell only one value, two and more apart.
        const ENOUGH: usize = 3;

        let mut found: Vec<&Pixel> = Vec::new();
        for pixel in histogram.pixels() {
            if found.iter().all(|other| self.order(other, pixel).is_ne()) {
                found.push(pixel);
            }
            if found.len() == ENOUGH {
                break;
            }
        }
        found.sort_by(|a, b| self.order(a, b));
        found
    }

    /// The colour as `#RRGGBB` names it.
    pub fn colour(&self, pixel: &Pixel) -> [u8; 3] {
        pixel
            .colour
            .map(|channel| (channel * 255.0 / self.layout.white).round() as u8)
    }

    /// A level with no more digits than the file has.
    pub fn number(&self, level: f64) -> String {
        let shown = if self.layout.depth == Depth::F64 || level.fract() == 0.0 {
            level
        } else {
            // A 32-bit 0.1 prints as 0.1 only in its own type.
            (level as f32).to_string().parse().unwrap_or(level)
        };
        Value::Real(shown).to_string()
    }

    /// A pixel as `--foreground` would name it.
    pub fn name(&self, pixel: &Pixel) -> String {
        let colour = Value::Colour(self.colour(pixel));
        match (self.carrier, pixel.integer) {
            (_, Some(index)) if self.layout.palette.is_some() => format!("{index} ({colour})"),
            (Carrier::Alpha, _) => format!("alpha {}", self.number(pixel.alpha)),
            (Carrier::Both, _) if pixel.alpha == 0.0 => "transparent".to_owned(),
            (_, Some(integer)) => integer.to_string(),
            _ if self.is_grey => self.number(pixel.colour[0]),
            _ => colour.to_string(),
        }
    }

    /// The values found, for a message.
    pub fn list(&self, histogram: &Histogram) -> String {
        /// More values than this are given as a range, with a few examples.
        const LISTED: usize = 8;
        const EXAMPLES: usize = 4;

        let count = histogram.bins.len();
        if count == 1 {
            return format!("the one value {}", self.commonest(histogram, 1));
        }
        if count <= LISTED {
            return format!("the {count} values {}", self.commonest(histogram, count));
        }

        let levels = histogram.pixels().map(|pixel| self.level(pixel));
        let least = self.number(levels.clone().fold(f64::NAN, f64::min));
        let most = self.number(levels.fold(f64::NAN, f64::max));
        let at_least = if histogram.complete { "" } else { "at least " };
        let examples = self.commonest(histogram, EXAMPLES);
        format!("{at_least}{count} values from {least} to {most}, most often {examples}")
    }

    /// The names of the `count` most frequent values.
    fn commonest(&self, histogram: &Histogram, count: usize) -> String {
        let mut bins: Vec<_> = histogram.bins.iter().collect();
        bins.sort_by_key(|bin| Reverse(bin.count));
        bins.truncate(count);
        let names: Vec<_> = bins.iter().map(|bin| self.name(&bin.pixel)).collect();
        names.join(", ")
    }
}
