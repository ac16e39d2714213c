//! The two values that a mask is written in, and how they are fitted to a format.

use super::depth::Depth;
use super::layout::{Channels, Layout, Pixel};
use super::support::Support;
use crate::image::mask::Mask;

/// An input's values for background and foreground. An image of one value has only one of them.
#[derive(Clone, Debug)]
pub struct Tones {
    pub layout: Layout,
    pub background: Option<Pixel>,
    pub foreground: Option<Pixel>,
    /// Whether the foreground is the darker.
    pub dark: bool,
}

/// The two values as an output stores them.
pub struct StoredTones {
    pub layout: Layout,
    pub background: Vec<u8>,
    pub foreground: Vec<u8>,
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
        };
        if dark {
            tones.invert();
        }
        tones
    }

    pub fn invert(&mut self) {
        std::mem::swap(&mut self.background, &mut self.foreground);
        self.dark = !self.dark;
    }

    /// The values in which a format stores `masks`. Those that it cannot hold become 0 and 255, the
    /// same way round.
    pub fn fit(&self, support: Support, masks: &[Mask]) -> StoredTones {
        if let Some(pixels) = self.pixels_for(masks)
            && let Some(stored) = Conversion::new(self.layout.clone(), pixels).fit(support)
        {
            return stored;
        }

        let layout = Layout::new(Depth::U8, support.channels[0]);
        let background = if self.dark { u8::MAX } else { 0 };
        StoredTones {
            background: vec![background; layout.size()],
            foreground: vec![!background; layout.size()],
            layout,
        }
    }

    /// Background and foreground, unless `masks` need one that the input lacks.
    fn pixels_for(&self, masks: &[Mask]) -> Option<[Pixel; 2]> {
        let is_empty = |mask: &Mask| mask.count() == 0;
        let is_full = |mask: &Mask| mask.count() == mask.width() as u64 * mask.height() as u64;
        match (self.background, self.foreground) {
            (Some(background), Some(foreground)) => Some([background, foreground]),
            (Some(only), None) if masks.iter().all(is_empty) => Some([only; 2]),
            (None, Some(only)) if masks.iter().all(is_full) => Some([only; 2]),
            _ => None,
        }
    }
}

/// Two pixels on their way from the input's layout to the nearest one that a format has.
struct Conversion {
    layout: Layout,
    /// Background, then foreground.
    pixels: [Pixel; 2],
    translucent: bool,
    coloured: bool,
}

impl Conversion {
    fn new(layout: Layout, pixels: [Pixel; 2]) -> Self {
        Self {
            translucent: pixels.iter().any(|pixel| pixel.alpha != layout.white),
            coloured: !pixels.iter().all(Pixel::is_grey),
            layout,
            pixels,
        }
    }

    /// Changes only what the format cannot store. Nothing if it cannot keep the values.
    fn fit(mut self, support: Support) -> Option<StoredTones> {
        let allows_palette = support.palette && (support.keyed || !self.translucent);
        let keeps_palette = allows_palette && self.layout.depth == Depth::U8;
        if self.layout.palette.is_some() && !keeps_palette {
            if self.differ_only_in_index() {
                return None;
            }
            self.drop_palette();
        }

        if self.layout.palette.is_none() {
            if !support.keyed {
                self.layout.key = None;
            }
            match self.channels_among(support.channels) {
                Some(channels) => self.layout.channels = channels,
                // A format without channels for these colours may still have a palette.
                None if allows_palette && self.layout.white == 255.0 => {
                    return Some(self.indexed());
                }
                None => return None,
            }
        }

        if support.stretched && self.layout.depth == Depth::U8 && self.layout.white < 255.0 {
            self.stretch();
        }
        if !support.depths.contains(&self.layout.depth) {
            let depth = self.depth_among(support.depths)?;
            self.set_depth(depth);
        }

        let [background, foreground] = self.pixels.map(|pixel| self.layout.encode(&pixel));
        Some(StoredTones {
            layout: self.layout,
            background,
            foreground,
        })
    }

    fn differ_only_in_index(&self) -> bool {
        let [a, b] = self.pixels;
        a != b && a.colour == b.colour && a.alpha == b.alpha
    }

    fn drop_palette(&mut self) {
        self.layout = Layout::grey(255);
        for pixel in &mut self.pixels {
            pixel.integer = None;
        }
    }

    /// The input's own channels if they will do, or else the fewest that do.
    fn channels_among(&self, offered: &[Channels]) -> Option<Channels> {
        let needs_alpha = self.translucent && self.layout.key.is_none();
        let suffice = |channels: &Channels| {
            (channels.has_colour() || !self.coloured) && (channels.has_alpha() || !needs_alpha)
        };
        let own = self.layout.channels;
        if offered.contains(&own) && suffice(&own) {
            return Some(own);
        }
        offered.iter().copied().find(suffice)
    }

    /// The pixels as a palette of two entries.
    fn indexed(&self) -> StoredTones {
        let palette = self.pixels.map(|pixel| {
            let [red, green, blue] = pixel.colour;
            [red, green, blue, pixel.alpha].map(|sample| sample as u8)
        });
        StoredTones {
            layout: Layout::indexed(palette.to_vec()),
            background: vec![0],
            foreground: vec![1],
        }
    }

    /// Scales the values so that white is 255.
    fn stretch(&mut self) {
        let white = self.layout.white;
        let stretch = |value: f64| (value * 255.0 / white).round();
        for pixel in &mut self.pixels {
            pixel.colour = pixel.colour.map(stretch);
            pixel.alpha = stretch(pixel.alpha);
            pixel.integer = None;
        }
        self.layout.white = 255.0;
    }

    /// The narrowest type that holds both values.
    fn depth_among(&self, offered: &[Depth]) -> Option<Depth> {
        // Ids keep their numbers in any such type, but colours and alpha are tied to their scale.
        if self.coloured || self.translucent {
            return None;
        }
        let holds = |depth: Depth, pixel: &Pixel| {
            let grey = pixel.colour[0];
            depth.get(&depth.put(grey, pixel.integer)).value == grey
        };
        offered
            .iter()
            .copied()
            .find(|&depth| self.pixels.iter().all(|pixel| holds(depth, pixel)))
    }

    fn set_depth(&mut self, depth: Depth) {
        self.layout = Layout::new(depth, self.layout.channels);
        for pixel in &mut self.pixels {
            pixel.alpha = self.layout.white;
        }
    }
}

/// Row `y` of `mask`, given the bytes of a pixel of each kind.
pub fn paint(mask: &Mask, y: usize, background: &[u8], foreground: &[u8]) -> Vec<u8> {
    let size = foreground.len();
    let mut row = background.repeat(mask.width());
    for run in mask.runs(y) {
        if let [byte] = *foreground {
            row[run].fill(byte);
        } else {
            for x in run {
                row[x * size..][..size].copy_from_slice(foreground);
            }
        }
    }
    row
}
