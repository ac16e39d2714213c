//! Other ways to shrink a mask, for comparison.

use crate::options::named;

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
