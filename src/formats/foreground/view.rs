//! Which part of a pixel carries the picture, and how to speak of its values.

use std::cmp::{Ordering, Reverse};

use super::census::Census;
use crate::formats::layout::{Depth, Layout, Pixel};
use crate::formats::options::Value;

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

pub struct View {
    pub layout: Layout,
    pub carrier: Carrier,
    /// Whether every pixel is grey.
    pub is_grey: bool,
}

impl View {
    pub fn new(layout: Layout, census: &Census) -> Self {
        fn varies<T: PartialEq>(mut values: impl Iterator<Item = T>) -> bool {
            values
                .next()
                .is_some_and(|first| values.any(|value| value != first))
        }
        let colours = |visible_only: bool| {
            census
                .pixels()
                .filter(move |pixel| !visible_only || pixel.alpha != 0.0)
                .map(|pixel| pixel.colour)
        };
        let carrier = match varies(census.pixels().map(|pixel| pixel.alpha)) {
            true if varies(colours(true)) => Carrier::Both,
            true => Carrier::Alpha,
            false
                if layout.palette.is_some()
                    && census.tallies.len() > 1
                    && !varies(colours(false)) =>
            {
                Carrier::Index
            }
            false => Carrier::Colour,
        };
        Self {
            layout,
            carrier,
            is_grey: census.pixels().all(Pixel::is_grey),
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
            let shows_colour = self.carrier == Carrier::Colour
                || (self.carrier == Carrier::Both && pixel.alpha != 0.0);
            let exact = pixel.integer.filter(|_| self.layout.palette.is_none());
            (
                self.level(pixel),
                shows_colour.then_some((pixel.colour, pixel.alpha, exact)),
            )
        };
        key(a)
            .partial_cmp(&key(b))
            .unwrap_or_else(|| b.is_nan().cmp(&a.is_nan()))
    }

    /// Pixels that all look different, darkest first: all of them, or else three.
    pub fn distinct<'a>(&self, census: &'a Census) -> Vec<&'a Pixel> {
        let mut found: Vec<&Pixel> = Vec::new();
        for pixel in census.pixels() {
            if found.len() < 3 && found.iter().all(|other| self.order(other, pixel).is_ne()) {
                found.push(pixel);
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
        let short = (level as f32)
            .to_string()
            .parse()
            .ok()
            .filter(|_| self.layout.depth != Depth::F64);
        Value::Real(short.filter(|_| level.fract() != 0.0).unwrap_or(level)).to_string()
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
    pub fn list(&self, census: &Census) -> String {
        const SHOWN: usize = 8;
        let mut tallies: Vec<_> = census.tallies.iter().collect();
        tallies.sort_by_key(|tally| Reverse(tally.count));
        let names = |count| {
            tallies
                .iter()
                .take(count)
                .map(|tally| self.name(&tally.pixel))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match tallies.len() {
            1 => format!("the one value {}", names(1)),
            count @ ..=SHOWN => format!("the {count} values {}", names(SHOWN)),
            count => {
                let levels = census.pixels().map(|pixel| self.level(pixel));
                let least = levels.clone().fold(f64::NAN, f64::min);
                let most = levels.fold(f64::NAN, f64::max);
                let over = if census.complete { "" } else { "at least " };
                let range = format!("from {} to {}", self.number(least), self.number(most));
                format!(
                    "{over}{count} values {range}, most often {}",
                    names(SHOWN / 2)
                )
            }
        }
    }
}
