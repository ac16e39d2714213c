//! What an image says besides its pixels, and a smaller file of its format must say too.

use super::nifti::header::NiftiHeader;
use super::npy::Axes;
use super::tiff::tags::Tags;

#[derive(Clone, Debug)]
pub enum Metadata {
    None,
    Tiff(Box<Tags>),
    Npy(Axes),
    Nifti(NiftiHeader),
}

impl Metadata {
    /// Whether it gives the image a place in the world.
    pub fn has_coordinates(&self) -> bool {
        match self {
            Self::Tiff(tags) => tags.is_georeferenced(),
            Self::Nifti(_) => true,
            Self::None | Self::Npy(_) => false,
        }
    }

    /// Whether the file stores white as 0, and black as its highest value.
    pub fn white_is_zero(&self) -> bool {
        matches!(self, Self::Tiff(tags) if tags.white_is_zero)
    }
}
