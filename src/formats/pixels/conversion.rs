//! Fitting two pixels to what a format can store.

use super::depth::{Depth, Number};
use super::layout::{Channels, Layout, Pixel};
use super::support::Support;

/// Two pixels on their way from the input's layout to the nearest one that a format has.
pub struct Conversion {
    layout: Layout,
    /// Background, then foreground.
    pixels: [Pixel; 2],
    translucent: bool,
    coloured: bool,
}

impl Conversion {
    pub fn new(layout: Layout, pixels: [Pixel; 2]) -> Self {
        Self {
            translucent: pixels.iter().any(|pixel| pixel.alpha != layout.white),
            coloured: !pixels.iter().all(Pixel::is_grey),
            layout,
            pixels,
        }
    }

    /// Changes only what the format cannot store. Nothing if it cannot keep the values.
    pub fn fit(mut self, support: Support) -> Option<(Layout, [Vec<u8>; 2])> {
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

        let pixels = self.pixels.map(|pixel| self.layout.encode(&pixel));
        Some((self.layout, pixels))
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
    fn indexed(&self) -> (Layout, [Vec<u8>; 2]) {
        let palette = self.pixels.map(|pixel| {
            let [red, green, blue] = pixel.colour;
            [red, green, blue, pixel.alpha].map(|sample| sample as u8)
        });
        (Layout::indexed(palette.to_vec()), [vec![0], vec![1]])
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
        let numbers = self.pixels.map(|pixel| Number {
            value: pixel.colour[0],
            exact: pixel.integer,
        });
        Depth::fitting(offered.iter().copied(), &numbers)
    }

    fn set_depth(&mut self, depth: Depth) {
        self.layout = Layout::new(depth, self.layout.channels);
        for pixel in &mut self.pixels {
            pixel.alpha = self.layout.white;
        }
    }
}
