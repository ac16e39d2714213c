//! What an engine for labels is given.

use toposhrink_encodings::RegionId;

use super::background::with_background_ids;
use super::census::Census;
use crate::base::fraction::Ratio;
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::{IdIndex, Label};
use crate::image::labels::runs::RunImage;
use crate::options::shared::Settings;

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
}

impl Task<'_> {
    /// For each label of `kept`, what the original and its census store for it, if they have it.
    pub fn values(&self) -> Vec<Option<IdIndex>> {
        let value = |&id| Some(self.original.value_of(self.original.label_with(id)?));
        [None]
            .into_iter()
            .chain(self.kept.labels().iter().map(value))
            .collect()
    }

    /// The image of `regions` in the original's ids, given each one's label.
    pub fn paint(&self, regions: &RunImage<RegionId>, labels: &[Label]) -> LabelImage {
        let values = self.values();
        let small =
            regions.map(|_, region| values[labels[region.index()].index()].unwrap_or_default());
        let small = self.original.with_runs(small);
        if self.original.backgrounds < 2 {
            return small;
        }
        with_background_ids(&small, self.original, self.grid, self.census)
    }
}
