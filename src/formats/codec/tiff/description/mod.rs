//! The descriptions in which OME, ImageJ and tifffile say what the pages of a file are.

mod imagej;
pub mod ome;
pub mod resizing;
mod shaped;
pub mod structure;

use self::imagej::ImageJ;
use self::ome::Ome;
use self::resizing::Resizing;
use self::shaped::Shaped;
use self::structure::PageStructure;
use crate::formats::codec::legend::Sieve;
use crate::formats::codec::world::{PIXEL, millimetres};

#[derive(Clone, Debug, Default)]
pub enum Description {
    #[default]
    None,
    ImageJ(ImageJ),
    Ome(Ome),
    Shaped(Shaped),
}

impl Description {
    pub fn parse(text: &str) -> Self {
        let known = ImageJ::parse(text)
            .map(Self::ImageJ)
            .or_else(|| Ome::parse(text).map(Self::Ome))
            .or_else(|| Shaped::parse(text).map(Self::Shaped));
        known.unwrap_or_default()
    }

    /// What a note calls it, if it says more than the pages do.
    pub fn name(&self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::ImageJ(_) => Some("ImageJ's description"),
            Self::Ome(_) => Some("the OME metadata"),
            Self::Shaped(shaped) => shaped
                .has_letters()
                .then_some("tifffile's names of the axes"),
        }
    }

    /// The pages that it speaks of, if it can do so without their directories, and else 0.
    pub fn pages(&self, page: PageStructure) -> usize {
        match self {
            Self::ImageJ(imagej) => imagej.pages(page),
            Self::Shaped(shaped) if shaped.is_truncated() => {
                let sides = shaped.page_axes(page).unwrap_or_default();
                sides.into_iter().fold(1, usize::saturating_mul)
            }
            _ => 0,
        }
    }

    /// The sides of the axes that count pages, slowest first, if it fits pages of that structure.
    pub fn page_axes(&self, page: PageStructure) -> Option<Vec<usize>> {
        match self {
            Self::None => None,
            Self::ImageJ(imagej) => Some(imagej.page_axes(page).to_vec()),
            Self::Ome(ome) => ome.page_axes(page),
            Self::Shaped(shaped) => shaped.page_axes(page),
        }
    }

    /// The letter of each of the [`page_axes`](Self::page_axes). Q is for one that has no name.
    pub fn page_letters(&self) -> impl Iterator<Item = char> {
        let named = match self {
            Self::ImageJ(_) => "TZC".to_owned(),
            Self::Ome(ome) => ome.page_letters(),
            Self::None | Self::Shaped(_) => String::new(),
        };
        Vec::from_iter(named.chars())
            .into_iter()
            .chain(std::iter::repeat('Q'))
    }

    /// The letters that tifffile was given for the axes of more than one element, or Q for each.
    pub fn array_letters(&self) -> Option<Vec<char>> {
        match self {
            Self::Shaped(shaped) => Some(shaped.long_letters()),
            _ => None,
        }
    }

    /// The unit along the axis with this `letter`.
    pub fn unit(&self, letter: char) -> String {
        match self {
            Self::ImageJ(imagej) => imagej.unit(letter),
            Self::Ome(ome) => ome.unit(letter).to_owned(),
            Self::None | Self::Shaped(_) => PIXEL.to_owned(),
        }
    }

    /// How many of the unit of x make one `unit`, if the two can be compared. A size in no unit is
    /// taken as it is.
    pub fn in_unit_of_x(&self, unit: &str) -> Option<f64> {
        let of_x = self.unit('X');
        if unit == of_x || unit == PIXEL || of_x == PIXEL {
            return Some(1.0);
        }
        Some(millimetres(unit)? / millimetres(&of_x)?)
    }

    /// The length of the unit of x, if all its units are lengths.
    pub fn millimetres(&self) -> Option<f64> {
        self.in_unit_of_x(&self.unit('Y'))?;
        self.in_unit_of_x(&self.unit('Z'))?;
        millimetres(&self.unit('X'))
    }

    /// The size of a pixel along the axis with this `letter` in that axis's unit, if it says that.
    pub fn size(&self, letter: char) -> Option<f64> {
        match self {
            Self::ImageJ(imagej) if letter == 'Z' => Some(imagej.slice_spacing()),
            Self::Ome(ome) => ome.size(letter),
            _ => None,
        }
    }

    /// Where the first pixel lies along that axis, in the unit of x, in which the axis has this
    /// `spacing`. Nothing if that is not known as a length, or the axis runs backwards.
    pub fn position(&self, letter: char, spacing: Option<f64>) -> Option<f64> {
        match self {
            Self::ImageJ(imagej) => Some(imagej.position(letter)? * spacing.unwrap_or(1.0)),
            Self::Ome(ome) if letter == 'Z' && ome.descends() => None,
            Self::Ome(ome) => match ome.position(letter) {
                Some((place, unit)) => Some(place * millimetres(unit)? / self.millimetres()?),
                None => Some(0.0),
            },
            Self::None | Self::Shaped(_) => Some(0.0),
        }
    }

    /// Whether it gives a pixel a size in some unit.
    pub fn is_calibrated(&self) -> bool {
        self.unit('X') != PIXEL
    }

    pub fn is_signed(&self) -> bool {
        matches!(self, Self::ImageJ(imagej) if imagej.is_signed())
    }

    /// Makes it say that the stored numbers are the values.
    pub fn forget_calibration(&mut self) {
        if let Self::ImageJ(imagej) = self {
            imagej.forget_calibration();
        }
    }

    /// Whether it would be wrong for the image turned or mirrored.
    pub fn speaks_of_stored_sides(&self) -> bool {
        match self {
            Self::ImageJ(imagej) => imagej.has_origin(),
            Self::Ome(_) => true,
            Self::None | Self::Shaped(_) => false,
        }
    }

    /// Leaves only the names and tags that `sieve` keeps.
    pub fn sift(&mut self, sieve: &mut Sieve) {
        match self {
            Self::None => {}
            Self::ImageJ(imagej) => imagej.sift(sieve),
            Self::Ome(ome) => ome.sift(sieve),
            Self::Shaped(shaped) => shaped.sift(sieve),
        }
    }

    /// The description of an output, if it needs one.
    pub fn resized(&self, resizing: &Resizing<'_>) -> Option<String> {
        match self {
            // Pages alone make one axis.
            Self::None => (resizing.page_axes.len() > 1).then(|| Shaped::plain(resizing)),
            Self::ImageJ(imagej) => Some(imagej.resized(resizing)),
            Self::Ome(ome) => Some(ome.resized(resizing)),
            Self::Shaped(shaped) => Some(shaped.resized(resizing)),
        }
    }
}
