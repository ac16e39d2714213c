//! The region adjacency graph of a label image.

use toposhrink_encodings::RegionId;

use super::contacts::ContactAreas;
use super::regions::{BACKGROUND, LabelRegions};
use crate::image::labels::image::LabelImage;
use crate::options::choices::Border;
use crate::options::shared::Settings;

pub(crate) struct RegionGraph {
    pub regions: LabelRegions,
    pub contacts: ContactAreas,
    /// The region that lies round the image.
    pub beyond: RegionId,
}

impl RegionGraph {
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
