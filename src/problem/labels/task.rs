//! What an engine for labels is given.

use super::background::with_background_ids;
use super::census::Census;
use crate::base::fraction::Ratio;
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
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

    /// The image of `regions` in the original's ids, given each one's label.
    pub fn paint(&self, regions: &RunImage, labels: &[u32]) -> LabelImage {
        let values = self.values();
        let small = regions.map(|_, region| values[labels[region as usize] as usize].unwrap_or(0));
        let small = self.original.with_runs(small);
        if self.original.backgrounds < 2 {
            return small;
        }
        with_background_ids(&small, self.original, self.grid, self.census)
    }
}
