//! How the bytes of a row, in the machine's byte order, stand for pixels.

use super::depth::Depth;

/// What an index beyond the end of its palette shows.
const OPAQUE_BLACK: [u8; 4] = [0, 0, 0, 255];

/// The samples of a pixel. The discriminant counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    Grey = 1,
    GreyAlpha,
    Rgb,
    Rgba,
}

impl Channels {
    pub const ALL: [Self; 4] = [Self::Grey, Self::GreyAlpha, Self::Rgb, Self::Rgba];

    /// The channels of a pixel that has `count` samples.
    pub fn of(count: usize) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|&channels| channels as usize == count)
    }

    pub fn has_colour(self) -> bool {
        matches!(self, Self::Rgb | Self::Rgba)
    }

    pub fn has_alpha(self) -> bool {
        matches!(self, Self::GreyAlpha | Self::Rgba)
    }
}

/// A pixel at its file's own depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pixel {
    /// Red, green and blue, which are equal for a grey.
    pub colour: [f64; 3],
    pub alpha: f64,
    /// The palette index, or the exact value of an integer grey.
    pub integer: Option<i128>,
}

impl Pixel {
    pub fn is_grey(&self) -> bool {
        self.colour
            .iter()
            .all(|channel| channel.total_cmp(&self.colour[0]).is_eq())
    }

    /// The grey level, or for a colour its luma by ITU-R BT.601.
    pub fn brightness(&self) -> f64 {
        let [red, green, blue] = self.colour;
        if self.is_grey() {
            red
        } else {
            (299.0 * red + 587.0 * green + 114.0 * blue) / 1000.0
        }
    }

    pub fn is_black(&self) -> bool {
        self.colour == [0.0; 3]
    }

    pub fn is_nan(&self) -> bool {
        self.alpha.is_nan() || self.colour.iter().any(|channel| channel.is_nan())
    }
}

/// What the bytes of a pixel mean.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub depth: Depth,
    pub channels: Channels,
    /// The value of white and of opaque: 1 for one bit a pixel, 255 for a palette's colours.
    pub white: f64,
    /// Red, green, blue and alpha for each value of a single channel.
    pub palette: Option<Vec<[u8; 4]>>,
    /// The one colour that stands for a transparent pixel.
    pub key: Option<[f64; 3]>,
}

impl Layout {
    pub fn new(depth: Depth, channels: Channels) -> Self {
        Self {
            depth,
            channels,
            white: depth.white(),
            palette: None,
            key: None,
        }
    }

    /// Greys from 0 to `white`, a byte each.
    pub fn grey(white: u8) -> Self {
        Self {
            white: white.into(),
            ..Self::new(Depth::U8, Channels::Grey)
        }
    }

    /// Indices into `palette`, a byte each.
    pub fn indexed(palette: Vec<[u8; 4]>) -> Self {
        Self {
            palette: Some(palette),
            ..Self::grey(255)
        }
    }

    /// The bytes of opaque black, or of a palette's first entry.
    pub fn zero(&self) -> Vec<u8> {
        self.encode(&Pixel {
            colour: [0.0; 3],
            alpha: self.white,
            integer: Some(0),
        })
    }

    /// The value of white in an unsigned type, with all its digits.
    pub fn exact_white(&self) -> i128 {
        (self.white as u64).into()
    }

    /// Bytes in a pixel.
    pub fn size(&self) -> usize {
        self.depth.size() * self.channels as usize
    }

    /// Whether each sample is a byte that is 0 or 1.
    pub fn is_boolean(&self) -> bool {
        self.depth == Depth::U8 && self.white == 1.0
    }

    /// The bits that a sample needs, which for a few levels of grey is less than a byte.
    pub fn bits(&self) -> usize {
        match (self.depth, self.channels, self.white) {
            (Depth::U8, Channels::Grey, 1.0) => 1,
            (Depth::U8, Channels::Grey, 3.0) => 2,
            (Depth::U8, Channels::Grey, 15.0) => 4,
            _ => 8 * self.depth.size(),
        }
    }

    /// The pixel that `bytes` start with.
    pub fn decode(&self, bytes: &[u8]) -> Pixel {
        let first = self.depth.get(bytes);
        if let Some(palette) = &self.palette {
            let entry = palette.get(first.value as usize).unwrap_or(&OPAQUE_BLACK);
            let [colour @ .., alpha] = entry.map(f64::from);
            return Pixel {
                colour,
                alpha,
                integer: first.exact,
            };
        }

        let sample = |i: usize| self.depth.get(&bytes[i * self.depth.size()..]).value;
        let colour = if self.channels.has_colour() {
            [first.value, sample(1), sample(2)]
        } else {
            [first.value; 3]
        };
        let alpha = if self.channels.has_alpha() {
            sample(self.channels as usize - 1)
        } else if self.key == Some(colour) {
            0.0
        } else {
            self.white
        };
        Pixel {
            colour,
            alpha,
            integer: first.exact.filter(|_| !self.channels.has_colour()),
        }
    }

    /// The reverse of [`Layout::decode`].
    pub fn encode(&self, pixel: &Pixel) -> Vec<u8> {
        let mut bytes = Vec::new();
        if self.channels.has_colour() {
            for channel in pixel.colour {
                bytes.extend(self.depth.put(channel, None));
            }
        } else {
            bytes.extend(self.depth.put(pixel.colour[0], pixel.integer));
        }
        if self.channels.has_alpha() {
            bytes.extend(self.depth.put(pixel.alpha, None));
        }
        bytes
    }
}
