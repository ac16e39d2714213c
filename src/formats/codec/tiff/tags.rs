//! The tags that give a TIFF its scale and its place in the world.

use image::metadata::Orientation;
use tiff::decoder::ifd::Value;
use tiff::tags::Tag;

use super::decoder::TiffDecoder;
use crate::formats::codec::placement::Placement;
use crate::formats::error::Result;
use crate::formats::pixels::orientation;

/// The GeoTIFF key that says whether whole coordinates are pixels' corners or centres, and its
/// value for centres.
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;

/// The tags that an output takes over from its input.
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
    /// GeoTIFF's keys, in sets of four after a header of four. They may point into the next two.
    pub keys: Vec<u16>,
    pub key_numbers: Vec<f64>,
    pub key_text: Option<String>,
    /// GDAL's value for missing data, as text.
    pub no_data: Option<String>,
}

impl Tags {
    /// The tags of the current directory.
    pub fn read(decoder: &mut TiffDecoder<'_>, white_is_zero: bool) -> Result<Self> {
        // Text in a legacy code page fails to decode, and none of it bears on the pixels.
        let description = decoder.get_tag_ascii_string(Tag::ImageDescription).ok();
        let key_text = decoder.get_tag_ascii_string(Tag::GeoAsciiParamsTag).ok();
        let no_data = decoder.get_tag_ascii_string(Tag::GdalNodata).ok();

        let across = read_resolution(decoder, Tag::XResolution);
        let down = read_resolution(decoder, Tag::YResolution);
        Ok(Self {
            white_is_zero,
            resolution: across.zip(down).map(<[f64; 2]>::from),
            imagej: description.filter(|text| text.starts_with("ImageJ=")),
            scale: read_numbers(decoder, Tag::ModelPixelScaleTag)?,
            tie_points: read_numbers(decoder, Tag::ModelTiepointTag)?,
            matrix: read_numbers(decoder, Tag::ModelTransformationTag)?,
            key_numbers: read_numbers(decoder, Tag::GeoDoubleParamsTag)?,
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

    /// Whether a value other than zero marks missing data.
    pub fn has_nonzero_no_data(&self) -> bool {
        self.no_data().is_some_and(|value| value != 0.0)
    }

    /// Makes the tags speak of the image as it is seen.
    pub fn turn(&mut self, orientation: Orientation) {
        if orientation::transposes(orientation) {
            self.resolution = self.resolution.map(|[across, down]| [down, across]);
        }
    }

    /// Makes the tags speak of cells instead of pixels.
    pub fn place(&mut self, placements: [Placement; 2]) {
        let is_centred = self.pixel_is_point();
        for (axis, mut placement) in placements.into_iter().enumerate() {
            if is_centred {
                placement = placement.centred();
            }
            if let Some(resolution) = &mut self.resolution {
                resolution[axis] /= placement.step;
            }
            self.place_matrix(axis, placement);
            // A tie point moves by the scale of a pixel, so the scale changes last.
            self.place_tie_points(axis, placement);
            if let Some(scale) = self.scale.get_mut(axis) {
                *scale *= placement.step;
            }
        }
    }

    /// Whether whole coordinates are the centres of pixels, rather than their corners.
    fn pixel_is_point(&self) -> bool {
        // A key is its id, the tag that holds its value or 0 for itself, a count and the value.
        let wanted = [RASTER_TYPE, 0, 1, PIXEL_IS_POINT];
        let (keys, _) = self.keys.as_chunks();
        keys.iter().skip(1).any(|&key| key == wanted)
    }

    fn place_matrix(&mut self, axis: usize, Placement { start, step }: Placement) {
        let (rows, _) = self.matrix.as_chunks_mut::<4>();
        for row in rows {
            row[3] += row[axis] * start;
            row[axis] *= step;
        }
    }

    fn place_tie_points(&mut self, axis: usize, Placement { start, step }: Placement) {
        let (points, _) = self.tie_points.as_chunks_mut::<6>();

        // Many readers expect a lone tie point at the first pixel, so its world end moves instead.
        if let [point] = points
            && let Some(&scale) = self.scale.get(axis)
        {
            // Rows run against y.
            let per_pixel = if axis == 0 { scale } else { -scale };
            point[3 + axis] += (start - point[axis]) * per_pixel;
            point[axis] = 0.0;
            return;
        }
        for point in points {
            point[axis] = (point[axis] - start) / step;
        }
    }
}

/// The value of `tag`, if it is a fraction above zero.
fn read_resolution(decoder: &mut TiffDecoder<'_>, tag: Tag) -> Option<f64> {
    match decoder.get_tag(tag) {
        Ok(Value::Rational(numerator @ 1.., denominator @ 1..)) => {
            Some(f64::from(numerator) / f64::from(denominator))
        }
        _ => None,
    }
}

/// The values of `tag`, or none if it is missing.
fn read_numbers(decoder: &mut TiffDecoder<'_>, tag: Tag) -> Result<Vec<f64>> {
    match decoder.find_tag(tag)? {
        Some(value) => Ok(value.into_f64_vec()?),
        None => Ok(Vec::new()),
    }
}

impl Tags {
    pub fn dropped(&self) -> Vec<String> {
        Vec::new()
    }
    pub fn is_calibrated(&self) -> bool {
        false
    }
}
