//! Other ways to shrink a mask, for comparison.

mod acn;
mod checkpoint;
mod dilation;
mod editable;
mod homotopic;
pub(crate) mod labels;
mod pool;
mod resample;

use crate::base::error::Error;
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::method::Method;
use crate::options::settings::Options;

/// The small mask that the baseline `options.method` makes. Nothing here checks its topology.
pub(crate) fn shrink(
    mask: &Mask,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Mask, Error> {
    match options.method {
        Method::Sat => Err(Error::Internal("the solver is not a baseline".to_owned())),
        Method::Nearest => Ok(resample::nearest(mask, grid)),
        Method::Average => Ok(pool::pool(mask, grid, pool::majority)),
        Method::Max => Ok(pool::pool(mask, grid, pool::any)),
        Method::Min => Ok(pool::pool(mask, grid, pool::all)),
        Method::Bilinear => Ok(resample::bilinear(mask, grid)),
        Method::Bicubic => Ok(resample::bicubic(mask, grid)),
        Method::Acn => acn::shrink(mask, grid, options, stop),
        Method::Dilation => dilation::shrink(mask, grid, options, stop),
        Method::Homotopic => homotopic::shrink(mask, grid, options, stop),
    }
}
