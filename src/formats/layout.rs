//! How the bytes of a row, in the machine's byte order, stand for pixels.

use bytemuck::pod_read_unaligned as cast;
use half::f16;

/// The type of one sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    U8,
    U16,
    U32,
    U64,
    I8,
    I16,
    I32,
    I64,
    F16,
    F32,
    F64,
}

impl Depth {
    pub const ALL: [Self; 11] = {
        use Depth::*;
        [U8, U16, U32, U64, I8, I16, I32, I64, F16, F32, F64]
    };

    /// The type with NumPy's `kind` letter and `size` bytes.
    pub fn of(kind: char, size: usize) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|depth| depth.kind() == kind && depth.size() == size)
    }

    /// NumPy's letter: `u`nsigned, signed `i`nteger or `f`loat.
    pub fn kind(self) -> char {
        match self {
            Self::U8 | Self::U16 | Self::U32 | Self::U64 => 'u',
            Self::I8 | Self::I16 | Self::I32 | Self::I64 => 'i',
            Self::F16 | Self::F32 | Self::F64 => 'f',
        }
    }

    pub fn size(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    /// The value of white, and of an opaque alpha.
    pub fn white(self) -> f64 {
        match self.kind() {
            'f' => 1.0,
            kind => (u64::MAX >> (64 - 8 * self.size() + usize::from(kind == 'i'))) as f64,
        }
    }

    /// The sample that `bytes` start with, and its exact value if the type is an integer.
    pub fn get(self, bytes: &[u8]) -> (f64, Option<i128>) {
        let bytes = &bytes[..self.size()];
        let signed = |value: i64| (value as f64, Some(i128::from(value)));
        match self {
            Self::U8 => signed(bytes[0].into()),
            Self::U16 => signed(cast::<u16>(bytes).into()),
            Self::U32 => signed(cast::<u32>(bytes).into()),
            Self::U64 => (cast::<u64>(bytes) as f64, Some(cast::<u64>(bytes).into())),
            Self::I8 => signed(cast::<i8>(bytes).into()),
            Self::I16 => signed(cast::<i16>(bytes).into()),
            Self::I32 => signed(cast::<i32>(bytes).into()),
            Self::I64 => signed(cast(bytes)),
            Self::F16 => (f16::from_bits(cast(bytes)).into(), None),
            Self::F32 => (cast::<f32>(bytes).into(), None),
            Self::F64 => (cast(bytes), None),
        }
    }

    /// The bytes of `value`, or of `exact` where an integer type needs more digits than that has.
    pub fn put(self, value: f64, exact: Option<i128>) -> Vec<u8> {
        match self {
            Self::F16 => f16::from_f64(value).to_ne_bytes().to_vec(),
            Self::F32 => (value as f32).to_ne_bytes().to_vec(),
            Self::F64 => value.to_ne_bytes().to_vec(),
            _ => {
                let mut bytes =
                    exact.unwrap_or(value as i128).to_le_bytes()[..self.size()].to_vec();
                self.reorder(&mut bytes, false);
                bytes
            }
        }
    }

    /// The sample that `value` would be stored as, so that 0.1 matches a 32-bit 0.1.
    pub fn rounded(self, value: f64) -> f64 {
        if self.kind() == 'f' {
            self.get(&self.put(value, None)).0
        } else {
            value
        }
    }

    /// Turns samples from a file's byte order into the machine's, or back.
    pub fn reorder(self, bytes: &mut [u8], big_endian: bool) {
        if self.size() > 1 && big_endian != cfg!(target_endian = "big") {
            bytes
                .chunks_exact_mut(self.size())
                .for_each(<[u8]>::reverse);
        }
    }
}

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

    pub fn indexed(palette: Vec<[u8; 4]>) -> Self {
        Self {
            palette: Some(palette),
            ..Self::grey(255)
        }
    }

    /// Bytes in a pixel.
    pub fn size(&self) -> usize {
        self.depth.size() * self.channels as usize
    }

    /// The bits that a sample needs, which for a few levels of grey is less than a byte.
    pub fn bits(&self) -> usize {
        let packs = self.depth == Depth::U8 && self.channels == Channels::Grey;
        [1, 2, 4]
            .into_iter()
            .find(|bits| packs && self.white == f64::from((1 << bits) - 1))
            .unwrap_or(8 * self.depth.size())
    }

    pub fn decode(&self, bytes: &[u8]) -> Pixel {
        let (first, integer) = self.depth.get(bytes);
        if let Some(palette) = &self.palette {
            let [colour @ .., alpha] = palette
                .get(first as usize)
                .unwrap_or(&[0, 0, 0, 255])
                .map(f64::from);
            return Pixel {
                colour,
                alpha,
                integer,
            };
        }
        let sample = |i: usize| self.depth.get(&bytes[i * self.depth.size()..]).0;
        let colour = if self.channels.has_colour() {
            [first, sample(1), sample(2)]
        } else {
            [first; 3]
        };
        let keyed = if self.key == Some(colour) {
            0.0
        } else {
            self.white
        };
        let alpha = if self.channels.has_alpha() {
            sample(self.channels as usize - 1)
        } else {
            keyed
        };
        Pixel {
            colour,
            alpha,
            integer: integer.filter(|_| !self.channels.has_colour()),
        }
    }

    pub fn encode(&self, pixel: &Pixel) -> Vec<u8> {
        let mut bytes = match self.channels.has_colour() {
            true => pixel
                .colour
                .iter()
                .flat_map(|&channel| self.depth.put(channel, None))
                .collect(),
            false => self.depth.put(pixel.colour[0], pixel.integer),
        };
        if self.channels.has_alpha() {
            bytes.extend(self.depth.put(pixel.alpha, None));
        }
        bytes
    }
}

/// Spreads `count` samples of fewer than 8 `bits`, leftmost in the high bits, to a byte each.
pub fn unpack(packed: &[u8], bits: usize, count: usize, samples: &mut Vec<u8>) {
    samples.clear();
    samples.extend((0..count).map(|i| packed[i * bits / 8] << (i * bits % 8) >> (8 - bits)));
}

/// The reverse of [`unpack`], in place. Samples of whole bytes stay as they are.
pub fn pack(row: &mut Vec<u8>, bits: usize) {
    if bits < 8 {
        let byte = |samples: &[u8]| {
            samples
                .iter()
                .zip(1..)
                .map(|(sample, i)| sample << (8 - i * bits))
                .sum()
        };
        *row = row.chunks(8 / bits).map(byte).collect();
    }
}
