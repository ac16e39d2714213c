//! From a mask and its options to the problem, for the entry points that bypass the pipeline.

use crate::base::error::Error;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::problem::simplify::Simplified;
use crate::problem::statement::Problem;

/// Runs `work` on the problem that [`downsample`](crate::downsample) would solve.
pub(super) fn pose<T>(
    mask: &Mask,
    options: &Options,
    work: impl FnOnce(&Problem, &Simplified) -> Result<T, Error>,
) -> Result<T, Error> {
    let stop = options.shared.start_clock();
    let grid = Grid::new(mask, options)?;
    let kept = Simplified::new(mask, options);
    let problem = Problem::new(mask, &kept.mask, &grid, options, &stop)?;
    work(&problem, &kept)
}
