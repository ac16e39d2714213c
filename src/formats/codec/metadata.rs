//! What an image says besides its pixels, and a smaller file of its format must say too.

use image::metadata::Orientation;

use super::density::{Density, PixelScale};
use super::legend::Sieve;
use super::metaimage::MetaHeader;
use super::nifti;
use super::nifti::header::NiftiHeader;
use super::npy::NpyArray;
use super::nrrd::{self, header::NrrdHeader};
use super::placement::Placements;
use super::png_notes;
use super::tiff::tags::Tags;
use super::world::{World, length};
use crate::formats::format::Format;
use crate::formats::pixels::dimensions::Dimension;
use crate::formats::pixels::layout::Channels;
use crate::formats::pixels::orientation;

#[derive(Clone, Debug)]
pub enum Metadata {
    None,
    Scale(PixelScale),
    Tiff(Box<Tags>),
    Npy(NpyArray),
    Nifti(NiftiHeader),
    Nrrd(NrrdHeader),
    MetaImage(MetaHeader),
}

impl Metadata {
    /// Whether it gives the image a place in the world.
    pub fn has_coordinates(&self) -> bool {
        match self {
            Self::Tiff(tags) => tags.is_georeferenced(),
            Self::Nifti(_) | Self::Nrrd(_) | Self::MetaImage(_) => self.world().is_some(),
            Self::None | Self::Scale(_) | Self::Npy(_) => false,
        }
    }

    /// Its place in three dimensions, and the axes of the file, counted from the fastest, that run
    /// through them.
    pub fn world(&self) -> Option<(World, Vec<usize>)> {
        match self {
            Self::Nifti(header) => Some((nifti::space::world(header), vec![0, 1, 2])),
            Self::Nrrd(header) => nrrd::world(header),
            Self::MetaImage(header) => header.world(),
            _ => None,
        }
    }

    /// The size of a pixel along `dimension`, in the file's own unit. Its stack has so many axes.
    pub fn spacing(&self, dimension: Dimension, stack: usize) -> Option<f64> {
        let axis = dimension.among_fastest_first(stack)?;
        let spacing = match self {
            Self::Tiff(tags) => tags.spacing(dimension)?,
            Self::Nifti(header) => header.spacing(axis),
            Self::Nrrd(header) => nrrd::spacing(header, axis)?,
            _ => {
                let (world, axes) = self.world()?;
                length(world.steps[axes.iter().position(|&own| own == axis)?])
            }
        };
        Some(spacing.abs()).filter(|spacing| spacing.is_normal())
    }

    /// The unit of [`spacing`](Self::spacing) in millimetres, for a microscope's TIFF.
    pub fn millimetres(&self) -> Option<f64> {
        match self {
            Self::Tiff(tags) if !tags.is_georeferenced() => tags.millimetres(),
            _ => None,
        }
    }

    /// Where a microscope's TIFF has its first pixel along `dimension`, in the same unit. Nothing
    /// if it says so in terms that are no length.
    pub fn position(&self, dimension: Dimension) -> Option<f64> {
        match self {
            Self::Tiff(tags) => tags.position_along(dimension),
            _ => Some(0.0),
        }
    }

    /// The colours that its output must have too: those that a NRRD or a MetaImage header declares,
    /// and a TIFF's three equal planes, which may have been meant as a stack.
    pub fn declared_colours(&self) -> Option<Channels> {
        match self {
            Self::Tiff(tags) if tags.has_colours_by_default => {
                (tags.structure.colours == Some(Channels::Rgb as usize)).then_some(Channels::Rgb)
            }
            Self::Nrrd(header) => nrrd::colours(header),
            Self::MetaImage(header) => header.colours(),
            _ => None,
        }
    }

    /// Whether it is a TIFF whose own tags say where its pixels lie.
    pub fn has_transform(&self) -> bool {
        matches!(self, Self::Tiff(tags) if tags.georeference.has_transform())
    }

    /// Whether it gives its pixels a size that is no program's default.
    pub fn is_calibrated(&self) -> bool {
        match self {
            Self::Tiff(tags) => tags.is_calibrated(),
            _ => self.density().is_some_and(Density::is_calibrated),
        }
    }

    /// Whether an output of `format`, at `placements`, says what size its cells are.
    pub fn keeps_pixel_size(&self, format: Format, placements: &Placements) -> bool {
        let Some(density) = self.density() else {
            return matches!((self, format), (Self::Tiff(_), Format::Tiff));
        };
        let has_place = format == Format::Png || (format == Format::Bmp && density.is_metric);
        has_place && density.of_cells(placements).is_some()
    }

    pub fn density(&self) -> Option<Density> {
        match self {
            Self::Scale(scale) => scale.density,
            _ => None,
        }
    }

    /// What places the image, or names its axes, and goes to no output.
    pub fn dropped(&self) -> Vec<String> {
        match self {
            Self::Scale(scale) => scale.dropped.clone(),
            Self::Tiff(tags) => tags.dropped(),
            Self::Nifti(header) if header.extensions.has_others => {
                vec!["the header's extensions, other than comments and tables of labels".to_owned()]
            }
            _ => Vec::new(),
        }
    }

    /// Leaves only the names, colours and tags that `sieve` keeps.
    pub fn sift(&mut self, sieve: &mut Sieve) {
        match self {
            Self::Scale(scale) => png_notes::sift(scale, sieve),
            Self::Tiff(tags) => {
                tags.legend.sift(sieve);
                tags.description.sift(sieve);
            }
            Self::Nifti(header) => header.sift(sieve),
            Self::Nrrd(header) => nrrd::segments::sift(header, sieve),
            Self::MetaImage(header) => header.sift(sieve),
            Self::None | Self::Npy(_) => {}
        }
    }

    pub fn png_texts(&self) -> &[([u8; 4], Vec<u8>)] {
        match self {
            Self::Scale(scale) => &scale.texts,
            _ => &[],
        }
    }

    /// Whether an array has an axis for channels, even if there is only one.
    pub fn has_channel_axis(&self) -> bool {
        matches!(self, Self::Npy(array) if array.has_channel_axis)
    }

    /// Whether slices are stored as the bands of one image.
    pub fn has_bands(&self) -> bool {
        matches!(self, Self::Tiff(tags) if tags.structure.bands.is_some())
    }

    /// Makes a density speak of the image as it is seen. TIFF's reader does that for its own tags.
    pub fn turn(&mut self, orientation: Orientation) {
        if let Self::Scale(scale) = self
            && orientation::transposes(orientation)
        {
            scale.density = scale.density.map(Density::transposed);
        }
    }

    /// Makes an output store its values as they are, even if the input's were inverted.
    pub fn store_white_as_high(&mut self) {
        if let Self::Tiff(tags) = self {
            tags.white_is_zero = false;
        }
    }

    /// Whether the file stores white as 0, and black as its highest value.
    pub fn white_is_zero(&self) -> bool {
        matches!(self, Self::Tiff(tags) if tags.white_is_zero)
    }
}
