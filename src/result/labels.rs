//! The result of a call on a label image or a volume.

use std::time::Duration;

use super::shrunk::Status;
use crate::base::place::LabelRegion;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::options::choices::Keep;
use crate::verify::gap::Gap;
use crate::verify::in_place::kept::{KeptObjects, is_beyond};
use crate::verify::labels::difference::LabelComparison;
use crate::verify::labels::overlap::LabelOverlap;

/// A small label image or volume that has been through the verifier, and what is known about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShrunkLabels {
    /// The small image. It has no id that the input lacks.
    pub image: LabelImage,
    /// It is [`Status::Lossy`] unless all that `keep` asks for is proven to be kept, and
    /// [`Status::Optimal`] only if the IoU is proven best too.
    pub status: Status,
    /// What was asked for.
    pub keep: Keep,
    /// As it was given, or else the default.
    pub budget: f64,
    /// The labels that have no cell, in order. Those that went with `removed` are not among them.
    pub lost_labels: Vec<i128>,
    /// Under [`Keep::Objects`], and where a loss under [`Keep::All`] was taken in place.
    pub objects: Option<KeptObjects>,
    /// With those, unless it is a baseline's: no result in place with as many ids has more whole.
    pub whole_bound: Option<u64>,
    /// How the verifier found it against the input, less `removed`. There are no differences unless
    /// the status is [`Status::Lossy`] or [`Status::Unguaranteed`]. Unless `keep` is [`Keep::All`],
    /// shapes and contacts are not looked at: it is not certain, counts only labels and any objects'
    /// components, and lists only the labels that vanished.
    pub comparison: LabelComparison,
    /// How far thin parts have drawn back, if [`within`](crate::LabelOptions::within) was asked of
    /// the engine and no label is lost. It is more than that only where the rule gave way.
    pub max_gap: Option<Gap>,
    /// Its overlap with the input.
    pub overlap: LabelOverlap,
    /// The best pooled IoU of any small image, whatever its topology. For a result in place, it is that
    /// of any in which nothing has moved.
    pub bound: f64,
    pub(crate) budgeted: (f64, f64),
    /// Whether it is lossy, and the time limit or a cancel has ended the search, so that more may fit.
    pub is_cut_short: bool,
    /// The input region that each cell stands for, numbered as by [`LabelImage::regions`]. There
    /// is none under [`Keep::Ids`], nor under [`Keep::All`] for a lossy result or a baseline's.
    pub regions: Option<LabelImage>,
    /// The regions that [`min_area`](crate::LabelOptions::min_area) joined to their neighbours.
    pub removed: Vec<LabelRegion>,
    /// The block of each cell.
    pub grid: LabelGrid,
    /// The time from the image to the verified result.
    pub elapsed: Duration,
}

impl ShrunkLabels {
    /// The IoU and the bound that the budget is about: those with the input less `removed`.
    #[must_use]
    pub fn budgeted(&self) -> (f64, f64) {
        self.budgeted
    }

    /// Whether keeping everything has cost more than the budget, so that [`Keep::Objects`] would give a
    /// far better picture.
    #[must_use]
    pub fn is_over_budget(&self) -> bool {
        let keeps_all = self.keep == Keep::All && self.status == Status::Feasible;
        keeps_all && is_beyond(self.budgeted.0, self.budgeted.1, self.budget)
    }
}
