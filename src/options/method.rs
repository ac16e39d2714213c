//! The choice between the solver and the baselines.

use crate::base::named::named;
use crate::base::parse::parsed_by_name;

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
named!(Method, {
    Sat => "sat",
    Nearest => "nearest",
    Average => "average",
    Max => "max",
    Min => "min",
    Bilinear => "bilinear",
    Bicubic => "bicubic",
    Acn => "acn",
    Dilation => "dilation",
    Homotopic => "homotopic",
});
parsed_by_name!(Method, "the method");
