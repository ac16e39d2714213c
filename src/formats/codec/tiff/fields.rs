//! Writing the tags that an output takes over from its input.

use std::borrow::Cow;
use std::io::Cursor;

use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, Rational, TiffKindStandard, TiffValue};
use tiff::tags::{Tag, Type};

use super::codes::{
    GDAL_METADATA, IMAGEJ_LENGTHS, IMAGEJ_METADATA, RPC_COEFFICIENTS, X_POSITION, Y_POSITION,
};
use super::georeference::Georeference;
use super::legend::Legend;
use super::tags::Tags;
use crate::formats::pixels::picture::Picture;

/// The finest that a resolution is written.
const MAX_DENOMINATOR: f64 = 1e9;

pub type NewDirectory<'a, 'b> = DirectoryEncoder<'a, &'b mut Cursor<Vec<u8>>, TiffKindStandard>;

/// Writes `tags` on a page of `picture`.
pub fn write(
    directory: &mut NewDirectory<'_, '_>,
    tags: &Tags,
    picture: &Picture<'_>,
    is_first: bool,
) -> TiffResult<()> {
    let fractions = [
        (Tag::XResolution, tags.resolution.map(|[across, _]| across)),
        (Tag::YResolution, tags.resolution.map(|[_, down]| down)),
        (X_POSITION, tags.position[0]),
        (Y_POSITION, tags.position[1]),
    ];
    for (tag, value) in fractions {
        if let Some(value) = value {
            directory.write_tag(tag, fraction(value))?;
        }
    }
    if let Some(unit) = tags.unit {
        directory.write_tag(Tag::ResolutionUnit, unit)?;
    }
    if is_first || !tags.pages_lie_apart {
        write_georeference(directory, &tags.georeference)?;
    }
    if picture.keeps_no_data {
        write_text(
            directory,
            Tag::GdalNodata,
            tags.no_data_text(&picture.layout).as_bytes(),
        )?;
    }
    if !tags.legend.colour_table.is_empty() {
        directory.write_tag(Tag::ColorMap, &tags.legend.colour_table[..])?;
    }
    if is_first {
        write_legend(directory, &tags.legend)?;
    }
    Ok(())
}

fn write_georeference(
    directory: &mut NewDirectory<'_, '_>,
    place: &Georeference,
) -> TiffResult<()> {
    if !place.keys.is_empty() {
        directory.write_tag(Tag::GeoKeyDirectoryTag, &place.keys[..])?;
    }
    let numbers = [
        (Tag::ModelPixelScaleTag, &place.scale),
        (Tag::ModelTiepointTag, &place.tie_points),
        (Tag::ModelTransformationTag, &place.matrix),
        (Tag::GeoDoubleParamsTag, &place.key_numbers),
        (RPC_COEFFICIENTS, &place.rpc),
    ];
    for (tag, values) in numbers {
        if !values.is_empty() {
            directory.write_tag(tag, &values[..])?;
        }
    }
    write_text(directory, Tag::GeoAsciiParamsTag, &place.key_text)
}

fn write_legend(directory: &mut NewDirectory<'_, '_>, legend: &Legend) -> TiffResult<()> {
    for (tag, _, text) in &legend.texts {
        write_text(directory, *tag, text.as_bytes())?;
    }
    if let Some((lengths, bytes)) = legend.imagej.to_tags() {
        directory.write_tag(IMAGEJ_LENGTHS, &lengths[..])?;
        directory.write_tag(IMAGEJ_METADATA, &bytes[..])?;
    }
    match legend
        .gdal
        .as_ref()
        .filter(|metadata| !metadata.children.is_empty())
    {
        Some(metadata) => write_text(directory, GDAL_METADATA, metadata.to_string().as_bytes()),
        None => Ok(()),
    }
}

/// Writes `text`, unless it is empty.
pub fn write_text(directory: &mut NewDirectory<'_, '_>, tag: Tag, text: &[u8]) -> TiffResult<()> {
    match text.last() {
        None => Ok(()),
        Some(0) => directory.write_tag(tag, Text(text)),
        Some(_) => directory.write_tag(tag, Text(&[text, &[0]].concat())),
    }
}

/// Text in any encoding, with the zero that ends it. The crate's own type takes only ASCII.
struct Text<'a>(&'a [u8]);

impl TiffValue for Text<'_> {
    const BYTE_LEN: u8 = 1;
    const FIELD_TYPE: Type = Type::ASCII;

    fn count(&self) -> usize {
        self.0.len()
    }

    fn data(&self) -> Cow<'_, [u8]> {
        Cow::Borrowed(self.0)
    }
}

/// `value` over the largest denominator that leaves room for the numerator.
fn fraction(value: f64) -> Rational {
    let room = (f64::from(u32::MAX) / value.max(1.0)).floor();
    let denominator = room.min(MAX_DENOMINATOR);
    Rational {
        n: (value * denominator).round() as u32,
        d: denominator as u32,
    }
}
