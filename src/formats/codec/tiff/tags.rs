//! The tags that give a TIFF its scale and its place in the world.

use image::metadata::Orientation;
use tiff::decoder::ifd::Value;
use tiff::tags::Tag;

use super::Decoder;
use crate::formats::codec::placement::Placement;
use crate::formats::error::Result;
use crate::formats::pixels::orientation;

/// The GeoTIFF key that says whether whole coordinates are pixels' corners or centres, and its
/// value for centres.
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;

#[derive(Clone, Debug, Default)]
pub struct Tags {
    pub white_is_zero: bool,
    /// Pixels across and down in a unit of length.
    pub resolution: Option<[f64; 2]>,
    pub unit: Option<u16>,
    /// ImageJ's description, which holds the unit and the spacing of slices.
    pub imagej: Option<String>,
    /// The size of a pixel in x, y and z.
    pub scale: Vec<f64>,
    /// Sets of six: a column, a row, a layer, and the x, y and z that they lie at.
    pub tie_points: Vec<f64>,
    /// Four rows of four, from pixels to the world.
    pub matrix: Vec<f64>,
    pub keys: Vec<u16>,
    pub key_numbers: Vec<f64>,
    pub key_text: Option<String>,
    pub no_data: Option<String>,
}

impl Tags {
    pub fn read(decoder: &mut Decoder<'_>, white_is_zero: bool) -> Result<Self> {
        // Text in a legacy code page fails to decode, and none of it bears on the pixels.
        let [description, key_text, no_data] = [
            Tag::ImageDescription,
            Tag::GeoAsciiParamsTag,
            Tag::GdalNodata,
        ]
        .map(|tag| decoder.get_tag_ascii_string(tag).ok());
        let [across, down] =
            [Tag::XResolution, Tag::YResolution].map(|tag| match decoder.get_tag(tag) {
                Ok(Value::Rational(above @ 1.., below @ 1..)) => {
                    Some(f64::from(above) / f64::from(below))
                }
                _ => None,
            });
        let mut numbers = |tag| -> Result<Vec<f64>> {
            Ok(decoder
                .find_tag(tag)?
                .map(Value::into_f64_vec)
                .transpose()?
                .unwrap_or_default())
        };
        Ok(Self {
            white_is_zero,
            resolution: across.zip(down).map(<[f64; 2]>::from),
            imagej: description.filter(|text| text.starts_with("ImageJ=")),
            scale: numbers(Tag::ModelPixelScaleTag)?,
            tie_points: numbers(Tag::ModelTiepointTag)?,
            matrix: numbers(Tag::ModelTransformationTag)?,
            key_numbers: numbers(Tag::GeoDoubleParamsTag)?,
            keys: decoder
                .find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?
                .unwrap_or_default(),
            unit: decoder.get_tag_unsigned(Tag::ResolutionUnit).ok(),
            key_text,
            no_data,
        })
    }

    pub fn is_georeferenced(&self) -> bool {
        !(self.scale.is_empty() && self.tie_points.is_empty() && self.matrix.is_empty())
    }

    pub fn no_data(&self) -> Option<f64> {
        self.no_data.as_ref()?.trim().parse().ok()
    }

    pub fn turn(&mut self, orientation: Orientation) {
        if orientation::transposes(orientation) {
            self.resolution = self.resolution.map(|[across, down]| [down, across]);
        }
    }

    /// Makes the tags speak of cells instead of pixels.
    pub fn place(&mut self, placements: [Placement; 2]) {
        let centred = self
            .keys
            .as_chunks()
            .0
            .iter()
            .skip(1)
            .any(|&key| key == [RASTER_TYPE, 0, 1, PIXEL_IS_POINT]);
        for (axis, placement) in placements.into_iter().enumerate() {
            let Placement { start, step } = if centred {
                placement.centred()
            } else {
                placement
            };
            if let Some(resolution) = &mut self.resolution {
                resolution[axis] /= step;
            }
            for row in self.matrix.as_chunks_mut::<4>().0 {
                row[3] += row[axis] * start;
                row[axis] *= step;
            }
            match (self.tie_points.as_chunks_mut::<6>().0, self.scale.get(axis)) {
                // Many readers expect a lone tie point at the first pixel. Rows run against y.
                ([point], Some(scale)) => {
                    point[3 + axis] +=
                        (start - point[axis]) * if axis == 0 { *scale } else { -scale };
                    point[axis] = 0.0;
                }
                (points, _) => points
                    .iter_mut()
                    .for_each(|point| point[axis] = (point[axis] - start) / step),
            }
            if let Some(scale) = self.scale.get_mut(axis) {
                *scale *= step;
            }
        }
    }
}
