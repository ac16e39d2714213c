//! TIFF. The `tiff` crate parses the directories and expands most chunks; what the samples mean is
//! decided here, since it knows no palettes, no Group 3 fax and no fill order.

mod chunks;
mod fax;
mod page;
mod patched;
pub mod tags;
pub mod write;

use image::metadata::Orientation;
use tiff::TiffError;
use tiff::decoder::Limits;
use tiff::tags::Tag;

use self::page::Page;
use self::patched::Patched;
use self::tags::Tags;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;

type Decoder<'a> = tiff::decoder::Decoder<Patched<'a>>;

/// The bits of `NewSubfileType` that mark a thumbnail or overview, and a transparency mask.
const NOT_A_PAGE: u32 = 0b101;

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => error.into(),
            _ => Self::damaged(error),
        }
    }
}

pub fn open<'a>(data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, Tags)> {
    let stored = data.len;
    let mut limits = Limits::default();
    limits.intermediate_buffer_size = usize::MAX;
    let mut decoder = Decoder::new(Patched::new(data.into_stream()?))?.with_limits(limits);
    let pages = list_pages(&mut decoder, stored, options)?;
    let Some(first) = pages.first() else {
        refuse!("the file has thumbnails but no image")
    };
    if let Some(odd) = pages.iter().position(|page| !page.matches(first)) {
        refuse!(
            "page {} differs from the first in size or type, so they are not slices of one volume",
            odd + 1
        );
    }
    let slices = pages.len() as u64 * first.bands() as u64;
    let shape = Shape::checked(first.width as u64, first.height as u64, slices, options)?;

    decoder.seek_to_image(first.index)?;
    let mut tags = Tags::read(&mut decoder, first.white_is_zero)?;
    if hides_pages(
        &decoder
            .get_tag_ascii_string(Tag::ImageDescription)
            .unwrap_or_default(),
        slices,
    ) {
        refuse!(
            "the description lists more slices than there are pages; save the stack with a page for each"
        );
    }
    // Coordinates refer to the rows as stored, so GIS programs do not turn such a file.
    let turn = decoder
        .find_tag_unsigned(Tag::Orientation)?
        .filter(|_| !tags.is_georeferenced());
    let orientation = turn
        .and_then(Orientation::from_exif)
        .unwrap_or(Orientation::NoTransforms);
    tags.turn(orientation);

    let layout = first.layout.clone();
    let packing = first.packing();
    let lossy = pages.iter().any(Page::is_lossy);
    let no_data = tags.no_data();
    if no_data.is_some_and(|value| value != 0.0) && pages.iter().any(Page::is_sparse) {
        refuse!(
            "tiles of missing data are left out of the file; save it without the sparse option"
        );
    }
    let rows = move |sink: Sink<'_>| {
        pages
            .iter()
            .try_for_each(|page| chunks::scan(&mut decoder, page, sink))
    };
    let mut raster = Raster::new(shape, layout, rows);
    raster.packing = packing;
    raster.lossy = lossy;
    raster.no_data = no_data;
    raster.orientation = orientation;
    Ok((raster, tags))
}

/// ImageJ and tifffile can store a stack under one page, and say so only in the description.
fn hides_pages(description: &str, slices: u64) -> bool {
    let images = description
        .lines()
        .find_map(|line| line.strip_prefix("images=")?.trim().parse::<u64>().ok());
    (description.starts_with("ImageJ=") && images.is_some_and(|images| images > slices))
        || (description.starts_with("{\"shape\"") && description.contains("\"truncated\": true"))
}

fn list_pages(decoder: &mut Decoder<'_>, stored: u64, options: &ReadOptions) -> Result<Vec<Page>> {
    let mut pages = Vec::new();
    for index in 0.. {
        if decoder.find_tag_unsigned(Tag::NewSubfileType)?.unwrap_or(0) & NOT_A_PAGE == 0 {
            pages.push(Page::read(decoder, index, stored, options)?);
        }
        if !decoder.more_images() {
            break;
        }
        decoder.next_image()?;
    }
    Ok(pages)
}
