//! The two values that a mask is written in.

use super::layout::{Channels, Depth, Layout, Pixel};
use crate::image::mask::Mask;

/// What a format can store.
#[derive(Clone, Copy)]
pub struct Support {
    /// Narrowest first.
    pub depths: &'static [Depth],
    /// Fewest first.
    pub channels: &'static [Channels],
    pub palette: bool,
    /// Whether a palette entry, or one chosen colour, can be transparent.
    pub keyed: bool,
    /// Whether white is always 255, so that the values of a shallower image must be stretched.
    pub stretched: bool,
}

impl Support {
    pub const GREY: Self = Self {
        depths: &[Depth::U8],
        channels: &[Channels::Grey],
        palette: false,
        keyed: false,
        stretched: false,
    };
}

/// An input's values for background and foreground. An image of one value has only one of them.
#[derive(Clone, Debug)]
pub struct Tones {
    pub layout: Layout,
    pub pixels: [Option<Pixel>; 2],
    /// Whether the foreground is the darker.
    pub dark: bool,
}

impl Tones {
    /// Black and white, where `white` is 255 or, for one bit a pixel, 1.
    pub fn plain(white: u8, dark: bool) -> Self {
        let layout = Layout::grey(white);
        let pixels =
            if dark { [white, 0] } else { [0, white] }.map(|value| Some(layout.decode(&[value])));
        Self {
            layout,
            pixels,
            dark,
        }
    }

    pub fn invert(&mut self) {
        self.pixels.reverse();
        self.dark = !self.dark;
    }

    /// The layout in which a format stores `masks`, and the bytes of their background and
    /// foreground. Values that the format cannot hold become 0 and 255, the same way round.
    pub fn fit(&self, support: Support, masks: &[Mask]) -> (Layout, [Vec<u8>; 2]) {
        let all = |count: fn(&Mask) -> u64| masks.iter().all(|mask| mask.count() == count(mask));
        let pixels = match self.pixels {
            [Some(background), Some(foreground)] => Some([background, foreground]),
            [Some(only), None] if all(|_| 0) => Some([only; 2]),
            [None, Some(only)] if all(|mask| mask.width() as u64 * mask.height() as u64) => {
                Some([only; 2])
            }
            _ => None,
        };
        pixels
            .and_then(|pixels| self.convert(pixels, support))
            .unwrap_or_else(|| {
                let layout = Layout::new(Depth::U8, support.channels[0]);
                let tones = if self.dark { [255, 0] } else { [0, 255] }
                    .map(|value| vec![value; layout.size()]);
                (layout, tones)
            })
    }

    fn convert(&self, mut pixels: [Pixel; 2], support: Support) -> Option<(Layout, [Vec<u8>; 2])> {
        let mut layout = self.layout.clone();
        let translucent = pixels.iter().any(|pixel| pixel.alpha != layout.white);
        let coloured = !pixels.iter().all(Pixel::is_grey);
        let keeps_keys = support.keyed || !translucent;

        if layout.palette.is_some() && !(support.palette && keeps_keys && layout.depth == Depth::U8)
        {
            if pixels[0] != pixels[1]
                && (pixels[0].colour, pixels[0].alpha) == (pixels[1].colour, pixels[1].alpha)
            {
                return None;
            }
            layout = Layout::grey(255);
            for pixel in pixels.iter_mut() {
                pixel.integer = None;
            }
        }
        if layout.palette.is_none() {
            layout.key = layout.key.filter(|_| support.keyed);
            let needs_alpha = translucent && layout.key.is_none();
            let holds = |channels: &Channels| {
                (channels.has_colour() || !coloured) && (channels.has_alpha() || !needs_alpha)
            };
            let kept = support
                .channels
                .iter()
                .find(|&&channels| channels == layout.channels)
                .into_iter();
            match kept.chain(support.channels).copied().find(holds) {
                Some(channels) => layout.channels = channels,
                None if support.palette && keeps_keys && layout.white == 255.0 => {
                    let entry =
                        |Pixel {
                             colour: [red, green, blue],
                             alpha,
                             ..
                         }| [red, green, blue, alpha].map(|v| v as u8);
                    return Some((
                        Layout::indexed(pixels.map(entry).to_vec()),
                        [vec![0], vec![1]],
                    ));
                }
                None => return None,
            }
        }
        if support.stretched && layout.depth == Depth::U8 && layout.white < 255.0 {
            let stretch = |value: f64| (value * 255.0 / layout.white).round();
            pixels = pixels.map(|p| Pixel {
                colour: p.colour.map(stretch),
                alpha: stretch(p.alpha),
                integer: None,
            });
            layout.white = 255.0;
        }
        if !support.depths.contains(&layout.depth) {
            // Ids keep their numbers in any type that holds them; colours and alpha are tied to
            // their scale.
            let holds = |depth: &Depth| {
                pixels.iter().all(|pixel| {
                    depth.get(&depth.put(pixel.colour[0], pixel.integer)).0 == pixel.colour[0]
                })
            };
            let depth = support
                .depths
                .iter()
                .copied()
                .find(holds)
                .filter(|_| !coloured && !translucent)?;
            layout = Layout::new(depth, layout.channels);
            for pixel in pixels.iter_mut() {
                pixel.alpha = layout.white;
            }
        }
        let tones = pixels.map(|pixel| layout.encode(&pixel));
        Some((layout, tones))
    }
}

/// Row `y` of `mask` in the bytes of its two tones.
pub fn paint(mask: &Mask, y: usize, [background, foreground]: &[Vec<u8>; 2]) -> Vec<u8> {
    let mut row = background.repeat(mask.width());
    for run in mask.runs(y) {
        match foreground[..] {
            [byte] => row[run].fill(byte),
            _ => run.for_each(|x| {
                row[x * foreground.len()..][..foreground.len()].copy_from_slice(foreground)
            }),
        }
    }
    row
}
