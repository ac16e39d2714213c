//! The result of a call on a label image or a volume.

use std::time::Duration;

use super::shrunk::Status;
use crate::base::place::LabelRegion;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::verify::gap::Gap;
use crate::verify::labels::difference::LabelComparison;
use crate::verify::labels::overlap::LabelOverlap;

/// A small label image or volume that has been through the verifier, and what is known about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShrunkLabels {
    /// The small image. It has no id that the input lacks.
    pub image: LabelImage,
    /// It is [`Status::Optimal`] only if the IoU meets `bound`, and [`Status::Lossy`] unless the
    /// guarantee is proven.
    pub status: Status,
    /// How the verifier found it against the input, less `removed`. There are no differences unless
    /// the status is [`Status::Lossy`] or [`Status::Unguaranteed`].
    pub comparison: LabelComparison,
    /// How far thin parts have drawn back, if [`within`](crate::LabelOptions::within) was asked of
    /// the engine and no label is lost. It is more than that only where the rule gave way.
    pub max_gap: Option<Gap>,
    /// Its overlap with the input.
    pub overlap: LabelOverlap,
    /// The best pooled IoU of any small image, whatever its topology.
    pub bound: f64,
    /// The input region that each cell stands for, numbered as by [`LabelImage::regions`]. A lossy
    /// result or a baseline's has none.
    pub regions: Option<LabelImage>,
    /// The regions that [`min_area`](crate::LabelOptions::min_area) joined to their neighbours.
    pub removed: Vec<LabelRegion>,
    /// The block of each cell.
    pub grid: LabelGrid,
    /// The time from the image to the verified result.
    pub elapsed: Duration,
}
