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
    /// Mending and improving places that were too hard to solve exactly.
    Repairing,
    /// Checking the result.
    Verifying,
}
