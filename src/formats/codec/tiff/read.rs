//! Reading a TIFF: its pages, and the bands of each, are the slices of one volume.

use image::metadata::Orientation;
use tiff::tags::Tag;

use super::chunks;
use super::decoder::{self, TiffDecoder};
use super::page::Page;
use super::tags::Tags;
use crate::formats::error::{Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::options::{ReadOptions, Value};
use crate::formats::pixels::dimensions::Samples;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;

/// The bits of `NewSubfileType` that mark a thumbnail or overview, and a transparency mask.
const NOT_A_PAGE: u32 = 0b101;

pub fn open<'a>(
    data: Data<'a>,
    _samples: Samples,
    options: &ReadOptions,
) -> Result<(Raster<'a>, Tags)> {
    let file_len = data.len;
    let mut decoder = decoder::open(data)?;
    let pages = list_pages(&mut decoder, file_len, options)?;
    let shape = volume_shape(&pages, options)?;

    // The first page speaks for the volume.
    let first = &pages[0];
    decoder.seek_to_image(first.index)?;
    let mut tags = Tags::read(&mut decoder, first.storage.white_is_zero())?;
    let description = decoder.get_tag_ascii_string(Tag::ImageDescription);
    if hides_pages(&description.unwrap_or_default(), shape.slices as u64) {
        refuse!(
            "the description lists more slices than there are pages; \
             save the stack with a page for each"
        );
    }
    let orientation = read_orientation(&mut decoder, &tags)?;
    tags.turn(orientation);

    // A tile that is left out reads as zeros, which is wrong if it stands for another value.
    if tags.has_nonzero_no_data() && pages.iter().any(Page::is_sparse) {
        refuse!(
            "tiles of missing data are left out of the file; save it without the sparse option"
        );
    }

    let layout = first.layout.clone();
    let packing = first.packing();
    let lossy = pages.iter().any(Page::is_lossy);
    let mut raster = Raster::new(shape, layout, move |sink: Sink<'_>| {
        for page in &pages {
            chunks::scan(&mut decoder, page, sink)?;
        }
        Ok(())
    });
    raster.packing = packing;
    raster.lossy = lossy;
    raster.no_data = tags.no_data().map(Value::Real);
    raster.orientation = orientation;
    Ok((raster, tags))
}

fn list_pages(
    decoder: &mut TiffDecoder<'_>,
    file_len: u64,
    options: &ReadOptions,
) -> Result<Vec<Page>> {
    let mut pages = Vec::new();
    for index in 0.. {
        let subfile_type = decoder.find_tag_unsigned(Tag::NewSubfileType)?.unwrap_or(0);
        if subfile_type & NOT_A_PAGE == 0 {
            pages.push(Page::read(decoder, index, file_len, options)?);
        }
        if !decoder.more_images() {
            break;
        }
        decoder.next_image()?;
    }
    Ok(pages)
}

/// The shape of all pages together, if there is at least one and all are alike.
fn volume_shape(pages: &[Page], options: &ReadOptions) -> Result<Shape> {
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
    Shape::checked(first.width as u64, first.height as u64, slices, options)
}

/// ImageJ and tifffile can store a stack under one page, and say so only in the description.
fn hides_pages(description: &str, slices: u64) -> bool {
    if description.starts_with("ImageJ=") {
        let images = description
            .lines()
            .find_map(|line| line.strip_prefix("images=")?.trim().parse::<u64>().ok());
        return images.is_some_and(|images| images > slices);
    }
    description.starts_with(r#"{"shape""#) && description.contains(r#""truncated": true"#)
}

fn read_orientation(decoder: &mut TiffDecoder<'_>, tags: &Tags) -> Result<Orientation> {
    let code = decoder.find_tag_unsigned(Tag::Orientation)?;
    match code.and_then(Orientation::from_exif) {
        // Coordinates refer to the rows as stored, so GIS programs do not turn such a file.
        Some(orientation) if !tags.is_georeferenced() => Ok(orientation),
        _ => Ok(Orientation::NoTransforms),
    }
}
