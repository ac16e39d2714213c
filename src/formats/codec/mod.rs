//! A module for each format, and the choice between them.

mod bmp;
mod gif;
mod jpeg;
pub mod movingai;
pub mod nifti;
pub mod npy;
pub mod placement;
mod png;
mod pnm;
pub mod ros;
pub mod tiff;
mod webp;

use std::path::Path;

use super::error::{Result, refuse};
use super::file::data::Data;
use super::format::Format;
use super::options::ReadOptions;
use super::pixels::layout::Layout;
use super::pixels::picture::Picture;
use super::pixels::raster::Raster;
use super::pixels::shape::Shape;
use super::pixels::support::Support;
use super::source::Geometry;
use crate::image::grid::Grid;

/// Reads the header of an image.
pub(super) fn open<'a>(
    format: Format,
    data: Data<'a>,
    options: &ReadOptions,
) -> Result<(Raster<'a>, Geometry)> {
    let plain = |raster| (raster, Geometry::None);
    match format {
        Format::Png => png::open(data, options).map(plain),
        Format::Bmp => bmp::open(data, options).map(plain),
        Format::Gif => gif::open(data, options).map(plain),
        Format::Jpeg => jpeg::open(data, options).map(plain),
        Format::WebP => webp::open(data, options).map(plain),
        Format::Pnm => pnm::open(data, options).map(plain),
        Format::Tiff => {
            tiff::open(data, options).map(|(raster, tags)| (raster, Geometry::Tiff(Box::new(tags))))
        }
        Format::Npy => npy::open(data, options).map(|(raster, axes)| (raster, Geometry::Npy(axes))),
        Format::Nifti => {
            nifti::open(data, options).map(|(raster, header)| (raster, Geometry::Nifti(header)))
        }
        Format::MovingAi | Format::Ros => refuse!("a {format} map is not an image"),
    }
}

pub(super) fn support(format: Format, extension: &str) -> Support {
    match format {
        Format::Png => png::SUPPORT,
        Format::Tiff => tiff::SUPPORT,
        Format::Bmp => bmp::SUPPORT,
        Format::Gif => gif::SUPPORT,
        Format::WebP => webp::SUPPORT,
        Format::Pnm => pnm::support(extension),
        Format::Npy => npy::SUPPORT,
        Format::Nifti => nifti::SUPPORT,
        Format::Jpeg | Format::MovingAi | Format::Ros => Support::GREY,
    }
}

pub(super) fn check_slices(format: Format, slices: usize) -> Result<()> {
    if slices > 1 && !matches!(format, Format::Tiff | Format::Npy | Format::Nifti) {
        refuse!("a {format} file cannot hold {slices} slices; write a .tif, .npy or .nii.gz");
    }
    Ok(())
}

/// The bytes of a file called `name`, whose format must [`support`] the picture. With a `grid`, the
/// picture is a smaller copy of the file that `geometry` came from.
pub(super) fn encode(
    name: &Path,
    picture: &Picture<'_>,
    geometry: &Geometry,
    grid: Option<&Grid>,
) -> Result<Vec<u8>> {
    let (format, extension) = Format::to_write(name)?;
    match (format, geometry) {
        (Format::Png, _) => png::write(picture),
        (Format::Bmp, _) => bmp::write(picture),
        (Format::Gif, _) => gif::write(picture),
        (Format::WebP, _) => webp::write(picture),
        (Format::Pnm, _) => Ok(pnm::write(picture, extension)),
        (Format::Tiff, Geometry::Tiff(tags)) => tiff::write(picture, tags, grid),
        (Format::Tiff, _) => tiff::write(picture, &tiff::Tags::default(), None),
        (Format::Npy, Geometry::Npy(axes)) => Ok(npy::write(picture, axes)),
        (Format::Npy, _) => Ok(npy::write(picture, &npy::Axes::of(picture.shape))),
        (Format::Nifti, Geometry::Nifti(header)) => {
            nifti::write(picture, header.clone(), grid, extension)
        }
        (Format::Nifti, _) => {
            nifti::write(picture, nifti::Header::new(picture.shape), grid, extension)
        }
        (Format::Jpeg | Format::MovingAi | Format::Ros, _) => {
            refuse!("this image cannot be written as a {format} map")
        }
    }
}

/// A raster of palette indices. GIF and BMP have no other way to store grey, so if every colour in
/// use is one, the raster holds those greys and not their places in the palette.
fn indexed_or_grey<'a>(shape: Shape, palette: Vec<[u8; 4]>, mut indices: Vec<u8>) -> Raster<'a> {
    let grey = |[red, green, blue, alpha]: [u8; 4]| {
        (red == green && green == blue && alpha == 255).then_some(red)
    };
    let greys: [Option<u8>; 256] =
        std::array::from_fn(|index| palette.get(index).copied().and_then(grey));
    if !indices
        .iter()
        .all(|&index| greys[usize::from(index)].is_some())
    {
        return Raster::buffered(shape, Layout::indexed(palette), indices);
    }
    for index in indices.iter_mut() {
        *index = greys[usize::from(*index)].unwrap_or(0);
    }
    Raster::buffered(shape, Layout::grey(255), indices)
}

/// The colours of a palette without their alpha.
fn opaque(palette: &[[u8; 4]]) -> Vec<[u8; 3]> {
    palette.iter().map(|&[colour @ .., _]| colour).collect()
}
