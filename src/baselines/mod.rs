//! Other ways to shrink a mask, for comparison.

mod acn;
mod canvas;
mod dilation;
mod homotopic;
mod pool;
mod resample;

use crate::options::named;
use crate::stop::Stop;
use crate::{Error, Grid, Mask, Options};

/// How the small mask is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The solver, which guarantees the topology.
    #[default]
    Sat,
    /// OpenCV's nearest neighbour.
    Nearest,
    /// The majority of each block.
    Average,
    /// Foreground if any pixel of the block is.
    Max,
    /// Foreground if every pixel of the block is.
    Min,
    /// OpenCV's bilinear interpolation, thresholded.
    Bilinear,
    /// OpenCV's bicubic interpolation, thresholded.
    Bicubic,
    /// Adaptive crossing numbers.
    Acn,
    /// Chen and Peng's baseline, which grows each region from a seed.
    Dilation,
    /// Flips simple pixels until every block is uniform, after Passat et al.
    Homotopic,
}
named!(Method, "the method", {
    Sat => "sat", Nearest => "nearest", Average => "average", Max => "max", Min => "min", Bilinear => "bilinear",
    Bicubic => "bicubic", Acn => "acn", Dilation => "dilation", Homotopic => "homotopic",
});

/// The small mask that the baseline `options.method` makes. Nothing here checks its topology.
pub(crate) fn shrink(mask: &Mask, grid: &Grid, options: &Options, stop: &Stop) -> Result<Mask, Error> {
    match options.method {
        Method::Sat => Err(Error::Internal("the solver is not a baseline".to_owned())),
        Method::Nearest => Ok(resample::nearest(mask, grid)),
        Method::Average => Ok(pool::pool(mask, grid, pool::majority)),
        Method::Max => Ok(pool::pool(mask, grid, |foreground, _| foreground > 0)),
        Method::Min => Ok(pool::pool(mask, grid, |foreground, area| foreground == area)),
        Method::Bilinear => Ok(resample::bilinear(mask, grid)),
        Method::Bicubic => Ok(resample::bicubic(mask, grid)),
        Method::Acn => acn::shrink(mask, grid, options, stop),
        Method::Dilation => dilation::shrink(mask, grid, options, stop),
        Method::Homotopic => homotopic::shrink(mask, grid, options, stop),
    }
}

/// Fails if work must end now.
fn go_on(stop: &Stop) -> Result<(), Error> {
    stop.reason().map_or(Ok(()), |reason| Err(Error::Unknown(reason)))
}
