//! Where a search starts, and how it can end.

use toposhrink_encodings::{RegionId, Runs};

use crate::problem::solution::Solution;

/// Where a search starts.
pub(crate) enum Start {
    /// From each cell's best candidate.
    Afresh,
    /// From a labelling that is valid at some reach, with no time to spare for proofs.
    From(Runs),
    /// From each cell's best candidate, by repair alone, when it is known that not everything fits.
    RepairOnly,
}

/// How a search ends.
#[derive(Debug)]
pub(crate) enum Outcome {
    Solved(Solution),
    /// Nothing is valid.
    Refuted {
        /// For each of some disjoint proofs, the regions that it involves.
        cores: Vec<Vec<RegionId>>,
        /// The share of the effort that finding them took.
        effort_share: f64,
    },
    /// Nothing was found, and nothing proven.
    Unsolved(Partial),
}

/// The nearest that repair came to a result.
#[derive(Debug)]
pub(crate) struct Partial {
    /// It is valid, at some reach, for the tree without the `missing` subtrees.
    pub labels: Runs,
    /// The roots of the subtrees that found no room.
    pub missing: Vec<RegionId>,
    /// For each cell that would need more reach than is allowed, the regions at and around it.
    pub overreaching: Vec<Vec<RegionId>>,
}
