//! The id that a pixel stands for, and the pixel of an id.

use crate::formats::error::{Result, refuse};
use crate::formats::options::Value;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Layout, Pixel};

/// The id of missing data, which no pixel can have.
pub const MISSING: i128 = i128::MAX;

/// How far arithmetic may have left a float from the whole number that it stands for.
const ARITHMETIC_ERROR: f64 = 1e-3;
/// The most that is allowed for storage, where integers are scaled.
const MOST_STORAGE_ERROR: f64 = 0.125;

/// An id is a number, a palette index, or a colour as `0xRRGGBB`. A colour that is not opaque has
/// its transparency above that.
#[derive(Clone, Debug)]
pub struct IdCoding {
    pub layout: Layout,
    /// The value of white, where the file stores that as 0. Ids are the stored numbers.
    pub inverted_white: Option<i128>,
    /// The most by which storing has changed a value.
    pub rounding: f64,
}

impl IdCoding {
    pub fn plain(layout: Layout) -> Self {
        Self {
            layout,
            inverted_white: None,
            rounding: 0.0,
        }
    }

    pub fn has_colours(&self) -> bool {
        self.layout.channels.has_colour()
    }

    /// The bits that each part of a colour takes in an id.
    fn bits(&self) -> u32 {
        if self.layout.depth == Depth::U16 {
            16
        } else {
            8
        }
    }

    #[inline]
    pub fn id_of(&self, bytes: &[u8]) -> Result<i128> {
        let layout = &self.layout;
        if layout.size() > layout.depth.size() {
            return self.id_of_several(bytes);
        }
        let id = self.whole(bytes)?;
        Ok(self.inverted_white.map_or(id, |white| white - id))
    }

    #[inline]
    fn whole(&self, sample: &[u8]) -> Result<i128> {
        let number = self.layout.depth.get(sample);
        if let Some(exact) = number.exact {
            return Ok(exact);
        }
        let nearest = number.value.round();
        let allowed = ARITHMETIC_ERROR + self.rounding.min(MOST_STORAGE_ERROR);
        if (number.value - nearest).abs() <= allowed && nearest.abs() <= u64::MAX as f64 {
            return Ok(nearest as i128);
        }
        refuse!(
            "the value {} is no whole number, so this is not a label image; a probability \
             map needs a threshold instead",
            Value::Real(
                (number.value as f32)
                    .to_string()
                    .parse()
                    .unwrap_or(number.value)
            )
        )
    }

    fn id_of_several(&self, bytes: &[u8]) -> Result<i128> {
        let layout = &self.layout;
        let transparency = (layout.white - layout.decode(bytes).alpha) as i128;
        if !self.has_colours() {
            if transparency != 0 {
                refuse!("some pixels are partly transparent, so their greys are not ids");
            }
            return self.whole(bytes);
        }
        let mut id = transparency;
        for sample in bytes.chunks_exact(layout.depth.size()).take(3) {
            let part = self.whole(sample)?;
            if part >> self.bits() != 0 {
                refuse!(
                    "{part} is not part of a colour; if the last axis counts images, name the axes"
                );
            }
            id = id << self.bits() | part;
        }
        Ok(id)
    }

    /// The bytes of the pixel that has `id`.
    pub fn pixel_of(&self, id: i128) -> Vec<u8> {
        let layout = &self.layout;
        let part = |place: u32| (id >> (place * self.bits()) & ((1 << self.bits()) - 1)) as f64;
        if self.has_colours() {
            return layout.encode(&Pixel {
                colour: [2, 1, 0].map(part),
                alpha: layout.white - part(3),
                integer: None,
            });
        }
        let value = self.inverted_white.map_or(id, |white| white - id);
        layout.encode(&Pixel {
            colour: [value as f64; 3],
            alpha: layout.white,
            integer: Some(value),
        })
    }

    /// The level of the colour `id`, if that is an opaque grey.
    pub fn level_of(&self, id: i128) -> Option<i128> {
        let level = id & ((1 << self.bits()) - 1);
        (id == (level << self.bits() | level) << self.bits() | level).then_some(level)
    }

    /// Whether the user means `id` by `value`. A number is also the grey of that level, and a
    /// colour is also any palette entry that has it.
    pub fn is_named(&self, id: i128, value: Value) -> bool {
        let pixel = || self.layout.decode(&self.pixel_of(id));
        match value {
            Value::Integer(number) if self.has_colours() => pixel().colour == [number as f64; 3],
            Value::Integer(number) => id == number,
            Value::Real(real) => {
                real.fract() == 0.0 && self.is_named(id, Value::Integer(real as i128))
            }
            Value::Colour(colour) => {
                let scale = if self.layout.depth == Depth::U16 && self.layout.palette.is_none() {
                    257.0
                } else {
                    1.0
                };
                pixel().colour.map(|part| (part / scale).round()) == colour.map(f64::from)
            }
            Value::Opaque => false,
        }
    }

    /// An id as a person knows it.
    pub fn name(&self, id: i128) -> String {
        if self.has_colours() {
            format!("#{id:0digits$X}", digits = 3 * self.bits() as usize / 4)
        } else {
            id.to_string()
        }
    }
}
