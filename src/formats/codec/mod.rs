//! A module for each image format, and the choice between them.

mod bmp;
pub mod density;
pub mod detached;
pub mod gdal;
mod gif;
mod gzip;
mod jpeg;
pub mod legend;
pub mod metadata;
pub mod metaimage;
pub mod nifti;
mod npy;
mod nrrd;
mod palette;
mod payload;
pub mod placement;
mod png;
mod png_notes;
mod pnm;
mod tiff;
mod webp;
pub mod world;

use std::path::Path;

use self::density::{Density, JFIF_BYTES, PixelScale};
use self::metadata::Metadata;
use self::metaimage::MetaHeader;
use self::nifti::header::NiftiHeader;
use self::npy::NpyArray;
use self::placement::Placements;
use self::tiff::tags::Tags;
use self::world::World;
use super::error::{Result, refuse};
use super::file::data::Data;
use super::format::Format;
use super::options::ReadOptions;
use super::pixels::dimensions::Samples;
use super::pixels::picture::Picture;
use super::pixels::raster::Raster;
use super::pixels::support::Support;
use crate::base::memory;

/// The copies of a row that a codec may hold: its own, the row above, and what filters make of it.
const ROWS_AT_ONCE: u64 = 4;

/// Reads the header of an image.
pub fn open<'a>(
    format: Format,
    data: Data<'a>,
    samples: Samples,
    options: &ReadOptions,
) -> Result<(Raster<'a>, Metadata)> {
    let (raster, metadata) = open_as(format, data, samples, options)?;
    let row = raster.shape.width as u64 * raster.layout.size() as u64;
    drop(memory::promise(ROWS_AT_ONCE * row)?);
    Ok((raster, metadata))
}

fn open_as<'a>(
    format: Format,
    mut data: Data<'a>,
    samples: Samples,
    options: &ReadOptions,
) -> Result<(Raster<'a>, Metadata)> {
    Ok(match format {
        Format::Png => {
            let (raster, scale) = png::open(data, options)?;
            (raster, Metadata::Scale(scale))
        }
        Format::Bmp => {
            let scale = PixelScale::of(bmp::density(&mut data)?);
            (bmp::open(data, options)?, Metadata::Scale(scale))
        }
        Format::Gif => (gif::open(data, options)?, Metadata::None),
        Format::Jpeg => {
            let scale = PixelScale::of(Density::of_jpeg(&data.head(JFIF_BYTES)?));
            (jpeg::open(data, options)?, Metadata::Scale(scale))
        }
        Format::WebP => (webp::open(data, options)?, Metadata::None),
        Format::Pnm => (pnm::open(data, options)?, Metadata::None),
        Format::Tiff => {
            let (raster, tags) = tiff::read::open(data, samples, options)?;
            (raster, Metadata::Tiff(Box::new(tags)))
        }
        Format::Npy => {
            let (raster, array) = npy::open(data, options)?;
            (raster, Metadata::Npy(array))
        }
        Format::Npz => {
            let (member, bytes) = npy::archive::unpack(data, options)?;
            let (raster, array) = npy::open(Data::of(bytes), options)?;
            (raster, Metadata::Npy(NpyArray { member, ..array }))
        }
        Format::Nifti => {
            let (raster, header) = nifti::open(data, options)?;
            (raster, Metadata::Nifti(header))
        }
        Format::Nrrd => {
            let (raster, header) = nrrd::open(data, options)?;
            (raster, Metadata::Nrrd(header))
        }
        Format::MetaImage => {
            let (raster, header) = metaimage::open(data, options)?;
            (raster, Metadata::MetaImage(header))
        }
        Format::MovingAi | Format::Ros => refuse!("a {format} map is not an image"),
    })
}

