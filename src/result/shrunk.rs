//! The result of a call.

use std::time::Duration;

use crate::base::fraction::ratio;
use crate::base::named::named;
use crate::base::parse::parsed_by_name;
use crate::base::region::Region;
use crate::base::statistics::Statistics;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::topology::regions::RegionMap;
use crate::verify::gap::Gap;

/// What is known about a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Valid, and proven best for the reach that each cell ended with.
    Optimal,
    /// Valid. [`Shrunk::bound`] says how much better a result at that reach could be.
    Feasible,
    /// Valid once the regions in [`Shrunk::lost`] are filled in.
    Lossy,
    /// Made by a baseline or an ablation. [`Shrunk::same_tree`] gives the verifier's verdict.
    Unguaranteed,
}
named!(Status, {
    Optimal => "optimal",
    Feasible => "feasible",
    Lossy => "lossy",
    Unguaranteed => "unguaranteed",
});
parsed_by_name!(Status, "the status");

/// A small mask that has been through the verifier, and what is known about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shrunk {
    /// The small mask.
    pub mask: Mask,
    /// What is known about it.
    pub status: Status,
    /// Whether the verifier found the input's region tree in it, after `removed` and `lost` are
    /// filled in. Always true unless the status is [`Status::Unguaranteed`].
    pub same_tree: bool,
    /// The input region that each cell stands for, numbered as by [`RegionMap::of`]. A baseline
    /// or an ablation has none.
    pub regions: Option<RegionMap>,
    /// The block of each cell.
    pub grid: Grid,
    /// The reach that each cell ended with.
    pub reach: ReachMap,
    /// How far thin parts have drawn back, if [`within`](crate::Options::within) was asked of the
    /// solver. It is more than that only where the rule gave way, and the status is then not
    /// [`Status::Optimal`]. Regions that were removed or lost count as part of those round them.
    pub max_gap: Option<Gap>,
    /// Foreground regions in the small mask.
    pub components: usize,
    /// Holes in the small mask.
    pub holes: usize,
    /// Input pixels that are foreground in the input and in the small mask.
    pub intersection: u64,
    /// Input pixels that are foreground in either.
    pub union: u64,
    /// The objective that `value` and `bound` are in.
    pub objective: Objective,
    /// The objective's value.
    pub value: f64,
    /// No valid result at this reach has a higher value. It equals `value` when the status is
    /// [`Status::Optimal`].
    pub bound: f64,
    /// The best IoU of any small mask, whatever its topology. The gap to [`Shrunk::iou`] is what
    /// the guarantee cost.
    pub unconstrained_iou: f64,
    /// The [budget](crate::Options::budget), if one was given.
    pub budget: Option<f64>,
    /// The kept components and holes that cover less than half a block. Each takes a whole cell,
    /// which costs IoU.
    pub specks: usize,
    /// The regions that [`min_area`](crate::Options::min_area) removed.
    pub removed: Vec<Region>,
    /// The regions that [`allow_loss`](crate::Options::allow_loss) gave up: whole subtrees.
    pub lost: Vec<Region>,
    /// The work done.
    pub statistics: Statistics,
    /// The time from the mask to the verified result.
    pub elapsed: Duration,
}

impl Shrunk {
    /// Intersection over union of the foreground, in input pixels; 1 if both masks are empty.
    #[must_use]
    pub fn iou(&self) -> f64 {
        ratio(self.intersection, self.union)
    }

    /// The Dice coefficient of the foreground, in input pixels; 1 if both masks are empty.
    #[must_use]
    pub fn dice(&self) -> f64 {
        ratio(2 * self.intersection, self.intersection + self.union)
    }
}
