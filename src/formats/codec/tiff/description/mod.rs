//! The descriptions in which OME, ImageJ and tifffile say what the pages of a file are.

mod imagej;
mod ome;
pub mod resizing;
mod shaped;
pub mod structure;

use self::imagej::ImageJ;
use self::ome::Ome;
use self::resizing::Resizing;
use self::shaped::Shaped;
use self::structure::PageStructure;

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

    /// The length of its unit, if it names one.
    pub fn millimetres(&self) -> Option<f64> {
        match self {
            Self::ImageJ(imagej) => imagej.millimetres(),
            Self::Ome(ome) => ome.millimetres(),
            Self::None | Self::Shaped(_) => None,
        }
    }

    /// The size of a pixel along the axis with this `letter`, if it says that itself.
    pub fn spacing(&self, letter: char) -> Option<f64> {
        match self {
            Self::ImageJ(imagej) if letter == 'Z' => Some(imagej.slice_spacing()),
            Self::Ome(ome) => ome.spacing(letter),
            _ => None,
        }
    }

    /// Whether it gives a pixel a size.
    pub fn is_calibrated(&self) -> bool {
        match self {
            Self::ImageJ(imagej) => imagej.is_calibrated(),
            Self::Ome(ome) => ome.is_calibrated(),
            Self::None | Self::Shaped(_) => false,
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

    /// What of it no output has.
    pub fn dropped(&self) -> Option<String> {
        matches!(self, Self::Ome(ome) if ome.has_regions())
            .then(|| "the OME regions of interest".to_owned())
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