/// What a file of this format and extension can store.
pub fn support(format: Format, extension: &str) -> Support {
    match format {
        Format::Png => png::SUPPORT,
        Format::Tiff => tiff::write::SUPPORT,
        Format::Bmp => bmp::SUPPORT,
        Format::Gif => gif::SUPPORT,
        Format::WebP => webp::SUPPORT,
        Format::Pnm => pnm::support(extension),
        Format::Npy | Format::Npz => npy::SUPPORT,
        Format::Nifti | Format::Nrrd | Format::MetaImage => nifti::SUPPORT,
        Format::Jpeg | Format::MovingAi | Format::Ros => Support::GREY,
    }
}

/// Refuses several slices for a format that holds one.
pub fn check_slices(format: Format, slices: usize) -> Result<()> {
    if slices > 1 && !format.holds_stacks() {
        refuse!("a {format} file cannot hold {slices} slices; write a .tif, .npy or .nii.gz");
    }
    Ok(())
}

/// The bytes of a file called `name`, whose format must [`support`] the picture. The picture
/// lies at `placements` in the file that `metadata` came from and, if that is of another format, in
/// `world`.
pub fn encode(
    name: &Path,
    picture: &Picture<'_>,
    metadata: &Metadata,
    placements: &Placements,
    world: Option<World>,
) -> Result<Vec<u8>> {
    let (format, extension) = Format::to_write(name)?;
    // The other formats are compressed a row at a time. These are held whole, in a list that
    // doubles as it grows, and again when they are read back.
    let is_held = !matches!(
        format,
        Format::Png | Format::Tiff | Format::Nrrd | Format::MetaImage
    ) && extension != "nii.gz";
    let row = picture.shape.width as u64 * picture.layout.size() as u64;
    let held_rows = 3 * picture.shape.rows() as u64 * u64::from(is_held);
    let _memory = memory::promise((ROWS_AT_ONCE + held_rows) * row)?;
    let density = metadata.density();
    let unnamed = NpyArray::default();
    let array = match metadata {
        Metadata::Npy(array) => array,
        _ => &unnamed,
    };
    match (format, metadata) {
        (Format::Png, _) => png::write(picture, density, metadata.png_texts(), placements),
        (Format::Bmp, _) => bmp::write(picture, density, placements),
        (Format::Gif, _) => gif::write(picture),
        (Format::WebP, _) => webp::write(picture),
        (Format::Pnm, _) => Ok(pnm::write(picture, extension)),
        (Format::Tiff, Metadata::Tiff(tags)) => tiff::write::write(picture, tags, placements),
        (Format::Tiff, _) => tiff::write::write(picture, &Tags::default(), &Placements::UNCHANGED),
        (Format::Npy, _) => Ok(npy::write(picture, array)),
        (Format::Npz, _) => npy::archive::pack(&array.member, &npy::write(picture, array)),
        (Format::Nifti, Metadata::Nifti(header)) => {
            nifti::write(picture, header.clone(), placements, extension)
        }
        (Format::Nifti, _) => {
            let mut header = NiftiHeader::new(picture);
            let Some(world) = world else {
                return nifti::write(picture, header, placements, extension);
            };
            nifti::space::set_world(&mut header, world);
            nifti::write(picture, header, &Placements::UNCHANGED, extension)
        }
        (Format::Nrrd, Metadata::Nrrd(header)) => nrrd::write(picture, header.clone(), placements),
        (Format::Nrrd, _) => nrrd::write(
            picture,
            nrrd::new_header(
                picture,
                world.unwrap_or_else(|| World::of_cells(placements)),
            ),
            &Placements::UNCHANGED,
        ),
        (Format::MetaImage, Metadata::MetaImage(header)) => {
            metaimage::write(picture, header, placements)
        }
        (Format::MetaImage, _) => metaimage::write(
            picture,
            &MetaHeader::new(
                2 + picture.stack.len(),
                world.unwrap_or_else(|| World::of_cells(placements)),
            ),
            &Placements::UNCHANGED,
        ),
        (Format::Jpeg | Format::MovingAi | Format::Ros, _) => {
            refuse!("this image cannot be written as a {format} map")
        }
    }
}
