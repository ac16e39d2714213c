//! Measuring small masks against one original.

use super::centerline::{SkeletonScores, centerline};
use super::overlap::enlarge;
use super::persistence::Diagram;
use crate::base::error::Error;
use crate::base::fraction::ratio;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};
use crate::verify::compare::check;

/// How close a small mask is to its original. Overlaps are of the foreground, in the original's
/// pixels, and a share of nothing is 1.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Metrics {
    /// Intersection over union.
    pub iou: f64,
    /// Twice the intersection over the sum of the two areas.
    pub dice: f64,
    /// The share of the small mask that lies in the original.
    pub precision: f64,
    /// The share of the original that lies in the small mask.
    pub recall: f64,
    /// The difference in components plus the difference in holes.
    pub betti_error: usize,
    /// Whether the region trees are the same, which is more than equal Betti numbers.
    pub same_tree: bool,
    /// The harmonic mean of the share of each mask's skeleton that lies in the other mask.
    pub cl_dice: f64,
    /// The share of the original's skeleton that lies in the small mask.
    pub skeleton_recall: f64,
    /// The [distance](Diagram::distance) between the persistence diagrams, unless the original is
    /// above [`Diagram::MAX_PIXELS`].
    pub ph_distance: Option<f64>,
}

/// An original mask with its skeleton and its persistence diagram, which are computed once.
#[derive(Clone, Debug)]
pub struct Reference<'a> {
    mask: &'a Mask,
    border: Border,
    connectivity: Connectivity,
    skeleton: Mask,
    diagram: Option<Diagram>,
}

impl<'a> Reference<'a> {
    /// Prepares to measure against `mask`. The border and the connectivity define the regions, and
    /// so affect only [`Metrics::betti_error`] and [`Metrics::same_tree`].
    #[must_use]
    pub fn new(mask: &'a Mask, border: Border, connectivity: Connectivity) -> Self {
        Self {
            mask,
            border,
            connectivity,
            skeleton: centerline(mask),
            diagram: Diagram::of(mask).ok(),
        }
    }

    /// The original's persistence diagram, unless it is above [`Diagram::MAX_PIXELS`].
    #[must_use]
    pub fn diagram(&self) -> Option<&Diagram> {
        self.diagram.as_ref()
    }

    /// Measures `small`, whose cells stand for the blocks of `grid`.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if `grid` does not lead from the original's size to that of `small`.
    pub fn measure(&self, small: &Mask, grid: &Grid) -> Result<Metrics, Error> {
        self.check_sizes(small, grid)?;

        let (both, either) = grid.overlap(self.mask, small);
        let enlarged = enlarge(small, grid);
        let skeletons = SkeletonScores::new(self.mask, &self.skeleton, &enlarged);
        let topology = check(self.mask, small, self.border, self.connectivity);
        let ph_distance = match &self.diagram {
            Some(diagram) => Some(diagram.distance(&Diagram::of_shrunk(small, self.mask)?)),
            None => None,
        };

        let change = |(before, after): (usize, usize)| before.abs_diff(after);
        Ok(Metrics {
            iou: ratio(both, either),
            dice: ratio(2 * both, both + either),
            precision: ratio(both, enlarged.count()),
            recall: ratio(both, self.mask.count()),
            betti_error: change(topology.components) + change(topology.holes),
            same_tree: topology.same_tree,
            cl_dice: skeletons.cl_dice,
            skeleton_recall: skeletons.recall,
            ph_distance,
        })
    }

    fn check_sizes(&self, small: &Mask, grid: &Grid) -> Result<(), Error> {
        let size = |mask: &Mask| format!("{}x{}", mask.width(), mask.height());
        let given = format!("{} to {}", size(self.mask), size(small));
        let expected = format!(
            "{}x{} to {}x{}",
            grid.x.pixels(),
            grid.y.pixels(),
            grid.width(),
            grid.height()
        );
        if given != expected {
            return Err(Error::InvalidMask(format!(
                "the grid leads from {expected}, but the masks go from {given}"
            )));
        }
        Ok(())
    }
}
