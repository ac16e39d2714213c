//! What the engine is given.

use crate::base::fraction::Ratio;
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::options::choices::Border;
use crate::options::shared::Settings;
use crate::problem::labels::census::Census;
use crate::topology::labels::contacts::ContactAreas;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};

pub(crate) struct Task<'a> {
    /// What overlap is measured against.
    pub original: &'a LabelImage,
    /// What topology is kept: the same image or, in a box, that box as it is now, with its rim.
    pub kept: &'a LabelImage,
    pub grid: &'a Grid,
    /// Of the original.
    pub census: &'a Census,
    pub bound: Ratio,
    pub settings: &'a Settings,
    pub stop: &'a Stop,
    /// Whether counting has shown that something must be lost.
    pub is_hopeless: bool,
}

impl Task<'_> {
    /// For each label of `kept` by its number, its value in the original and its census, if that
    /// has it.
    pub fn values(&self) -> Vec<Option<u32>> {
        let labels = self.original.labels();
        let value = |id| Some(self.original.backgrounds + labels.binary_search(id).ok()? as u32);
        [None]
            .into_iter()
            .chain(self.kept.labels().iter().map(value))
            .collect()
    }
}

/// The regions of an image and their contacts, from which deformation starts.
pub(crate) struct Start {
    pub regions: LabelRegions,
    pub contacts: ContactAreas,
    /// The region that lies round the image.
    pub beyond: u32,
}

impl Start {
    pub fn of(image: &LabelImage, settings: &Settings) -> Self {
        Self::of_regions(
            LabelRegions::of(image, settings.connects_at_corners()),
            settings,
        )
    }

    pub fn of_regions(regions: LabelRegions, settings: &Settings) -> Self {
        let beyond = if settings.border == Border::Keep {
            regions.outside()
        } else {
            BACKGROUND
        };
        Self {
            contacts: ContactAreas::of(&regions.runs, beyond),
            regions,
            beyond,
        }
    }
}
