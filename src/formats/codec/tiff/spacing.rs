//! The size and the place of a pixel, from whichever tags or description give them.

use super::codes::resolution_unit;
use super::description::Description;
use super::tags::Tags;
use crate::formats::codec::density::{Density, INCHES_PER_METRE};
use crate::formats::pixels::dimensions::Dimension;

impl Tags {
    fn letter(&self, dimension: Dimension) -> Option<char> {
        let &(_, letter) = self.letters.iter().find(|(own, _)| *own == dimension)?;
        Some(letter)
    }

    /// The size of a pixel along `dimension`, in the file's own unit.
    pub fn spacing(&self, dimension: Dimension) -> Option<f64> {
        let axis = dimension.in_plane();
        let by_resolution = || Some(1.0 / self.resolution.filter(|_| self.is_calibrated())?[axis?]);
        axis.and_then(|axis| self.georeference.spacing(axis))
            .or(self.described_spacing(self.letter(dimension)?))
            .or_else(by_resolution)
    }

    /// The same along the axis with this `letter`, if the description gives it or its unit.
    fn described_spacing(&self, letter: char) -> Option<f64> {
        let size = match (&self.description, "XY".find(letter)) {
            (Description::ImageJ(imagej), Some(axis)) => {
                imagej.pixel_size(self.resolution?[axis], self.unit)?
            }
            (description, _) => description.size(letter)?,
        };
        Some(
            size * self
                .description
                .in_unit_of_x(&self.description.unit(letter))?,
        )
    }

    /// The unit of a microscope's spacing. Sizes in no unit still give a voxel its shape.
    pub fn millimetres(&self) -> Option<f64> {
        let is_sized = |letter| {
            self.described_spacing(letter)
                .is_some_and(|size| size != 1.0)
        };
        let is_unitless = !self.description.is_calibrated() && "XYZ".chars().any(is_sized);
        self.description
            .millimetres()
            .or(is_unitless.then_some(1.0))
    }

    /// Where the first pixel lies along `dimension`, in the unit of the spacing.
    pub fn position_along(&self, dimension: Dimension) -> Option<f64> {
        match self
            .letter(dimension)
            .filter(|&letter| "XYZ".contains(letter))
        {
            Some(letter) => self.description.position(letter, self.spacing(dimension)),
            None => Some(0.0),
        }
    }

    /// Whether it gives its pixels a size that is no program's default.
    pub fn is_calibrated(&self) -> bool {
        let per_metre = match self.unit.unwrap_or(resolution_unit::INCH) {
            resolution_unit::INCH => Some(INCHES_PER_METRE),
            resolution_unit::CENTIMETRE => Some(100.0),
            _ => None,
        };
        let density = self
            .resolution
            .filter(|&counts| counts != [1.0; 2])
            .and_then(|counts| {
                let [across, down] = counts.map(|count| count * per_metre.unwrap_or(1.0));
                Density::new(across, down, per_metre.is_some())
            });
        self.description.is_calibrated() || density.is_some_and(Density::is_calibrated)
    }
}
