//! The stages of a call, for those who watch it.

/// What [`downsample`](crate::downsample) is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Finding the input's regions and scoring the cells.
    Labelling,
    /// Solving the places where the cells' best choices break the topology.
    #[non_exhaustive]
    Searching {
        /// Rounds so far.
        round: u64,
        /// The places that this round solves.
        clusters: usize,
    },
    /// Mending and improving places that were too hard to solve exactly or, in place, objects.
    Repairing,
    /// Halving a label image or a volume along one axis.
    #[non_exhaustive]
    Deforming {
        /// The number of this pass, from 1.
        pass: usize,
        /// How many there are in all.
        passes: usize,
        /// The pairs of pixels that still wait for room.
        stuck: usize,
    },
    /// Improving the overlap of a label image or a volume that has its size.
    Polishing,
    /// Checking the result.
    Verifying,
}
