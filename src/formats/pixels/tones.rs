//! The two values that a mask is written in, and how they are fitted to a format.

use super::conversion::Conversion;
use super::depth::{Depth, Number};
use super::layout::{Channels, Layout, Pixel};
use super::marker::pixel_of;
use super::support::Support;
use crate::formats::error::{Result, refuse};
use crate::formats::options::Value;
use crate::image::mask::Mask;

/// An input's values for background and foreground. An image of one value has only one of them.
#[derive(Clone, Debug)]
pub struct Tones {
    pub layout: Layout,
    pub background: Option<Pixel>,
    pub foreground: Option<Pixel>,
    /// Whether the foreground is the darker.
    pub dark: bool,
    pub source: ToneSource,
    /// If they were chosen, the input's own that they replace.
    pub replaced: Option<Box<Tones>>,
}

/// Where two values come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ToneSource {
    Input,
    /// Black and white, for want of others.
    Plain,
    /// The user asked for them, so no others will do.
    Chosen,
}

/// Which of the two values an output has cells for.
#[derive(Clone, Copy)]
pub struct Needed {
    pub background: bool,
    pub foreground: bool,
}

/// The two values as an output stores them.
#[derive(Clone)]
pub struct StoredTones {
    pub layout: Layout,
    pub background: Vec<u8>,
    pub foreground: Vec<u8>,
    pub source: ToneSource,
}

impl StoredTones {
    /// The same two greys in another type, if they are greys and it holds them.
    pub fn at_depth(&self, depth: Depth) -> Option<Self> {
        if self.layout.channels != Channels::Grey || self.layout.palette.is_some() {
            return None;
        }
        let layout = Layout::new(depth, Channels::Grey);
        let convert = |pixel: &[u8]| {
            let Number { value, exact } = self.layout.depth.get(pixel);
            pixel_of(&layout, exact.map_or(Value::Real(value), Value::Integer))
        };
        Some(Self {
            background: convert(&self.background)?,
            foreground: convert(&self.foreground)?,
            layout,
            source: self.source,
        })
    }
}

impl Tones {
    /// Black and white, where `white` is 255 or, for one bit a pixel, 1.
    pub fn plain(white: u8, dark: bool) -> Self {
        let layout = Layout::grey(white);
        let mut tones = Self {
            background: Some(layout.decode(&[0])),
            foreground: Some(layout.decode(&[white])),
            layout,
            dark: false,
            source: ToneSource::Plain,
            replaced: None,
        };
        if dark {
            tones.invert();
        }
        tones
    }

    /// Two values that the user asks for, in the narrowest type that holds both.
    pub fn chosen(values: [Value; 2]) -> Result<Self> {
        use Depth::*;
        let as_greys = |numbers: [Number; 2]| {
            let depth = Depth::fitting([U8, U16, I16, I32, U32, I64, U64, F32, F64], &numbers)?;
            let pixels = numbers.map(|number| depth.put(number.value, number.exact));
            Some((Layout::new(depth, Channels::Grey), pixels))
        };
        let finite = |value| Number::of(value).filter(|number| number.value.is_finite());
        let stored = match values {
            [Value::Colour(background), Value::Colour(foreground)] => Some((
                Layout::new(U8, Channels::Rgb),
                [background.to_vec(), foreground.to_vec()],
            )),
            [background, foreground] => match (finite(background), finite(foreground)) {
                (Some(background), Some(foreground)) => as_greys([background, foreground]),
                _ => None,
            },
        };
        let Some((layout, pixels)) = stored.filter(|(_, [a, b])| a != b) else {
            refuse!("the values to write must be two different numbers, or two different colours");
        };
        let [background, foreground] = pixels.map(|pixel| layout.decode(&pixel));
        let rank = |pixel: Pixel| (pixel.brightness(), pixel.colour, pixel.integer);
        Ok(Self {
            dark: rank(foreground) < rank(background),
            layout,
            background: Some(background),
            foreground: Some(foreground),
            source: ToneSource::Chosen,
            replaced: None,
        })
    }

    /// Whether `stored` has the input's numbers. Under a palette those are indices.
    pub fn has_numbers_of_input(&self, stored: &StoredTones) -> bool {
        let input = self.replaced.as_deref().unwrap_or(self);
        let numbers = |layout: &Layout, pixel: Pixel| match pixel.integer {
            Some(index) if layout.palette.is_some() => [index as f64; 3],
            _ => pixel.colour,
        };
        let is_same = |own: Option<Pixel>, bytes: &[u8]| {
            let written = numbers(&stored.layout, stored.layout.decode(bytes));
            own.is_none_or(|own| numbers(&input.layout, own) == written)
        };
        input.source == ToneSource::Input
            && is_same(input.background, &stored.background)
            && is_same(input.foreground, &stored.foreground)
    }

    pub fn invert(&mut self) {
        std::mem::swap(&mut self.background, &mut self.foreground);
        self.dark = !self.dark;
    }

    /// The values in which a format stores the tones. Those that it cannot hold become 0 and 255,
    /// the same way round, unless they were chosen.
    pub fn fit(&self, support: Support, needed: Needed) -> Option<StoredTones> {
        if let Some(pixels) = self.pixels_for(needed)
            && let Some((layout, [background, foreground])) =
                Conversion::new(self.layout.clone(), pixels).fit(support)
        {
            return Some(StoredTones {
                layout,
                background,
                foreground,
                source: self.source,
            });
        }
        let layout = Layout::new(Depth::U8, support.channels[0]);
        let background = if self.dark { u8::MAX } else { 0 };
        (self.source != ToneSource::Chosen).then(|| StoredTones {
            background: vec![background; layout.size()],
            foreground: vec![!background; layout.size()],
            layout,
            source: ToneSource::Plain,
        })
    }

    /// Background and foreground, unless one is `needed` that the input lacks.
    fn pixels_for(&self, needed: Needed) -> Option<[Pixel; 2]> {
        match (self.background, self.foreground) {
            (Some(background), Some(foreground)) => Some([background, foreground]),
            (Some(only), None) if !needed.foreground => Some([only; 2]),
            (None, Some(only)) if !needed.background => Some([only; 2]),
            _ => None,
        }
    }
}

/// Row `y` of `mask`, given the byte for each kind of pixel.
pub fn paint(mask: &Mask, y: usize, background: u8, foreground: u8) -> Vec<u8> {
    let mut row = vec![background; mask.width()];
    for run in mask.runs(y) {
        row[run].fill(foreground);
    }
    row
}
